//! Equation 2: the air sac is a Helmholtz resonator of six poles, tuned against the plate.

use super::muscle::{HOME_HZ, Pitch};
use crate::dsp::band_pass::{BandPass, Q_SHARE_OF_THREE};
use crate::dsp::helmholtz::helmholtz_hz;
use crate::dsp::lanes::{Lanes, flush, only, splat};
use crate::dsp::ramp::{Ramp, Span};
use crate::models::gesture::Gestures;
use crate::params::{Param, settings};
use fearless_simd::prelude::*;
use std::f32::consts::TAU;

/// Puts a default note near the level of the other models.
const OUTPUT_GAIN: f32 = 0.4;
/// Pulses that come about as fast as the plate rings all push it in step. From this rate on, the
/// level is held back by up to 6 dB.
const IN_STEP_HZ: f32 = 1600.0;
/// The plate's mean position makes no sound. What lies this far below the pulses' rate is taken for it.
const MEAN_SHARE: f32 = 1.0 / 40.0;

settings! {
    pub struct Settings in "Tymbal/Abdomen" {
        /// The air sac's volume; the default is in tune with the plate, and a larger one resonates lower.
        volume_ml: f32 = Param::real("tymbal_volume", "Sac volume", 3.6, "ml").skewed(0.2, 3.6, 40.0),
        /// The open area of both tympana: a larger opening resonates higher.
        area_mm2: f32 = Param::real("tymbal_area", "Sac opening", 86.0, "mm²").skewed(5.0, 86.0, 600.0),
        /// How narrow the air sac's resonance is: higher smooths the pulses into one tone.
        q: f32 = Param::real("tymbal_sac_q", "Sac Q", 3.4, "").skewed(2.0, 6.0, 40.0),
        /// How much of the plate's sound radiates past the air sac.
        bypass_pct: f32 = Param::percent("tymbal_bypass", "Sac bypass", 12.0),
        /// How much quieter the sound is between syllables; closed opercula cost the animal 11 dB.
        dip_db: f32 = Param::real("tymbal_dip", "Opercula dip", 11.0, "dB").skewed(0.0, 24.0, 90.0),
    }
}

impl Settings {
    pub fn centre_hz(&self) -> f32 {
        helmholtz_hz(self.volume_ml, self.area_mm2)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Abdomen<S: Simd> {
    sac: BandPass<S, 3>,
    bypass: Ramp<S>,
    gain: Ramp<S>,
    /// Two low-passes in a row, and the share of the way that each goes in a sample.
    means: [Lanes<S>; 2],
    mean_step: Lanes<S>,
}

impl<S: Simd> Abdomen<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            sac: BandPass::new(simd),
            bypass: Ramp::new(simd),
            gain: Ramp::new(simd),
            means: [zero; 2],
            mean_step: zero,
        }
    }

    #[inline(always)]
    pub fn steer(
        &mut self,
        settings: &Settings,
        call: &Gestures<S>,
        Pitch { rate_hz, pitch_ratio }: Pitch<S>,
        volume_ml: Lanes<S>,
        span: Span<S>,
    ) {
        self.sac.steer(
            pitch_ratio * settings.centre_hz() * (settings.volume_ml / volume_ml.max(0.1)).sqrt(),
            settings.q * Q_SHARE_OF_THREE,
            splat(span.simd, 1.0),
            span,
        );
        self.bypass.aim(splat(span.simd, settings.bypass_pct / 100.0), span);
        // More contractions to a cycle of the plate bring more power, until their pulses meet.
        let crowding = (rate_hz / (pitch_ratio * HOME_HZ)).max(1.0).min(3.0);
        let in_step = (rate_hz / (pitch_ratio * IN_STEP_HZ)).max(1.0).min(2.0);
        let gain = OUTPUT_GAIN / (crowding.sqrt() * in_step);
        self.gain.aim(call.dip_gain(settings.dip_db) * gain, span);
        self.mean_step = rate_hz * (TAU * MEAN_SHARE / span.rate_hz);
        for mean in &mut self.means {
            *mean = only(!span.fresh, flush(*mean));
        }
    }

    #[inline(always)]
    pub fn is_still(&self) -> bool {
        self.sac.is_still() && self.bypass.is_still()
    }

    /// The air sac's signal, and all that is heard. See [`Ramp::tick_if`].
    #[inline(always)]
    pub fn tick<const MOVING: bool>(&mut self, plate: Lanes<S>) -> [Lanes<S>; 2] {
        let sac = self.sac.tick_if::<MOVING>(plate);
        let sound = (plate - sac).mul_add(self.bypass.tick_if::<MOVING>(), sac) * self.gain.tick();
        let [first, second] = &mut self.means;
        *second = (*first - *second).mul_add(self.mean_step, *second);
        *first = (sound - *first).mul_add(self.mean_step, *first);
        [sac, sound - *second]
    }
}
