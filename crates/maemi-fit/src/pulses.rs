//! The rate of the pulses in each frame, from how the envelope and the wave repeat.

use crate::FRAME;
use crate::statistics::{
    RunningSum, between, curve_between, peak_at, smooth, weighted_mean, weighted_quantile,
};
use crate::texture::ANALYTIC_HZ;
use rayon::prelude::*;
use realfft::num_complex::Complex32;

const STEP: usize = FRAME / 2;
const HIGHEST_HZ: f32 = 1000.0;
const STATES_PER_OCTAVE: f32 = 96.0;
/// Down to 60 Hz.
const STATES: usize = 390;
const MOST_LAG: usize = 520;
/// The envelope is taken against its mean over 25 ms, so that syllables do not count.
const TREND_SAMPLES: usize = 600;
/// What the track pays for the square of its move in a frame, and for any jump.
const MOVE_COST: f32 = 0.008;
const JUMP_COST: f32 = 7.0;
/// What it pays in each frame for being far from the usual rate.
const STRAYING_COST: f32 = 0.16;
const MOST_MOVE: usize = 5;

pub struct Pulses {
    /// The usual rate at which the pattern repeats, which may be one tymbal's or both's.
    pub rate_hz: f32,
    /// How much more alike envelope and wave are, together, after one period than after two.
    pub fading: f32,
    /// For each frame: the rate against that, how surely it is known, and how exactly the wave repeats.
    pub rate_st: Vec<f32>,
    pub sureness: Vec<f32>,
    pub coherence: Vec<f32>,
}

fn lag_of(state: f32) -> f32 {
    ANALYTIC_HZ / HIGHEST_HZ * (state / STATES_PER_OCTAVE).exp2()
}

impl Pulses {
    /// `weights` says how much each frame counts, from 0 to 1.
    pub fn of(analytic: &[Complex32], weights: &[f32]) -> Self {
        let heights: Vec<f32> = analytic.iter().map(|it| it.norm()).collect();
        let trend = smooth(&heights, TREND_SAMPLES);
        let ripple = smooth(&heights, 5)
            .into_iter()
            .zip(&trend)
            .map(|(height, trend)| Complex32::from(height - trend));
        let of_envelope = correlations(&ripple.collect::<Vec<_>>(), weights.len(), |sum| sum.re);
        let of_wave = correlations(analytic, weights.len(), |sum| sum.norm());
        let salience = |(envelope, wave): (&Vec<f32>, &Vec<f32>)| {
            // A narrow band is like itself at any lag, so only what stands out of the lags round it counts.
            let raw = |lag: usize| 0.7 * envelope[lag] + 0.8 * wave[lag];
            let sums = RunningSum::of((0..MOST_LAG).map(raw));
            let both: Vec<f32> =
                (0..MOST_LAG).map(|lag| raw(lag) - sums.mean_at(lag, lag.min(120) | 1)).collect();
            let of_state = |state: usize| {
                let lag = lag_of(state as f32);
                let twice = if 2.0 * lag < MOST_LAG as f32 {
                    curve_between(&both, 2.0 * lag)
                } else {
                    0.6 * curve_between(&both, lag)
                };
                let shorter =
                    curve_between(&both, lag / 2.0).max(curve_between(&both, lag / 3.0)).max(0.0);
                curve_between(&both, lag) + 0.4 * twice - 0.35 * shorter
            };
            (0..STATES).map(of_state).collect::<Vec<f32>>()
        };
        let saliences: Vec<_> = of_envelope.par_iter().zip(&of_wave).map(salience).collect();
        let free = best_path(&saliences, weights, &[0.0; STATES]);
        let mut visits = [0.0; STATES];
        free.iter()
            .enumerate()
            .for_each(|(at, &state)| visits[state] += weights[at] * saliences[at][state].max(0.0));
        let home = peak_at(smooth(&visits, 17)) as f32;
        let straying = std::array::from_fn(|state| {
            STRAYING_COST * (1.0 - (-((state as f32 - home) / 50.0).powi(2)).exp())
        });
        let states = best_path(&saliences, weights, &straying);
        let sureness: Vec<f32> = (0..weights.len())
            .map(|at| (saliences[at][states[at]] - 0.25).clamp(0.0, 1.0) * weights[at])
            .collect();
        let usual = weighted_quantile(
            states.iter().zip(&sureness).map(|(&state, sure)| (state as f32, sure + 1e-4)),
            0.5,
        );
        let near =
            states.iter().zip(&sureness).filter(|(state, _)| (**state as f32 - usual).abs() < 6.0);
        let usual = weighted_mean(near.map(|(&state, sure)| (state as f32, sure + 1e-4)));
        let coherence = |(wave, &state): (&Vec<f32>, &usize)| {
            let lag = lag_of(state as f32);
            between(wave, lag).max(if 2.0 * lag < MOST_LAG as f32 {
                between(wave, 2.0 * lag)
            } else {
                0.0
            })
        };
        let fading = |at: usize| {
            let likeness = |periods: f32| {
                let lag = periods * lag_of(states[at] as f32);
                let near = (0.97 * lag) as usize..((1.03 * lag) as usize + 2).min(MOST_LAG);
                near.map(|lag| of_envelope[at][lag] + of_wave[at][lag]).fold(0.0, f32::max)
            };
            (likeness(1.0) - likeness(2.0), sureness[at] + 1e-4)
        };
        Self {
            fading: weighted_mean((0..weights.len()).map(fading)),
            rate_hz: ANALYTIC_HZ / lag_of(usual),
            rate_st: states
                .iter()
                .map(|&state| (usual - state as f32) * 12.0 / STATES_PER_OCTAVE)
                .collect(),
            coherence: of_wave.iter().zip(&states).map(coherence).collect(),
            sureness,
        }
    }
}

