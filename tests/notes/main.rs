//! The note logic as short scenarios, with no audio: against MIDI 1.0, MPE and CLAP.

#[path = "../support/cases.rs"]
mod cases;
mod clap;
mod controllers;
mod modes;
mod mpe;
mod oracle;
mod pedals;
mod player;
mod properties;
mod system;
mod tuning;
