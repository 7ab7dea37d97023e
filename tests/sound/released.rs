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

/// The factory has closer likenesses of the animals under these names. Saved copies sound as they did.
const CORRECTED: [&str; 5] =
    ["minminzemi", "higurashi", "aburazemi", "cicada-orni", "minmin-synth"];

/// Each with its file's stem.
pub fn released() -> Vec<(String, Preset)> {
    let paths = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: std::path::PathBuf| {
        (path.file_stem().unwrap().to_str().unwrap().to_owned(), Preset::read(&path).unwrap())
    };
    let presets: Vec<_> = paths.map(read).collect();
    assert_eq!(presets.len(), 38);
    presets
}

fn home_note(preset: &Preset) -> serde_json::Value {
    let longest_s = if is_forest(preset) { LONGEST_FOREST_S } else { LONGEST_HOLD_S };
    let rate_hz = fingerprint::RATE_HZ as f32;
    let take = Take::of(preset.patch.engine(rate_hz), rate_hz).on(preset.note, 100);
    let take = take.wait(preset.hold_s.min(longest_s).into()).off(preset.note).wait(1.0);
    fingerprint::of(&take.left.samples, &take.right.samples)
}

fn is_forest(preset: &Preset) -> bool {
    preset.category == "Forest"
}

/// From its file, and by its name if that now gives other values.
fn assert_sounds_as_it_did((stem, preset): &(String, Preset)) {
    assert_eq!(preset.warnings, []);
    fingerprint::assert_pinned(PINNED, stem, &home_note(preset));
    let factory = Library::factory();
    let today = factory.get(&preset.name).expect(stem);
    if !CORRECTED.contains(&stem.as_str())
        && (&today.patch, today.note, today.hold_s) != (&preset.patch, preset.note, preset.hold_s)
    {
        fingerprint::assert_pinned(PINNED, stem, &home_note(today));
    }
}

#[test]
fn each_released_solo_preset_sounds_as_it_did() {
    released().iter().filter(|it| !is_forest(&it.1)).for_each(assert_sounds_as_it_did);
}

#[test]
fn each_released_forest_sounds_as_it_did() {
    released().iter().filter(|it| is_forest(&it.1)).for_each(assert_sounds_as_it_did);
}
