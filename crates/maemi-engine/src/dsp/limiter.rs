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
        // With no early exit, the compiler checks many samples at once.
        let is_over = |pair: &[Frame; N]| {
            pair[..frames].as_flattened().iter().fold(false, |over, x| over | (x.abs() > KNEE))
        };
        if self.peak == KNEE && !pairs.iter().any(is_over) {
            return;
        }
        // Only the peak's own course must go frame by frame.
        let mut gains = [KNEE; N];
        let gains = &mut gains[..frames];
        for pair in &*pairs {
            for (level, [left, right]) in gains.iter_mut().zip(pair) {
                *level = higher(*level, higher(left.abs(), right.abs()));
            }
        }
        let mut peak = self.peak;
        for level in &mut *gains {
            peak = higher(peak * self.release, *level);
            *level = peak;
        }
        self.peak = peak;
        for peak in &mut *gains {
            let (over, room) = (*peak - KNEE, CEILING - KNEE);
            *peak = (KNEE * (over + room) + room * over) / ((over + room) * *peak);
        }
        for pair in pairs {
            for (frame, gain) in pair.iter_mut().zip(&*gains) {
                *frame = frame.map(|sample| sample * gain);
            }
        }
    }
}

/// One instruction, where `f32::max` takes several to mind a NaN.
fn higher(a: f32, b: f32) -> f32 {
    if b > a { b } else { a }
}
