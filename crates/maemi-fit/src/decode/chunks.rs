//! Finds the samples in a WAV, RF64, Wave64, AIFF or CAF file, whatever its header claims.
//!
//! A recorder writes the length when it stops. One that has lost its power leaves 0 there, or the
//! length of some seconds ago, or the most that the field can hold.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use symphonia::core::io::MediaSource;

/// No real file has more chunks, or a longer header, before its samples.
const MOST_CHUNKS: usize = 256;
const MOST_HEADER_BYTES: u64 = 16 << 20;
/// What a program writes that streams a WAV file, and cannot go back.
const UNKNOWN_LENGTH: u32 = u32::MAX;
/// Less than this after the samples is padding.
const SLACK_BYTES: u64 = 16;

#[derive(Clone, Copy, PartialEq)]
enum Container {
    Wav,
    Wave64,
    Aiff,
    Caf,
}

struct Chunk {
    id: [u8; 4],
    /// Of its contents.
    start: u64,
    length: u64,
}

impl Container {
    fn of(start: &[u8; 12]) -> Option<Self> {
        match (&start[..4], &start[8..]) {
            (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => Some(Self::Wav),
            (b"riff", _) => Some(Self::Wave64),
            (b"FORM", b"AIFF" | b"AIFC") => Some(Self::Aiff),
            (b"caff", _) => Some(Self::Caf),
            _ => None,
        }
    }

    fn first_chunk(self) -> u64 {
        match self {
            Self::Wav | Self::Aiff => 12,
            Self::Wave64 => 40,
            Self::Caf => 8,
        }
    }

    fn chunk_at(self, file: &File, at: u64) -> io::Result<Chunk> {
        let id = bytes_at(file, at)?;
        let (header, length) = match self {
            Self::Wav => (8, u32::from_le_bytes(bytes_at(file, at + 4)?).into()),
            Self::Aiff => (8, u32::from_be_bytes(bytes_at(file, at + 4)?).into()),
            Self::Caf => (12, u64::from_be_bytes(bytes_at(file, at + 4)?)),
            Self::Wave64 => (24, u64::from_le_bytes(bytes_at(file, at + 16)?).saturating_sub(24)),
        };
        Ok(Chunk { id, start: at + header, length })
    }

    fn end_of(self, chunk: &Chunk) -> u64 {
        let alignment = match self {
            Self::Wav | Self::Aiff => 2,
            Self::Wave64 => 8,
            Self::Caf => 1,
        };
        (chunk.start + chunk.length.min(1 << 60)).next_multiple_of(alignment)
    }

    /// Whether notes about the sound begin here, and not more of its samples.
    fn has_notes_at(self, file: &File, at: u64, file_bytes: u64) -> bool {
        let Ok(chunk) = self.chunk_at(file, at) else { return false };
        let is_tag = chunk.id.starts_with(b"ID3") || chunk.id.starts_with(b"TAG");
        let is_named = chunk.id.iter().all(|letter| matches!(letter, b' '..=b'~'));
        is_tag || is_named && self.end_of(&chunk) <= file_bytes + SLACK_BYTES
    }
}

fn bytes_at<const N: usize>(mut file: &File, at: u64) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.seek(SeekFrom::Start(at))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn range(mut file: &File, start: u64, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(start))?;
    file.take(length.min(MOST_HEADER_BYTES)).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A file's samples behind a header that is right.
pub struct Mended {
    header: Vec<u8>,
    file: File,
    samples: Chunk,
    position: u64,
    pub had_wrong_length: bool,
    /// Another WAV file has been joined to its end.
    pub has_more: bool,
}

impl Mended {
    /// `None` for a file that the decoder can take as it is, or should refuse in its own words.
    pub fn of(file: File) -> Option<Self> {
        let container = Container::of(&bytes_at(&file, 0).ok()?)?;
        let file_bytes = file.metadata().ok()?.len();
        let mut before = Vec::new();
        let mut samples = container.chunk_at(&file, container.first_chunk()).ok()?;
        while !matches!(&samples.id, b"data" | b"SSND") && before.len() < MOST_CHUNKS {
            let next = container.chunk_at(&file, container.end_of(&samples)).ok()?;
            before.push(std::mem::replace(&mut samples, next));
        }
        let find = |id: &[u8; 4]| before.iter().find(|chunk| chunk.id == *id);
        let mut is_streamed = [UNKNOWN_LENGTH.into(), u64::MAX].contains(&samples.length);
        if let Some(lengths) = find(b"ds64").filter(|_| is_streamed) {
            samples.length = u64::from_le_bytes(bytes_at(&file, lengths.start + 8).ok()?);
            is_streamed = false;
        }
        let (end, unpadded_end) =
            (container.end_of(&samples), samples.start.saturating_add(samples.length));
        let has_notes = |at| container.has_notes_at(&file, at, file_bytes);
        let is_right = unpadded_end <= file_bytes
            && (file_bytes - unpadded_end < SLACK_BYTES
                || has_notes(end)
                || has_notes(unpadded_end));
        if !is_right {
            samples.length = file_bytes.saturating_sub(samples.start);
        }
        let has_more = is_right && bytes_at(&file, end).is_ok_and(|id| id == *b"RIFF");
        let header = match container {
            Container::Wav | Container::Wave64 => {
                let format = find(b"fmt ")?;
                wav_header(&range(&file, format.start, format.length).ok()?, samples.length)
            }
            _ if is_right || samples.start > MOST_HEADER_BYTES => return None,
            _ => with_length(range(&file, 0, samples.start).ok()?, container, samples.length),
        };
        Some(Self {
            header,
            file,
            samples,
            position: 0,
            has_more,
            had_wrong_length: !is_right && !is_streamed,
        })
    }

