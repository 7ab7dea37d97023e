//! A few dozen numbers that change when a sound does: its course, its spectrum and its pitch.

use crate::spectrum::power_spectrum;
use serde_json::{Value, json};

pub const RATE_HZ: f64 = 48_000.0;

const SLICES: usize = 16;
/// Half octaves, from 94 Hz to 24 kHz.
const BANDS: usize = 16;
/// Rounding, which differs between processors, shows only this far below the loudest figure.
const RANGE_DB: f64 = 60.0;
const TOLERANCE_DB: f64 = 0.1;
const TOLERANCE_CENTS: f64 = 0.5;

pub fn of(left: &[f32], right: &[f32]) -> Value {
    let slope: Vec<f32> = left.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let power = power_spectrum(left.iter().map(|&x| f64::from(x) / left.len() as f64));
    let edge = |band: usize| (power.len() as f64 * (-0.5 * (BANDS - band) as f64).exp2()) as usize;
    let bands = (0..BANDS).map(|band| power[edge(band)..edge(band + 1)].iter().sum());
    let moment: f64 = power.iter().enumerate().map(|(bin, power)| bin as f64 * power).sum();
    let centroid_hz = moment / power.iter().sum::<f64>() * RATE_HZ / left.len() as f64;
    json!({
        "left_db": course_db(left),
        "right_db": course_db(right),
        "slope_db": course_db(&slope),
        "bands_db": levels_db(bands),
        "centroid_hz": (centroid_hz * 100.0).round() / 100.0,
    })
}

/// `pinned` holds one line for each sound: its name, a space and its fingerprint.
#[track_caller]
pub fn assert_pinned(pinned: &str, name: &str, measured: &Value) {
    let line = pinned.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
    let saved: Value = serde_json::from_str(line.expect(name)).unwrap();
    for figure in ["left_db", "right_db", "slope_db", "bands_db"] {
        let [now, then] = [measured, &saved]
            .map(|print| serde_json::from_value::<Vec<f64>>(print[figure].clone()).unwrap());
        let is_same = now.len() == then.len()
            && now.iter().zip(&then).all(|(now, then)| (now - then).abs() < TOLERANCE_DB);
        assert!(is_same, "{name}: {figure} was {then:?} and is {now:?}");
    }
    let [now_hz, then_hz] = [measured, &saved].map(|print| print["centroid_hz"].as_f64().unwrap());
    let moved_cents = 1200.0 * (now_hz / then_hz).log2();
    assert!(moved_cents.abs() < TOLERANCE_CENTS, "{name} has moved by {moved_cents:.2} cents");
}

fn course_db(samples: &[f32]) -> Vec<f64> {
    let mean_power = |slice: &[f32]| {
        slice.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / slice.len() as f64
    };
    levels_db(samples.chunks_exact(samples.len() / SLICES).map(mean_power))
}

fn levels_db(powers: impl Iterator<Item = f64>) -> Vec<f64> {
    let powers: Vec<f64> = powers.collect();
    let floor = powers.iter().copied().fold(1e-20, f64::max) * 10f64.powf(-RANGE_DB / 10.0);
    powers.iter().map(|power| (1000.0 * (power + floor).log10()).round() / 100.0).collect()
}
