//! What the engine shows of itself.

use super::modulation::{MAX_ROUTES, Moved};
use crate::models::{Performance, View};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Snapshot {
    pub rate_hz: f32,
    /// The rate at which the models run.
    pub internal_rate_hz: f32,
    /// The voice that was struck last, among those that still sound.
    pub newest: Option<Performance>,
    pub view: View,
    pub voices: usize,
    pub is_silent: bool,
    /// A bit for each key that is held.
    pub held_keys: u128,
    /// Whether any channel is in an MPE zone.
    pub mpe: bool,
    /// Whether an MTS-ESP master sets the pitches.
    pub tuning_master: bool,
    /// Where the routes have moved their targets, for the newest voice.
    pub moved: Moved,
}

impl Default for Snapshot {
    fn default() -> Self {
        Self {
            rate_hz: 48_000.0,
            internal_rate_hz: 96_000.0,
            newest: None,
            view: View::default(),
            voices: 0,
            is_silent: true,
            held_keys: 0,
            mpe: false,
            tuning_master: false,
            moved: [None; MAX_ROUTES],
        }
    }
}
