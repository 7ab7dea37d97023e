//! Moves the settings toward the values that were asked for, so that sweeps do not zip.

use super::settings::{PARAM_COUNT, Settings, params};
use crate::params::{Group, Param};

const TIME_CONSTANT_S: f32 = 0.012;

pub struct Smoother {
    pub settings: Settings,
    params: &'static [Param],
    /// As they were given, so that a value which is given again costs nothing.
    asked: [f32; PARAM_COUNT],
    targets: [f32; PARAM_COUNT],
    values: [f32; PARAM_COUNT],
    moving: bool,
    /// Whether the settings differ from when this was last taken.
    pub changed: bool,
    /// The share of the remaining distance that one step covers.
    share: f32,
}

impl Smoother {
    pub fn new(step_s: f32) -> Self {
        let params = params();
        let values = std::array::from_fn(|index| params[index].default);
        let share = 1.0 - (-step_s / TIME_CONSTANT_S).exp();
        Self {
            settings: Settings::default(),
            params,
            asked: values,
            targets: values,
            values,
            moving: false,
            changed: false,
            share,
        }
    }

    /// Switches and choices change at once.
    pub fn set(&mut self, index: usize, value: f32) {
        let Some(param) = self.params.get(index) else { return };
        if std::mem::replace(&mut self.asked[index], value) == value {
            return;
        }
        self.targets[index] = param.constrain(value);
        if param.is_real() {
            self.moving |= self.targets[index] != self.values[index];
        } else if self.values[index] != self.targets[index] {
            self.changed = true;
            self.values[index] = self.targets[index];
            self.settings.set(index, self.values[index]);
        }
    }

    /// Where a parameter stands, without its modulation.
    pub fn value(&self, index: usize) -> f32 {
        self.values[index]
    }

    /// Holds until the parameter itself next moves.
    pub fn modulate(&mut self, index: usize, value: f32) {
        self.settings.set(index, value);
    }

    pub fn step(&mut self) {
        self.advance(self.share);
    }

    /// Goes all the way, for when nothing sounds.
    pub fn arrive(&mut self) {
        self.advance(1.0);
    }

    fn advance(&mut self, share: f32) {
        if !std::mem::take(&mut self.moving) {
            return;
        }
        for (index, (value, &target)) in self.values.iter_mut().zip(&self.targets).enumerate() {
            if *value != target {
                let distance = (target - *value) * (1.0 - share);
                let arrived = distance.abs() < 1e-4 * target.abs().max(1.0);
                *value = if arrived { target } else { target - distance };
                self.settings.set(index, *value);
                self.moving |= !arrived;
                self.changed = true;
            }
        }
    }
}
