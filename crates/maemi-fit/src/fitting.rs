//! The whole way from samples to a body and a song: measure, guess, and refine each in turn.

use crate::anatomy::Anatomy;
use crate::arrange::arrange;
use crate::booth::Stretches;
use crate::compose::{Composition, Wishes, compose};
use crate::distance::{Model, background};
use crate::frames::{Frames, Row};
use crate::progress::{Progress, Watcher};
use crate::pulses::Pulses;
use crate::repeats::{self, FEATURES, Features, Passage};
use crate::search::Trial;
use crate::statistics::{mean, quantile, quantiles, smooth};
use crate::texture::Ear;
use crate::{FRAME, follow};
use anyhow::Result;
use maemi_engine::models::score::{Control, Score, Values};
use maemi_files::patch::song_text;
use rayon::prelude::*;

/// From the slowest muscles that have been measured to the quickest, those of *Okanagana*.
const MUSCLE_HZ: std::ops::Range<f32> = 45.0..560.0;
/// A muscle of half the measured rate has two pulses to shape, so it comes a little nearer even where it is wrong.
const HALVED_HANDICAP: f32 = 1.15;
/// Where two tymbals take turns, a pulse is much like the next but one. Renders of such species stay below this.
const MOST_FADING_OF_A_PAIR: f32 = 0.3;
/// What a point of the song must take off the squared error, until the song is too long.
const POINT_PRICE: f32 = 280.0;
/// Leaves room for the body in a preset of 8 kB.
const MOST_SONG_BYTES: usize = 5000;

/// One turn of the search: its frames of sound, its generations, the size of its first steps, and how
/// many guesses go on from it.
struct Round(usize, usize, f64, usize);

const ROUNDS: [Round; 5] = [
    Round(256, 28, 0.7, 3),
    Round(320, 52, 0.45, 2),
    Round(448, 80, 0.4, 1),
    Round(640, 80, 0.25, 1),
    Round(1400, 36, 0.15, 1),
];

/// What the recording gives before anything is sung.
pub struct Measured<'a> {
    pub samples: &'a [f32],
    ear: Ear,
    background: Row,
    pub frames: Frames,
    pub pulses: Pulses,
    pub passages: Vec<Passage>,
    presence: Vec<f32>,
}

impl<'a> Measured<'a> {
    pub fn of(samples: &'a [f32]) -> Self {
        let (samples, ear) = (&samples[..samples.len() / FRAME * FRAME], Ear::of(samples));
        let background = background(&ear.texture(samples));
        let frames = Frames::of(samples, &ear, background);
        let presence = follow::presence(&frames);
        let pulses = Pulses::of(&ear.listen(samples).0, &presence);
        let features = |at: usize| -> Features {
            let heard_db = frames.heard_db(&frames.powers[at], 1.0);
            std::array::from_fn(|feature| match feature {
                _ if feature + 1 == FEATURES => {
                    8.0 * pulses.rate_st[at].clamp(-1.5, 1.5) * pulses.sureness[at]
                }
                _ => mean(heard_db[3 * feature..3 * feature + 3].iter().copied()),
            })
        };
        let passages = repeats::passages(
            &(0..frames.len()).map(features).collect::<Vec<_>>(),
            &frames.is_silent,
        );
        Self { samples, ear, background, frames, pulses, passages, presence }
    }

    /// Whether the song was going on as the recording started and as it ended.
    pub fn is_endless(&self) -> bool {
        let run =
            self.passages.iter().filter(|it| it.is_repeated()).max_by_key(|it| it.frames().len());
        let period = run.map_or(0, |run| run.frames().len() / run.repeats().len());
        let repeated: usize =
            self.passages.iter().filter(|it| it.is_repeated()).map(|it| it.frames().len()).sum();
        let levels = smooth(&self.frames.loudness().collect::<Vec<_>>(), period.max(24));
        let usual = quantile(levels.iter().copied(), 0.5);
        let is_steady =
            [levels[0], levels[levels.len() - 1]].iter().all(|&level| level > 0.2 * usual);
        let ends = [self.passages.first(), self.passages.last()].into_iter().flatten();
        let has_own_end = repeated > 0
            && ends.filter(|it| !it.is_repeated()).any(|it| it.frames().len() > 2 * period);
        // Faint beats in an even buzz do not make what surrounds them an opening and an ending.
        let [quiet, loud] =
            quantiles(smooth(&self.frames.loudness().collect::<Vec<_>>(), 5), [0.1, 0.9]);
        is_steady && !(has_own_end && 3 * repeated > self.frames.len() && loud > 4.0 * quiet)
    }

