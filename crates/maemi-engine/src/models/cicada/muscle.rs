//! Section 2.1: the tymbal muscle contracts once for every four periods of the note.

use crate::dsp::curve::{polyline, smoothstep};
use crate::dsp::lanes::{self, Lanes, Mask, splat};
use crate::dsp::noise::Noise;
use crate::models::{Performance, Phase};
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

/// The fall through mi in semitones, as measured in the field, but held at the paper's octave
/// where the animal overshoots it.
const MI_FALL: [(f32, f32); 6] =
    [(0.0, 0.0), (0.05, 1.8), (0.15, 3.1), (0.25, 4.8), (0.5, 9.6), (0.64, 12.0)];

settings! {
    pub struct Settings in "Muscle" {
        /// The most that each contraction is detuned at random, which roughens the tone.
        jitter_cents: f32 = Param::real("jitter", "Jitter", 10.0, "cents").skewed(0.0, 30.0, 600.0),
        /// How far below the note the first syllable starts.
        scoop_st: f32 = Param::real("scoop", "Scoop", 1.2, "st").range(0.0, 12.0),
        /// How long the scoop takes: short keeps melodies in tune, and the animal takes 620 ms.
        scoop_ms: f32 = Param::real("scoop_time", "Scoop time", 80.0, "ms").skewed(5.0, 300.0, 4000.0),
        /// How far below the note each repeated syllable starts.
        retrig_scoop_st: f32 = Param::real("retrig_scoop", "Repeat scoop", 0.0, "st").range(0.0, 12.0),
        /// How far the muscle slows in the final buzz.
        mi_fall_st: f32 = Param::real("mi_fall", "Mi fall", 12.0, "st").range(0.0, 24.0),
        /// Takes the sound from what it is to a voice whose heard pitch is the key.
        focus_pct: f32 = Param::percent("pitch_focus", "Pitch focus", 0.0).since_format(3),
    }
}

impl Settings {
    /// The envelope of each phase. Every syllable ends on the note, so repeats cannot drift.
    #[inline(always)]
    pub fn rate_st(&self, voice: &Performance) -> f32 {
        let scoop_nrm = if voice.phase_ms < self.scoop_ms {
            smoothstep(1.0 - voice.phase_ms / self.scoop_ms)
        } else {
            0.0
        };
        voice.syllable.detune_st
            + match voice.phase {
                Phase::Mae => -self.scoop_st * scoop_nrm,
                Phase::MaeRetrig => {
                    -self.retrig_scoop_st * scoop_nrm
                        - self.scoop_st * (1.0 - voice.syllable.warm_nrm)
                }
                Phase::Mi => -self.mi_fall_st / 12.0 * polyline(&MI_FALL, voice.mi_nrm()),
            }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Muscle<S: Simd> {
    /// The time between contractions, in periods of the note.
    periods: Lanes<S>,
    jitter_octaves: Lanes<S>,
    noise: Noise<S>,
}

impl<S: Simd> Muscle<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self {
            periods: splat(simd, 4.0),
            jitter_octaves: splat(simd, 0.0),
            noise: Noise::new(simd),
        }
    }

    #[inline(always)]
    pub fn seed(&mut self, lane: usize, seed: u32) {
        self.noise.seed(lane, seed);
    }

    /// Returns the rate as a share of the note's.
    #[inline(always)]
    pub fn steer(&mut self, rate_st: Lanes<S>, jitter_cents: Lanes<S>) -> Lanes<S> {
        let rate_ratio = lanes::exp2(rate_st * (1.0 / 12.0));
        self.periods = 4.0 / rate_ratio;
        self.jitter_octaves = jitter_cents.max(0.0) * (1.0 / 1200.0);
        rate_ratio
    }

    /// How long after such a contraction the second tymbal's comes, with a jitter of its own.
    #[inline(always)]
    pub fn lag(&mut self, contracting: Mask<S>, phase: Lanes<S>) -> Lanes<S> {
        let detune =
            self.noise.bell(contracting) * (self.jitter_octaves * (0.7 * std::f32::consts::LN_2));
        self.periods * (phase + detune).max(0.02).min(0.9)
    }

    /// Starts a contraction in some lanes, and returns its length in periods of the note.
    #[inline(always)]
    pub fn contract(&mut self, contracting: Mask<S>) -> Lanes<S> {
        let detune = self.noise.bell(contracting) * (self.jitter_octaves * std::f32::consts::LN_2);
        self.periods * lanes::polynomial(detune, [1.0, 1.0, 0.5])
    }
}
