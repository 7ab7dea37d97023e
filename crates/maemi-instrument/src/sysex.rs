//! A System Exclusive message, in a buffer of fixed size so that the audio thread can take it.

use maemi_engine::engine::SystemMessage;
use nice_plug::prelude::SysExMessage;

#[derive(Clone, Debug, PartialEq)]
pub struct SysEx {
    bytes: [u8; SystemMessage::MAX_BYTES],
    length: usize,
}

impl SysEx {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

impl SysExMessage for SysEx {
    type Buffer = [u8; SystemMessage::MAX_BYTES];

    fn from_buffer(buffer: &[u8]) -> Option<Self> {
        let mut bytes = [0; SystemMessage::MAX_BYTES];
        bytes.get_mut(..buffer.len())?.copy_from_slice(buffer);
        Some(Self { bytes, length: buffer.len() })
    }

    fn as_buffer(&self) -> (Self::Buffer, usize) {
        (self.bytes, self.length)
    }
}
