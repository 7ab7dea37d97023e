//! The choices that belong to a user, and not to a project. They lie beside the folder of presets.

use crate::midi::tempo_param;
use crate::output::write_whole;
use crate::patch::{FileError, TextFile};
use anyhow::{Context, Result};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use toml::{Table, Value};
use toml_edit::{DocumentMut, Item};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preferences {
    /// Ids of presets, or their names in a file from before format 3.
    pub favourites: BTreeSet<String>,
    pub typing_keys_in_hosts: Option<bool>,
    pub typing_keys_standalone: Option<bool>,
    /// The devices of `maemi play`, as its menus name them.
    pub audio_output: Option<String>,
    pub midi_input: Option<String>,
    /// The last that was chosen in its window.
    pub tempo_bpm: Option<f64>,
}

impl Preferences {
    pub fn file_beside(preset_folder: Option<PathBuf>) -> Option<PathBuf> {
        Some(preset_folder?.with_file_name("preferences.toml"))
    }

    /// With no file, all is at its default.
    pub fn read(path: Option<&Path>) -> Result<Self, FileError> {
        let Some(path) = path.filter(|path| path.exists()) else { return Ok(Self::default()) };
        let file = TextFile::read(path)?;
        let table: Table = file.text.parse().map_err(|error: toml::de::Error| {
            let before = error.span().and_then(|span| file.text.get(..span.start));
            let line = before.map(|text| 1 + text.matches('\n').count());
            file.error(line, format!("{}; mend the file or delete it", error.message()))
        })?;
        let text = |value: &Value| value.as_str().map(str::to_owned);
        let favourites = table.get("favourites").and_then(Value::as_array);
        Ok(Self {
            favourites: favourites.into_iter().flatten().filter_map(text).collect(),
            typing_keys_in_hosts: table.get("typing_keys_in_hosts").and_then(Value::as_bool),
            typing_keys_standalone: table.get("typing_keys_standalone").and_then(Value::as_bool),
            audio_output: table.get("audio_output").and_then(text),
            midi_input: table.get("midi_input").and_then(text),
            tempo_bpm: table
                .get("tempo")
                .and_then(|it| tempo_param().parse_exactly(&it.to_string()).ok()),
        })
    }

    /// Reads the file afresh, since other instances write it too. One that cannot be read is kept.
    pub fn change(path: Option<&Path>, change: impl FnOnce(&mut Self)) -> Result<Self> {
        let mut preferences = Self::read(path)?;
        let before = preferences.values();
        change(&mut preferences);
        let path = path.context("this system has no folder for preferences")?;
        // In place, so that comments stay, and so do the choices of a later Maemi.
        let text = if path.exists() { TextFile::read(path)?.text } else { String::new() };
        let mut document: DocumentMut = text.parse()?;
        for ((key, value), (_, old)) in preferences.values().into_iter().zip(before) {
            match value {
                _ if value == old => {}
                Some(value) => set(&mut document, key, value.to_string().parse()?),
                None => _ = document.remove(key),
            }
        }
        write_whole(path, &document.to_string())?;
        Ok(preferences)
    }

    fn values(&self) -> [(&'static str, Option<Value>); 6] {
        let favourites: Vec<_> = self.favourites.iter().cloned().collect();
        [
            ("favourites", Some(Value::from(favourites))),
            ("typing_keys_in_hosts", self.typing_keys_in_hosts.map(Value::from)),
            ("typing_keys_standalone", self.typing_keys_standalone.map(Value::from)),
            ("audio_output", self.audio_output.clone().map(Value::from)),
            ("midi_input", self.midi_input.clone().map(Value::from)),
            ("tempo", self.tempo_bpm.map(Value::from)),
        ]
    }
}

/// A comment beside the old value stays.
fn set(document: &mut DocumentMut, key: &str, mut value: toml_edit::Value) {
    if let Some(old) = document.get(key).and_then(Item::as_value) {
        value.decor_mut().clone_from(old.decor());
    }
    document[key] = Item::Value(value);
}
