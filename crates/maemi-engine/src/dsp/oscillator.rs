//! A phase in turns, and the waves that are read from it.

use super::lanes::{self, Lanes, splat};
use super::ramp::{Ramp, Span};
use fearless_simd::prelude::*;

/// A band-limited edge takes four samples, and must fit in a period.
const MAX_TURNS_PER_SAMPLE: f32 = 0.24;

#[derive(Clone, Copy)]
pub struct Oscillator<S: Simd> {
    turns: Lanes<S>,
    step: Ramp<S>,
}

impl<S: Simd> Oscillator<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { turns: splat(simd, 0.0), step: Ramp::new(simd) }
    }

    #[inline(always)]
    pub fn steer(&mut self, freq_hz: Lanes<S>, span: Span<S>) {
        self.turns = lanes::only(!span.fresh, self.turns);
        self.step.aim((freq_hz * span.rate_hz.recip()).max(1e-9).min(MAX_TURNS_PER_SAMPLE), span);
    }

    /// The new phase, 0 to 1, and the step that led to it.
    #[inline(always)]
    fn tick(&mut self) -> (Lanes<S>, Lanes<S>) {
        let step = self.step.tick();
        self.turns = wrap(self.turns + step);
        (self.turns, step)
    }

    #[inline(always)]
    pub fn cosine(&mut self) -> Lanes<S> {
        cosine(self.tick().0)
    }

    #[inline(always)]
    pub fn saw(&mut self) -> Lanes<S> {
        let (turns, step) = self.tick();
        saw(turns, 1.0 / step)
    }

    #[inline(always)]
    pub fn square(&mut self) -> Lanes<S> {
        let (turns, step) = self.tick();
        let period_samples = 1.0 / step;
        saw(wrap(turns + 0.5), period_samples) - saw(turns, period_samples)
    }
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

#[inline(always)]
fn saw<S: Simd>(turns: Lanes<S>, period_samples: Lanes<S>) -> Lanes<S> {
    let smoothing = edge(turns * period_samples) - edge((1.0 - turns) * period_samples);
    (turns + smoothing).mul_add(2.0, -1.0)
}

/// What a unit step lacks, this far from it, once it is smoothed by a cubic B-spline.
#[inline(always)]
fn edge<S: Simd>(samples: Lanes<S>) -> Lanes<S> {
    let (outer, inner) = ((2.0 - samples).max(0.0), (1.0 - samples).max(0.0));
    let (outer, inner) = (outer * outer, inner * inner);
    (outer * outer - inner * inner * 4.0) * (1.0 / 24.0)
}
