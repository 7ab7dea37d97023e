//! The first release's view of a MIDI file, kept for the programs that use it: channel messages on
//! one port, and no damage allowed. The command itself uses [`Sequence`].

use std::path::Path;

use anyhow::{Context, Result};

use maemi_engine::engine::Event;
pub use maemi_files::midi::Tempo;
use maemi_files::midi::{Sequence, SmfError, transport_and};

/// One channel message and its time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cue {
    pub time_s: f64,
    pub midi: [u8; 3],
}

#[derive(Debug, Default)]
pub struct Score {
    /// In order of time; those at the same time keep the file's order.
    pub cues: Vec<Cue>,
    /// In order of time, the first at 0 s.
    pub tempo_map: Vec<Tempo>,
    /// Where the song ends, rests included and the instrument's tail not.
    pub length_s: f64,
}

impl Score {
    pub fn single_note(key: u8, velocity: u8, hold_s: f64) -> Self {
        Self::of(Sequence::single_note(key, velocity, hold_s))
    }

    /// Reads a Standard MIDI File. Errors name it.
    pub fn read(path: &Path) -> Result<Self> {
        Self::flawless(Sequence::read(path)?).with_context(|| path.display().to_string())
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, SmfError> {
        Self::flawless(Sequence::parse(bytes)?)
    }

    /// The cues, and the transport at each change of tempo, with their times in seconds.
    pub fn events(&self) -> impl Iterator<Item = (f64, Event)> {
        let event = |cue: &Cue| Some((cue.time_s, Event::from_midi(cue.midi)?));
        transport_and(&self.tempo_map, self.cues.iter().filter_map(event))
    }

    /// A note-on of velocity 0 is a note-off, and does not count.
    pub fn note_count(&self) -> usize {
        self.events().filter(|(_, event)| matches!(event, Event::NoteOn { .. })).count()
    }

    fn flawless(mut sequence: Sequence) -> Result<Self, SmfError> {
        let flaw = sequence.flaws.drain(..).next();
        flaw.map_or_else(|| Ok(Self::of(sequence)), Err)
    }

    fn of(sequence: Sequence) -> Self {
        let cues =
            sequence.channel_messages().map(|it| Cue { time_s: it.time_s, midi: it.message });
        Self { cues: cues.collect(), tempo_map: sequence.tempo_map, length_s: sequence.length_s }
    }
}
