//! Finds what each frame wishes of the controls: first by measuring, and then by singing the song
//! with each control nudged and taking a Gauss-Newton step.

use crate::booth::{Singer, Stretches};
use crate::compose::Wishes;
use crate::frames::{Frames, Row, total};
use crate::pulses::Pulses;
use crate::statistics::{decibels, quantile, smooth, weighted_quantile};
use crate::texture::BANDS;
use maemi_engine::models::score::{CONTROLS, Control, SILENT_DB, Values, Waver, constrain};
use rayon::prelude::*;

const EFFORT: usize = Control::Effort as usize;
/// The opercula start short of open, so that they can move either way.
const RESTING: Values = [0.0, 0.0, 85.0, 0.0, 0.0, 100.0, 0.0];
/// What silence weighs, and a semitone and a per cent where the pulses are sure.
const SILENCE_WEIGHT: f32 = 1.0;
const RATE_WEIGHT: f32 = 500.0;
const COHERENCE_WEIGHT: f32 = 0.012;
const MOVED: usize = 5;
/// Among [`STEERED`].
const PLATE: usize = 3;

/// A control that the spectrum steers.
struct Steered {
    control: Control,
    nudge: f32,
    longest_step: f32,
    /// How strongly it is drawn to rest, so that one which is not needed stays out of the song.
    spring: f32,
}

const STEERED: [Steered; MOVED] = [
    Steered { control: Control::Effort, nudge: -2.0, longest_step: 8.0, spring: 0.0 },
    Steered { control: Control::Opercula, nudge: -8.0, longest_step: 25.0, spring: 0.02 },
    Steered { control: Control::Abdomen, nudge: 0.8, longest_step: 2.0, spring: 1.2 },
    Steered { control: Control::Plate, nudge: 0.8, longest_step: 1.0, spring: 2.5 },
    Steered { control: Control::Band, nudge: 2.5, longest_step: 8.0, spring: 0.06 },
];

/// How much each frame counts, from 0 in silence to 1 in the louder ones.
pub fn presence(frames: &Frames) -> Vec<f32> {
    let loud = quantile(frames.loudness(), 0.9) + 1e-20;
    frames
        .loudness()
        .zip(&frames.is_silent)
        .map(|(power, &is_silent)| if is_silent { 0.0 } else { (power / loud).powf(0.25).min(1.0) })
        .collect()
}

pub fn measure(frames: &Frames, pulses: &Pulses) -> Wishes {
    let (presence, loud_db) = (presence(frames), decibels(quantile(frames.loudness(), 0.9)));
    let pitches_st = frames.main_pitch_st();
    let usual_st = weighted_quantile(pitches_st.iter().copied().zip(frames.loudness()), 0.5);
    let coherences = smooth(&pulses.coherence, 5);
    let best =
        weighted_quantile(coherences.iter().copied().zip(presence.iter().copied()), 0.8).max(0.6);
    let frame = |(at, power): (usize, f32)| {
        let (mut values, mut weights) = (RESTING, [0.0; CONTROLS]);
        let effort_db = if frames.is_silent[at] { SILENT_DB } else { decibels(power) - loud_db };
        for (control, value, weight) in [
            (Control::Effort, effort_db, SILENCE_WEIGHT + 8.0 * presence[at]),
            (Control::Rate, pulses.rate_st[at], RATE_WEIGHT * pulses.sureness[at].powi(2)),
            (
                Control::Coherence,
                100.0 * (coherences[at] / best).min(1.0),
                COHERENCE_WEIGHT * presence[at],
            ),
            (Control::Abdomen, pitches_st[at] - usual_st, 10.0 * presence[at].powi(2)),
            (
                Control::Plate,
                0.7 * (pitches_st[at] - usual_st).clamp(-6.0, 4.0),
                10.0 * presence[at].powi(2),
            ),
            (Control::Opercula, RESTING[Control::Opercula as usize], 100.0),
        ] {
            (values[control as usize], weights[control as usize]) = (value, weight);
        }
        (constrain(values), weights)
    };
    let (values, weights) = frames.loudness().enumerate().map(frame).unzip();
    Wishes { values, weights }
}

