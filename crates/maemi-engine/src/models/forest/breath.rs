//! Section 3: the breath that moves the forest, from whichever source is speaking.

use crate::params::{Param, settings};
use std::f32::consts::TAU;

pub const MAX_PEOPLE: usize = 8;
/// Each of the two smoothing stages. Together they take the corners off a controller's steps.
const EASE_S: f32 = 0.12;

/// For each person, what a sensor or a controller says, from out to in.
pub type Breaths = [Option<f32>; MAX_PEOPLE];

settings! {
    pub struct Settings in "Forest/Breath" {
        /// Out sends the singers away and to the edges, and in brings them back.
        breath_pct: f32 = Param::percent("breath", "Breath", 50.0),
        /// How deeply the forest breathes by itself, within the room that Breath leaves on either side.
        depth_pct: f32 = Param::percent("auto_breath", "Own breath", 0.0),
        /// How often it breathes by itself.
        per_minute: f32 = Param::real("breath_rate", "Breath rate", 6.0, "/min").skewed(1.0, 8.0, 30.0),
        /// How many people share the singers, each with a sensor.
        people: u32 = Param::integer("people", "People", 1).range(1.0, MAX_PEOPLE as f32),
    }
}

#[derive(Default)]
pub(super) struct BreathSmoother {
    turns: f64,
    /// For each person, both stages of the smoothing.
    eased: Option<[[f32; 2]; MAX_PEOPLE]>,
}

impl BreathSmoother {
    /// Each person's breath after this much more time.
    pub fn breathe(
        &mut self,
        settings: &Settings,
        sensed: &Breaths,
        elapsed_s: f32,
    ) -> [f32; MAX_PEOPLE] {
        self.turns = (self.turns + f64::from(elapsed_s * settings.per_minute / 60.0)).fract();
        let middle_nrm = settings.breath_pct / 100.0;
        let swing_nrm = middle_nrm.min(1.0 - middle_nrm) * settings.depth_pct / 100.0;
        let own_nrm = middle_nrm + swing_nrm * (TAU * self.turns as f32).sin();
        let targets = sensed.map(|sensed| sensed.unwrap_or(own_nrm));
        let eased = self.eased.get_or_insert(targets.map(|target| [target; 2]));
        let share = 1.0 - (-elapsed_s / EASE_S).exp();
        std::array::from_fn(|person| {
            let [first, second] = &mut eased[person];
            // The offset keeps a long breath out from decaying into subnormal numbers.
            *first += (targets[person] + 1e-9 - *first) * share;
            *second += (*first - *second) * share;
            *second
        })
    }
}
