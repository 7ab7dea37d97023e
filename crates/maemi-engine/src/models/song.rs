//! How syllables make a song: how many, at what pace, and how each differs from the last.

use super::{Phase, call::Shape, score::Packed};
use crate::dsp::curve::lerp;
use crate::dsp::db_to_gain;
use crate::dsp::noise::{draw, mix_seeds};
use crate::params::{Param, settings};

/// How far below the rest a call starts when it fades in.
const FADE_IN_DB: f32 = 22.0;
/// A written song with no ending fades in the first of these, and a longer ending than the second is
/// sung faster.
const ENDING_MS: [f32; 2] = [40.0, 20_000.0];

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
        /// How fast a written song is sung; its pitch stays.
        speed_pct: f32 = Param::percent("song_speed", "Song speed", 100.0).skewed(25.0, 100.0, 400.0).since_format(2),
        /// Starts each key at full voice in the song's own rhythm, and ends it quickly.
        quick_notes: bool = Param::switch("quick_notes", "Quick notes", false).since_format(3),
    }
}

impl Pattern {
    #[inline]
    pub fn speed(&self) -> f32 {
        self.speed_pct / 100.0
    }

    /// Whether the built-in call goes on for as long as the key is held.
    #[inline]
    pub(crate) fn is_endless(&self) -> bool {
        self.repeats == 0 || self.quick_notes
    }
}

/// Where a singer is in a written song.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Place {
    pub call_seed: u32,
    pub repeats_sung: u32,
    /// Multiplies the variation that the song states.
    pub variety: f32,
}

/// What a written song has in store for one phase.
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    /// As it is written.
    pub length_ms: f32,
    pub next: Option<Phase>,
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
    pub place: Place,
}

impl Syllable {
    pub const PLAIN: Self = Self {
        stretch: 1.0,
        force_nrm: 1.0,
        warm_nrm: 1.0,
        detune_st: 0.0,
        place: Place { call_seed: 0, repeats_sung: 0, variety: 0.0 },
    };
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
        let warm_nrm = if pattern.fade_in == 0 || pattern.quick_notes { 1.0 } else { warm_nrm };
        // The animals hold their pitch at first, and lose most of it near the end.
        let drifted = self.progress_nrm(pattern).map_or(0.0, |x| 0.5 * (x + x.powi(4)) - 0.35);
        self.syllable = Syllable {
            stretch: 1.0 + 0.06 * of_call(2) + 0.16 * own(0),
            force_nrm: db_to_gain(1.5 * (own(1) - amount) - FADE_IN_DB * (1.0 - warm_nrm)),
            warm_nrm,
            detune_st: pattern.drift_st * drifted + 0.4 * of_call(3) + 0.15 * own(2),
            place: Place {
                call_seed: self.seed,
                repeats_sung: self.repeats_sung,
                variety: 2.0 * amount,
            },
        };
    }

    /// Begins a call as if this many of its repeats had been sung.
    pub fn join(&mut self, repeats_sung: u32, pattern: &Pattern) {
        self.begin(Phase::Mae, pattern);
        self.repeats_sung = repeats_sung;
        self.begin(Phase::MaeRetrig, pattern);
    }

    /// Begins the repeat with this number, within the present call.
    pub(crate) fn skip_to(&mut self, repeat: u32, pattern: &Pattern) {
        self.repeats_sung = repeat.saturating_sub(1);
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
            Phase::Mi if pattern.is_endless() => return None,
            Phase::Mi => (Phase::Mae, mi_ms + self.rest_ms(pattern)),
        })
    }

    /// The silence after this call.
    pub fn rest_ms(&self, pattern: &Pattern) -> f32 {
        pattern.rest_ms * (1.0 + pattern.variation_pct / 100.0 * draw(self.seed, 4))
    }

    /// The syllable of a written song, which has its own departures.
    pub fn written(&self) -> Syllable {
        Syllable { place: self.syllable.place, ..Syllable::PLAIN }
    }

    pub fn passage(&self, phase: Phase, song: &Packed) -> Passage {
        let place = self.syllable.place;
        let is_last =
            |phrase: u32| !song.is_endless && phrase.saturating_add(1) >= song.phrases(place);
        let next = match phase {
            Phase::Mi => (!song.is_endless).then_some(Phase::Mae),
            _ if song.phrase(phase, place).is_some_and(is_last) => Some(Phase::Mi),
            _ => Some(Phase::MaeRetrig),
        };
        Passage { length_ms: song.length_ms(phase, place), next }
    }

    /// How long mi lasts in a written song.
    pub fn ending_ms(song: &Packed, pattern: &Pattern) -> f32 {
        (song.parts_ms[Phase::Mi as usize] / pattern.speed()).clamp(ENDING_MS[0], ENDING_MS[1])
    }

    /// As [`Self::next`], for a written song.
    pub fn after(&self, passage: Passage, pattern: &Pattern, mi_ms: f32) -> Option<(Phase, f32)> {
        Some(match passage.next? {
            Phase::Mae => (Phase::Mae, mi_ms + self.rest_ms(pattern)),
            next => (next, passage.length_ms / pattern.speed()),
        })
    }

    /// `None` for a call with no end of its own.
    fn progress_nrm(&self, pattern: &Pattern) -> Option<f32> {
        let usual = (!pattern.is_endless()).then_some(pattern.repeats as f32)?;
        let planned = usual + usual.sqrt() * pattern.variation_pct / 100.0 * draw(self.seed, 5);
        Some((self.repeats_sung as f32 / planned.round().max(1.0)).min(1.0))
    }
}