/// `tracks` are the controls as they stand. Rate and coherence keep their measured wishes.
pub fn improve(wishes: &mut Wishes, tracks: &[Values], frames: &Frames, singer: Singer) {
    let (whole, singer) = (
        Stretches::whole(frames.len()),
        Singer { waver: Waver { effort_db: 0.0, ..singer.waver }, ..singer },
    );
    let take = |(control, nudge): (Control, f32)| {
        frames.measure(&singer.sing(tracks, &whole, |values| values[control as usize] += nudge))
    };
    let nudges = STEERED
        .iter()
        .map(|it| (it.control, it.nudge))
        .chain([(Control::Effort, 0.0), (Control::Plate, -STEERED[PLATE].nudge)]);
    let takes: Vec<Vec<Row>> = nudges.collect::<Vec<_>>().into_par_iter().map(take).collect();
    let scale = total(&frames.powers) / total(&takes[MOVED]);
    // The plate also moves the ribs' timing, which makes its slope noisy. So that is taken from two
    // other takes than the error, and over several frames.
    let plate_slope = |at: usize| -> Row {
        let near = at.saturating_sub(3)..(at + 4).min(frames.len());
        let sum = |take: &[Row]| -> Row {
            std::array::from_fn(|band| take[near.clone()].iter().map(|row| row[band]).sum())
        };
        let share =
            takes[MOVED][at].iter().sum::<f32>() / (sum(&takes[MOVED]).iter().sum::<f32>() + 1e-20);
        let [up_db, down_db] =
            [PLATE, MOVED + 1].map(|take| frames.heard_db(&sum(&takes[take]), scale * share));
        std::array::from_fn(|band| (up_db[band] - down_db[band]) / (2.0 * STEERED[PLATE].nudge))
    };
    for (at, (values, weights)) in wishes.values.iter_mut().zip(&mut wishes.weights).enumerate() {
        let (made_db, real_db) =
            (frames.heard_db(&takes[MOVED][at], scale), frames.heard_db(&frames.powers[at], 1.0));
        let mut slopes: [Row; MOVED] = std::array::from_fn(|moved| {
            let nudged_db = frames.heard_db(&takes[moved][at], scale);
            std::array::from_fn(|band| (nudged_db[band] - made_db[band]) / STEERED[moved].nudge)
        });
        slopes[PLATE] = plate_slope(at);
        let errors_db: Row = std::array::from_fn(|band| real_db[band] - made_db[band]);
        // The strong bands count more, since they set the level and the rhythm.
        let top_db = real_db.iter().copied().fold(f32::MIN, f32::max);
        let shares = real_db.map(|db| 0.6 + 2.0 * ((db - top_db) / 6.0).exp2());
        let (steps, stiffnesses) = step(&slopes, &errors_db, &shares, &tracks[at]);
        let level_db = decibels(frames.powers[at].iter().sum())
            - decibels(takes[MOVED][at].iter().sum::<f32>() * scale);
        for ((steered, step), stiffness) in STEERED.iter().zip(steps).zip(stiffnesses) {
            let control = steered.control as usize;
            if frames.is_silent[at] {
                weights[control] =
                    if control == EFFORT { SILENCE_WEIGHT + 0.5 * stiffness } else { 0.0 };
            } else if control == EFFORT && (stiffness < 1.0 || level_db > 15.0) {
                // The song is silent here and has no slope, so the wish stays.
                weights[control] = SILENCE_WEIGHT + 4.0;
            } else {
                values[control] =
                    tracks[at][control] + step.clamp(-steered.longest_step, steered.longest_step);
                weights[control] = stiffness * if control == EFFORT { 1.0 } else { 0.5 };
            }
        }
        *values = constrain(*values);
    }
    // The effort keeps its usual range, however the other controls have moved.
    let loud_db = quantile(wishes.values.iter().map(|it| it[EFFORT]), 0.9).max(SILENT_DB + 20.0);
    wishes
        .values
        .iter_mut()
        .filter(|it| it[EFFORT] > SILENT_DB)
        .for_each(|it| it[EFFORT] -= loud_db);
}

/// Damped least squares, by Gauss and Seidel. Returns the steps, and how much each control matters.
fn step(
    slopes: &[Row; MOVED],
    errors_db: &Row,
    shares: &Row,
    now: &Values,
) -> ([f32; MOVED], [f32; MOVED]) {
    let dot =
        |a: &Row, b: &Row| (0..BANDS).map(|band| a[band] * b[band] * shares[band]).sum::<f32>();
    let matrix = slopes.map(|a| slopes.map(|b| dot(&a, &b)));
    let (pulls, mut steps) = (slopes.map(|slope| dot(&slope, errors_db)), [0.0; MOVED]);
    for n in (0..MOVED).cycle().take(30 * MOVED) {
        let Steered { control, spring, longest_step, .. } = STEERED[n];
        let others: f32 = (0..MOVED)
            .filter(|&other| other != n)
            .map(|other| matrix[n][other] * steps[other])
            .sum();
        let stretch = now[control as usize] - RESTING[control as usize];
        let damping = 0.1 * matrix[n][n] + 8.0 / (longest_step * longest_step);
        steps[n] = (pulls[n] - others - spring * stretch) / (matrix[n][n] + spring + damping);
    }
    (steps, std::array::from_fn(|n| matrix[n][n]))
}
