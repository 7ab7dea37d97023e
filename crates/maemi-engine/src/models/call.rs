//! The three phases of a call and their timing, which all models share. The defaults are the
//! medians of four calls of one *Hyalessa maculaticollis* male.

use super::Performance;
use crate::dsp::curve::{TEN_TO_NINETY, lerp, smoothstep};
use crate::params::{Param, settings};

/// No ending is longer.
const MAX_MI_MS: f32 = 8000.0;
/// The last share of mi, in which the buzz dies away.
const MI_FADE_NRM: f32 = 0.2;
/// A written song's values cover half their way in each span, which rounds its edges to about 4 ms.
/// This many spans take them to the envelopes when the song is taken away.
const SLIDING_SPANS: u8 = 16;

/// With Quick notes, no syllable opens more slowly.
const QUICK_RISE_MS: f32 = 30.0;

/// A part of the call, named as in de Jong's paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The long first syllable.
    Mae,
    /// Each repeated syllable.
    MaeRetrig,
    /// The final buzz.
    Mi,
}

impl Phase {
    /// In the order of the call.
    pub const ALL: [Self; 3] = [Self::Mae, Self::MaeRetrig, Self::Mi];

    /// The id of the parameter that fires it.
    pub fn param_id(self) -> &'static str {
        ["mae", "mae_retrig", "mi"][self as usize]
    }
}

settings! {
    pub struct Shape in "Call" {
        /// How loud the sound stays between syllables: 0 is the animal's dip, 100 a steady tone.
        sustain_pct: f32 = Param::percent("sustain", "Sustain", 0.0),
        /// How long the first syllable stays open.
        mae_ms: f32 = Param::real("mae_length", "Mae length", 620.0, "ms").skewed(5.0, 600.0, 8000.0),
        /// The dip between the first syllable and the first repeat.
        gap_ms: f32 = Param::real("mae_gap", "Mae gap", 370.0, "ms").skewed(0.0, 350.0, 4000.0),
        /// How long each repeated syllable stays open.
        retrig_ms: f32 = Param::real("retrig_length", "Repeat length", 251.0, "ms").skewed(5.0, 250.0, 4000.0),
        /// The time from one repeated syllable to the next.
        period_ms: f32 = Param::real("retrig_period", "Repeat period", 505.0, "ms").skewed(20.0, 500.0, 8000.0),
        /// How long the final buzz lasts after a long note.
        mi_ms: f32 = Param::real("mi_length", "Mi length", 2000.0, "ms").skewed(10.0, 1500.0, MAX_MI_MS),
        /// How quickly a syllable opens, from 10 to 90 %.
        rise_ms: f32 = Param::real("rise", "Rise", 47.0, "ms").skewed(1.0, 60.0, 2000.0),
        /// How quickly a syllable closes, from 90 to 10 %.
        fall_ms: f32 = Param::real("fall", "Fall", 62.0, "ms").skewed(1.0, 60.0, 2000.0),
    }
}

impl Shape {
    /// As Quick notes sings it. On a grid, the first syllable is as short as the others.
    pub(crate) fn quickened(self, is_synced: bool) -> Self {
        let mae_ms = if is_synced { self.retrig_ms } else { self.mae_ms };
        Self { rise_ms: self.rise_ms.min(QUICK_RISE_MS), mae_ms, ..self }
    }

    pub fn stretched_mi_ms(&self, stretch: f32) -> f32 {
        (self.mi_ms * stretch).min(MAX_MI_MS)
    }

    /// The opening edge of any phase, 0 to 1.
    #[inline(always)]
    pub fn rise_nrm(&self, phase_ms: f32) -> f32 {
        smoothstep(phase_ms * (TEN_TO_NINETY / self.rise_ms))
    }

    /// When a syllable is half open.
    #[inline(always)]
    pub fn opens_ms(&self) -> f32 {
        self.rise_ms * (0.5 / TEN_TO_NINETY)
    }

