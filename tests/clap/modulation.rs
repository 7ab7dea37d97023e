//! Routes, program changes and the reverb's tail, as a host meets them.

use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use maemi::engine::Event;
use maemi::patch::{Library, Preset};
use serde_json::{Value, json};
use std::sync::atomic::Ordering;

use crate::heap::HeapUse;
use crate::host::{Host, RATE_HZ, serve_callback};
use crate::score::{Message, Score, Stereo, controller, note_off, note_on};
use crate::state::{decode, encode};

const FRAMES: usize = 30_000;
const PHRASE: [(usize, Message); 4] =
    [(0, note_on(60)), (5_003, controller(1, 90)), (9_001, note_on(67)), (20_011, note_off(60))];

fn program(name: &str) -> (Message, Preset) {
    let library = Library::factory();
    let number = library.presets().position(|preset| preset.name == name).unwrap();
    (Message::Midi([0xC0, number as u8, 0]), library.get(name).unwrap().clone())
}

fn render_with_engine(preset: &Preset, score: &Score) -> Stereo {
    let (mut engine, mut sound) =
        (preset.patch.engine(RATE_HZ as f32), Stereo::filled(FRAMES, 0.0));
    let mut start = 0;
    for &(end, message) in score {
        let Message::Midi(bytes) = message else { panic!("{message:?} is not MIDI") };
        engine.render(&mut sound.left[start..end], &mut sound.right[start..end]);
        engine.handle(Event::from_midi(bytes).unwrap());
        start = end;
    }
    engine.render(&mut sound.left[start..], &mut sound.right[start..]);
    sound
}

#[test]
fn a_program_change_loads_its_preset_at_once_and_the_project_keeps_all_of_it() {
    for name in ["Canopy", "Stepping Stones", "Flyby", "Kikihia muta", "Provence"] {
        let (change, preset) = program(name);
        let (score, expected) =
            ([&[(0, change)], &PHRASE[..]].concat(), render_with_engine(&preset, &PHRASE));
        let mut host = Host::with(&[("program_change", "on")]);
        host.render_in_blocks(&score, FRAMES, &[512, 1, 37]).assert_same(&expected, name);
        assert_eq!(host.audio_heap_use, HeapUse::default());
        serve_callback(&mut host.instance);
        assert!(
            host.instance.access_shared_handler(|shared| shared.is_dirty.load(Ordering::SeqCst))
        );

        let state = host.save();
        let fields = decode(&state)["fields"].take();
        assert_eq!([&fields["format"], &fields["preset"]], ["2", name]);
        let mut reopened = Host::with(&[]);
        assert!(reopened.load(&state));
        reopened.render(&PHRASE, FRAMES).assert_same(&expected, "reopened");
        assert_eq!(decode(&reopened.save()), decode(&state));
    }
}

#[test]
fn a_program_change_does_nothing_by_default() {
    let score = [&[(0, program("Canopy").0)], &PHRASE[..]].concat();
    let expected = render_with_engine(&Preset::default(), &PHRASE);
    Host::with(&[]).render(&score, FRAMES).assert_same(&expected, "off");
}

#[test]
fn no_program_change_touches_the_heap_while_notes_sound() {
    let mut host = Host::with(&[("program_change", "on")]);
    let at = |number: u8| 700 * usize::from(number);
    let score: Vec<_> = (0..128)
        .flat_map(|number| {
            [
                (at(number), Message::Midi([0xC0, number, 0])),
                (at(number), note_on(40 + number % 50)),
            ]
        })
        .collect();
    assert!((0.01..0.8).contains(&host.render(&score, at(128)).peak()));
    assert_eq!(host.audio_heap_use, HeapUse::default());
}

#[test]
fn a_project_with_no_routes_takes_away_those_that_were_there() {
    let plain = decode(&Host::inactive().save());
    let with_extras = |text: &str| {
        let mut state: Value = plain.clone();
        (state["fields"]["format"], state["fields"]["extras"]) = (json!("2"), json!(text));
        state
    };
    let mut host = Host::with(&[]);
    for state in [plain.clone(), with_extras("[routes]\nlfo1 = ")] {
        assert!(host.load(&encode(&with_extras("[routes]\nlfo1.gain = 9"))));
        assert_eq!(decode(&host.save())["fields"]["extras"], "\n[routes]\nlfo1.gain = \"9 dB\"\n");
        assert!(host.load(&encode(&state)));
        // What could not be read is saved again, and the earlier route is not.
        assert_eq!(decode(&host.save())["fields"]["extras"], state["fields"]["extras"]);
    }
}

#[test]
fn the_host_is_told_how_long_the_reverb_lasts() {
    let mut host = Host::with(&[("reverb", "50"), ("reverb_time", "1"), ("call", "manual")]);
    let tail_after = |host: &mut Host, score: &Score, frames| {
        host.render(score, frames);
        let plugin = host.instance.raw_instance();
        // SAFETY: the instance is live, this id names that struct, and CLAP allows the call here.
        unsafe {
            let tail = plugin.get_extension.unwrap()(plugin, CLAP_EXT_TAIL.as_ptr());
            (*tail.cast::<clap_plugin_tail>()).get.unwrap()(plugin)
        }
    };
    assert_eq!(tail_after(&mut host, &[(0, note_on(60))], 4_800), u32::MAX);
    let frames = tail_after(&mut host, &[(0, note_off(60))], 4_800);
    assert!((48_000..3 * 48_000).contains(&frames));
    assert!(host.render(&[], frames as usize).peak() > 0.001);
    assert_eq!(host.render(&[], 4_800).peak(), 0.0);
}
