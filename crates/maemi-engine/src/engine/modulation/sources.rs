//! The sources of one voice: its LFOs, its envelope and its vibrato, and what the player gives it.

use super::route::{Moves, Own, Source};
use super::settings::Wave;
use crate::dsp::curve::{lerp, smoothstep};
use crate::dsp::noise::{draw, mix_seeds};
use crate::engine::beat::Metre;
use crate::engine::touch::Hands;
use crate::engine::{Moment, Settings, VoiceMode};
use std::f32::consts::LN_10;

/// The key is 0 at middle C, and 1 five octaves higher.
const MIDDLE_C_ST: f32 = -9.0;
const KEY_REACH_ST: f32 = 60.0;

pub type Values = [f32; Source::ALL.len()];
/// A bit for each [`Source`].
pub type SourceSet = u16;

/// A note, as far as its sources follow it.
#[derive(Clone, Copy, Default)]
pub struct Strike {
    pub hands: Hands,
    pub seed: u32,
    /// Changes with each key that is struck.
    pub order: u64,
    pub is_held: bool,
}

/// What a stretch of time does to the sources of any voice.
#[derive(Clone, Copy)]
pub struct Step {
    elapsed_ms: f32,
    /// The shares of the way that smoothing, decay and release cover.
    pub smoothing: f32,
    decay: f32,
    release: f32,
    /// For each LFO that is on the beat, its cycles so far.
    synced_turns: [Option<f64>; 2],
}

