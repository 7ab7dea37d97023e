//! Life size against the figures measured on recordings, with the four presets of format 1, whose songs
//! are in their parameters.

use crate::measure::{Sound, assert_near, cents, db, extremes};
use crate::take::{Take, note_hz};

const PLAIN: &str = "1/minminzemi variation=0";

/// When each tymbal's muscle contracts.
fn contractions_s(settings: &str, key: u8, seconds: f64) -> [Vec<f64>; 2] {
    let marks = Take::at_rate(settings, 96_000.0).tap("muscle").on(key, 100).wait(seconds).left;
    [1.0, -1.0].map(|sign| {
        let times = marks.samples.iter().enumerate().filter(|(_, mark)| **mark == sign);
        times.map(|(n, _)| n as f64 / marks.rate_hz).collect()
    })
}

/// The first tymbal's rate, the deviation of its period, and the second's mean phase.
fn pair([first, second]: &[Vec<f64>; 2], from_s: f64, to_s: f64) -> (f64, f64, f64) {
    let cycles: Vec<_> =
        first.windows(2).filter(|pair| (from_s..to_s).contains(&pair[0])).collect();
    let mean = |of: &dyn Fn(&[f64]) -> f64| {
        cycles.iter().map(|pair| of(pair)).sum::<f64>() / cycles.len() as f64
    };
    let period_s = mean(&|pair| pair[1] - pair[0]);
    let lag_s = mean(&|pair| second.iter().find(|&&at| at > pair[0]).unwrap() - pair[0]);
    (1.0 / period_s, mean(&|pair| (pair[1] - pair[0] - period_s).powi(2)).sqrt(), lag_s / period_s)
}

fn band_db(sound: &Sound, from_hz: f64, to_hz: f64) -> f64 {
    sound.level_db() + db(sound.spectrum().share(|hz| (from_hz..to_hz).contains(&hz)))
}

#[test]
fn minminzemis_two_tymbals_close_up_and_loosen_in_the_buzz() {
    assert_two_tymbals_close_up_and_loosen(PLAIN);
}

pub fn assert_two_tymbals_close_up_and_loosen(settings: &str) {
    let marks = contractions_s(settings, 77, 5.5);
    let (song, buzz) = (pair(&marks, 1.05, 1.4), pair(&marks, 5.0, 5.35));
    assert_near(song.0, 179.0, 6.0);
    assert_near(song.2, 0.47, 0.02);
    assert_near(cents(buzz.0 / song.0), -1300.0, 150.0);
    assert_near(buzz.2, 0.28, 0.04);
    assert!(song.1 < 40e-6 && (180e-6..500e-6).contains(&buzz.1), "{song:?} {buzz:?}");
}

#[test]
fn minminzemi_has_the_bands_the_dips_and_the_coherence_of_the_animal() {
    let call = Take::home("1/minminzemi", "variation=0");
    let (syllable, dip, buzz) = (call.span(1.09, 1.21), call.span(1.36, 1.47), call.span(4.4, 4.7));
    let centre_hz = |sound: &Sound| sound.spectrum().within(2500.0, 8000.0).centroid_hz();
    assert_near(centre_hz(&syllable), 5000.0, 350.0);
    assert_near(centre_hz(&buzz), 4400.0, 350.0);
    assert!(centre_hz(&call.span(1.0, 1.04)) < centre_hz(&syllable) - 150.0, "the arch");
    assert_near(band_db(&syllable, 2500.0, 9000.0) - band_db(&dip, 2500.0, 9000.0), 18.0, 3.5);
    assert_near(syllable.level_db() - band_db(&dip, 11e3, 19e3), 8.0, 3.0);
    assert!(band_db(&syllable, 11e3, 19e3) < band_db(&dip, 11e3, 19e3) - 12.0);
    // At a high rate, since the best delay lies between samples.
    let fine = Take::at_rate(PLAIN, 192_000.0).on(77, 100).wait(1.2).left;
    assert_near(fine.span(1.12, 1.17).coherence(0.005, 0.006), 0.97, 0.05);
    assert!(buzz.coherence(0.006, 0.013) < 0.4);
}

#[test]
fn at_life_size_the_resonance_is_free_of_the_note_and_the_morph_leads_there() {
    let centre_hz = |life_pct: u32, key| {
        let settings =
            format!("life_size={life_pct} call=manual sustain=100 band_open=0 brightness=0");
        Take::new(&settings).settled(key, 100).spectrum().centroid_hz()
    };
    for key in [57, 69, 81] {
        assert_near(centre_hz(100, key), 4400.0, 250.0);
    }
    let path_hz = [0, 25, 50, 75, 100].map(|life_pct| centre_hz(life_pct, 76));
    assert!(
        path_hz.windows(2).all(|pair| (1.1..1.4).contains(&(pair[1] / pair[0]))),
        "{path_hz:?}"
    );
    for life_pct in [1, 50, 100] {
        let marks = contractions_s(
            &format!("life_size={life_pct} rib_count=12 jitter=0 dip_jitter=0 scoop=0"),
            76,
            1.0,
        );
        assert_near(cents(pair(&marks, 0.1, 0.9).0 * 4.0 / note_hz(76)), 0.0, 1.0);
    }
}

