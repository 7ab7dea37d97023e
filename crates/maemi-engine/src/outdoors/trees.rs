//! Scattering by trunks and leaves: a feedback delay network (Jot and Chaigne 1991).
//!
//! Three ranks of delays first turn one click into 4096 echoes, so that the network never flutters.
//! Every delay loses in proportion to its length, so that no mode outlasts the others.

use crate::dsp::lines::{LINES, Lines};
use crate::dsp::noise::draw;
use crate::dsp::slew::Slew;
use crate::dsp::{Frame, db_to_gain};
use std::f32::consts::PI;

const RANKS: usize = 4;
const NETWORK: usize = RANKS - 1;
/// The shortest and the longest delay of the leaves, the twigs, the trunks and the network. The
/// first three together last about as long as one round of the network, which keeps the decay even.
const DELAYS_S: [[f32; 2]; RANKS] =
    [[0.0001, 0.0023], [0.0004, 0.009], [0.003, 0.07], [0.021, 0.127]];
/// The decay is as set at the first frequency, and twice as quick at the second.
const NOMINAL_HZ: f32 = 2000.0;
const DULL_HZ: f32 = 8000.0;
/// A one-pole filter that lost more on one round would bend the decay near the nominal frequency.
const MOST_DULLING_DB: f32 = 5.0;
/// How much longer than the setting the lowest sounds may last.
pub const LONGEST_RATIO: f32 = 1.12;

type Row = [f32; LINES];

pub(super) struct Trees {
    rate_hz: f32,
    ranks: [Lines; RANKS],
    delays_s: [Row; RANKS],
    signs: [Row; RANKS],
    gains: [Slew<LINES>; RANKS],
    poles: Slew<LINES>,
    dulled: Row,
}

impl Trees {
    pub fn new(rate_hz: f32) -> Self {
        let chance = |rank: usize, index: usize| draw(rank as u32 + 9, index as u32);
        // One delay falls by chance into each sixteenth of the range.
        let lengths: [[usize; LINES]; RANKS] = std::array::from_fn(|rank| {
            let [shortest_s, longest_s] = DELAYS_S[rank];
            std::array::from_fn(|line| {
                let share =
                    ((line * 7 % LINES) as f32 + 0.5 + 0.4 * chance(rank, line)) / LINES as f32;
                ((shortest_s + (longest_s - shortest_s) * share) * rate_hz) as usize + 1
            })
        });
        Self {
            rate_hz,
            ranks: lengths.map(Lines::new),
            delays_s: lengths.map(|rank| rank.map(|length| length as f32 / rate_hz)),
            signs: std::array::from_fn(|rank| {
                std::array::from_fn(|line| chance(rank, LINES + line).signum())
            }),
            gains: [Slew::ZERO; RANKS],
            poles: Slew::ZERO,
            dulled: [0.0; LINES],
        }
    }

    pub fn clear(&mut self) {
        self.ranks.iter_mut().for_each(Lines::clear);
        self.dulled = [0.0; LINES];
    }

    pub fn steer(&mut self, reverb_s: f32, frames: usize) {
        let losses_db = self.delays_s.map(|rank| rank.map(|delay_s| 60.0 * delay_s / reverb_s));
        let mut gains = losses_db.map(|rank| rank.map(|loss_db| db_to_gain(-loss_db)));
        // The response keeps the energy of its click, however long it is.
        let [leaves, twigs, trunks, round] =
            gains.map(|rank| rank.iter().map(|gain| gain * gain).sum::<f32>() / LINES as f32);
        let even = ((1.0 - round) / (leaves * twigs * trunks)).sqrt();
        gains[0] = gains[0].map(|gain| gain * even);

        // A one-pole filter passes 1 / (1 + stiffness × bend) of the power.
        let bend = |freq_hz: f32| (PI * freq_hz / self.rate_hz).sin().powi(2);
        let dull_hz = DULL_HZ.min(0.4 * self.rate_hz);
        let mut poles = [0.0; LINES];
        for ((pole, gain), loss_db) in
            poles.iter_mut().zip(&mut gains[NETWORK]).zip(losses_db[NETWORK])
        {
            let dulling_db = loss_db.min(MOST_DULLING_DB) * (dull_hz / DULL_HZ).powi(2);
            let stiffness = (db_to_gain(2.0 * dulling_db) - 1.0) / bend(dull_hz);
            let root = (1.0 + stiffness).sqrt();
            *pole = (root - 1.0) / (root + 1.0);
            *gain *= (1.0 - *pole) * (1.0 + stiffness * bend(NOMINAL_HZ.min(0.7 * dull_hz))).sqrt();
        }
        self.poles.aim(poles, frames);
        for ((slew, gains), signs) in self.gains.iter_mut().zip(gains).zip(&self.signs) {
            slew.aim(times(&gains, signs), frames);
        }
    }

    /// Sixteen unrelated outputs, each with the mean power of the two inputs.
    #[inline(always)]
    pub fn tick(&mut self, input: Frame) -> Row {
        let [diffusion @ .., network] = &mut self.ranks;
        let mut sound: Row = std::array::from_fn(|line| input[line % 2]);
        for (rank, gains) in diffusion.iter_mut().zip(&mut self.gains) {
            let echoes = rank.read();
            rank.write(&sound);
            sound = hadamard(times(&echoes, gains.tick()));
        }
        let (echoes, poles) =
            (times(&network.read(), self.gains[NETWORK].tick()), self.poles.tick());
        self.dulled = std::array::from_fn(|line| echoes[line] + self.dulled[line] * poles[line]);
        let returned = hadamard(self.dulled);
        let fed: Row = std::array::from_fn(|line| returned[line] + sound[line]);
        network.write(&fed);
        // One line alone would repeat a quarter of itself after its own delay.
        hadamard(times(&fed, &self.signs[0]))
    }
}

#[inline(always)]
fn times(a: &Row, b: &Row) -> Row {
    std::array::from_fn(|line| a[line] * b[line])
}

/// Gives every line an equal share of every other, and keeps the energy.
#[inline(always)]
fn hadamard(row: Row) -> Row {
    let butterflies = |row: Row| -> Row {
        std::array::from_fn(|line| {
            let (even, odd) = (row[2 * (line % 8)], row[2 * (line % 8) + 1]);
            if line < 8 { even + odd } else { even - odd }
        })
    };
    butterflies(butterflies(butterflies(butterflies(row)))).map(|sample| 0.25 * sample)
}
