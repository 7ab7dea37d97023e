//! Two noises, each multiplied by a cosine, which stand for the tymbal's clicks.

use crate::dsp::LANES;
use crate::dsp::cosine::Cosine;
use crate::dsp::lanes::{Lanes, splat};
use crate::dsp::noise::{Noise, mix_seeds};
use crate::dsp::one_pole::OnePole;
use crate::dsp::ramp::{Ramp, Span};
use crate::models::{Constant, Performance};
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

settings! {
    pub struct Settings in "Subtractive/Noise" {
        /// The level of both noises: much for minminzemi's growl, little for higurashi.
        level_pct: f32 = Param::percent("synth_noise", "Noise level", 60.0),
        /// The centre of the first band of noise on F5.
        upper_hz: f32 = Param::real("synth_noise1", "Noise 1", 3500.0, "Hz").skewed(100.0, 3000.0, 16_000.0),
        /// The centre of the second band of noise on F5.
        lower_hz: f32 = Param::real("synth_noise2", "Noise 2", 950.0, "Hz").skewed(100.0, 3000.0, 16_000.0),
        /// How far each noise reaches to either side of its centre.
        width_hz: f32 = Param::real("synth_noise_width", "Noise width", 900.0, "Hz").skewed(20.0, 900.0, 8000.0),
    }
}

#[derive(Clone, Copy)]
pub(super) struct Noises<S: Simd> {
    pub source: Noise<S>,
    /// White noise times a cosine is still white, so each noise is narrowed first.
    bands: [(OnePole<S>, Cosine<S>); 2],
    level: Ramp<S>,
}

impl<S: Simd> Noises<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self {
            source: Noise::new(simd),
            bands: [(OnePole::new(simd), Cosine::new(simd)); 2],
            level: Ramp::new(simd),
        }
    }

    #[inline(always)]
    pub fn steer(
        &mut self,
        settings: &Settings,
        key_ratio: Lanes<S>,
        slack_nrm: Lanes<S>,
        voices: &[Performance; LANES],
        span: Span<S>,
    ) {
        for (lane, voice) in voices.iter().enumerate().filter(|(_, voice)| voice.fresh) {
            self.source.seed(lane, mix_seeds(voice.seed, 1));
        }
        let width_hz = key_ratio * settings.width_hz;
        for ((filter, cosine), centre_hz) in
            self.bands.iter_mut().zip([settings.upper_hz, settings.lower_hz])
        {
            filter.steer(width_hz, span);
            cosine.steer(key_ratio * centre_hz, span);
        }
        // The same power at any width and any rate.
        let makeup = (splat(span.simd, 0.7 * span.rate_hz) / width_hz).sqrt();
        let level_pct = Constant::Noise.of(span.simd, voices, settings.level_pct);
        self.level.aim((slack_nrm + level_pct / 100.0) * makeup, span);
    }

    #[inline(always)]
    pub fn is_still(&self) -> bool {
        self.bands[0].0.is_still() && self.bands[1].0.is_still() && self.level.is_still()
    }

    /// Adds both to `sum`, from two draws of [`Self::source`]. See [`Ramp::tick_if`].
    #[inline(always)]
    pub fn add<const MOVING: bool>(
        &mut self,
        [first, second]: [Lanes<S>; 2],
        sum: Lanes<S>,
    ) -> Lanes<S> {
        let [(upper, upper_cosine), (lower, lower_cosine)] = &mut self.bands;
        let first = upper.low_pass_if::<MOVING>(first) * upper_cosine.tick();
        let both = lower.low_pass_if::<MOVING>(second).mul_add(lower_cosine.tick(), first);
        both.mul_add(self.level.tick_if::<MOVING>(), sum)
    }
}
