//! The factory presets of format 1, as they were released. Never write these fixtures again.

use crate::fingerprint;
use crate::take::Take;
use maemi::patch::{Library, Preset};
use std::fs;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1/presets");
const PINNED: &str = include_str!("../fixtures/format-1/presets.txt");
/// Long enough for the whole call of each species. A forest has shown itself much sooner.
const LONGEST_HOLD_S: f32 = 12.0;
const LONGEST_FOREST_S: f32 = 3.0;

/// Each with its file's stem.
fn released() -> Vec<(String, Preset)> {
    let paths = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: std::path::PathBuf| {
        (path.file_stem().unwrap().to_str().unwrap().to_owned(), Preset::read(&path).unwrap())
    };
    let presets: Vec<_> = paths.map(read).collect();
    assert_eq!(presets.len(), 38);
    presets
}

fn home_note(preset: &Preset) -> serde_json::Value {
    let longest_s = if preset.category == "Forest" { LONGEST_FOREST_S } else { LONGEST_HOLD_S };
    let rate_hz = fingerprint::RATE_HZ as f32;
    let take = Take::of(preset.patch.engine(rate_hz), rate_hz).on(preset.note, 100);
    let take = take.wait(preset.hold_s.min(longest_s).into()).off(preset.note).wait(1.0);
    fingerprint::of(&take.left.samples, &take.right.samples)
}

#[test]
fn each_released_preset_sounds_as_it_did_from_its_file_and_by_its_name() {
    let factory = Library::factory();
    for (stem, preset) in released() {
        assert_eq!(preset.warnings, []);
        fingerprint::assert_pinned(PINNED, &stem, &home_note(&preset));
        let today = factory.get(&preset.name).expect(&stem);
        if *today != preset {
            fingerprint::assert_pinned(PINNED, &stem, &home_note(today));
        }
    }
}
