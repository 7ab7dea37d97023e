//! The note that a listener hears is the key, in the melodic presets and in any cicada that is in tune.

use crate::measure::Sound;
use crate::take::{Take, preset};
use crate::tracker::heard_key;
use maemi::patch::{Library, Preset};

pub const IN_TUNE: &str = "pitch_focus=100 quick_notes=on transpose=0 reverb=0";
const MELODIC: [&str; 5] = ["Lead", "Pad", "Bass", "Pluck", "Singing cicadas"];

/// Init and the real cicadas, by names that [`Take`] accepts.
pub fn cicadas() -> Vec<String> {
    let library = Library::factory();
    let is_wanted = |it: &&Preset| it.category == "Real cicadas" || it.name == "Init";
    library.presets().filter(is_wanted).map(|it| it.name.replace(' ', "-")).collect()
}

fn note(take: Take, key: u8) -> Sound {
    take.on(key, 100).wait(0.8).left
}

/// In semitones from the key, after the attack.
fn error_st(sound: &Sound, key: u8) -> f64 {
    heard_key(&sound.span(0.25, 0.8)).map_or(f64::INFINITY, |heard| heard - f64::from(key))
}

#[test]
fn the_tracker_hears_the_wrong_notes_that_released_presets_had() {
    let error_st = |settings: &str, key| error_st(&note(Take::new(settings), key), key);
    for (released, heard_st) in [("1/glass-choir", 19.0), ("1/breath-reed", -24.0)] {
        assert!((error_st(released, 69) - heard_st).abs() < 0.5, "{released}");
    }
    assert!(error_st("Willow-Flute", 72).abs() < 0.5);
}

#[test]
fn each_cicada_in_tune_is_heard_on_the_key_from_c3_to_c6() {
    let mut errors_cents = Vec::new();
    let mut misses = Vec::new();
    for name in cicadas() {
        for key in (48..=84).step_by(4) {
            let error_st = error_st(&note(Take::new(&format!("{name} {IN_TUNE}")), key), key);
            errors_cents.push(100.0 * error_st.abs());
            if error_st.abs() > 0.5 {
                misses.push(format!("{name} on {key}: {error_st:+.1}"));
            }
        }
    }
    errors_cents.sort_by(f64::total_cmp);
    let (notes, median_cents) = (errors_cents.len(), errors_cents[errors_cents.len() / 2]);
    println!("{} of {notes} notes are missed; the median is {median_cents:.1} cents", misses.len());
    assert!(100 * misses.len() <= 15 * notes, "{misses:#?}");
    assert!(median_cents < 10.0);
}

#[test]
fn each_melodic_preset_is_heard_on_its_key_or_an_octave_from_it() {
    let library = Library::factory();
    let is_melodic = |it: &&Preset| MELODIC.contains(&&*it.category) || it.name == "Tuned Choir";
    let mut misses = Vec::new();
    for preset in library.presets().filter(is_melodic) {
        for key in [preset.note - 5, preset.note, preset.note + 4, preset.note + 9] {
            let take = Take::of(preset.patch.engine(48_000.0), 48_000.0);
            let error_st = error_st(&note(take, key), key);
            if [-12.0, 0.0, 12.0].iter().all(|octave| (error_st - octave).abs() > 0.5) {
                misses.push(format!("{} on {key}: {error_st:+.1}", preset.name));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn a_melody_on_the_minminzemi_has_no_scoop() {
    let mut take = Take::new(&format!("Minminzemi {IN_TUNE}"));
    for (at, key) in [72, 76, 79, 74].into_iter().enumerate() {
        take = take.on(key, 100).wait(0.3).off(key).wait(0.2);
        let start_s = 0.5 * at as f64;
        for from_s in [start_s + 0.02, start_s + 0.17] {
            let heard = heard_key(&take.left.span(from_s, from_s + 0.1)).unwrap();
            assert!((heard - f64::from(key)).abs() < 0.15, "{heard} for {key}");
        }
    }
}

#[test]
fn a_forest_in_tune_sings_the_key() {
    let settings = "choir=100 pitch_focus=100 quick_notes=on reverb=0 individuals=24";
    for name in ["Seoul-Noon", "Summer-Chorus"] {
        let key = preset(name).note.min(72);
        let sound = Take::new(&format!("{name} {settings}")).on(key, 100).wait(2.5).left;
        let heard = heard_key(&sound.span(1.0, 2.5)).unwrap();
        assert!((heard - f64::from(key)).abs() < 0.5, "{name}: {heard}");
    }
}
