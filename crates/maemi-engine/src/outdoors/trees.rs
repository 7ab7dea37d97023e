//! Scattering by trunks and leaves: a feedback delay network (Jot and Chaigne 1991).
//!
//! Three ranks of delays first turn one click into 4096 echoes, so that the network never flutters.
//! Every delay loses in proportion to its length, so that no mode outlasts the others.

use crate::dsp::lines::{LINES, Lines};
use crate::dsp::noise::draw;
use crate::dsp::slew::Slew;
use crate::dsp::{Frame, db_to_gain};
use crate::models::MAX_SPAN_SAMPLES;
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
/// Up to a span of each line, which is much shorter than any delay of the network.
type Block = [[f32; MAX_SPAN_SAMPLES]; LINES];

pub(super) struct Trees {
    rate_hz: f32,
    ranks: [Lines; RANKS],
    delays_s: [Row; RANKS],
    signs: [Row; RANKS],
    gains: [Slew<LINES>; RANKS],
    poles: Slew<LINES>,
    dulled: Row,
    blocks: Box<[Block; 2]>,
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
            blocks: Box::new([[[0.0; MAX_SPAN_SAMPLES]; LINES]; 2]),
        }
    }

    pub fn clear(&mut self) {
        self.ranks.iter_mut().for_each(Lines::clear);
        self.dulled = [0.0; LINES];
    }

    pub fn add_echoes_of(&mut self, other: &Self, gain: f32) {
        for (rank, others) in self.ranks.iter_mut().zip(&other.ranks) {
            rank.add(others, gain);
        }
        self.dulled = std::array::from_fn(|line| self.dulled[line] + other.dulled[line] * gain);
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
            slew.aim(std::array::from_fn(|line| gains[line] * signs[line]), frames);
        }
    }

    /// Scatters the first frames of `input` into sixteen unrelated outputs, each with the mean power
    /// of the two sides. It works line by line, so that the compiler can take many frames at once.
    pub fn scatter(&mut self, input: &[Frame]) -> &Block {
        let (frames, [sound, echoes]) = (input.len(), &mut *self.blocks);
        for (line, samples) in sound.iter_mut().enumerate() {
            samples.iter_mut().zip(input).for_each(|(sample, frame)| *sample = frame[line % 2]);
        }
        let [diffusion @ .., network] = &mut self.ranks;
        for (rank, gains) in diffusion.iter_mut().zip(&mut self.gains) {
            rank.delay(sound, frames);
            amplify(sound, gains, frames);
            hadamard(sound, frames);
        }
        network.read_ahead(echoes, frames);
        amplify(echoes, &mut self.gains[NETWORK], frames);
        for at in 0..frames {
            let poles = self.poles.tick();
            self.dulled =
                std::array::from_fn(|line| echoes[line][at] + self.dulled[line] * poles[line]);
            echoes.iter_mut().zip(self.dulled).for_each(|(samples, dulled)| samples[at] = dulled);
        }
        hadamard(echoes, frames);
        for ((fed, returned), sign) in sound.iter_mut().zip(&mut *echoes).zip(self.signs[0]) {
            for (fed, returned) in fed[..frames].iter_mut().zip(returned) {
                *fed += *returned;
                *returned = *fed * sign;
            }
        }
        network.delay(sound, frames);
        // One line alone would repeat a quarter of itself after its own delay.
        hadamard(echoes, frames);
        echoes
    }
}

fn amplify(block: &mut Block, gains: &mut Slew<LINES>, frames: usize) {
    let moving = gains.left_frames().min(frames);
    for at in 0..moving {
        block.iter_mut().zip(gains.tick()).for_each(|(samples, gain)| samples[at] *= gain);
    }
    for (samples, gain) in block.iter_mut().zip(gains.values()) {
        samples[moving..frames].iter_mut().for_each(|sample| *sample *= gain);
    }
}

/// Gives every line an equal share of every other, and keeps the energy.
fn hadamard(block: &mut Block, frames: usize) {
    for lines in (0..4)
        .map(|n| [0, 1, 2, 3].map(|k| 4 * n + k))
        .chain((0..4).map(|n| [n, n + 4, n + 8, n + 12]))
    {
        let Ok([a, b, c, d]) = block.get_disjoint_mut(lines) else { continue };
        for (((a, b), c), d) in a[..frames].iter_mut().zip(b).zip(c).zip(d) {
            let [w, x, y, z] = [*a + *b, *a - *b, *c + *d, *c - *d];
            [*a, *b, *c, *d] = [0.5 * (w + y), 0.5 * (x + z), 0.5 * (w - y), 0.5 * (x - z)];
        }
    }
}
