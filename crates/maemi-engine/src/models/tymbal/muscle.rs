//! Section 4.2, "Rate of muscle contractions": the clock that both tymbals follow.

use crate::dsp::LANES;
use crate::dsp::lanes::{Lanes, Mask, splat};
use crate::dsp::noise::Noise;
use crate::dsp::oscillator::fraction;
use crate::dsp::ramp::Span;
use crate::models::gesture::Gestures;
use crate::models::{Constant, Performance};
use crate::params::{Param, choices, settings};
use fearless_simd::prelude::*;
use std::f32::consts::LN_2;

/// A♯2, the key nearest to the animal's 117 contractions a second.
pub const HOME_HZ: f32 = 116.54;
/// The plate's pitch after the first rib, in table 1.
pub const PLATE_HZ: f32 = 3500.0;
/// What the mod wheel adds to the jitter at most.
const PLAYED_JITTER_CENTS: f32 = 300.0;
/// Five pulses must fit in a contraction.
const MAX_TURNS_PER_SAMPLE: f32 = 0.05;

choices! {
    pub enum KeyRole {
        Rate = "rate",
        Plate = "plate",
    }
}

choices! {
    pub enum Sides {
        One = "one",
        Two = "two",
    }
}

settings! {
    pub struct Settings in "Tymbal/Muscle" {
        /// Whether the key sets the rate of contractions, or the pitch of plate and abdomen.
        key: KeyRole = Param::choice("tymbal_key", "Key sets", KeyRole::NAMES),
        /// Contractions a second on note 46, where the default is in tune; on all keys if they set the plate.
        rate_hz: f32 = Param::real("tymbal_rate", "Contractions", HOME_HZ, "Hz").skewed(1.0, 117.0, 1000.0),
        /// A second tymbal buckles halfway between the first one's contractions.
        sides: Sides = Param::choice("tymbal_sides", "Tymbals", Sides::NAMES),
        /// The most that each contraction is detuned at random.
        jitter_cents: f32 = Param::real("tymbal_jitter", "Unsteadiness", 0.0, "cents").skewed(0.0, 40.0, 400.0),
        /// How far the muscle slows in the final buzz.
        mi_fall_st: f32 = Param::real("tymbal_mi_fall", "Mi slowing", 12.0, "st").range(0.0, 36.0),
    }
}

impl Settings {
    /// How far this key moves plate and abdomen.
    pub fn pitch_ratio(&self, freq_hz: f32) -> f32 {
        if self.key == KeyRole::Plate { freq_hz / PLATE_HZ } else { 1.0 }
    }
}

/// What the key does to the organs.
#[derive(Clone, Copy)]
pub(super) struct Pitch<S: Simd> {
    /// Contractions a second.
    pub rate_hz: Lanes<S>,
    /// Multiplies the frequencies of plate and abdomen.
    pub pitch_ratio: Lanes<S>,
}

/// One sample of one side's muscle.
#[derive(Clone, Copy)]
pub(super) struct Contraction<S: Simd> {
    pub starts: Mask<S>,
    /// How far it has got, and how far it gets in a sample.
    pub turns: Lanes<S>,
    pub step: Lanes<S>,
}

#[derive(Clone, Copy)]
pub(super) struct Muscle<S: Simd> {
    turns: Lanes<S>,
    step: Lanes<S>,
    /// This contraction's share of the steady rate.
    rate_ratio: Lanes<S>,
    jitter: Lanes<S>,
    /// Out of reach when there is one tymbal.
    second_turns: f32,
    noise: Noise<S>,
}

impl<S: Simd> Muscle<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            turns: zero,
            step: zero,
            rate_ratio: zero,
            jitter: zero,
            second_turns: 0.5,
            noise: Noise::new(simd),
        }
    }

    #[inline(always)]
    pub fn steer(
        &mut self,
        settings: &Settings,
        call: &Gestures<S>,
        voices: &[Performance; LANES],
        span: Span<S>,
    ) -> Pitch<S> {
        for (lane, voice) in voices.iter().enumerate().filter(|(_, voice)| voice.fresh) {
            self.noise.seed(lane, voice.seed);
        }
        let one = splat(span.simd, 1.0);
        self.turns = span.fresh.select(one, self.turns);
        self.rate_ratio = span.fresh.select(one, self.rate_ratio);
        let (key_ratio, pitch_ratio) = match settings.key {
            KeyRole::Rate => (call.freq_hz * HOME_HZ.recip(), one),
            KeyRole::Plate => (one, call.freq_hz * PLATE_HZ.recip()),
        };
        let rate_hz = key_ratio
            * call.rate_ratio
            * Constant::TymbalRate.of(span.simd, voices, settings.rate_hz);
        self.step = (rate_hz * span.rate_hz.recip()).min(MAX_TURNS_PER_SAMPLE);
        self.jitter =
            call.slack_nrm.mul_add(PLAYED_JITTER_CENTS, settings.jitter_cents) * (LN_2 / 1200.0);
        self.second_turns = if settings.sides == Sides::Two { 0.5 } else { 4.0 };
        Pitch { rate_hz: self.step * span.rate_hz, pitch_ratio }
    }

    #[inline(always)]
    pub fn simd(&self) -> S {
        self.turns.simd
    }

    #[inline(always)]
    pub fn tick(&mut self, is_second: bool) -> Contraction<S> {
        let (before, step) = (self.turns, self.step * self.rate_ratio);
        let after = before + step;
        let starts = after.simd_ge(1.0);
        self.turns = after;
        if starts.any_true() {
            std::hint::cold_path();
            self.turns = fraction(after);
            self.rate_ratio =
                starts.select(self.noise.bell(starts).mul_add(self.jitter, 1.0), self.rate_ratio);
        }
        if is_second {
            let starts = before.simd_lt(self.second_turns) & after.simd_ge(self.second_turns);
            return Contraction { starts, turns: self.turns - 0.5, step };
        }
        Contraction { starts, turns: self.turns, step }
    }
}
