//! A named sound as a TOML file of values, written as a person would type them.

use super::entries::{BETWEEN_ITEMS, Entry, entries};
use super::{
    Extras, FORMAT, FileError, Library, MAX_MACRO_NAME_CHARS, Patch, Species, Tags, TextFile,
    find_param, labelled, nearest, parse_song, song_text, tidy_id,
};
use maemi_engine::engine::params;
use maemi_engine::models::ModelKind;
use maemi_engine::models::forest::Singer;
use maemi_engine::params::Param;
use std::collections::HashMap;
use std::path::Path;
use unicode_normalization::UnicodeNormalization;

/// Species are heard only in a forest of cicadas, so a file with some is one unless it says otherwise.
const IMPLIED_BY_SPECIES: [(&str, usize); 2] =
    [("model", ModelKind::Forest as usize), ("singer", Singer::Cicada as usize)];

const FIELDS: [&str; 10] = [
    "format",
    "name",
    "category",
    "description",
    "species",
    "tags",
    "note",
    "hold",
    "macros",
    "song",
];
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

impl Preset {
    pub fn read(path: &Path) -> Result<Self, FileError> {
        Self::parse(&TextFile::read(path)?)
    }

    pub fn parse(file: &TextFile) -> Result<Self, FileError> {
        Self::parse_with_tags(file).map(|(preset, _)| preset)
    }

