//! The band-pass that stands for the opercula, and the high-pass after it.

use crate::dsp::band_pass::BandPass;
use crate::dsp::lanes::{self, LANES, Lanes};
use crate::dsp::one_pole::OnePole;
use crate::dsp::ramp::Span;
use crate::models::{Constant, Performance};
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

settings! {
    pub struct Settings in "Subtractive/Filters" {
        /// Where the band-pass stands between syllables on F5.
        from_hz: f32 = Param::real("synth_sweep_from", "Sweep from", 1000.0, "Hz").skewed(100.0, 3000.0, 16_000.0),
        /// How far it sweeps in a syllable; the same value holds it still.
        to_hz: f32 = Param::real("synth_sweep_to", "Sweep to", 10_000.0, "Hz").skewed(100.0, 3000.0, 16_000.0),
        /// How narrow the band-pass is.
        q: f32 = Param::real("synth_q", "Band-pass Q", 1.0, "").skewed(1.0, 3.0, 30.0),
        /// The corner below which the sound is thinned, on F5.
        high_pass_hz: f32 = Param::real("synth_high_pass", "High-pass", 2000.0, "Hz").skewed(20.0, 1500.0, 10_000.0),
    }
}

impl Settings {
    pub fn centre_hz(&self, sweep_nrm: f32) -> f32 {
        self.from_hz * (self.to_hz / self.from_hz).powf(sweep_nrm)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Filters<S: Simd> {
    band_pass: BandPass<S, 1>,
    high_pass: OnePole<S>,
}

impl<S: Simd> Filters<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { band_pass: BandPass::new(simd), high_pass: OnePole::new(simd) }
    }

    #[inline(always)]
    pub fn steer(
        &mut self,
        settings: &Settings,
        key_ratio: Lanes<S>,
        sweep_nrm: Lanes<S>,
        voices: &[Performance; LANES],
        span: Span<S>,
    ) {
        let from_hz = Constant::SweepFrom.of(span.simd, voices, settings.from_hz);
        let to_hz = Constant::SweepTo.of(span.simd, voices, settings.to_hz);
        let swept = lanes::exp2(sweep_nrm * lanes::log2(to_hz / from_hz));
        self.band_pass.steer(
            swept * key_ratio * from_hz,
            settings.q,
            lanes::splat(span.simd, 1.0),
            span,
        );
        self.high_pass.steer(key_ratio * settings.high_pass_hz, span);
    }

    #[inline(always)]
    pub fn is_still(&self) -> bool {
        self.high_pass.is_still()
    }

    /// After the band-pass, and after both.
    #[inline(always)]
    pub fn tick<const MOVING: bool>(&mut self, signal: Lanes<S>) -> [Lanes<S>; 2] {
        let band = self.band_pass.tick(signal);
        [band, self.high_pass.high_pass_if::<MOVING>(band)]
    }
}
