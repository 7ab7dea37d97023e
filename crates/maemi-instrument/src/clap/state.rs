//! CLAP's state extension: the framework's, with [`crate::state`] between it and the host's streams.

use crate::state;
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};
use std::ffi::{c_char, c_void};
use std::io::Read;
use std::ptr::null;
use std::sync::OnceLock;

/// The framework puts the length before its state.
const LENGTH_BYTES: usize = 8;

type GetExtension = unsafe extern "C" fn(*const clap_plugin, *const c_char) -> *const c_void;

/// The same function serves every instance.
static FRAMEWORKS_EXTENSIONS: OnceLock<GetExtension> = OnceLock::new();
static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };

/// Call before the host sees the instance.
pub fn wrap(plugin: &mut clap_plugin) {
    if let Some(frameworks) = plugin.get_extension.replace(get_extension) {
        FRAMEWORKS_EXTENSIONS.get_or_init(|| frameworks);
    }
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: both arguments are the host's, and go on unchanged.
    unsafe {
        if super::is(id, CLAP_EXT_STATE) {
            return (&raw const STATE).cast();
        }
        FRAMEWORKS_EXTENSIONS.get().map_or(null(), |get| get(plugin, id))
    }
}

/// # Safety
///
/// `plugin` is one of ours.
unsafe fn frameworks_state(plugin: *const clap_plugin) -> Option<clap_plugin_state> {
    // SAFETY: the framework answers this id with its struct, which lives as long as the instance.
    unsafe {
        let extension = FRAMEWORKS_EXTENSIONS.get()?(plugin, CLAP_EXT_STATE.as_ptr());
        extension.cast::<clap_plugin_state>().as_ref().copied()
    }
}

fn with_length(state: Vec<u8>) -> Vec<u8> {
    [&(state.len() as u64).to_le_bytes()[..], &state].concat()
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    let mut bytes = Vec::<u8>::new();
    let sink = clap_ostream { ctx: (&raw mut bytes).cast(), write: Some(append) };
    // SAFETY: the instance is the host's, and the sink and its bytes outlive the call.
    let is_saved = unsafe {
        frameworks_state(plugin).and_then(|it| it.save).is_some_and(|save| save(plugin, &sink))
    };
    let refused = bytes.get(LENGTH_BYTES..).and_then(state::refused_within);
    let bytes = refused.map_or(bytes, with_length);
    // SAFETY: the stream is the host's.
    let write = unsafe { stream.as_ref() }.and_then(|it| it.write);
    let Some(write) = write.filter(|_| is_saved) else { return false };
    let mut rest = &bytes[..];
    while !rest.is_empty() {
        // SAFETY: as above, and the pointer leads to so many bytes.
        let count = unsafe { write(stream, rest.as_ptr().cast(), rest.len() as u64) };
        match rest.get(count as usize..) {
            Some(left) if count > 0 => rest = left,
            _ => return false,
        }
    }
    true
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the stream is the host's.
    let Some(state) = (unsafe { stream.as_ref() }).and_then(read_state) else { return false };
    let bytes = with_length(state::refusal_of(&state).unwrap_or(state));
    let mut rest = &bytes[..];
    let source = clap_istream { ctx: (&raw mut rest).cast(), read: Some(take) };
    // SAFETY: the instance is the host's, and the source and its bytes outlive the call.
    unsafe {
        frameworks_state(plugin).and_then(|it| it.load).is_some_and(|load| load(plugin, &source))
    }
}

fn read_state(stream: &clap_istream) -> Option<Vec<u8>> {
    let mut length = [0; LENGTH_BYTES];
    HostsStream(stream).read_exact(&mut length).ok()?;
    let length = Some(u64::from_le_bytes(length)).filter(|&it| it <= state::MAX_BYTES)?;
    let mut state = Vec::new();
    HostsStream(stream).take(length).read_to_end(&mut state).ok()?;
    Some(state)
}

struct HostsStream<'a>(&'a clap_istream);

impl Read for HostsStream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        // SAFETY: the stream is the host's, and the buffer has room for so many bytes.
        let read = |read: unsafe extern "C" fn(_, _, _) -> i64| unsafe {
            read(&raw const *self.0, buffer.as_mut_ptr().cast(), buffer.len() as u64)
        };
        let count = self.0.read.map(read).and_then(|count| usize::try_from(count).ok());
        count.filter(|&count| count <= buffer.len()).ok_or(std::io::ErrorKind::Other.into())
    }
}

unsafe extern "C" fn append(sink: *const clap_ostream, bytes: *const c_void, count: u64) -> i64 {
    // SAFETY: only the framework calls this, with the sink of `save` and so many bytes.
    unsafe {
        let bytes = std::slice::from_raw_parts(bytes.cast::<u8>(), count as usize);
        (*(*sink).ctx.cast::<Vec<u8>>()).extend_from_slice(bytes);
    }
    count as i64
}

unsafe extern "C" fn take(source: *const clap_istream, buffer: *mut c_void, room: u64) -> i64 {
    // SAFETY: only the framework calls this, with the source of `load` and room for so many bytes.
    unsafe {
        let rest = &mut *(*source).ctx.cast::<&[u8]>();
        let count = rest.len().min(room as usize);
        buffer.cast::<u8>().copy_from_nonoverlapping(rest.as_ptr(), count);
        *rest = &rest[count..];
        count as i64
    }
}
