//! Writes WAV and FLAC files.

mod format;
pub mod wav;
mod writer;

pub use format::{Bits, Container, Format, full_scale};
pub use writer::{Measures, SoundWriter};
