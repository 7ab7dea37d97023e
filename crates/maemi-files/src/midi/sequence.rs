//! All the messages of a file, on one clock in seconds.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result};

use super::file::{self, Division, Layout};
use super::message::{Message, Midi, Track};
use super::{NOTE_OFF, NOTE_ON, SmfError};
use crate::input::read_at_most;
use maemi_engine::engine::{Event, SystemMessage};
use maemi_engine::params::Param;

/// A long orchestral piece is under 1 MiB.
const MAX_FILE_MIB: u64 = 32;
/// MIDI's tempo until a file says otherwise: 120 beats a minute.
const DEFAULT_BEAT_S: f64 = 0.5;
const DEFAULT_RELEASE_VELOCITY: u8 = 64;

/// A channel message or a system message, with its time and its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timed<T> {
    pub time_s: f64,
    pub track: usize,
    pub port: u8,
    pub message: T,
}

/// A tempo, in force from `time_s` until the next one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tempo {
    pub time_s: f64,
    pub beats_per_minute: f64,
}

/// A tempo as a user gives it.
pub fn tempo_param() -> Param {
    Param::real("tempo", "Tempo", 120.0, "BPM").range(10.0, 999.0)
}

#[derive(Debug, Default)]
pub struct Sequence {
    /// In order of time; those at the same time keep the file's order.
    pub messages: Vec<Timed<Midi>>,
    /// In order of time, the first at 0 s.
    pub tempo_map: Vec<Tempo>,
    /// Where the song ends, rests included and the instrument's tail not.
    pub length_s: f64,
    /// Small damage that was read past.
    pub flaws: Vec<SmfError>,
}

impl Sequence {
    pub fn single_note(key: u8, velocity: u8, hold_s: f64) -> Self {
        let at = |time_s, bytes| Timed { time_s, track: 0, port: 0, message: Midi::Channel(bytes) };
        let messages = vec![
            at(0.0, [NOTE_ON, key, velocity]),
            at(hold_s, [NOTE_OFF, key, DEFAULT_RELEASE_VELOCITY]),
        ];
        let mut sequence = Self { messages, length_s: hold_s, ..Self::default() };
        sequence.set_tempo(0.0, DEFAULT_BEAT_S);
        sequence
    }

    /// Errors name the file.
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display();
        let bytes = read_at_most(path, MAX_FILE_MIB)
            .with_context(|| format!("cannot read {name}"))?
            .with_context(|| {
                format!("{name}: larger than the limit of {MAX_FILE_MIB} MiB for a MIDI file")
            })?;
        Self::parse(&bytes).with_context(|| name.to_string())
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, SmfError> {
        let file = file::parse(bytes)?;
        let mut sequence = Self { flaws: file.flaws, ..Self::default() };
        sequence.set_tempo(0.0, DEFAULT_BEAT_S);
        let tracks: Vec<_> = file.tracks.iter().enumerate().collect();
        let together = if file.layout == Layout::Simultaneous { tracks.len().max(1) } else { 1 };
        for tracks in tracks.chunks(together) {
            sequence.append(tracks, file.division);
        }
        Ok(sequence)
    }

    pub fn channel_messages(&self) -> impl Iterator<Item = Timed<[u8; 3]>> {
        self.messages.iter().filter_map(|&Timed { time_s, track, port, message }| match message {
            Midi::Channel(message) => Some(Timed { time_s, track, port, message }),
            Midi::System(_) | Midi::Metre { .. } => None,
        })
    }

    /// A note-on of velocity 0 is a note-off, and does not count.
    pub fn note_count(&self) -> usize {
        let is_note_on = |[status, _, velocity]: [u8; 3]| status & 0xF0 == NOTE_ON && velocity > 0;
        self.channel_messages().filter(|timed| is_note_on(timed.message)).count()
    }

    /// Makes it faster or slower as a whole, so that its first note has this tempo.
    pub fn set_first_tempo(&mut self, beats_per_minute: f64) {
        let is_note = |it: &Timed<[u8; 3]>| it.message[0] & 0xF0 == NOTE_ON;
        let first_s = self.channel_messages().find(is_note).map_or(0.0, |it| it.time_s);
        let Some(own) = self.tempo_map.iter().rfind(|it| it.time_s <= first_s) else { return };
        let stretch = own.beats_per_minute / beats_per_minute;
        self.messages.iter_mut().for_each(|timed| timed.time_s *= stretch);
        for tempo in &mut self.tempo_map {
            tempo.time_s *= stretch;
            tempo.beats_per_minute /= stretch;
        }
        self.length_s *= stretch;
    }

