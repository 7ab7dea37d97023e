//! The `maemi` command, run as a user runs it.

mod bad_input;
mod fit;
mod formats;
mod levels;
mod loops;
mod midi_files;
mod params;
mod paths;
mod play;
mod presets;
mod real_songs;
mod render;
mod scripts;
mod songs;
#[path = "../support/spectrum.rs"]
mod spectrum;
mod support;
mod tempo;
mod tuning;
#[cfg(windows)]
mod windows;
