//! Reads one track of a MIDI file, and finds its end where its stated length is wrong.

use std::collections::BTreeSet;

use super::cursor::{Cursor, Result, SmfError};
use super::message::{Message, Midi, Track, TrackEvent};
use super::{CHANNEL_PRESSURE, CONTROLLER, KEY_PRESSURE, NOTE_OFF, NOTE_ON, PROGRAM_CHANGE};
use maemi_engine::engine::{PORTS, SystemMessage};

const META: u8 = 0xFF;
const META_DEVICE_NAME: u8 = 0x09;
const META_PORT: u8 = 0x21;
const META_END_OF_TRACK: u8 = 0x2F;
const META_TEMPO: u8 = 0x51;
const META_TIME_SIGNATURE: u8 = 0x58;
const SYSEX: u8 = 0xF0;
const SYSEX_ESCAPE: u8 = 0xF7;

/// A last track may lack this much, which is End of Track and one note-off, or else 1 % of itself.
const MAX_CLIPPED_BYTES: usize = 8;

/// The ports that a file has named so far, each by its number or its device's name.
pub struct Ports(Vec<Vec<u8>>);

impl Default for Ports {
    fn default() -> Self {
        Self(vec![vec![0]])
    }
}

impl Ports {
    /// Any beyond the engine's ports share its last.
    fn index_of(&mut self, name: &[u8]) -> u8 {
        if self.0.len() < PORTS && !self.0.iter().any(|known| known == name) {
            self.0.push(name.to_owned());
        }
        self.0.iter().position(|known| known == name).unwrap_or(PORTS - 1) as u8
    }
}

/// Reads the chunk at which `file` stands, and moves past it. Also returns its small flaws.
pub fn read_track(file: &mut Cursor<'_>, ports: &mut Ports) -> Result<(Track, Vec<SmfError>)> {
    file.take(4, "the track")?;
    let length = u32::from_be_bytes(file.array("the track")?) as usize;
    let start = *file;
    let wrong_length = |end: Cursor<'_>| {
        let found = end.byte - start.byte;
        SmfError::at(
            start.byte - 4,
            format!("its length is given as {length} bytes, but is {found}"),
        )
    };
    let stated = file.take(length, "the track").map(|body| Reader::read(body, ports));
    let is_at_chunk = file.rest.is_empty() || file.rest.starts_with(b"MTrk");
    let is_whole = stated.as_ref().is_ok_and(|reader| {
        let after = &start.rest[reader.body.byte - start.byte..];
        let hides_track = !reader.body.rest.is_empty() && after.starts_with(b"MTrk");
        !hides_track && (is_at_chunk || (reader.has_ended && !reader.is_clipped))
    });
    if is_whole {
        return stated?.finish();
    }
    let mut unbounded = Reader::read(start, ports);
    if unbounded.has_ended && unbounded.error.is_none() && !unbounded.is_clipped {
        *file = unbounded.body;
        if !unbounded.is_in_step() {
            let cause = "the track has lost or gained bytes, so its notes cannot be trusted";
            return Err(SmfError::at(start.byte - 4, cause));
        }
        unbounded.flaws.insert(0, wrong_length(*file));
        return unbounded.finish();
    }
    let cut_short = match stated {
        Ok(reader) => return reader.finish(),
        Err(cut_short) => cut_short,
    };
    let is_small = length - start.rest.len() <= MAX_CLIPPED_BYTES.max(length / 100);
    // The last event may be broken off, but none before it may be wrong.
    let is_broken_off = !unbounded.has_ended && unbounded.event_bytes <= MAX_CLIPPED_BYTES;
    let is_sound = (is_broken_off || unbounded.is_clipped) && unbounded.is_in_step();
    // A file that still ends with End of Track has lost its bytes further in.
    let is_hollow = start.rest.ends_with(&[META, META_END_OF_TRACK, 0]);
    if !is_small || is_hollow || unbounded.track.events.is_empty() || !is_sound {
        return Err(cut_short);
    }
    file.take(file.rest.len(), "the track")?;
    Ok((unbounded.track, vec![cut_short]))
}

struct Reader<'a> {
    body: Cursor<'a>,
    track: Track,
    /// The standard has meta and SysEx events cancel it. Real files carry on with it.
    running_status: Option<u8>,
    port: u8,
    has_port_number: bool,
    /// A SysEx message that is sent in several packets.
    sysex: Vec<u8>,
    /// It has come to End of Track, which may itself be clipped.
    has_ended: bool,
    is_clipped: bool,
    /// What was left at the start of the event that could not be read.
    event_bytes: usize,
    error: Option<SmfError>,
    /// The first data byte over 127.
    high_byte: Option<SmfError>,
    flaws: Vec<SmfError>,
}

impl<'a> Reader<'a> {
    /// Reads up to End of Track, the end of `body` or an error.
    fn read(body: Cursor<'a>, ports: &mut Ports) -> Self {
        let mut reader = Self {
            body,
            track: Track::default(),
            running_status: None,
            port: 0,
            has_port_number: false,
            sysex: Vec::new(),
            has_ended: false,
            is_clipped: false,
            event_bytes: 0,
            error: None,
            high_byte: None,
            flaws: Vec::new(),
        };
        while !reader.body.rest.is_empty() && !reader.has_ended {
            let left = reader.body.rest.len();
            if let Err(error) = reader.event(ports) {
                (reader.error, reader.event_bytes) = (Some(error), left);
                break;
            }
        }
        reader
    }

