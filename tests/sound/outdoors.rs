//! The air against ISO 9613, and the ground and the trees by their response to one click.

use crate::measure::{Sound, assert_near, cents, db, extremes};
use crate::take::{STEADY, Take, midi, note_hz, patch};
use maemi::engine::{Engine, Speakers};
use maemi::models::MAX_SPAN_SAMPLES;
use maemi_engine::outdoors::{Outdoors, air::absorption_db_per_m};

/// The octave bands from 63 Hz to 8 kHz, at their exact middles.
fn band_hz(band: usize) -> f64 {
    1000.0 * 10f64.powf(0.3 * (band as f64 - 4.0))
}

/// Table 2 of ISO 9613-2, which is worked out by ISO 9613-1: °C, % humidity, and dB/km.
const STANDARD: [(f32, f32, [f64; 8]); 3] = [
    (20.0, 70.0, [0.1, 0.3, 1.1, 2.8, 5.0, 9.0, 22.9, 76.6]),
    (10.0, 70.0, [0.1, 0.4, 1.0, 1.9, 3.7, 9.7, 32.8, 117.0]),
    (30.0, 70.0, [0.1, 0.3, 1.0, 3.1, 7.4, 12.7, 23.1, 59.3]),
];

/// Left and right, for one sample of 1 on both.
fn click_response(settings: &str, rate_hz: f32, length_s: f32) -> [Sound; 2] {
    let (settings, mut outdoors) =
        (patch(settings).settings().outdoors, Outdoors::new(rate_hz, Speakers::Stereo));
    let mut frames = Vec::new();
    for span in 0..(length_s * rate_hz) as usize / 64 {
        let mut bus = [[[0.0; 2]; MAX_SPAN_SAMPLES]];
        bus[0][0] = [f32::from(span == 0); 2];
        outdoors.steer(&settings, false, span == 0, 64);
        outdoors.process(&mut bus, 64);
        frames.extend_from_slice(&bus[0][..64]);
    }
    [0, 1].map(|side| Sound {
        samples: frames.iter().map(|frame| frame[side]).collect(),
        rate_hz: rate_hz.into(),
    })
}

/// The scattered part alone.
fn echoes(reverb_s: f64, rate_hz: f32) -> [Sound; 2] {
    let mut sides = click_response(
        &format!("reverb=100 reverb_time={reverb_s}"),
        rate_hz,
        reverb_s as f32 + 0.1,
    );
    sides.iter_mut().for_each(|side| side.samples[0] = 0.0);
    sides
}

fn gain_db(response: &Sound, freq_hz: f64) -> f64 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (at, &sample) in response.samples.iter().enumerate() {
        let (sin, cos) = (std::f64::consts::TAU * freq_hz * at as f64 / response.rate_hz).sin_cos();
        (real, imaginary) = (real + cos * f64::from(sample), imaginary + sin * f64::from(sample));
    }
    db(real * real + imaginary * imaginary)
}

/// An octave round the middle, by four second-order sections.
fn octave(sound: &Sound, middle_hz: f64) -> Vec<f64> {
    let (sin, cos) = (std::f64::consts::TAU * middle_hz / sound.rate_hz).sin_cos();
    let (alpha, mut samples) =
        (sin / 2.0, sound.samples.iter().map(|&it| f64::from(it)).collect::<Vec<_>>());
    for _ in 0..4 {
        let mut past = [0.0; 4];
        for sample in &mut samples {
            let out = (alpha * (*sample - past[1]) + 2.0 * cos * past[2] - (1.0 - alpha) * past[3])
                / (1.0 + alpha);
            (past, *sample) = ([*sample, past[0], out, past[2]], out);
        }
    }
    samples
}

/// T30 of ISO 3382: twice the time that Schroeder's integral takes from −5 to −35 dB.
fn decay_s(sound: &Sound, middle_hz: f64) -> f64 {
    let samples = octave(sound, middle_hz);
    let total: f64 = samples.iter().map(|it| it * it).sum();
    let passes = |level_db: f64| {
        let mut left = total;
        samples
            .iter()
            .take_while(|it| {
                left -= *it * *it;
                db(left / total) > level_db
            })
            .count() as f64
    };
    2.0 * (passes(-35.0) - passes(-5.0)) / sound.rate_hz
}

#[test]
fn the_absorption_is_that_of_the_standards_table() {
    for (celsius, humidity_pct, table) in STANDARD {
        for (band, db_per_km) in table.into_iter().enumerate() {
            let ours =
                1000.0 * absorption_db_per_m(band_hz(band) as f32, celsius + 273.15, humidity_pct);
            assert_near(ours.into(), db_per_km, 0.051f64.max(0.005 * db_per_km));
        }
    }
}

