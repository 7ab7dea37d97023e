//! A VST3 stream in memory, through which state goes to the framework and comes from it.

use crate::state;
use nice_plug::wrapper::vst3::vst3::Steinberg::IBStream_::IStreamSeekMode_::{
    kIBSeekCur, kIBSeekEnd,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComRef};
use parking_lot::Mutex;
use std::ffi::c_void;
use std::io::{Cursor, Seek, SeekFrom, Write};

#[derive(Default)]
pub struct Memory(pub Mutex<Cursor<Vec<u8>>>);

impl Class for Memory {
    type Interfaces = (IBStream,);
}

// SAFETY: only the framework calls these, with its own buffers, and with null or a place for a count.
impl IBStreamTrait for Memory {
    unsafe fn write(&self, bytes: *mut c_void, count: int32, written: *mut int32) -> tresult {
        let bytes = unsafe { std::slice::from_raw_parts(bytes.cast::<u8>(), count as usize) };
        let _memory_takes_all = self.0.lock().write_all(bytes);
        unsafe { report(written, count) }
    }

    unsafe fn read(&self, buffer: *mut c_void, room: int32, read: *mut int32) -> tresult {
        let mut cursor = self.0.lock();
        let start = cursor.position();
        let rest = cursor.get_ref().get(start as usize..).unwrap_or_default();
        let count = rest.len().min(room as usize);
        unsafe { buffer.cast::<u8>().copy_from_nonoverlapping(rest.as_ptr(), count) };
        cursor.set_position(start + count as u64);
        unsafe { report(read, count as int32) }
    }

    unsafe fn seek(&self, offset: int64, mode: int32, position: *mut int64) -> tresult {
        let target = match mode {
            _ if mode == kIBSeekCur as int32 => SeekFrom::Current(offset),
            _ if mode == kIBSeekEnd as int32 => SeekFrom::End(offset),
            _ => SeekFrom::Start(offset as u64),
        };
        let reached = self.0.lock().seek(target);
        reached.map_or(kResultFalse, |at| unsafe { report(position, at as int64) })
    }

    unsafe fn tell(&self, position: *mut int64) -> tresult {
        unsafe { report(position, self.0.lock().position() as int64) }
    }
}

/// # Safety
///
/// `place` is null or can be written.
unsafe fn report<T>(place: *mut T, value: T) -> tresult {
    if !place.is_null() {
        // SAFETY: as the caller has promised.
        unsafe { place.write(value) };
    }
    kResultOk
}

/// All from where a host's stream stands. Some hosts answer a good read with an error, so only the
/// count is heeded.
pub fn read_to_end(stream: ComRef<IBStream>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut piece = vec![0u8; 1 << 16];
    while (bytes.len() as u64) < state::MAX_BYTES {
        let mut count = 0;
        // SAFETY: the piece has room for so many bytes.
        unsafe { stream.read(piece.as_mut_ptr().cast(), piece.len() as int32, &mut count) };
        match piece.get(..count as usize) {
            Some(read) if count > 0 => bytes.extend_from_slice(read),
            _ => break,
        }
    }
    bytes
}
