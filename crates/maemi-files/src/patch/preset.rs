//! A named sound as a TOML file of values, written as a person would type them.

use super::entries::{BETWEEN_ITEMS, Entry, entries};
use super::{
    Extras, FORMAT, FileError, Library, MAX_MACRO_NAME_CHARS, Patch, Species, Tags, TextFile,
    find_param, labelled, nearest, tidy_id,
};
use maemi_engine::engine::params;
use maemi_engine::models::ModelKind;
use maemi_engine::models::forest::Singer;
use maemi_engine::params::Param;
use std::collections::HashMap;
use std::path::Path;
use unicode_normalization::UnicodeNormalization;

/// Species are heard only in a forest of cicadas, so a file with some is one unless it says otherwise.
pub(super) const IMPLIED_BY_SPECIES: [(&str, usize); 2] =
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
        let entries = entries(file)?;
        if entries.is_empty() {
            return Err(file.error(None, "it holds no preset: there is no `key = value` line"));
        }
        let (mut of_forest, own): (Vec<_>, Vec<_>) =
            entries.iter().partition(|it| it.species.is_some());
        let (mut preset, tags) = Self::default().with_entries(file, &own)?;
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

    fn with_entries(self, file: &TextFile, entries: &[&Entry]) -> Result<(Self, Tags), FileError> {
        let (mut preset, mut tags) = (self, Tags::default());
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
                let song = preset.patch.extras.set_song_text(&entry.text);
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
}

/// A factory species with the changes that its table lists, or a whole one as Maemi saves it.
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
    let has = |id: &str| entries.iter().any(|entry| tidy_id(&entry.key) == id);
    let is_whole = has("note") && (has("song") || !Library::is_factory_species(name));
    let start = match Library::factory_species(name) {
        Ok(factory) if !is_whole => at_level_of(format, factory.clone()),
        Err(cause) if entries.is_empty() => return Err(file.error(first.line, cause)),
        _ => Preset { name: name.nfc().collect(), ..Preset::default() },
    };
    let (preset, _) = start.with_entries(file, &entries)?;
    Species::of(&preset, share_pct).map_err(|cause| file.error(first.line, cause))
}

/// The factory's species were louder up to format 2. A forest that names them keeps its level.
fn at_level_of(format: u32, mut species: Preset) -> Preset {
    let has_high_peaks = ["Kikihia muta", "Meimuna opalifera"].contains(&species.name.as_str());
    let louder_db = if has_high_peaks { 6.5 } else { 5.0 };
    if let (1 | 2, Ok(gain)) = (format, find_param("gain")) {
        species.patch.set(gain, species.patch.values()[gain] + louder_db);
    }
    species
}

impl Extras {
    /// Reads what [`Self::to_toml`] writes.
    pub fn parse(text: &str) -> Result<Self, FileError> {
        let file = TextFile { name: "the project".to_owned(), text: text.to_owned() };
        Ok(Preset::parse(&file)?.patch.extras)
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
pub(super) fn stated_format(file: &TextFile) -> Result<u32, FileError> {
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
