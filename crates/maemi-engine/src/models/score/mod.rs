//! A song as data. Its three parts are the phases of the call, so every call mode and trigger works
//! with it: mae sings the opening, each mae-retrig one phrase of the repeats, and mi the ending.

mod length;
mod note_value;
mod packed;
mod quick;
mod reader;
mod segment;

pub use length::Length;
pub(crate) use length::USUAL_BEAT_MS;
pub use packed::{Cursor, Packed};
pub use reader::{Reader, Sung, Waver};

use super::Phase;
use crate::params::{Param, choices};

pub const MAX_SYLLABLES: usize = 256;
pub const MAX_POINTS: usize = 8192;
pub const MAX_SECTIONS: usize = 256;
/// Syllables and rests as they are written in all phrases, and as they are sung in the opening or
/// in the ending.
pub const MAX_STEPS: usize = 2048;
pub const MAX_REPEATS: u32 = 9999;
/// An effort this low is silence.
pub const SILENT_DB: f32 = -40.0;

choices! {
    /// What a song moves.
    pub enum Control {
        /// The muscle's rate, from the key's.
        Rate = "rate",
        Effort = "effort",
        Opercula = "opercula",
        /// The abdomen's pitch.
        Abdomen = "abdomen",
        /// The plate's tension, which the high band follows.
        Plate = "plate",
        Coherence = "coherence",
        /// The high band's level.
        Band = "band",
    }
}

pub const CONTROLS: usize = Control::ALL.len();
/// In the order of [`Control`], each in its unit.
pub type Values = [f32; CONTROLS];
/// Where the controls stand that a syllable does not move.
pub const USUAL: Values = [0.0, 0.0, 100.0, 0.0, 0.0, 100.0, 0.0];
const RANGES: [[f32; 2]; CONTROLS] = [
    [-24.0, 24.0],
    [SILENT_DB, 20.0],
    [0.0, 100.0],
    [-24.0, 24.0],
    [-12.0, 12.0],
    [0.0, 100.0],
    [-40.0, 40.0],
];

impl Control {
    pub fn id(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Its unit and its range.
    pub fn param(self) -> Param {
        let (at, units) = (self as usize, ["st", "dB", "%", "st", "st", "%", "dB"]);
        Param::real(self.id(), "", USUAL[at], units[at]).range(RANGES[at][0], RANGES[at][1])
    }
}

/// The nearest values that are in range.
#[inline]
pub fn constrain(values: Values) -> Values {
    std::array::from_fn(|at| values[at].max(RANGES[at][0]).min(RANGES[at][1]))
}

/// The length of a syllable or of a rest.
pub fn length_param() -> Param {
    Param::real("length", "", 100.0, "ms").range(2.0, 600_000.0)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// A share of the syllable's length.
    pub at_pct: f32,
    pub value: f32,
}

/// Straight lines through points in order of time, and level outside them.
#[inline]
pub fn value_at(points: &[Point], at_pct: f32) -> Option<f32> {
    let next = points.partition_point(|point| point.at_pct <= at_pct);
    match (next.checked_sub(1).map(|before| points[before]), points.get(next)) {
        (Some(from), Some(to)) => Some(
            from.value
                + (to.value - from.value) * (at_pct - from.at_pct) / (to.at_pct - from.at_pct),
        ),
        (before, after) => before.or(after.copied()).map(|point| point.value),
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Syllable {
    pub name: String,
    /// It may hold a note value: see [`Length::from_stored`].
    pub length_ms: f32,
    /// For each control. One with no points is at its usual value.
    pub curves: [Vec<Point>; CONTROLS],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// By its place in [`Score::syllables`].
    Syllable(usize),
    /// It may hold a note value: see [`Length::from_stored`].
    RestMs(f32),
}

/// How often a phrase is sung, and how it changes from the first time to the last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Course {
    /// The least and the most.
    pub repeats: [u32; 2],
    pub length_pct: [f32; 2],
    /// What is added to the controls.
    pub shifts: [Values; 2],
}

impl Course {
    /// How long a section with such a phrase lasts on average.
    fn mean_ms(&self, phrase_ms: f32) -> f32 {
        let Self { repeats: [least, most], length_pct: [first, last], .. } = *self;
        phrase_ms * (least + most) as f32 * (first + last) / 400.0
    }
}

impl Default for Course {
    fn default() -> Self {
        Self { repeats: [1; 2], length_pct: [100.0; 2], shifts: [[0.0; CONTROLS]; 2] }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Section {
    pub phrase: Vec<Step>,
    pub course: Course,
}

/// Standard deviations from one syllable to the next, at a `variation` of 50 %.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variation {
    pub length_pct: f32,
    pub effort_db: f32,
    pub rate_st: f32,
    /// Of plate and abdomen together.
    pub pitch_st: f32,
}

impl Default for Variation {
    fn default() -> Self {
        Self { length_pct: 4.0, effort_db: 0.5, rate_st: 0.05, pitch_st: 0.1 }
    }
}

/// With no repeats it is no song, and the Call and Song parameters describe one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Score {
    pub syllables: Vec<Syllable>,
    /// In the order of [`Phase`].
    pub parts: [Vec<Section>; 3],
    /// The repeats start again for as long as the key is held.
    pub is_endless: bool,
    pub variation: Variation,
    pub waver: Waver,
}

impl Score {
    pub fn is_empty(&self) -> bool {
        self.part(Phase::MaeRetrig).is_empty()
    }

    pub fn part(&self, phase: Phase) -> &[Section] {
        &self.parts[phase as usize]
    }

    pub fn length(&self, step: Step) -> Length {
        Length::from_stored(match step {
            Step::Syllable(at) => self.syllables.get(at).map_or(0.0, |it| it.length_ms),
            Step::RestMs(ms) => ms,
        })
    }

    /// Here and below, a note value counts as at 120 BPM.
    pub fn step_ms(&self, step: Step) -> f32 {
        self.length(step).ms(USUAL_BEAT_MS)
    }

    pub fn phrase_ms(&self, section: &Section) -> f32 {
        section.phrase.iter().map(|&step| self.step_ms(step)).sum()
    }

    /// On average.
    pub fn part_ms(&self, phase: Phase) -> f32 {
        let section_ms = |section: &Section| section.course.mean_ms(self.phrase_ms(section));
        self.part(phase).iter().map(section_ms).sum()
    }

    /// What it has too many of, and how many it may have.
    pub fn excess(&self) -> Option<(&'static str, usize)> {
        let sections = || self.parts.iter().flatten();
        let curves = self.syllables.iter().flat_map(|syllable| &syllable.curves);
        let sung = |phase| {
            let steps = |it: &Section| it.phrase.len() * it.course.repeats[1] as usize;
            self.part(phase).iter().map(steps).sum()
        };
        let counts = [
            ("syllables", self.syllables.len(), MAX_SYLLABLES),
            ("points", curves.map(Vec::len).sum(), MAX_POINTS),
            ("sections", sections().count(), MAX_SECTIONS),
            (
                "syllables and rests in its phrases",
                sections().map(|it| it.phrase.len()).sum(),
                MAX_STEPS,
            ),
            ("syllables and rests sung in its opening", sung(Phase::Mae), MAX_STEPS),
            ("syllables and rests sung in its ending", sung(Phase::Mi), MAX_STEPS),
        ];
        counts.into_iter().find(|(_, count, most)| count > most).map(|(what, _, most)| (what, most))
    }
}
