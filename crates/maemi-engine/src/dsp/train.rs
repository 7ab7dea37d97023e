//! A train of pulses on its way to several filters. Its gains change only from pulse to pulse,
//! so they are written once for each, and the loop that reads them needs no branch.

use super::lanes::{Lanes, splat};
use fearless_simd::prelude::*;

/// The most that a train holds. Its samples and the gains in use then stay in the nearest cache.
pub const SAMPLES: usize = 128;

pub struct Train<S: Simd, const OUTPUTS: usize> {
    samples: [Lanes<S>; SAMPLES],
    /// For each sample, the one at which its gains were written.
    since: [u8; SAMPLES],
    gains: [[Lanes<S>; OUTPUTS]; SAMPLES],
}

impl<S: Simd, const OUTPUTS: usize> Train<S, OUTPUTS> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self { samples: [zero; SAMPLES], since: [0; SAMPLES], gains: [[zero; OUTPUTS]; SAMPLES] }
    }

    /// These hold from this sample on.
    #[inline(always)]
    pub fn set_gains(&mut self, at: usize, gains: [Lanes<S>; OUTPUTS]) {
        self.gains[at % SAMPLES] = gains;
    }

    /// `since` is the sample at which the latest gains were set.
    #[inline(always)]
    pub fn write(&mut self, at: usize, sample: Lanes<S>, since: usize) {
        (self.samples[at % SAMPLES], self.since[at % SAMPLES]) = (sample, since as u8);
    }

    #[inline(always)]
    pub fn read(&self, at: usize) -> (Lanes<S>, &[Lanes<S>; OUTPUTS]) {
        (self.samples[at % SAMPLES], &self.gains[usize::from(self.since[at % SAMPLES]) % SAMPLES])
    }
}
