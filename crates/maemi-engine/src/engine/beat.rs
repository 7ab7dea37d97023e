//! The host's beat, followed between the moments at which the host tells it.

use crate::params::choices;

/// Hosts round their position. A smaller difference from ours is no jump.
const ROUNDING_BEATS: f64 = 1e-4;
/// A line of the grid that passed this recently, as after a jump, is still played.
const GRACE_MS: f64 = 3.0;

choices! {
    pub enum Division {
        Off = "off",
        Whole = "1/1",
        Half = "1/2",
        DottedQuarter = "1/4 dotted",
        HalfTriplet = "1/2 triplet",
        Quarter = "1/4",
        DottedEighth = "1/8 dotted",
        QuarterTriplet = "1/4 triplet",
        Eighth = "1/8",
        DottedSixteenth = "1/16 dotted",
        EighthTriplet = "1/8 triplet",
        Sixteenth = "1/16",
        SixteenthTriplet = "1/16 triplet",
        ThirtySecond = "1/32",
    }
}

impl Division {
    /// A beat is a quarter note.
    pub fn beats(self) -> Option<f64> {
        const PER_THREE_BARS: [u8; 13] = [3, 6, 8, 9, 12, 16, 18, 24, 32, 36, 48, 72, 96];
        Some(12.0 / f64::from(PER_THREE_BARS[(self as usize).checked_sub(1)?]))
    }
}

/// The stretch of time up to the next control point, on the engine's clock and on the host's.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub now_ms: f64,
    pub until_ms: f64,
    pub now_beats: f64,
    pub beat_ms: f64,
}

impl Moment {
    /// The first line of a grid that is not before `earliest_ms`, nor long past.
    pub fn line_ms(&self, step_beats: f64, earliest_ms: f64) -> f64 {
        let ahead_ms = earliest_ms.max(self.now_ms) - self.now_ms - GRACE_MS;
        let line = ((self.now_beats + ahead_ms / self.beat_ms) / step_beats).ceil();
        self.now_ms + (line * step_beats - self.now_beats) * self.beat_ms
    }
}

pub struct BeatClock {
    rate_hz: f64,
    pub beat_ms: f64,
    playing: bool,
    /// Counted from the last change, so that the block size cannot round it differently.
    anchor_beats: f64,
    frames: u64,
}

impl BeatClock {
    pub fn new(rate_hz: f32) -> Self {
        Self {
            rate_hz: rate_hz.into(),
            beat_ms: 500.0,
            playing: false,
            anchor_beats: 0.0,
            frames: 0,
        }
    }

    pub fn beats(&self) -> f64 {
        self.anchor_beats + self.frames as f64 * 1000.0 / self.rate_hz / self.beat_ms
    }

    pub fn advance(&mut self, frames: usize) {
        self.frames += frames as u64;
    }

    pub fn follow(&mut self, beats_per_minute: f64, beats: Option<f64>) {
        let beat_ms = match beats_per_minute {
            1.0..=10_000.0 => 60_000.0 / beats_per_minute,
            _ => self.beat_ms,
        };
        let beats = beats.filter(|beats| beats.abs() < 1e9);
        self.playing = beats.is_some();
        let jump = beats.filter(|beats| (beats - self.beats()).abs() > ROUNDING_BEATS);
        if jump.is_some() || beat_ms != self.beat_ms {
            (self.anchor_beats, self.frames) = (jump.unwrap_or(self.beats()), 0);
            self.beat_ms = beat_ms;
        }
    }

    /// While the host stands still, the grid starts with the first note.
    pub fn begin_phrase(&mut self) {
        if !self.playing {
            (self.anchor_beats, self.frames) = (0.0, 0);
        }
    }
}