/// For each frame and each lag, over 16 ms and a little more for longer lags.
fn correlations(signal: &[Complex32], frames: usize, part: fn(Complex32) -> f32) -> Vec<Vec<f32>> {
    let margin = MOST_LAG + 4 * STEP;
    let padded = |part: fn(&Complex32) -> f32| -> Vec<f32> {
        std::iter::repeat_n(0.0, margin)
            .chain(signal.iter().map(part))
            .chain(std::iter::repeat_n(0.0, margin + STEP))
            .collect()
    };
    let (real, imaginary) = (padded(|it| it.re), padded(|it| it.im));
    let of_lag = |lag: usize| -> Vec<f32> {
        let sums = |frame: usize| {
            let early = margin + frame * STEP - lag / 2;
            let [a, b, c, d] = [
                (&real, early),
                (&imaginary, early),
                (&real, early + lag),
                (&imaginary, early + lag),
            ]
            .map(|(signal, start)| signal[start..start + STEP].as_chunks::<8>().0);
            let mut sums = [[0.0; 8]; 3];
            for (((a, b), c), d) in a.iter().zip(b).zip(c).zip(d) {
                for n in 0..8 {
                    sums[0][n] += a[n] * c[n] + b[n] * d[n];
                    sums[1][n] += b[n] * c[n] - a[n] * d[n];
                    sums[2][n] += a[n] * a[n] + b[n] * b[n] + c[n] * c[n] + d[n] * d[n];
                }
            }
            sums.map(|lanes| lanes.iter().sum::<f32>())
        };
        let sums: Vec<[f32; 3]> = (0..frames).map(sums).collect();
        let [re, im, power] = [0, 1, 2]
            .map(|n| smooth(&sums.iter().map(|it| it[n]).collect::<Vec<_>>(), 3 + 2 * (lag / 140)));
        (0..frames)
            .map(|at| 2.0 * part(Complex32::new(re[at], im[at])) / (power[at] + 1e-20))
            // In digital silence the sums hold nothing but rounding.
            .map(|ratio| if ratio.abs() < 1.01 { ratio } else { 0.0 })
            .collect()
    };
    let by_lag: Vec<Vec<f32>> = (0..MOST_LAG).into_par_iter().map(of_lag).collect();
    (0..frames).map(|frame| by_lag.iter().map(|series| series[frame]).collect()).collect()
}

/// Viterbi's search, which keeps the track from hopping by octaves.
fn best_path(saliences: &[Vec<f32>], weights: &[f32], costs: &[f32; STATES]) -> Vec<usize> {
    let (mut scores, mut sources) = (vec![0.0f32; STATES], Vec::new());
    for (salience, weight) in saliences.iter().zip(weights) {
        let leader = peak_at(scores.iter().copied());
        let arrive = |state: usize| {
            let near = state.saturating_sub(MOST_MOVE)..(state + MOST_MOVE + 1).min(STATES);
            let ways = near
                .map(|from| (scores[from] - MOVE_COST * from.abs_diff(state).pow(2) as f32, from));
            let jump = (scores[leader] - JUMP_COST, leader);
            let (score, from) =
                ways.fold(jump, |best, way| if way.0 > best.0 { way } else { best });
            (score + weight * (salience[state] - costs[state]) - scores[leader], from as u16)
        };
        let (next, from): (Vec<f32>, Vec<u16>) = (0..STATES).map(arrive).unzip();
        scores = next;
        sources.push(from);
    }
    let mut state = peak_at(scores);
    let mut path: Vec<usize> = sources
        .iter()
        .rev()
        .map(|from| {
            let before = from[state].into();
            std::mem::replace(&mut state, before)
        })
        .collect();
    path.reverse();
    path
}
