//! Section 3.2: the air sac, a second-order Butterworth band-pass beside the click's path.

use crate::dsp::Frame;
use crate::params::{Param, settings};
use std::f64::consts::PI;

/// A large sac, slowed down, would otherwise ring for minutes.
const MAX_Q_PER_HZ: f32 = 0.4;

settings! {
    pub struct Settings in "Dolphin/Air sac" {
        /// The air sac's resonance, for an animal of 3 m.
        freq_hz: f32 = Param::real("air_sac_freq", "Air sac pitch", 3500.0, "Hz").skewed(500.0, 3500.0, 10_000.0),
        /// How long the air sac rings.
        q: f32 = Param::real("air_sac_q", "Air sac Q", 5.0, "").skewed(0.7, 5.0, 60.0),
        /// The air sac's level beside the click.
        level_pct: f32 = Param::percent("air_sac_level", "Air sac level", 50.0).range(0.0, 200.0),
    }
}

/// Trapezoidal, and in double precision because it may lie at a 50,000th of the rate. It is
/// linear, so one filter serves all voices.
#[derive(Default)]
pub(super) struct AirSac {
    /// The band-pass and the low-pass state of each side.
    states: [[f64; 2]; 2],
    frequency: f64,
    damping: f64,
}

impl AirSac {
    pub fn steer(&mut self, centre_hz: f32, q: f32, rate_hz: f32) {
        self.frequency = (PI * f64::from(centre_hz / rate_hz).min(0.45)).tan();
        self.damping = f64::from(q.min(MAX_Q_PER_HZ * centre_hz)).recip();
        if !self.is_ringing() {
            self.states = Default::default();
        }
    }

    pub fn is_ringing(&self) -> bool {
        self.states.as_flattened().iter().any(|state| state.abs() > 1e-8)
    }

    pub fn tick(&mut self, push: Frame) -> Frame {
        let share = (1.0 + self.frequency * (self.frequency + self.damping)).recip();
        std::array::from_fn(|side| {
            let [band_state, low_state] = &mut self.states[side];
            let band =
                (*band_state + self.frequency * (f64::from(push[side]) - *low_state)) * share;
            *band_state = 2.0 * band - *band_state;
            *low_state += 2.0 * self.frequency * band;
            band as f32
        })
    }
}
