//! What the tracks of a MIDI file hold.

use maemi_engine::engine::SystemMessage;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Midi {
    Channel([u8; 3]),
    System(SystemMessage),
    /// A time signature, which starts a bar. A beat is a quarter note.
    Metre {
        bar_beats: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Message {
    /// A channel message's second data byte is 0 where it has only one.
    Midi {
        port: u8,
        message: Midi,
    },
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
