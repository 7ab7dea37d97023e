//! Room for signals on their way between organs. All groups share it, so it stays in the cache.

use super::cicada::ribs::Train;
use crate::dsp::{Lanes, lanes::splat, train};
use fearless_simd::prelude::*;

pub struct Scratch<S: Simd> {
    /// One for each tymbal.
    pub trains: [Train<S>; 2],
    pub snaps: [Lanes<S>; train::SAMPLES],
}

impl<S: Simd> Scratch<S> {
    pub fn new(simd: S) -> Self {
        Self {
            trains: [Train::new(simd), Train::new(simd)],
            snaps: [splat(simd, 0.0); train::SAMPLES],
        }
    }
}
