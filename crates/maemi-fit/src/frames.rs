//! The recording's spectrum every 5 ms, which is what the song has to follow.

use crate::echo::Echo;
use crate::spectrum::{Analyser, Bands, quick_decibels};
use crate::statistics::{decibels, mean, peak_at, quantile, smooth, weighted_mean};
use crate::texture::{BANDS, Ear};
use crate::{FRAME, LOW_HZ};

const WINDOW: usize = 1024;
const QUICK_WINDOW: usize = 512;
const HIGHEST_BODY_HZ: f32 = 7500.0;
const NARROW_BANDS: usize = 64;

pub type Row = [f32; BANDS];

pub struct Frames {
    analyser: Analyser,
    quick: Analyser,
    bands: Bands<BANDS>,
    /// The recording's, less its background. Their mean sum is about 1.
    pub powers: Vec<Row>,
    /// Below this nothing counts.
    floor: Row,
    pub is_silent: Vec<bool>,
    /// The resonances that stand out, the main one first, each with its level against the strongest.
    pub peaks: Vec<Peak>,
    pub echo: Option<Echo>,
}

#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub freq_hz: f32,
    pub level_db: f32,
}

impl Frames {
    /// `background` is against the strongest band's mean.
    pub fn of(samples: &[f32], ear: &Ear, background: Row) -> Self {
        let mut frames = Self {
            analyser: Analyser::new(WINDOW),
            quick: Analyser::new(QUICK_WINDOW),
            bands: ear.bands.clone(),
            powers: Vec::new(),
            floor: [0.0; BANDS],
            is_silent: Vec::new(),
            peaks: Vec::new(),
            echo: None,
        };
        let mut powers = frames.measure(samples);
        let scale = 1.0 / total(&powers);
        powers.as_flattened_mut().iter_mut().for_each(|power| *power *= scale);
        let column = |band: usize| powers.iter().map(move |row| row[band]);
        let strongest = (0..BANDS).map(|band| mean(column(band))).fold(0.0, f32::max);
        frames.floor = background.map(|share| share * strongest);
        let noise: Row = std::array::from_fn(|band| {
            (1.5 * quantile(column(band), 0.1)).min(0.75 * frames.floor[band])
        });
        let floor: f32 = frames.floor.iter().sum();
        frames.powers = powers
            .iter()
            .map(|row| std::array::from_fn(|band| (row[band] - noise[band]).max(0.0)))
            .collect();
        let (levels, least): (Vec<f32>, _) =
            (frames.loudness().collect(), (0.35 * floor).min(0.02));
        frames.echo = Echo::of(&levels, least);
        let tails = frames.echo.map_or(vec![0.0; levels.len()], |echo| echo.tails(&levels));
        // An echo wavers, so a frame is sung only if it stands well above it.
        frames.is_silent =
            levels.iter().zip(tails).map(|(&level, tail)| level < least.max(2.2 * tail)).collect();
        frames.peaks = frames.find_peaks(samples, ear.top_hz);
        frames
    }

    pub fn len(&self) -> usize {
        self.powers.len()
    }

    pub fn measure(&self, samples: &[f32]) -> Vec<Row> {
        let (mut rows, mut powers) = (Vec::new(), Vec::new());
        let centres = (0..samples.len() / FRAME).map(|frame| frame * FRAME + FRAME / 2);
        self.analyser.each(samples, centres.clone(), |bins| {
            powers.clear();
            powers.extend(bins.iter().map(|bin| bin.norm_sqr()));
            rows.push(self.bands.pool(&powers, self.analyser.bin_hz()));
        });
        // The window smears a sharp edge, so a shorter one says where the sound has not yet begun.
        let (mut rows_left, first_bin) = (rows.iter_mut(), (LOW_HZ / self.quick.bin_hz()) as usize);
        self.quick.each(samples, centres, |bins| {
            let Some(row) = rows_left.next() else { return };
            let power = bins[first_bin..].iter().map(|bin| bin.norm_sqr()).sum::<f32>()
                * (WINDOW as f32 / QUICK_WINDOW as f32).powi(2);
            let share = (2.0 * power / (row.iter().sum::<f32>() + 1e-20)).min(1.0);
            row.iter_mut().for_each(|it| *it *= share);
        });
        rows
    }

    /// Each band with its lower neighbour, over the floor.
    pub fn heard_db(&self, powers: &Row, scale: f32) -> Row {
        let heard = |band: usize| powers[band] * scale + self.floor[band];
        std::array::from_fn(|band| quick_decibels(heard(band) + heard(band.saturating_sub(1))))
    }

    pub fn loudness(&self) -> impl Iterator<Item = f32> + Clone {
        self.powers.iter().map(|row| row.iter().sum())
    }

    /// Where the sound is strongest in each frame, in semitones from the main resonance.
    pub fn main_pitch_st(&self) -> Vec<f32> {
        let offsets_st: Row = std::array::from_fn(|band| {
            12.0 * (self.bands.centre_hz(band as f32) / self.peaks[0].freq_hz).log2()
        });
        let pitch_st = |row: &Row| {
            weighted_mean(
                offsets_st
                    .iter()
                    .zip(row)
                    .map(|(&st, power)| (st, power * power * (-(st / 11.0).powi(4)).exp())),
            )
        };
        self.powers.iter().map(pitch_st).collect()
    }

    fn find_peaks(&self, samples: &[f32], top_hz: f32) -> Vec<Peak> {
        let (narrow, mut powers) =
            (Bands::<NARROW_BANDS>::new(LOW_HZ, top_hz), vec![0.0; WINDOW / 2 + 1]);
        self.analyser.each(samples, (0..samples.len()).step_by(WINDOW / 2), |bins| {
            powers.iter_mut().zip(bins).for_each(|(power, bin)| *power += bin.norm_sqr());
        });
        let pooled = smooth(&smooth(&narrow.pool(&powers, self.analyser.bin_hz()), 3), 3);
        let mut left_db: Vec<f32> = pooled.iter().map(|&power| decibels(power)).collect();
        let (levels_db, mut peaks) = (left_db.clone(), Vec::new());
        let top_db = levels_db[peak_at(levels_db.iter().copied())];
        // A shoulder counts too, once the skirts of the stronger peaks are taken away.
        for _ in 0..4 {
            let at = peak_at(left_db.iter().copied());
            let freq_hz = narrow.centre_hz(at as f32);
            peaks.push(Peak { freq_hz, level_db: (left_db[at] - top_db).max(-40.0) });
            for (band, left_db) in left_db.iter_mut().enumerate() {
                let octaves = (narrow.centre_hz(band as f32) / freq_hz).log2().abs();
                if octaves < 0.3 || *left_db < levels_db[at] + 6.0 - 40.0 * octaves {
                    *left_db = (*left_db).min(top_db - 60.0 + 20.0 * octaves);
                }
            }
        }
        // A strong peak far below the strongest is the body's, and that one the ribs' own.
        let is_body = |peak: &Peak| peak.level_db > -6.5 && peak.freq_hz < 0.56 * peaks[0].freq_hz;
        if let Some(at) =
            peaks.iter().position(is_body).filter(|_| peaks[0].freq_hz > HIGHEST_BODY_HZ)
        {
            peaks.swap(0, at);
        }
        peaks
    }
}

pub fn total(rows: &[Row]) -> f32 {
    mean(rows.iter().map(|row| row.iter().sum())) + 1e-20
}
