//! The built plug-in library, loaded and played as a CLAP host would.

#![cfg(feature = "plugin")]

#[path = "../support/cases.rs"]
mod cases;
mod chaos;
#[cfg(any(target_os = "linux", windows))]
mod editor;
mod expression;
#[path = "../support/fingerprint.rs"]
mod fingerprint;
mod heap;
mod host;
mod last_sound;
#[cfg(any(target_os = "linux", windows))]
mod live;
mod modulation;
mod params;
mod playing;
mod properties;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod real_time;
mod released;
mod restart;
mod score;
#[cfg(any(target_os = "linux", windows))]
mod screen;
#[path = "../support/spectrum.rs"]
mod spectrum;
mod state;
#[cfg(any(target_os = "linux", windows))]
mod window;
