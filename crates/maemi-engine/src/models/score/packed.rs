//! A song in room that was set aside for it, and the way through it step by step.

use super::quick::{self, Entry};
use super::segment::Segment;
use super::{
    CONTROLS, Control, Course, Length, MAX_POINTS, MAX_SECTIONS, MAX_STEPS, MAX_SYLLABLES, Point,
    Score, Step, USUAL_BEAT_MS, Values, Variation, Waver,
};
use crate::dsp::curve::lerp;
use crate::dsp::noise::{draw, draw_bell, mix_seeds};
use crate::models::Phase;
use crate::models::song::Place;
use std::ops::Range;

/// How much whole calls differ in length, as the four calls of one *Hyalessa* do.
const CALL_STRETCH: f32 = 0.04;

#[derive(Clone, Copy)]
pub(super) struct PackedSection {
    pub steps: [usize; 2],
    phrase_ms: f32,
    pub course: Course,
    /// For Quick notes: the most power in its phrase, and whether it is left out for that.
    pub power: f32,
    pub is_faint: bool,
}

#[derive(Clone, Copy)]
pub(super) struct PackedStep {
    length: Length,
    /// At the present tempo.
    length_ms: f32,
    /// How much of its phrase lies before it.
    before_ms: f32,
    syllable: Option<usize>,
}

impl PackedStep {
    /// At 120 BPM.
    pub fn usual_ms(&self) -> f32 {
        self.length.ms(USUAL_BEAT_MS)
    }
}

/// The default has no room, and is no song.
#[derive(Default)]
pub struct Packed {
    points: Vec<Point>,
    /// For each syllable, where each curve's points start and where the last one's end.
    curves: Vec<[u16; CONTROLS + 1]>,
    pub(super) steps: Vec<PackedStep>,
    pub(super) sections: Vec<PackedSection>,
    pub(super) parts: [Range<usize>; 3],
    /// The opening's sections, and whether the song is endless, as it is written.
    written: (Range<usize>, bool),
    /// While it is sung with Quick notes.
    entry: Option<Entry>,
    /// Once it has been measured.
    pub(super) loudest_power: Option<f32>,
    /// The tempo of its lengths, if any of them is a note value.
    pub(crate) beat_ms: Option<f32>,
    variation: Variation,
    pub(super) waver: Waver,
    /// Each part's length on average.
    pub parts_ms: [f32; 3],
    pub is_endless: bool,
    /// Changes with each song that is loaded, and with Quick notes.
    pub version: u32,
}

/// One syllable or rest as it is sung. Times are from the start of its phase.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    pub start_ms: f32,
    pub length_ms: f32,
    /// Among the sections of all parts.
    pub section: usize,
    pub repetition: u32,
    /// Within its phrase.
    pub step: usize,
    repetitions: u32,
    /// Where its part ends, unless only this phrase is to be sung.
    end_section: Option<usize>,
    place: Place,
    departures: Values,
}

impl Packed {
    pub fn with_room() -> Self {
        Self {
            points: Vec::with_capacity(MAX_POINTS),
            curves: Vec::with_capacity(MAX_SYLLABLES),
            steps: Vec::with_capacity(MAX_STEPS),
            sections: Vec::with_capacity(MAX_SECTIONS),
            ..Self::default()
        }
    }

    pub fn of(score: &Score) -> Self {
        let mut packed = Self::default();
        packed.load(score);
        packed
    }

    pub fn is_empty(&self) -> bool {
        self.parts[Phase::MaeRetrig as usize].is_empty()
    }

    /// With room, it does not allocate. A song that is too large is no song.
    pub fn load(&mut self, score: &Score) {
        self.points.clear();
        self.curves.clear();
        self.steps.clear();
        self.sections.clear();
        (self.parts, self.version) = (Default::default(), self.version.wrapping_add(1));
        self.written = Default::default();
        self.entry = None;
        self.loudest_power = None;
        self.beat_ms = None;
        if score.is_empty() || score.excess().is_some() {
            return;
        }
        for syllable in &score.syllables {
            let mut starts = [self.points.len() as u16; CONTROLS + 1];
            for (curve, end) in syllable.curves.iter().zip(&mut starts[1..]) {
                self.points.extend_from_slice(curve);
                *end = self.points.len() as u16;
            }
            self.curves.push(starts);
        }
        for (range, part) in self.parts.iter_mut().zip(&score.parts) {
            let first_section = self.sections.len();
            for section in part.iter().filter(|section| !section.phrase.is_empty()) {
                let first = self.steps.len();
                for &step in &section.phrase {
                    let length = score.length(step);
                    let syllable = if let Step::Syllable(at) = step { Some(at) } else { None };
                    self.steps.push(PackedStep {
                        length,
                        length_ms: 0.0,
                        before_ms: 0.0,
                        syllable,
                    });
                }
                self.sections.push(PackedSection {
                    steps: [first, self.steps.len()],
                    phrase_ms: 0.0,
                    course: section.course,
                    power: 0.0,
                    is_faint: false,
                });
            }
            *range = first_section..self.sections.len();
        }
        self.variation = score.variation;
        self.waver = score.waver;
        self.is_endless = score.is_endless;
        self.written = (self.parts[Phase::Mae as usize].clone(), score.is_endless);
        let has_note_values = self.steps.iter().any(|step| step.length.is_note_value());
        self.beat_ms = has_note_values.then_some(USUAL_BEAT_MS);
        self.measure();
    }

