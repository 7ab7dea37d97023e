//! What is compared between a recording and a rendering: spectrum, course, rhythm, dynamics and
//! the purity of the lines. `docs/figures.md` gives the method.

use crate::spectrum::{Analyser, Bands, quick_decibels};
use crate::statistics::{decibels, mean, quantile, quantiles};
use crate::{LOW_HZ, RATE_HZ};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};
use std::f32::consts::PI;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

pub const BANDS: usize = 24;
const WINDOW: usize = 2048;
const HOP: usize = WINDOW / 2;
/// The analytic signal has half the rate, and the envelope an eighth.
pub const ANALYTIC_HZ: f32 = RATE_HZ / 2.0;
const ENVELOPE_STEP: usize = 4;
/// Levels are taken for each 20 ms.
const LEVEL_SAMPLES: usize = 960;
const HIGH_HZ: f32 = 18_000.0;
/// The lines are measured against the mean of 1 kHz.
const SMOOTHING_BINS: usize = 43;
const DECILES: [f32; 9] = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];

pub struct Texture {
    /// For each 21 ms. Their mean sum is 1.
    pub course: Vec<[f32; BANDS]>,
    pub spectrum: [f32; BANDS],
    /// The same in narrow bands, in which a resonance shows its Q.
    pub detail: [f32; 3 * BANDS],
    /// How much the mean spectrum's power gathers in a few lines within each band, wherever they lie.
    pub peakiness_db: [f32; BANDS],
    /// The envelope's spectrum from the syllables to the pulses, against its own sum.
    pub rhythm_db: [f32; 20],
    /// The same from the muscle's rate to the ribs', against the mean level.
    pub pulses_db: [f32; 30],
    /// The share of the power that lies above the band, where none of the rest looks.
    pub ultrasound: f32,
    pub dynamics_db: [f32; 9],
    /// How far the louder half's spectra are from smooth.
    pub lines_db: [f32; 9],
}

/// Listens to the band that one recording has.
pub struct Ear {
    pub top_hz: f32,
    pub bands: Bands<BANDS>,
    details: Bands<{ 3 * BANDS }>,
    analyser: Analyser,
    inverse: Arc<dyn Fft<f32>>,
    planner: Mutex<RealFftPlanner<f32>>,
    /// For each bin, the gain of a Butterworth band-pass of order 6 that runs both ways.
    gains: Vec<f32>,
}

impl Ear {
    /// The band ends where the recording lies 60 dB below its peak, as it does at a codec's limit.
    pub fn of(recording: &[f32]) -> Self {
        let (analyser, mut powers) = (Analyser::new(WINDOW), vec![0.0; HOP + 1]);
        analyser.each(recording, (HOP..recording.len().saturating_sub(HOP)).step_by(HOP), |bins| {
            powers.iter_mut().zip(bins).for_each(|(power, bin)| *power += bin.norm_sqr());
        });
        let bin_hz = analyser.bin_hz();
        let peak = powers[(LOW_HZ / bin_hz) as usize..].iter().copied().fold(0.0, f32::max);
        let top_hz =
            powers.iter().rposition(|&power| power > 1e-6 * peak).unwrap_or(HOP) as f32 * bin_hz;
        let top_hz = top_hz.clamp(2.0 * LOW_HZ, HIGH_HZ);
        let warp = |freq_hz: f32| (PI * freq_hz / RATE_HZ).tan();
        let gain = |bin: usize| {
            let (at, low, high) = (warp(bin as f32 * bin_hz), warp(LOW_HZ), warp(top_hz));
            1.0 / (1.0
                + ((at * at - low * high) / (at * (high - low) + 1e-9)).abs().min(100.0).powi(12))
        };
        Self {
            top_hz,
            bands: Bands::new(LOW_HZ, top_hz),
            details: Bands::new(LOW_HZ, top_hz),
            gains: (0..HOP).map(gain).map(|gain| if gain < 1e-6 { 0.0 } else { gain }).collect(),
            inverse: FftPlanner::new().plan_fft_inverse(HOP),
            planner: Mutex::new(RealFftPlanner::new()),
            analyser,
        }
    }

