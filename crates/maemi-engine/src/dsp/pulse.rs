//! Pulses, computed at any point between samples.

use super::lanes::{Lanes, polynomial};
use super::oscillator::cosine;
use fearless_simd::prelude::*;

/// How much the second lobe outweighs the first: this gives 11 to 10.
const SKEW: f32 = 0.5;
/// The peak of the unscaled shape.
const PEAK: f32 = 2.043;
const TERMS: [f32; 3] = [-SKEW / PEAK * 64.0, 8.0 / PEAK * 128.0, 9.0 * SKEW / PEAK * 256.0];

/// 0.54 + 0.46 cos(2πx) as a polynomial in x², for x up to 0.5. It is a Chebyshev fit, good to −94 dB.
const WINDOW: [f32; 5] = [0.999_981_2, -9.076_233, 29.748_863, -37.899_77, 20.985_683];

/// A trough, then a higher crest of 1, as `cycles` runs from −0.5 to 0.5; zero from there on.
///
/// With x at twice that, it is the slope of (1 − x²)⁴ (1 + SKEW x), so its mean is zero. Its ends are
/// smooth enough for the spectrum to fall by 24 dB an octave, which keeps it from aliasing.
#[inline(always)]
pub fn bipolar_cycle<S: Simd>(cycles: Lanes<S>) -> Lanes<S> {
    let cycles = cycles.min(0.5);
    let window = (-cycles).mul_add(cycles, 0.25);
    window * window * (window * polynomial(cycles, TERMS))
}

/// [`bipolar_cycle`] in fewer operations, for any time and at any speed. Its height is left for the
/// caller to multiply into a gain.
#[derive(Clone, Copy)]
pub struct Bipolar<S: Simd> {
    end_squared: Lanes<S>,
    slope: Lanes<S>,
    offset: Lanes<S>,
}

impl<S: Simd> Bipolar<S> {
    /// A pulse that is this many times shorter than a cycle.
    #[inline(always)]
    pub fn new(sharpness: Lanes<S>) -> Self {
        let length = 1.0 / sharpness;
        Self {
            end_squared: length * length * 0.25,
            slope: length * (TERMS[1] / TERMS[2]),
            offset: length * length * (TERMS[0] / TERMS[2] + 0.25),
        }
    }

    /// The gain that gives it a crest of 1.
    #[inline(always)]
    pub fn gain(sharpness: Lanes<S>) -> Lanes<S> {
        let square = sharpness * sharpness;
        (square * square) * (square * square) * TERMS[2]
    }

    #[inline(always)]
    pub fn at(&self, cycles: Lanes<S>) -> Lanes<S> {
        let window = (-cycles).mul_add(cycles, self.end_squared).max(0.0);
        window * window * (window * (cycles.mul_add(self.slope, self.offset) - window))
    }
}

/// A Hamming window of height 1, `at` samples after its start. Each of the steps at its ends is
/// spread over one sample, which places it between samples.
#[inline(always)]
pub fn hamming<S: Simd>(at: Lanes<S>, width_samples: Lanes<S>) -> Lanes<S> {
    Hamming::new(width_samples).at(at)
}

/// [`hamming`] for a width that lasts.
#[derive(Clone, Copy)]
pub struct Hamming<S: Simd> {
    middle_samples: Lanes<S>,
    turns_per_sample: Lanes<S>,
}

impl<S: Simd> Hamming<S> {
    #[inline(always)]
    pub fn new(width_samples: Lanes<S>) -> Self {
        Self {
            middle_samples: width_samples.mul_add(0.5, 0.5),
            turns_per_sample: 1.0 / width_samples,
        }
    }

    #[inline(always)]
    pub fn at(&self, at: Lanes<S>) -> Lanes<S> {
        let from_middle = (at - self.middle_samples).abs();
        let covered = (self.middle_samples - from_middle).max(0.0).min(1.0);
        let turns = (from_middle * self.turns_per_sample).min(0.5);
        polynomial(turns * turns, WINDOW) * covered
    }
}

/// A raised cosine of height 1 that fills this share of a turn, and zero for the rest of it.
#[inline(always)]
pub fn raised_cosine<S: Simd>(turns: Lanes<S>, width_turns: Lanes<S>) -> Lanes<S> {
    let share = turns / width_turns;
    super::lanes::only(share.simd_lt(1.0), cosine(share.min(1.0)).mul_add(-0.5, 0.5))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::lanes::splat;
    use fearless_simd::{Level, dispatch};

    #[test]
    fn the_quick_pulse_has_the_same_shape_at_any_sharpness_and_is_zero_outside() {
        dispatch!(Level::new(), simd => for sharpness in [1.0, 3.5, 24.0] {
            let (pulse, gain) = (Bipolar::new(splat(simd, sharpness)), Bipolar::gain(splat(simd, sharpness)));
            for cycles in (-100..100).map(|step| step as f32 / 130.0).chain([1e6]) {
                let expected = bipolar_cycle(splat(simd, cycles.max(-0.5)))[0];
                let quick = (pulse.at(splat(simd, cycles / sharpness)) * gain)[0];
                assert!((quick - expected).abs() < 1e-5, "{sharpness} times, at {cycles}");
            }
        });
    }
}