    /// Gives its note values the length of a beat.
    #[inline]
    pub fn set_tempo(&mut self, beat_ms: f32) {
        if self.beat_ms.is_some_and(|before_ms| before_ms != beat_ms) {
            self.beat_ms = Some(beat_ms);
            self.measure();
        }
    }

    /// Arranges it for Quick notes, or as it is written.
    #[inline]
    pub fn set_quick(&mut self, is_quick: bool) {
        if is_quick == self.entry.is_some() || self.is_empty() {
            return;
        }
        let (opening, is_endless) = self.written.clone();
        self.sections.iter_mut().for_each(|section| section.is_faint = false);
        self.entry = is_quick.then(|| self.find_full_voice());
        self.parts[Phase::Mae as usize] = if is_quick { 0..0 } else { opening };
        self.is_endless = is_quick || is_endless;
        self.version = self.version.wrapping_add(1);
        self.measure();
    }

    /// Works out the times of steps, phrases and parts.
    fn measure(&mut self) {
        let beat_ms = self.beat_ms.unwrap_or(USUAL_BEAT_MS);
        for section in &mut self.sections {
            section.phrase_ms = 0.0;
            for step in &mut self.steps[section.steps[0]..section.steps[1]] {
                step.length_ms = match step.length {
                    Length::Ms(ms) => super::length_param().constrain(ms),
                    // Not rounded, or a long run of them would leave the beat.
                    Length::Beats(beats) => (beats * beat_ms).max(super::length_param().min),
                };
                step.before_ms = section.phrase_ms;
                section.phrase_ms += step.length_ms;
            }
        }
        for (part_ms, part) in self.parts_ms.iter_mut().zip(&self.parts) {
            let sung = self.sections[part.clone()].iter().filter(|section| !section.is_faint);
            *part_ms = sung.map(|section| section.course.mean_ms(section.phrase_ms)).sum();
        }
    }

    /// Whether this phase starts with a phrase that has only note values.
    pub(crate) fn keeps_time(&self, phase: Phase, place: Place) -> bool {
        let is_in_note_values = |cursor: Cursor| {
            let [first, end] = self.sections[cursor.section].steps;
            self.steps[first..end].iter().all(|step| step.length.is_note_value())
        };
        self.beat_ms.is_some() && self.start(phase, place).is_some_and(is_in_note_values)
    }

    /// The first section of a part, among those of all parts.
    pub fn first_section(&self, phase: Phase) -> usize {
        self.parts[phase as usize].start
    }

    pub(super) fn repetitions(&self, section: usize, place: Place) -> u32 {
        if self.sections[section].is_faint {
            return 0;
        }
        let [least, most] = self.sections[section].course.repeats.map(|count| count as f32);
        let chance = draw(place.call_seed, 100 + section as u32) * place.variety.min(1.0);
        ((0.5 * (least + most + chance * (most - least + 0.99))).round() as u32).max(1)
    }

    /// How many phrases the repeats of this call have.
    pub fn phrases(&self, place: Place) -> u32 {
        self.parts[Phase::MaeRetrig as usize]
            .clone()
            .map(|section| self.repetitions(section, place))
            .sum()
    }

    /// Which phrase of the repeats is sung, from 0. With no opening, mae sings the first.
    pub fn phrase(&self, phase: Phase, place: Place) -> Option<u32> {
        let has_opening = !self.parts[Phase::Mae as usize].is_empty();
        match phase {
            Phase::Mae => (!has_opening).then_some(0),
            Phase::MaeRetrig => Some(place.repeats_sung.saturating_sub(has_opening.into())),
            Phase::Mi => None,
        }
    }

    /// The first step of a phase. Phrases past the last start again.
    pub fn start(&self, phase: Phase, place: Place) -> Option<Cursor> {
        let (mut sections, mut repetition) = (self.parts[phase as usize].clone(), 0);
        let mut end_section = Some(sections.end);
        if let Some(phrase) = self.phrase(phase, place) {
            (sections, end_section) = (self.parts[Phase::MaeRetrig as usize].clone(), None);
            repetition = phrase.checked_rem(self.phrases(place))?;
        }
        let section = sections.find(|&section| {
            repetition
                .checked_sub(self.repetitions(section, place))
                .map(|left| repetition = left)
                .is_none()
        })?;
        let entry = self.entry.filter(|_| phase == Phase::Mae).unwrap_or_default();
        let cursor = self.settle(Cursor {
            start_ms: 0.0,
            length_ms: 0.0,
            section,
            repetition,
            step: entry.step,
            repetitions: self.repetitions(section, place),
            end_section,
            place,
            departures: [0.0; CONTROLS],
        });
        Some(Cursor { start_ms: 0.0 - entry.share_nrm * cursor.length_ms, ..cursor })
    }

