//! Transposition, vibrato and unison, in every pitched model.

use crate::measure::{Sound, assert_near, cents, extremes};
use crate::take::{STEADY, Take, midi, note_hz};
use maemi::engine::Snapshot;

const PITCHED: [&str; 5] = [
    "model=cicada",
    "model=tymbal",
    "model=subtractive synth_noise=0 synth_saw=0 synth_pulse_depth=0",
    "model=dolphin click_octave=0",
    "model=forest individuals=1 choir=100 diversity=0",
];

/// The rate of a train of marks, in cents from its mean, with the time of each.
pub fn pitch_track(marks: &Sound, marks_each: usize) -> Vec<(f64, f64)> {
    let mut times_s = marks.crossings_s(0.5 * marks.peak() as f32);
    // A dolphin's click has several cycles.
    let longest_s = extremes(times_s.windows(2).map(|pair| pair[1] - pair[0])).1;
    times_s.dedup_by(|later_s, first_s| *later_s - *first_s < 0.4 * longest_s);
    let mean_s = (times_s[times_s.len() - 1] - times_s[0]) / (times_s.len() - 1) as f64;
    let point = |run: &[f64]| {
        let length_s = run[marks_each] - run[0];
        (run[0] + 0.5 * length_s, cents(mean_s * marks_each as f64 / length_s))
    };
    times_s.windows(marks_each + 1).map(point).collect()
}

/// The height of the track's swing at this rate.
fn swing(track: &[(f64, f64)], rate_hz: f64) -> f64 {
    let (mut sin, mut cos) = (0.0, 0.0);
    for pair in track.windows(2) {
        let ((time_s, value), weight) = (pair[0], pair[1].0 - pair[0].0);
        let angle = std::f64::consts::TAU * rate_hz * time_s;
        (sin, cos) = (sin + value * weight * angle.sin(), cos + value * weight * angle.cos());
    }
    2.0 * sin.hypot(cos) / (track[track.len() - 1].0 - track[0].0)
}

#[test]
fn transposing_is_playing_another_key() {
    for model in PITCHED {
        let take = |transpose, key| {
            Take::new(&format!("{STEADY} {model} transpose={transpose}"))
                .on(key, 100)
                .wait(0.5)
                .left
        };
        let (moved, played) = (take(-7, 76), take(0, 69));
        assert!(moved.minus(&played).level_db() < played.level_db() - 80.0, "{model}");
    }
}

#[test]
fn vibrato_has_its_depth_and_its_rate_within_5_per_cent() {
    for (model, tap, key, marks_each) in [
        (PITCHED[0], "muscle", 96, 2),
        (PITCHED[1], "muscle", 72, 2),
        (PITCHED[2], "square", 60, 4),
        (PITCHED[3], "source", 72, 2),
    ] {
        for (depth_cents, rate_hz) in [(10.0, 2.0), (50.0, 6.0), (200.0, 22.0)] {
            let settings = format!(
                "{STEADY} scoop=0 {model} ultrasound=linear slowdown=32 vibrato={depth_cents} vibrato_rate={rate_hz}"
            );
            let marks = Take::at_rate(&settings, 96_000.0).tap(tap).settled(key, 100);
            let track = pitch_track(&marks, marks_each);
            let measured_cents = swing(&track, rate_hz);
            println!("{model}: {measured_cents:.1} of {depth_cents} cents at {rate_hz} Hz");
            assert_near(measured_cents / depth_cents, 1.0, 0.05);
            assert!(
                [0.95, 1.05].iter().all(|ratio| swing(&track, rate_hz * ratio) < measured_cents)
            );
        }
    }
}

#[test]
fn vibrato_fades_in_with_each_note_unless_it_is_legato() {
    for (mode, starts_again) in [("mono", true), ("legato", false)] {
        let settings = format!(
            "{STEADY} {} voice_mode={mode} glide=0 vibrato=100 vibrato_rate=10 vibrato_fade=1000",
            PITCHED[2]
        );
        let sound =
            Take::new(&settings).tap("square").on(60, 100).wait(1.5).on(62, 100).wait(0.3).left;
        let reach = |from_s, to_s| {
            extremes(pitch_track(&sound.span(from_s, to_s), 4).iter().map(|it| it.1)).1
        };
        assert!(reach(0.0, 0.1) < 5.0);
        assert_near(reach(0.45, 0.55), 50.0, 10.0);
        assert_near(reach(1.2, 1.5), 100.0, 5.0);
        assert_eq!(reach(1.55, 1.7) < 20.0, starts_again, "{mode}");
    }
}

