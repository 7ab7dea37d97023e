//! Turns what each frame wishes of the controls into a song: one phrase for each passage, and
//! sections for how it changes as it repeats.

use crate::FRAME_MS;
use crate::polyline::{self, Moments};
use crate::repeats::Passage;
use crate::statistics::{quantile, rms, row_between, weighted_mean};
use maemi_engine::models::score::{
    self, CONTROLS, Control, Course, Point, SILENT_DB, Score, Section, Step, Syllable, USUAL,
    Values, Variation,
};
use std::ops::Range;

const EFFORT: usize = Control::Effort as usize;
/// In frames. A shorter silence is part of its syllable.
const SHORTEST_REST: usize = 5;
const KNOCK_REACH: usize = 20;
/// A repeat that is 5 % too long costs as much as a small error of level.
const LENGTH_WEIGHT: f32 = 30_000.0;
/// What a section costs, in points.
const SECTION_POINTS: f32 = 7.0;
/// The steps to which the controls are rounded.
const STEPS: Values = [0.05, 0.5, 1.0, 0.1, 0.1, 5.0, 0.5];

/// For each frame, the best value of each control, and what a unit's error from it costs.
#[derive(Clone)]
pub struct Wishes {
    pub values: Vec<Values>,
    pub weights: Vec<Values>,
}

pub struct Composition {
    /// Its sections are in `passages`, and not yet in its parts.
    pub song: Score,
    pub passages: Vec<Vec<Section>>,
    /// The song's controls in each frame, with the repeats where the recording has them.
    pub tracks: Vec<Values>,
}

/// One repeat, or the mean of all, in bins of about a frame.
struct Cycle {
    values: Vec<Values>,
    weights: Vec<Values>,
}

fn rounded(value: f32, step: f32) -> f32 {
    ((f64::from(value / step).round() * f64::from(step) * 1e3).round() / 1e3) as f32
}

/// `price` is what a point must take off the error.
pub fn compose(passages: &[Passage], wishes: &Wishes, price: f32) -> Composition {
    let mut composer = Composer {
        wishes,
        price,
        syllables: Vec::new(),
        tracks: Vec::new(),
        departures: Vec::new(),
    };
    let passages = passages.iter().map(|passage| composer.passage(passage)).collect();
    let song = Score {
        variation: composer.variation(),
        syllables: composer.syllables,
        ..Score::default()
    };
    Composition { song, passages, tracks: composer.tracks }
}

struct Composer<'a> {
    wishes: &'a Wishes,
    price: f32,
    syllables: Vec<Syllable>,
    tracks: Vec<Values>,
    /// How each repeat differs from its section: in its controls, and in the logarithm of its length.
    departures: Vec<(Values, f32)>,
}

