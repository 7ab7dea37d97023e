//! Finds what repeats in a song, and where each repeat starts.

use crate::statistics::{RunningSum, mean, peak_at, quantile, row_between, smooth};
use rayon::prelude::*;
use std::ops::Range;

/// Levels in eight bands, and the pulse rate on a like scale.
pub const FEATURES: usize = 9;
pub type Features = [f32; FEATURES];

/// In frames: from 40 ms to 3 s.
const PERIODS: Range<f32> = 7.5..560.0;
/// How far the period of one run may be from its middle.
const PERIOD_REACH: f32 = 1.45;
const LEAST_REPEATS: usize = 3;
const MOST_BINS: usize = 48;
/// What never repeats is cut into syllables of 2.5 s at most.
const LONGEST_SINGLE: usize = 470;
const PAUSE: usize = 30;
const MOST_DEPTH: usize = 2;

/// Repeats of one phrase end to end, or a stretch that is sung once.
#[derive(Clone, Debug)]
pub struct Passage {
    /// The frame at which each repeat starts, and that at which the last ends.
    pub edges: Vec<usize>,
}

impl Passage {
    pub fn repeats(&self) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
        self.edges.windows(2).map(|pair| pair[0]..pair[1])
    }

    pub fn frames(&self) -> Range<usize> {
        self.edges[0]..self.edges[self.edges.len() - 1]
    }

    pub fn is_repeated(&self) -> bool {
        self.edges.len() > 2
    }
}

/// They cover all frames, in order.
pub fn passages(features: &[Features], is_silent: &[bool]) -> Vec<Passage> {
    let mut found = Vec::new();
    divide(features, 0..features.len(), 0, &mut found);
    found
        .into_iter()
        .flat_map(|it| if it.is_repeated() { vec![it] } else { singles(it.frames(), is_silent) })
        .collect()
}

/// Cuts what never repeats after each pause, and then into even lengths.
fn singles(frames: Range<usize>, is_silent: &[bool]) -> Vec<Passage> {
    let ends_pause =
        |&at: &usize| is_silent[at - PAUSE..=at].iter().all(|&it| it) && !is_silent[at + 1];
    let cuts = (frames.start + PAUSE..frames.end - 1).filter(ends_pause);
    let edges: Vec<usize> = [frames.start].into_iter().chain(cuts).chain([frames.end]).collect();
    let evenly = |pair: &[usize]| {
        let (start, length) = (pair[0], pair[1] - pair[0]);
        let count = length.div_ceil(LONGEST_SINGLE);
        (0..count)
            .map(move |n| Passage { edges: [n, n + 1].map(|n| start + length * n / count).into() })
    };
    edges.windows(2).flat_map(evenly).collect()
}

