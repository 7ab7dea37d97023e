//! The note logic as short scenarios, with no audio: against MIDI 1.0, MPE and CLAP.

mod clap;
mod controllers;
mod modes;
mod mpe;
mod pedals;
mod player;
mod properties;
mod system;
mod tuning;