#[test]
fn the_sound_loses_what_the_standard_says_and_meets_its_reflection() {
    let mut worst_db = 0.0f64;
    for rate_hz in [44_100.0, 48_000.0, 96_000.0, 192_000.0] {
        for distance_m in [5.0f64, 20.0, 70.0, 150.0, 300.0] {
            let [response, _] = click_response(&format!("distance={distance_m}"), rate_hz, 0.03);
            // A singer 3 m up and ears at 1.6 m, over ground that returns 0.4 below 1.5 kHz.
            let [direct_m, mirrored_m] = [1.4, 4.6].map(|rise_m| distance_m.hypot(rise_m));
            let delay = ((mirrored_m - direct_m) / 343.0 * f64::from(rate_hz)).round() as usize;
            let (height, pole) = (
                0.4 * direct_m / mirrored_m * (1.0 - 1.0 / distance_m),
                (-std::f64::consts::TAU * 1500.0 / f64::from(rate_hz)).exp(),
            );
            let echo = |at: usize| {
                at.checked_sub(delay)
                    .map_or(0.0, |late| height * (1.0 - pole) * pole.powi(late as i32))
            };
            let samples = (0..response.samples.len())
                .map(|at| (f64::from(at == 0) + echo(at)) as f32)
                .collect();
            let ground = Sound { samples, ..response };
            for (band, db_per_km) in STANDARD[0].2.into_iter().enumerate() {
                let loss_db = gain_db(&ground, band_hz(band))
                    - db(distance_m) * 0.2
                    - gain_db(&response, band_hz(band));
                let wanted_db = db_per_km * (distance_m - 1.0) / 1000.0;
                assert!(
                    (loss_db - wanted_db).abs() < 0.2 + 0.05 * wanted_db,
                    "{distance_m} m, band {band}: {loss_db} for {wanted_db} at {rate_hz}"
                );
                worst_db = worst_db.max((loss_db - wanted_db).abs());
            }
        }
    }
    println!("the air is within {worst_db:.2} dB of the standard");
}

#[test]
fn distance_trades_direct_sound_for_scattered_and_stays_loud_enough() {
    let ratios_db = [1, 10, 100].map(|distance_m| {
        let [response, _] =
            click_response(&format!("reverb=30 distance={distance_m}"), 48_000.0, 1.5);
        let power = |samples: &[f64]| samples.iter().map(|it| it * it).sum::<f64>();
        let band = octave(&response, 2000.0);
        db(power(&band[..200]) / power(&band[200..]))
    });
    assert!(
        ratios_db[0] > ratios_db[1] + 5.0 && ratios_db[1] > ratios_db[2] + 5.0,
        "{ratios_db:?}"
    );
    for preset in ["Init", "Minminzemi"] {
        let level_db = |place: &str| {
            Take::new(&format!("{preset} {place}")).on(76, 100).wait(3.0).left.level_db()
        };
        for (place, most_db) in
            [("reverb=100", 3.0), ("distance=100", 9.0), ("distance=300 reverb=50", 18.0)]
        {
            let loss_db = level_db("") - level_db(place);
            println!("{preset}, {place}: {loss_db:.1} dB quieter");
            assert!(loss_db.abs() < most_db);
        }
    }
}

#[test]
fn a_quick_flight_does_not_bend_the_pitch() {
    let mut take = Take::new(&format!("{STEADY} body_tracking=100 abdomen_q=30 plate_bypass=0"))
        .on(64, 60)
        .wait(0.5);
    for step in 0..1000 {
        take = take.set("distance", 1.0 + 0.03 * step as f32).wait(0.001);
    }
    // Nature would lower it by 150 cents.
    for start_s in [0.5, 0.6, 0.8, 1.2] {
        let off_cents = cents(
            take.left.span(start_s, start_s + 0.25).spectrum().peak_hz() / (3.0 * note_hz(64)),
        );
        assert!(off_cents.abs() < 3.0, "{off_cents} cents at {start_s} s");
    }
}

#[test]
fn the_decay_is_within_15_per_cent_of_the_setting() {
    let mut ratios = Vec::new();
    for rate_hz in [44_100.0, 48_000.0, 96_000.0] {
        for reverb_s in [0.3, 0.7, 1.5, 4.0, 12.0] {
            for side in echoes(reverb_s, rate_hz) {
                ratios.push(decay_s(&side, 2000.0) / reverb_s);
                assert!(decay_s(&side, 8000.0) < decay_s(&side, 2000.0));
            }
        }
    }
    let (least, most) = extremes(ratios);
    println!("the decay is {least:.2} to {most:.2} of the setting");
    assert!(least > 0.85 && most < 1.15);
}

