//! Note ids, expressions, the transport, MIDI learn and tuning, through the host.

use std::net::UdpSocket;
use std::thread::sleep;
use std::time::{Duration, Instant};

use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_host::events::Match;
use clack_host::events::event_types::{NoteEndEvent, NoteExpressionType};

use crate::host::Host;
use crate::score::{E5, Message, Score, Stereo, clap_id, controller, note_off, note_on};
use crate::state::{decode, encode};

const FRAMES: usize = 24_000;
const START: (usize, Message) = (0, Message::Start { key: E5, id: 7 });

fn play(settings: &[(&'static str, &str)], score: &Score) -> Stereo {
    Host::with(settings).render(score, FRAMES)
}

#[track_caller]
fn assert_close(sound: &Stereo, expected: &Stereo, case: &str) {
    let gaps = sound.left.iter().zip(&expected.left).map(|(a, b)| (a - b).abs());
    assert!(gaps.fold(0.0, f32::max) < 0.01 * expected.peak(), "{case}");
}

/// A host whose project has these fields.
fn host_with_fields(fields: &[(&str, &str)]) -> Host {
    let mut host = Host::with(&[]);
    let mut state = decode(&host.save());
    for &(name, text) in fields {
        state["fields"][name] = text.into();
    }
    assert!(host.load(&encode(&state)));
    host
}

#[test]
fn expressions_and_modulation_reach_their_note_and_no_other() {
    let express = |id, kind, value| (0, Message::Expression { id, kind, value });
    let start = |key| (0, Message::Start { key, id: 7 });
    for (kind, value, same) in [
        (NoteExpressionType::Tuning, 2.0, vec![start(E5 + 2)]),
        (NoteExpressionType::Brightness, 1.0, vec![(0, controller(74, 127)), START]),
        (NoteExpressionType::Vibrato, 1.0, vec![(0, controller(1, 127)), START]),
        (NoteExpressionType::Expression, 40.0 / 127.0, vec![(0, controller(11, 40)), START]),
        (NoteExpressionType::Volume, 0.25, vec![(0, controller(7, 50)), START]),
        (NoteExpressionType::Pan, 0.0, vec![(0, controller(10, 0)), START]),
        (NoteExpressionType::Pressure, 1.0, vec![(0, controller(2, 127)), START]),
    ] {
        let case = format!("{kind:?}");
        assert_close(&play(&[], &[START, express(7, kind, value)]), &play(&[], &same), &case);
        play(&[], &[START, express(8, kind, value)]).assert_same(&play(&[], &[START]), &case);
    }
    let modulated = [START, (0, Message::Modulation { id: 7, param: "brightness", amount: 0.4 })];
    assert_close(&play(&[], &modulated), &play(&[("brightness", "90")], &[START]), "modulation");
    let bent = [(0, Message::Midi([0xE0, 127, 127])), START];
    assert_close(&play(&[], &bent), &play(&[], &[start(E5 + 2)]), "bend");
}

#[test]
fn each_note_is_reported_once_when_it_has_ended() {
    let mut host = Host::with(&[("call", "manual")]);
    let mut ended = |score: &Score| {
        host.render(score, 9_600);
        let ends = host.replies.iter().filter_map(|event| event.as_event::<NoteEndEvent>());
        ends.map(|end| end.note_id()).collect::<Vec<_>>()
    };
    assert_eq!(ended(&[START, (0, Message::Start { key: E5, id: 8 })]), []);
    assert_eq!(ended(&[(0, Message::Choke { id: 8 })]), [Match::Specific(8)]);
    assert_eq!(ended(&[(0, Message::AllOff)]), [Match::Specific(7)]);
    assert_eq!(ended(&[]), []);
}

#[test]
fn repeats_lock_to_the_hosts_beat() {
    let short = [
        ("sync", "1/4"),
        ("mae_length", "30"),
        ("mae_gap", "0"),
        ("rise", "1"),
        ("fall", "5"),
        ("opercula_depth", "60"),
    ];
    // At 150 beats a minute, the next beat is 0.3 s away.
    let sound =
        play(&short, &[(0, Message::Transport { beats_per_minute: 150.0, beats: 8.25 }), START]);
    let onset = 4_800 + sound.left[4_800..].iter().position(|x| x.abs() > 0.01).unwrap();
    assert!((14_400..14_900).contains(&onset), "{onset}");
}

#[test]
fn a_learned_controller_moves_its_parameter_with_the_editor_closed() {
    let mut host =
        host_with_fields(&[("midi_learn", "1 64 sustain 0.75 0.25\n1 20 mi 0 1\n99 1 x")]);
    let mut reopened = Host::with(&[]);
    assert!(reopened.load(&host.save()));
    let score = [
        (0, controller(64, 127)),
        (0, note_on(E5)),
        (4_800, controller(20, 127)),
        (9_600, note_off(E5)),
    ];
    let same = [(0, note_on(E5)), (4_800, controller(82, 127)), (9_600, note_off(E5))];
    reopened.render(&score, FRAMES).assert_same(&play(&[("sustain", "25")], &same), "learned");
    assert_eq!(reopened.value("sustain"), 0.25);
    reopened.render(&[(0, Message::Midi([0xB1, 64, 0]))], 64);
    assert_eq!(reopened.value("sustain"), 0.25, "another channel");
}

#[test]
fn a_project_keeps_its_tuning_whole() {
    let keymap = "a.kbm\n0\n0\n127\n69\n69\n440\n0\n";
    let mut host = host_with_fields(&[("scale", "a.scl\nOctaves\n1\n2/1\n"), ("keymap", keymap)]);
    let mut reopened = Host::with(&[]);
    assert!(reopened.load(&host.save()));
    reopened.activate(48_000.0);
    assert_close(
        &reopened.render(&[(0, note_on(70))], FRAMES),
        &play(&[], &[(0, note_on(81))]),
        "octave",
    );
}

#[test]
fn the_first_remote_page_has_the_controls_for_playing() {
    let mut host = Host::inactive();
    let pages: PluginRemoteControls = host.instance.plugin_shared_handle().get_extension().unwrap();
    let plugin = host.instance.plugin_handle();
    assert!(pages.count(&plugin) > 8);
    let mut buffer = RemoteControlsPageBuffer::new();
    let page = pages.get(&plugin, 0, &mut buffer).unwrap();
    assert_eq!(
        (page.param_ids[0], page.param_ids[6]),
        (Some(clap_id("sustain")), Some(clap_id("mi")))
    );
}

#[test]
fn a_sensor_moves_the_forest_and_a_busy_port_or_a_flood_leaves_it_alone() {
    let held = UdpSocket::bind("127.0.0.1:0").unwrap();
    let (socket, sender) = (held.local_addr().unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
    // Quiet enough to stay clear of the limiter.
    let forest = [(0, Message::Param("model", 4.0)), (0, Message::Param("gain", 0.5)), START];
    let mut host = host_with_fields(&[("osc", &format!("on {socket} /maemi/breath"))]);
    host.render(&forest, FRAMES).assert_same(&play(&[], &forest), "busy port");

    drop(held);
    sleep(Duration::from_secs(1));
    (0..5000).for_each(|_| drop(sender.send_to(b"rubbish", socket)));
    host.reset();
    host.render(&forest, FRAMES).assert_same(&play(&[], &forest), "flood");

    sleep(Duration::from_secs(1));
    // Quick breaths that end fully in, which halves every distance.
    let (start, usual) = (Instant::now(), play(&[], &forest).peak());
    while start.elapsed().as_secs_f32() < 5.0 {
        let chest = (std::f32::consts::PI * start.elapsed().as_secs_f32().min(4.0)).cos();
        sender
            .send_to(&[b"/maemi/breath\0\0\0,f\0\0", &chest.to_be_bytes()[..]].concat(), socket)
            .unwrap();
        sleep(Duration::from_millis(20));
    }
    host.reset();
    assert!(host.render(&forest, FRAMES).peak() > 1.4 * usual);
    assert_eq!(host.audio_heap_use, Default::default());
}

#[test]
fn stereo_and_both_surround_layouts_are_offered() {
    let mut host = Host::inactive();
    let layouts: PluginAudioPortsConfig =
        host.instance.plugin_shared_handle().get_extension().unwrap();
    let (plugin, mut buffer) = (host.instance.plugin_handle(), AudioPortsConfigBuffer::new());
    let channels = |index| {
        layouts.get(&plugin, index, &mut buffer).unwrap().main_output.unwrap().channel_count
    };
    assert_eq!([0, 1, 2].map(channels), [2, 6, 8]);
}
