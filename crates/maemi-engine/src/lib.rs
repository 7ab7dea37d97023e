//! Maemi's sound: events in, samples out, with no I/O and no framework. To embed it in a program,
//! start from the `maemi` crate.
//!
//! Each module imports only from those before it: [`params`], [`dsp`], [`models`], [`outdoors`],
//! [`engine`].

#![forbid(unsafe_code)]

pub mod deprecated;
pub mod dsp;
pub mod engine;
pub mod models;
pub mod outdoors;
pub mod params;
#[doc(hidden)]
pub mod stopwatch;
