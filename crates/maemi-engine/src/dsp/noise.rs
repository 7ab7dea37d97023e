//! Seeded random numbers. Each lane has a stream of its own, so a voice sounds the same
//! whichever voices run beside it.

use super::lanes::{Lanes, Mask};
use fearless_simd::{prelude::*, u32x8};
use std::ops::{BitXor, Shl, Shr};

/// A well-stirred number from two, by the finaliser of SplitMix64.
pub fn mix_seeds(a: u32, b: u32) -> u32 {
    let x = (u64::from(a) << 32 | u64::from(b)).wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    (x >> 32) as u32
}

/// From −1 to 1, evenly, and always the same for the same two numbers.
pub fn draw(seed: u32, index: u32) -> f32 {
    mix_seeds(seed, index) as i32 as f32 / i32::MAX as f32
}

/// The same in a bell with a standard deviation of 1, which ends at 3.
#[inline]
pub fn draw_bell(seed: u32, index: u32) -> f32 {
    let bits = mix_seeds(seed, index);
    ((bits & 1023) + (bits >> 10 & 1023) + (bits >> 22)) as f32 / 511.5 - 3.0
}

/// Marsaglia's 32-bit xorshift generator. It runs one number ahead, so that a draw need not wait.
#[derive(Clone, Copy)]
pub struct Noise<S: Simd>(u32x8<S>);

impl<S: Simd> Noise<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self(u32x8::splat(simd, xorshift(1)))
    }

    #[inline(always)]
    pub fn seed(&mut self, lane: usize, seed: u32) {
        // Zero would stay zero.
        self.0[lane] = xorshift(seed.max(1));
    }

    /// From 0 to 1, evenly. Only the lanes in `draw` move on.
    #[inline(always)]
    pub fn uniform(&mut self, draw: Mask<S>) -> Lanes<S> {
        unit(self.next(draw) >> 9)
    }

    /// From −1 to 1, evenly, in every lane.
    #[inline(always)]
    pub fn white(&mut self) -> Lanes<S> {
        // The bits of a number from 2 to 4.
        ((self.next(self.0.simd_eq(self.0)) >> 9) | 0x4000_0000).bitcast::<Lanes<S>>() - 3.0
    }

    /// From −1 to 1, in a bell: the mean of three uniform draws.
    #[inline(always)]
    pub fn bell(&mut self, draw: Mask<S>) -> Lanes<S> {
        let bits = self.next(draw);
        let sum = (bits & 1023) + ((bits >> 10) & 1023) + (bits >> 22);
        unit(sum << 11).mul_add(2.0 * 4096.0 / 3069.0, -1.0)
    }

    #[inline(always)]
    fn next(&mut self, draw: Mask<S>) -> u32x8<S> {
        let drawn = self.0;
        self.0 = draw.select(xorshift(drawn), drawn);
        drawn
    }
}

#[inline(always)]
fn xorshift<T>(x: T) -> T
where
    T: Copy + BitXor<Output = T> + Shl<u32, Output = T> + Shr<u32, Output = T>,
{
    let x = x ^ (x << 13);
    let x = x ^ (x >> 17);
    x ^ (x << 5)
}

/// 23 bits as a fraction.
#[inline(always)]
fn unit<S: Simd>(bits: u32x8<S>) -> Lanes<S> {
    (bits | 0x3f80_0000).bitcast::<Lanes<S>>() - 1.0
}
