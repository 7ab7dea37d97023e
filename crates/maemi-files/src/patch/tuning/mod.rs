//! Scala scales and keyboard mappings, and the pitch they give each key.
//!
//! The formats are those of <https://www.huygens-fokker.org/scala/scl_format.html> and of Scala's
//! help on mappings.

mod keymap;
mod lines;
mod scale;

use super::{FileError, TextFile};
use keymap::Keymap;
use maemi_engine::engine::KeyTable;
use scale::Scale;

/// Keeps its files whole, so that a project reopens without them. The default is equal temperament.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tuning {
    scale: Option<TextFile>,
    keymap: Option<TextFile>,
    table: Option<KeyTable>,
    /// `None` is equal temperament.
    scale_summary: Option<String>,
    warning: Option<FileError>,
}

impl Tuning {
    /// A keymap alone maps 12-tone equal temperament.
    pub fn new(scale: Option<TextFile>, keymap: Option<TextFile>) -> Result<Self, FileError> {
        if scale.is_none() && keymap.is_none() {
            return Ok(Self::default());
        }
        let pitches = scale.as_ref().map(Scale::parse).transpose()?;
        let scale_summary = pitches.as_ref().map(Scale::summary);
        let pitches = pitches.unwrap_or_else(Scale::equal_temperament);
        let keys = match &keymap {
            Some(file) => Keymap::parse(file)?,
            None => {
                scale.as_ref().map_or(Ok(Keymap::default()), |it| Keymap::of_scale(it, &pitches))?
            }
        };
        let table = Some(keys.table(&pitches));
        Ok(Self { scale, keymap, table, scale_summary, warning: pitches.warning.or(keys.warning) })
    }

    pub fn scale(&self) -> Option<&TextFile> {
        self.scale.as_ref()
    }

    pub fn keymap(&self) -> Option<&TextFile> {
        self.keymap.as_ref()
    }

    /// `None` when there is neither file.
    pub fn table(&self) -> Option<&KeyTable> {
        self.table.as_ref()
    }

    /// One short line, such as `31 notes: Equal divisions of the octave`.
    pub fn summary(&self) -> String {
        self.scale_summary.as_deref().unwrap_or("12 notes: equal temperament").to_owned()
    }

    /// Something that was read, but perhaps not as its author meant.
    pub fn warning(&self) -> Option<&FileError> {
        self.warning.as_ref()
    }
}
