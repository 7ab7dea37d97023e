//! What is played, and what comes out.

use clack_host::events::Match;
use clack_host::events::event_types::*;
use clack_host::prelude::*;

pub const E5: u8 = 76;

#[derive(Clone, Copy, Debug)]
pub enum Message {
    Midi([u8; 3]),
    /// CLAP's own note events, which carry the velocity as a fraction.
    NoteOn {
        key: u8,
        velocity_nrm: f64,
    },
    NoteOff {
        key: u8,
    },
    /// A parameter's id, and a value on the host's scale.
    Param(&'static str, f64),
    /// A note with an id, and what is then addressed to that id alone.
    Start {
        key: u8,
        id: u32,
    },
    Choke {
        id: u32,
    },
    Expression {
        id: u32,
        kind: NoteExpressionType,
        value: f64,
    },
    Modulation {
        id: u32,
        param: &'static str,
        amount: f64,
    },
    ModulateAll {
        param: &'static str,
        amount: f64,
    },
    SysEx(&'static [u8]),
    /// Lets go of every note, by wildcards.
    AllOff,
    /// A running transport, which reaches the plug-in at the start of a block.
    Transport {
        beats_per_minute: f64,
        beats: f64,
    },
}

/// Messages with their frames, in order of time.
pub type Score = [(usize, Message)];

pub const fn note_on(key: u8) -> Message {
    Message::Midi([0x90, key, 100])
}

pub const fn note_off(key: u8) -> Message {
    Message::Midi([0x80, key, 0])
}

pub const fn controller(number: u8, value: u8) -> Message {
    Message::Midi([0xB0, number, value])
}

/// The number by which a host, and so every saved automation lane, knows a parameter.
pub fn clap_id(id: &str) -> ClapId {
    let hash = id.bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    ClapId::new(hash & 0x7FFF_FFFF)
}

impl Message {
    pub fn push_to(self, events: &mut EventBuffer, frame: u32) {
        let note = |key: u8| Pckn::new(0_u16, 0_u16, u16::from(key), Match::All);
        let by_id = |id: u32| Pckn::new(Match::All, Match::All, Match::All, id);
        match self {
            Self::Start { key, id } => events.push(&NoteOnEvent::new(
                frame,
                Pckn::new(0_u16, 0_u16, u16::from(key), id),
                0.8,
            )),
            Self::Choke { id } => events.push(&NoteChokeEvent::new(frame, by_id(id))),
            Self::Expression { id, kind, value } => {
                events.push(&NoteExpressionEvent::new(frame, by_id(id), kind, value))
            }
            Self::Modulation { id, param, amount } => {
                events.push(&ParamModEvent::new(frame, clap_id(param), by_id(id), amount))
            }
            Self::ModulateAll { param, amount } => {
                events.push(&ParamModEvent::new(frame, clap_id(param), Pckn::match_all(), amount))
            }
            // SAFETY: the bytes last for ever.
            Self::SysEx(bytes) => events.push(&unsafe { MidiSysExEvent::new(frame, 0, bytes) }),
            Self::AllOff => events.push(&NoteOffEvent::new(frame, Pckn::match_all(), 0.0)),
            Self::Transport { .. } => {}
            Self::Midi(bytes) => events.push(&MidiEvent::new(frame, 0, bytes)),
            Self::NoteOn { key, velocity_nrm } => {
                events.push(&NoteOnEvent::new(frame, note(key), velocity_nrm));
            }
            Self::NoteOff { key } => events.push(&NoteOffEvent::new(frame, note(key), 0.0)),
            Self::Param(id, value) => {
                let all = Pckn::match_all();
                events.push(&ParamValueEvent::new(frame, clap_id(id), all, value));
            }
        }
    }
}

/// Where the score's last transport has got to by this frame.
pub fn transport(score: &Score, frame: usize, rate_hz: f64) -> Option<TransportEvent> {
    let (tempo, beats) = score.iter().rev().find_map(|&(at, message)| match message {
        Message::Transport { beats_per_minute, beats } if at <= frame => Some((
            beats_per_minute,
            beats + (frame - at) as f64 / rate_hz * beats_per_minute / 60.0,
        )),
        _ => None,
    })?;
    Some(TransportEvent {
        header: EventHeader::new_core(0, clack_host::events::EventFlags::empty()),
        flags: TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::IS_PLAYING,
        song_pos_beats: clack_host::utils::BeatTime::from_float(beats),
        song_pos_seconds: Default::default(),
        tempo,
        tempo_inc: 0.0,
        loop_start_beats: Default::default(),
        loop_end_beats: Default::default(),
        loop_start_seconds: Default::default(),
        loop_end_seconds: Default::default(),
        bar_start: Default::default(),
        bar_number: 0,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
    })
}

pub struct Stereo {
    pub left: Vec<f32>,
    pub right: Vec<f32>,
}

impl Stereo {
    pub fn filled(frames: usize, sample: f32) -> Self {
        Self { left: vec![sample; frames], right: vec![sample; frames] }
    }

    /// Fails on a sample that is not finite, which `max` would pass over.
    #[track_caller]
    pub fn peak(&self) -> f32 {
        let samples = || self.left.iter().chain(&self.right);
        assert!(samples().all(|sample| sample.is_finite()), "not finite");
        samples().fold(0.0, |peak, sample| peak.max(sample.abs()))
    }

    /// The first frame at which the two are not exactly equal.
    #[track_caller]
    pub fn first_difference(&self, other: &Self) -> Option<usize> {
        assert_eq!(self.left.len(), other.left.len());
        (0..self.left.len())
            .find(|&at| self.left[at] != other.left[at] || self.right[at] != other.right[at])
    }

    /// Asserts that both are the same sound, sample for sample, and not silence.
    #[track_caller]
    pub fn assert_same(&self, expected: &Self, case: &str) {
        assert!(expected.peak() > 1e-3, "{case}: nothing to compare with");
        assert_eq!(self.first_difference(expected), None, "{case}");
    }
}
