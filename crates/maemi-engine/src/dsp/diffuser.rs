//! Sixteen delay lines that feed each other through a Householder matrix: scattered echoes.

use super::lines::Lines;
use fearless_simd::{f32x16, prelude::*};

pub use super::lines::LINES;

/// The lengths grow by equal ratios between these, so that no two echo together.
const DELAYS_S: [f32; 2] = [0.019, 0.113];
/// The time to fall by 60 dB.
const DECAY_S: f32 = 0.9;
/// Each pass loses the highs above this.
const CORNER_HZ: f32 = 9000.0;
/// 150 dB down, a tail is over.
const RINGS_S: f32 = 2.5 * DECAY_S;

pub struct Diffuser<S: Simd> {
    lines: Lines,
    gains: f32x16<S>,
    signs: f32x16<S>,
    low: f32x16<S>,
    smoothing: f32,
    rings_samples: usize,
    quiet_samples: usize,
}

impl<S: Simd> Diffuser<S> {
    pub fn new(simd: S, rate_hz: f32) -> Self {
        let delays_s: [f32; LINES] = std::array::from_fn(|line| {
            // Shuffled, so that every channel gets long and short ones.
            DELAYS_S[0] * (DELAYS_S[1] / DELAYS_S[0]).powf((line * 7 % LINES) as f32 / 15.0)
        });
        let rings_samples = (RINGS_S * rate_hz) as usize;
        Self {
            lines: Lines::new(delays_s.map(|delay_s| (delay_s * rate_hz) as usize | 1)),
            gains: f32x16::load_array(
                simd,
                delays_s.map(|delay_s| 1e-3f32.powf(delay_s / DECAY_S)),
            ),
            signs: f32x16::load_array(
                simd,
                std::array::from_fn(|line| if line.count_ones() % 2 == 0 { 0.25 } else { -0.25 }),
            ),
            low: f32x16::splat(simd, 0.0),
            smoothing: 1.0 - (-std::f32::consts::TAU * CORNER_HZ / rate_hz).exp(),
            rings_samples,
            quiet_samples: rings_samples,
        }
    }

    pub fn reset(&mut self) {
        self.lines.clear();
        self.quiet_samples = self.rings_samples;
        self.low = f32x16::splat(self.low.simd, 0.0);
    }

    pub fn is_ringing(&self) -> bool {
        self.quiet_samples < self.rings_samples
    }

    /// Sixteen unrelated outputs.
    #[inline(always)]
    pub fn tick(&mut self, input: f32) -> [f32; LINES] {
        self.quiet_samples = if input == 0.0 { self.quiet_samples.saturating_add(1) } else { 0 };
        let echoes = self.lines.read();
        let heard = f32x16::load_array(self.low.simd, echoes) * self.gains;
        // The offset keeps a tail from decaying into subnormal numbers.
        self.low = (heard - self.low).mul_add(self.smoothing, self.low) + 1e-20;
        let fed =
            self.signs.mul_add(input, self.low - self.low.reduce_sum() * (2.0 / LINES as f32));
        self.lines.write(fed.as_slice());
        echoes
    }
}
