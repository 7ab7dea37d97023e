//! The cosine that pulses all sources, as the muscle does, and the call's own level.

use crate::dsp::cosine::Cosine;
use crate::dsp::lanes::{LANES, Lanes};
use crate::dsp::ramp::{Ramp, Span};
use crate::models::gesture::Gestures;
use crate::models::{Constant, Performance};
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

/// Puts a default note near the level of the other models.
const OUTPUT_GAIN: f32 = 0.42;

settings! {
    pub struct Settings in "Subtractive/Modulator" {
        /// How fast the sound pulses on F5.
        rate_hz: f32 = Param::real("synth_pulse_rate", "Pulse rate", 100.0, "Hz").skewed(1.0, 100.0, 1000.0),
        /// How deep it pulses: at 100 it falls to nothing in each cycle.
        depth_pct: f32 = Param::percent("synth_pulse_depth", "Pulse depth", 85.0),
        /// How much quieter the sound is between syllables.
        dip_db: f32 = Param::real("synth_dip", "Syllable dip", 12.0, "dB").skewed(0.0, 24.0, 90.0),
    }
}

#[derive(Clone, Copy)]
pub(super) struct Modulator<S: Simd> {
    cosine: Cosine<S>,
    half_depth: Ramp<S>,
    gain: Ramp<S>,
}

impl<S: Simd> Modulator<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { cosine: Cosine::new(simd), half_depth: Ramp::new(simd), gain: Ramp::new(simd) }
    }

    #[inline(always)]
    pub fn steer(
        &mut self,
        settings: &Settings,
        call: &Gestures<S>,
        key_ratio: Lanes<S>,
        voices: &[Performance; LANES],
        span: Span<S>,
    ) {
        let rate_hz = Constant::PulseRate.of(span.simd, voices, settings.rate_hz);
        let depth_pct = Constant::PulseDepth.of(span.simd, voices, settings.depth_pct);
        self.cosine.steer(key_ratio * rate_hz, span);
        self.half_depth.aim(depth_pct / 200.0, span);
        self.gain.aim(
            call.dip_gain(settings.dip_db) * call.force_nrm * call.loudness_nrm * OUTPUT_GAIN,
            span,
        );
    }

    #[inline(always)]
    pub fn is_still(&self) -> bool {
        self.half_depth.is_still()
    }

    #[inline(always)]
    pub fn tick<const MOVING: bool>(&mut self, sources: Lanes<S>) -> Lanes<S> {
        let half_depth = self.half_depth.tick_if::<MOVING>();
        let pulse = (-half_depth).mul_add(self.cosine.tick(), 1.0 - half_depth);
        sources * (self.gain.tick() * pulse)
    }
}