    pub fn parse_with_tags(file: &TextFile) -> Result<(Self, Tags), FileError> {
        let format = stated_format(file)?;
        let mut entries = entries(file)?;
        if entries.is_empty() {
            return Err(file.error(None, "it holds no preset: there is no `key = value` line"));
        }
        entries.sort_by_key(|entry| entry.line);
        let (mut of_forest, own): (Vec<_>, Vec<_>) =
            entries.iter().partition(|it| it.species.is_some());
        let (mut preset, tags) = Self::from_entries(file, &own)?;
        for (id, choice) in IMPLIED_BY_SPECIES {
            let is_implied = !of_forest.is_empty() && own.iter().all(|it| tidy_id(&it.key) != id);
            if let Some(index) = find_param(id).ok().filter(|_| is_implied) {
                preset.patch.set(index, choice as f32);
            }
        }
        while let Some(&first) = of_forest.first() {
            let its: Vec<_> = of_forest.extract_if(.., |it| it.species == first.species).collect();
            let species = species(file, format, first, its)?;
            preset
                .patch
                .extras
                .add_species(species)
                .map_err(|cause| file.error(first.line, cause))?;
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

    fn from_entries(file: &TextFile, entries: &[&Entry]) -> Result<(Self, Tags), FileError> {
        let (mut preset, mut tags) = (Self::default(), Tags::default());
        let mut lines = HashMap::new();
        for entry in entries {
            if let Some(source) = &entry.source {
                let connected = preset.patch.extras.connect_text(source, &entry.key, &entry.text);
                connected.map_err(|cause| file.error(entry.line, cause))?;
                continue;
            }
            let id = tidy_id(&entry.key);
            if let Some(first) = lines.insert(id.clone(), entry.line) {
                return Err(file.error(entry.line, format!("{id} is already set on line {first}")));
            }
            if id == "song" {
                let song = parse_song(&entry.text);
                preset.patch.extras.song =
                    song.map_err(|it| file.error(entry.text_line + it.line - 1, it.cause))?;
                continue;
            }
            match preset.take(&id, entry, &mut tags) {
                Ok(None) => {}
                Ok(Some(warning)) => preset.warnings.push(file.error(entry.line, warning)),
                Err(cause) => return Err(file.error(entry.line, cause)),
            }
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
            "format" => _ = number(format_param())?,
            "macros" => self.patch.extras.macro_names = macro_names(text)?,
            "name" => self.name = words(),
            "category" if text.trim().is_empty() => {}
            "category" => self.category = words(),
            "description" => self.description = words(),
            "species" => tags.species = words(),
            "tags" => tags.set_words(&text.replace(BETWEEN_ITEMS, ",")),
            "note" => self.note = number(Param::integer("", "", 0).range(0.0, 127.0))? as u8,
            "hold" => self.hold_s = number(Param::real("", "", 0.0, "s").range(0.0, MAX_HOLD_S))?,
            _ => {
                let index = find_param(key).map_err(|_| {
                    let known = params().iter().map(|param| param.id).chain(FIELDS);
                    let nearest = labelled(id).or_else(|| nearest(id, known)).unwrap_or_default();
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
        let mut sound = Patch::default();
        sound.load(&self.patch);
        let mut toml = format!("format = {}\n", sound.format());
        toml += &line("name", &self.name);
        toml += &line("category", &self.category);
        toml += &line("description", &self.description);
        for (key, text) in [("species", &tags.species), ("tags", &tags.words.join(", "))] {
            toml.extend((!text.is_empty()).then(|| line(key, text)));
        }
        toml += &format!("note = {}\nhold = {:?}\n", self.note, self.hold_s);
        let extras = &self.patch.extras;
        toml + &extras.macros_toml()
            + &extras.song_toml()
            + "\n[params]\n"
            + &params_toml(&self.patch)
            + &extras.tables_toml()
    }
}

fn line(key: &str, text: &str) -> String {
    format!("{key} = {}\n", toml::Value::from(text))
}

fn params_toml(patch: &Patch) -> String {
    let pairs = params().iter().zip(patch.values());
    let has_other_default = |param: &Param| {
        !patch.extras.species.is_empty() && IMPLIED_BY_SPECIES.iter().any(|it| it.0 == param.id)
    };
    let changed = pairs.filter(|(param, value)| {
        param.is_sound() && (**value != param.constrain(param.default) || has_other_default(param))
    });
    changed.map(|(param, &value)| line(param.id, &param.format_exactly(value))).collect()
}

/// One that has nothing but its share is a factory species.
fn species(
    file: &TextFile,
    format: u32,
    first: &Entry,
    mut entries: Vec<&Entry>,
) -> Result<Species, FileError> {
    let (share, name) = (Species::share_param(), first.species.as_deref().unwrap_or_default());
    let mut share_pct = share.default;
    for entry in entries.extract_if(.., |entry| tidy_id(&entry.key) == share.id) {
        share_pct = share
            .parse(&entry.text)
            .map_err(|cause| file.error(entry.line, format!("{name}: {cause}")))?;
    }
    let preset = if entries.is_empty() {
        let mut preset =
            Library::factory_species(name).map_err(|cause| file.error(first.line, cause))?;
        if let (1 | 2, Ok(gain)) = (format, find_param("gain")) {
            preset.patch.set(gain, preset.patch.values()[gain] + louder_before_3_db(&preset.name));
        }
        preset
    } else {
        Preset { name: name.nfc().collect(), ..Preset::from_entries(file, &entries)?.0 }
    };
    Species::of(&preset, share_pct).map_err(|cause| file.error(first.line, cause))
}

/// The factory's species were louder up to format 2. A forest that names them keeps its level.
fn louder_before_3_db(species: &str) -> f32 {
    if ["Kikihia muta", "Meimuna opalifera"].contains(&species) { 6.5 } else { 5.0 }
}

impl Extras {
    /// As a preset with nothing else in it, which is how a project keeps them.
    pub fn to_toml(&self) -> String {
        self.macros_toml() + &self.song_toml() + &self.tables_toml()
    }

    pub fn parse(text: &str) -> Result<Self, FileError> {
        let file = TextFile { name: "the project".to_owned(), text: text.to_owned() };
        Ok(Preset::parse(&file)?.patch.extras)
    }

    fn macros_toml(&self) -> String {
        let count = self.macro_names.iter().rposition(|name| !name.is_empty()).map(|last| last + 1);
        let names = count.map(|count| toml::Value::from(self.macro_names[..count].to_vec()));
        names.map(|names| format!("macros = {names}\n")).unwrap_or_default()
    }

    fn tables_toml(&self) -> String {
        let mut toml = String::new();
        toml.extend(
            (!self.routes.is_empty()).then(|| format!("\n[routes]\n{}", self.routes_toml())),
        );
        for Species { name, share_pct, note, patch } in &self.species {
            // A key takes no literal string of several lines, and JSON's strings are TOML's too.
            toml += &format!(
                "\n[forest.{}]\n",
                serde_json::Value::from(name.replace(char::is_control, " "))
            );
            toml += &line("share", &Species::share_param().format_exactly(*share_pct));
            toml += &format!("note = {note}\n{}{}", params_toml(patch), patch.extras.song_toml());
        }
        toml
    }

    fn song_toml(&self) -> String {
        if self.song.is_empty() {
            String::new()
        } else {
            format!("\nsong = '''\n{}'''\n", song_text(&self.song))
        }
    }
}

fn format_param() -> Param {
    Param::integer("", "", 1).range(1.0, 1e6)
}

fn macro_names(text: &str) -> Result<[String; 4], String> {
    let tidy = |name: &str| name.split_whitespace().collect::<Vec<_>>().join(" ").nfc().collect();
    let mut names = text.split(BETWEEN_ITEMS).map(tidy);
    let four: [String; 4] = std::array::from_fn(|_| names.next().unwrap_or_default());
    if names.next().is_some() {
        Err("macros: there are only four to name".to_owned())
    } else if four.iter().any(|name| name.chars().count() > MAX_MACRO_NAME_CHARS) {
        Err(format!("macros: a name has {MAX_MACRO_NAME_CHARS} letters at most"))
    } else {
        Ok(four)
    }
}

/// A newer file may have anything in it, which would hide the cause. So this reads only its lines.
/// A file that states none was typed for format 1 or 2.
fn stated_format(file: &TextFile) -> Result<u32, FileError> {
    for (line, text) in (1..).zip(file.text.lines()) {
        let Some((_, value)) = text.split_once('=').filter(|(key, _)| tidy_id(key) == "format")
        else {
            continue;
        };
        let value = value.split('#').next().unwrap_or_default().trim().trim_matches(['"', '\'']);
        let Ok(format) = format_param().parse(value) else { continue };
        if format > FORMAT as f32 {
            let cause = format!(
                "format {value} needs a newer Maemi; this one reads formats up to {FORMAT}"
            );
            return Err(file.error(line, cause));
        }
        return Ok(format as u32);
    }
    Ok(2)
}
