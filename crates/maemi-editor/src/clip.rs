//! Plays a recording on the audio thread, beside the instrument.

use maemi_fit::RATE_HZ;
use std::sync::Arc;

const FADE_S: f32 = 0.01;
/// Between the end and the next start.
const REST_S: f32 = 0.7;

#[derive(Clone, Default)]
pub struct Clip {
    /// At 48 kHz. The editor frees them, when it next writes to the buffer that held them.
    pub samples: Arc<[f32]>,
    pub is_on: bool,
}

#[derive(Default)]
pub struct ClipPlayer {
    at_samples: f64,
    gain: f32,
}

impl ClipPlayer {
    pub fn is_heard(&self) -> bool {
        self.gain > 0.0
    }

    pub fn add(&mut self, clip: &Clip, left: &mut [f32], right: &mut [f32], rate_hz: f32) {
        if !clip.is_on && !self.is_heard() {
            return self.at_samples = 0.0;
        }
        let (step, whole) =
            (f64::from(RATE_HZ / rate_hz), clip.samples.len() as f64 + f64::from(REST_S * RATE_HZ));
        for (left, right) in left.iter_mut().zip(right) {
            self.gain = (self.gain + if clip.is_on { 1.0 } else { -1.0 } / (FADE_S * rate_hz))
                .clamp(0.0, 1.0);
            let (index, t) = (self.at_samples as usize, self.at_samples.fract() as f32);
            // A Catmull-Rom spline, which is clean enough to compare by.
            let [a, b, c, d] =
                [0, 1, 2, 3].map(|n| clip.samples.get(index + n).copied().unwrap_or(0.0));
            let sample = self.gain
                * (b + 0.5
                    * t
                    * (c - a
                        + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a))));
            (*left, *right, self.at_samples) =
                (*left + sample, *right + sample, (self.at_samples + step) % whole);
        }
    }
}
