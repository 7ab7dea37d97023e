//! The library inside Maemi.clap and Maemi.vst3.
//!
//! It is a package of its own because Cargo skips link-time optimisation for a library that Rust
//! programs can also link to, as the command does to the instrument.

pub use maemi_instrument::*;
