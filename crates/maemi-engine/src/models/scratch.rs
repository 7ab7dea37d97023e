//! Room for signals on their way between organs. All groups share it, so it stays in the cache.

use super::cicada::ribs::Pulses;
use crate::dsp::{Lanes, lanes::splat, train};
use fearless_simd::prelude::*;

pub struct Scratch<S: Simd> {
    /// One for each tymbal.
    pub pulses: [Box<Pulses<S>>; 2],
    pub snaps: [Lanes<S>; train::SAMPLES],
}

impl<S: Simd> Scratch<S> {
    /// Not inlined, so that each model does not set stack aside for it.
    #[inline(never)]
    pub fn new(simd: S) -> Self {
        Self {
            pulses: std::array::from_fn(|_| Box::new(Pulses::new(simd))),
            snaps: [splat(simd, 0.0); train::SAMPLES],
        }
    }
}
