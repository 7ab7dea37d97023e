//! A two-pole resonator in coupled form. Its state only turns and shrinks, so it stays stable
//! however often its pole is switched, where other forms can be pumped up.

use super::lanes::{self, Lanes, Mask};
use fearless_simd::prelude::*;
use std::f32::consts::{LOG2_E, PI, TAU};

const MAX_CYCLES_PER_SAMPLE: f32 = 0.3;

/// The pole's real and imaginary parts.
#[inline(always)]
pub fn pole<S: Simd>(centre_hz: Lanes<S>, q: f32, rate_hz: f32) -> [Lanes<S>; 2] {
    let cycles = (centre_hz * rate_hz.recip()).min(MAX_CYCLES_PER_SAMPLE);
    let (radius, half_sin) = (lanes::exp2(cycles * (-PI * LOG2_E / q)), lanes::sin_pi(cycles));
    let square = half_sin * half_sin;
    [square.mul_add(-2.0, 1.0) * radius, half_sin * (1.0 - square).sqrt() * radius * 2.0]
}

/// The input gain at which the peak is about `q`, as a [`super::resonator::Resonator`]'s is.
#[inline(always)]
pub fn input_gain<S: Simd>(centre_hz: Lanes<S>, rate_hz: f32) -> Lanes<S> {
    (centre_hz * rate_hz.recip()).min(MAX_CYCLES_PER_SAMPLE) * TAU
}

#[derive(Clone, Copy)]
pub struct Rotor<S: Simd>([Lanes<S>; 2]);

impl<S: Simd> Rotor<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self([lanes::splat(simd, 0.0); 2])
    }

    /// Empties the lanes that start anew, and those that have died away.
    #[inline(always)]
    pub fn begin_span(&mut self, fresh: Mask<S>) {
        self.0 = lanes::flush_pair(fresh, self.0);
    }

    #[inline(always)]
    pub fn tick(&mut self, input: Lanes<S>, [cos, sin]: [Lanes<S>; 2], q: f32) -> Lanes<S> {
        let [x, y] = self.0;
        self.0 = [x.mul_add(cos, (-y).mul_add(sin, input)), x.mul_add(sin, y * cos)];
        // These terms take away what a steady input would leave.
        self.0[1].mul_add(-0.5 / q, input.mul_add(-0.5, self.0[0]))
    }
}
