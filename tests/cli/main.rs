//! The `maemi` command, run as a user runs it.

mod bad_input;
mod fit;
mod formats;
mod levels;
mod library;
mod loops;
mod midi_files;
mod outputs;
mod params;
mod paths;
mod play;
mod presets;
mod real_songs;
#[path = "../support/recordings.rs"]
mod recording_files;
mod recordings;
mod render;
mod scripts;
mod songs;
#[path = "../support/spectrum.rs"]
mod spectrum;
mod support;
mod tempo;
mod tuning;
mod typing;
#[cfg(windows)]
mod windows;
