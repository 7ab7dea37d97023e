//! The built plug-in library, loaded and played as a CLAP host would.

#![cfg(feature = "plugin")]

#[path = "../support/cases.rs"]
mod cases;
mod chaos;
#[cfg(target_os = "linux")]
mod editor;
mod expression;
#[path = "../support/fingerprint.rs"]
mod fingerprint;
mod heap;
mod host;
#[cfg(target_os = "linux")]
mod live;
mod params;
mod playing;
mod properties;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod real_time;
mod released;
mod restart;
mod score;
#[cfg(target_os = "linux")]
mod screen;
mod state;
#[cfg(target_os = "linux")]
mod window;
