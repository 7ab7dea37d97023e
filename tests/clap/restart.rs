//! What lasts when the host sleeps, restarts or reopens, so that a bounce is the playback.

use clack_host::events::Match;
use clack_host::events::event_types::{NoteEndEvent, NoteExpressionType};
use clack_host::prelude::ProcessStatus;

use crate::host::{Host, RATE_HZ};
use crate::score::{E5, Message, Score, Stereo, controller, note_off, note_on};

const FRAMES: usize = 12_000;

fn rpn(channel: u8, number: u8, value: u8) -> [(usize, Message); 3] {
    [[101, 0], [100, number], [6, value]].map(|[a, b]| (0, Message::Midi([0xB0 | channel, a, b])))
}

fn play(settings: &[(&'static str, &str)], score: &Score) -> Stereo {
    Host::with(settings).render(score, FRAMES)
}

#[test]
fn zones_and_registered_parameters_last_through_a_restart_a_reset_and_a_save() {
    // A quarter of the range up, on channel 2.
    let bent = [(0, Message::Midi([0xE1, 0, 48])), (0, Message::Midi([0x91, 72, 100]))];
    for (setup, key) in [
        (rpn(0, 6, 15).to_vec(), 60),
        ([rpn(0, 6, 15), rpn(1, 0, 24)].concat(), 66),
        ([rpn(1, 0, 8), rpn(1, 1, 0), rpn(1, 2, 60)].concat(), 65),
    ] {
        let expected = play(&[], &[(0, note_on(key))]);
        let mut host = Host::with(&[("bend_range", "5")]);
        host.render(&setup, 64);
        host.activate(RATE_HZ);
        host.render(&bent, FRAMES).assert_same(&expected, "restarted");
        host.reset();
        host.render(&bent, FRAMES).assert_same(&expected, "reset");

        let (mut resaved, mut reopened) = (Host::inactive(), Host::with(&[]));
        assert!(resaved.load(&host.save()) && reopened.load(&resaved.save()));
        reopened.render(&bent, FRAMES).assert_same(&expected, "reopened");
        assert_eq!(host.audio_heap_use, Default::default());
    }
}

#[test]
fn a_parameter_that_moves_between_activations_overrules_the_controller() {
    let mut host = Host::with(&[]);
    host.render(&rpn(0, 0, 12), 64);
    let state = host.save();
    let mut reopened = Host::inactive();
    assert!(reopened.load(&state));
    let five = reopened.parse("bend_range", "5").unwrap();
    reopened.set_while_inactive("bend_range", five);
    reopened.activate(RATE_HZ);
    let sound = reopened.render(&[(0, Message::Midi([0xE0, 0, 0])), (0, note_on(65))], FRAMES);
    sound.assert_same(&play(&[], &[(0, note_on(60))]), "five semitones");
}

#[test]
fn a_sleep_keeps_every_controller_and_silence_never_invites_one() {
    let setup = [
        &[controller(7, 60), controller(10, 20), controller(64, 127)].map(|it| (0, it))[..],
        &rpn(0, 2, 70),
    ]
    .concat();
    let note = [(0, note_on(E5)), (2_000, note_off(E5))];
    let mut host = Host::with(&[]);
    host.render(&setup, 4_800);
    assert_eq!(host.status(), ProcessStatus::Continue);
    host.sleep();
    host.render(&note, FRAMES).assert_same(&play(&[], &[&setup[..], &note].concat()), "woken");
}

#[test]
fn sysex_acts_and_its_tuning_outlasts_a_restart() {
    let retune = Message::SysEx(&[0xF0, 0x7F, 0x7F, 8, 2, 0, 1, 60, 67, 0, 0, 0xF7]);
    let reset = Message::SysEx(&[0xF0, 0x7E, 0x7F, 9, 1, 0xF7]);
    let mut host = Host::with(&[]);
    host.render(&[(0, retune)], 64);
    host.activate(RATE_HZ);
    host.render(&[(0, note_on(60))], FRAMES).assert_same(&play(&[], &[(0, note_on(67))]), "tuned");
    host.reset();
    let sound = host.render(&[(0, reset), (0, note_on(60))], FRAMES);
    sound.assert_same(&play(&[], &[(0, note_on(60))]), "reset");
    assert_eq!(host.audio_heap_use, Default::default());
}

#[test]
fn the_mi_is_sung_after_a_pressure_expression_falls_to_nothing() {
    let press =
        |at, value| (at, Message::Expression { id: 1, kind: NoteExpressionType::Pressure, value });
    let start = [(0, Message::Start { key: E5, id: 1 }), press(0, 0.7)];
    for mode in ["auto", "breath"] {
        let ending = |score: &Score| {
            let mut host = Host::with(&[("pressure", mode)]);
            host.render(&[&start, score, &[(24_000, Message::AllOff)]].concat(), 26_400);
            host.render(&[], FRAMES).peak()
        };
        let ratio = ending(&[press(23_000, 0.0)]) / ending(&[]);
        assert!((ratio - 1.0).abs() < 0.05, "{mode}: {ratio}");
    }
}

#[test]
fn a_notes_own_modulation_stands_alone() {
    let start = (0, Message::Start { key: E5, id: 1 });
    let (own, all) = (
        |at, amount| (at, Message::Modulation { id: 1, param: "gain", amount }),
        |at| (at, Message::ModulateAll { param: "gain", amount: -0.1 }),
    );
    let peak = |score: &Score| {
        let mut host = Host::with(&[("sustain", "100"), ("jitter", "0")]);
        host.render(&[&[start], score].concat(), 24_000);
        host.render(&[], 4_800).peak()
    };
    for (score, same) in [
        (vec![own(0, -0.1), all(1_000)], vec![own(0, -0.1)]),
        (vec![all(0), own(1_000, -0.1)], vec![own(0, -0.1)]),
        (vec![all(0)], vec![own(0, -0.1)]),
        (vec![own(0, 0.0), all(1_000)], vec![]),
    ] {
        assert!((peak(&score) / peak(&same) - 1.0).abs() < 0.002, "{score:?}");
    }
}

#[test]
fn no_note_end_comes_while_its_key_is_down_again() {
    let mut host = Host::with(&[]);
    let mut ended = |score: &Score| {
        host.render(score, 48_000);
        let ends = host.replies.iter().filter_map(|event| event.as_event::<NoteEndEvent>());
        ends.map(|end| end.key()).collect::<Vec<_>>()
    };
    let score = [(0, note_on(16)), (0, note_on(64)), (4_800, note_off(16)), (4_800, note_off(64))];
    assert_eq!(ended(&[&score[..], &[(6_000, note_on(64))]].concat()), [Match::Specific(16)]);
    assert_eq!(ended(&[(0, note_off(64))]), [Match::Specific(64)]);
}

/// Ardour activates a plug-in on its audio thread, which has 512 KiB. This is musl's default.
#[test]
fn a_small_stack_is_enough() {
    let life = || {
        let mut host = Host::with(&[("model", "forest")]);
        host.activate(96_000.0);
        let state = host.save();
        assert!(host.load(&state) && host.render(&[(0, note_on(E5))], FRAMES).peak() > 0.0);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(life).unwrap().join().unwrap();
}

#[test]
fn activating_again_in_the_same_format_gives_the_sound_of_a_new_instance() {
    let before = [(0, controller(7, 20)), (0, controller(64, 127)), (0, note_on(60))];
    for model in maemi::models::ModelKind::NAMES {
        let (settings, note) = ([("model", *model)], [(0, note_on(E5)), (6000, note_off(E5))]);
        let mut host = Host::with(&settings);
        host.render(&before, 777);
        host.activate(RATE_HZ);
        host.render(&note, FRAMES).assert_same(&play(&settings, &note), model);
    }
}
