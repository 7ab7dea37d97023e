//! What a project stores beside its parameters. Presets leave all of it alone.

use super::{Binding, TextFile, Tuning};
use maemi_sensor::OscSettings;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Project {
    /// The editor's width and height in logical pixels, once it has been resized.
    pub window_size: Option<[f32; 2]>,
    /// The name of the preset that the sound came from.
    pub preset: Option<String>,
    /// Which one that is, where several have had that name. See [`super::Library::id`].
    pub preset_id: Option<String>,
    /// If it is the user's: as it was when it was loaded. Its file may have changed since.
    pub preset_text: Option<String>,
    /// Its home key and hold time in seconds, if it is in no library.
    pub home: Option<(u8, f32)>,
    pub tuning: Tuning,
    /// In order of channel and controller, one for each at most.
    pub bindings: Vec<Binding>,
    pub osc: OscSettings,
}

impl Project {
    /// Replaces what that controller moved before.
    pub fn bind(&mut self, binding: Binding) {
        match self.bindings.binary_search_by_key(&binding.key(), Binding::key) {
            Ok(at) => self.bindings[at] = binding,
            Err(at) => self.bindings.insert(at, binding),
        }
    }

    /// Takes over all that says which preset the sound came from.
    pub fn name_preset_as(&mut self, other: &Self) {
        self.preset.clone_from(&other.preset);
        self.preset_id.clone_from(&other.preset_id);
        self.preset_text.clone_from(&other.preset_text);
        self.home = other.home;
    }

    pub fn to_fields(&self) -> BTreeMap<String, String> {
        let whole = |file: &TextFile| format!("{}\n{}", file.name.replace('\n', " "), file.text);
        let bindings: String = self.bindings.iter().map(|binding| binding.to_line()).collect();
        let OscSettings { is_on, socket, address } = &self.osc;
        let osc = format!("{} {socket} {address}", if *is_on { "on" } else { "off" });
        let fields = [
            ("osc", Some(osc).filter(|_| self.osc != OscSettings::default())),
            ("window", self.window_size.map(|[width, height]| format!("{width:.0}x{height:.0}"))),
            ("preset", self.preset.clone()),
            ("preset_id", self.preset_id.clone()),
            ("preset_text", self.preset_text.clone()),
            ("home", self.home.map(|(key, hold_s)| format!("{key} {hold_s}"))),
            ("scale", self.tuning.scale().map(whole)),
            ("keymap", self.tuning.keymap().map(whole)),
            ("midi_learn", Some(bindings).filter(|lines| !lines.is_empty())),
        ];
        fields.into_iter().filter_map(|(name, text)| Some((name.to_owned(), text?))).collect()
    }

    /// A field that is missing or unreadable takes its default.
    pub fn from_fields(fields: &BTreeMap<String, String>) -> Self {
        let window_size = fields.get("window").and_then(|text| {
            let (width, height) = text.split_once('x')?;
            Some([width.parse::<u16>().ok()?, height.parse().ok()?].map(f32::from))
        });
        let file = |field: &str| {
            let (name, text) = fields.get(field)?.split_once('\n')?;
            Some(TextFile { name: name.to_owned(), text: text.to_owned() })
        };
        let osc = fields.get("osc").and_then(|text| {
            let [switch, socket, address] = *text.splitn(3, ' ').collect::<Vec<_>>() else {
                return None;
            };
            Some(OscSettings {
                is_on: switch == "on",
                socket: socket.parse().ok()?,
                address: address.to_owned(),
            })
        });
        let mut project = Self {
            osc: osc.unwrap_or_default(),
            window_size,
            preset: fields.get("preset").cloned(),
            preset_id: fields.get("preset_id").cloned(),
            preset_text: fields.get("preset_text").cloned(),
            home: fields.get("home").and_then(|text| {
                let (key, hold_s) = text.split_once(' ')?;
                Some((key.parse().ok()?, hold_s.parse().ok()?))
                    .filter(|it| it.0 < 128 && (0.0..1e5).contains(&it.1))
            }),
            tuning: Tuning::new(file("scale"), file("keymap")).unwrap_or_default(),
            bindings: Vec::new(),
        };
        let lines = fields.get("midi_learn").into_iter().flat_map(|text| text.lines());
        lines.filter_map(Binding::from_line).for_each(|binding| project.bind(binding));
        project
    }
}
