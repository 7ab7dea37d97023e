//! Equal resonators in series, with a given gain at their centre.

use super::lanes::Lanes;
use super::ramp::{Ramp, Span};
use super::resonator::{self, Coefficients, Resonator};
use fearless_simd::prelude::*;

/// Three equal sections are together this much wider each: √(2^⅓ − 1).
pub const Q_SHARE_OF_THREE: f32 = 0.5098;

#[derive(Clone, Copy)]
pub struct BandPass<S: Simd, const SECTIONS: usize> {
    sections: [Resonator<S>; SECTIONS],
    frequency: Ramp<S>,
    damping: Ramp<S>,
    gain: Ramp<S>,
}

impl<S: Simd, const SECTIONS: usize> BandPass<S, SECTIONS> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let ramp = Ramp::new(simd);
        Self {
            sections: [Resonator::new(simd); SECTIONS],
            frequency: ramp,
            damping: ramp,
            gain: ramp,
        }
    }

    /// `section_q` is 1 or more.
    #[inline(always)]
    pub fn steer(&mut self, centre_hz: Lanes<S>, section_q: f32, gain: Lanes<S>, span: Span<S>) {
        for section in &mut self.sections {
            section.begin_span(span.fresh);
        }
        let coefficients = resonator::coefficients(centre_hz, section_q, span.rate_hz);
        self.frequency.aim(coefficients.frequency, span);
        self.damping.aim(coefficients.damping, span);
        self.gain.aim(gain * section_q.powi(-(SECTIONS as i32)), span);
    }

    /// Adds its answer to `input` to `sound`.
    #[inline(always)]
    pub fn add(&mut self, input: &[Lanes<S>], sound: &mut [Lanes<S>]) {
        if self.frequency.is_still() && self.damping.is_still() {
            self.add_if::<false>(input, sound);
        } else {
            self.add_if::<true>(input, sound);
        }
    }

    #[inline(always)]
    fn add_if<const MOVING: bool>(&mut self, input: &[Lanes<S>], sound: &mut [Lanes<S>]) {
        // A copy, so that the compiler can keep it in registers.
        let mut filter = *self;
        for (sample, &input) in sound.iter_mut().zip(input) {
            *sample = filter.ring::<MOVING>(input).mul_add(filter.gain.tick(), *sample);
        }
        *self = filter;
    }

    #[inline(always)]
    pub fn is_still(&self) -> bool {
        self.frequency.is_still() && self.damping.is_still() && self.gain.is_still()
    }

    #[inline(always)]
    pub fn tick(&mut self, input: Lanes<S>) -> Lanes<S> {
        self.tick_if::<true>(input)
    }

    /// See [`Ramp::tick_if`].
    #[inline(always)]
    pub fn tick_if<const MOVING: bool>(&mut self, input: Lanes<S>) -> Lanes<S> {
        self.ring::<MOVING>(input) * self.gain.tick_if::<MOVING>()
    }

    /// Another signal, times its own gain, joins the sections' before the filter's gain.
    #[inline(always)]
    pub fn tick_beside(&mut self, input: Lanes<S>, [other, gain]: [Lanes<S>; 2]) -> Lanes<S> {
        other.mul_add(gain, self.ring::<true>(input)) * self.gain.tick()
    }

    #[inline(always)]
    fn ring<const MOVING: bool>(&mut self, input: Lanes<S>) -> Lanes<S> {
        let coefficients = Coefficients {
            frequency: self.frequency.tick_if::<MOVING>(),
            damping: self.damping.tick_if::<MOVING>(),
        };
        // Each section takes the last sample of the one before, so that none waits for another. That
        // also undoes the sample by which a section leads at its centre.
        for index in (1..SECTIONS).rev() {
            let before = self.sections[index - 1].output();
            self.sections[index].tick(before, coefficients);
        }
        self.sections[0].tick(input, coefficients);
        self.sections[SECTIONS - 1].output()
    }
}

/// The gain of one section.
pub fn section_db(centre_hz: f32, q: f32, freq_hz: f32, rate_hz: f32) -> f32 {
    let (real, imaginary) = resonator::response(centre_hz, q, freq_hz, rate_hz);
    20.0 * (real.hypot(imaginary) / q).log10()
}
