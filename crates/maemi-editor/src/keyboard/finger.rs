//! The editor's own notes.

use crate::link::Feed;
use maemi_engine::engine::{Address, Event, Note};

/// Keeps its notes apart from the host's. CLAP hosts count up from 0.
pub const NOTE_ID: i32 = i32::MAX;

/// Each has an id of its own, so that none ends another's note on the same key.
#[derive(Clone, Copy)]
pub enum Finger {
    Pointer,
    Typing,
    Audition,
}

pub fn is_own_note(note: Note) -> bool {
    note.id.is_some_and(|id| id >= Finger::Audition.id())
}

impl Finger {
    fn id(self) -> i32 {
        NOTE_ID - self as i32
    }

    fn address(self, key: u8) -> Address {
        Address { channel: Some(0), key: Some(key), id: Some(self.id()) }
    }

    pub fn press(self, feed: &mut Feed, key: u8, velocity_nrm: f32) {
        feed.send(Event::NoteOn {
            note: Note { channel: 0, key, id: Some(self.id()) },
            velocity_nrm,
        });
    }

    pub fn lift(self, feed: &mut Feed, key: u8) {
        feed.send(Event::NoteOff(self.address(key)));
    }

    /// With no ending, and whatever a latch would do.
    pub fn choke(self, feed: &mut Feed, key: u8) {
        feed.send(Event::Choke(self.address(key)));
    }
}
