//! A fit, and what is said of it.

use crate::finish::loudest_db;
use crate::{Distance, Findings};
use maemi_engine::dsp::db_to_gain;
use maemi_engine::params::key_name;
use maemi_files::patch::Preset;
use std::ops::Range;

pub struct Fit {
    pub preset: Preset,
    /// What was fitted.
    pub stretch_s: Range<f32>,
    pub findings: Findings,
    pub distance: Distance,
    /// That stretch, and the preset's home note, both at 48 kHz.
    pub recording: Vec<f32>,
    pub rendering: Vec<f32>,
}

impl Fit {
    /// By the distances between real animals.
    pub fn verdict(&self) -> &'static str {
        match self.distance.total() {
            ..0.55 => "very close, nearly as close as two calls of one male",
            ..0.8 => "close, closer than two males of a species usually are",
            ..1.2 => "fair, about as far as two males of a species",
            _ => "poor, as far as another species: try a stretch with one clear singer",
        }
    }

    pub(crate) fn description(&self) -> String {
        let Findings { peak_hz, pulse_hz, syllable_hz, is_endless, .. } = self.findings;
        let syllables = match syllable_hz {
            Some(rate_hz) => format!(
                "{} syllables a second",
                if rate_hz < 3.0 { format!("{rate_hz:.2}") } else { format!("{rate_hz:.1}") }
            ),
            None => "no repeated syllable".to_owned(),
        };
        let song = if is_endless { "An endless song" } else { "A call" };
        format!(
            "{song} with its peak at {:.1} kHz, {pulse_hz:.0} pulses a second, and {syllables}.",
            peak_hz / 1000.0
        )
    }

    /// In whole sentences.
    pub fn report(&self) -> Vec<String> {
        let (Range { start, end }, preset) = (&self.stretch_s, &self.preset);
        let chorus = "This sounds like a chorus or a distant singer, so the fit follows whatever is loudest in it.";
        let mut lines = vec![format!("Fitted {start:.1} to {end:.1} s."), self.description()];
        lines.extend(self.findings.is_chorus.then(|| chorus.to_owned()));
        lines.push(format!(
            "The distance is {:.2}, which is {}.",
            self.distance.total(),
            self.verdict()
        ));
        lines.push(format!(
            "Its muscles beat {:.0} times a second on its home key {}, which is held for {:.1} s.",
            self.findings.muscle_hz,
            key_name(preset.note),
            preset.hold_s
        ));
        lines
    }

    /// As loud as the rendering, as far as its peaks allow.
    pub fn levelled_recording(&self) -> Vec<f32> {
        let gain = db_to_gain(loudest_db(&self.rendering) - loudest_db(&self.recording)).min(0.8);
        self.recording.iter().map(|it| it * gain).collect()
    }
}