    /// A wrong length may mean that a byte is missing. From there on times are read as keys, and
    /// keys as velocities, which shows as keys that only ever go down or only ever come up.
    fn is_in_step(&self) -> bool {
        let (mut struck, mut released) = (BTreeSet::new(), BTreeSet::new());
        for event in &self.track.events {
            if let Message::Midi { message: Midi::Channel([status, key, velocity]), .. } =
                event.message
            {
                match (status & 0xF0, velocity) {
                    (NOTE_ON, 1..) => struck.insert((status & 15, key)),
                    (NOTE_ON | NOTE_OFF, _) => released.insert((status & 15, key)),
                    _ => false,
                };
            }
        }
        // Drums may have no note-offs, and a clipped track may have lost its last.
        let may_stay_down = released.is_empty() || !self.has_ended;
        self.high_byte.is_none()
            && released.is_subset(&struck)
            && (may_stay_down || struck == released)
    }

    fn finish(mut self) -> Result<(Track, Vec<SmfError>)> {
        // After a byte that is no data, only a proper end shows that the events were still in step.
        match (self.high_byte, self.error) {
            (Some(error), Some(_)) | (None, Some(error)) => return Err(error),
            (Some(error), None) if !self.has_ended => return Err(error),
            (flaw, None) => self.flaws.extend(flaw),
        }
        Ok((self.track, self.flaws))
    }

    fn event(&mut self, ports: &mut Ports) -> Result<()> {
        self.track.end_tick += u64::from(self.body.quantity("a delta time")?);
        let byte = self.body.byte;
        let status = match self.body.rest.first() {
            Some(..0x80) => self
                .running_status
                .ok_or_else(|| SmfError::at(byte, "a data byte has no status byte before it"))?,
            _ => self.body.u8("an event")?,
        };
        match status {
            ..SYSEX => self.channel_message(status),
            SYSEX | SYSEX_ESCAPE => self.sysex(status),
            META => self.meta(ports),
            _ => Err(SmfError::at(byte, format!("status 0x{status:02X} is not allowed in a file"))),
        }
    }

    fn push(&mut self, message: Message) {
        self.track.events.push(TrackEvent { tick: self.track.end_tick, message });
    }

    /// A value over 127 is taken as 127. A key over 127 is a note that cannot be known.
    fn channel_message(&mut self, status: u8) -> Result<()> {
        self.running_status = Some(status);
        let kind = status & 0xF0;
        let count = if matches!(kind, PROGRAM_CHANGE | CHANNEL_PRESSURE) { 1 } else { 2 };
        let (mut bytes, mut is_known) = ([status, 0, 0], true);
        for (index, data) in bytes[1..=count].iter_mut().enumerate() {
            let value = self.body.u8("a channel message")?;
            *data = value.min(127);
            if value > 127 {
                let cause = format!("expected a data byte, found 0x{value:02X}");
                let error = SmfError::at(self.body.byte - 1, cause);
                if index == 0 && matches!(kind, NOTE_ON | NOTE_OFF) {
                    return Err(error);
                }
                is_known &= index > 0 || !matches!(kind, CONTROLLER | KEY_PRESSURE);
                self.high_byte.get_or_insert(error);
            }
        }
        if is_known {
            self.push(Message::Midi { port: self.port, message: Midi::Channel(bytes) });
        }
        Ok(())
    }

    fn sysex(&mut self, status: u8) -> Result<()> {
        let packet = self.body.counted("a SysEx event")?.rest;
        if status == SYSEX {
            self.sysex.clear();
        }
        self.sysex.extend(packet);
        if packet.ends_with(&[SYSEX_ESCAPE]) {
            SystemMessage::parse(&std::mem::take(&mut self.sysex), |message| {
                self.push(Message::Midi { port: self.port, message: Midi::System(message) });
            });
        }
        Ok(())
    }

    fn meta(&mut self, ports: &mut Ports) -> Result<()> {
        let kind = self.body.u8("a meta event")?;
        if kind == META_END_OF_TRACK && self.body.rest.is_empty() {
            self.flaws.push(SmfError::at(self.body.byte, "End of Track is cut short"));
            (self.has_ended, self.is_clipped) = (true, true);
            return Ok(());
        }
        let mut data = self.body.counted("a meta event")?;
        match kind {
            META_END_OF_TRACK => self.has_ended = true,
            META_TEMPO => {
                let byte = data.byte;
                let [high, middle, low] = data.array("a tempo")?;
                match u32::from_be_bytes([0, high, middle, low]) {
                    0 => return Err(SmfError::at(byte, "the tempo is 0 microseconds a beat")),
                    beat_us => self.push(Message::Tempo { beat_us }),
                }
            }
            // A signature that makes no sense is skipped, as it takes no note away.
            META_TIME_SIGNATURE => {
                if let [count @ 1..=u8::MAX, halvings @ 0..=7, ..] = *data.rest {
                    let bar_beats = 4.0 * f64::from(count) / f64::from(1u8 << halvings);
                    self.push(Message::Midi {
                        port: self.port,
                        message: Midi::Metre { bar_beats },
                    });
                }
            }
            META_PORT | META_DEVICE_NAME if kind == META_PORT || !self.has_port_number => {
                self.has_port_number |= kind == META_PORT;
                self.port = ports.index_of(data.rest);
            }
            _ => {}
        }
        Ok(())
    }
}