    /// When it is half closed again.
    #[inline(always)]
    pub fn closes_ms(&self, phase: Phase) -> f32 {
        self.opens_ms() + if phase == Phase::Mae { self.mae_ms } else { self.retrig_ms }
    }

    /// A syllable's arch, from the sustain level up to 1 and back. Its length is measured
    /// between the middles of its edges.
    #[inline(always)]
    pub fn syllable_nrm(&self, voice: &Performance) -> f32 {
        let closing_ms = voice.phase_ms - self.closes_ms(voice.phase) * voice.syllable.stretch;
        let fall_nrm = smoothstep(0.5 - closing_ms * (TEN_TO_NINETY / self.fall_ms));
        lerp(self.sustain_nrm(voice), 1.0, self.rise_nrm(voice.phase_ms) * fall_nrm)
    }

    /// The same for mi, which opens to the first of `ends_nrm` and closes to the second.
    #[inline(always)]
    pub fn buzz_nrm(&self, voice: &Performance, ends_nrm: [f32; 2]) -> f32 {
        // The dip before the buzz shortens with the buzz itself.
        let rise_nrm = self.rise_nrm(voice.phase_ms * self.mi_ms / voice.mi_ms);
        lerp(self.sustain_nrm(voice), lerp(ends_nrm[0], ends_nrm[1], voice.mi_nrm()), rise_nrm)
    }

    #[inline(always)]
    pub fn sustain_nrm(&self, voice: &Performance) -> f32 {
        ((self.sustain_pct + voice.shifts.sustain_pct) * 0.01).clamp(0.0, 1.0)
    }
}

/// The syllable's force, and down to 0 at the end of mi.
#[inline(always)]
pub fn stamina_nrm(voice: &Performance) -> f32 {
    voice.syllable.force_nrm
        * match (&voice.sung, voice.phase) {
            (Some(sung), _) => sung.force_nrm,
            (None, Phase::Mi) => smoothstep((1.0 - voice.mi_nrm()) / MI_FADE_NRM),
            _ => 1.0,
        }
}

/// Joins the envelopes of the phases into continuous signals: when a phase is fired, each
/// value moves from where it was to the new envelope.
#[derive(Clone, Copy)]
pub struct Join<const N: usize> {
    from: [f32; N],
    now: [f32; N],
    triggers: u32,
    /// For how many more spans it slides, as it does in a written song.
    sliding_spans: u8,
}

impl<const N: usize> Join<N> {
    pub const NEW: Self = Self { from: [0.0; N], now: [0.0; N], triggers: 0, sliding_spans: 0 };

    pub fn now(&self) -> [f32; N] {
        self.now
    }

    /// `join_ms` is how long each value takes to reach its envelope.
    #[inline(always)]
    pub fn follow(&mut self, voice: &Performance, to: [f32; N], join_ms: [f32; N]) -> [f32; N] {
        if voice.fresh {
            *self = Self { from: to, now: to, triggers: voice.triggers, sliding_spans: 0 };
        } else if voice.triggers != self.triggers {
            (self.from, self.triggers) = (self.now, voice.triggers);
        }
        if voice.sung.is_some() || self.sliding_spans > 0 {
            self.sliding_spans =
                if voice.sung.is_some() { SLIDING_SPANS } else { self.sliding_spans - 1 };
            self.now = std::array::from_fn(|i| {
                if (to[i] - self.now[i]).abs() < 1e-5 { to[i] } else { 0.5 * (self.now[i] + to[i]) }
            });
            self.from = self.now;
            return self.now;
        }
        self.now = to;
        if join_ms.iter().any(|&ms| voice.phase_ms < ms) {
            self.now = std::array::from_fn(|i| {
                lerp(to[i], self.from[i], smoothstep(1.0 - voice.phase_ms / join_ms[i]))
            });
        }
        self.now
    }
}
