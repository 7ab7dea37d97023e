//! How long the present phase of a written song lasts for one voice, at the tempo and on the grid.

use super::settings::{CallMode, Settings};
use crate::models::Phase;
use crate::models::score::Packed;
use crate::models::song::{Passage, Song};

#[derive(Clone, Copy, Debug)]
pub(super) struct Written {
    /// The count of triggers and the song's version for which it was looked up.
    pub found_for: (u32, u32),
    /// The tempo of the song's note values at that time.
    pub beat_ms: Option<f32>,
    passage: Passage,
    pub ending_ms: f32,
    /// Below 1 where a phrase is sung faster, to fit between two beats.
    pub squeeze: f32,
    /// A phrase in note values has its own place on the beat, and is never squeezed or cut.
    pub keeps_time: bool,
    /// What the phase has gained or lost by being sung in part at another tempo.
    carried_ms: f32,
}

impl Written {
    pub fn new(
        song: &Packed,
        singer: &Song,
        phase: Phase,
        triggers: u32,
        settings: &Settings,
        beat_ms: f64,
    ) -> Self {
        let pattern = &settings.models.pattern;
        let place = singer.syllable.place;
        let passage = singer.passage(phase, song);
        let keeps_time = song.keeps_time(phase, place);
        let is_phrase = song.phrase(phase, place).is_some();
        let must_fit = settings.playing.call == CallMode::Auto && is_phrase && !keeps_time;
        let squeeze = match settings.playing.sync.beats() {
            Some(step_beats) if must_fit => {
                let step_ms = (step_beats * beat_ms) as f32;
                (step_ms * pattern.speed() / passage.length_ms).min(1.0)
            }
            _ => 1.0,
        };
        Self {
            found_for: (triggers, song.version),
            beat_ms: song.beat_ms,
            passage,
            ending_ms: Song::ending_ms(song, pattern),
            squeeze,
            keeps_time,
            carried_ms: 0.0,
        }
    }

    /// Takes over from the same phase at another tempo, of which `sung_ms` are over.
    pub fn continuing(self, before: &Self, sung_ms: f32) -> Self {
        let left_nrm = (before.passage().length_ms - sung_ms) / before.whole_ms().max(1.0);
        let length_ms = sung_ms + left_nrm * self.whole_ms();
        Self { carried_ms: length_ms - self.whole_ms(), ..self }
    }

    /// With the length that it has for this voice.
    pub fn passage(&self) -> Passage {
        Passage { length_ms: self.whole_ms() + self.carried_ms, ..self.passage }
    }

    fn whole_ms(&self) -> f32 {
        self.passage.length_ms * self.squeeze
    }
}
