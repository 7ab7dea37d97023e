//! All that Maemi reads and writes: presets, projects, tunings, MIDI files and sound files.

mod input;
pub mod midi;
pub mod output;
pub mod patch;
pub mod preferences;
pub mod sound;
