//! The `maemi` command, run as a user runs it.

mod bad_input;
mod fit;
mod formats;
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
mod support;
mod tuning;
#[cfg(windows)]
mod windows;
