//! The FFT that measurements share.

use rustfft::FftPlannerScalar;
use rustfft::num_complex::Complex64;

/// From 0 Hz to half the rate. The scalar planner compiles in a fraction of the time.
pub fn power_spectrum(samples: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut bins: Vec<Complex64> = samples.map(Complex64::from).collect();
    FftPlannerScalar::new().plan_fft_forward(bins.len()).process(&mut bins);
    bins[..=bins.len() / 2].iter().map(|bin| bin.norm_sqr()).collect()
}