    fn length(&self) -> u64 {
        self.header.len() as u64 + self.samples.length
    }
}

fn wav_header(format: &[u8], sample_bytes: u64) -> Vec<u8> {
    let padding = vec![0; format.len() % 2];
    let length = u32::try_from(sample_bytes).unwrap_or(UNKNOWN_LENGTH).to_le_bytes();
    let format_length = (format.len() as u32).to_le_bytes();
    let start = [b"RIFF", &UNKNOWN_LENGTH.to_le_bytes(), b"WAVE", b"fmt ", &format_length];
    [&start.map(|it| *it).concat(), format, &padding, b"data", &length].concat()
}

/// The header of AIFF or CAF, which ends with the length of the samples.
fn with_length(mut header: Vec<u8>, container: Container, sample_bytes: u64) -> Vec<u8> {
    let end = header.len();
    if container == Container::Caf {
        header[end - 8..].copy_from_slice(&sample_bytes.to_be_bytes());
    } else {
        let field = |bytes: u64| u32::try_from(bytes).unwrap_or(u32::MAX).to_be_bytes();
        header[4..8].copy_from_slice(&field(end as u64 - 8 + sample_bytes));
        header[end - 4..].copy_from_slice(&field(sample_bytes));
    }
    header
}

impl Read for Mended {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.position.checked_sub(self.header.len() as u64) {
            None => (&self.header[self.position as usize..]).read(buffer)?,
            Some(done) => {
                self.file.seek(SeekFrom::Start(self.samples.start.saturating_add(done)))?;
                (&self.file).take(self.samples.length.saturating_sub(done)).read(buffer)?
            }
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Mended {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.length().checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl MediaSource for Mended {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length())
    }
}

/// Whether a FLAC file has a second one joined to its end, which the decoder passes over.
pub fn has_second_flac(mut file: File) -> io::Result<bool> {
    // The signature, and the header of the block that always follows it.
    let is_start = |bytes: &[u8]| matches!(bytes, [b'f', b'L', b'a', b'C', 0 | 0x80, 0, 0, 34]);
    if !is_start(&bytes_at::<8>(&file, 0)?) {
        return Ok(false);
    }
    let mut piece = Vec::new();
    while (&mut file).take(1 << 20).read_to_end(&mut piece)? > 0 {
        if piece.windows(8).any(is_start) {
            return Ok(true);
        }
        piece.drain(..piece.len().saturating_sub(7));
    }
    Ok(false)
}
