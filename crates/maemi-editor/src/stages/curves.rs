//! What a model gives to the resonance plot and to the timeline.

use egui::Color32;

pub struct Curve {
    pub name: &'static str,
    pub colour: Color32,
    pub gain_db: Box<dyn Fn(f32) -> f32>,
}

impl Curve {
    pub fn new(
        name: &'static str,
        colour: Color32,
        gain_db: impl Fn(f32) -> f32 + 'static,
    ) -> Self {
        Self { name, colour, gain_db: Box::new(gain_db) }
    }
}

pub struct Plot {
    pub range_hz: [f32; 2],
    pub curves: Vec<Curve>,
    pub marker_hz: f32,
    /// Says what the marker is.
    pub note: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Lane {
    /// From 0 to 1.
    Level,
    /// In semitones.
    Rate,
}

/// A point of the call. Its stretch is one of mae, the first repeat, the second, and mi.
#[derive(Clone, Copy)]
pub struct Handle {
    pub lane: Lane,
    pub stretch: usize,
    pub at_ms: f32,
    /// The time that it moves sideways.
    pub across: Option<&'static str>,
    /// What it moves upward, and by how much for one unit of its lane.
    pub upward: Option<(&'static str, f32)>,
}

impl Handle {
    pub fn new(lane: Lane, stretch: usize, at_ms: f32) -> Self {
        Self { lane, stretch, at_ms, across: None, upward: None }
    }

    pub fn across(self, id: &'static str) -> Self {
        Self { across: Some(id), ..self }
    }

    pub fn upward(self, id: &'static str, gain: f32) -> Self {
        Self { upward: Some((id, gain)), ..self }
    }
}
