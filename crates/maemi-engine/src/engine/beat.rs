//! The host's beat, followed between the moments at which the host tells it.

use crate::models::score::USUAL_BEAT_MS;
use crate::params::choices;

/// Hosts round their position. A smaller difference from ours is no jump.
const ROUNDING_BEATS: f64 = 1e-4;
/// A line of the grid that passed this recently, as after a jump, is still played.
const GRACE_MS: f64 = 3.0;
const WHOLE_NOTE_BEATS: f64 = 4.0;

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
    pub(super) fn until_beats(&self) -> f64 {
        self.now_beats + (self.until_ms - self.now_ms) / self.beat_ms
    }

    /// The same, with its beats counted as a grid with this step counts them.
    pub(super) fn on_grid(self, step_beats: f64, metre: Metre) -> Self {
        let origin_beats = metre.origin_beats(step_beats, self.until_beats());
        Self { now_beats: self.now_beats - origin_beats, ..self }
    }

    /// How long after a line of the grid this time lies.
    pub(super) fn past_line_ms(&self, step_beats: f64, at_ms: f64) -> f64 {
        let beats = self.now_beats + (at_ms - self.now_ms) / self.beat_ms;
        beats.rem_euclid(step_beats) * self.beat_ms
    }

    /// The first line of a grid that is not before `earliest_ms`, nor long past.
    pub fn line_ms(&self, step_beats: f64, earliest_ms: f64) -> f64 {
        let ahead_ms = earliest_ms.max(self.now_ms) - self.now_ms - GRACE_MS;
        let line = ((self.now_beats + ahead_ms / self.beat_ms) / step_beats).ceil();
        self.now_ms + (line * step_beats - self.now_beats) * self.beat_ms
    }
}

/// Where the bars lie.
#[derive(Clone, Copy, Debug)]
pub struct Metre {
    start_beats: f64,
    bar_beats: f64,
}

impl Metre {
    const COMMON_TIME: Self = Self { start_beats: 0.0, bar_beats: WHOLE_NOTE_BEATS };

    /// The beat from which a grid with this step counts, in the bar that holds `beats`.
    ///
    /// A step that fills a whole note starts again at each bar line. A dotted or a longer one runs on
    /// across them, as if the song had always had this metre.
    pub fn origin_beats(&self, step_beats: f64, beats: f64) -> f64 {
        let steps = WHOLE_NOTE_BEATS / step_beats;
        if (steps - steps.round()).abs() > 1e-6 {
            let bars_before = (self.start_beats / self.bar_beats + 0.499).floor();
            return self.start_beats - bars_before * self.bar_beats;
        }
        let bars = ((beats - self.start_beats) / self.bar_beats).floor();
        (self.start_beats + bars * self.bar_beats).rem_euclid(WHOLE_NOTE_BEATS)
    }
}

pub struct BeatClock {
    rate_hz: f64,
    pub beat_ms: f64,
    playing: bool,
    metre: Metre,
    /// Counted from the last change, so that the block size cannot round it differently.
    anchor_beats: f64,
    frames: u64,
}

impl BeatClock {
    pub fn new(rate_hz: f32) -> Self {
        Self {
            rate_hz: rate_hz.into(),
            beat_ms: USUAL_BEAT_MS.into(),
            playing: false,
            metre: Metre::COMMON_TIME,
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

    pub fn set_metre(&mut self, start_beats: f64, bar_beats: f64) {
        if start_beats.abs() < 1e9 && (0.01..=1e4).contains(&bar_beats) {
            self.metre = Metre { start_beats, bar_beats };
        }
    }

    /// While the host stands still, there are no bar lines to count from.
    pub fn metre(&self) -> Metre {
        if self.playing { self.metre } else { Metre::COMMON_TIME }
    }

    /// While the host stands still, the grid starts with the first note.
    pub fn begin_phrase(&mut self) {
        if !self.playing {
            (self.anchor_beats, self.frames) = (0.0, 0);
        }
    }
}
