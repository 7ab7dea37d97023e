//! Decides how a file is played: which channels, and whether it was written for Maemi.

use std::collections::{BTreeSet, HashMap};
use std::str::FromStr;

use super::message::Midi;
use super::pairing::pair_notes;
use super::sequence::{Sequence, Timed};
use super::{CONTROLLER, PROGRAM_CHANGE};
use crate::patch::Bank;
use maemi_engine::engine::{Event, KEYSWITCHES, Settings, SystemMessage, cc};

/// General MIDI's channel 10.
const DRUMS: u8 = 9;

/// A choice among the 16 channels of every port, such as `1-9,11-16`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Channels(u16);

impl Channels {
    const ALL: Self = Self(u16::MAX);
    const PITCHED: Self = Self(!(1 << DRUMS));

    fn has(self, status: u8) -> bool {
        self.0 >> (status & 15) & 1 == 1
    }
}

impl FromStr for Channels {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| text.trim().parse().ok().filter(|it: &u8| (1..=16).contains(it));
        let mut bits = 0;
        for part in text.split(',') {
            let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
            let range = number(first).zip(number(last)).filter(|(first, last)| first <= last);
            let (first, last) = range.ok_or("expected channels from 1 to 16, such as 1-9,11-16")?;
            bits = (first..=last).fold(bits, |bits, channel| bits | 1 << (channel - 1));
        }
        Ok(Self(bits))
    }
}

/// What the user has said, which overrules what is assumed of a file.
#[derive(Clone, Copy, Default)]
pub struct Wishes {
    pub channels: Option<Channels>,
    pub keyswitches: bool,
}

pub struct Arrangement {
    /// With their times in seconds.
    pub events: Vec<(f64, Event)>,
    /// Each program change that is played, with its time and its bank.
    pub programs: Vec<(f64, Bank, u8)>,
    /// The keyswitches are to be off, and the controllers to mean what General MIDI says.
    pub is_general_midi: bool,
    /// Note-ons on the channels that are not played.
    pub left_out: usize,
    pub keyswitches_fired: usize,
    leaves_out_drums: bool,
}

impl Arrangement {
    pub fn new(sequence: &Sequence, settings: &Settings, wishes: Wishes) -> Self {
        let is_for_others = is_for_other_instruments(sequence);
        let leaves_out_drums = is_for_others
            && wishes.channels.is_none()
            && !settings.midi.mpe
            && !turns_mpe_on(sequence);
        let usual = if leaves_out_drums { Channels::PITCHED } else { Channels::ALL };
        let channels = wishes.channels.unwrap_or(usual);
        let beats_at = sequence.beat_finder();
        let event = |&Timed { time_s, track, port, message }: &Timed<Midi>| {
            let message = match message {
                Midi::Channel(bytes) if !channels.has(bytes[0]) => return None,
                Midi::Channel(bytes) => Event::from_midi_on_port(port, bytes)?,
                Midi::System(message) => Event::System { port, message },
                Midi::Metre { bar_beats } => {
                    Event::Metre { bar_start_beats: beats_at(time_s), bar_beats }
                }
            };
            Some(Timed { time_s, track, port, message })
        };
        let events = pair_notes(&sequence.messages.iter().filter_map(event).collect::<Vec<_>>());
        let keys = || {
            events.iter().filter_map(|(_, event)| match event {
                Event::NoteOn { note, .. } => Some(note.key),
                _ => None,
            })
        };
        let is_general_midi = is_for_others && !wishes.keyswitches;
        let has_keyswitches = settings.playing.keyswitches && !is_general_midi;
        Self {
            left_out: sequence.note_count() - keys().count(),
            keyswitches_fired: keys()
                .filter(|key| has_keyswitches && KEYSWITCHES.contains(key))
                .count(),
            events,
            programs: if settings.midi.program_change {
                programs(sequence, channels)
            } else {
                Vec::new()
            },
            is_general_midi,
            leaves_out_drums,
        }
    }

    /// One line on what was assumed, and how to overrule it.
    pub fn remark(&self) -> Option<String> {
        const NOTES: &str = "keys 24, 26 and 28 play as notes and no CC starts a phase of the call \
                             (--set keyswitches=on overrules that)";
        const NO_DRUMS: &str =
            "the drums on channel 10 are left out (--midi-channels 1-16 plays them)";
        let assumed =
            [(self.is_general_midi, NOTES), (self.leaves_out_drums && self.left_out > 0, NO_DRUMS)];
        let assumed: Vec<_> = assumed.iter().filter(|it| it.0).map(|it| it.1).collect();
        let mut parts = Vec::new();
        if !assumed.is_empty() {
            parts.push(format!("taken as General MIDI, so {}", assumed.join(", and ")));
        }
        if let count @ 1.. = self.keyswitches_fired {
            let notes = if count == 1 { "note" } else { "notes" };
            parts.push(format!(
                "keyswitches took {count} {notes} on keys 24, 26 and 28 \
                 (--set keyswitches=off plays those keys)"
            ));
        }
        (!parts.is_empty()).then(|| parts.join("; "))
    }
}

fn programs(sequence: &Sequence, channels: Channels) -> Vec<(f64, Bank, u8)> {
    let mut banks: HashMap<(u8, u8), Bank> = HashMap::new();
    let mut programs = Vec::new();
    for Timed { time_s, port, message, .. } in
        sequence.channel_messages().filter(|it| channels.has(it.message[0]))
    {
        let bank = banks.entry((port, message[0] & 0x0F)).or_default();
        Event::from_midi(message).inspect(|&event| bank.follow(event));
        if message[0] & 0xF0 == PROGRAM_CHANGE {
            programs.push((time_s, *bank, message[1]));
        }
    }
    programs
}

/// It has a GM, GS or XG reset, or chooses instruments for two channels or more.
fn is_for_other_instruments(sequence: &Sequence) -> bool {
    let is_reset = |timed: &Timed<Midi>| timed.message == Midi::System(SystemMessage::Reset);
    let programmed: BTreeSet<_> = sequence
        .channel_messages()
        .filter(|timed| timed.message[0] & 0xF0 == PROGRAM_CHANGE)
        .map(|timed| (timed.port, timed.message[0]))
        .collect();
    programmed.len() >= 2 || sequence.messages.iter().any(is_reset)
}

/// It has the MPE configuration message, which is RPN 6 on the first or the last channel.
fn turns_mpe_on(sequence: &Sequence) -> bool {
    [CONTROLLER, CONTROLLER | 15].into_iter().any(|manager| {
        let mut rpn = [127; 2];
        let mut controllers = sequence.channel_messages().filter(|it| it.message[0] == manager);
        controllers.any(|Timed { message: [_, number, value], .. }| {
            match number {
                cc::RPN => rpn[0] = value,
                cc::RPN_FINE => rpn[1] = value,
                cc::NRPN | cc::NRPN_FINE => rpn = [127; 2],
                _ => {}
            }
            number == cc::DATA && rpn == [0, 6] && value > 0
        })
    })
}