    /// The same step after a change of tempo, with the same share of it behind `at_ms`.
    pub(super) fn retime(&self, cursor: Cursor, at_ms: f32) -> Cursor {
        let share_nrm = (at_ms - cursor.start_ms) / cursor.length_ms;
        let cursor = self.settle(cursor);
        Cursor { start_ms: at_ms - share_nrm * cursor.length_ms, ..cursor }
    }

    pub fn after(&self, cursor: &Cursor) -> Option<Cursor> {
        let [first, end] = self.sections.get(cursor.section)?.steps;
        let mut next = Cursor {
            start_ms: cursor.start_ms + cursor.length_ms,
            step: cursor.step + 1,
            ..*cursor
        };
        if first + next.step >= end {
            let end_section = cursor.end_section?;
            (next.step, next.repetition) = (0, cursor.repetition + 1);
            if next.repetition >= cursor.repetitions {
                next.section = Some(cursor.section + 1).filter(|&section| section < end_section)?;
                (next.repetition, next.repetitions) =
                    (0, self.repetitions(next.section, next.place));
            }
        }
        Some(self.settle(next))
    }

    pub fn steps(&self, phase: Phase, place: Place) -> impl Iterator<Item = Cursor> {
        std::iter::successors(self.start(phase, place), |cursor| self.after(cursor))
    }

    pub fn length_ms(&self, phase: Phase, place: Place) -> f32 {
        self.steps(phase, place).last().map_or(0.0, |last| last.start_ms + last.length_ms)
    }

    /// Draws the step's length and its departures.
    fn settle(&self, mut cursor: Cursor) -> Cursor {
        let (section, Place { call_seed, repeats_sung, variety }) =
            (&self.sections[cursor.section], cursor.place);
        let phrase_seed = [cursor.section as u32, cursor.repetition, repeats_sung]
            .into_iter()
            .fold(call_seed, mix_seeds);
        let step_seed = mix_seeds(phrase_seed, cursor.step as u32);
        let (own, variation) = (|index| variety * draw_bell(step_seed, index), &self.variation);
        // A phrase is quick or slow as a whole, and each of its steps a little more or less so.
        let chance = 0.9 * variety * draw_bell(phrase_seed, 9) + 0.45 * own(0);
        let step = &self.steps[section.steps[0] + cursor.step];
        let stretch = if step.length.is_note_value() {
            1.0
        } else {
            (1.0 + chance * variation.length_pct / 100.0)
                * (1.0 + variety * CALL_STRETCH * draw(call_seed, 2))
        };
        let progress_nrm = (cursor.repetition as f32 + 0.5) / cursor.repetitions as f32;
        let [first_pct, last_pct] = section.course.length_pct;
        cursor.length_ms =
            step.length_ms * (lerp(first_pct, last_pct, progress_nrm) / 100.0 * stretch).max(0.05);
        let pitch_st = variation.pitch_st * own(3);
        for (control, departure) in [
            (Control::Effort, variation.effort_db * own(1)),
            (Control::Rate, variation.rate_st * own(2)),
            (Control::Plate, pitch_st),
            (Control::Abdomen, pitch_st),
        ] {
            cursor.departures[control as usize] = departure;
        }
        cursor
    }

    /// The controls at a time of the phase, or `None` in a rest. They stand still past the step's end.
    pub fn values(&self, cursor: &Cursor, at_ms: f32) -> Option<Values> {
        self.follow(cursor, at_ms, &mut { Segment::NOWHERE })
    }

    /// The same for one who keeps the segment from call to call, until the cursor moves.
    #[inline]
    pub(super) fn follow(
        &self,
        cursor: &Cursor,
        at_ms: f32,
        segment: &mut Segment,
    ) -> Option<Values> {
        let section = &self.sections[cursor.section];
        let step = self.steps[section.steps[0] + cursor.step];
        self.curves.get(step.syllable?)?;
        let share_nrm = ((at_ms - cursor.start_ms) / cursor.length_ms).clamp(0.0, 1.0);
        if !segment.holds(share_nrm) {
            let mut shifts = section.course.shifts;
            if self.entry.is_some() {
                shifts = quick::without_swell(shifts);
            }
            *segment =
                Segment::around(share_nrm, self.curves_of(&step)?, shifts, cursor.departures);
        }
        let phrase_nrm = (step.before_ms + step.length_ms * share_nrm) / section.phrase_ms;
        let progress_nrm = (cursor.repetition as f32 + phrase_nrm) / cursor.repetitions as f32;
        Some(segment.values(share_nrm, progress_nrm))
    }

    /// A rest has none.
    pub(super) fn curves_of(&self, step: &PackedStep) -> Option<[&[Point]; CONTROLS]> {
        let starts = self.curves.get(step.syllable?)?;
        let curve = |at: usize| &self.points[usize::from(starts[at])..usize::from(starts[at + 1])];
        Some(std::array::from_fn(curve))
    }
}
