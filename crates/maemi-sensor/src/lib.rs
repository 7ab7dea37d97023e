//! Breath from stretch sensors, over OSC. All of it runs on a thread of its own.

mod listener;
mod tracker;

pub use listener::{Listener, OscSettings, Readings, Status};
pub use tracker::Tracker;
