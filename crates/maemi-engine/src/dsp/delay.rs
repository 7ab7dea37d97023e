//! A short delay line whose every lane is read at a distance of its own, between samples.

use super::lanes::{LANES, Lanes};
use fearless_simd::{i32x8, prelude::*};

pub struct Delay {
    ring: Vec<[f32; LANES]>,
    newest: usize,
}

impl Delay {
    pub fn new(longest_samples: f32) -> Self {
        Self {
            ring: vec![[0.0; LANES]; (longest_samples as usize + 3).next_power_of_two()],
            newest: 0,
        }
    }

    pub fn clear(&mut self) {
        self.ring.fill([0.0; LANES]);
    }

    #[inline(always)]
    pub fn push<S: Simd>(&mut self, samples: Lanes<S>) {
        self.newest = (self.newest + 1) & (self.ring.len() - 1);
        samples.store_slice(&mut self.ring[self.newest]);
    }

    #[inline(always)]
    pub fn read<S: Simd>(&self, delay_samples: Lanes<S>) -> Lanes<S> {
        let (whole, mask) = (delay_samples.floor(), self.ring.len() - 1);
        let back: i32x8<S> = whole.to_int();
        let (mut newer, mut older) = ([0.0; LANES], [0.0; LANES]);
        for (lane, &back) in back.as_slice().iter().enumerate().take(LANES) {
            let at = self.newest.wrapping_sub(back as usize);
            newer[lane] = self.ring[at & mask][lane];
            older[lane] = self.ring[at.wrapping_sub(1) & mask][lane];
        }
        let newer = Lanes::load_array(whole.simd, newer);
        (Lanes::load_array(whole.simd, older) - newer).mul_add(delay_samples - whole, newer)
    }
}