#[test]
fn the_response_to_a_click_neither_flutters_nor_rings() {
    for reverb_s in [0.7, 1.5, 6.0] {
        let [left, right] = echoes(reverb_s, 48_000.0).map(|side| {
            let undecayed = |(at, sample): (usize, f64)| {
                (sample * 1e3f64.powf(at as f64 / 48_000.0 / reverb_s)) as f32
            };
            (
                Sound {
                    samples: octave(&side, 2000.0).into_iter().enumerate().map(undecayed).collect(),
                    ..side
                },
                side,
            )
        });
        // Abel and Huang's echo density: the share of samples beyond one deviation, against noise's.
        let densities = (2..20).map(|window| {
            let part = left.1.span(0.02 * f64::from(window), 0.02 * f64::from(window + 1));
            let deviation = 10f32.powf(part.level_db() as f32 / 20.0);
            part.samples.iter().filter(|it| it.abs() > deviation).count() as f64
                / part.samples.len() as f64
                / 0.3173
        });
        let (density, tail) = (extremes(densities).0, left.0.span(0.04, 0.7));
        let repeat = tail.coherence(0.003, 0.2);
        // A mode that outlasts the others stands out of its neighbours late in the tail.
        let late = left.0.span(0.5 * reverb_s, 0.5 * reverb_s + 0.35).spectrum();
        let line_db = extremes((1400..2800).step_by(10).map(|hz| {
            let near = |reach_hz: f64| {
                late.share(|at_hz| (at_hz - f64::from(hz)).abs() < reach_hz) / reach_hz
            };
            db(near(5.0) / near(200.0))
        }))
        .1;
        let other = right.0.span(0.04, 0.7);
        let width_db = tail.minus(&other).level_db() - 0.5 * (tail.level_db() + other.level_db());
        println!(
            "{reverb_s} s: density {density:.2}, repeat {repeat:.2}, line {line_db:.1} dB, width {width_db:.1} dB"
        );
        // Noise has a density of 1, repeats of 0.1, lines of 7 dB and a width of 3 dB.
        assert!(density > 0.75 && repeat < 0.2 && line_db < 9.0 && (width_db - 3.0).abs() < 0.6);
    }
}

#[test]
fn the_echoes_fill_every_speaker_but_the_subwoofer() {
    for speakers in [Speakers::Surround51, Speakers::Surround71, Speakers::Ring(16)] {
        let mut engine = Engine::with_speakers(48_000.0, speakers);
        patch("Aburazemi reverb=60").apply(&mut engine);
        let mut channels = vec![vec![0.0; 48_000]; speakers.channels()];
        engine.handle(midi([0x90, 72, 100]));
        engine.render_channels(
            &mut channels.iter_mut().map(|it| &mut it[..]).collect::<Vec<_>>(),
            0..48_000,
        );
        let levels_db: Vec<_> = channels
            .into_iter()
            .map(|samples| Sound { samples, rate_hz: 48_000.0 }.level_db())
            .collect();
        let around = speakers
            .around()
            .into_iter()
            .filter(|it| it.channel > 1)
            .map(|it| levels_db[it.channel]);
        let (least_db, most_db) = extremes(around);
        assert!(most_db - least_db < 2.0 && least_db > levels_db[0] - 15.0, "{levels_db:?}");
        assert_eq!(levels_db[3] < -200.0, speakers.channels() < 16);
    }
}

#[test]
fn the_tail_ends_in_exact_silence_within_the_time_that_is_reported() {
    for reverb_s in [0.3, 3.0] {
        let take = Take::new(&format!("{STEADY} gain=12 reverb=100 reverb_time={reverb_s}"))
            .on(48, 127)
            .wait(1.0);
        assert_eq!(take.engine.tail_frames(), None);
        let take = take.off(48).wait(0.1);
        let tail_frames = take.engine.tail_frames().unwrap() as usize;
        let take = take.frames(tail_frames);
        assert!(take.engine.is_silent());
        let end_s = take.left.last_sound_s();
        assert!(
            end_s > 1.0 + 1.5 * reverb_s && take.left.span(end_s - 0.01, end_s).peak_db() < -120.0
        );
    }
    let panic = Take::new("reverb=100 reverb_time=12")
        .on(60, 100)
        .wait(0.5)
        .event(midi([0xb0, 120, 0]))
        .wait(0.06);
    assert!(panic.engine.is_silent() && panic.left.last_sound_s() < 0.53);
}
