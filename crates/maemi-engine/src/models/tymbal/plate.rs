//! Equation 1 and table 1: the plate is a mass on a spring, and each rib that buckles adds to the
//! mass. Two resonators, one for each mode, are retuned at each event.

use super::ribs::{self, Buckle, OUT};
use crate::dsp::lanes::{Lanes, splat};
use crate::dsp::ramp::{Ramp, Span};
use crate::dsp::rotor::{self, Rotor};
use crate::params::{Param, settings};
use fearless_simd::prelude::*;
use std::f32::consts::TAU;

settings! {
    pub struct Settings in "Tymbal/Plate" {
        /// The spring that holds the plate: stiffer rings higher.
        stiffness_n_m: f32 = Param::real("tymbal_stiffness", "Stiffness", 499.0, "N/m").skewed(20.0, 500.0, 5000.0),
        /// The spring once the ribs are back in shape, which sets the pitch of the rebound.
        out_stiffness_n_m: f32 = Param::real("tymbal_out_stiffness", "Out stiffness", 929.0, "N/m").skewed(20.0, 900.0, 5000.0),
        /// The plate's own mass: heavier rings lower.
        plate_ug: f32 = Param::real("tymbal_plate_mass", "Plate mass", 550.0, "µg").skewed(100.0, 550.0, 5000.0),
        /// What moves with the plate while the muscle pulls.
        load_ug: f32 = Param::real("tymbal_load_mass", "Load mass", 380.0, "µg").skewed(0.0, 380.0, 5000.0),
        /// How long the plate rings.
        q: f32 = Param::real("tymbal_q", "Plate Q", 9.3, "").skewed(2.0, 15.0, 200.0),
        /// The second mode's frequency against the first's; a clamped disc has 2.08.
        mode_ratio: f32 = Param::real("tymbal_mode_ratio", "Mode 2 ratio", 2.08, "").range(1.0, 4.0),
        /// The second mode's level.
        mode_pct: f32 = Param::percent("tymbal_mode_level", "Mode 2 level", 50.0).range(0.0, 200.0),
    }
}

impl Settings {
    /// The first mode after each rib, and after the out-buckle.
    pub fn modes_hz(&self, ribs: &ribs::Settings) -> [f32; OUT + 1] {
        let spring_hz =
            |stiffness_n_m: f32, mass_ug: f32| (stiffness_n_m / (mass_ug * 1e-9)).sqrt() / TAU;
        let mut modes_hz = [spring_hz(self.out_stiffness_n_m, self.plate_ug); OUT + 1];
        let mut mass_ug = self.plate_ug + self.load_ug;
        for (mode_hz, rib_ug) in
            modes_hz.iter_mut().zip([ribs.rib1_ug, ribs.rib2_ug, ribs.rib3_ug, ribs.rib4_ug])
        {
            mass_ug += rib_ug;
            *mode_hz = spring_hz(self.stiffness_n_m, mass_ug);
        }
        modes_hz
    }
}

/// The real and the imaginary part of each mode's pole.
pub(super) type Poles<S> = [Lanes<S>; 4];

#[derive(Clone, Copy)]
struct Mode<S: Simd> {
    rotor: Rotor<S>,
    /// For each event.
    poles: [[Lanes<S>; 2]; OUT + 1],
    /// That of the latest event.
    pole: [Lanes<S>; 2],
    gain: Ramp<S>,
    q: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Plate<S: Simd> {
    modes: [Mode<S>; 2],
    /// All that the poles depend on. They are slow to work out, and seldom move.
    tuned_for: (Option<(Settings, [f32; OUT + 1])>, Lanes<S>),
}

impl<S: Simd> Plate<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        let mode = Mode {
            rotor: Rotor::new(simd),
            poles: [[zero; 2]; OUT + 1],
            pole: [zero; 2],
            gain: Ramp::new(simd),
            q: 1.0,
        };
        Self { modes: [mode; 2], tuned_for: (None, zero) }
    }

    #[inline(always)]
    pub fn steer(
        &mut self,
        settings: &Settings,
        modes_hz: [f32; OUT + 1],
        pitch_ratio: Lanes<S>,
        span: Span<S>,
    ) {
        let (known, known_ratio) =
            std::mem::replace(&mut self.tuned_for, (Some((*settings, modes_hz)), pitch_ratio));
        let is_tuned = known == self.tuned_for.0 && known_ratio.simd_eq(pitch_ratio).all_true();
        // A plate that rings longer piles up more pulses.
        let gain = 0.5 * (9.3 / settings.q).min(1.0).sqrt();
        let both = [(1.0, gain), (settings.mode_ratio, gain * settings.mode_pct / 100.0)];
        for (mode, (ratio, gain)) in self.modes.iter_mut().zip(both) {
            mode.rotor.begin_span(span.fresh);
            mode.q = settings.q;
            let input_gain = rotor::input_gain(pitch_ratio * (modes_hz[0] * ratio), span.rate_hz);
            mode.gain.aim(input_gain * gain, span);
            for (pole, mode_hz) in mode.poles.iter_mut().zip(modes_hz).filter(|_| !is_tuned) {
                *pole = rotor::pole(pitch_ratio * (mode_hz * ratio), settings.q, span.rate_hz);
            }
        }
    }

    /// As the latest event left them.
    #[inline(always)]
    pub fn poles(&self) -> Poles<S> {
        let ([cos1, sin1], [cos2, sin2]) = (self.modes[0].pole, self.modes[1].pole);
        [cos1, sin1, cos2, sin2]
    }

    /// Returns the poles for the sample of the event.
    #[inline(always)]
    pub fn retune(&mut self, buckle: &Buckle<S>) -> Poles<S> {
        let ([cos1, sin1], [cos2, sin2]) =
            (self.modes[0].retune(buckle), self.modes[1].retune(buckle));
        [cos1, sin1, cos2, sin2]
    }

    #[inline(always)]
    pub fn is_still(&self) -> bool {
        self.modes[0].gain.is_still() && self.modes[1].gain.is_still()
    }

    /// See [`Ramp::tick_if`].
    #[inline(always)]
    pub fn tick<const MOVING: bool>(&mut self, pulse: Lanes<S>, poles: &Poles<S>) -> Lanes<S> {
        let ([first, second], &[cos1, sin1, cos2, sin2]) = (&mut self.modes, poles);
        first.rotor.tick(pulse * first.gain.tick_if::<MOVING>(), [cos1, sin1], first.q)
            + second.rotor.tick(pulse * second.gain.tick_if::<MOVING>(), [cos2, sin2], second.q)
    }
}

impl<S: Simd> Mode<S> {
    /// An event that falls between samples retunes the plate for its share of one.
    #[inline(always)]
    fn retune(&mut self, buckle: &Buckle<S>) -> [Lanes<S>; 2] {
        let [mut cos, mut sin] = self.poles[0];
        for event in 1..=OUT {
            let (is_now, pole) = (buckle.event.simd_eq(event as f32), self.poles[event]);
            (cos, sin) = (is_now.select(pole[0], cos), is_now.select(pole[1], sin));
        }
        let [last_cos, last_sin] = std::mem::replace(&mut self.pole, [cos, sin]);
        [
            (cos - last_cos).mul_add(buckle.share, last_cos),
            (sin - last_sin).mul_add(buckle.share, last_sin),
        ]
    }
}
