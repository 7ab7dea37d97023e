//! A pitch tracker: McLeod and Wyvill's normalised square difference ("A smarter way to find pitch").
//!
//! It takes the shortest period at which the sound nearly repeats. So it names the twelfth when the
//! third harmonic drowns the key's own frequency, as a listener does.

use crate::measure::{Sound, extremes};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlannerScalar};

/// Two and a half periods of C1.
const FRAME: usize = 4096;
const HOP: usize = 2048;
/// A peak this near the highest counts as a period. The paper suggests 0.8 to 1.
const NEARLY: f64 = 0.98;
/// A frame that repeats less well has no pitch.
const LEAST_CLARITY: f64 = 0.5;
/// A frame this far below the loudest is a pause.
const PAUSE_DB: f64 = 25.0;

/// The median pitch as a MIDI key, if at least a fifth of the frames have one.
pub fn heard_key(sound: &Sound) -> Option<f64> {
    let fft = FftPlannerScalar::new().plan_fft_forward(2 * FRAME);
    let frames: Vec<Sound> = (sound.samples.windows(FRAME).step_by(HOP))
        .map(|samples| Sound { samples: samples.to_vec(), ..*sound })
        .collect();
    let loudest_db = extremes(frames.iter().map(Sound::level_db)).1;
    let mut keys: Vec<f64> = (frames.iter())
        .filter(|frame| frame.level_db() > loudest_db - PAUSE_DB)
        .filter_map(|frame| period_samples(&square_difference(&frame.samples, &*fft)))
        .map(|period| 69.0 + 12.0 * (sound.rate_hz / period / 440.0).log2())
        .collect();
    keys.sort_by(f64::total_cmp);
    (5 * keys.len() >= frames.len()).then(|| keys[keys.len() / 2])
}

/// For each lag up to half the frame: 1 where it repeats exactly.
fn square_difference(samples: &[f32], fft: &dyn Fft<f64>) -> Vec<f64> {
    let mut bins: Vec<Complex64> = samples.iter().map(|&it| f64::from(it).into()).collect();
    bins.resize(2 * FRAME, Complex64::ZERO);
    fft.process(&mut bins);
    bins.iter_mut().for_each(|bin| *bin = bin.norm_sqr().into());
    // The power spectrum is even, so a forward transform inverts it.
    fft.process(&mut bins);
    let correlation = |lag: usize| bins[lag].re / (2 * FRAME) as f64;
    let mut energy = 2.0 * correlation(0);
    let mut values = Vec::new();
    for lag in 0..FRAME / 2 {
        values.push(2.0 * correlation(lag) / energy);
        energy -= f64::from(samples[lag]).powi(2) + f64::from(samples[FRAME - 1 - lag]).powi(2);
    }
    values
}

fn period_samples(values: &[f64]) -> Option<f64> {
    let first_dip = values.iter().position(|&value| value < 0.0)?;
    let mut peaks = Vec::new();
    for lag in first_dip..values.len() - 1 {
        let [below, top, above] = [values[lag - 1], values[lag], values[lag + 1]];
        if top > below && top >= above {
            // A parabola through the three finds the peak between samples.
            let offset = 0.5 * (below - above) / (below - 2.0 * top + above);
            peaks.push((lag as f64 + offset, top - 0.25 * (below - above) * offset));
        }
    }
    let highest = peaks.iter().map(|peak| peak.1).fold(LEAST_CLARITY, f64::max);
    peaks.iter().find(|peak| peak.1 >= NEARLY * highest).map(|peak| peak.0)
}
