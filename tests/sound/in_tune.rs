//! Pitch focus and Quick notes: a cicada plays chords and short notes, and is still that animal.

use crate::heard_pitch::{IN_TUNE, cicadas};
use crate::measure::{Sound, db, extremes};
use crate::species::SPECIES;
use crate::take::{Take, midi, note_hz, preset};

fn in_tune(name: &str) -> Take {
    Take::new(&format!("{name} {IN_TUNE}"))
}

/// Within a quarter of a semitone of one of the key's harmonics, and never more than 40 Hz off.
fn is_harmonic(hz: f64, key: u8) -> bool {
    let harmonic_hz = (hz / note_hz(key)).round().max(1.0) * note_hz(key);
    (hz - harmonic_hz).abs() < (0.015 * harmonic_hz).min(40.0)
}

fn loudest_db(sound: &Sound) -> f64 {
    extremes(sound.envelope_db(0.02)).1
}

#[test]
fn a_triad_has_most_of_its_power_on_its_notes_harmonics() {
    let keys = [72, 76, 79];
    for name in cicadas() {
        let chord = keys.into_iter().fold(in_tune(&name), |take, key| take.on(key, 100));
        let spectrum = chord.wait(1.0).left.spectrum();
        let share = spectrum.share(|hz| keys.iter().any(|&key| is_harmonic(hz, key)));
        assert!(share > 0.7, "{name}: {share:.2}");
    }
}

#[test]
fn a_short_note_is_at_full_voice_and_soon_over() {
    for name in cicadas() {
        let long_db = loudest_db(&in_tune(&name).on(72, 100).wait(3.0).left);
        let short = in_tune(&name).on(72, 100).wait(0.15).off(72).wait(0.5).left;
        assert!(loudest_db(&short) > long_db - 6.0, "{name}");
        assert!(short.span(0.45, 0.65).level_db() < loudest_db(&short) - 35.0, "{name}");
    }
}

/// From −1 to 1.
fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let centred = |values: &[f64]| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        values.iter().map(|value| value - mean).collect::<Vec<_>>()
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (a, b) = (centred(a), centred(b));
    dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt()
}

fn first_seconds(name: &str, settings: &str) -> Sound {
    let name = name.replace(' ', "-");
    let key = preset(&name).note;
    Take::new(&format!("{name} reverb=0 {settings}")).on(key, 100).wait(4.0).left
}

#[test]
fn in_focus_a_species_keeps_its_rhythm_and_its_band() {
    let mut faults = Vec::new();
    for (name, [low_khz, high_khz], _) in SPECIES {
        let wild = first_seconds(name, "transpose=0");
        let focused = first_seconds(name, "transpose=0 pitch_focus=100");
        // The band of the recording, and half an octave to either side.
        let band_hz = 700.0 * low_khz..1420.0 * high_khz;
        let share = focused.spectrum().share(|hz| band_hz.contains(&hz));
        let [wild_db, focused_db] = [wild, focused].map(|sound| {
            let levels_db = sound.envelope_db(0.03);
            let floor_db = loudest_db(&sound) - 40.0;
            levels_db.into_iter().map(|level_db| level_db.max(floor_db)).collect::<Vec<_>>()
        });
        let (least_db, most_db) = extremes(wild_db[200..].iter().copied());
        let has_syllables = most_db - least_db > 12.0;
        let likeness = correlation(&wild_db, &focused_db);
        if share < 0.5 || (has_syllables && likeness < 0.8) {
            faults.push(format!("{name}: {share:.2} of the power, rhythm {likeness:.2}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_animals_own_band_repeats_at_the_notes_period() {
    for (name, [low_khz, high_khz], _) in SPECIES {
        let key = preset(name).note;
        let spectrum = first_seconds(name, IN_TUNE).span(0.0, 2.0).spectrum();
        let band = spectrum.within(700.0 * low_khz, 1420.0 * high_khz);
        // A hiss would have a fifth of its power this near the harmonics.
        let off_nrm = |hz: f64| (hz / note_hz(key) - (hz / note_hz(key)).round()).abs();
        let share = band.share(|hz| off_nrm(hz) < 0.1);
        assert!(share > 0.8, "{name}: {share:.2}");
    }
}

#[test]
fn the_way_into_focus_has_no_hole_and_no_burst() {
    for name in cicadas() {
        let levels_db = [0, 25, 50, 75, 100].map(|focus| {
            let settings = format!("quick_notes=on transpose=0 pitch_focus={focus}");
            first_seconds(&name, &settings).span(0.0, 1.5).level_db()
        });
        let is_smooth = levels_db.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 6.0);
        assert!(is_smooth, "{name}: {levels_db:.1?}");
    }
}

#[test]
fn pressure_brings_one_voice_into_focus_and_leaves_the_other() {
    let take = Take::new("Aburazemi transpose=0 pressure.pitch_focus=100%");
    let take = take.on(60, 100).on(66, 100).event(midi([0xa0, 66, 127]));
    let spectrum = take.wait(1.5).left.span(0.5, 1.5).spectrum();
    assert!(spectrum.line_db(note_hz(66)) > spectrum.line_db(note_hz(60)) + 25.0);
}

#[test]
fn a_higurashi_in_tune_is_a_bass_on_c2() {
    let sound = in_tune("Higurashi").on(36, 100).wait(1.0).left;
    let low_db = sound.level_db() + db(sound.spectrum().share(|hz| hz < 200.0));
    let song_db = Take::home("Higurashi", "").span(1.0, 2.0).level_db();
    assert!(low_db > song_db - 10.0, "{low_db:.0} and {song_db:.0} dBFS");
}

#[test]
fn eighth_notes_are_as_loud_as_a_song_that_takes_seconds_to_swell() {
    let song_db = loudest_db(&Take::home("Neotibicen-linnei", ""));
    let eighth = Take::new("Neotibicen-linnei quick_notes=on").on(71, 100).wait(0.25).left;
    assert!(loudest_db(&eighth) > song_db - 6.0);
}

#[test]
fn while_a_user_browses_each_species_is_heard_within_a_second() {
    for name in cicadas() {
        let song_db = loudest_db(&Take::home(&name, ""));
        let mut take = Take::new(&name);
        take.engine.set_browsing(true);
        let first_db = loudest_db(&take.on(preset(&name).note, 100).wait(1.0).left);
        assert!(first_db > song_db - 14.0, "{name}: {first_db:.0} and {song_db:.0} dB");
    }
}
