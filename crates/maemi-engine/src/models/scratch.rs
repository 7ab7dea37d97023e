//! Room for signals on their way between organs. All groups share it, so it stays in the cache.

use super::MAX_SPAN_SAMPLES;
use super::tymbal::Buckles;
use crate::dsp::{Lanes, lanes::splat};
use fearless_simd::prelude::*;

/// The most samples that an organ of the cicada makes before the next takes over.
pub const STAGE_SAMPLES: usize = 128;

pub struct Scratch<S: Simd> {
    /// The cicada's.
    pub snaps: [Lanes<S>; STAGE_SAMPLES],
    /// The tymbal's.
    pub buckles: Box<Buckles<S>>,
    /// The subtractive model's white noise, two draws for each sample.
    pub draws: Vec<Lanes<S>>,
}

impl<S: Simd> Scratch<S> {
    /// Not inlined, so that each model does not set stack aside for it.
    #[inline(never)]
    pub fn new(simd: S) -> Self {
        Self {
            snaps: [splat(simd, 0.0); STAGE_SAMPLES],
            buckles: Box::new(Buckles::new(simd)),
            draws: vec![splat(simd, 0.0); 2 * MAX_SPAN_SAMPLES],
        }
    }
}
