//! Section 2.6: the opercula cover the tympana, which lowers the abdomen's resonance and
//! attenuates the sound. Their opening and closing is the whole rhythm of the call.

use crate::dsp::lanes::Lanes;
use crate::models::gesture::dip_gain;
use crate::models::{Performance, Phase, call};
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

/// Puts one default note at about −12 dBFS.
pub(super) const OUTPUT_GAIN: f32 = 0.2;

settings! {
    pub struct Settings in "Opercula" {
        /// How much quieter closed opercula make the sound, which is the depth of the dips.
        depth_db: f32 = Param::real("opercula_depth", "Dip depth", 15.0, "dB").skewed(0.0, 24.0, 90.0),
        /// The share of the tympana left open in a dip: less makes each syllable sweep further.
        closed_area_pct: f32 = Param::percent("closed_area", "Closed area", 60.0).range(2.0, 100.0),
        /// How far the opercula open as the final buzz starts.
        mi_start_pct: f32 = Param::percent("mi_opening", "Mi opening", 90.0),
        /// How far the opercula are still open as the final buzz ends.
        mi_end_pct: f32 = Param::percent("mi_closing", "Mi closing", 24.0),
    }
}

impl Settings {
    #[inline(always)]
    pub(super) fn gain<S: Simd>(&self, opening_nrm: Lanes<S>) -> Lanes<S> {
        dip_gain(opening_nrm, self.depth_db)
    }

    #[inline(always)]
    pub(super) fn aperture<S: Simd>(&self, opening_nrm: Lanes<S>) -> Aperture<S> {
        let closed_nrm = self.closed_area_pct / 100.0;
        Aperture {
            area_nrm: opening_nrm.mul_add(1.0 - closed_nrm, closed_nrm),
            gain: self.gain(opening_nrm) * OUTPUT_GAIN,
        }
    }

    /// The envelope of each phase, from closed to open.
    #[inline]
    pub fn opening_nrm(&self, call: &call::Shape, voice: &Performance) -> f32 {
        if voice.phase != Phase::Mi {
            return call.syllable_nrm(voice);
        }
        call.buzz_nrm(voice, [self.mi_start_pct / 100.0, self.mi_end_pct / 100.0])
    }
}

/// What the opercula do to the abdomen.
#[derive(Clone, Copy)]
pub(super) struct Aperture<S: Simd> {
    /// The open share of the tympanal area.
    pub area_nrm: Lanes<S>,
    /// What they let through.
    pub gain: Lanes<S>,
}
