//! What can happen to the engine.

use super::system::SystemMessage;
use crate::models::Phase;

/// Which notes an event is for. `None` matches any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Address {
    /// As in [`Note`].
    pub channel: Option<u8>,
    pub key: Option<u8>,
    pub id: Option<i32>,
}

/// A note as the host knows it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Note {
    /// 0 to 15. Each further MIDI port adds 16.
    pub channel: u8,
    pub key: u8,
    pub id: Option<i32>,
}

impl Address {
    /// An id is ignored for a note that was started without one.
    pub fn matches(&self, note: Note) -> bool {
        let by_id = match (self.id, note.id) {
            (Some(wanted), Some(id)) => wanted == id,
            (Some(_), None) => self.key.is_some(),
            (None, _) => true,
        };
        by_id
            && self.channel.is_none_or(|channel| channel == note.channel)
            && self.key.is_none_or(|key| key == note.key)
    }
}

/// A change to single notes, as CLAP and VST3 send it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Expression {
    TuningSt(f32),
    /// From 0 to 4.
    Gain(f32),
    /// From −1 to 1.
    Pan(f32),
    PressureNrm(f32),
    /// As CC 74.
    BrightnessNrm(f32),
    /// As the mod wheel.
    VibratoNrm(f32),
    /// As CC 11.
    ExpressionNrm(f32),
    /// Moves the parameter at this index of [`super::MODULATED`] by a share of its control's travel.
    Modulation {
        target: usize,
        offset_nrm: f32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    NoteOn {
        note: Note,
        velocity_nrm: f32,
    },
    NoteOff(Address),
    /// Silences notes at once, with no ending.
    Choke(Address),
    Controller {
        channel: u8,
        number: u8,
        value: u8,
    },
    /// 14 bits, at rest at 8192.
    PitchBend {
        channel: u8,
        value: u16,
    },
    Pressure {
        channel: u8,
        value_nrm: f32,
    },
    Expression(Address, Expression),
    /// `beats` is the position in quarter notes, or `None` while the transport stands still.
    Transport {
        beats_per_minute: f64,
        beats: Option<f64>,
    },
    /// A bar line on the scale of [`Self::Transport`], and the length of the bars from there on.
    Metre {
        bar_start_beats: f64,
        bar_beats: f64,
    },
    /// From a System Exclusive message. Ports count from 0 to 15.
    System {
        port: u8,
        message: SystemMessage,
    },
    /// Fires a phase on all held notes.
    Trigger(Phase),
    /// Lets go of everything, as at the end of a song.
    ReleaseAll,
}

impl Event {
    /// A MIDI 1.0 channel message; `None` for one that means nothing to the engine.
    pub fn from_midi(bytes: [u8; 3]) -> Option<Self> {
        Self::from_midi_on_port(0, bytes)
    }

    /// The same for one of 16 ports, each of which has its own channels.
    pub fn from_midi_on_port(port: u8, [status, first, second]: [u8; 3]) -> Option<Self> {
        let (channel, key, value) = (port << 4 | status & 0x0f, first & 0x7f, second & 0x7f);
        match status & 0xf0 {
            0x90 if value > 0 => Some(Self::NoteOn {
                note: Note { channel, key, id: None },
                velocity_nrm: f32::from(value) / 127.0,
            }),
            0x80 | 0x90 => {
                Some(Self::NoteOff(Address { channel: Some(channel), key: Some(key), id: None }))
            }
            0xa0 => Some(Self::Expression(
                Address { channel: Some(channel), key: Some(key), id: None },
                Expression::PressureNrm(f32::from(value) / 127.0),
            )),
            0xb0 => Some(Self::Controller { channel, number: key, value }),
            0xd0 => Some(Self::Pressure { channel, value_nrm: f32::from(key) / 127.0 }),
            0xe0 => {
                Some(Self::PitchBend { channel, value: u16::from(value) << 7 | u16::from(key) })
            }
            _ => None,
        }
    }
}
