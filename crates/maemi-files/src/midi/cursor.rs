//! Reads the numbers of a MIDI file, and says at which byte one is wrong.

use std::fmt;

/// Where a file is damaged, and how.
#[derive(Debug)]
pub struct SmfError {
    /// Counted from 1.
    track: Option<usize>,
    /// Counted from 0 at the start of the file, as a hex editor does.
    byte: usize,
    cause: String,
}

impl SmfError {
    pub(super) fn at(byte: usize, cause: impl Into<String>) -> Self {
        Self { track: None, byte, cause: cause.into() }
    }

    pub(super) fn in_track(self, number: usize) -> Self {
        Self { track: Some(number), ..self }
    }
}

impl fmt::Display for SmfError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(track) = self.track {
            write!(f, "track {track}, ")?;
        }
        write!(f, "byte {}: {}", self.byte, self.cause)
    }
}

impl std::error::Error for SmfError {}

pub type Result<T> = std::result::Result<T, SmfError>;

/// The unread part of a file or chunk. Each `what` names the thing being read, for errors.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub rest: &'a [u8],
    /// Where `rest` starts in the file.
    pub byte: usize,
}

impl Cursor<'_> {
    pub fn take(&mut self, length: usize, what: &str) -> Result<Self> {
        let (taken, rest) = self.rest.split_at_checked(length).ok_or_else(|| {
            let left = self.rest.len();
            SmfError::at(self.byte, format!("{what} is cut short: {left} of {length} bytes"))
        })?;
        let taken = Self { rest: taken, byte: self.byte };
        *self = Self { rest, byte: self.byte + length };
        Ok(taken)
    }

    pub fn array<const N: usize>(&mut self, what: &str) -> Result<[u8; N]> {
        let taken = self.take(N, what)?;
        Ok(std::array::from_fn(|index| taken.rest[index]))
    }

    pub fn u8(&mut self, what: &str) -> Result<u8> {
        self.array(what).map(|[byte]| byte)
    }

    /// A variable-length quantity: seven bits a byte, the top bit set on all but the last.
    pub fn quantity(&mut self, what: &str) -> Result<u32> {
        let start = self.byte;
        let mut value = 0;
        for _ in 0..4 {
            let byte = self.u8(what)?;
            value = value << 7 | u32::from(byte & 0x7F);
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(SmfError::at(start, format!("{what} has a number longer than 4 bytes")))
    }

    /// The data of a meta or SysEx event, which follows its own length.
    pub fn counted(&mut self, what: &str) -> Result<Self> {
        let length = self.quantity(what)?;
        self.take(length as usize, what)
    }

    /// The body of the next chunk, whatever its id.
    pub fn chunk(&mut self, what: &str) -> Result<Self> {
        self.take(4, what)?;
        let length = u32::from_be_bytes(self.array(what)?);
        self.take(length as usize, what)
    }
}
