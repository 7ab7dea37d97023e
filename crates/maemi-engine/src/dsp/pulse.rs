//! Pulses, computed at any point between samples.

use super::lanes::{Lanes, polynomial};
use super::oscillator::cosine;
use fearless_simd::prelude::*;

/// How much the second lobe outweighs the first: this gives 11 to 10.
const SKEW: f32 = 0.5;
/// The peak of the unscaled shape.
const PEAK: f32 = 2.043;

/// A trough, then a higher crest of 1, as `cycles` runs from −0.5 to 0.5; zero from there on.
///
/// With x at twice that, it is the slope of (1 − x²)⁴ (1 + SKEW x), so its mean is zero. Its ends are
/// smooth enough for the spectrum to fall by 24 dB an octave, which keeps it from aliasing.
#[inline(always)]
pub fn bipolar_cycle<S: Simd>(cycles: Lanes<S>) -> Lanes<S> {
    const TERMS: [f32; 3] = [-SKEW / PEAK * 64.0, 8.0 / PEAK * 128.0, 9.0 * SKEW / PEAK * 256.0];
    let cycles = cycles.min(0.5);
    let window = (-cycles).mul_add(cycles, 0.25);
    window * window * (window * polynomial(cycles, TERMS))
}

/// A Hamming window of height 1, `at` samples after its start. Each of the steps at its ends is
/// spread over one sample, which places it between samples.
#[inline(always)]
pub fn hamming<S: Simd>(at: Lanes<S>, width_samples: Lanes<S>) -> Lanes<S> {
    let covered = at.min(width_samples + 1.0 - at).max(0.0).min(1.0);
    let turns = ((at - 0.5) / width_samples).max(0.0).min(1.0);
    cosine(turns).mul_add(-0.46, 0.54) * covered
}

/// A raised cosine of height 1 that fills this share of a turn, and zero for the rest of it.
#[inline(always)]
pub fn raised_cosine<S: Simd>(turns: Lanes<S>, width_turns: Lanes<S>) -> Lanes<S> {
    let share = turns / width_turns;
    super::lanes::only(share.simd_lt(1.0), cosine(share.min(1.0)).mul_add(-0.5, 0.5))
}
