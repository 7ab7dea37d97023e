//! A value for every parameter, and the files that keep them: presets, tunings and projects.

mod binding;
mod entries;
mod extras;
mod library;
mod merge;
mod midi_setup;
mod preset;
mod programs;
mod project;
mod rewrite;
mod salvage;
mod song;
mod species;
mod tags;
mod text_file;
mod tuning;
mod typed;
mod write;

pub use binding::Binding;
pub use extras::{Extras, MAX_MACRO_NAME_CHARS, depth_param, parse_depth};
pub use library::{Entry, Library, file_stem};
pub use midi_setup::{midi_setup_from_text, midi_setup_to_text};
pub use preset::Preset;
pub use programs::{Bank, Programs};
pub use project::Project;
pub use song::{PART_NAMES, SongComments, SongError, parse_song, song_text, stretch_param};
pub use species::Species;
pub use tags::Tags;
pub use text_file::{FileError, MAX_TEXT_MIB, TextFile};
pub use tuning::Tuning;

use maemi_engine::engine::{Engine, PARAM_COUNT, Settings, param_index, params};
use maemi_engine::models::ModelKind;
use maemi_engine::models::forest::Singer;
use maemi_engine::params::{Group, Param, TextError};
use std::fmt;
use unicode_normalization::UnicodeNormalization;

/// The newest format of presets and projects. Raise it with each release that adds to a sound.
pub const FORMAT: u32 = 3;
/// The most that a mutation moves a control, as a share of its travel.
const MUTATION_NRM: f32 = 0.09;

#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    values: [f32; PARAM_COUNT],
    pub extras: Extras,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PatchError {
    UnknownId { id: String, nearest: &'static str },
    BadValue { id: &'static str, cause: TextError },
}

impl fmt::Display for PatchError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::UnknownId { id, nearest } => {
                write!(f, "unknown parameter {id:?}: the nearest is {nearest:?}")
            }
            Self::BadValue { id, cause } => write!(f, "{id}: {cause}"),
        }
    }
}

impl std::error::Error for PatchError {}

impl Default for Patch {
    fn default() -> Self {
        Self {
            values: std::array::from_fn(|index| params()[index].default),
            extras: Extras::default(),
        }
    }
}

impl Patch {
    /// In the order of [`params`].
    pub fn values(&self) -> &[f32; PARAM_COUNT] {
        &self.values
    }

    /// Sets the parameter at this index of [`params`] to the nearest legal value.
    pub fn set(&mut self, index: usize, value: f32) {
        self.values[index] = params()[index].constrain(value);
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        for (index, &value) in self.values.iter().enumerate() {
            settings.set(index, value);
        }
        settings
    }

    /// Sets a parameter as a person would type it, such as `sustain` and `100%`.
    pub fn set_text(&mut self, id: &str, text: &str) -> Result<(), PatchError> {
        let index = find_param(id)?;
        let param = &params()[index];
        self.values[index] =
            param.parse(text).map_err(|cause| PatchError::BadValue { id: param.id, cause })?;
        Ok(())
    }

    /// Whether a preset would find nothing to change.
    pub fn sounds_like(&self, other: &Self) -> bool {
        let mut pairs = params().iter().zip(self.values.iter().zip(&other.values));
        pairs.all(|(param, (&a, &b))| {
            a == b || !param.is_sound() || param.constrain(a) == param.constrain(b)
        }) && self.extras == other.extras
    }

    /// Whether it is a forest of cicadas in which no species has a share, and so nobody sings.
    pub fn is_empty_forest(&self) -> bool {
        let models = self.settings().models;
        let singers = models.forest.singers;
        let has_no_shares = match &self.extras.species[..] {
            [] => singers.mix_pct().iter().all(|&pct| pct == 0.0),
            species => species.iter().all(|it| it.share_pct == 0.0),
        };
        models.selection.model == ModelKind::Forest
            && singers.singer == Singer::Cicada
            && has_no_shares
    }

    /// The oldest format that holds all of it, so that older releases open what they can play.
    pub fn format(&self) -> u32 {
        let pairs = params().iter().zip(&self.values);
        let changed = pairs.filter(|(param, value)| **value != param.constrain(param.default));
        changed.map(|(param, _)| param.format).fold(self.extras.format(), u32::max)
    }

    /// Takes another's sound, and keeps what belongs to the project.
    pub fn load(&mut self, other: &Self) {
        for (index, _) in params().iter().enumerate().filter(|(_, param)| param.is_sound()) {
            self.values[index] = other.values[index];
        }
        self.extras.clone_from(&other.extras);
    }

    /// A near relative. A control at the end of its travel was put there on purpose, and stays.
    pub fn mutated(&self, may_move: impl Fn(&Param) -> bool, seed: u64) -> Self {
        let (mut relative, mut random) = (self.clone(), fastrand::Rng::with_seed(seed));
        for (index, param) in params().iter().enumerate() {
            let travel_nrm = param.normalize(self.values[index]);
            if param.is_real() && param.is_sound() && may_move(param) && travel_nrm % 1.0 != 0.0 {
                let step_nrm = (random.f32() - random.f32()) * MUTATION_NRM;
                relative.set(index, param.unnormalize((travel_nrm + step_nrm).clamp(0.001, 0.999)));
            }
        }
        relative
    }

    /// A new engine with these values.
    pub fn engine(&self, rate_hz: f32) -> Engine {
        let mut engine = Engine::new(rate_hz);
        self.apply(&mut engine);
        engine
    }

    pub fn apply(&self, engine: &mut Engine) {
        for (index, &value) in self.values.iter().enumerate() {
            engine.set(index, value);
        }
        self.extras.apply(engine);
    }
}

fn tidy_id(id: &str) -> String {
    id.trim().to_lowercase().replace(['-', ' '], "_")
}

/// The index of an id as a person might type it.
pub fn find_param(id: &str) -> Result<usize, PatchError> {
    let tidy = tidy_id(id);
    param_index(&tidy).ok_or_else(|| PatchError::UnknownId {
        id: id.to_owned(),
        nearest: labelled(&tidy)
            .or_else(|| nearest(&tidy, params().iter().map(|param| param.id)))
            .unwrap_or_default(),
    })
}

/// The id of the first parameter whose control has this label.
fn labelled(tidy: &str) -> Option<&'static str> {
    params().iter().find(|param| tidy_id(param.name) == tidy).map(|param| param.id)
}

/// The form in which names are compared: the same whatever their case, width or composition.
pub fn folded(name: &str) -> String {
    name.nfkc().flat_map(char::to_lowercase).collect()
}

/// The candidate that is spelt most like `name`.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = folded(name).chars().take(64).collect();
    let likeness = |candidate: &str| strsim::jaro_winkler(&name, &folded(candidate));
    candidates.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}
