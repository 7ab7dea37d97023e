//! From a preset to the text of a new file.

use super::preset::IMPLIED_BY_SPECIES;
use super::{Extras, Library, Patch, Preset, Species, Tags, depth_param};
use maemi_engine::engine::{Route, params};
use maemi_engine::params::Param;

/// A file leaves these out when they are empty.
const OPTIONAL_FIELDS: [&str; 4] = ["species", "tags", "macros", "song"];
const EMPTY_VALUES: [&str; 2] = ["\"\"", "[]"];

impl Preset {
    pub fn to_toml(&self) -> String {
        self.to_toml_with_tags(&Tags::default())
    }

    pub fn to_toml_with_tags(&self, tags: &Tags) -> String {
        let mut sound = Patch::default();
        sound.load(&self.patch);
        let fields: String = field_values(self, tags).iter().map(field_line).collect();
        let params = params_toml(&self.patch);
        let tables = self.patch.extras.tables_toml();
        format!("format = {}\n{fields}\n[params]\n{params}{tables}", sound.format())
    }
}

impl Extras {
    /// As a preset with nothing else in it, which is how a project keeps them.
    pub fn to_toml(&self) -> String {
        let fields = [("macros", self.macros_value()), ("song", self.song_value())];
        fields.iter().map(field_line).collect::<String>() + &self.tables_toml()
    }

    fn macros_value(&self) -> String {
        let count = self.macro_names.iter().rposition(|name| !name.is_empty()).map(|last| last + 1);
        toml::Value::from(self.macro_names[..count.unwrap_or(0)].to_vec()).to_string()
    }

    fn song_value(&self) -> String {
        match self.song_text() {
            // A comment may have the very quotes that would end the song.
            text if text.is_empty() || text.contains("'''") => quoted(&text),
            text => format!("'''\n{text}'''"),
        }
    }

    fn tables_toml(&self) -> String {
        let mut toml = String::new();
        if !self.routes.is_empty() {
            toml += "\n[routes]\n";
        }
        toml.extend(self.routes.iter().map(route_line).map(|it| format!("{} = {}\n", it.0, it.1)));
        toml.extend(self.species.iter().map(species_table));
        toml
    }
}

/// All that is no parameter and no table: each key, with its value as TOML.
pub fn field_values(preset: &Preset, tags: &Tags) -> [(&'static str, String); 9] {
    [
        ("name", quoted(&preset.name)),
        ("category", quoted(&preset.category)),
        ("description", quoted(&preset.description)),
        ("species", quoted(&tags.species)),
        ("tags", quoted(&tags.words.join(", "))),
        ("note", preset.note.to_string()),
        ("hold", format!("{:?}", preset.hold_s)),
        ("macros", preset.patch.extras.macros_value()),
        ("song", preset.patch.extras.song_value()),
    ]
}

fn field_line((key, value): &(&str, String)) -> String {
    match *key {
        key if OPTIONAL_FIELDS.contains(&key) && EMPTY_VALUES.contains(&&**value) => String::new(),
        "song" => format!("\nsong = {value}\n"),
        key => format!("{key} = {value}\n"),
    }
}

pub fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

pub fn line(key: &str, text: &str) -> String {
    format!("{key} = {}\n", quoted(text))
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

/// Its key, and its value as TOML.
pub fn route_line(route: &Route) -> (String, String) {
    let target = &params()[route.target];
    let depth = depth_param(target);
    let text = depth.format_exactly(route.depth_nrm * depth.max);
    (format!("{}.{}", route.source.id(), target.id), quoted(&text))
}

pub fn species_table(Species { name, share_pct, note, patch }: &Species) -> String {
    // A key takes no literal string of several lines, and JSON's strings are TOML's too.
    let key = serde_json::Value::from(name.replace(char::is_control, " "));
    let share = line("share", &Species::share_param().format_exactly(*share_pct));
    let mut song = field_line(&("song", patch.extras.song_value()));
    // Without a song, a namesake of a factory species would be read as a change to that one.
    if song.is_empty() && Library::is_factory_species(name) {
        song = line("song", "");
    }
    format!("\n[forest.{key}]\n{share}note = {note}\n{}{song}", params_toml(patch))
}
