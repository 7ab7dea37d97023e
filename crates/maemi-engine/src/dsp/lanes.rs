//! Eight voices side by side. That is one register of AVX2 and two of NEON. With sixteen, a
//! voice's state no longer fits the registers of AVX2, and a single voice costs twice as much.

use fearless_simd::{f32x4, f32x8, i32x8, mask32x8, prelude::*, u32x8};
use std::f32::consts::{LN_2, LOG2_10, PI};

pub const LANES: usize = 8;
/// Doublings of amplitude in one decibel.
pub const OCTAVES_PER_DB: f32 = LOG2_10 / 20.0;

pub type Lanes<S> = f32x8<S>;
pub type Mask<S> = mask32x8<S>;

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f32) -> Lanes<S> {
    Lanes::splat(simd, value)
}

/// One field of each item.
#[inline(always)]
pub fn gather<S: Simd, T>(simd: S, items: &[T; LANES], field: impl Fn(&T) -> f32) -> Lanes<S> {
    let mut values = [0.0; LANES];
    for (value, item) in values.iter_mut().zip(items) {
        *value = field(item);
    }
    Lanes::load_array(simd, values)
}

/// The value where the mask is set, and zero elsewhere.
#[inline(always)]
pub fn only<S: Simd>(mask: Mask<S>, value: Lanes<S>) -> Lanes<S> {
    mask.select(value, splat(value.simd, 0.0))
}

/// The sum across the lanes of each of four samples, in half the work of summing each alone.
#[inline(always)]
pub fn sum_each<S: Simd>([a, b, c, d]: &[Lanes<S>; 4]) -> f32x4<S> {
    #[inline(always)]
    fn pairs<S: Simd>(a: f32x4<S>, b: f32x4<S>) -> f32x4<S> {
        a.unzip_low(b) + a.unzip_high(b)
    }
    #[inline(always)]
    fn halves<S: Simd>(sample: Lanes<S>) -> f32x4<S> {
        let (low, high) = sample.split();
        low + high
    }
    pairs(pairs(halves(*a), halves(*b)), pairs(halves(*c), halves(*d)))
}

/// A resonator's two states, emptied in the lanes that start anew and those that have died away.
#[inline(always)]
pub fn flush_pair<S: Simd>(fresh: Mask<S>, [x, y]: [Lanes<S>; 2]) -> [Lanes<S>; 2] {
    let ringing = !fresh & (x.abs() + y.abs()).simd_gt(1e-12);
    [only(ringing, x), only(ringing, y)]
}

/// Zero in place of what is 300 dB down, so that no decay reaches the slow subnormal numbers.
#[inline(always)]
pub fn flush<S: Simd>(value: Lanes<S>) -> Lanes<S> {
    only(value.abs().simd_gt(1e-15), value)
}

/// `terms[0] + terms[1] x + terms[2] x² + ...`
#[inline(always)]
pub fn polynomial<S: Simd, const N: usize>(x: Lanes<S>, terms: [f32; N]) -> Lanes<S> {
    let mut sum = splat(x.simd, terms[N - 1]);
    for index in (0..N - 1).rev() {
        sum = sum.mul_add(x, terms[index]);
    }
    sum
}

/// 2 to the power `x`, to 3 parts in 10⁷, and exactly 1 at 0.
#[inline(always)]
pub fn exp2<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let x = x.max(-120.0).min(120.0);
    let whole = x.round_ties_even();
    let series = [1.0, 1.0, 1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0];
    let exponent: i32x8<S> = whole.to_int();
    polynomial((x - whole) * LN_2, series) * ((exponent + 127) << 23).bitcast::<Lanes<S>>()
}

/// The base-2 logarithm of a positive number, to 10⁻⁵.
#[inline(always)]
pub fn log2<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let bits: u32x8<S> = x.bitcast();
    let exponent: Lanes<S> = (bits >> 23).bitcast::<i32x8<S>>().to_float();
    let mantissa: Lanes<S> = ((bits & 0x007f_ffff) | 0x3f80_0000).bitcast();
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let atanh = z * polynomial(z * z, [1.0, 1.0 / 3.0, 1.0 / 5.0, 1.0 / 7.0, 1.0 / 9.0]);
    atanh.mul_add(2.0 / LN_2, exponent - 127.0)
}

/// This share of the way from one pitch to another, and exactly the first at 0.
#[inline(always)]
pub fn glide<S: Simd>(from_hz: Lanes<S>, to_hz: Lanes<S>, share: f32) -> Lanes<S> {
    if share == 0.0 { from_hz } else { from_hz * exp2(log2(to_hz / from_hz) * share) }
}

/// sin(πx) for x from −0.5 to 0.5, to 10⁻⁵.
#[inline(always)]
pub fn sin_pi<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let angle = x * PI;
    let series = [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0];
    angle * polynomial(angle * angle, series)
}

#[cfg(test)]
mod tests {
    use super::*;
    use fearless_simd::{Level, dispatch};

    #[test]
    fn approximations_keep_their_stated_accuracy() {
        dispatch!(Level::new(), simd => for step in -500..=500 {
            let x = step as f32 / 1000.0;
            let power = (x * 40.0).exp2();
            assert!((exp2(splat(simd, x * 40.0))[0] / power - 1.0).abs() < 3e-7);
            assert!((log2(splat(simd, power))[0] - x * 40.0).abs() < 1e-5);
            assert!((sin_pi(splat(simd, x))[0] - (x * PI).sin()).abs() < 1e-5);
        });
    }
}
