//! A slow control, brought to audio rate by straight lines.

use super::{Lanes, Mask, lanes::splat};
use fearless_simd::prelude::*;

/// The stretch of samples up to the next control point.
#[derive(Clone, Copy)]
pub struct Span<S: Simd> {
    pub simd: S,
    pub rate_hz: f32,
    pub samples: f32,
    /// Lanes whose voice starts here, and which have no past to move away from.
    pub fresh: Mask<S>,
}

impl<S: Simd> Span<S> {
    /// The same span, for a part that starts here in every lane or in none.
    #[inline(always)]
    pub fn with_all_fresh(self, is_fresh: bool) -> Self {
        Self { fresh: splat(self.simd, f32::from(is_fresh)).simd_gt(0.0), ..self }
    }
}

#[derive(Clone, Copy)]
pub struct Ramp<S: Simd> {
    value: Lanes<S>,
    step: Lanes<S>,
}

impl<S: Simd> Ramp<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { value: splat(simd, 0.0), step: splat(simd, 0.0) }
    }

    /// Arrives at `target` at the end of the span.
    #[inline(always)]
    pub fn aim(&mut self, target: Lanes<S>, span: Span<S>) {
        // Rounding leaves a ramp just short of a steady target, where it would never be still.
        let has_arrived = (target - self.value).abs().simd_le(target.abs() * 1e-5);
        self.value = super::lanes::flush((span.fresh | has_arrived).select(target, self.value));
        self.step = (target - self.value) * span.samples.recip();
    }

    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        (self.value.abs() + self.step.abs()).simd_eq(0.0).all_true()
    }

    #[inline(always)]
    pub fn is_still(&self) -> bool {
        self.step.simd_eq(0.0).all_true()
    }

    #[inline(always)]
    pub fn equals(&self, other: &Self) -> bool {
        (self.value.simd_eq(other.value) & self.step.simd_eq(other.step)).all_true()
    }

    /// Adds `sound` to `sums`, with this as its gain.
    #[inline(always)]
    pub fn add(&mut self, sound: &[Lanes<S>], sums: &mut [Lanes<S>]) {
        if self.is_still() {
            self.add_if::<false>(sound, sums)
        } else {
            self.add_if::<true>(sound, sums)
        }
    }

    #[inline(always)]
    fn add_if<const MOVING: bool>(&mut self, sound: &[Lanes<S>], sums: &mut [Lanes<S>]) {
        let mut gain = *self;
        for (sample, sum) in sound.iter().zip(sums) {
            *sum = sample.mul_add(gain.tick_if::<MOVING>(), *sum);
        }
        *self = gain;
    }

    /// A loop that has found the ramp still passes `false`, which lets the compiler hoist all that
    /// depends on it.
    #[inline(always)]
    pub fn tick_if<const MOVING: bool>(&mut self) -> Lanes<S> {
        if MOVING { self.tick() } else { self.value }
    }

    #[inline(always)]
    pub fn tick(&mut self) -> Lanes<S> {
        self.value += self.step;
        self.value
    }
}
