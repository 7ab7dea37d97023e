//! A one-pole filter in trapezoidal form, which is stable at any corner.

use super::lanes::{self, Lanes, splat};
use super::ramp::{Ramp, Span};
use fearless_simd::prelude::*;
use std::f32::consts::PI;

#[derive(Clone, Copy)]
pub struct OnePole<S: Simd> {
    state: Lanes<S>,
    coefficient: Ramp<S>,
}

impl<S: Simd> OnePole<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { state: splat(simd, 0.0), coefficient: Ramp::new(simd) }
    }

    #[inline(always)]
    pub fn steer(&mut self, corner_hz: Lanes<S>, span: Span<S>) {
        self.state = lanes::only(!span.fresh, lanes::flush(self.state));
        let corner = corner_hz * (PI / span.rate_hz);
        self.coefficient.aim(corner / (corner + 1.0), span);
    }

    #[inline(always)]
    pub fn is_still(&self) -> bool {
        self.coefficient.is_still()
    }

    #[inline(always)]
    pub fn high_pass(&mut self, input: Lanes<S>) -> Lanes<S> {
        self.high_pass_if::<true>(input)
    }

    /// See [`Ramp::tick_if`].
    #[inline(always)]
    pub fn high_pass_if<const MOVING: bool>(&mut self, input: Lanes<S>) -> Lanes<S> {
        let difference = self.difference::<MOVING>(input);
        difference * (1.0 - self.coefficient.tick_if::<false>())
    }

    /// The high-pass without its [`Self::high_gain`], which a caller can join to a gain of its own.
    #[inline(always)]
    pub fn difference<const MOVING: bool>(&mut self, input: Lanes<S>) -> Lanes<S> {
        let (difference, share) = (input - self.state, self.coefficient.tick_if::<MOVING>());
        self.state = difference.mul_add(share + share, self.state);
        difference
    }

    #[inline(always)]
    pub fn high_gain(corner_hz: Lanes<S>, rate_hz: f32) -> Lanes<S> {
        1.0 / corner_hz.mul_add(PI / rate_hz, 1.0)
    }

    #[inline(always)]
    pub fn low_pass(&mut self, input: Lanes<S>) -> Lanes<S> {
        self.low_pass_if::<true>(input)
    }

    #[inline(always)]
    pub fn low_pass_if<const MOVING: bool>(&mut self, input: Lanes<S>) -> Lanes<S> {
        let low = (input - self.state).mul_add(self.coefficient.tick_if::<MOVING>(), self.state);
        self.difference::<false>(input);
        low
    }
}
