//! A named sound as a TOML file of values, written as a person would type them.

use super::{FileError, Patch, Tags, TextFile, find_param, nearest, tidy_id};
use maemi_engine::engine::params;
use maemi_engine::params::Param;
use std::collections::HashMap;
use std::path::Path;
use toml::de::{DeTable, DeValue};
use unicode_normalization::UnicodeNormalization;

/// Raise this when old presets need more than defaults for the parameters that they lack.
const FORMAT: u32 = 1;
const FIELDS: [&str; 8] =
    ["format", "name", "category", "description", "species", "tags", "note", "hold"];
const MAX_HOLD_S: f32 = 12.0 * 3600.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Preset {
    pub name: String,
    pub category: String,
    pub description: String,
    /// The key and the time that play it as intended.
    pub note: u8,
    pub hold_s: f32,
    /// What the file leaves out is at its default.
    pub patch: Patch,
    /// Lines that were read and have no effect.
    pub warnings: Vec<FileError>,
}

impl Default for Preset {
    fn default() -> Self {
        Self {
            name: String::new(),
            category: "User".to_owned(),
            description: String::new(),
            note: 76,
            hold_s: 3.0,
            patch: Patch::default(),
            warnings: Vec::new(),
        }
    }
}

struct Entry {
    line: usize,
    key: String,
    text: String,
}

impl Preset {
    pub fn read(path: &Path) -> Result<Self, FileError> {
        Self::parse(&TextFile::read(path)?)
    }

    pub fn parse(file: &TextFile) -> Result<Self, FileError> {
        Self::parse_with_tags(file).map(|(preset, _)| preset)
    }

    pub fn parse_with_tags(file: &TextFile) -> Result<(Self, Tags), FileError> {
        let mut entries = entries(file)?;
        if entries.is_empty() {
            return Err(file.error(None, "it holds no preset: there is no `key = value` line"));
        }
        // A newer file may have parameters that are unknown here, which would hide the cause.
        entries.sort_by_cached_key(|entry| (tidy_id(&entry.key) != "format", entry.line));
        let (mut preset, mut tags) = (Self::default(), Tags::default());
        let mut lines = HashMap::new();
        for entry in &entries {
            let id = tidy_id(&entry.key);
            if let Some(first) = lines.insert(id.clone(), entry.line) {
                return Err(file.error(entry.line, format!("{id} is already set on line {first}")));
            }
            match preset.take(&id, entry, &mut tags) {
                Ok(None) => {}
                Ok(Some(warning)) => preset.warnings.push(file.error(entry.line, warning)),
                Err(cause) => return Err(file.error(entry.line, cause)),
            }
        }
        if preset.name.is_empty() {
            let stem = Path::new(&file.name).file_stem().unwrap_or_default();
            preset.name = stem.to_string_lossy().into_owned();
        }
        // macOS may store a name as separate letters and accents, which fonts draw poorly.
        for words in [&mut preset.name, &mut preset.category, &mut preset.description] {
            *words = words.nfc().collect();
        }
        Ok((preset, tags))
    }

    /// Returns a warning, if any.
    fn take(
        &mut self,
        id: &str,
        Entry { key, text, .. }: &Entry,
        tags: &mut Tags,
    ) -> Result<Option<String>, String> {
        let number = |param: Param| param.parse(text).map_err(|cause| format!("{id}: {cause}"));
        let words = || text.split_whitespace().collect::<Vec<_>>().join(" ");
        match id {
            "format" if number(Param::integer("", "", 1).range(1.0, 1e6))? > FORMAT as f32 => {
                return Err(format!("format {text} needs a newer Maemi; this one reads {FORMAT}"));
            }
            "format" => {}
            "name" => self.name = words(),
            "category" if text.trim().is_empty() => {}
            "category" => self.category = words(),
            "description" => self.description = words(),
            "species" => tags.species = words(),
            "tags" => tags.set_words(text),
            "note" => self.note = number(Param::integer("", "", 0).range(0.0, 127.0))? as u8,
            "hold" => self.hold_s = number(Param::real("", "", 0.0, "s").range(0.0, MAX_HOLD_S))?,
            _ => {
                let index = find_param(key).map_err(|_| {
                    let known = params().iter().map(|param| param.id).chain(FIELDS);
                    let nearest = nearest(id, known).unwrap_or_default();
                    format!("unknown parameter {key:?}: the nearest is {nearest:?}")
                })?;
                if !params()[index].is_sound() {
                    return Ok(Some(format!("{id} is no part of a sound, and is left as it is")));
                }
                self.patch.set(index, number(params()[index])?);
            }
        }
        Ok(None)
    }