impl Composer<'_> {
    fn passage(&mut self, passage: &Passage) -> Vec<Section> {
        let count = passage.repeats().len();
        let bins = (passage.frames().len() as f32 / count as f32).round().max(1.0) as usize;
        let mut cycles: Vec<Cycle> =
            passage.repeats().map(|frames| self.cycle(frames, bins)).collect();
        if let [only] = &mut cycles[..] {
            leave_out_knocks(only);
        }
        let phrase_ms = passage.frames().len() as f32 / count as f32 * FRAME_MS;
        let stretches: Vec<f32> =
            passage.repeats().map(|it| (it.len() as f32 * FRAME_MS / phrase_ms).ln()).collect();
        let mut offsets = vec![[0.0; CONTROLS]; count];
        for _ in 0..3 * usize::from(count > 1) {
            let template = template(&cycles, |repeat, _| offsets[repeat]);
            offsets = cycles.iter().map(|cycle| offset(cycle, &template)).collect();
        }
        let courses = self.courses(&cycles, &offsets, &stretches);
        let places: Vec<_> = courses
            .iter()
            .flat_map(|course| (0..course.repeats[0]).map(move |n| (course, n)))
            .collect();
        let shift = |repeat: usize, share: f32| {
            let (course, n) = places[repeat];
            row_between(&course.shifts, (n as f32 + share) / course.repeats[0] as f32)
        };
        let (phrase, shape) = self.phrase(
            &template(&cycles, shift),
            phrase_ms,
            self.price * if count > 1 { 0.25 * (count as f32).sqrt() } else { 1.0 },
        );
        for (repeat, frames) in passage.repeats().enumerate() {
            let (trend, (course, n)) = (shift(repeat, 0.5), places[repeat]);
            let departure: Values = std::array::from_fn(|at| offsets[repeat][at] - trend[at]);
            if count > 1 {
                let [usual_pct] = row_between(
                    &course.length_pct.map(|it| [it]),
                    (n as f32 + 0.5) / course.repeats[0] as f32,
                );
                // The edges lie on whole frames, which is no variation of the animal's.
                let square = (stretches[repeat] - (usual_pct / 100.0).ln()).powi(2)
                    - 0.2 / (bins * bins) as f32;
                self.departures.push((departure, square));
            }
            for frame in 0..frames.len() {
                let share = (frame as f32 + 0.5) / frames.len() as f32;
                let (mut values, shift) =
                    (row_between(&shape, share * bins as f32 - 0.5), shift(repeat, share));
                let is_silent = values[EFFORT] <= SILENT_DB;
                values = std::array::from_fn(|at| values[at] + shift[at]);
                values[EFFORT] = if is_silent {
                    SILENT_DB
                } else {
                    values[EFFORT] + departure[EFFORT].clamp(-4.0, 4.0)
                };
                self.tracks.push(score::constrain(values));
            }
        }
        courses.iter().map(|&course| Section { phrase: phrase.clone(), course }).collect()
    }

    fn cycle(&self, frames: Range<usize>, bins: usize) -> Cycle {
        let at = |bin: usize| {
            frames.start as f32 + (bin as f32 + 0.5) * frames.len() as f32 / bins as f32 - 0.5
        };
        let series = |rows: &[Values]| (0..bins).map(|bin| row_between(rows, at(bin))).collect();
        Cycle { values: series(&self.wishes.values), weights: series(&self.wishes.weights) }
    }

    fn courses(&self, cycles: &[Cycle], offsets: &[Values], stretches: &[f32]) -> Vec<Course> {
        let weight =
            |cycle: &Cycle, at: usize| 0.3 * cycle.weights.iter().map(|it| it[at]).sum::<f32>();
        let controls: [Moments; CONTROLS] = std::array::from_fn(|at| {
            Moments::of(offsets.iter().zip(cycles).map(|(it, cycle)| (it[at], weight(cycle, at))))
        });
        let lengths = Moments::of(stretches.iter().map(|&it| (it, LENGTH_WEIGHT)));
        let cost = |repeats: Range<usize>| {
            let is_short = repeats.len() < 3.min(cycles.len());
            let errors = controls.iter().chain([&lengths]).map(|it| it.line(repeats.clone()).error);
            errors.sum::<f32>() + self.price * SECTION_POINTS * if is_short { 1e3 } else { 1.0 }
        };
        let course = |repeats: Range<usize>| {
            let ends = |moments: &Moments| match moments.line(repeats.clone()) {
                line if line.slope_gain > 0.3 * self.price => {
                    [repeats.start, repeats.end].map(|at| line.at(at as f32 - 0.5))
                }
                line if line.mean_gain > 0.3 * self.price => [line.mean; 2],
                _ => [0.0; 2],
            };
            let shifts = controls.each_ref().map(ends);
            Course {
                repeats: [repeats.len() as u32; 2],
                length_pct: ends(&lengths)
                    .map(|it| rounded(100.0 * it.exp(), 1.0).clamp(20.0, 500.0)),
                shifts: [0, 1].map(|end| {
                    std::array::from_fn(|at| rounded(shifts[at][end].clamp(-24.0, 24.0), STEPS[at]))
                }),
            }
        };
        polyline::segments(cycles.len(), cost).into_iter().map(course).collect()
    }

    /// Cuts a template at its silences. Returns its steps, and their controls in each bin.
    fn phrase(&mut self, template: &Cycle, phrase_ms: f32, price: f32) -> (Vec<Step>, Vec<Values>) {
        let bins = template.values.len();
        let is_quiet: Vec<bool> =
            template.values.iter().map(|it| it[EFFORT] < SILENT_DB + 5.0).collect();
        let (mut is_rest, mut start) = (vec![false; bins], 0);
        for run in is_quiet.chunk_by(|a, b| a == b) {
            // A syllable keeps one silent bin at each end, from which it rises.
            if run[0] && (run.len() >= SHORTEST_REST || run.len() == bins) {
                let end = start + run.len();
                is_rest[start + usize::from(start > 0)..end - usize::from(end < bins)].fill(true);
            }
            start += run.len();
        }
        let (mut steps, mut shape) = (Vec::new(), Vec::new());
        for run in is_rest.chunk_by(|a, b| a == b) {
            let (own, length_ms) = (
                shape.len()..shape.len() + run.len(),
                (phrase_ms * run.len() as f32 / bins as f32).max(2.0),
            );
            let length_ms = rounded(length_ms, if length_ms < 100.0 { 0.5 } else { 1.0 });
            if run[0] {
                let mut silence = shape.last().copied().unwrap_or(USUAL);
                silence[EFFORT] = SILENT_DB;
                shape.resize(own.end, silence);
                steps.push(Step::RestMs(length_ms));
                continue;
            }
            let curves: [Vec<Point>; CONTROLS] =
                std::array::from_fn(|at| curve(template, own.clone(), at, price));
            let values = |bin: usize| {
                let at_pct = 100.0 * (bin as f32 + 0.5) / own.len() as f32;
                std::array::from_fn(|at| score::value_at(&curves[at], at_pct).unwrap_or(USUAL[at]))
            };
            shape.extend((0..own.len()).map(values));
            steps.push(Step::Syllable(self.syllables.len()));
            self.syllables.push(Syllable { name: String::new(), length_ms, curves });
        }
        (steps, shape)
    }

    /// A song that never repeats gets the variation that is usual.
    fn variation(&self) -> Variation {
        if self.departures.len() < 3 {
            return Variation::default();
        }
        let spread = |control: Control| {
            let sizes = self.departures.iter().map(|it| it.0[control as usize].abs());
            // The median keeps a neighbour's call out of it.
            rms(sizes.clone()).min(2.0 * quantile(sizes, 0.5))
        };
        let length = weighted_mean(self.departures.iter().map(|it| (it.1, 1.0))).max(0.0).sqrt();
        Variation {
            length_pct: rounded((100.0 * length).clamp(1.0, 15.0), 0.5),
            effort_db: rounded(spread(Control::Effort).clamp(0.3, 3.0), 0.1),
            rate_st: rounded(spread(Control::Rate).clamp(0.02, 0.4), 0.01),
            pitch_st: rounded(spread(Control::Plate).clamp(0.03, 0.4), 0.01),
        }
    }
}

