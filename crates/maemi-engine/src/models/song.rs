//! How syllables make a song: how many, at what pace, and how each differs from the last.

use super::{Phase, call::Shape};
use crate::dsp::curve::lerp;
use crate::dsp::db_to_gain;
use crate::dsp::noise::{draw, mix_seeds};
use crate::params::{Param, settings};

/// How far below the rest a call starts when it fades in.
const FADE_IN_DB: f32 = 22.0;

settings! {
    pub struct Pattern in "Song" {
        /// How many repeats an auto call has before it ends by itself; 0 goes on while the key is held.
        repeats: u32 = Param::integer("repeats", "Repeats", 0).range(0.0, 200.0),
        /// The silence between a call that has ended by itself and the next.
        rest_ms: f32 = Param::real("rest", "Rest", 1000.0, "ms").skewed(0.0, 3000.0, 60_000.0),
        /// How much longer the last repeat's period is than the first's.
        slowing_pct: f32 = Param::percent("slowing", "Slowing", 0.0).range(-75.0, 200.0),
        /// How far the pitch moves from the first repeat to the last.
        drift_st: f32 = Param::real("drift", "Drift", 0.0, "st").range(-12.0, 12.0),
        /// How many syllables a call takes to reach its full strength.
        fade_in: u32 = Param::integer("fade_in", "Fade-in", 0).range(0.0, 32.0),
        /// How much syllables and calls differ in length, strength, pitch and count.
        variation_pct: f32 = Param::percent("variation", "Variation", 0.0),
    }
}

/// How one syllable departs from the settings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Syllable {
    /// Multiplies its length.
    pub stretch: f32,
    pub force_nrm: f32,
    /// How far the fade-in has got.
    pub warm_nrm: f32,
    pub detune_st: f32,
}

impl Syllable {
    pub const PLAIN: Self = Self { stretch: 1.0, force_nrm: 1.0, warm_nrm: 1.0, detune_st: 0.0 };
}

/// One singer's place in its song.
#[derive(Clone, Copy, Debug)]
pub struct Song {
    /// Of the present call.
    seed: u32,
    repeats_sung: u32,
    pub syllable: Syllable,
}

impl Song {
    pub fn new(seed: u32) -> Self {
        Self { seed, repeats_sung: 0, syllable: Syllable::PLAIN }
    }

    /// The spreads are set so that a variation of 50 % is that of recorded *Hyalessa* and *Tanna*.
    pub fn begin(&mut self, phase: Phase, pattern: &Pattern) {
        let amount = pattern.variation_pct / 100.0;
        match phase {
            Phase::Mae => (self.seed, self.repeats_sung) = (mix_seeds(self.seed, 0), 0),
            Phase::MaeRetrig => self.repeats_sung = self.repeats_sung.saturating_add(1),
            Phase::Mi => return self.syllable.stretch = 1.0 + 0.3 * amount * draw(self.seed, 1),
        }
        let of_call = |index| amount * draw(self.seed, index);
        let own = |index| amount * draw(mix_seeds(self.seed, self.repeats_sung), index);
        let warm_nrm = ((self.repeats_sung as f32 + 0.5) / pattern.fade_in as f32).min(1.0);
        let warm_nrm = if pattern.fade_in == 0 { 1.0 } else { warm_nrm };
        // The animals hold their pitch at first, and lose most of it near the end.
        let drifted = self.progress_nrm(pattern).map_or(0.0, |x| 0.5 * (x + x.powi(4)) - 0.35);
        self.syllable = Syllable {
            stretch: 1.0 + 0.06 * of_call(2) + 0.16 * own(0),
            force_nrm: db_to_gain(1.5 * (own(1) - amount) - FADE_IN_DB * (1.0 - warm_nrm)),
            warm_nrm,
            detune_st: pattern.drift_st * drifted + 0.4 * of_call(3) + 0.15 * own(2),
        };
    }

    /// Begins a call as if this many of its repeats had been sung.
    pub fn join(&mut self, repeats_sung: u32, pattern: &Pattern) {
        self.begin(Phase::Mae, pattern);
        self.repeats_sung = repeats_sung;
        self.begin(Phase::MaeRetrig, pattern);
    }

    /// What follows a phase by itself, and how long after that phase's start.
    pub fn next(
        &self,
        phase: Phase,
        call: &Shape,
        pattern: &Pattern,
        mi_ms: f32,
    ) -> Option<(Phase, f32)> {
        let progress_nrm = self.progress_nrm(pattern);
        let pace = lerp(1.0, 1.0 + pattern.slowing_pct / 100.0, progress_nrm.unwrap_or(0.0));
        let period_ms = call.period_ms * pace * self.syllable.stretch;
        Some(match phase {
            Phase::Mae => (Phase::MaeRetrig, (call.mae_ms + call.gap_ms) * self.syllable.stretch),
            Phase::MaeRetrig if progress_nrm == Some(1.0) => (Phase::Mi, period_ms),
            Phase::MaeRetrig => (Phase::MaeRetrig, period_ms),
            Phase::Mi if pattern.repeats == 0 => return None,
            Phase::Mi => {
                let restless = 1.0 + pattern.variation_pct / 100.0 * draw(self.seed, 4);
                (Phase::Mae, mi_ms + pattern.rest_ms * restless)
            }
        })
    }

    /// `None` for a call with no end of its own.
    fn progress_nrm(&self, pattern: &Pattern) -> Option<f32> {
        let usual = (pattern.repeats > 0).then_some(pattern.repeats as f32)?;
        let planned = usual + usual.sqrt() * pattern.variation_pct / 100.0 * draw(self.seed, 5);
        Some((self.repeats_sung as f32 / planned.round().max(1.0)).min(1.0))
    }
}
