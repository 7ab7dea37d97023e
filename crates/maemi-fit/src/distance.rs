//! How far one texture is from another.

use crate::spectrum::quick_decibels;
use crate::statistics::{decibels, quantile, rms, weighted_mean};
use crate::texture::{BANDS, Ear, Texture};

/// The decibels that count as 1 in each of the five.
const SPECTRUM_DB: f32 = 4.0;
const COURSE_DB: f32 = 5.0;
const RHYTHM_DB: f32 = 3.0;
const DYNAMICS_DB: f32 = 3.0;
const LINES_DB: f32 = 2.0;
/// What the narrow bands, their peaks and the pulse pattern count in a search, beside the five. They
/// keep it from passing off a whistle as the lines of a steady muscle.
const DETAIL_WEIGHT: f32 = 0.5;
const PEAKINESS_WEIGHT: f32 = 0.3;
/// What nobody hears would still take up the level.
const ULTRASOUND_WEIGHT: f32 = 2.0;
const PULSES_WEIGHT: f32 = 0.45;

/// Two calls of one male are about 0.3 apart, and two species 1.4 or more.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Distance {
    pub spectrum: f32,
    pub course: f32,
    pub rhythm: f32,
    pub dynamics: f32,
    pub lines: f32,
}

impl Distance {
    /// Between two sounds at 48 kHz. The recording sets the band and the background.
    pub fn between(recording: &[f32], rendering: &[f32]) -> Self {
        let ear = Ear::of(recording);
        let texture = |samples: &[f32]| ear.texture(&samples[ear.sounding(samples)]);
        let real = texture(recording);
        Model::new(background(&real), real).distance(&texture(rendering))
    }

    pub fn total(&self) -> f32 {
        rms([self.spectrum, self.course, self.rhythm, self.dynamics, self.lines])
    }
}

/// The power in each band below which nothing counts, against the strongest band's mean.
pub fn background(real: &Texture) -> [f32; BANDS] {
    let peak = strongest(real);
    std::array::from_fn(|band| {
        (2.0 * quantile(real.course.iter().map(|it| it[band]), 0.1) / peak).clamp(1e-3, 1e-2)
    })
}

fn strongest(texture: &Texture) -> f32 {
    texture.spectrum.iter().copied().fold(1e-20, f32::max)
}

/// A recording's texture, as what a rendering is to be like.
pub struct Model {
    real: Texture,
    background: [f32; BANDS],
    heard_db: Vec<[f32; BANDS]>,
}

impl Model {
    pub fn new(background: [f32; BANDS], real: Texture) -> Self {
        let background = background.map(|share| share * strongest(&real));
        Self { heard_db: heard_db(&real, &background), background, real }
    }

    pub fn distance(&self, made: &Texture) -> Distance {
        self.with_course(made, warped_db(&self.heard_db, &heard_db(made, &self.background)))
    }

    /// What a search makes small, for a rendering that keeps the recording's time.
    pub fn cost(&self, made: &Texture) -> f32 {
        let course_db =
            apart_db(self.heard_db.as_flattened(), heard_db(made, &self.background).as_flattened());
        let narrow_db = |texture: &Texture| -> [f32; 3 * BANDS] {
            std::array::from_fn(|band| {
                decibels(texture.detail[band] + self.background[band / 3] / 3.0)
            })
        };
        let detail = apart_db(&narrow_db(&self.real), &narrow_db(made)) / SPECTRUM_DB;
        let pulses = apart_db(&self.real.pulses_db, &made.pulses_db) / RHYTHM_DB;
        let peaks = weighted_mean((0..BANDS).map(|band| {
            let heard = (self.real.spectrum[band] + made.spectrum[band]).sqrt();
            (
                (made.peakiness_db[band] - self.real.peakiness_db[band]).clamp(0.0, 2.5).powi(2),
                heard,
            )
        }));
        let ultrasound = (made.ultrasound - self.real.ultrasound - 0.05).max(0.0);
        ULTRASOUND_WEIGHT * ultrasound
            + PEAKINESS_WEIGHT * peaks
            + 5.0 * self.with_course(made, course_db).total().powi(2)
            + DETAIL_WEIGHT * detail * detail
            + PULSES_WEIGHT * pulses * pulses
    }

    fn with_course(&self, made: &Texture, course_db: f32) -> Distance {
        let real = &self.real;
        let spectrum_db = |texture: &Texture| -> [f32; BANDS] {
            std::array::from_fn(|band| decibels(texture.spectrum[band] + self.background[band]))
        };
        let quietest_db = (real.dynamics_db[0] - 3.0).max(-30.0);
        let dynamics_db = |texture: &Texture| texture.dynamics_db.map(|db| db.max(quietest_db));
        Distance {
            spectrum: apart_db(&spectrum_db(real), &spectrum_db(made)) / SPECTRUM_DB,
            course: course_db / COURSE_DB,
            rhythm: apart_db(&real.rhythm_db, &made.rhythm_db) / RHYTHM_DB,
            dynamics: apart_db(&dynamics_db(real), &dynamics_db(made)) / DYNAMICS_DB,
            lines: apart_db(&real.lines_db, &made.lines_db) / LINES_DB,
        }
    }
}

fn apart_db(a: &[f32], b: &[f32]) -> f32 {
    rms(a.iter().zip(b).map(|(a, b)| a - b))
}

/// Each band with its lower neighbour, so that a harmonic may lie in either.
fn heard_db(texture: &Texture, background: &[f32; BANDS]) -> Vec<[f32; BANDS]> {
    let frame_db = |powers: &[f32; BANDS]| {
        let heard = |band: usize| powers[band].max(background[band]);
        std::array::from_fn(|band| {
            quick_decibels(0.5 * (heard(band) + heard(band.saturating_sub(1))))
        })
    };
    texture.course.iter().map(frame_db).collect()
}

/// Dynamic time warping, in which either side may run up to twice as fast as the other.
fn warped_db(a: &[[f32; BANDS]], b: &[[f32; BANDS]]) -> f32 {
    let square = |x: &[f32; BANDS], y: &[f32; BANDS]| {
        x.iter().zip(y).map(|(x, y)| (x - y) * (x - y)).sum::<f32>() / BANDS as f32
    };
    if a.is_empty() || b.is_empty() {
        return f32::INFINITY;
    }
    if a.len().max(b.len()) + 2 > 2 * a.len().min(b.len()) {
        let stretched =
            a.iter().enumerate().map(|(at, x)| square(x, &b[at * b.len() / a.len()]).sqrt());
        return rms(stretched) + COURSE_DB;
    }
    // The best ways to the last two rows, each with two places before its first.
    let unreached = vec![f32::INFINITY; b.len() + 2];
    let (mut ways, mut last_costs) = ([unreached.clone(), unreached.clone()], vec![0.0; b.len()]);
    ways[1][1] = 0.0;
    for x in a {
        let (costs, mut row): (Vec<f32>, _) =
            (b.iter().map(|y| square(x, y)).collect(), unreached.clone());
        for (at, &cost) in costs.iter().enumerate() {
            let in_step = ways[1][at + 1] + 2.0 * cost;
            let two_of_a = ways[0][at + 1] + 1.5 * (cost + last_costs[at]);
            let two_of_b = ways[1][at] + 1.5 * (cost + costs[at.saturating_sub(1)]);
            row[at + 2] = in_step.min(two_of_a).min(two_of_b);
        }
        ways.swap(0, 1);
        (ways[1], last_costs) = (row, costs);
    }
    (ways[1][b.len() + 1] / (a.len() + b.len()) as f32).sqrt()
}