    /// The band as an analytic signal, the power spectra of its whole windows end to end, and the
    /// power above the highest band.
    pub fn listen(&self, samples: &[f32]) -> (Vec<Complex32>, Vec<f32>, f32) {
        let (mut above, first_above) = (0.0, (HIGH_HZ / self.analyser.bin_hz()) as usize);
        let frames = samples.len().div_ceil(HOP) + 1;
        let (mut analytic, mut powers) =
            (vec![Complex32::ZERO; (frames + 1) * HOP / 2], Vec::with_capacity(frames * HOP));
        let (mut piece, mut frame) = (vec![Complex32::ZERO; HOP], 0);
        let mut scratch = vec![Complex32::ZERO; self.inverse.get_inplace_scratch_len()];
        self.analyser.each(samples, (0..frames).map(|frame| frame * HOP), |bins| {
            piece
                .iter_mut()
                .zip(bins)
                .zip(&self.gains)
                .for_each(|((it, bin), gain)| *it = bin * gain);
            if frame == 1 || frame > 1 && (frame + 1) * HOP <= samples.len() {
                above += sum(bins[first_above..].iter().map(|bin| bin.norm_sqr()));
                powers.extend(piece.iter().map(|bin| bin.norm_sqr()));
            }
            self.inverse.process_with_scratch(&mut piece, &mut scratch);
            analytic[frame * HOP / 2..].iter_mut().zip(&piece).for_each(|(sum, it)| *sum += it);
            frame += 1;
        });
        analytic.drain(..HOP / 2);
        analytic.truncate(samples.len() / 2);
        (analytic, powers, above)
    }

    pub fn texture(&self, samples: &[f32]) -> Texture {
        let ((analytic, powers, above), bin_hz) = (self.listen(samples), self.analyser.bin_hz());
        let mut course: Vec<_> =
            powers.chunks(HOP).map(|frame| self.bands.pool(frame, bin_hz)).collect();
        let totals: Vec<f32> = course.iter().map(|bands| bands.iter().sum()).collect();
        let (scale, middle) =
            (1.0 / (mean(totals.iter().copied()) + 1e-20), quantile(totals.iter().copied(), 0.5));
        course.as_flattened_mut().iter_mut().for_each(|power| *power *= scale);
        let mut average = vec![0.0; HOP];
        for frame in powers.chunks(HOP) {
            average
                .iter_mut()
                .zip(frame)
                .for_each(|(sum, power)| *sum += power * scale / totals.len() as f32);
        }
        let louder = powers.chunks(HOP).zip(&totals).filter(|(_, total)| **total >= middle);
        let (levels_db, (rhythm_db, pulses_db)) =
            (levels_db(&analytic), self.rhythms_db(&analytic));
        let deciles_db = quantiles(levels_db.iter().copied(), DECILES);
        let (spectrum, widths) =
            (self.bands.pool(&average, bin_hz), self.bands.pool(&[1.0; HOP], bin_hz));
        let squares =
            self.bands.pool(&average.iter().map(|it| it * it).collect::<Vec<_>>(), bin_hz);
        let peakiness_db = |band: usize| {
            let both = |values: &[f32; BANDS]| values[band] + values[band.saturating_sub(1)];
            decibels(both(&squares) * both(&widths) / (both(&spectrum).powi(2) + 1e-20))
        };
        Texture {
            course,
            peakiness_db: std::array::from_fn(peakiness_db),
            spectrum,
            detail: self.details.pool(&average, bin_hz),
            rhythm_db,
            pulses_db,
            ultrasound: above / (above + sum(totals.iter().copied()) + 1e-20),
            dynamics_db: deciles_db.map(|db| db - deciles_db[8]),
            lines_db: quantiles(louder.map(|(frame, _)| line_depth_db(frame)), DECILES),
        }
    }

