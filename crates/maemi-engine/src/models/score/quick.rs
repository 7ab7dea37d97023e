//! Quick notes in a written song: a key goes straight to where the animal is at full voice.
//!
//! The opening is left out, and so is each section of the repeats that never gets there. The others
//! lose their swell, and go on for as long as the key is held.

use super::packed::{Packed, PackedSection, PackedStep};
use super::segment::Segment;
use super::{CONTROLS, Control, SILENT_DB, Values};
use crate::dsp::db_to_gain;
use crate::models::Phase;
use crate::models::song::Place;

/// Full voice is within 3 dB of the song's loudest.
const FULL_VOICE_POWER: f32 = 0.5;
/// How often a syllable is looked at.
const PROBES: usize = 24;
/// A syllable that reaches full voice this soon is sung whole, with its own attack.
const ATTACK_MS: f32 = 40.0;
/// A shorter tick is heard as fainter than it is.
const SHORTEST_NOTE_MS: f32 = 30.0;
/// The song alone decides, so that no knob moves the place. These are typical of a fitted body.
const DIP_DEPTH_DB: f32 = 30.0;
const BAND_POWER: f32 = 0.05;
/// A song that stays 10 dB below its loudest for this long seems dead to one who is browsing.
const FAINT_START_MS: f32 = 700.0;
const FAINT_POWER: f32 = 0.1;

/// Where a key enters the first phrase.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    pub step: usize,
    /// Of that step's length.
    pub share_nrm: f32,
}

impl Packed {
    /// Marks the sections that are left out, and finds the entry.
    pub(super) fn find_full_voice(&mut self) -> Entry {
        let full_power = self.measure_power() * FULL_VOICE_POWER;
        let repeats = self.parts[Phase::MaeRetrig as usize].clone();
        for section in &mut self.sections[repeats.clone()] {
            section.is_faint = section.power < full_power;
        }
        let first = self.sections[repeats].iter().find(|section| !section.is_faint);
        let entry = first.and_then(|it| self.probes(it).find(|&(_, power)| power >= full_power));
        entry.map(|(entry, _)| entry).unwrap_or_default()
    }

    /// If a call starts faintly, how many repeats it sings before the first at full voice.
    pub(crate) fn repeats_to_skip(&mut self, place: Place) -> Option<u32> {
        let loudest = self.measure_power();
        if self.starts_above(FAINT_POWER * loudest, place) {
            return None;
        }
        let has_opening = !self.parts[Phase::Mae as usize].is_empty();
        let faint = self.parts[Phase::MaeRetrig as usize]
            .clone()
            .take_while(|&section| self.sections[section].power < FULL_VOICE_POWER * loudest);
        let phrases: u32 = faint.map(|section| self.repetitions(section, place)).sum();
        Some(phrases + u32::from(has_opening))
    }

    fn starts_above(&self, power: f32, place: Place) -> bool {
        let mut phase_start_ms = 0.0;
        // No phase is shorter than a millisecond.
        for repeats_sung in 0..FAINT_START_MS as u32 {
            let phase = if repeats_sung == 0 { Phase::Mae } else { Phase::MaeRetrig };
            let place = Place { repeats_sung, ..place };
            for cursor in self.steps(phase, place) {
                for probe in 0..PROBES {
                    let at_ms = cursor.start_ms + cursor.length_ms * probe as f32 / PROBES as f32;
                    if phase_start_ms + at_ms > FAINT_START_MS {
                        return false;
                    }
                    if self.values(&cursor, at_ms).is_some_and(|it| power_of(it) >= power) {
                        return true;
                    }
                }
            }
            phase_start_ms += self.length_ms(phase, place);
        }
        false
    }

    /// Gives each section of the repeats its power, once for each song. Returns the most.
    fn measure_power(&mut self) -> f32 {
        if self.loudest_power.is_none() {
            let mut loudest = 0.0;
            for at in self.parts[Phase::MaeRetrig as usize].clone() {
                let powers = self.probes(&self.sections[at]).map(|(_, power)| power);
                self.sections[at].power = powers.fold(0.0, f32::max);
                loudest = self.sections[at].power.max(loudest);
            }
            self.loudest_power = Some(loudest);
        }
        self.loudest_power.unwrap_or_default()
    }

    /// The power through one phrase, each with the entry from which a key would get it.
    fn probes(&self, section: &PackedSection) -> impl Iterator<Item = (Entry, f32)> {
        let shifts = without_swell(section.course.shifts);
        let steps = self.steps[section.steps[0]..section.steps[1]].iter().enumerate();
        steps.flat_map(move |(at, step)| {
            (0..PROBES).map(move |probe| {
                let share_nrm = (probe as f32 + 0.5) / PROBES as f32;
                let is_attack = probe == 0 || share_nrm * step.usual_ms() < ATTACK_MS;
                let entry = Entry { step: at, share_nrm: if is_attack { 0.0 } else { share_nrm } };
                (entry, self.power(step, share_nrm, shifts))
            })
        })
    }

    fn power(&self, step: &PackedStep, share_nrm: f32, shifts: [Values; 2]) -> f32 {
        let Some(curves) = self.curves_of(step) else { return 0.0 };
        let segment = Segment::around(share_nrm, curves, shifts, [0.0; CONTROLS]);
        let heard_nrm = (step.usual_ms() / SHORTEST_NOTE_MS).min(1.0);
        power_of(segment.values(share_nrm, 0.0)) * heard_nrm
    }
}

fn power_of(values: Values) -> f32 {
    let values = super::constrain(values);
    let effort_db = values[Control::Effort as usize];
    if effort_db <= SILENT_DB {
        return 0.0;
    }
    let dip_db = (values[Control::Opercula as usize] / 100.0 - 1.0) * DIP_DEPTH_DB;
    let band_power = BAND_POWER * db_to_gain(2.0 * values[Control::Band as usize]);
    db_to_gain(2.0 * effort_db) * (db_to_gain(2.0 * dip_db) + band_power)
}

/// A section's shifts, with all that makes it louder held at its louder end.
pub(super) fn without_swell([mut first, mut last]: [Values; 2]) -> [Values; 2] {
    for control in [Control::Effort, Control::Opercula, Control::Band] {
        let at = control as usize;
        first[at] = first[at].max(last[at]);
        last[at] = first[at];
    }
    [first, last]
}
