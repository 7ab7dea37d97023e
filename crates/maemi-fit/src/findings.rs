//! What a fit has found, in a field guide's terms.

use crate::anatomy::Anatomy;
use crate::fitting::Measured;
use crate::spectrum::Analyser;
use crate::statistics::{
    decibels, mean, peak_at, quantiles, smooth, weighted_mean, weighted_quantile,
};
use crate::{FRAME_MS, LOW_HZ};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Findings {
    /// The strongest frequency.
    pub peak_hz: f32,
    /// As it is measured, which may be one tymbal's rate or both's.
    pub pulse_hz: f32,
    /// Contractions of each tymbal's muscle, as they were fitted.
    pub muscle_hz: f32,
    /// Of what repeats most, if anything does.
    pub syllable_hz: Option<f32>,
    pub is_endless: bool,
    pub is_chorus: bool,
}

impl Findings {
    pub(crate) fn of(measured: &Measured, anatomy: &Anatomy) -> Self {
        let runs = measured.passages.iter().filter(|it| it.is_repeated());
        let periods = runs.flat_map(|run| run.repeats()).map(|it| it.len() as f32);
        let usual = weighted_quantile(periods.clone().map(|it| (it, it)), 0.5);
        let period = mean(periods.filter(|it| (it / usual).ln().abs() < 0.35));
        Self {
            peak_hz: peak_hz(measured.samples),
            pulse_hz: measured.pulses.rate_hz,
            muscle_hz: anatomy.freq_hz() / 4.0,
            syllable_hz: (period > 0.0).then(|| 1000.0 / (period * FRAME_MS)),
            is_endless: measured.is_endless(),
            is_chorus: is_chorus(measured),
        }
    }
}

/// The middle of the strongest band, so that a single harmonic does not decide.
fn peak_hz(samples: &[f32]) -> f32 {
    let (analyser, mut powers) = (Analyser::new(2048), vec![0.0; 1025]);
    analyser.each(samples, (0..samples.len()).step_by(1024), |bins| {
        powers.iter_mut().zip(bins).for_each(|(power, bin)| *power += bin.norm_sqr());
    });
    let first = (LOW_HZ / analyser.bin_hz()) as usize;
    let top = (first + peak_at(smooth(&smooth(&powers[first..], 13), 13))) as f32;
    let middle_near = |centre: f32, _| {
        let bins = powers.iter().enumerate().map(|(bin, &power)| (bin as f32, power));
        weighted_mean(bins.filter(|it| (it.0 / centre - 1.0).abs() < 0.12))
    };
    (0..4).fold(top, middle_near) * analyser.bin_hz()
}

/// Many singers fill each other's pauses and blur each other's pulses, and so does distance.
fn is_chorus(measured: &Measured) -> bool {
    let (frames, presence) = (&measured.frames, measured.presence());
    let sureness = mean(measured.pulses.sureness.iter().copied()) / mean(presence.iter().copied());
    let [quiet_db, loud_db] = quantiles(
        smooth(&frames.loudness().collect::<Vec<_>>(), 5).into_iter().map(decibels),
        [0.1, 0.9],
    );
    let coherence = mean(measured.pulses.coherence.iter().copied());
    sureness < 0.13 && coherence < 0.4 && loud_db - quiet_db < 10.0 && measured.is_endless()
}
