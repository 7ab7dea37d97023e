//! A species in a forest's mix. It is kept whole, so that it needs no preset to be found.

use super::{Patch, Preset};
use maemi_engine::engine::params;
use maemi_engine::models::ModelKind;
use maemi_engine::models::forest::Guest;
use maemi_engine::params::Param;

/// The groups of parameters that a forest's cicada reads.
const GROUPS: [&str; 10] = [
    "Call",
    "Song",
    "Muscle",
    "Apodeme",
    "Ribs",
    "Plate",
    "Abdomen",
    "Opercula",
    "Life size",
    "Body",
];

#[derive(Clone, Debug, PartialEq)]
pub struct Species {
    pub name: String,
    /// Against the shares of the others.
    pub share_pct: f32,
    pub note: u8,
    /// Its body, its song and its level.
    pub patch: Box<Patch>,
}

impl Species {
    pub fn share_param() -> Param {
        Param::percent("share", "Share", 50.0)
    }

    pub fn can_be(preset: &Preset) -> bool {
        preset.patch.settings().models.selection.model == ModelKind::Cicada
    }

    pub fn of(preset: &Preset, share_pct: f32) -> Result<Self, String> {
        if !Self::can_be(preset) {
            return Err(format!(
                "{} cannot join a forest: only sounds of the cicada model can",
                preset.name
            ));
        }
        let mut patch = Box::<Patch>::default();
        for (index, param) in params().iter().enumerate() {
            if GROUPS.contains(&param.group) || param.id == "gain" {
                patch.set(index, preset.patch.values()[index]);
            }
        }
        let note = (f32::from(preset.note) + preset.patch.settings().movement.transpose_st)
            .round()
            .clamp(0.0, 127.0) as u8;
        patch.extras.song.clone_from(&preset.patch.extras.song);
        patch.extras.song_comments.clone_from(&preset.patch.extras.song_comments);
        Ok(Self { name: preset.name.clone(), share_pct, note, patch })
    }

    /// It does not allocate.
    pub(super) fn guest(&self) -> Guest<'_> {
        let settings = self.patch.settings();
        Guest {
            settings: settings.models,
            song: &self.patch.extras.song,
            note: self.note,
            gain_db: settings.playing.gain_db,
            weight_pct: self.share_pct,
        }
    }
}