    fn rhythms_db(&self, analytic: &[Complex32]) -> ([f32; 20], [f32; 30]) {
        let height = |chunk: &[Complex32; ENVELOPE_STEP]| {
            chunk.iter().map(|it| it.norm_sqr().sqrt()).sum::<f32>()
        };
        let mut envelope: Vec<f32> = analytic.as_chunks().0.iter().map(height).collect();
        let (count, level) = (envelope.len(), mean(envelope.iter().copied()) + 1e-20);
        envelope.iter_mut().for_each(|it| *it = *it / level - 1.0);
        for at in 0..count / 20 {
            let weight = (10.0 * PI * at as f32 / count as f32).sin().powi(2);
            envelope[at] *= weight;
            envelope[count - 1 - at] *= weight;
        }
        let length = count.next_power_of_two().max(16);
        envelope.resize(length, 0.0);
        let fft =
            self.planner.lock().unwrap_or_else(PoisonError::into_inner).plan_fft_forward(length);
        let mut bins = fft.make_output_vec();
        let _lengths_fit = fft.process(&mut envelope, &mut bins);
        let scale = 2.0 / (count.max(1) * length) as f32;
        let powers: Vec<f32> = bins.iter().map(|bin| bin.norm_sqr() * scale).collect();
        let bin_hz = ANALYTIC_HZ / (ENVELOPE_STEP * length) as f32;
        let rhythm = Bands::new(1.0, 1024.0).pool(&powers, bin_hz);
        let total = rhythm.iter().sum::<f32>() + 1e-20;
        let pulses = Bands::new(70.0, 2800.0).pool(&powers, bin_hz);
        let floor = 0.004 * pulses.iter().sum::<f32>() + 1e-5;
        (
            rhythm.map(|power| decibels(power / total + 1e-3)),
            pulses.map(|power| decibels(power + floor)),
        )
    }

    /// The samples without the silence at either end.
    pub fn sounding(&self, samples: &[f32]) -> Range<usize> {
        let levels_db = levels_db(&self.listen(samples).0);
        let least_db = quantile(levels_db.iter().copied(), 0.9) - 25.0;
        let (first, last) = (
            levels_db.iter().position(|&db| db > least_db),
            levels_db.iter().rposition(|&db| db > least_db),
        );
        first
            .zip(last)
            .map_or(0..0, |(first, last)| first * LEVEL_SAMPLES..(last + 1) * LEVEL_SAMPLES)
    }
}

fn levels_db(analytic: &[Complex32]) -> Vec<f32> {
    let level_db = |chunk: &[Complex32]| decibels(sum(chunk.iter().map(|it| it.norm_sqr())));
    analytic.chunks_exact(LEVEL_SAMPLES / 2).map(level_db).collect()
}

fn sum(values: impl Iterator<Item = f32>) -> f32 {
    values.sum()
}

/// About 2 dB for noise, and 10 for a steady muscle.
fn line_depth_db(powers: &[f32]) -> f32 {
    const REACH: usize = SMOOTHING_BINS / 2;
    let (mut smooth, mut running) = ([0.0; HOP], f64::from(sum(powers[..REACH].iter().copied())));
    for (bin, smooth) in smooth.iter_mut().enumerate() {
        let leaving = if bin > REACH { powers[bin - REACH - 1] } else { 0.0 };
        running += f64::from(powers.get(bin + REACH).unwrap_or(&0.0) - leaving);
        *smooth = (running as f32 / SMOOTHING_BINS as f32).max(1e-20);
    }
    let (mut depths, mut weights) = ([0.0; 8], [0.0; 8]);
    for (powers, smooth) in powers.as_chunks::<8>().0.iter().zip(smooth.as_chunks::<8>().0) {
        for lane in 0..8 {
            depths[lane] -= smooth[lane] * quick_decibels(powers[lane] / smooth[lane] + 0.01);
            weights[lane] += smooth[lane];
        }
    }
    sum(depths.into_iter()) / sum(weights.into_iter())
}
