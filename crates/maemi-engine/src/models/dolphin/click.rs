//! A click as samples. It is made from its spectrum, so that its delays are exact and nothing lies
//! above the listener's Nyquist frequency.

use super::anatomy::{Anatomy, Stage};
use super::hearing::Hearing;
use crate::dsp::LANES;
use crate::dsp::curve::smoothstep;
use crate::dsp::fft::Planner;
use crate::dsp::lanes::{Lanes, splat};
use fearless_simd::prelude::*;
use realfft::ComplexToReal;
use realfft::num_complex::Complex32;
use std::f32::consts::TAU;
use std::sync::Arc;

/// A click is moved between samples by this many terms of its Taylor series, which leaves an
/// error of −70 dB at a quarter of the rate.
const TERMS: usize = 6;
const SHORTEST_SAMPLES: usize = 128;
/// Beyond this a click is faded out. Only the largest, slowest, softest ones reach it.
const LONGEST_S: f32 = 0.02;
/// The spectrum is faded out over this last share of the listener's range.
const TAPER_NRM: f32 = 0.2;
/// That fade rings to both sides, for this many cycles of the Nyquist frequency.
const TAPER_RING_CYCLES: f32 = 24.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Design {
    pub anatomy: Anatomy,
    pub hearing: Hearing,
    pub stage: Stage,
}

pub(super) struct Click {
    pub design: Option<Design>,
    /// Eight samples at a time, with their derivatives.
    blocks: Vec<[[f32; LANES]; TERMS]>,
    used_blocks: usize,
}

impl Click {
    /// Adds the click to both sides from their start, `late` samples late, from −0.5 to 0.5.
    #[inline(always)]
    pub fn add<S: Simd>(&self, simd: S, sides: [&mut [f32]; 2], late: f32, gains: [f32; 2]) {
        let ([left, right], late) =
            (sides.map(|side| side.as_chunks_mut::<LANES>().0), splat(simd, late));
        for ((terms, left), right) in self.blocks[..self.used_blocks].iter().zip(left).zip(right) {
            let mut samples = Lanes::load_array(simd, terms[TERMS - 1]);
            for term in (0..TERMS - 1).rev() {
                samples = samples.mul_add(late, Lanes::load_array(simd, terms[term]));
            }
            samples.mul_add(gains[0], Lanes::load_array(simd, *left)).store_slice(left);
            samples.mul_add(gains[1], Lanes::load_array(simd, *right)).store_slice(right);
        }
    }

    pub fn samples(&self) -> usize {
        self.used_blocks * LANES
    }
}

/// Makes clicks without allocating.
pub(super) struct ClickSynthesizer {
    rate_hz: f32,
    nyquist_hz: f32,
    /// In rising order of length.
    transforms: Vec<Arc<dyn ComplexToReal<f32>>>,
    spectrum: Vec<Complex32>,
    input: Vec<Complex32>,
    scratch: Vec<Complex32>,
    output: Vec<f32>,
}

impl ClickSynthesizer {
    pub fn new(rate_hz: f32, nyquist_hz: f32) -> Self {
        let longest = ((LONGEST_S * rate_hz.min(2e6)) as usize).next_power_of_two();
        let mut planner = Planner::default();
        let lengths = (SHORTEST_SAMPLES.ilog2()..=longest.ilog2()).map(|power| 1 << power);
        let transforms: Vec<_> = lengths.map(|length| planner.inverse(length)).collect();
        let scratch = transforms.iter().map(|transform| transform.get_scratch_len()).max();
        Self {
            rate_hz,
            nyquist_hz,
            spectrum: vec![Complex32::ZERO; longest / 2 + 1],
            input: vec![Complex32::ZERO; longest / 2 + 1],
            scratch: vec![Complex32::ZERO; scratch.unwrap_or(0)],
            output: vec![0.0; longest],
            transforms,
        }
    }

    pub fn longest_samples(&self) -> usize {
        self.output.len()
    }

    pub fn blank(&self) -> Click {
        Click {
            design: None,
            blocks: vec![[[0.0; LANES]; TERMS]; self.longest_samples() / LANES],
            used_blocks: 0,
        }
    }

    pub fn make(&mut self, click: &mut Click, design: Design) {
        let Design { anatomy, hearing, stage } = design;
        let [low_hz, high_hz] = anatomy.band_hz();
        let margin_s = TAPER_RING_CYCLES / self.nyquist_hz;
        let lead_s = if hearing.heard_hz(high_hz) > (1.0 - TAPER_NRM) * self.nyquist_hz {
            margin_s
        } else {
            0.0
        };
        let length_s =
            anatomy.length_s() * hearing.stretch(0.5 * (anatomy.click_hz + high_hz)) + 2.0 * lead_s;
        let samples =
            ((length_s * self.rate_hz) as usize + 1).next_multiple_of(LANES).min(self.output.len());
        let Some(transform) = self.transforms.iter().find(|it| it.len() >= samples) else { return };
        let (size, bins) = (transform.len(), transform.complex_len());
        let bin_hz = self.rate_hz / size as f32;

        let [first_hz, last_hz] =
            [low_hz, high_hz].map(|true_hz| hearing.heard_hz(true_hz).min(self.nyquist_hz));
        let band =
            (first_hz / bin_hz).ceil() as usize..((last_hz / bin_hz).ceil() as usize).min(bins - 1);
        self.spectrum[..bins].fill(Complex32::ZERO);
        for bin in band.clone() {
            let heard_hz = bin as f32 * bin_hz;
            let true_hz = hearing.true_hz(heard_hz);
            let taper = smoothstep(smoothstep((1.0 - heard_hz / self.nyquist_hz) / TAPER_NRM));
            let gain = bin_hz * hearing.stretch(true_hz) * taper;
            self.spectrum[bin] = anatomy.spectrum(true_hz, stage)
                * Complex32::from_polar(gain, -TAU * heard_hz * lead_s);
        }
        self.spectrum[0].im = 0.0;

        (click.design, click.used_blocks) = (Some(design), samples / LANES);
        let output = &mut self.output[..size];
        for term in 0..TERMS {
            self.input[..bins].copy_from_slice(&self.spectrum[..bins]);
            let _lengths_agree =
                transform.process_with_scratch(&mut self.input[..bins], output, &mut self.scratch);
            let edge = samples / 16;
            for (n, sample) in output[..samples].iter_mut().rev().take(edge).enumerate() {
                *sample *= smoothstep(n as f32 / edge as f32);
            }
            for (block, samples) in click.blocks.iter_mut().zip(output[..samples].as_chunks().0) {
                block[term] = *samples;
            }
            for bin in band.clone() {
                self.spectrum[bin] *=
                    Complex32::new(0.0, -TAU * bin as f32 / (size * (term + 1)) as f32);
            }
        }
    }
}
