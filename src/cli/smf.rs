//! The first release's view of a MIDI file's tracks, kept for the programs that use it.

pub use maemi_files::midi::SmfError;
pub use maemi_files::midi::file::{Division, Layout};

use maemi_files::midi::file::{self, Midi};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Message {
    /// Status and data; the second data byte is 0 where the message has only one.
    Channel([u8; 3]),
    Tempo {
        beat_us: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TrackEvent {
    /// Counted from the start of the track.
    pub tick: u64,
    pub message: Message,
}

#[derive(Debug, Default)]
pub struct Track {
    pub events: Vec<TrackEvent>,
    /// A track may end with a rest, so this can lie after its last event.
    pub end_tick: u64,
}

#[derive(Debug)]
pub struct Smf {
    pub layout: Layout,
    pub division: Division,
    pub tracks: Vec<Track>,
}

/// Any damage is an error.
pub fn parse(bytes: &[u8]) -> Result<Smf, SmfError> {
    let file::MidiFile { layout, division, tracks, flaws } = file::parse(bytes)?;
    let event = |event: &file::TrackEvent| {
        let message = match event.message {
            file::Message::Midi { message: Midi::Channel(bytes), .. } => Message::Channel(bytes),
            file::Message::Midi { .. } => return None,
            file::Message::Tempo { beat_us } => Message::Tempo { beat_us },
        };
        Some(TrackEvent { tick: event.tick, message })
    };
    let track = |track: &file::Track| Track {
        events: track.events.iter().filter_map(event).collect(),
        end_tick: track.end_tick,
    };
    let smf = Smf { layout, division, tracks: tracks.iter().map(track).collect() };
    flaws.into_iter().next().map_or(Ok(smf), Err)
}