#[test]
fn ribs_follow_each_other_by_the_plates_own_cycles() {
    for key in [48, 60] {
        let settings = "life_size=100 pair_level=0 rib_spacing=4 arch=0 out_level=0";
        let times_s = Take::at_rate(settings, 192_000.0)
            .tap("ribs")
            .on(key, 100)
            .wait(0.01)
            .left
            .crossings_s(0.4);
        assert_near((times_s[1] - times_s[0]) * 4370.0, 4.0, 0.02);
    }
}

#[test]
fn calls_differ_end_by_themselves_and_start_again() {
    let mut counts = Vec::new();
    for seed in 0..8 {
        let sound =
            Take::new(&format!("1/minminzemi band_closed=0 mi_opening=0 mi_closing=0 seed={seed}"))
                .on(77, 100)
                .wait(9.0)
                .left;
        let rest_ms =
            sound.envelope_db(0.1).iter().position(|&level_db| level_db < -100.0).unwrap();
        assert!(
            (4400..6800).contains(&rest_ms)
                && sound.span(rest_ms as f64 / 1e3 + 0.1, 9.0).peak() > 0.05
        );
        counts.push(sound.span(0.0, rest_ms as f64 / 1e3).syllables(9.0).len() as f64 - 1.0);
    }
    let (fewest, most) = extremes(counts);
    assert!(fewest >= 4.0 && most <= 6.0 && fewest < most, "{fewest} to {most}");
}

#[test]
fn higurashi_is_a_slowing_run_of_some_seventy_pure_syllables() {
    for seed in 0..3 {
        let sound = Take::home("1/higurashi", &format!("seed={seed}"));
        let syllables = sound.syllables(9.0);
        let rate_hz = |at: usize| 10.0 / (syllables[at + 10].0 - syllables[at].0);
        assert!((63..=73).contains(&syllables.len()), "{}", syllables.len());
        assert_near(rate_hz(0), 7.4, 0.3);
        assert_near(rate_hz(syllables.len() - 12), 6.4, 0.3);
        let tone_hz = |at_s: f64| {
            sound.span(at_s, at_s + 0.6).spectrum().within(3500.0, 5000.0).peak_hz() / 2.0
        };
        assert_near(tone_hz(1.0), 2120.0, 50.0);
        assert_near(cents(tone_hz(9.2) / tone_hz(1.0)), -90.0, 35.0);
        assert!(sound.span(0.0, 0.13).level_db() < sound.span(1.0, 1.13).level_db() - 12.0);
    }
}

#[test]
fn ribs_keep_step_with_a_strong_plate_and_lose_it_as_it_fades() {
    let purity = |settings: &str, velocity| {
        let take =
            Take::new(&format!("1/higurashi call=manual sustain=100 fade_in=0 scoop=0 {settings}"));
        let spectrum = take.settled(75, velocity).spectrum();
        let tone_hz = spectrum.within(3500.0, 5000.0).peak_hz() / 2.0;
        spectrum.share(|hz| (hz - (hz / tone_hz).round() * tone_hz).abs() < 8.0)
    };
    assert!(purity("", 100) > 0.6, "{}", purity("", 100));
    for (settings, velocity) in [("entrainment=0", 100), ("", 2), ("rib_q=4", 100)] {
        assert!(
            purity(settings, velocity) < 0.35,
            "{settings} {velocity}: {}",
            purity(settings, velocity)
        );
    }
}

#[test]
fn aburazemi_sizzles_and_orni_chirps_evenly() {
    let [sizzle, chirps] =
        ["1/aburazemi", "1/cicada-orni"].map(|name| Take::home(name, "").span(0.0, 10.0));
    for sound in [&sizzle, &chirps] {
        assert_near(sound.spectrum().centroid_hz(), 5900.0, 700.0);
        assert!(sound.span(2.0, 2.2).coherence(0.0025, 0.016) < 0.3);
    }
    let (low_db, high_db) = extremes(sizzle.span(0.1, 9.9).envelope_db(0.1));
    assert!(high_db - low_db < 6.0);
    assert_near(chirps.syllables(7.0).len() as f64 / 10.0, 6.5, 0.3);
}
