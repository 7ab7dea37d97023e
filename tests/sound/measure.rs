//! Levels, spectra and timing of a signal.

use crate::spectrum::power_spectrum;
use std::f64::consts::TAU;

/// Half the main lobe of the window, and one more.
const LINE_BINS: f64 = 8.0;

pub fn db(power_ratio: f64) -> f64 {
    10.0 * power_ratio.log10()
}

pub fn cents(ratio: f64) -> f64 {
    1200.0 * ratio.log2()
}

pub fn extremes(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), value: f64| {
        assert!(!value.is_nan());
        (low.min(value), high.max(value))
    };
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sound {
    pub samples: Vec<f32>,
    pub rate_hz: f64,
}

impl Sound {
    pub fn span(&self, from_s: f64, to_s: f64) -> Self {
        let index = |seconds: f64| (seconds * self.rate_hz).round() as usize;
        Self { samples: self.samples[index(from_s)..index(to_s)].to_vec(), ..*self }
    }

    pub fn minus(&self, other: &Self) -> Self {
        assert_eq!(self.samples.len(), other.samples.len());
        Self {
            samples: self.samples.iter().zip(&other.samples).map(|(a, b)| a - b).collect(),
            ..*self
        }
    }

    pub fn peak(&self) -> f64 {
        extremes(self.samples.iter().map(|sample| f64::from(sample.abs()))).1
    }

    pub fn peak_db(&self) -> f64 {
        2.0 * db(self.peak())
    }

    pub fn level_db(&self) -> f64 {
        let energy: f64 = self.samples.iter().map(|&sample| f64::from(sample).powi(2)).sum();
        db(energy / self.samples.len() as f64)
    }

    /// The level in a sliding window, once a millisecond.
    pub fn envelope_db(&self, window_s: f64) -> Vec<f64> {
        let count = ((self.samples.len() as f64 / self.rate_hz - window_s) * 1000.0) as usize;
        (0..count)
            .map(|ms| ms as f64 / 1000.0)
            .map(|at| self.span(at, at + window_s).level_db())
            .collect()
    }

    /// The start and length in seconds of each whole stretch within `drop_db` of the loudest.
    pub fn syllables(&self, drop_db: f64) -> Vec<(f64, f64)> {
        let window_s = 0.012;
        let envelope = self.envelope_db(window_s);
        let threshold_db = extremes(envelope.iter().copied()).1 - drop_db;
        let (mut found, mut start) = (Vec::new(), None);
        for (ms, level_db) in envelope.into_iter().enumerate() {
            let now_s = (ms as f64 / 1000.0) + window_s / 2.0;
            if level_db > threshold_db + 1.5 {
                start.get_or_insert(now_s);
            } else if let Some(start_s) = start.take_if(|_| level_db < threshold_db - 1.5) {
                found.push((start_s, now_s - start_s));
            }
        }
        found
    }

    /// The mean rate at which the signal rises through `threshold`.
    pub fn crossing_rate_hz(&self, threshold: f32) -> f64 {
        let times_s = self.crossings_s(threshold);
        (times_s.len() - 1) as f64 / (times_s[times_s.len() - 1] - times_s[0])
    }

    pub fn first_sound(&self) -> Option<usize> {
        self.samples.iter().position(|&sample| sample != 0.0)
    }

    pub fn last_sound_s(&self) -> f64 {
        self.samples.iter().rposition(|&sample| sample != 0.0).unwrap() as f64 / self.rate_hz
    }

    /// The times at which the signal rises through `threshold`, between samples.
    pub fn crossings_s(&self, threshold: f32) -> Vec<f64> {
        let pairs = self.samples.windows(2).enumerate();
        pairs
            .filter(|(_, pair)| pair[0] < threshold && pair[1] >= threshold)
            .map(|(n, pair)| {
                (n as f64 + f64::from((threshold - pair[0]) / (pair[1] - pair[0]))) / self.rate_hz
            })
            .collect()
    }

    /// The best correlation with itself over a range of delays.
    pub fn coherence(&self, from_s: f64, to_s: f64) -> f64 {
        let (first, last) = ((from_s * self.rate_hz) as usize, (to_s * self.rate_hz) as usize);
        let now = &self.samples[..self.samples.len() - last];
        let dot =
            |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| f64::from(a * b)).sum::<f64>();
        let later = (first..=last).map(|lag| &self.samples[lag..lag + now.len()]);
        extremes(later.map(|later| dot(now, later) / (dot(now, now) * dot(later, later)).sqrt())).1
    }

    /// Through a Blackman–Harris window, squared so that its leakage is far below what we measure.
    pub fn spectrum(&self) -> Spectrum {
        let size = self.samples.len();
        let window = |n: usize| {
            let x = TAU * n as f64 / size as f64;
            (0.35875 - 0.48829 * x.cos() + 0.14128 * (2.0 * x).cos() - 0.01168 * (3.0 * x).cos())
                .powi(2)
        };
        let windowed = self.samples.iter().enumerate().map(|(n, &x)| f64::from(x) * window(n));
        Spectrum { power: power_spectrum(windowed), bin_hz: self.rate_hz / size as f64 }
    }
}

pub struct Spectrum {
    power: Vec<f64>,
    bin_hz: f64,
}

impl Spectrum {
    fn sum(&self, weight: impl Fn(f64) -> f64) -> f64 {
        self.power
            .iter()
            .enumerate()
            .map(|(bin, power)| power * weight(bin as f64 * self.bin_hz))
            .sum()
    }

    /// The share of the power at the frequencies that pass the test.
    pub fn share(&self, test: impl Fn(f64) -> bool) -> f64 {
        self.sum(|hz| f64::from(test(hz))) / self.sum(|_| 1.0)
    }

    pub fn share_off_harmonics(&self, fundamental_hz: f64) -> f64 {
        let distance_hz =
            |hz: f64| (hz - (hz / fundamental_hz).round().max(1.0) * fundamental_hz).abs();
        self.share(|hz| distance_hz(hz) > LINE_BINS * self.bin_hz)
    }

    pub fn line_db(&self, freq_hz: f64) -> f64 {
        db(self.sum(|hz| f64::from((hz - freq_hz).abs() <= LINE_BINS * self.bin_hz)))
    }

    pub fn centroid_hz(&self) -> f64 {
        self.sum(|hz| hz) / self.sum(|_| 1.0)
    }

    /// The same with nothing outside a band.
    pub fn within(&self, from_hz: f64, to_hz: f64) -> Self {
        let keep = |(bin, power): (usize, &f64)| {
            if (from_hz..to_hz).contains(&(bin as f64 * self.bin_hz)) { *power } else { 1e-300 }
        };
        Self { power: self.power.iter().enumerate().map(keep).collect(), ..*self }
    }

    /// The strongest line, by a parabola through its three highest bins.
    pub fn peak_hz(&self) -> f64 {
        let bin = (1..self.power.len() - 1)
            .max_by(|&a, &b| self.power[a].total_cmp(&self.power[b]))
            .unwrap();
        let [below, top, above] = [bin - 1, bin, bin + 1].map(|bin| self.power[bin].ln());
        (bin as f64 + 0.5 * (below - above) / (below - 2.0 * top + above)) * self.bin_hz
    }
}