    /// A body for each way in which the pulses may come about.
    fn guesses(&self) -> Vec<Anatomy> {
        let Pulses { rate_hz, fading, .. } = self.pulses;
        let may_be_pair = fading < MOST_FADING_OF_A_PAIR || rate_hz > MUSCLE_HZ.end;
        let rates_hz = [
            1.0,
            if may_be_pair { 0.5 } else { 0.0 },
            2.0,
            if rate_hz < 110.0 { 1.5 } else { 0.0 },
        ]
        .map(|ratio| ratio * rate_hz)
        .into_iter()
        .filter(|it| MUSCLE_HZ.contains(it));
        let patterns = |muscle_hz: f32| {
            let cycles = self.frames.peaks[0].freq_hz / muscle_hz;
            let tight: &[(&str, f32)] = &[];
            let spread = [("rib_count", 5.0), ("rib_spacing", cycles / 12.0), ("looseness", 15.0)];
            let tonal = [
                ("rib_count", cycles / 5.0),
                ("rib_spacing", 2.0),
                ("rib_q", 50.0),
                ("entrainment", 90.0),
            ];
            [tight, &spread, &tonal].map(|values| {
                let mut anatomy = Anatomy::guess(&self.frames, muscle_hz);
                // Two tymbals that are alike and evenly spaced would double the rate that is measured.
                if muscle_hz < self.pulses.rate_hz {
                    anatomy.set("pair_level", 92.0);
                    anatomy.set("pair_phase", 50.0);
                }
                values.iter().for_each(|&(id, value)| anatomy.set(id, value));
                anatomy
            })
        };
        rates_hz.flat_map(patterns).collect()
    }

    pub fn presence(&self) -> &[f32] {
        &self.presence
    }

    fn trial<'b>(&'b self, tracks: &'b [Values], frames: usize) -> Trial<'b> {
        let weights: Vec<f32> = self.presence.iter().map(|it| it + 0.1).collect();
        let stretches = Stretches::sample(&weights, frames);
        let model = Model::new(self.background, self.ear.texture(&stretches.cut(self.samples)));
        Trial { ear: &self.ear, model, stretches, tracks }
    }

    fn song(&self, composition: &Composition, anatomy: &Anatomy) -> Score {
        arrange(composition, &self.passages, anatomy.waver(), self.is_endless())
    }

    /// With as many points as there is room for.
    fn compose(&self, wishes: &Wishes, anatomy: &Anatomy) -> Composition {
        let mut price = POINT_PRICE;
        loop {
            let composition = compose(&self.passages, wishes, price);
            if price > 1e9 || song_text(&self.song(&composition, anatomy)).len() <= MOST_SONG_BYTES
            {
                return composition;
            }
            price *= 1.6;
        }
    }

    /// `patience` multiplies the length of the search.
    pub fn fit(&self, patience: usize, watcher: Watcher) -> Result<(Anatomy, Score)> {
        let mut guesses = self.guesses();
        let counts = std::iter::once(guesses.len()).chain(ROUNDS.iter().map(|round| round.3));
        let work = ROUNDS
            .iter()
            .zip(counts)
            .map(|(round, count)| round.0.min(self.frames.len()) * round.1 * patience * count);
        let progress = Progress::new(watcher, work.sum());
        let mut wishes = follow::measure(&self.frames, &self.pulses);
        let mut composition = self.compose(&wishes, &guesses[0]);
        for &Round(frames, generations, reach, kept) in &ROUNDS {
            let trial = self.trial(&composition.tracks, frames);
            let search =
                |guess: &Anatomy| trial.search(guess, reach, generations * patience, &progress);
            let mut found = guesses.par_iter().map(search).collect::<Result<Vec<_>>>()?;
            let rank = |(anatomy, cost): &(Anatomy, f32)| {
                let is_halved = anatomy.freq_hz() / 4.0 < 0.7 * self.pulses.rate_hz;
                cost * if is_halved { HALVED_HANDICAP } else { 1.0 }
            };
            found.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
            guesses = found.into_iter().take(kept).map(|it| it.0).collect();
            if let [anatomy] = &mut guesses[..] {
                let depth = anatomy.get("rate_depth");
                wishes.values.iter_mut().for_each(|values| values[Control::Rate as usize] *= depth);
                anatomy.set("rate_depth", 1.0);
            }
            for _ in 0..2 {
                progress.advance(0)?;
                follow::improve(
                    &mut wishes,
                    &composition.tracks,
                    &self.frames,
                    guesses[0].singer(),
                );
                composition = self.compose(&wishes, &guesses[0]);
            }
        }
        let song = self.song(&composition, &guesses[0]);
        Ok((guesses.swap_remove(0), song))
    }
}
