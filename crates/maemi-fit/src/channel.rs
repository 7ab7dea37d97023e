//! Which channel of a recording has the song. A mean of two microphones would have notches.

use crate::LOW_HZ;
use crate::spectrum::Analyser;
use crate::statistics::{peak_at, quantile};

/// Another channel must have this many times the song of the first, which is 6 dB.
const FIRST_CHANNEL_BONUS: f32 = 4.0;
const BANDS: usize = 48;
const HEARD_HZ: f32 = 20_000.0;
/// Codecs cut what lies higher, which would make a hiss look like a band.
const TOP_HZ: f32 = 15_000.0;
/// A band of mere noise seldom has twice the power of the quietest quarter.
const NOISE_MARGIN: f32 = 2.0;

/// Each channel's mean power in bands of equal width.
pub struct Spectra(Vec<[f64; BANDS]>);

impl Spectra {
    pub fn new(channels: usize) -> Self {
        Self(vec![[0.0; BANDS]; channels])
    }

    pub fn add(&mut self, analyser: &Analyser, channels: &[Vec<f32>], centre: usize, rate_hz: f32) {
        for (bands, samples) in self.0.iter_mut().zip(channels) {
            analyser.each(samples, [centre].into_iter(), |bins| {
                let heard = (bins.len() as f32 * (2.0 * HEARD_HZ / rate_hz).min(1.0)) as usize;
                for (at, bin) in bins[..heard].iter().enumerate() {
                    bands[at * BANDS / heard] += f64::from(bin.norm_sqr());
                }
            });
        }
    }

    pub fn best(&self, rate_hz: f32) -> usize {
        let band_hz = HEARD_HZ.min(rate_hz / 2.0) / BANDS as f32;
        let bonus = |channel| if channel == 0 { FIRST_CHANNEL_BONUS } else { 1.0 };
        peak_at(self.0.iter().enumerate().map(|(at, bands)| song_power(bands, band_hz) * bonus(at)))
    }
}

/// The power that stands out of a smooth noise, be that white, pink or the rumble of wind.
fn song_power(bands: &[f64; BANDS], band_hz: f32) -> f32 {
    let centres_hz = (0..BANDS).map(|band| (band as f32 + 0.5) * band_hz);
    let bands: Vec<(f32, f32)> =
        centres_hz.zip(bands.map(|power| power as f32)).filter(|it| it.0 > LOW_HZ).collect();
    let above_noise = |slope: i32| {
        let passed = bands.iter().filter(|it| it.0 < TOP_HZ.min(0.9 * band_hz * BANDS as f32));
        let floor = quantile(passed.map(|(hz, power)| power * hz.powi(slope)), 0.25);
        let excess =
            |(hz, power): &(f32, f32)| (power - NOISE_MARGIN * floor / hz.powi(slope)).max(0.0);
        bands.iter().map(excess).sum::<f32>()
    };
    (0..=2).map(above_noise).fold(f32::INFINITY, f32::min)
}
