//! A cosine in two operations a sample, by Reinsch's recurrence. Each span starts it again from its
//! exact phase, so that rounding cannot add up.

use super::lanes::{self, Lanes, splat};
use super::oscillator::{MAX_TURNS_PER_SAMPLE, cosine, fraction};
use super::ramp::Span;
use fearless_simd::prelude::*;

#[derive(Clone, Copy)]
pub struct Cosine<S: Simd> {
    value: Lanes<S>,
    slope: Lanes<S>,
    stiffness: Lanes<S>,
    /// The phase as the span began, its mean step, and the step that it was to end with.
    turns: Lanes<S>,
    step: Lanes<S>,
    last_step: Lanes<S>,
    samples: u32,
}

impl<S: Simd> Cosine<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            value: zero,
            slope: zero,
            stiffness: zero,
            turns: zero,
            step: zero,
            last_step: zero,
            samples: 0,
        }
    }

    #[inline(always)]
    pub fn steer(&mut self, freq_hz: Lanes<S>, span: Span<S>) {
        let elapsed = fraction(self.step * std::mem::take(&mut self.samples) as f32);
        self.turns = lanes::only(!span.fresh, fraction(self.turns + elapsed));
        let step = (freq_hz * span.rate_hz.recip()).max(0.0).min(MAX_TURNS_PER_SAMPLE);
        self.step = span.fresh.select(step, (step + self.last_step) * 0.5);
        self.last_step = step;
        let chord = lanes::sin_pi(self.step) * 2.0;
        self.stiffness = chord * chord;
        self.value = cosine(self.turns);
        // From half a step before, and a quarter turn on.
        self.slope = cosine(fraction(self.step.mul_add(-0.5, self.turns) + 0.25)) * chord;
    }

    #[inline(always)]
    pub fn tick(&mut self) -> Lanes<S> {
        self.samples = self.samples.wrapping_add(1);
        self.slope = (-self.stiffness).mul_add(self.value, self.slope);
        self.value += self.slope;
        self.value
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fearless_simd::{Level, dispatch};

    #[test]
    fn it_is_a_cosine_to_80_db_from_1_hz_to_20_khz_in_spans_of_any_length() {
        for freq_hz in [1.0, 100.0, 3500.0, 20_000.0] {
            dispatch!(Level::new(), simd => {
                let (mut cosine, mut sample) = (Cosine::new(simd), 0);
                for samples in [128, 1, 77, 128] {
                    let fresh = splat(simd, f32::from(sample == 0)).simd_gt(0.0);
                    cosine.steer(splat(simd, freq_hz), Span { simd, rate_hz: 96_000.0, samples: 128.0, fresh });
                    for _ in 0..samples {
                        sample += 1;
                        let angle = std::f64::consts::TAU * f64::from(freq_hz) * f64::from(sample) / 96_000.0;
                        assert!((f64::from(cosine.tick()[0]) - angle.cos()).abs() < 1e-4, "{freq_hz} Hz");
                    }
                }
            });
        }
    }
}