/// A bird or a knock stands out of a long sound for a moment, and has no repeat to average it away.
fn leave_out_knocks(cycle: &mut Cycle) {
    let efforts_db: Vec<f32> = cycle.values.iter().map(|it| it[EFFORT]).collect();
    for (at, (values, weights)) in cycle.values.iter_mut().zip(&mut cycle.weights).enumerate() {
        let near = &efforts_db
            [at.saturating_sub(KNOCK_REACH)..(at + KNOCK_REACH + 1).min(efforts_db.len())];
        let usual_db = quantile(near.iter().copied(), 0.6);
        if usual_db > SILENT_DB + 20.0 && values[EFFORT] > usual_db + 3.5 {
            (values[EFFORT], *weights) = (usual_db, weights.map(|weight| 0.05 * weight));
        }
    }
}

fn curve(template: &Cycle, bins: Range<usize>, at: usize, price: f32) -> Vec<Point> {
    let pairs: Vec<_> =
        bins.map(|bin| (template.values[bin][at], template.weights[bin][at])).collect();
    let (param, points) = (Control::ALL[at].param(), polyline::points(&pairs, USUAL[at], price));
    let point = |&(bin, value): &(usize, f32)| {
        let at_pct = match bin {
            0 => 0.0,
            _ if bin + 1 == pairs.len() => 100.0,
            _ => rounded(
                100.0 * (bin as f32 + 0.5) / pairs.len() as f32,
                if pairs.len() > 70 { 0.1 } else { 1.0 },
            ),
        };
        Point { at_pct, value: param.constrain(rounded(value, STEPS[at])) }
    };
    points.iter().map(point).collect()
}

/// The mean of the repeats, less what `shift` gives for each at a share of it.
fn template(cycles: &[Cycle], shift: impl Fn(usize, f32) -> Values) -> Cycle {
    let bins = cycles[0].values.len();
    let of_bin = |bin: usize| -> (Values, Values) {
        let (mut sums, mut weights) = ([0.0; CONTROLS], [0.0; CONTROLS]);
        for (repeat, cycle) in cycles.iter().enumerate() {
            let (mut shift, values) =
                (shift(repeat, (bin as f32 + 0.5) / bins as f32), cycle.values[bin]);
            shift[EFFORT] *= f32::from(values[EFFORT] > SILENT_DB);
            for at in 0..CONTROLS {
                sums[at] += (values[at] - shift[at]) * (cycle.weights[bin][at] + 1e-6);
                weights[at] += cycle.weights[bin][at] + 1e-6;
            }
        }
        (std::array::from_fn(|at| sums[at] / weights[at]), weights)
    };
    let (values, weights) = (0..bins).map(of_bin).unzip();
    Cycle { values, weights }
}

/// How far one repeat lies from the template, where both sound.
fn offset(cycle: &Cycle, template: &Cycle) -> Values {
    let sounds = |values: &Values| values[EFFORT] > SILENT_DB + 12.0;
    let bins = || {
        (0..cycle.values.len())
            .filter(|&bin| sounds(&cycle.values[bin]) && sounds(&template.values[bin]))
    };
    std::array::from_fn(|at| {
        weighted_mean(
            bins().map(|bin| {
                (cycle.values[bin][at] - template.values[bin][at], cycle.weights[bin][at])
            }),
        )
    })
}
