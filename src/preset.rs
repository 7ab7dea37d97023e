//! A sound, read ahead of the audio thread.

use crate::Error;
use maemi_files::patch::{self, Library};
use std::path::Path;

/// A value for every parameter of the sound, and the note that plays it as intended.
#[derive(Clone, Debug)]
pub struct Preset(pub(crate) patch::Preset);

impl Preset {
    /// Finds a built-in preset or one of the user's by its name, or else reads the file at that
    /// path. This reads from disk, so call it before the audio starts or on another thread.
    pub fn load(name_or_file: impl AsRef<Path>) -> Result<Self, Error> {
        let library = Library::open(Library::user_folder());
        library.find(name_or_file.as_ref()).map(Self).map_err(Error::new)
    }

    /// The presets that are built in.
    pub fn factory() -> Vec<Self> {
        Library::factory().presets().cloned().map(Self).collect()
    }

    /// The name by which [`Self::load`] finds it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The MIDI note that plays it as intended, which for an animal is its natural pitch.
    pub fn note(&self) -> u8 {
        self.0.note
    }

    /// How many seconds to hold that note for one whole call.
    pub fn hold_s(&self) -> f32 {
        self.0.hold_s
    }

    /// What was skipped or corrected in its file, one sentence for each.
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings.iter().map(ToString::to_string).collect()
    }
}
