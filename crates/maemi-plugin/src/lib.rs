//! The library inside Maemi.clap and Maemi.vst3.
//!
//! It is a package of its own, so that programs that use the instrument as a Rust library, as the
//! command does, do not also link a shared one.

pub use maemi_instrument::*;
