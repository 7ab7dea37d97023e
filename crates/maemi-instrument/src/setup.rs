//! The part of the project that the audio thread needs, handed over with no lock; and the part that
//! the audio thread learns from controllers, handed back.

use maemi_engine::engine::{Engine, KeyTable, MidiSetup};
use maemi_files::patch::{Bank, Binding, Extras, Library, Preset, Programs, Project};
use maemi_sensor::{Listener, Readings};
use parking_lot::{Mutex, MutexGuard};
use std::sync::{Arc, LazyLock};
use triple_buffer::{Input, Output, triple_buffer};

static FACTORY: LazyLock<Arc<Programs>> =
    LazyLock::new(|| Arc::new(Programs::of(&Library::factory())));

/// A MIDI setup, and how many projects had been loaded when it was made.
#[derive(Clone, Copy, Default, PartialEq)]
struct Dated {
    loads: u64,
    midi: Option<MidiSetup>,
}

/// The latest program change, and how many there have been.
#[derive(Clone, Copy, Default)]
struct ProgramChange {
    count: u64,
    bank: Bank,
    program: u8,
}

/// How often the song and the species have changed. Both take the audio thread long to load.
#[derive(Clone, Copy, Default)]
struct Versions {
    song: u64,
    species: u64,
}

#[derive(Clone, Default)]
struct Setup {
    table: Option<KeyTable>,
    bindings: Vec<Binding>,
    loaded: Dated,
    extras: Arc<Extras>,
    versions: Versions,
    /// The program changes that `extras` has taken up.
    program_changes: u64,
    programs: Arc<Programs>,
}

/// The audio thread's end.
pub struct SetupFeed {
    setups: Output<Setup>,
    reports: Input<Dated>,
    reported: Dated,
    changes: Input<ProgramChange>,
    change: ProgramChange,
    /// The engine has yet to be told anything.
    is_new: bool,
    /// What the engine has, unless a program change has given it others.
    applied: Option<Versions>,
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
        let is_behind = setup.program_changes != self.change.count;
        let program =
            setup.programs.get(self.change.bank, self.change.program).filter(|_| is_behind);
        match program {
            // The engine has had it since the program change.
            Some(_) if !is_new => {}
            Some(preset) => preset.patch.extras.apply(engine),
            None => {
                let applied = self.applied.replace(setup.versions).filter(|_| !is_new);
                engine.set_routes(&setup.extras.routes);
                if applied.is_none_or(|it| it.song != setup.versions.song) {
                    engine.set_song(&setup.extras.song);
                }
                if applied.is_none_or(|it| it.species != setup.versions.species) {
                    setup.extras.apply_species(engine);
                }
            }
        }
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

    /// The preset of that number, if there is one. The project takes it up when it is next read.
    pub fn change_program(&mut self, bank: Bank, program: u8) -> Option<&Preset> {
        let preset = self.setups.output_buffer().programs.get(bank, program)?;
        self.change = ProgramChange { count: self.change.count + 1, bank, program };
        self.changes.write(self.change);
        self.applied = None;
        Some(preset)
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
    extras: Arc<Extras>,
    versions: Versions,
    programs: Arc<Programs>,
    changes: Output<ProgramChange>,
    program_changes: u64,
    /// For the editor to show.
    complaint: Option<String>,
}

pub struct ProjectCell {
    /// Not for the audio thread.
    held: Mutex<Held>,
    pub readings: Arc<Readings>,
}

impl ProjectCell {
    pub fn new() -> (Self, SetupFeed) {
        let (setups_in, setups_out) =
            triple_buffer(&Setup { programs: FACTORY.clone(), ..Setup::default() });
        let (changes_in, changes_out) = triple_buffer(&ProgramChange::default());
        let (reports_in, reports_out) = triple_buffer(&Dated::default());
        let held = Mutex::new(Held {
            project: Arc::default(),
            loaded: Dated::default(),
            setups: setups_in,
            reports: reports_out,
            listener: None,
            extras: Arc::default(),
            versions: Versions::default(),
            programs: FACTORY.clone(),
            changes: changes_out,
            program_changes: 0,
            complaint: None,
        });
        let feed = SetupFeed {
            setups: setups_out,
            reports: reports_in,
            reported: Dated::default(),
            changes: changes_in,
            change: ProgramChange::default(),
            is_new: true,
            applied: None,
        };
        (Self { held, readings: Arc::default() }, feed)
    }

    /// With the name and the extras of the latest program change.
    fn lock(&self) -> MutexGuard<'_, Held> {
        let mut held = self.held.lock();
        let ProgramChange { count, bank, program } = *held.changes.read();
        if std::mem::replace(&mut held.program_changes, count) != count
            && let Some(preset) = held.programs.get(bank, program).cloned()
        {
            let named = held.programs.project(bank, program).unwrap_or_default();
            held.set_extras(Arc::new(preset.patch.extras));
            held.edit(|project| project.name_preset_as(&named), &self.readings);
        }
        held
    }

    pub fn get(&self) -> Arc<Project> {
        self.lock().project.clone()
    }

    pub fn extras(&self) -> Arc<Extras> {
        self.lock().extras.clone()
    }

    pub fn set_extras(&self, extras: Arc<Extras>) {
        let mut held = self.lock();
        held.set_extras(extras);
        held.publish();
    }

    /// Reads the user's presets, for program changes.
    pub fn find_programs(&self) {
        let programs = Arc::new(Programs::of(&Library::open(Library::user_folder())));
        let mut held = self.lock();
        held.programs = programs;
        held.publish();
    }

    pub fn complain(&self, complaint: String) {
        nice_plug::nice_error!("{complaint}");
        self.tell_editor(complaint);
    }

    pub fn tell_editor(&self, complaint: String) {
        self.lock().complaint = Some(complaint);
    }

    pub fn take_complaint(&self) -> Option<String> {
        self.lock().complaint.take()
    }

    /// As it was loaded, unless controllers have changed it since.
    pub fn midi_setup(&self) -> Option<MidiSetup> {
        let Held { loaded, reports, .. } = &mut *self.held.lock();
        let report = reports.read();
        if report.loads == loaded.loads { report.midi } else { loaded.midi }
    }

    pub fn load(&self, project: Project, extras: Extras, midi: Option<MidiSetup>) {
        let mut held = self.lock();
        held.set_extras(Arc::new(extras));
        held.loaded = Dated { loads: held.loaded.loads + 1, midi };
        held.edit(|old| *old = project, &self.readings);
    }

    pub fn edit(&self, edit: impl FnOnce(&mut Project)) {
        self.lock().edit(edit, &self.readings);
    }
}

impl Held {
    fn set_extras(&mut self, extras: Arc<Extras>) {
        self.versions.song += u64::from(extras.song != self.extras.song);
        self.versions.species += u64::from(extras.species != self.extras.species);
        self.extras = extras;
    }

    fn edit(&mut self, edit: impl FnOnce(&mut Project), readings: &Arc<Readings>) {
        let osc_before = self.project.osc.clone();
        edit(Arc::make_mut(&mut self.project));
        self.publish();
        let osc = &self.project.osc;
        if *osc != osc_before {
            // The old one must let go of its port first.
            self.listener = None;
            self.listener = osc.is_on.then(|| Listener::start(osc, readings));
        }
    }

    fn publish(&mut self) {
        self.setups.write(Setup {
            table: self.project.tuning.table().copied(),
            bindings: self.project.bindings.clone(),
            loaded: self.loaded,
            extras: self.extras.clone(),
            versions: self.versions,
            program_changes: self.program_changes,
            programs: self.programs.clone(),
        });
    }
}
