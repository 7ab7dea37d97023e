//! The released names of items that have been renamed. The `maemi` crate gives them their paths.

#![doc(hidden)]
#![allow(deprecated)]

use crate::dsp::decimator::Decimator;
use crate::dsp::resonator::{self, Coefficients, Mode, Resonator};
use crate::dsp::rotor::Rotor;
use crate::dsp::{Lanes, Mask, lanes, pulse};
use crate::models::cicada::{life, ribs};
use crate::models::{Environment, Performance, call};
use fearless_simd::Simd;

#[deprecated(note = "use `Environment`")]
pub type Air = Environment;

#[deprecated(note = "use `Pulses`")]
pub type Train<S> = crate::dsp::train::Train<S, { ribs::EVENTS + 1 }>;

#[deprecated(note = "use `Coefficients`")]
#[derive(Clone, Copy)]
pub struct Tuning<S: Simd> {
    pub turn: Lanes<S>,
    pub loss: Lanes<S>,
}

impl<S: Simd> From<Tuning<S>> for Coefficients<S> {
    #[inline(always)]
    fn from(tuning: Tuning<S>) -> Self {
        Self { frequency: tuning.turn, damping: tuning.loss }
    }
}

#[deprecated(note = "use `coefficients`")]
#[inline(always)]
pub fn tuning<S: Simd>(centre_hz: Lanes<S>, q: f32, rate_hz: f32) -> Tuning<S> {
    let Coefficients { frequency, damping } = resonator::coefficients(centre_hz, q, rate_hz);
    Tuning { turn: frequency, loss: damping }
}

#[deprecated(note = "use `flush_pair`")]
#[inline(always)]
pub fn settled<S: Simd>(fresh: Mask<S>, states: [Lanes<S>; 2]) -> [Lanes<S>; 2] {
    lanes::flush_pair(fresh, states)
}

#[deprecated(note = "use `bipolar_cycle`, with half the position")]
#[inline(always)]
pub fn bipolar<S: Simd>(position: Lanes<S>) -> Lanes<S> {
    pulse::bipolar_cycle(position * 0.5)
}

macro_rules! settle {
    ($($filter:ident),+) => {$(
        impl<S: Simd> $filter<S> {
            #[doc(hidden)]
            #[deprecated(note = "use `begin_span`")]
            #[inline(always)]
            pub fn settle(&mut self, fresh: Mask<S>) {
                self.begin_span(fresh);
            }
        }
    )+};
}

settle!(Resonator, Mode, Rotor);

impl<S: Simd> Mode<S> {
    #[doc(hidden)]
    #[deprecated(note = "use `input_gain`")]
    #[inline(always)]
    pub fn turn(&self) -> Lanes<S> {
        self.input_gain()
    }
}

impl Decimator {
    #[doc(hidden)]
    #[deprecated(note = "use `flush_tail`")]
    pub fn settle(&mut self) -> bool {
        self.flush_tail()
    }
}

impl life::Settings {
    #[doc(hidden)]
    #[deprecated(note = "use `pose`")]
    pub fn envelopes(&self, call: &call::Shape, voice: &Performance) -> [f32; 2] {
        let life::LifePose { arch_st, buzz_nrm, .. } = self.pose(call, voice);
        [arch_st, buzz_nrm]
    }
}
