//! Reads a Standard MIDI File into tracks of events timed in ticks.
//!
//! It takes what real files bend and what has only one meaning: running status after meta and
//! SysEx events, unknown chunks, a missing End of Track, padding. Small damage is read past and
//! listed. Any other is an error that names its byte, because a song that silently loses its
//! second half is worse than no song.

use super::cursor::{Cursor, Result, SmfError};
pub use super::message::{Message, Midi, Track, TrackEvent};
use super::track::{Ports, read_track};

/// How the tracks relate in time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    /// Formats 0 and 1: all at once, on one tempo map.
    Simultaneous,
    /// Format 2: one after another, each with its own tempo.
    Sequential,
}

/// What a tick is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Division {
    TicksPerBeat(u16),
    /// SMPTE time, which tempo does not move.
    TicksPerSecond(f64),
}

#[derive(Debug)]
pub struct MidiFile {
    pub layout: Layout,
    pub division: Division,
    pub tracks: Vec<Track>,
    pub flaws: Vec<SmfError>,
}

pub fn parse(bytes: &[u8]) -> Result<MidiFile> {
    let mut file = Cursor { rest: bytes, byte: 0 };
    if file.rest.starts_with(b"RIFF") {
        file = unwrap_riff(file)?;
    }
    if !file.rest.starts_with(b"MThd") {
        return Err(SmfError::at(file.byte, "not a MIDI file: it does not start with MThd"));
    }
    let (layout, promised_tracks, division) = header(file.chunk("the header")?)?;

    let (mut tracks, mut flaws, mut ports) = (Vec::new(), Vec::new(), Ports::default());
    loop {
        if file.rest.starts_with(b"MTrk") {
            let number = tracks.len() + 1;
            let (track, its_flaws) =
                read_track(&mut file, &mut ports).map_err(|error| error.in_track(number))?;
            flaws.extend(its_flaws.into_iter().map(|flaw| flaw.in_track(number)));
            tracks.push(track);
            continue;
        }
        let Cursor { byte, rest } = file;
        if file.chunk("a chunk").is_ok() {
            continue;
        }
        // A header that has lost a byte promises no track, and hides those that follow it.
        if tracks.is_empty() && promised_tracks == 0 && !rest.is_empty() {
            return Err(SmfError::at(byte, "what follows the header is not a track"));
        }
        if tracks.len() >= promised_tracks {
            return Ok(MidiFile { layout, division, tracks, flaws });
        }
        let number = tracks.len() + 1;
        return Err(SmfError::at(byte, format!("track {number} of {promised_tracks} is missing")));
    }
}

/// An `.rmi` file keeps an ordinary MIDI file in its `data` chunk.
fn unwrap_riff(mut file: Cursor<'_>) -> Result<Cursor<'_>> {
    if !file.take(12, "the RIFF header")?.rest.ends_with(b"RMID") {
        return Err(SmfError::at(
            8,
            "not a MIDI file: it is a RIFF file of another kind, such as WAV",
        ));
    }
    while !file.rest.is_empty() {
        let id = file.array("a RIFF chunk")?;
        let length = u32::from_le_bytes(file.array("a RIFF chunk")?) as usize;
        let body = file.take(length, "a RIFF chunk")?;
        if &id == b"data" {
            return Ok(body);
        }
        file.take(length % 2, "a RIFF chunk's padding")?;
    }
    Err(SmfError::at(file.byte, "the RIFF file has no data chunk"))
}

fn header(mut body: Cursor<'_>) -> Result<(Layout, usize, Division)> {
    let format_byte = body.byte;
    let layout = match u16::from_be_bytes(body.array("the header")?) {
        0 | 1 => Layout::Simultaneous,
        2 => Layout::Sequential,
        other => return Err(SmfError::at(format_byte, format!("format {other} is not 0, 1 or 2"))),
    };
    let tracks = u16::from_be_bytes(body.array("the header")?);
    let division_byte = body.byte;
    let division =
        division(body.array("the header")?).map_err(|cause| SmfError::at(division_byte, cause))?;
    Ok((layout, tracks.into(), division))
}

fn division([high, low]: [u8; 2]) -> std::result::Result<Division, String> {
    match (high, low) {
        (0 | 0x80.., 0) => Err("the time division is 0 ticks".into()),
        (..0x80, _) => Ok(Division::TicksPerBeat(u16::from_be_bytes([high, low]))),
        (0x80.., _) => {
            let frames_per_second = match high.wrapping_neg() {
                29 => 30_000.0 / 1001.0,
                whole @ (24 | 25 | 30) => f64::from(whole),
                other => {
                    return Err(format!(
                        "SMPTE time has 24, 25, 29 or 30 frames a second, not {other}"
                    ));
                }
            };
            Ok(Division::TicksPerSecond(frames_per_second * f64::from(low)))
        }
    }
}
