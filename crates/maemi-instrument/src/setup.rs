//! The part of the project that the audio thread needs, handed over with no lock; and the part that
//! the audio thread learns from controllers, handed back.

use maemi_engine::engine::{Engine, KeyTable, MidiSetup};
use maemi_files::patch::{Binding, Project};
use maemi_sensor::{Listener, Readings};
use parking_lot::Mutex;
use std::sync::Arc;
use triple_buffer::{Input, Output, triple_buffer};

/// A MIDI setup, and how many projects had been loaded when it was made.
#[derive(Clone, Copy, Default, PartialEq)]
struct Dated {
    loads: u64,
    midi: Option<MidiSetup>,
}

#[derive(Clone, Default)]
struct Setup {
    table: Option<KeyTable>,
    bindings: Vec<Binding>,
    loaded: Dated,
}

/// The audio thread's end.
pub struct SetupFeed {
    setups: Output<Setup>,
    reports: Input<Dated>,
    reported: Dated,
    /// The engine has yet to be told anything.
    is_new: bool,
}

impl SetupFeed {
    /// The next [`Self::apply`] is for a new engine, which gets what the old one knew.
    pub fn restart(&mut self) {
        self.is_new = true;
    }

    /// Tells whether there is anything to apply.
    pub fn fetch(&mut self) -> bool {
        self.setups.update() || self.is_new
    }

    /// Call after the engine has its parameters.
    pub fn apply(&mut self, engine: &mut Engine) {
        let is_new = std::mem::take(&mut self.is_new);
        let setup = self.setups.output_buffer();
        engine.set_key_table(setup.table.as_ref());
        if setup.loaded.loads != self.reported.loads {
            self.reported = setup.loaded;
            engine.set_midi_setup(self.reported.midi);
        } else if is_new {
            engine.set_midi_setup(self.reported.midi);
        }
    }

    /// Lets the next save have what controllers have set.
    pub fn report(&mut self, engine: &Engine) {
        let midi = engine.midi_setup();
        if std::mem::replace(&mut self.reported.midi, midi) != midi {
            self.reports.write(self.reported);
        }
    }

    pub fn binding(&self, channel: u8, controller: u8) -> Option<Binding> {
        let bindings = &self.setups.output_buffer().bindings;
        let found = bindings.binary_search_by_key(&(channel, controller), Binding::key);
        bindings.get(found.ok()?).copied()
    }
}

struct Held {
    project: Arc<Project>,
    loaded: Dated,
    /// An old setup is freed here, when a new one takes its place.
    setups: Input<Setup>,
    reports: Output<Dated>,
    listener: Option<Listener>,
}

pub struct ProjectCell {
    /// Not for the audio thread.
    held: Mutex<Held>,
    pub readings: Arc<Readings>,
}

impl ProjectCell {
    pub fn new() -> (Self, SetupFeed) {
        let (setups_in, setups_out) = triple_buffer(&Setup::default());
        let (reports_in, reports_out) = triple_buffer(&Dated::default());
        let held = Mutex::new(Held {
            project: Arc::default(),
            loaded: Dated::default(),
            setups: setups_in,
            reports: reports_out,
            listener: None,
        });
        let feed = SetupFeed {
            setups: setups_out,
            reports: reports_in,
            reported: Dated::default(),
            is_new: true,
        };
        (Self { held, readings: Arc::default() }, feed)
    }

    pub fn get(&self) -> Arc<Project> {
        self.held.lock().project.clone()
    }

    /// As it was loaded, unless controllers have changed it since.
    pub fn midi_setup(&self) -> Option<MidiSetup> {
        let Held { loaded, reports, .. } = &mut *self.held.lock();
        let report = reports.read();
        if report.loads == loaded.loads { report.midi } else { loaded.midi }
    }

    pub fn load(&self, project: Project, midi: Option<MidiSetup>) {
        let mut held = self.held.lock();
        held.loaded = Dated { loads: held.loaded.loads + 1, midi };
        held.edit(|old| *old = project, &self.readings);
    }

    pub fn edit(&self, edit: impl FnOnce(&mut Project)) {
        self.held.lock().edit(edit, &self.readings);
    }
}

impl Held {
    fn edit(&mut self, edit: impl FnOnce(&mut Project), readings: &Arc<Readings>) {
        let Self { project, loaded, setups, listener, .. } = self;
        let osc_before = project.osc.clone();
        edit(Arc::make_mut(project));
        setups.write(Setup {
            table: project.tuning.table().copied(),
            bindings: project.bindings.clone(),
            loaded: *loaded,
        });
        if project.osc != osc_before {
            // The old one must let go of its port first.
            *listener = None;
            *listener = project.osc.is_on.then(|| Listener::start(&project.osc, readings));
        }
    }
}
