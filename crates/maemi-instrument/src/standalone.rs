//! What `maemi play` has in place of a host: devices, keyboards, and a file that keeps the project.

use super::sysex::SysEx;
use super::{HostParams, Maemi, state};
use anyhow::{Context, Result, ensure};
use maemi_editor::Devices;
use maemi_engine::engine::params;
use maemi_files::output::write_whole;
use maemi_files::patch::{Library, Project, TextFile};
use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::{NoteEvent, Params};
use parking_lot::Mutex;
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
    /// A file that cannot be read is moved aside, so that the next save does not destroy it.
    pub fn load(&self) -> Result<()> {
        if !self.path.exists() {
            self.greet();
            return Ok(());
        }
        self.read().with_context(|| {
            let aside = self.path.with_added_extension("unread");
            let kept = if fs::rename(&self.path, &aside).is_ok() { &aside } else { &self.path };
            format!("starting afresh, since the last sound in {} cannot be read", kept.display())
        })
    }

    /// The first sound that a new user hears is a real cicada that plays in tune.
    fn greet(&self) {
        let Some(preset) = Library::factory().get(FIRST_PRESET).cloned() else { return };
        self.params.load(&preset.patch);
        let project = Project { preset: Some(preset.name), ..Project::default() };
        self.params.project.load(project, preset.patch.extras, None);
    }

    fn read(&self) -> Result<()> {
        let bytes = fs::read(&self.path)?;
        let mut saved: PluginState = serde_json::from_str(&TextFile::decode("", &bytes).text)?;
        state::filter(&mut saved);
        ensure!(!saved.params.is_empty(), "its format needs a newer Maemi");
        for (index, param) in params().iter().enumerate() {
            if let Some(value) = saved.params.get(param.id) {
                self.params.set_travel(index, param.normalize(state::value(param, value)));
            }
        }
        self.params.deserialize_fields(&saved.fields);
        Ok(())
    }

    /// Writes only if something has changed.
    pub fn save(&self) -> Result<()> {
        let mut written = self.written.lock();
        let value = |(index, param): (usize, &maemi_engine::params::Param)| {
            let value = param.constrain(self.params.unmodulated_value(index));
            (param.id.to_owned(), ParamValue::F32(value))
        };
        let text = serde_json::to_string_pretty(&PluginState {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            params: params().iter().enumerate().map(value).collect(),
            fields: self.params.serialize_fields(),
        })?;
        if *written != text {
            write_whole(&self.path, &text)?;
            *written = text;
        }
        Ok(())
    }
}
