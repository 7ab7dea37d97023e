//! Maemi is a physically modelled cicada. This is the instrument for use in your own program.
//!
//! ```
//! use maemi::{Preset, Synth};
//!
//! let preset = Preset::load("Minminzemi")?;
//! let mut synth = Synth::new(48_000.0);
//! synth.load(&preset);
//! synth.set("gain", 6.0)?;
//! synth.note_on(preset.note(), 100);
//! let (mut left, mut right) = (vec![0.0; 48_000], vec![0.0; 48_000]);
//! synth.render(&mut left, &mut right);
//! assert!(left.iter().any(|sample| sample.abs() > 0.01));
//! # Ok::<(), maemi::Error>(())
//! ```
//!
//! Depend on this crate with `default-features = false`, which leaves out the plug-in and its
//! editor. Build `maemi-engine` with `opt-level = 2` or more, because it is a hundred times slower
//! without. `maemi params` lists every parameter's id, unit and range.

#![warn(missing_docs)]

mod error;
mod preset;
mod released;
mod synth;

pub use error::Error;
pub use maemi_engine::models::Phase;
pub use preset::Preset;
pub use synth::Synth;

#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub use released::*;
