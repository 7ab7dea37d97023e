//! A phase in turns, and the waves that are read from it.

use super::lanes::{self, Lanes, splat};
use super::ramp::{Ramp, Span};
use fearless_simd::{prelude::*, u32x8};
use std::f32::consts::SQRT_2;

/// A band-limited edge takes four samples, and must fit in a period.
pub(super) const MAX_TURNS_PER_SAMPLE: f32 = 0.24;
const EDGE_GAIN: f32 = 1.0 / 12.0;

#[derive(Clone, Copy)]
pub struct Oscillator<S: Simd> {
    turns: Lanes<S>,
    step: Ramp<S>,
    has_edges_apart: bool,
}

impl<S: Simd> Oscillator<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { turns: splat(simd, 0.0), step: Ramp::new(simd), has_edges_apart: false }
    }

    #[inline(always)]
    pub fn steer(&mut self, freq_hz: Lanes<S>, span: Span<S>) {
        self.turns = lanes::only(!span.fresh, self.turns);
        let step = (freq_hz * span.rate_hz.recip()).max(1e-9).min(MAX_TURNS_PER_SAMPLE);
        self.step.aim(step, span);
        self.has_edges_apart = step.max(self.step.tick_if::<false>()).simd_lt(0.124).all_true();
    }

    /// Whether the edges of a square stay four samples apart, all through the span.
    #[inline(always)]
    pub fn has_edges_apart(&self) -> bool {
        self.has_edges_apart
    }

    /// The new phase from the middle of the turn, and the step that led to it.
    #[inline(always)]
    fn tick(&mut self) -> (Lanes<S>, Lanes<S>) {
        let step = self.step.tick();
        self.turns = fraction(self.turns + step);
        (self.turns - 0.5, step)
    }

    #[inline(always)]
    pub fn cosine(&mut self) -> Lanes<S> {
        self.tick();
        cosine(self.turns)
    }

    #[inline(always)]
    pub fn saw(&mut self) -> Lanes<S> {
        self.add_saw(splat(self.turns.simd, 1.0), splat(self.turns.simd, 0.0))
    }

    #[inline(always)]
    pub fn square(&mut self) -> Lanes<S> {
        self.square_at::<false>(splat(self.turns.simd, 1.0))
    }

    /// The level goes in beside the edge, so that the sample does not wait for it afterwards.
    #[inline(always)]
    pub fn add_saw(&mut self, level: Lanes<S>, sum: Lanes<S>) -> Lanes<S> {
        let (turns, step) = self.tick();
        let edge = edge(0.5 - turns.abs(), 1.0 / step);
        edge.mul_add(flip(level * -EDGE_GAIN, turns), turns.mul_add(level + level, sum))
    }

    /// A loop that has found the edges apart passes `true`, and only the nearer one is worked out.
    #[inline(always)]
    pub fn square_at<const APART: bool>(&mut self, level: Lanes<S>) -> Lanes<S> {
        let (turns, step) = self.tick();
        let (from_fall, from_rise, period_samples) = (turns.abs(), 0.5 - turns.abs(), 1.0 / step);
        let mut edges = edge(from_fall.min(from_rise), period_samples);
        if !APART {
            edges += edge(from_fall.max(from_rise), period_samples);
        }
        let level = flip(level, turns);
        edges.mul_sub(level * EDGE_GAIN, level)
    }
}

/// `value` times the sign of `sign`.
#[inline(always)]
fn flip<S: Simd>(value: Lanes<S>, sign: Lanes<S>) -> Lanes<S> {
    (value.bitcast::<u32x8<S>>() ^ (sign.bitcast::<u32x8<S>>() & (1 << 31))).bitcast()
}

/// From below 2 to below 1.
#[inline(always)]
pub fn wrap<S: Simd>(turns: Lanes<S>) -> Lanes<S> {
    turns.simd_ge(1.0).select(turns - 1.0, turns)
}

/// From any number to between 0 and 1.
#[inline(always)]
pub fn fraction<S: Simd>(turns: Lanes<S>) -> Lanes<S> {
    turns - turns.floor()
}

/// For 0 to 1 turn.
#[inline(always)]
pub fn cosine<S: Simd>(turns: Lanes<S>) -> Lanes<S> {
    lanes::sin_pi((turns - 0.5).abs().mul_add(2.0, -0.5))
}

/// What a step of 2 lacks, this far from it, once it is smoothed by a cubic B-spline; but for
/// [`EDGE_GAIN`].
#[inline(always)]
fn edge<S: Simd>(turns: Lanes<S>, period_samples: Lanes<S>) -> Lanes<S> {
    let outer = (-turns).mul_add(period_samples, 2.0).max(0.0);
    let inner = (-turns).mul_add(period_samples * SQRT_2, SQRT_2).max(0.0);
    let (outer, inner) = (outer * outer, inner * inner);
    outer.mul_sub(outer, inner * inner)
}