impl Step {
    /// It ends with the moment. `follow_ms` is the time constant of the smoothing.
    pub fn new(
        settings: &Settings,
        moment: &Moment,
        metre: Metre,
        since_ms: f64,
        follow_ms: f32,
    ) -> Self {
        let (modulation, elapsed_ms) =
            (&settings.modulation, (moment.until_ms - since_ms).max(0.0) as f32);
        let share = |time_constant_ms: f32| 1.0 - (-elapsed_ms / time_constant_ms).exp();
        let turns = |cycle_beats: f64| {
            let beats = moment.on_grid(cycle_beats, metre).until_beats();
            // A count-in has negative beats. A whole number of every cycle makes them positive.
            let beats = if beats < 0.0 { beats.rem_euclid(96_000.0) } else { beats };
            beats / cycle_beats
        };
        Self {
            elapsed_ms,
            smoothing: share(follow_ms),
            decay: share(modulation.decay_ms / LN_10),
            release: share(modulation.release_ms / LN_10),
            synced_turns: [modulation.lfo1_cycle, modulation.lfo2_cycle]
                .map(|cycle| cycle.beats().map(turns)),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Sources {
    pub values: Values,
    /// What the routes last made of them. The LFOs and the vibrato read their own from here.
    pub moves: Moves,
    strike: Strike,
    lfo_turns: [f64; 2],
    envelope_nrm: f32,
    is_attacking: bool,
    random: f32,
    vibrato_turns: f32,
    vibrato_nrm: f32,
    struck_ms: f32,
}

impl Sources {
    pub fn new(strike: Strike) -> Self {
        Self { strike, is_attacking: true, random: draw(strike.seed, 11), ..Self::default() }
    }

    pub fn belongs_to(&self, strike: &Strike) -> bool {
        self.strike.seed == strike.seed
    }

    /// Whether all of these are controllers that stand at 0, and have done for a while.
    #[inline]
    pub fn are_at_rest(&self, set: SourceSet, hands: &Hands) -> bool {
        let controllers = [
            (Source::Pressure, hands.pressure_nrm),
            (Source::Wheel, hands.wheel_nrm),
            (Source::Slide, hands.slide_nrm),
        ];
        let rests = |(source, now): (Source, f32)| {
            SourceSet::from(now == 0.0 && self.values[source as usize] == 0.0) << source as usize
        };
        set & !controllers.map(rests).iter().sum::<SourceSet>() == 0
    }

    fn own(&self, parameter: Own, shared: f32) -> f32 {
        shared + self.moves[parameter as usize]
    }

    /// A new key starts the envelope and the vibrato's fade again, unless it is played legato.
    #[inline]
    pub fn follow(&mut self, strike: Strike, settings: &Settings) {
        let before = std::mem::replace(&mut self.strike, strike);
        let is_legato = before.is_held && settings.playing.voice_mode == VoiceMode::Legato;
        if strike.order != before.order && strike.is_held && !is_legato {
            (self.is_attacking, self.struck_ms) = (true, 0.0);
            self.random = draw(strike.seed, self.random.to_bits());
        }
    }

    /// `smoothing` is the share of the way that the values cover.
    #[inline]
    pub fn advance(&mut self, settings: &Settings, step: &Step, smoothing: f32, lfo_seed: u32) {
        let (modulation, macros, hands) =
            (&settings.modulation, &settings.macros, self.strike.hands);
        let lfos = [
            (
                modulation.lfo1_wave,
                self.own(Own::Lfo1Rate, modulation.lfo1_hz),
                self.own(Own::Lfo1Depth, modulation.lfo1_pct),
            ),
            (
                modulation.lfo2_wave,
                self.own(Own::Lfo2Rate, modulation.lfo2_hz),
                self.own(Own::Lfo2Depth, modulation.lfo2_pct),
            ),
        ];
        let [lfo1, lfo2] = [0, 1].map(|lfo| {
            let ((wave, rate_hz, depth_pct), turns) = (lfos[lfo], &mut self.lfo_turns[lfo]);
            *turns = step.synced_turns[lfo]
                .unwrap_or(*turns + f64::from(rate_hz * step.elapsed_ms * 1e-3));
            wave_at(wave, *turns, lfo_seed, lfo as u32) * depth_pct * 0.01
        });
        let now: Values = [
            lfo1,
            lfo2,
            self.envelope_nrm(settings, step),
            hands.velocity_nrm,
            ((hands.key_st - MIDDLE_C_ST) * KEY_REACH_ST.recip()).clamp(-1.0, 1.0),
            hands.pressure_nrm,
            hands.wheel_nrm,
            hands.slide_nrm,
            self.random,
            macros.macro1_pct * 0.01,
            macros.macro2_pct * 0.01,
            macros.macro3_pct * 0.01,
            macros.macro4_pct * 0.01,
        ];
        for (value, now) in self.values.iter_mut().zip(now) {
            *value = if (now - *value).abs() < 1e-5 { now } else { lerp(*value, now, smoothing) };
        }
    }

    #[inline]
    fn envelope_nrm(&mut self, settings: &Settings, step: &Step) -> f32 {
        let (modulation, level_nrm) = (&settings.modulation, self.envelope_nrm);
        let level_nrm = if !self.strike.is_held {
            lerp(level_nrm, 0.0, step.release)
        } else if self.is_attacking {
            (level_nrm + step.elapsed_ms / modulation.attack_ms.max(1e-3)).min(1.0)
        } else {
            lerp(level_nrm, modulation.sustain_pct * 0.01, step.decay)
        };
        self.is_attacking &= level_nrm < 1.0;
        self.envelope_nrm = if level_nrm < 1e-9 { 0.0 } else { level_nrm };
        self.envelope_nrm
    }

    /// The sine itself is not smoothed, which would make a quick vibrato shallower.
    #[inline]
    pub fn vibrato_st(&mut self, settings: &Settings, step: &Step) -> f32 {
        let movement = &settings.movement;
        self.struck_ms += step.elapsed_ms;
        let depth_cents = self.own(Own::Vibrato, movement.vibrato_cents);
        if depth_cents == 0.0 {
            return 0.0;
        }
        let faded_nrm = smoothstep(self.struck_ms / movement.vibrato_fade_ms.max(1e-3));
        self.vibrato_nrm = lerp(self.vibrato_nrm, faded_nrm, step.smoothing);
        let turns = self.vibrato_turns
            + self.own(Own::VibratoRate, movement.vibrato_hz) * step.elapsed_ms * 1e-3;
        self.vibrato_turns = turns - turns as u32 as f32;
        sine(self.vibrato_turns) * self.vibrato_nrm * depth_cents * 0.01
    }
}

/// `turns` is from 0 to 1. It starts at 0, rising.
#[inline]
fn triangle(turns: f32) -> f32 {
    let quarters = 4.0 * turns;
    quarters.min(2.0 - quarters).max(quarters - 4.0)
}

/// The same, rounded into a sine to 2 parts in 10⁴.
#[inline]
fn sine(turns: f32) -> f32 {
    let x = triangle(turns);
    x * (1.570_3 + x * x * (0.072 * x * x - 0.642_3))
}

#[inline]
fn wave_at(wave: Wave, turns: f64, seed: u32, lfo: u32) -> f32 {
    let cycle = turns as i64;
    let turns = (turns - cycle as f64) as f32;
    let random = |ahead: i64| draw(mix_seeds(seed, lfo), (cycle + ahead) as u32);
    match wave {
        Wave::Sine => sine(turns),
        Wave::Triangle => triangle(turns),
        Wave::Ramp => 2.0 * turns - 1.0,
        Wave::Square => 1f32.copysign(0.5 - turns),
        Wave::SmoothRandom => lerp(random(0), random(1), smoothstep(turns)),
        Wave::SteppedRandom => random(0),
    }
}
