//! Absorption by the air, after ISO 9613-1, as a chain of shelving filters.
//!
//! The shelves' poles never move, so a change of distance only mixes their outputs anew. Their
//! depths are fitted to the standard's curve, for a row of distances, when the filter is made.

use super::FURTHEST_M;
use crate::dsp::slew::Slew;
use crate::dsp::{Frame, db_to_gain};
use crate::models::Bus;
use std::f32::consts::{PI, SQRT_2};

/// The standard's reference temperature and pressure, at a summer's humidity.
const TEMPERATURE_K: f32 = 293.15;
const HUMIDITY_PCT: f32 = 70.0;
const SHELVES: usize = 8;
const CORNERS_HZ: [f32; SHELVES] =
    [420.0, 1900.0, 3800.0, 5500.0, 7500.0, 9500.0, 12_000.0, 15_500.0];
const ROWS: usize = 25;
const FIT_POINTS: usize = 32;
const FIT_ROUNDS: usize = 40;
/// A loss beyond this need only be as great.
const MOST_LOSS_DB: f32 = 40.0;

/// Equations 3 to 5 of the standard, and annex B for the water vapour, at sea level.
pub fn absorption_db_per_m(freq_hz: f32, temperature_k: f32, humidity_pct: f32) -> f32 {
    let (warmth, square) = (temperature_k / 293.15, freq_hz * freq_hz);
    let vapour_pct =
        humidity_pct * 10f32.powf(4.6151 - 6.8346 * (273.16 / temperature_k).powf(1.261));
    let oxygen_hz = 24.0 + 4.04e4 * vapour_pct * (0.02 + vapour_pct) / (0.391 + vapour_pct);
    let nitrogen_hz =
        (9.0 + 280.0 * vapour_pct * (-4.17 * (warmth.cbrt().recip() - 1.0)).exp()) / warmth.sqrt();
    let oxygen = 0.01275 * (-2239.1 / temperature_k).exp() / (oxygen_hz + square / oxygen_hz);
    let nitrogen = 0.1068 * (-3352.0 / temperature_k).exp() / (nitrogen_hz + square / nitrogen_hz);
    8.686 * square * (1.84e-11 * warmth.sqrt() + (oxygen + nitrogen) / warmth.powf(2.5))
}

pub(super) struct Air {
    /// Each corner as the trapezoidal rule warps it.
    corners: [f32; SHELVES],
    /// The root of each shelf's gain at high frequencies, for evenly spaced distances from 0.
    rows: [[f32; SHELVES]; ROWS],
    roots: Slew<SHELVES>,
    /// For each pair of channels and each shelf, the band-pass and the low-pass state.
    states: Vec<[[Frame; 2]; SHELVES]>,
}

impl Air {
    pub fn new(rate_hz: f32, pairs: usize) -> Self {
        let warp = |freq_hz: f32| (PI * freq_hz / rate_hz).tan();
        // At a low rate all corners move down together.
        let squeeze = (rate_hz / 44_100.0).min(1.0);
        let corners = CORNERS_HZ.map(|corner_hz| warp(corner_hz * squeeze));
        let points_hz: [f32; FIT_POINTS] = std::array::from_fn(|n| {
            18_000.0 * squeeze * ((n + 2) as f32 / (FIT_POINTS + 1) as f32).powi(2)
        });
        let mut fit = Fit {
            highs: points_hz
                .map(|hz| corners.map(|corner| 1.0 / (1.0 + (corner / warp(hz)).powi(4)))),
            powers: [1.0; SHELVES],
        };
        let losses_db_per_m =
            points_hz.map(|hz| absorption_db_per_m(hz, TEMPERATURE_K, HUMIDITY_PCT));
        let rows = std::array::from_fn(|row| {
            let way_m = FURTHEST_M * row as f32 / (ROWS - 1) as f32;
            if row > 0 {
                fit.approach(losses_db_per_m.map(|loss| loss * way_m));
            }
            fit.powers.map(|power| power.sqrt().sqrt())
        });
        Self { corners, rows, roots: Slew::ZERO, states: vec![[[[0.0; 2]; 2]; SHELVES]; pairs] }
    }

    pub fn reset(&mut self) {
        self.states.fill([[[0.0; 2]; 2]; SHELVES]);
        self.roots.aim([1.0; SHELVES], 0);
    }

    /// `way_m` is how much air the sound goes through.
    pub fn steer(&mut self, way_m: f32, frames: usize) {
        let place = way_m / FURTHEST_M * (ROWS - 1) as f32;
        let row = (place as usize).min(ROWS - 2);
        let (near, far, share) = (self.rows[row], self.rows[row + 1], place - row as f32);
        self.roots.aim(std::array::from_fn(|n| near[n] + (far[n] - near[n]) * share), frames);
        for state in self.states.as_flattened_mut().as_flattened_mut().as_flattened_mut() {
            *state = if state.abs() < 1e-12 { 0.0 } else { *state };
        }
    }

    pub fn process(&mut self, pairs: &mut [Bus], frames: usize) {
        let scales = self.corners.map(|corner| 1.0 / (1.0 + corner * (corner + SQRT_2)));
        for at in 0..frames {
            let roots = self.roots.tick();
            for (pair, states) in pairs.iter_mut().zip(&mut self.states) {
                let mut frame = pair[at];
                for (n, [bands, lows]) in states.iter_mut().enumerate() {
                    let (corner, root) = (self.corners[n], roots[n]);
                    for side in 0..2 {
                        let high = (frame[side] - ((corner + SQRT_2) * bands[side] + lows[side]))
                            * scales[n];
                        let band = corner * high + bands[side];
                        let low = corner * band + lows[side];
                        (bands[side], lows[side]) = (corner * high + band, corner * band + low);
                        frame[side] = low + root * (SQRT_2 * band + root * high);
                    }
                }
                pair[at] = frame;
            }
        }
    }
}

/// A shelf passes `1 + (power − 1) × high` of the power at a frequency.
struct Fit {
    highs: [[f32; SHELVES]; FIT_POINTS],
    powers: [f32; SHELVES],
}

impl Fit {
    /// Weighted least squares in decibels, one shelf at a time, from where the last fit ended.
    fn approach(&mut self, losses_db: [f32; FIT_POINTS]) {
        let passed = |power: f32, high: f32| 1.0 + (power - 1.0) * high;
        // A small loss must be exact, and a great one is hardly heard.
        let weights = losses_db.map(|loss_db| (1.0 + 0.25 * loss_db).powi(-2));
        let wanted = losses_db.map(|loss_db| db_to_gain(-2.0 * loss_db.min(MOST_LOSS_DB)));
        for shelf in (0..SHELVES).cycle().take(FIT_ROUNDS * SHELVES) {
            let (mut pull, mut stiffness) = (0.0, 0.0);
            for (point, highs) in self.highs.iter().enumerate() {
                let all: f32 = self
                    .powers
                    .iter()
                    .zip(highs)
                    .map(|(&power, &high)| passed(power, high))
                    .product();
                let excess = (all / wanted[point]).ln();
                if losses_db[point] < MOST_LOSS_DB || excess > 0.0 {
                    let slope = highs[shelf] / passed(self.powers[shelf], highs[shelf]);
                    pull += weights[point] * slope * excess;
                    stiffness += weights[point] * slope * slope;
                }
            }
            let power = self.powers[shelf];
            self.powers[shelf] =
                (power - pull / stiffness.max(1e-9)).clamp((0.5 * power).max(1e-6), 2.0);
        }
    }
}
