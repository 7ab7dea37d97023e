//! Projects and a preset of each format, as they were saved. They must open whole and sound the same
//! for ever: add fixtures for a new format, and never write these again.

use std::fs;

use maemi::engine::{Event, params};
use maemi::patch::{Preset, TextFile};
use serde_json::Value;

use crate::fingerprint;
use crate::host::Host;
use crate::score::{controller, note_off, note_on};
use crate::state::{decode, encode};

const PROJECT: &str = include_str!("../fixtures/format-1/project.json");
const PRESET: &str = include_str!("../fixtures/format-1/preset.toml");
const PROJECTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1/projects");
const PINNED: &str = include_str!("../fixtures/format-1/projects.txt");
const SOUNDS: &str = include_str!("../fixtures/format-1/sounds.json");

/// For each tenth of a second, the level and the level of the slope, which follows the brightness.
#[track_caller]
fn assert_sounds_as(name: &str, samples: &[f32]) {
    let db = |values: &mut dyn Iterator<Item = f32>| {
        10.0 * (values.map(|x| x * x).sum::<f32>() / 4800.0 + 1e-9).log10()
    };
    let levels = |tenth: &[f32]| {
        [db(&mut tenth.iter().copied()), db(&mut tenth.windows(2).map(|pair| pair[1] - pair[0]))]
    };
    let measured: Vec<f32> = samples.chunks(4800).flat_map(levels).collect();
    let saved: Vec<f32> =
        serde_json::from_value(serde_json::from_str::<Value>(SOUNDS).unwrap()[name].take())
            .unwrap();
    let is_same = saved.len() == measured.len()
        && saved.iter().zip(&measured).all(|(a, b)| (a - b).abs() < 0.3);
    assert!(is_same, "{name} is now {measured:.2?}");
}

/// A host that has loaded this project, and would save all of it again.
fn open_whole(project: &str) -> Host {
    let (saved, mut host): (Value, _) = (serde_json::from_str(project).unwrap(), Host::with(&[]));
    assert!(host.load(&encode(&saved)));
    let opened = decode(&host.save());
    for part in ["params", "fields"] {
        for (name, value) in
            saved[part].as_object().unwrap().iter().filter(|(name, _)| *name != "format")
        {
            assert_eq!(&opened[part][name], value, "{name}");
        }
    }
    host
}

#[test]
fn a_project_of_each_model_opens_whole_and_sounds_the_same() {
    let score = [
        (0, note_on(64)),
        (9_000, note_on(71)),
        (30_000, controller(1, 40)),
        (72_000, controller(81, 127)),
        (96_000, note_off(64)),
        (110_000, note_off(71)),
    ];
    for name in ["cicada", "tymbal", "subtractive", "dolphin", "forest", "forest-of-cicadas"] {
        let project = fs::read_to_string(format!("{PROJECTS}/{name}.json")).unwrap();
        let sound = open_whole(&project).render(&score, 144_000);
        fingerprint::assert_pinned(PINNED, name, &fingerprint::of(&sound.left, &sound.right));
    }
}

#[test]
fn projects_with_routes_a_song_and_a_forests_species_open_whole_and_sound_the_same() {
    let score = [(0, note_on(72)), (30_000, controller(1, 40)), (96_000, note_off(72))];
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-2");
    let read = |file: &str| fs::read_to_string(format!("{folder}/{file}")).unwrap();
    for name in ["routes", "song", "species"] {
        let sound = open_whole(&read(&format!("{name}.json"))).render(&score, 144_000);
        fingerprint::assert_pinned(
            &read("projects.txt"),
            name,
            &fingerprint::of(&sound.left, &sound.right),
        );
    }
}

#[test]
fn the_project_opens_whole_and_sounds_the_same() {
    let mut host = open_whole(PROJECT);
    let score = [(0, note_on(64)), (24_000, controller(21, 30)), (60_000, note_off(64))];
    assert_sounds_as("project", &host.render(&score, 96_000).left);
}

#[test]
fn the_preset_opens_whole_and_sounds_the_same() {
    let preset = Preset::parse(&TextFile::decode("preset.toml", PRESET.as_bytes())).unwrap();
    assert_eq!(
        (preset.name.as_str(), preset.category.as_str(), preset.note, preset.hold_s),
        ("Été", "Voice", 70, 1.25)
    );
    assert_eq!(preset.warnings, []);
    let lines: Vec<_> = PRESET.lines().skip_while(|line| *line != "[params]").skip(1).collect();
    assert!(lines.len() > 100);
    for line in lines {
        let is_kept = |(param, &value): (&maemi::params::Param, &f32)| {
            line == format!("{} = {:?}", param.id, param.format_exactly(value))
        };
        assert!(params().iter().zip(preset.patch.values()).any(is_kept), "{line}");
    }
    let (mut engine, mut left, mut right) =
        (preset.patch.engine(48_000.0), vec![0.0; 96_000], vec![0.0; 96_000]);
    engine.handle(Event::from_midi([0x90, preset.note, 100]).unwrap());
    engine.render(&mut left, &mut right);
    assert_sounds_as("preset", &left);
}
