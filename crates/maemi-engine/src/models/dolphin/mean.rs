//! The mean of the clicks. A short, low click pushes only one way, and a buzz of them is mostly DC.

use crate::dsp::Frame;
use std::f64::consts::TAU;

/// Of each of two low-passes in a row. At 50 Hz, taking their output away changes 0.2 dB.
const CORNER_HZ: f64 = 8.0;
/// −120 dBFS.
const SILENT: f64 = 1e-6;

/// In double precision, because the corner may lie at a 100,000th of the rate.
#[derive(Clone, Copy)]
pub(super) struct Mean {
    step: f64,
    states: [[f64; 2]; 2],
}

impl Mean {
    pub fn new(rate_hz: f32) -> Self {
        Self { step: TAU * CORNER_HZ / f64::from(rate_hz), states: [[0.0; 2]; 2] }
    }

    pub fn is_ringing(&self) -> bool {
        self.states.iter().any(|[_, mean]| mean.abs() > SILENT)
    }

    /// Keeps it from the subnormal numbers.
    pub fn flush(&mut self) {
        for state in self.states.as_flattened_mut().iter_mut().filter(|it| it.abs() < 1e-12) {
            *state = 0.0;
        }
    }

    pub fn tick(&mut self, sound: Frame) -> Frame {
        std::array::from_fn(|side| {
            let [first, mean] = &mut self.states[side];
            *mean += (*first - *mean) * self.step;
            *first += (f64::from(sound[side]) - *first) * self.step;
            *mean as f32
        })
    }
}