fn divide(features: &[Features], frames: Range<usize>, depth: usize, found: &mut Vec<Passage>) {
    let runs = if depth < MOST_DEPTH { runs(&features[frames.clone()]) } else { Vec::new() };
    if runs.is_empty() {
        return found.extend(
            (!frames.is_empty()).then(|| Passage { edges: vec![frames.start, frames.end] }),
        );
    }
    let mut done = frames.start;
    for run in runs {
        let edges: Vec<usize> = run.iter().map(|edge| frames.start + edge).collect();
        divide(features, done..edges[0], depth + 1, found);
        done = edges[edges.len() - 1];
        split_by_shape(features, edges, 0, found);
    }
    divide(features, done..frames.end, depth + 1, found);
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// How the features repeat near one period.
struct Beat {
    /// The features without what is much slower or much quicker than the period.
    swings: Vec<Features>,
    /// For each frame, the best period there, and by how much its correlation exceeds chance.
    periods: Vec<usize>,
    excesses: Vec<f32>,
    strengths: Vec<f32>,
}

impl Beat {
    fn near(features: &[Features], period: f32) -> Self {
        let mut swings = features.to_vec();
        for feature in 0..FEATURES {
            let series: Vec<f32> = features.iter().map(|it| it[feature]).collect();
            let (quick, slow) = (
                smooth(&series, (period / 8.0) as usize | 1),
                smooth(&series, (1.2 * period) as usize | 1),
            );
            swings
                .iter_mut()
                .zip(quick.iter().zip(slow))
                .for_each(|(swing, (quick, slow))| swing[feature] = quick - slow);
        }
        let (count, width) = (swings.len(), ((2.5 * period) as usize).max(110));
        let powers = RunningSum::of(swings.iter().map(|it| dot(it, it)));
        let lags = (period / PERIOD_REACH) as usize
            ..=((period * PERIOD_REACH) as usize + 1).min(count / 2);
        let lags: Vec<usize> = lags.step_by((period as usize / 60).max(1)).collect();
        let correlate = |&lag: &usize| -> Vec<f32> {
            let products =
                RunningSum::of(swings.iter().zip(&swings[lag..]).map(|(a, b)| dot(a, b)));
            let both = RunningSum::of(
                swings.iter().zip(&swings[lag..]).map(|(a, b)| dot(a, a) + dot(b, b)),
            );
            let at = |frame: usize| frame.saturating_sub(lag / 2);
            (0..count)
                .map(|frame| {
                    2.0 * products.mean_at(at(frame), width)
                        / (both.mean_at(at(frame), width) + 0.5)
                })
                .collect()
        };
        let correlations: Vec<_> = lags.iter().map(correlate).collect();
        // A window holds few long periods, which then agree more often by chance.
        let chance = 0.25 + 0.2 * (period / 100.0).min(1.0);
        let best = |frame: usize| {
            let at = peak_at(correlations.iter().map(|it| it[frame]));
            let is_peak = at > 0 && at + 1 < lags.len();
            if is_peak {
                (lags[at], correlations[at][frame] - chance)
            } else {
                (period as usize, -1.0)
            }
        };
        let (periods, excesses): (Vec<_>, Vec<f32>) = (0..count).map(best).unzip();
        let strength = |frame: usize| {
            excesses[frame].max(0.0) / (1.0 - chance) * powers.mean_at(frame, width).sqrt()
        };
        Self { strengths: (0..count).map(strength).collect(), swings, periods, excesses }
    }

    /// The edges of each run of repeats that are like the template.
    fn track(&self, template: &[Features]) -> Vec<Vec<usize>> {
        let (count, norm) =
            (self.swings.len(), dot(template.as_flattened(), template.as_flattened()));
        // The best score up to each frame, and the length of the repeat that ends there, if one does.
        let (mut free, mut bound) =
            (vec![(0.0f32, false); count + 1], vec![(f32::MIN, 0, false); count + 1]);
        for end in 1..=count {
            let near = self.periods[end.saturating_sub(1 + self.periods[end - 1] / 2)];
            let lengths = (near * 7 / 10..=(near * 14 / 10).min(end)).step_by((near / 60).max(1));
            for length in lengths.filter(|length| self.excesses[end - 1 - length / 2] > -0.1) {
                let cycle = resampled(&self.swings, end - length..end, template.len());
                let cycle = cycle.as_flattened();
                let likeness =
                    dot(cycle, template.as_flattened()) / (norm * dot(cycle, cycle) + 1e-6).sqrt();
                let gain = near as f32
                    * (likeness - 0.3 - 1.5 * (length as f32 / near as f32).ln().powi(2));
                let [goes_on, starts] =
                    [bound[end - length].0, free[end - length].0 - 0.45 * near as f32];
                if goes_on.max(starts) + gain > bound[end].0 {
                    bound[end] = (goes_on.max(starts) + gain, length, goes_on >= starts);
                }
            }
            free[end] = if bound[end].0 > free[end - 1].0 {
                (bound[end].0, true)
            } else {
                (free[end - 1].0, false)
            };
        }
        let (mut runs, mut end) = (Vec::<Vec<usize>>::new(), count);
        while end > 0 {
            if !free[end].1 {
                end -= 1;
                continue;
            }
            // A short gap is the end of a long repeat.
            let mut edges = runs
                .pop_if(|later| later[later.len() - 1] - end < bound[end].1 * 6 / 10)
                .unwrap_or_else(|| vec![end]);
            loop {
                let (_, length, goes_on) = bound[end];
                end -= length;
                edges.push(end);
                if !goes_on {
                    break;
                }
            }
            runs.push(edges);
        }
        runs.into_iter().rev().map(|edges| edges.into_iter().rev().collect()).collect()
    }
}

fn resampled(rows: &[Features], frames: Range<usize>, bins: usize) -> Vec<Features> {
    let at = |bin: usize| {
        frames.start as f32 + (bin as f32 + 0.5) * frames.len() as f32 / bins as f32 - 0.5
    };
    (0..bins).map(|bin| row_between(rows, at(bin))).collect()
}

fn average(cycles: &[Vec<Features>]) -> Vec<Features> {
    let bin = |bin: usize| {
        std::array::from_fn(|feature| mean(cycles.iter().map(|cycle| cycle[bin][feature])))
    };
    (0..cycles.first().map_or(0, Vec::len)).map(bin).collect()
}

fn runs(features: &[Features]) -> Vec<Vec<usize>> {
    let periods = std::iter::successors(Some(PERIODS.start), |period| Some(period * 1.25));
    let periods: Vec<f32> = periods
        .take_while(|&it| it < PERIODS.end.min(features.len() as f32 / 2.8) && features.len() > 60)
        .collect();
    let beats: Vec<Beat> = periods.par_iter().map(|&period| Beat::near(features, period)).collect();
    let scores: Vec<f32> = beats.iter().map(|beat| mean(beat.strengths.iter().copied())).collect();
    let best = scores.iter().copied().fold(0.0, f32::max);
    // Every multiple of a period repeats too, so the shortest that is nearly as good is taken.
    let Some(mut at) = scores.iter().position(|&score| score > (0.62 * best).max(0.12)) else {
        return Vec::new();
    };
    for _ in 0..2 {
        at += usize::from(scores.get(at + 1).is_some_and(|&next| next > 1.03 * scores[at]));
    }
    let beat = &beats[at];
    let middle = peak_at(smooth(&beat.strengths, 2 * periods[at] as usize));
    let (period, bins) = (beat.periods[middle], beat.periods[middle].min(MOST_BINS));
    let start = middle.saturating_sub(period / 2).min(features.len() - period);
    let (mut template, mut runs) =
        (resampled(&beat.swings, start..start + period, bins), Vec::new());
    for round in 0..3 {
        runs = beat.track(&template);
        runs.retain(|edges| edges.len() > LEAST_REPEATS - usize::from(round == 0));
        let repeats = runs.iter().flat_map(|edges| edges.windows(2));
        template = average(
            &repeats
                .map(|pair| resampled(&beat.swings, pair[0]..pair[1], bins))
                .collect::<Vec<_>>(),
        );
        if template.is_empty() {
            break;
        }
        if round == 0 {
            let onset = onset(&template);
            template.rotate_left(onset);
        }
    }
    let mut runs = bridged(runs);
    runs.iter_mut().for_each(|edges| trim(features, edges));
    // A few quick swings in a long sound are chance.
    runs.retain(|edges| {
        let (count, frames) = (edges.len() - 1, edges[edges.len() - 1] - edges[0]);
        count >= LEAST_REPEATS && (count >= 9 || frames > 250 || 5 * frames > 2 * features.len())
    });
    runs
}

/// Joins runs between which the beat was lost only briefly.
fn bridged(runs: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    let mut joined: Vec<Vec<usize>> = Vec::new();
    for run in runs {
        let (frames, period) =
            (run[run.len() - 1] - run[0], (run[run.len() - 1] - run[0]) / (run.len() - 1));
        let gap = |last: &[usize]| run[0] - last[last.len() - 1];
        let is_brief = |last: &&mut Vec<usize>| {
            gap(last) < (16 * period).min(150).min((frames + last[last.len() - 1] - last[0]) / 3)
        };
        match joined.last_mut().filter(is_brief) {
            Some(last) => {
                let (end, gap) = (last[last.len() - 1], gap(last));
                let count = ((gap + period / 2) / period).max(1);
                last.extend(
                    (1..count)
                        .map(|n| end + gap * n / count)
                        .chain(run.iter().copied().skip(usize::from(gap == 0))),
                );
            }
            None => joined.push(run),
        }
    }
    joined
}

/// Gives up a first or a last repeat that is unlike its neighbours.
fn trim(features: &[Features], edges: &mut Vec<usize>) {
    let bins = (edges[1] - edges[0]).min(MOST_BINS);
    let mut shapes: Vec<_> = edges.windows(2).map(|pair| shape(features, pair, bins)).collect();
    let usual = quantile(shapes.windows(2).map(|pair| apart(&pair[0], &pair[1])), 0.4) + 0.3;
    let is_odd = |shapes: [&Vec<Features>; 2], lengths: [usize; 2]| {
        apart(shapes[0], shapes[1]) > 2.6 * usual
            || lengths[0].abs_diff(lengths[1]) > 2 + lengths[1] / 4
    };
    for _ in 0..2 {
        if shapes.len() > LEAST_REPEATS
            && is_odd([&shapes[0], &shapes[1]], [edges[1] - edges[0], edges[2] - edges[1]])
        {
            shapes.remove(0);
            edges.remove(0);
        }
        let last = shapes.len() - 1;
        if last >= LEAST_REPEATS
            && is_odd(
                [&shapes[last], &shapes[last - 1]],
                [edges[last + 1] - edges[last], edges[last] - edges[last - 1]],
            )
        {
            shapes.pop();
            edges.pop();
        }
    }
}

/// The repeat between two edges, less its mean.
fn shape(features: &[Features], edges: &[usize], bins: usize) -> Vec<Features> {
    let cycle = resampled(features, edges[0]..edges[1], bins);
    let means: Features = std::array::from_fn(|feature| mean(cycle.iter().map(|it| it[feature])));
    cycle.iter().map(|row| std::array::from_fn(|feature| row[feature] - means[feature])).collect()
}

fn apart(a: &[Features], b: &[Features]) -> f32 {
    mean(a.as_flattened().iter().zip(b.as_flattened()).map(|(a, b)| (a - b) * (a - b)))
}

/// The foot of the steepest rise from a low level, so that a trigger starts with a sound.
fn onset(template: &[Features]) -> usize {
    let levels: Vec<f32> = template.iter().map(|it| it[..FEATURES - 1].iter().sum()).collect();
    let (count, reach) = (levels.len(), (levels.len() / 10).max(2));
    peak_at((0..count).map(|at| levels[(at + reach) % count] - 1.5 * levels[at]))
}

/// A run whose repeats change their shape on the way gets a passage for each shape.
fn split_by_shape(
    features: &[Features],
    edges: Vec<usize>,
    depth: usize,
    found: &mut Vec<Passage>,
) {
    let count = edges.len() - 1;
    let bins = ((edges[count] - edges[0]) / count).min(MOST_BINS);
    let shapes: Vec<_> = edges.windows(2).map(|pair| shape(features, pair, bins)).collect();
    let whole = average(&shapes);
    let spread = mean(shapes.iter().map(|shape| apart(shape, &whole)));
    let gain = |at: usize| {
        (at * (count - at)) as f32 / count as f32
            * apart(&average(&shapes[..at]), &average(&shapes[at..]))
    };
    let cuts = (LEAST_REPEATS..=count.saturating_sub(LEAST_REPEATS)).step_by((count / 30).max(1));
    let best = cuts.map(|at| (gain(at), at)).max_by(|a, b| a.0.total_cmp(&b.0));
    match best.filter(|&(gain, _)| {
        depth < MOST_DEPTH && gain > 5.0 * spread && gain > 0.06 * count as f32
    }) {
        Some((_, at)) => {
            split_by_shape(features, edges[..=at].to_vec(), depth + 1, found);
            split_by_shape(features, edges[at..].to_vec(), depth + 1, found);
        }
        None => found.push(Passage { edges }),
    }
}