    /// A function from a time to the position in quarter notes.
    pub(super) fn beat_finder(&self) -> impl Fn(f64) -> f64 {
        let starts: Vec<(Tempo, f64)> = with_beats(&self.tempo_map).collect();
        move |time_s| {
            let passed = starts.partition_point(|(tempo, _)| tempo.time_s <= time_s);
            let Some((tempo, beats)) = starts[..passed].last() else { return 0.0 };
            beats + (time_s - tempo.time_s) * tempo.beats_per_minute / 60.0
        }
    }

    /// These tracks play together, after all that is there.
    fn append(&mut self, tracks: &[(usize, &Track)], division: Division) {
        let mut events: Vec<_> = tracks
            .iter()
            .flat_map(|&(number, track)| track.events.iter().map(move |event| (number, event)))
            .collect();
        // A reset must not undo what other tracks set up at the same tick.
        let is_reset = |message| {
            matches!(message, Message::Midi { message: Midi::System(SystemMessage::Reset), .. })
        };
        let resets: BTreeSet<_> = events
            .iter()
            .filter(|(_, event)| is_reset(event.message))
            .map(|(track, event)| (*track, event.tick))
            .collect();
        events.sort_by_key(|(track, event)| (event.tick, !resets.contains(&(*track, event.tick))));
        let mut clock = Clock { division, tick: 0, time_s: self.length_s, beat_s: DEFAULT_BEAT_S };
        self.set_tempo(clock.time_s, clock.beat_s);
        for (track, event) in events {
            let time_s = clock.time_s_at(event.tick);
            match event.message {
                Message::Midi { port, message } => {
                    self.messages.push(Timed { time_s, track, port, message });
                }
                Message::Tempo { beat_us } => {
                    let beat_s = f64::from(beat_us) / 1e6;
                    clock = Clock { division, tick: event.tick, time_s, beat_s };
                    self.set_tempo(time_s, beat_s);
                }
            }
        }
        let end_tick = tracks.iter().map(|(_, track)| track.end_tick).max();
        self.length_s = clock.time_s_at(end_tick.unwrap_or(0));
    }

    fn set_tempo(&mut self, time_s: f64, beat_s: f64) {
        self.tempo_map.pop_if(|last| last.time_s == time_s);
        self.tempo_map.push(Tempo { time_s, beats_per_minute: 60.0 / beat_s });
    }
}

/// The events, and among them the transport at each change of tempo. Times are in seconds.
pub fn transport_and(
    tempo_map: &[Tempo],
    events: impl Iterator<Item = (f64, Event)>,
) -> impl Iterator<Item = (f64, Event)> {
    let transport = with_beats(tempo_map).map(|(Tempo { time_s, beats_per_minute }, beats)| {
        (time_s, Event::Transport { beats_per_minute, beats: Some(beats) })
    });
    let (mut transport, mut events) = (transport.peekable(), events.peekable());
    std::iter::from_fn(move || {
        let next_s = events.peek().map_or(f64::INFINITY, |(time_s, _)| *time_s);
        transport.next_if(|(time_s, _)| *time_s <= next_s).or_else(|| events.next())
    })
}

/// Each tempo with the position at which it starts, in quarter notes.
fn with_beats(tempo_map: &[Tempo]) -> impl Iterator<Item = (Tempo, f64)> {
    let start = (0.0, Tempo { time_s: 0.0, beats_per_minute: 0.0 });
    tempo_map.iter().scan(start, |(beats, last), tempo| {
        *beats += (tempo.time_s - last.time_s) * last.beats_per_minute / 60.0;
        *last = *tempo;
        Some((*tempo, *beats))
    })
}

/// The last change of tempo. Times count from there, so rounding does not add up event by event.
struct Clock {
    division: Division,
    tick: u64,
    time_s: f64,
    beat_s: f64,
}

impl Clock {
    fn time_s_at(&self, tick: u64) -> f64 {
        let ticks = (tick - self.tick) as f64;
        let elapsed_s = match self.division {
            Division::TicksPerBeat(per_beat) => ticks * self.beat_s / f64::from(per_beat),
            Division::TicksPerSecond(per_second) => ticks / per_second,
        };
        self.time_s + elapsed_s
    }
}
