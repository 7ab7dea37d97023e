//! `model=subtractive` against section 3 of Matsumura's paper, and the field's higurashi.

use crate::measure::{Sound, assert_near, cents, db, extremes};
use crate::take::{Take, note_hz};

const STEADY: &str = "model=subtractive call=manual sustain=100";

fn call(stage: &str) -> Sound {
    Take::new("1/minmin-synth").tap(stage).on(77, 100).wait(5.6).left
}

fn pitches_hz(sound: &Sound, from_s: f64, to_s: f64) -> Vec<f64> {
    let starts_s = (0..((to_s - from_s) * 100.0) as usize).map(|n| from_s + n as f64 / 100.0);
    starts_s.map(|at_s| sound.span(at_s, at_s + 0.01).spectrum().peak_hz()).collect()
}

#[test]
fn the_square_moves_over_the_papers_range_with_the_saw_above_it() {
    let (square, saw) = (pitches_hz(&call("square"), 0.0, 3.4), pitches_hz(&call("saw"), 0.0, 3.4));
    let (low_hz, high_hz) = extremes(square.iter().copied());
    assert_near(low_hz, 2800.0, 10.0);
    assert_near(high_hz, 3247.0, 12.0);
    for (square_hz, saw_hz) in square.into_iter().zip(saw) {
        assert_near(saw_hz / square_hz, 1.3, 0.003);
    }
}

#[test]
fn the_oscillators_are_in_tune_and_band_limited() {
    for (stage, ratio) in [("square", 4.0), ("saw", 5.2)] {
        for key in [48, 77, 89] {
            let spectrum =
                Take::new(STEADY).tap(stage).settled(key, 100).spectrum().within(0.0, 20e3);
            assert_near(cents(spectrum.peak_hz() / (note_hz(key) * ratio)), 0.0, 0.1);
            let off_db = db(spectrum.share_off_harmonics(note_hz(key) * ratio));
            assert!(off_db < -60.0, "{stage} {key}: {off_db}");
        }
    }
}

#[test]
fn two_noises_lie_at_3500_and_950_hz_and_all_is_pulsed_at_100_hz() {
    let noise = Take::new(&format!("{STEADY} synth_noise_width=60"))
        .tap("noise")
        .settled(77, 100)
        .spectrum();
    assert_near(noise.within(2500.0, 4500.0).centroid_hz(), 3500.0, 40.0);
    assert_near(noise.within(200.0, 1700.0).centroid_hz(), 950.0, 40.0);
    let pulsed =
        Take::new(&format!("{STEADY} synth_noise=0")).tap("modulated").settled(77, 100).spectrum();
    let carrier_hz = 4.0 * note_hz(77);
    assert_near(
        pulsed.within(carrier_hz + 20.0, carrier_hz + 400.0).peak_hz() - carrier_hz,
        100.0,
        0.5,
    );
}

#[test]
fn the_filters_have_the_papers_corners() {
    let gain_db = |settings: &str, from_s: f64, hz: f64, [before, after]: [&str; 2]| {
        let band_db = |stage: &str| {
            let take = Take::new(&format!(
                "{settings} call=manual mae_length=8000 synth_noise=100 synth_noise_width=8000 synth_square=0 synth_saw=0"
            ));
            let take = if stage.is_empty() { take } else { take.tap(stage) };
            let sound = take.on(77, 40).wait(from_s + 0.3).left.span(from_s, from_s + 0.3);
            sound.level_db() + db(sound.spectrum().share(|at| (at / hz - 1.0).abs() < 0.04))
        };
        band_db(after) - band_db(before)
    };
    let band_pass = ["modulated", "band_pass"];
    for (preset, at_s, centre_hz) in [
        ("1/minmin-synth", 0.0, 1e3),
        ("1/minmin-synth", 5.45, 1e4),
        ("Higurashi-Synth", 0.0, 1e4),
        ("Higurashi-Synth", 3.0, 1e4),
    ] {
        let [below, at, above] =
            [0.5, 1.0, 1.9].map(|ratio| gain_db(preset, at_s, centre_hz * ratio, band_pass));
        assert!(
            at.abs() < 0.7 && below.max(above) < at - 3.0,
            "{preset} {at_s}: {below} {at} {above}"
        );
    }
    for (preset, corner_hz) in [("1/minmin-synth", 2000.0), ("Higurashi-Synth", 600.0)] {
        assert_near(
            gain_db(&format!("{preset} gain=0"), 1.0, corner_hz, ["band_pass", ""]),
            -3.0,
            0.5,
        );
    }
}

#[test]
fn the_closing_sequence_fades_as_its_pitch_falls() {
    let (pitches, sound) =
        (pitches_hz(&call("square"), 3.6, 5.4), Take::home("1/minmin-synth", ""));
    assert!(pitches.is_sorted_by(|a, b| a > b) && pitches[0] > 3200.0 && pitches[170] < 2860.0);
    let [early, middle, late] = [4.2, 4.8, 5.3].map(|at_s| sound.span(at_s, at_s + 0.1).level_db());
    assert!(early > middle + 3.0 && middle > late + 10.0);
    assert_near(sound.last_sound_s(), 5.5, 0.1);
}

#[test]
fn higurashi_is_a_slowing_run_on_2120_hz() {
    let sound = Take::home("Higurashi-Synth", "");
    let syllables = sound.syllables(9.0);
    let rate_hz = |at: usize| 5.0 / (syllables[at + 5].0 - syllables[at].0);
    assert!((66..=73).contains(&syllables.len()), "{}", syllables.len());
    assert_near(rate_hz(0), 7.5, 0.2);
    assert_near(rate_hz(syllables.len() - 7), 6.3, 0.2);
    assert_near(sound.span(1.0, 4.0).spectrum().within(1900.0, 2300.0).peak_hz(), 2120.0, 45.0);
}
