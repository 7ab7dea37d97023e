//! Raw readings in, breath out. It finds where the trend turns, and places each reading between
//! the last trough and the last peak, so range, offset and drift need no calibration.

use std::collections::VecDeque;

/// Each of two smoothing stages.
const SMOOTHING_S: f64 = 0.15;
/// The trend has turned once this share of a recent stroke is undone.
const TURN_SHARE: f64 = 0.25;
/// The longest stroke, at four breaths a minute. After it, ever smaller turns count.
const PATIENCE_S: f64 = 8.0;
/// A turn must be this many deviations of the smoothed noise.
const NOISE_MARGIN: f64 = 9.0;
const NOISE_READINGS: usize = 63;
/// The breath is held through a gap, or a stillness, of this length.
const DROPOUT_S: f64 = 3.0;
const STILL_S: f64 = 30.0;

#[derive(Clone, Default)]
pub struct Tracker {
    last_s: f64,
    /// The usual time between readings.
    interval_s: f64,
    recent: VecDeque<f64>,
    /// The sizes of the second differences, whose median measures the noise.
    roughness: VecDeque<f64>,
    trend: Option<Trend>,
}

#[derive(Clone)]
struct Trend {
    smoothed: [f64; 2],
    /// The last trough and the last peak.
    ends: [f64; 2],
    /// The same as they were at their turns.
    turns: [f64; 2],
    rising: bool,
    /// The furthest that this stroke has gone.
    extreme: f64,
    strokes: [f64; 2],
    turned_s: f64,
    /// When it last moved by more than noise.
    moved_s: f64,
}

fn median(values: &VecDeque<f64>) -> f64 {
    let mut values = Vec::from(values.clone());
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

fn remember(values: &mut VecDeque<f64>, value: f64, count: usize) {
    values.push_back(value);
    values.drain(..values.len().saturating_sub(count));
}

impl Tracker {
    /// A larger reading is a fuller chest. Times must not run backward.
    pub fn read(&mut self, now_s: f64, raw: f64) {
        if raw.is_nan() || raw.abs() > 1e100 {
            return;
        }
        let elapsed_s = (now_s - std::mem::replace(&mut self.last_s, now_s)).clamp(0.0, 0.5);
        self.interval_s +=
            (elapsed_s - self.interval_s) * if self.recent.len() < 2 { 1.0 } else { 0.1 };
        // A median drops the wild readings of a loose wire. A slow sensor can spare fewer.
        remember(&mut self.recent, raw, if self.interval_s > 0.06 { 3 } else { 5 });
        if let [.., a, b, c] = *self.recent.make_contiguous() {
            remember(&mut self.roughness, (a - 2.0 * b + c).abs(), NOISE_READINGS);
        }
        if self.roughness.len() < 3 {
            return;
        }
        // For white noise that median is 1.65 deviations.
        let noise = median(&self.roughness) / 1.65 * (self.interval_s / (4.0 * SMOOTHING_S)).sqrt();
        let reading = median(&self.recent);
        let trend = self.trend.get_or_insert(Trend {
            smoothed: [reading; 2],
            ends: [reading; 2],
            turns: [reading; 2],
            rising: true,
            extreme: reading,
            strokes: [0.0; 2],
            turned_s: now_s,
            moved_s: f64::NEG_INFINITY,
        });
        // Readings that come in a bunch count as if they had come evenly.
        trend.follow(reading, self.interval_s, now_s, NOISE_MARGIN * noise);
    }

    /// From 0 for out to 1 for in; `None` if nobody is breathing into this sensor.
    pub fn breath_nrm(&self, now_s: f64) -> Option<f32> {
        let Trend { smoothed: [_, value], ends: [low, high], moved_s, .. } =
            *self.trend.as_ref()?;
        let is_live = now_s < self.last_s + DROPOUT_S && now_s < moved_s + STILL_S && high > low;
        is_live.then(|| ((value - low) / (high - low)).clamp(0.0, 1.0) as f32)
    }
}

impl Trend {
    fn follow(&mut self, reading: f64, elapsed_s: f64, now_s: f64, least_turn: f64) {
        let share = 1.0 - (-elapsed_s / SMOOTHING_S).exp();
        self.smoothed[0] += (reading - self.smoothed[0]) * share;
        self.smoothed[1] += (self.smoothed[0] - self.smoothed[1]) * share;
        let value = self.smoothed[1];
        self.extreme = if self.rising { self.extreme.max(value) } else { self.extreme.min(value) };
        self.ends = [self.ends[0].min(value), self.ends[1].max(value)];

        let stroke = (self.extreme - self.ends[usize::from(!self.rising)]).abs();
        let patience = (-(now_s - self.turned_s - PATIENCE_S).max(0.0)).exp();
        // The smaller of two strokes, since one may have been the belt slipping.
        let usual = self.strokes[0].min(self.strokes[1]);
        if (value - self.extreme).abs() > least_turn.max(TURN_SHARE * usual * patience) {
            let (this, other) = (usize::from(self.rising), usize::from(!self.rising));
            // The other end has probably drifted as this one has.
            let drift = self.extreme - std::mem::replace(&mut self.turns[this], self.extreme);
            let most = 0.3 * usual.min(stroke);
            self.ends[other] += (0.6 * drift).clamp(-most, most);
            self.ends[this] = self.extreme;
            self.strokes = [self.strokes[1], stroke];
            (self.rising, self.extreme) = (!self.rising, value);
            if stroke > least_turn {
                self.moved_s = now_s;
            }
            self.turned_s = now_s;
        }
    }
}
