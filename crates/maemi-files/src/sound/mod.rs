//! Writes WAV and FLAC files.

mod excerpt;
mod format;
pub mod wav;
mod writer;

pub use excerpt::{Excerpt, ending_s};
pub use format::{Bits, Container, Format, full_scale};
pub use writer::{Measures, SoundWriter};
