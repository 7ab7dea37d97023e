//! The choices that belong to a user, and not to a project. They lie beside the folder of presets.

use crate::output::write_whole;
use crate::patch::{FileError, TextFile};
use anyhow::{Context, Result};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use toml::{Table, Value};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preferences {
    /// Names of presets.
    pub favourites: BTreeSet<String>,
    pub typing_keys_in_hosts: Option<bool>,
    pub typing_keys_standalone: Option<bool>,
    /// The devices of `maemi play`, as its menus name them.
    pub audio_output: Option<String>,
    pub midi_input: Option<String>,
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
        })
    }

    /// Reads the file afresh, since other instances write it too. One that cannot be read is kept.
    pub fn change(path: Option<&Path>, change: impl FnOnce(&mut Self)) -> Result<Self> {
        let mut preferences = Self::read(path)?;
        change(&mut preferences);
        let path = path.context("this system has no folder for preferences")?;
        write_whole(path, &preferences.to_toml())?;
        Ok(preferences)
    }

    fn to_toml(&self) -> String {
        let favourites: Vec<_> = self.favourites.iter().cloned().collect();
        let values = [
            ("favourites", Some(Value::from(favourites))),
            ("typing_keys_in_hosts", self.typing_keys_in_hosts.map(Value::from)),
            ("typing_keys_standalone", self.typing_keys_standalone.map(Value::from)),
            ("audio_output", self.audio_output.clone().map(Value::from)),
            ("midi_input", self.midi_input.clone().map(Value::from)),
        ];
        values
            .into_iter()
            .filter_map(|(key, value)| Some(format!("{key} = {}\n", value?)))
            .collect()
    }
}
