//! What `maemi play` has in place of a host: devices, keyboards, and a file that keeps the project.

use super::sysex::SysEx;
use super::{HostParams, Maemi, state};
use anyhow::{Context, Result, ensure};
use maemi_editor::Devices;
use maemi_engine::engine::params;
use maemi_files::output::write_whole;
use maemi_files::patch::{Extras, Library, TextFile};
use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::{NoteEvent, Params};
use parking_lot::Mutex;
use serde_json::Value;
use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

/// More than any keyboards send within one block.
const MIDI_CAPACITY: usize = 2048;
const FIRST_PRESET: &str = "Minmin Lead";

pub(super) type MidiQueue = rtrb::Consumer<NoteEvent<SysEx>>;

/// Takes the messages of any number of keyboards, each on its own thread.
#[derive(Clone)]
pub struct MidiInput(Arc<Mutex<rtrb::Producer<NoteEvent<SysEx>>>>);

impl MidiInput {
    pub fn send(&self, message: &[u8]) {
        if let Ok(event) = NoteEvent::from_midi(0, message) {
            let _dropped_if_audio_has_stalled = self.0.lock().push(event);
        }
    }
}

/// The instance that the framework's standalone wrapper is to run.
pub struct Standalone {
    maemi: Maemi,
    pub midi: MidiInput,
}

impl Default for Standalone {
    fn default() -> Self {
        let (producer, consumer) = rtrb::RingBuffer::new(MIDI_CAPACITY);
        let maemi = Maemi { midi: Some(consumer), ..Maemi::new() };
        Self { maemi, midi: MidiInput(Arc::new(Mutex::new(producer))) }
    }
}

impl Standalone {
    pub fn project_file(&self, path: PathBuf) -> ProjectFile {
        ProjectFile { path, params: self.maemi.params.clone(), written: Mutex::default() }
    }

    /// Call just before starting the wrapper, on the same thread.
    pub fn hand_over(self, devices: Arc<dyn Devices>) {
        Maemi { devices: Some(devices), ..self.maemi }.hand_over();
    }
}

/// It holds the same state as a host's project does.
pub struct ProjectFile {
    path: PathBuf,
    params: Arc<HostParams>,
    written: Mutex<String>,
}

impl ProjectFile {
    /// What can be read of a damaged file is loaded. It is copied aside first, so that the next save
    /// does not destroy it.
    pub fn load(&self) -> Result<()> {
        if !self.path.exists() {
            self.greet();
            return Ok(());
        }
        let bytes =
            fs::read(&self.path).with_context(|| format!("cannot read {}", self.path.display()))?;
        let read = self.read(&TextFile::decode("", &bytes).text).with_context(|| {
            let kept = self.copy_aside(&bytes).unwrap_or_else(|| self.path.clone());
            format!("not all of the last sound can be read, and it is kept as {}", kept.display())
        });
        // Whoever starts it by its icon sees no terminal.
        read.inspect_err(|error| self.params.project.tell_editor(format!("{error:#}")))
    }

    /// An earlier copy stays.
    fn copy_aside(&self, bytes: &[u8]) -> Option<PathBuf> {
        let endings =
            std::iter::once("unread".to_owned()).chain((2..).map(|n| format!("unread-{n}")));
        let mut paths = endings.map(|ending| self.path.with_added_extension(ending));
        let path = paths.find(|path| fs::read(path).map_or(true, |other| other == bytes))?;
        fs::write(&path, bytes).is_ok().then_some(path)
    }

    /// The first sound that a new user hears is a real cicada that plays in tune.
    fn greet(&self) {
        let library = Library::factory();
        let Some(entry) = library.entry(FIRST_PRESET) else { return };
        self.params.load(&entry.preset.patch);
        self.params.project.load(
            library.project_of(entry),
            entry.preset.patch.extras.clone(),
            None,
        );
    }

    fn read(&self, text: &str) -> Result<()> {
        let refusal = state::refusal_of(text.as_bytes());
        let parsed =
            serde_json::from_slice::<PluginState>(refusal.as_deref().unwrap_or(text.as_bytes()));
        let mut saved = parsed.as_ref().map_or_else(|_| whole_values(text), Clone::clone);
        state::filter(&mut saved);
        for (index, param) in params().iter().enumerate() {
            if let Some(value) = saved.params.get(param.id) {
                self.params.set_travel(index, param.normalize(state::value(param, value)));
            }
        }
        self.params.deserialize_fields(&saved.fields);
        parsed?;
        ensure!(!saved.params.is_empty(), "its format needs a newer Maemi");
        let (_, fault) = Extras::salvage(saved.fields.get(state::EXTRAS_FIELD).map_or("", |it| it));
        fault.map_or(Ok(()), |fault| Err(fault.into()))
    }

    /// Writes only if something has changed.
    pub fn save(&self) -> Result<()> {
        let mut written = self.written.lock();
        let value = |(index, param): (usize, &maemi_engine::params::Param)| {
            let value = param.constrain(self.params.unmodulated_value(index));
            (param.id.to_owned(), ParamValue::F32(value))
        };
        let fields = self.params.serialize_fields();
        // The file has a later format, and the user has changed nothing yet.
        if fields.contains_key(state::REFUSED_STATE_FIELD) && written.is_empty() {
            return Ok(());
        }
        let fields = fields.into_iter().filter(|it| it.0 != state::REFUSED_STATE_FIELD).collect();
        let text = serde_json::to_string_pretty(&PluginState {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            params: params().iter().enumerate().map(value).collect(),
            fields,
        })?;
        if *written != text {
            write_whole(&self.path, &text)?;
            *written = text;
        }
        Ok(())
    }
}

/// The parameters and the fields that are whole, in a file that is no longer JSON. Each starts a line.
fn whole_values(text: &str) -> PluginState {
    let mut state =
        PluginState { version: String::new(), params: BTreeMap::new(), fields: BTreeMap::new() };
    for (start, _) in text.match_indices("\n    \"") {
        let Some((name, rest)) = text[start..].split_once("\":") else { continue };
        let name = name.trim_start().trim_start_matches('"').to_owned();
        let first = |text: &str| serde_json::Deserializer::from_str(text).into_iter().next()?.ok();
        // A file that is cut short may end within a field.
        match first(rest).or_else(|| first(&format!("{}\"", rest.trim_end_matches('\\')))) {
            Some(Value::String(field)) => _ = state.fields.insert(name, field),
            Some(value) => state.params.extend(serde_json::from_value(value).map(|it| (name, it))),
            None => {}
        }
    }
    if !state.params.is_empty() {
        state.fields.entry(state::FORMAT_FIELD.to_owned()).or_insert("1".to_owned());
    }
    state
}