    pub fn to_toml(&self) -> String {
        self.to_toml_with_tags(&Tags::default())
    }

    pub fn to_toml_with_tags(&self, tags: &Tags) -> String {
        let line = |key: &str, text: &str| format!("{key} = {}\n", toml::Value::from(text));
        let mut toml = format!("format = {FORMAT}\n");
        toml += &line("name", &self.name);
        toml += &line("category", &self.category);
        toml += &line("description", &self.description);
        for (key, text) in [("species", &tags.species), ("tags", &tags.words.join(", "))] {
            toml.extend((!text.is_empty()).then(|| line(key, text)));
        }
        toml += &format!("note = {}\nhold = {:?}\n\n[params]\n", self.note, self.hold_s);
        for (param, &value) in params().iter().zip(self.patch.values()) {
            if param.is_sound() && value != param.constrain(param.default) {
                toml += &line(param.id, &param.format_exactly(value));
            }
        }
        toml
    }
}

/// Every `key = value`, whether or not it stands under `[params]`.
fn entries(file: &TextFile) -> Result<Vec<Entry>, FileError> {
    let text = match DeTable::parse(&file.text) {
        Ok(_) => file.text.clone(),
        Err(_) => file.text.split('\n').map(quote_bare_value).collect::<Vec<_>>().join("\n"),
    };
    let starts: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    let line_at = |offset: usize| 1 + starts.partition_point(|&start| start < offset);
    let document = DeTable::parse(&text).map_err(|error| {
        let cause = format!("{}; expected a line such as sustain = \"50 %\"", error.message());
        file.error(error.span().map(|span| line_at(span.start)), cause)
    })?;
    let mut pending: Vec<_> = document.get_ref().iter().collect();
    let mut entries = Vec::new();
    while let Some((key, value)) = pending.pop() {
        let (line, key) = (line_at(key.span().start), key.get_ref().to_string());
        let text = match value.get_ref() {
            DeValue::Table(table) if key.eq_ignore_ascii_case("params") => {
                pending.extend(table.iter());
                continue;
            }
            DeValue::Table(_) => {
                return Err(
                    file.error(line, format!("unknown table [{key}]: a preset has only [params]"))
                );
            }
            DeValue::Array(list) if key.eq_ignore_ascii_case("tags") => {
                let words = list.iter().map(|word| word.get_ref().as_str());
                let words = words.collect::<Option<Vec<_>>>();
                words.ok_or_else(|| file.error(line, "tags takes words in quotes"))?.join(",")
            }
            DeValue::Array(_) => {
                return Err(file.error(line, format!("{key} takes one value, not a list")));
            }
            DeValue::String(text) => text.to_string(),
            DeValue::Integer(number) if number.radix() == 10 => number.as_str().to_owned(),
            DeValue::Float(number) => number.as_str().to_owned(),
            _ => text.get(value.span()).unwrap_or_default().to_owned(),
        };
        entries.push(Entry { line, key, text });
    }
    Ok(entries)
}

/// TOML wants quotes around `50 %`, `0,5` and `manual`. People leave them out, or curl them.
fn quote_bare_value(line: &str) -> String {
    let pair = line.split_once('=').map(|(key, value)| (key, value.trim()));
    match pair.filter(|(_, value)| !value.starts_with(['"', '\'', '[', '{'])) {
        Some((key, value)) if DeTable::parse(line).is_err() => {
            let value = value.split('#').next().unwrap_or_default().trim();
            format!("{key}= {}", toml::Value::from(value.trim_matches(['“', '”', '„', '‘', '’'])))
        }
        _ => line.to_owned(),
    }
}
