//! A two-pole band-pass in Chamberlin's state-variable form: four operations a sample, and no
//! click when its frequency moves. The price is a ceiling on the frequency, which is above 26 kHz
//! in oversampled voices and above 13 kHz in the forest.

use super::lanes::{self, Lanes, Mask};
use fearless_simd::prelude::*;
use std::f32::consts::PI;

/// The highest centre, as a share of the rate, that stays stable while centre and Q move.
const MAX_CYCLES_PER_SAMPLE: f32 = 0.3;

/// What a [`Resonator`] runs on. Any point between two of these is stable too.
#[derive(Clone, Copy)]
pub struct Coefficients<S: Simd> {
    /// Chamberlin's F: about 2π times the centre over the sample rate.
    pub frequency: Lanes<S>,
    /// F (F + 1/Q): the share that the band-pass state loses in a sample.
    pub damping: Lanes<S>,
}

/// Puts the peak at `centre_hz`. Damping would raise it, so that is undone. `q` is 1 or more.
#[inline(always)]
pub fn coefficients<S: Simd>(centre_hz: Lanes<S>, q: f32, rate_hz: f32) -> Coefficients<S> {
    let sin = lanes::sin_pi((centre_hz * rate_hz.recip()).min(MAX_CYCLES_PER_SAMPLE));
    let lag = sin * q.recip();
    let frequency = sin * (lag.mul_add(lag, 4.0).sqrt() - lag);
    Coefficients { frequency, damping: frequency * (frequency + q.recip()) }
}

/// The complex gain at `freq_hz`, as (real, imaginary). At the centre it is about `q`.
pub fn response(centre_hz: f32, q: f32, freq_hz: f32, rate_hz: f32) -> (f32, f32) {
    let centre = (PI * (centre_hz / rate_hz).min(MAX_CYCLES_PER_SAMPLE)).sin();
    let frequency = centre * ((centre / q).hypot(2.0) - centre / q);
    let (sin, cos) = (PI * freq_hz / rate_hz).sin_cos();
    // 1 / H = z⁻¹ / q + (1 − z⁻¹) / frequency + frequency z⁻¹ / (1 − z⁻¹)
    let reactance = 2.0 * sin / frequency - frequency / (2.0 * sin);
    let real = (1.0 - 2.0 * sin * sin) / q + reactance * sin;
    let imaginary = -2.0 * sin * cos / q + reactance * cos;
    let power = real * real + imaginary * imaginary;
    (real / power, -imaginary / power)
}

#[derive(Clone, Copy)]
pub struct Resonator<S: Simd> {
    low: Lanes<S>,
    band: Lanes<S>,
}

impl<S: Simd> Resonator<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { low: lanes::splat(simd, 0.0), band: lanes::splat(simd, 0.0) }
    }

    /// Empties the lanes that start anew, and those that have died away.
    #[inline(always)]
    pub fn begin_span(&mut self, fresh: Mask<S>) {
        [self.low, self.band] = lanes::flush_pair(fresh, [self.low, self.band]);
    }

    #[inline(always)]
    pub fn output(&self) -> Lanes<S> {
        self.band
    }

    /// Both states move from their old values, so that neither waits for the other.
    #[inline(always)]
    pub fn tick(&mut self, input: Lanes<S>, coefficients: impl Into<Coefficients<S>>) -> Lanes<S> {
        let Coefficients { frequency, damping } = coefficients.into();
        let Self { low, band } = *self;
        let drive = input - low;
        self.low = frequency.mul_add(band, low);
        self.band = frequency.mul_add(drive, (-damping).mul_add(band, band));
        self.band
    }
}

/// The same filter in three operations, its input's gain included, for a centre that moves in
/// steps. Its low-pass state is multiplied by F.
#[derive(Clone, Copy)]
pub struct Mode<S: Simd> {
    states: Resonator<S>,
    frequency: Lanes<S>,
    frequency_squared: Lanes<S>,
    /// 1 − damping.
    feedback: Lanes<S>,
}

impl<S: Simd> Mode<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = lanes::splat(simd, 0.0);
        Self {
            states: Resonator::new(simd),
            frequency: zero + 1.0,
            frequency_squared: zero,
            feedback: zero,
        }
    }

    #[inline(always)]
    pub fn tune(&mut self, centre_hz: Lanes<S>, q: f32, rate_hz: f32) {
        let Coefficients { frequency, damping } = coefficients(centre_hz, q, rate_hz);
        self.states.low *= frequency / self.frequency;
        (self.frequency, self.frequency_squared, self.feedback) =
            (frequency, frequency * frequency, 1.0 - damping);
    }

    #[inline(always)]
    pub fn begin_span(&mut self, fresh: Mask<S>) {
        self.states.begin_span(fresh);
    }

    /// What an input's gain is to be multiplied by.
    #[inline(always)]
    pub fn input_gain(&self) -> Lanes<S> {
        self.frequency
    }

    /// Takes pairs of an input and its gain.
    #[inline(always)]
    pub fn tick<const N: usize>(&mut self, inputs: [[Lanes<S>; 2]; N]) -> Lanes<S> {
        let Resonator { low, band } = self.states;
        let mut drive = -low;
        for [input, gain] in inputs {
            drive = input.mul_add(gain, drive);
        }
        self.states.low = self.frequency_squared.mul_add(band, low);
        self.states.band = self.feedback.mul_add(band, drive);
        self.states.band
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::lanes::splat;
    use fearless_simd::{Level, dispatch};

    #[test]
    fn the_peak_is_at_the_centre_even_for_a_low_q() {
        let gain = |freq_hz| {
            let (real, imaginary) = response(5000.0, 2.0, freq_hz, 96_000.0);
            real.hypot(imaginary)
        };
        assert!(gain(5000.0) > gain(4970.0) && gain(5000.0) > gain(5030.0));
    }

    #[test]
    fn the_stated_response_is_the_transform_of_the_impulse_response() {
        let (centre_hz, q, rate_hz) = (4300.0, 9.3, 96_000.0);
        let impulse_response: Vec<f32> = dispatch!(Level::new(), simd => {
            let mut resonator = Resonator::new(simd);
            let coefficients = coefficients(splat(simd, centre_hz), q, rate_hz);
            (0..4000).map(|n| resonator.tick(splat(simd, f32::from(n == 0)), coefficients)[0]).collect()
        });
        for freq_hz in [200.0, 4000.0, centre_hz, 15_000.0] {
            let (mut real, mut imaginary) = response(centre_hz, q, freq_hz, rate_hz);
            for (n, sample) in impulse_response.iter().enumerate() {
                let (sin, cos) = (2.0 * PI * freq_hz / rate_hz * n as f32).sin_cos();
                real -= sample * cos;
                imaginary += sample * sin;
            }
            assert!(real.hypot(imaginary) < 1e-3, "{freq_hz} Hz");
        }
    }
}