fn stereo_db(take: &Take, from_s: f64, to_s: f64) -> f64 {
    let power = |side: &Sound| 10f64.powf(side.span(from_s, to_s).level_db() / 10.0);
    10.0 * (power(&take.left) + power(&take.right)).log10()
}

#[test]
fn unison_stays_within_3_db_of_one_singer() {
    let mut all_db = Vec::new();
    for sound in [STEADY, "Minminzemi", "1/wood-block"].iter().chain(&PITCHED[1..4]) {
        for key in [48, 76] {
            let level_db = |unison: &str| {
                // Any one short note meets its fellows in a chance phase.
                let strikes = if *sound == "1/wood-block" { 8 } else { 1 };
                let strike =
                    |take: Take, _| take.off(key).on(key, 100).wait(2.0 / f64::from(strikes));
                stereo_db(
                    &(0..strikes).fold(Take::new(&format!("{sound} gain=-12 {unison}")), strike),
                    0.0,
                    2.0,
                )
            };
            let one_db = level_db("");
            for (count, spread) in [(2, 40), (3, 0), (5, 100), (8, 0), (8, 40)] {
                let more_db = level_db(&format!("unison={count} unison_spread={spread}")) - one_db;
                assert!(
                    more_db.abs() < 3.0,
                    "{sound}, key {key}, {count} at {spread} %: {more_db} dB"
                );
                all_db.push(more_db);
            }
        }
    }
    println!("unison against one: {:.1?} dB", extremes(all_db));
}

#[test]
fn each_individual_has_its_own_pitch_time_and_place_round_the_note() {
    let take = Take::new(&format!("{STEADY} unison=4 unison_spread=100")).on(76, 60).wait(4.5);
    let [left, right] = [&take.left, &take.right].map(|side| side.span(0.5, 4.5).spectrum());
    let harmonic_hz = 3.0 * note_hz(76);
    let power = |off_cents: i32, side: &crate::measure::Spectrum| {
        let freq_hz = harmonic_hz * (f64::from(off_cents) / 1200.0).exp2();
        side.share(|hz| cents(hz / freq_hz).abs() <= 1.0)
    };
    let sum = |off_cents| power(off_cents, &left) + power(off_cents, &right);
    let lines: Vec<i32> = (-50..50)
        .filter(|&at| sum(at) > 0.05 && sum(at) > sum(at - 1) && sum(at) >= sum(at + 1))
        .collect();
    assert!(lines.len() == 4 && lines.iter().sum::<i32>().abs() <= 2, "{lines:?}");
    let pans: Vec<f64> = lines.iter().map(|&at| power(at, &right) / sum(at)).collect();
    assert!(
        pans.iter().enumerate().all(|(n, a)| pans[..n].iter().all(|b| (a - b).abs() > 0.05)),
        "{pans:?}"
    );

    let clicks = Take::new(&format!("{STEADY} model=dolphin unison=8 unison_spread=100"))
        .on(12, 100)
        .wait(0.06)
        .left;
    let onsets =
        clicks.envelope_db(0.0005).windows(2).filter(|pair| pair[1] > pair[0] + 6.0).count();
    assert!(onsets >= 5, "{onsets}");
}

#[test]
fn a_flood_of_unison_notes_keeps_the_newest_and_ends() {
    let mut take = Take::new("unison=8 call=manual");
    for key in 30..110 {
        take = take
            .on(key, 100)
            .frames(usize::from(key) % 7 * 40)
            .set("unison", f32::from(8 - key % 3));
    }
    let mut snapshot = Snapshot::default();
    take.engine.inspect(&mut snapshot);
    assert!((14..=18).contains(&snapshot.voices) && snapshot.held_keys >> 109 == 1);
    assert!(take.event(midi([0xb0, 123, 0])).wait(0.2).engine.is_silent());
}

#[test]
fn individuals_come_and_go_in_a_held_note_without_a_click() {
    let settings = format!("{STEADY} plate_bypass=0");
    let mut take = Take::new(&settings).on(57, 60).wait(0.3);
    for count in [8.0, 3.0, 1.0] {
        take = take.set("unison", count).wait(0.3);
    }
    let plain = Take::new(&settings).on(57, 60).wait(1.2).left;
    assert!(crate::zipper::top_peak(&take.left.span(0.2, 1.2)) < 1e-3 * take.left.peak());
    assert!(take.left.span(0.35, 0.6) != take.right.span(0.35, 0.6));
    assert!(take.left.span(1.15, 1.2) == take.right.span(1.15, 1.2));
    assert_near(take.left.span(1.1, 1.2).level_db(), plain.span(1.1, 1.2).level_db(), 0.1);
}
