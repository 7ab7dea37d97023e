//! Section 2.2: the apodeme pulls at a speed that follows the muscle's envelope. Above a
//! threshold the ribs buckle in tight step; below it they lose coherence.

use crate::dsp::lanes::{self, Lanes};
use crate::params::{Param, settings};
use fearless_simd::prelude::*;
use std::f32::consts::{LOG2_E, PI};

/// What the mod wheel adds at most. Any more would slow the ribs enough to lower the pitch.
const PLAYED_SLACK: f32 = 1.0 / 6.0;

/// Coherence is lost once the plate has decayed below this (Bennet-Clark 1997).
const COHERENT_RING: f32 = 0.1;

settings! {
    pub struct Settings in "Apodeme" {
        /// The share of the muscle's full rate below which the tone breaks up into a buzz.
        threshold_pct: f32 = Param::percent("pull_threshold", "Pull threshold", 92.0).range(25.0, 100.0),
        /// How irregular the ribs become when the pull is slow: 0 keeps the final buzz a clear tone.
        decoherence_pct: f32 = Param::percent("decoherence", "Decoherence", 100.0),
        /// At life size, how irregular the ribs are even at full pull, which turns a buzz into a sizzle.
        looseness_pct: f32 = Param::percent("looseness", "Looseness", 0.0).skewed(0.0, 50.0, 400.0),
        /// At life size, how far a plate that still rings draws the next rib into step, which makes a pure tone.
        entrainment_pct: f32 = Param::percent("entrainment", "Entrainment", 0.0),
    }
}

/// The most by which the wait before a buckle can grow, in intervals between ribs. The whole wait
/// would be inversely proportional to the pulling speed, which is normalised and clipped.
#[inline(always)]
pub(super) fn slack<S: Simd>(
    settings: &Settings,
    rate_ratio: Lanes<S>,
    played_nrm: Lanes<S>,
    life_nrm: f32,
) -> Lanes<S> {
    let pulling_speed_nrm = (rate_ratio * (100.0 / settings.threshold_pct)).min(1.0);
    (1.0 / pulling_speed_nrm - 1.0).mul_add(
        settings.decoherence_pct / 100.0,
        played_nrm.mul_add(PLAYED_SLACK, life_nrm * settings.looseness_pct / 100.0),
    )
}

/// The ringing plate draws the ribs into step: one that is about to buckle gives way on the
/// plate's inward swing. Times are in cycles of the plate.
#[derive(Clone, Copy, Default)]
pub(super) struct Entrainment {
    strength_nrm: f32,
    /// The whole number of cycles from rib to rib.
    beat_cycles: f32,
    /// The ring's change in one cycle, in doublings.
    decay_octaves: f32,
}

impl Entrainment {
    /// `plate_q` is that of the loaded plate.
    #[inline]
    pub fn new(settings: &Settings, life_nrm: f32, spacing_cycles: f32, plate_q: f32) -> Self {
        Self {
            strength_nrm: life_nrm * settings.entrainment_pct / 100.0,
            beat_cycles: spacing_cycles.round(),
            decay_octaves: -PI * LOG2_E / plate_q,
        }
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.strength_nrm > 0.0
    }

    /// Moves a wait toward the nearest beat, if the plate still rings by then. `ring` is its height
    /// as the wait starts. Returns the new wait, and what is left of the ring.
    #[inline(always)]
    pub fn entrain<S: Simd>(&self, wait_cycles: Lanes<S>, ring: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        let ring = ring * lanes::exp2(wait_cycles * self.decay_octaves);
        let pull_nrm =
            ring.mul_add(2.0 / COHERENT_RING, -1.0).max(0.0).min(1.0) * self.strength_nrm;
        let beats = (wait_cycles * self.beat_cycles.recip()).round_ties_even().max(1.0);
        ((beats * self.beat_cycles - wait_cycles).mul_add(pull_nrm, wait_cycles), ring)
    }
}
