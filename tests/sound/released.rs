//! The factory presets of each format, as they were released. Never write these fixtures again.

use crate::fingerprint;
use crate::take::Take;
use maemi::engine::param_index;
use maemi::models::ModelKind;
use maemi::patch::{Library, Preset};
use std::fs;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");
/// Each format, and how many presets came with it.
const RELEASES: [(u32, usize); 2] = [(1, 38), (2, 47)];
/// Long enough for the whole call of each species. A forest has shown itself much sooner.
const LONGEST_HOLD_S: f32 = 12.0;
const LONGEST_FOREST_S: f32 = 3.0;

/// Under these names the factory has corrected sounds. Saved copies sound as they did.
const CORRECTED: [&str; 26] = [
    // Closer likenesses of the animals.
    "minminzemi",
    "higurashi",
    "aburazemi",
    "cicada-orni",
    "minmin-synth",
    // These were heard on another note than the key.
    "breath-reed",
    "canopy",
    "chord-pad",
    "deep-water",
    "diva",
    "glass-choir",
    "growl-bass",
    "hard-buzz",
    "legato-lead",
    "morning-mist",
    "moth-glass",
    "music-box",
    "plucked-clicks",
    "porpoise-reed",
    "rain-on-leaves",
    "slow-tide",
    "square-wing",
    "swarm-lead",
    "tuned-choir",
    "wobble-abdomen",
    "wood-block",
];

pub struct Released {
    pub format: u32,
    /// Of its file's name.
    pub stem: String,
    pub preset: Preset,
}

pub fn released() -> Vec<Released> {
    let mut all = Vec::new();
    for (format, count) in RELEASES {
        for entry in fs::read_dir(format!("{FIXTURES}/format-{format}/presets")).unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
            all.push(Released { format, stem, preset: Preset::read(&path).unwrap() });
        }
        assert_eq!(all.iter().filter(|it| it.format == format).count(), count);
    }
    all
}

fn home_note(preset: &Preset) -> serde_json::Value {
    let longest_s = if is_forest(preset) { LONGEST_FOREST_S } else { LONGEST_HOLD_S };
    let rate_hz = fingerprint::RATE_HZ as f32;
    let take = Take::of(preset.patch.engine(rate_hz), rate_hz).on(preset.note, 100);
    let take = take.wait(preset.hold_s.min(longest_s).into()).off(preset.note).wait(1.0);
    fingerprint::of(&take.left.samples, &take.right.samples)
}

fn is_forest(preset: &Preset) -> bool {
    preset.patch.settings().models.selection.model == ModelKind::Forest
}

/// The factory has matched its levels anew. This takes them back, so that all else can be compared.
fn at_levels_of(released: &Preset, mut today: Preset) -> Preset {
    let gain = param_index("gain").unwrap();
    today.patch.set(gain, released.patch.values()[gain]);
    for (species, old) in today.patch.extras.species.iter_mut().zip(&released.patch.extras.species)
    {
        species.patch.set(gain, old.patch.values()[gain]);
    }
    today
}

/// From its file, and by its name if that now gives other values.
fn assert_sounds_as_it_did(Released { format, stem, preset }: &Released) {
    let pinned = fs::read_to_string(format!("{FIXTURES}/format-{format}/presets.txt")).unwrap();
    assert_eq!(preset.warnings, []);
    fingerprint::assert_pinned(&pinned, stem, &home_note(preset));
    let factory = Library::factory();
    let today = &at_levels_of(preset, factory.get(&preset.name).expect(stem).clone());
    if !CORRECTED.contains(&stem.as_str())
        && (&today.patch, today.note, today.hold_s) != (&preset.patch, preset.note, preset.hold_s)
    {
        fingerprint::assert_pinned(&pinned, stem, &home_note(today));
    }
}

fn assert_all_sound_as_they_did(is_chosen: impl Fn(&Released) -> bool) {
    released().iter().filter(|it| is_chosen(it)).for_each(assert_sounds_as_it_did);
}

#[test]
fn each_released_solo_preset_sounds_as_it_did() {
    assert_all_sound_as_they_did(|it| it.format == 1 && !is_forest(&it.preset));
}

#[test]
fn each_solo_preset_of_format_2_sounds_as_it_did() {
    assert_all_sound_as_they_did(|it| it.format == 2 && !is_forest(&it.preset));
}

#[test]
fn each_released_forest_sounds_as_it_did() {
    assert_all_sound_as_they_did(|it| is_forest(&it.preset));
}
