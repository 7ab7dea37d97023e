//! Short spectra of a sound, and their power in bands.

use crate::RATE_HZ;
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};
use std::f32::consts::PI;
use std::sync::Arc;

pub struct Analyser {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
}

impl Analyser {
    pub fn new(length: usize) -> Self {
        let window = (0..length).map(|at| (PI * at as f32 / length as f32).sin().powi(2)).collect();
        Self { fft: RealFftPlanner::new().plan_fft_forward(length), window }
    }

    pub fn bin_hz(&self) -> f32 {
        RATE_HZ / self.window.len() as f32
    }

    /// Calls `take` with the spectrum round each of these samples. Beyond the sound is silence.
    pub fn each(
        &self,
        samples: &[f32],
        centres: impl Iterator<Item = usize>,
        mut take: impl FnMut(&[Complex32]),
    ) {
        let (mut input, mut bins) = (self.fft.make_input_vec(), self.fft.make_output_vec());
        let (mut scratch, half) = (self.fft.make_scratch_vec(), self.window.len() / 2);
        for centre in centres {
            let (missing, known) = (
                half.saturating_sub(centre),
                samples.get(centre.saturating_sub(half)..).unwrap_or_default(),
            );
            input.fill(0.0);
            for ((input, weight), sample) in
                input[missing..].iter_mut().zip(&self.window[missing..]).zip(known)
            {
                *input = weight * sample;
            }
            if self.fft.process_with_scratch(&mut input, &mut bins, &mut scratch).is_ok() {
                take(&bins);
            }
        }
    }
}

/// `N` bands of equal width in octaves.
#[derive(Clone)]
pub struct Bands<const N: usize> {
    edges_hz: Vec<f32>,
}

impl<const N: usize> Bands<N> {
    pub fn new(low_hz: f32, high_hz: f32) -> Self {
        Self {
            edges_hz: (0..=N)
                .map(|edge| low_hz * (high_hz / low_hz).powf(edge as f32 / N as f32))
                .collect(),
        }
    }

    /// The middle of a band, or a place between two.
    pub fn centre_hz(&self, band: f32) -> f32 {
        self.edges_hz[0] * (self.edges_hz[1] / self.edges_hz[0]).powf(band + 0.5)
    }

    /// A bin that lies on an edge is shared.
    pub fn pool(&self, powers: &[f32], bin_hz: f32) -> [f32; N] {
        std::array::from_fn(|band| {
            let [from, to] = [band, band + 1]
                .map(|edge| (self.edges_hz[edge] / bin_hz + 1.0).min(powers.len() as f32 - 0.01));
            let (first, last) = (from as usize, to as usize);
            let whole: f32 = powers[first..last].iter().sum();
            (whole + powers[last] * (to - last as f32) - powers[first] * (from - first as f32))
                .max(0.0)
        })
    }
}

/// Ten times the logarithm of a positive number, to 0.01 dB, in a form that the compiler can vectorise.
#[inline]
pub fn quick_decibels(power: f32) -> f32 {
    let bits = power.to_bits();
    let (exponent, mantissa) =
        ((bits >> 23) as i32 - 127, f32::from_bits(bits & 0x007f_ffff | 0x3f80_0000));
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    3.0103 * exponent as f32 + 8.685_89 * z * (1.0 + 0.354 * z * z)
}
