//! Section 2.2: the apodeme pulls at a speed that follows the muscle's envelope. Above a
//! threshold the ribs buckle in tight step; below it they lose coherence.

use super::ribs::PULSE_LENGTH;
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

/// The plate's hold on the ribs. A rib near buckling gives way on the plate's inward swing.
#[derive(Clone, Copy, Default)]
pub(super) struct Grip {
    strength: f32,
    /// The whole number of the plate's cycles that a rib takes, in the ribs' own time.
    beat: f32,
    /// The plate's decay in that time, in doublings.
    decay_octaves: f32,
}

impl Grip {
    #[inline]
    pub fn new(all: &super::Settings) -> Self {
        Self {
            strength: all.life.life_nrm() * all.apodeme.entrainment_pct / 100.0,
            beat: all.ribs.spacing_cycles.round() * PULSE_LENGTH,
            decay_octaves: -PI * LOG2_E / (all.plate.modes()[0].1 * PULSE_LENGTH),
        }
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.strength > 0.0
    }

    /// A wait that starts with the plate ringing this strongly, drawn toward the plate's beat.
    /// Also returns what is then left of the ring.
    #[inline(always)]
    pub fn draw<S: Simd>(&self, wait: Lanes<S>, ring: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        let ring = ring * lanes::exp2(wait * self.decay_octaves);
        let hold = ring.mul_add(2.0 / COHERENT_RING, -1.0).max(0.0).min(1.0) * self.strength;
        let in_step = (wait * self.beat.recip()).round_ties_even().max(1.0) * self.beat;
        ((in_step - wait).mul_add(hold, wait), ring)
    }
}
