//! When each individual sings. It has an oscillator, whose phase is drawn toward or away from the phases
//! that it hears (Kuramoto's coupling). It hears them summed on a grid, so the cost is linear.

use super::Traits;
use crate::dsp::LANES;
use crate::dsp::lanes::{self, Lanes, splat};
use crate::dsp::noise::{Noise, mix_seeds};
use crate::dsp::oscillator::{cosine, fraction};
use crate::dsp::pulse::raised_cosine;
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

/// The cells round the listener, in a near and a far ring.
pub const SECTORS: usize = 8;
/// At full synchrony, the most that the neighbours add to the rate, as a multiple of it.
const COUPLING: f32 = 3.0;
/// The share of the pull that comes from the whole forest, which keeps it from splitting into camps.
const DISTANT_SHARE: f32 = 0.5;

settings! {
    pub struct Settings in "Forest/Neighbours" {
        /// Below 0 neighbours take turns, at 0 they ignore each other, and above it they fall into step.
        synchrony_pct: f32 = Param::percent("synchrony", "Synchrony", 0.0).range(-100.0, 100.0),
        /// The time from one of an individual's swells, or calls, to its next.
        period_s: f32 = Param::real("swell_period", "Swell period", 9.0, "s").skewed(1.0, 10.0, 60.0),
        /// The share of that period that a swell fills; the rest is a pause.
        length_pct: f32 = Param::percent("swell_length", "Swell length", 70.0).range(10.0, 100.0),
        /// How far each singer lags those on its left when in step, which sends the song across the forest.
        wave_pct: f32 = Param::percent("wave", "Wave", 30.0).range(-100.0, 100.0),
    }
}

/// Sums of the cosine and the sine of the phases, and of their weights.
type Sum = [f32; 3];

#[derive(Default)]
pub(super) struct Field {
    /// What is being summed, for each cell and for the forest by loudness.
    cells: [Sum; 2 * SECTORS],
    whole: Sum,
    /// The mean phasor that each cell heard a moment ago.
    heard: [[f32; 2]; 2 * SECTORS],
}

impl Field {
    pub fn begin_span(&mut self) {
        let (cells, whole) = (std::mem::take(&mut self.cells), std::mem::take(&mut self.whole));
        for (cell, heard) in self.heard.iter_mut().enumerate() {
            let ring = cell / SECTORS * SECTORS;
            let around = [
                cell,
                cell,
                ring + (cell + 1) % SECTORS,
                ring + (cell + SECTORS - 1) % SECTORS,
                cell ^ SECTORS,
            ];
            let near: Sum =
                std::array::from_fn(|part| around.iter().map(|&other| cells[other][part]).sum());
            let mean = |sum: Sum, part: usize| sum[part] / sum[2].max(1e-9);
            *heard = [0, 1].map(|part| {
                (1.0 - DISTANT_SHARE) * mean(near, part) + DISTANT_SHARE * mean(whole, part)
            });
        }
    }
}

/// Eight individuals' slowest oscillators, which time their swells.
pub(super) struct SwellOscillators<S: Simd> {
    turns: Lanes<S>,
    /// This swell's readings of the stochastic rate and length, from −1 to 1.
    draws: [Lanes<S>; 2],
    noise: Noise<S>,
}

pub(super) struct Audibility<S: Simd> {
    pub presence_nrm: Lanes<S>,
    /// How loud each is where the listener stands.
    pub power: Lanes<S>,
}

pub(super) struct Swell<S: Simd> {
    pub level_nrm: Lanes<S>,
    /// 1 where one has just begun.
    pub starts: Lanes<S>,
    pub since_s: Lanes<S>,
}

impl<S: Simd> SwellOscillators<S> {
    #[inline(always)]
    pub fn new(traits: &Traits<S>) -> Self {
        let mut noise = Noise::new(traits.pace.simd);
        for (lane, &seed) in traits.seeds.iter().enumerate() {
            noise.seed(lane, mix_seeds(seed, 2));
        }
        Self { turns: traits.first_turns, draws: [splat(traits.pace.simd, 0.0); 2], noise }
    }

    #[inline(always)]
    pub fn advance(
        &mut self,
        all: &super::Settings,
        traits: &Traits<S>,
        Audibility { presence_nrm: presence, power }: Audibility<S>,
        field: &mut Field,
        elapsed_s: f32,
    ) -> Swell<S> {
        let (settings, width) = (&all.neighbours, all.pulses.random_pct / 100.0);
        let mut rate = traits
            .pace
            .mul_add(0.003 * all.singers.diversity_pct, self.draws[0].mul_add(width, 1.0));
        if settings.synchrony_pct != 0.0 {
            let turns = traits.side.mul_add(settings.wave_pct * 0.0025, self.turns);
            let (cos, sin) = (cosine(fraction(turns)), cosine(fraction(turns - 0.25)));
            let (mut heard_cos, mut heard_sin) = ([0.0; LANES], [0.0; LANES]);
            let parts = [cos * presence, sin * presence, presence];
            for (lane, &cell) in traits.cells.iter().enumerate() {
                let cell = usize::from(cell) % (2 * SECTORS);
                [heard_cos[lane], heard_sin[lane]] = field.heard[cell];
                for (sum, part) in field.cells[cell].iter_mut().zip(&parts) {
                    *sum += part[lane];
                }
            }
            for (sum, part) in field.whole.iter_mut().zip(parts) {
                *sum += (part * power).reduce_sum();
            }
            let pull = Lanes::load_array(cos.simd, heard_sin) * cos
                - Lanes::load_array(cos.simd, heard_cos) * sin;
            // Squared, because a twentieth of the full pull already locks a forest in the end.
            let strength = settings.synchrony_pct / 100.0;
            rate += pull * (COUPLING * strength * strength.abs());
        }
        // An individual can wait, but not take a swell back.
        let after = rate.max(0.02).mul_add(elapsed_s / settings.period_s, self.turns);
        let starts = after.simd_ge(1.0);
        self.turns = fraction(after);
        if starts.any_true() {
            for draw in &mut self.draws {
                *draw = starts.select(self.noise.bell(starts), *draw);
            }
        }
        let length = (self.draws[1].mul_add(width, 1.0) * (settings.length_pct / 100.0)).min(1.0);
        Swell {
            level_nrm: raised_cosine(self.turns, length),
            starts: lanes::only(starts, splat(length.simd, 1.0)),
            since_s: self.turns * settings.period_s,
        }
    }
}
