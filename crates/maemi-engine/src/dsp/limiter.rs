//! A peak limiter with no look-ahead, so that notes keep their exact sample. It leaves
//! everything below its knee untouched, and nothing passes its ceiling.

use super::Frame;

/// −6 dBFS, above any one note of `Init`.
const KNEE: f32 = 0.5;
/// −2 dBFS.
const CEILING: f32 = 0.79;
/// Longer than a low note's period, so that the gain does not follow the waveform.
const RELEASE_S: f32 = 0.25;

pub struct Limiter {
    peak: f32,
    release: f32,
}

impl Limiter {
    pub fn new(rate_hz: f32) -> Self {
        Self { peak: KNEE, release: (-1.0 / (RELEASE_S * rate_hz)).exp() }
    }

    pub fn reset(&mut self) {
        self.peak = KNEE;
    }

    /// All pairs of channels get the same gain, so that nothing moves.
    pub fn process<const N: usize>(&mut self, pairs: &mut [[Frame; N]], frames: usize) {
        let loudest = |frames: &[Frame]| {
            frames.as_flattened().iter().fold(0.0f32, |most, x| most.max(x.abs()))
        };
        // With no early exit, the compiler checks many samples at once.
        let is_over = |pair: &[Frame; N]| {
            pair[..frames].as_flattened().iter().fold(false, |over, x| over | (x.abs() > KNEE))
        };
        if self.peak == KNEE && !pairs.iter().any(is_over) {
            return;
        }
        for at in 0..frames {
            let level = pairs.iter().fold(KNEE, |most, pair| most.max(loudest(&pair[at..=at])));
            self.peak = (self.peak * self.release).max(level);
            if self.peak > KNEE {
                let (over, room) = (self.peak - KNEE, CEILING - KNEE);
                let gain = (KNEE * (over + room) + room * over) / ((over + room) * self.peak);
                pairs.iter_mut().for_each(|pair| pair[at] = pair[at].map(|sample| sample * gain));
            }
        }
    }
}
