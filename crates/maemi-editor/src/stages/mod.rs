//! What each model brings to the editor. A new model adds one [`Stage`].

mod cicada;
mod curves;
mod dolphin;
mod forest;
mod insect;
mod subtractive;
mod tymbal;

pub use curves::{Handle, Lane, Plot};
pub use forest::species_colour;

use super::sketch::{Point, Sketch};
use super::steps::Scalings;
use super::theme;
use egui::{Color32, Ui};
use maemi_engine::engine::{Settings, Snapshot};
use maemi_engine::models::{self, E5_HZ, ModelKind, Performance, Phase};
use maemi_files::patch::Extras;
use std::sync::Arc;

/// How much slower than the sound the drawings move.
const SLOW_MOTION: f32 = 120.0;

/// A selectable organ, or a page of the inspector.
pub struct Part {
    /// The group of parameters that it shows.
    pub group: &'static str,
    pub colour: Color32,
    pub about: &'static str,
    /// Two corners of its place in the drawing. Later parts lie on top.
    pub area: [Point; 2],
}

impl Part {
    pub const fn new(group: &'static str, colour: Color32, about: &'static str) -> Self {
        Self { group, colour, about, area: [(0.0, 0.0); 2] }
    }

    const fn at(self, from: Point, to: Point) -> Self {
        Self { area: [from, to], ..self }
    }

    /// The group's name without its model's.
    pub fn name(&self) -> &'static str {
        self.group.rsplit('/').next().unwrap_or_default()
    }
}

pub struct Stage {
    /// For a sound that names no species.
    pub title: &'static str,
    /// In signal order, each with a few words on what it does.
    pub parts: &'static [Part],
    pub verbs: &'static [&'static str],
    /// The ids of the controls that stay in view beside the level.
    pub favourites: [&'static str; 3],
    /// What the buttons Brighter and Faster move.
    pub brighter: Scalings,
    pub faster: Scalings,
    pub draw: fn(&Sketch, &Scene),
    pub response: fn(&Scene) -> Plot,
    /// `None` for a model that shows its breath in the call's place.
    pub call: Option<Envelopes>,
}

pub struct Envelopes {
    /// The names of the timeline's lanes, their values at a moment of the call, and its handles.
    pub lanes: [&'static str; 2],
    pub envelope: fn(&models::Settings, &Performance) -> [f32; 2],
    pub handles: fn(&models::Settings) -> Vec<Handle>,
}

/// A gesture as the timeline's two lanes.
fn lanes(gesture: models::Gesture) -> [f32; 2] {
    [gesture.opening_nrm * gesture.force_nrm, gesture.rate_st]
}

/// All that a drawing may depend on.
#[derive(Default)]
pub struct Scene {
    pub settings: Settings,
    pub extras: Arc<Extras>,
    pub snapshot: Snapshot,
    pub tempo_bpm: f64,
    pub is_empty_forest: bool,
    /// Contractions of the newest voice, in slow motion.
    pub turns: f32,
    /// The pitch of the newest voice, which the curves keep after it ends.
    last_freq_hz: Option<f32>,
}

impl Scene {
    pub fn update(&mut self, ui: &Ui, settings: Settings, snapshot: &Snapshot) {
        (self.settings, self.snapshot) = (settings, *snapshot);
        if let Some(voice) = snapshot.newest {
            let settings = &self.settings.models;
            let call = Stage::of(settings.selection.model).call.as_ref();
            let rate_st = call.map_or(0.0, |call| (call.envelope)(settings, &voice)[1]);
            let turns_hz =
                (voice.freq_hz / 4.0 * (rate_st / 12.0).exp2() / SLOW_MOTION).clamp(0.3, 3.0);
            self.turns =
                (self.turns + turns_hz * ui.input(|input| input.stable_dt.min(0.1))) % 1024.0;
            self.last_freq_hz = Some(voice.freq_hz);
        }
    }

    pub fn phase(&self) -> Option<Phase> {
        self.snapshot.newest.map(|voice| voice.phase)
    }

    /// E5 until a note has been played.
    pub fn freq_hz(&self) -> f32 {
        self.last_freq_hz.unwrap_or(E5_HZ)
    }

    /// How hard the newest voice is singing, 0 to 1.
    pub fn effort_nrm(&self) -> f32 {
        let effort = |voice: Performance| {
            voice.gate_nrm * voice.loudness_nrm.sqrt() * models::call::stamina_nrm(&voice).min(1.0)
        };
        self.snapshot.newest.map_or(0.0, effort)
    }

    /// How large the animal is drawn. The largest fills the panel, and the smallest can still be clicked.
    pub fn stature(&self) -> f32 {
        let models = &self.settings.models;
        let life_nrm =
            models.cicada.life.life_nrm() * f32::from(models.selection.model == ModelKind::Cicada);
        (models.cicada.body.scale_pct / 100.0).powf(0.45 * life_nrm).min(1.08)
    }

    pub fn phase_colour(&self) -> Color32 {
        self.phase().map_or(theme::JADE, theme::phase_colour)
    }
}

impl Stage {
    pub fn of(model: ModelKind) -> &'static Self {
        match model {
            ModelKind::Cicada => &cicada::STAGE,
            ModelKind::Tymbal => &tymbal::STAGE,
            ModelKind::Subtractive => &subtractive::STAGE,
            ModelKind::Dolphin => &dolphin::STAGE,
            ModelKind::Forest => &forest::STAGE,
        }
    }
}
