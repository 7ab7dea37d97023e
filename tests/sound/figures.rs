//! The qualities that make the cicada an instrument: clean, even, in tune and expressive.

use crate::measure::{cents, db, extremes};
use crate::take::{STEADY, Take, note_hz};

#[test]
fn pulses_and_clipper_do_not_alias() {
    for rate_hz in [44_100.0, 48_000.0, 96_000.0] {
        for (keys, limit_db) in [(36..=76, -73.0), (77..=84, -70.0), (85..=96, -54.0)] {
            let off_db = keys.clone().map(|key| {
                let spectrum = Take::at_rate(STEADY, rate_hz).settled(key, 127).spectrum();
                db(spectrum.share_off_harmonics(note_hz(key) / 4.0))
            });
            let worst_db = extremes(off_db).1;
            println!("off the harmonics, notes {keys:?} at {rate_hz} Hz: {worst_db:.1} dB");
            assert!(worst_db < limit_db);
        }
    }
}

#[test]
fn notes_are_equally_loud() {
    for settings in [STEADY, "", "body_tracking=100%"] {
        for velocity in [40, 100, 127] {
            let levels_db =
                (36..=96).map(|key| Take::new(settings).settled(key, velocity).level_db());
            let (low_db, high_db) = extremes(levels_db);
            println!(
                "levels at velocity {velocity} [{settings}]: {low_db:.1} to {high_db:.1} dBFS"
            );
            assert!(high_db - low_db < 3.7);
        }
    }
}

#[test]
fn notes_are_in_tune() {
    for rate_hz in [44_100.0, 48_000.0, 96_000.0] {
        let errors = (36..=96).map(|key| {
            let peak_hz = Take::at_rate(STEADY, rate_hz).settled(key, 100).spectrum().peak_hz();
            // The strongest line must be a harmonic of the note, not only of the muscle.
            cents(peak_hz / (peak_hz / note_hz(key)).round() / note_hz(key)).abs()
        });
        let worst_cents = extremes(errors).1;
        println!("worst tuning at {rate_hz} Hz: {worst_cents:.3} cents");
        assert!(worst_cents < 0.02);
    }
}

#[test]
fn the_body_stays_put_from_e4_to_e5_unless_it_tracks() {
    let rise = |settings: &str, velocity| {
        let centroid_hz = |key| Take::new(settings).settled(key, velocity).spectrum().centroid_hz();
        centroid_hz(76) / centroid_hz(64)
    };
    for velocity in [60, 100, 127] {
        let (fixed, tracking) =
            (rise(STEADY, velocity), rise(&format!("{STEADY} body_tracking=100%"), velocity));
        println!(
            "centroid from E4 to E5 at velocity {velocity}: {fixed:.2}, tracking {tracking:.2}"
        );
        assert!(fixed < 1.2);
        assert!((tracking - 2.0).abs() < 0.01);
    }
}

#[test]
fn most_power_is_on_the_notes_own_harmonics() {
    for velocity in [60, 100, 127] {
        let shares = (64..=76).map(|key| {
            1.0 - Take::new(STEADY)
                .settled(key, velocity)
                .spectrum()
                .share_off_harmonics(note_hz(key))
        });
        let least = extremes(shares).0;
        println!("on the note's harmonics at velocity {velocity}: {:.0} % or more", least * 100.0);
        assert!(least > 0.7);
    }
}

#[test]
fn velocity_brightens_only_in_its_upper_half() {
    let high_db =
        |velocity| db(Take::new(STEADY).settled(76, velocity).spectrum().share(|hz| hz > 5000.0));
    println!("above 5 kHz at velocity 60, 100, 127: {:.1?} dB", [60, 100, 127].map(high_db));
    assert!(high_db(127) - high_db(60) >= 16.0);
    for velocity in [1, 30, 63] {
        assert!((high_db(velocity) - high_db(60)).abs() < 0.001);
    }
    let levels_db =
        [32, 63, 80, 100, 127].map(|velocity| Take::new(STEADY).settled(76, velocity).level_db());
    println!("levels at velocity 32, 63, 80, 100, 127: {levels_db:.1?} dBFS");
    assert!(levels_db.is_sorted());
}

#[test]
fn one_note_leaves_headroom_and_a_chord_does_not_blast() {
    let peaks_db =
        (36..=96).map(|key| Take::new("").on(key, 100).wait(1.5).off(key).wait(2.0).left.peak_db());
    let (low_db, high_db) = extremes(peaks_db);
    let chord = (33..97).fold(Take::new(""), |take, key| take.on(key, 127)).wait(2.0).left;
    println!("one note peaks at {low_db:.1} to {high_db:.1} dBFS; 64 at {:.1}", chord.peak_db());
    assert!(low_db > -16.0 && high_db < -11.0);
    assert!(chord.peak_db() < -2.0 && chord.level_db() < -10.0);
}
