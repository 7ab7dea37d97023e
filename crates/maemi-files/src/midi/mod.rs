//! Standard MIDI Files: from bytes to tracks, to one sequence in seconds, to the engine's events.

mod arrangement;
mod cursor;
pub mod file;
mod message;
mod pairing;
mod sequence;
mod silence;
mod track;

pub use arrangement::{Arrangement, Channels, Wishes};
pub use cursor::SmfError;
pub use sequence::{Sequence, Tempo, tempo_param, transport_and};
pub use silence::silence_cause;

const NOTE_OFF: u8 = 0x80;
const NOTE_ON: u8 = 0x90;
const KEY_PRESSURE: u8 = 0xA0;
const CONTROLLER: u8 = 0xB0;
const PROGRAM_CHANGE: u8 = 0xC0;
const CHANNEL_PRESSURE: u8 = 0xD0;
