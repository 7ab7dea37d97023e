//! What else is in a recording: wind and traffic, which are taken away, and voices.

use crate::spectrum::{Analyser, Bands};
use crate::statistics::{between, decibels, mean, quantile, quantiles, smooth};
use crate::{LOW_HZ, RATE_HZ};
use anyhow::{Result, ensure};
use realfft::RealFftPlanner;

const WINDOW: usize = 2048;
const BANDS: usize = 42;
const RANGE_HZ: [f32; 2] = [300.0, 20_000.0];
/// An insect's song stands at least this far above the noise that reaches up from below it.
const LEAST_PROMINENCE_DB: f32 = 5.0;
/// The periods of a voice, from 400 to 70 Hz, in samples.
const VOICE_LAGS: std::ops::Range<usize> = 120..686;
/// What is left of a band that has nothing but noise.
const LEAST_SHARE: f32 = 0.03;

pub struct Surroundings {
    bands: Bands<BANDS>,
    /// Each frame's power for each hertz.
    frames: Vec<[f32; BANDS]>,
    /// For each frame, how periodic it is below a cicada's range, and its level there.
    voicing: Vec<(f32, f32)>,
}

/// Wind and traffic fall steadily with frequency, so they are at most the least of all that is lower.
fn skirt(densities: &[f32]) -> Vec<f32> {
    let mut least = f32::MAX;
    let lower = |&density: &f32| {
        least = least.min(density);
        least
    };
    densities.iter().map(lower).collect()
}

impl Surroundings {
    pub fn of(samples: &[f32]) -> Self {
        let (analyser, bands) = (Analyser::new(WINDOW), Bands::new(RANGE_HZ[0], RANGE_HZ[1]));
        let (inverse, bin_hz) =
            (RealFftPlanner::<f32>::new().plan_fft_inverse(WINDOW), analyser.bin_hz());
        let (widths, mut frames, mut voicing) =
            (bands.pool(&[1.0; WINDOW / 2 + 1], bin_hz), Vec::new(), Vec::new());
        analyser.each(samples, (0..samples.len()).step_by(WINDOW / 2), |bins| {
            let powers: Vec<f32> = bins.iter().map(|bin| bin.norm_sqr()).collect();
            let pooled = bands.pool(&powers, bin_hz);
            frames.push(std::array::from_fn(|band| pooled[band] / widths[band] + 1e-18));
            // The autocorrelation of the low band, from its root, which flattens the slope of wind.
            let (mut low, mut lags) = (inverse.make_input_vec(), inverse.make_output_vec());
            let own = 4..(0.9 * LOW_HZ / bin_hz) as usize;
            let usual =
                smooth(&powers[..own.end].iter().map(|it| it.sqrt()).collect::<Vec<_>>(), 13);
            own.clone().for_each(|bin| low[bin].re = powers[bin].sqrt() - usual[bin]);
            let total = 2.0 * usual[own.clone()].iter().sum::<f32>() + 1e-20;
            let _lengths_fit = inverse.process(&mut low, &mut lags);
            voicing.push((
                lags[VOICE_LAGS].iter().copied().fold(0.0, f32::max) / total,
                decibels(powers[own].iter().sum()),
            ));
        });
        Self { bands, frames, voicing }
    }

    fn first_band(&self) -> usize {
        (0..BANDS).position(|band| self.bands.centre_hz(band as f32) > 1.1 * LOW_HZ).unwrap_or(0)
    }

    fn spectrum(&self, of: impl Fn(Vec<f32>) -> f32) -> Vec<f32> {
        (0..BANDS).map(|band| of(self.frames.iter().map(|frame| frame[band]).collect())).collect()
    }

    /// How far the strongest band of a cicada's range stands above the skirt.
    fn prominence_db(&self, densities: &[f32]) -> f32 {
        let (densities, first) = (smooth(densities, 3), self.first_band());
        let top = densities[first..].iter().copied().fold(0.0, f32::max);
        let bands = densities
            .iter()
            .zip(skirt(&densities))
            .skip(first)
            .filter(|(density, _)| **density > 0.01 * top);
        bands.map(|(density, skirt)| decibels(density / skirt)).fold(0.0, f32::max)
    }

    /// Refuses what has no insect in it.
    pub fn check(&self) -> Result<()> {
        let [quiet_db, loud_db] = quantiles(self.voicing.iter().map(|it| it.1), [0.15, 0.9]);
        let voiced = mean(
            self.voicing
                .iter()
                .map(|&(periodic, db)| f32::from(periodic > 0.36 && db > loud_db - 12.0)),
        );
        let high_db = |frame: &[f32; BANDS]| {
            decibels(frame[self.first_band()..].iter().copied().fold(0.0, f32::max) * 20.0)
        };
        let lead_db = loud_db - quantile(self.frames.iter().map(high_db), 0.9);
        let steady_db = self.prominence_db(&self.spectrum(|powers| quantile(powers, 0.4)));
        let prominence_db = self.prominence_db(&self.spectrum(|powers| quantile(powers, 0.85)));
        // A voice comes and goes, and is louder than its own upper band. An insect may still sing behind it.
        let is_speech = voiced > 0.15 && loud_db - quiet_db > 10.0 && lead_db > -6.0;
        ensure!(
            !is_speech || steady_db > 4.0 * LEAST_PROMINENCE_DB,
            "it sounds like speech or music, and no insect stands out of it"
        );
        ensure!(
            prominence_db > LEAST_PROMINENCE_DB,
            "it sounds like wind, traffic or other noise: no insect's song stands out above 1 kHz"
        );
        Ok(())
    }

    /// The samples through a fixed filter, which takes from each band the share that is noise.
    pub fn cleaned(&self, samples: &[f32]) -> Result<Vec<f32>> {
        let (noise, all) = (
            skirt(&smooth(&self.spectrum(|powers| quantile(powers, 0.5)), 3)),
            self.spectrum(mean),
        );
        let gains: Vec<f32> = noise
            .iter()
            .zip(&all)
            .map(|(noise, all)| (1.0 - noise / all).max(LEAST_SHARE).sqrt())
            .collect();
        let (gains, length, mut planner) = (
            smooth(&gains, 3),
            (samples.len() + WINDOW).next_power_of_two(),
            RealFftPlanner::<f32>::new(),
        );
        let (forward, mut sound) = (planner.plan_fft_forward(length), samples.to_vec());
        let mut bins = forward.make_output_vec();
        sound.resize(length, 0.0);
        forward.process(&mut sound, &mut bins)?;
        for (at, bin) in bins.iter_mut().enumerate() {
            let band = BANDS as f32
                * (at as f32 * RATE_HZ / length as f32 / RANGE_HZ[0])
                    .max(1.0)
                    .log(RANGE_HZ[1] / RANGE_HZ[0]);
            *bin *= between(&gains, band - 0.5) / length as f32;
        }
        planner.plan_fft_inverse(length).process(&mut bins, &mut sound)?;
        sound.truncate(samples.len());
        Ok(sound)
    }
}
