//! The declared parameters as the framework's parameter objects.

use super::guard::contained;
use super::kept::{Fields, Kept};
use super::setup::ProjectCell;
use super::state;
use maemi_engine::engine::{Engine, Event, MODULATED, PARAM_COUNT, param_index, params};
use maemi_engine::models::Phase;
use maemi_engine::params::{Kind, Param as Declared};
use maemi_files::patch::{
    Extras, FORMAT, Patch, Project, midi_setup_from_text, midi_setup_to_text,
};
use nice_plug::params::InternalParamMut;
use nice_plug::prelude::*;
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

/// Set by whichever thread changes a parameter, and taken by the audio thread.
#[derive(Default)]
struct Changes {
    /// A bit for each parameter.
    moved: [AtomicU32; PARAM_COUNT.div_ceil(32)],
    fired: [AtomicBool; 3],
    /// While a project loads, triggers take their values without firing.
    restoring: AtomicBool,
}

impl Changes {
    /// The indices of the parameters that have moved since the last call.
    fn take_moved(&self) -> impl Iterator<Item = usize> {
        let words =
            self.moved.iter().enumerate().filter(|(_, bits)| bits.load(Ordering::Relaxed) != 0);
        let indices = words.flat_map(|(word, bits)| {
            let bits = bits.swap(0, Ordering::Acquire);
            (0..32).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| 32 * word + bit)
        });
        indices.filter(|&index| index < PARAM_COUNT)
    }
}

enum HostParam {
    Real(FloatParam),
    Stepped(IntParam),
    Switch(BoolParam),
}

impl HostParam {
    fn new(index: usize, param: &'static Declared, changes: &Arc<Changes>) -> Self {
        let changes = changes.clone();
        let phase = Phase::ALL.into_iter().find(|phase| phase.param_id() == param.id);
        let changed = move |on: bool| {
            if let Some(phase) = phase.filter(|_| on && !changes.restoring.load(Ordering::Acquire))
            {
                changes.fired[phase as usize].store(true, Ordering::Release);
            }
            changes.moved[index / 32].fetch_or(1 << (index % 32), Ordering::Release);
        };
        let parse = |text: &str| param.parse_nearest(text).ok();
        let (min, max) = (param.min, param.max);
        match param.kind {
            Kind::Real { skew: factor } => {
                let real = FloatParam::new(
                    param.name,
                    param.default,
                    FloatRange::Skewed { min, max, factor },
                )
                .with_value_to_string(Arc::new(|value| param.format(value)))
                .with_string_to_value(Arc::new(parse))
                .with_callback(Arc::new(move |_| changed(false)));
                Self::Real(match MODULATED.iter().position(|(id, _)| *id == param.id) {
                    Some(target) => real.with_poly_modulation_id(target as u32),
                    None => real,
                })
            }
            Kind::Integer | Kind::Choice(_) => Self::Stepped(
                IntParam::new(
                    param.name,
                    param.default as i32,
                    IntRange::Linear { min: min as i32, max: max as i32 },
                )
                .with_value_to_string(Arc::new(|value| param.format(value as f32)))
                .with_string_to_value(Arc::new(move |text| Some(parse(text)? as i32)))
                .with_callback(Arc::new(move |_| changed(false))),
            ),
            Kind::Switch | Kind::Trigger => Self::Switch(
                BoolParam::new(param.name, param.default > 0.0)
                    .with_value_to_string(Arc::new(|on| param.format(f32::from(on))))
                    .with_string_to_value(Arc::new(move |text| Some(parse(text)? > 0.0)))
                    .with_callback(Arc::new(changed)),
            ),
        }
    }

    fn value(&self) -> f32 {
        match self {
            Self::Real(param) => param.value(),
            Self::Stepped(param) => param.value() as f32,
            Self::Switch(param) => f32::from(param.value()),
        }
    }

    fn unmodulated_value(&self) -> f32 {
        match self {
            Self::Real(param) => param.unmodulated_plain_value(),
            Self::Stepped(param) => param.unmodulated_plain_value() as f32,
            Self::Switch(param) => f32::from(param.unmodulated_plain_value()),
        }
    }

    fn as_ptr(&self) -> ParamPtr {
        match self {
            Self::Real(param) => param.as_ptr(),
            Self::Stepped(param) => param.as_ptr(),
            Self::Switch(param) => param.as_ptr(),
        }
    }
}

pub struct HostParams {
    /// In the order of [`params`].
    list: Box<[HostParam]>,
    /// Where each of [`MODULATED`] stands in the list.
    modulated: Vec<usize>,
    changes: Arc<Changes>,
    pub(super) project: ProjectCell,
    kept: Mutex<Kept>,
    /// The editor or the host is setting all the values of another sound.
    pub(super) sound_changes: AtomicBool,
    /// The engine has panicked, and the editor has yet to say so.
    pub(super) has_failed: AtomicBool,
}

impl HostParams {
    pub(super) fn new(project: ProjectCell) -> Self {
        let changes = Arc::default();
        Self {
            list: (0..)
                .zip(params())
                .map(|(index, it)| HostParam::new(index, it, &changes))
                .collect(),
            modulated: MODULATED.iter().filter_map(|(id, _)| param_index(id)).collect(),
            changes,
            project,
            kept: Mutex::default(),
            sound_changes: false.into(),
            has_failed: false.into(),
        }
    }

    /// Moves a control for a learned controller. The framework has no way to tell the host.
    pub(super) fn set_travel(&self, index: usize, travel_nrm: f32) {
        // SAFETY: the pointer leads into `self`, and this stores to atomics, as the framework does on
        // this thread for automation.
        unsafe { self.pointer(index)._internal_set_normalized_value(travel_nrm) };
    }

    pub(super) fn takes_programs(&self) -> bool {
        param_index("program_change").is_some_and(|index| self.unmodulated_value(index) > 0.0)
    }

    /// Moves the controls of the sound, for a program change.
    pub(super) fn load(&self, patch: &Patch) {
        for (index, declared, _) in self.iter().filter(|(_, declared, _)| declared.is_sound()) {
            self.set_travel(index, declared.normalize(patch.values()[index]));
        }
    }

    pub(super) fn add_to_page(&self, index: usize, page: &mut impl RemoteControlsPage) {
        match &self.list[index] {
            HostParam::Real(param) => page.add_param(param),
            HostParam::Stepped(param) => page.add_param(param),
            HostParam::Switch(param) => page.add_param(param),
        }
    }

    pub(super) fn pointer(&self, index: usize) -> ParamPtr {
        self.list[index].as_ptr()
    }

    pub(super) fn unmodulated_value(&self, index: usize) -> f32 {
        self.list[index].unmodulated_value()
    }

    /// Makes the next [`Self::update`] send every value.
    pub(super) fn mark_changed(&self) {
        self.changes.moved.iter().for_each(|bits| bits.store(u32::MAX, Ordering::Release));
    }

    /// Brings the engine up to date with the host, and fires the triggers that went on.
    pub(super) fn update(&self, engine: &mut Engine) {
        let mut has_moved = false;
        for index in self.changes.take_moved() {
            engine.set(index, self.list[index].value());
            has_moved = true;
        }
        if !has_moved {
            return;
        }
        // Modulation can hide a change of these from the callback.
        for (target, &index) in self.modulated.iter().enumerate() {
            engine.set_unmodulated(target, self.unmodulated_value(index));
        }
        for (phase, fired) in Phase::ALL.into_iter().zip(&self.changes.fired) {
            if fired.swap(false, Ordering::Acquire) {
                engine.handle(Event::Trigger(phase));
            }
        }
    }

    fn iter(&self) -> impl Iterator<Item = (usize, &'static Declared, &HostParam)> {
        let pairs = params().iter().zip(&self.list).enumerate();
        pairs.map(|(index, (declared, param))| (index, declared, param))
    }
}

// SAFETY: the pointers lead into a boxed slice that is never resized and lives as long as `self`.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |(_, declared, param): (_, &Declared, &HostParam)| {
            (declared.id.to_owned(), param.as_ptr(), declared.group.to_owned())
        };
        self.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> Fields {
        let mut fields = self.own_fields();
        self.kept.lock().restore(&self.values(), &mut fields);
        fields
    }

    fn deserialize_fields(&self, fields: &Fields) {
        if contained(|| self.load_fields(fields)).is_none() {
            *self.kept.lock() = Kept::of_fields(fields, &self.own_fields(), true);
            self.project
                .complain("A fault in Maemi has kept part of this project from loading.".into());
        }
    }
}

impl HostParams {
    fn values(&self) -> Vec<f32> {
        self.list.iter().map(HostParam::unmodulated_value).collect()
    }

    fn own_fields(&self) -> Fields {
        let mut fields = self.project.get().to_fields();
        let mut patch = Patch::default();
        self.iter().for_each(|(index, _, param)| patch.set(index, param.unmodulated_value()));
        patch.extras = Extras::clone(&self.project.extras());
        fields.insert(state::FORMAT_FIELD.to_owned(), patch.format().to_string());
        let extras = Some(patch.extras.to_toml()).filter(|text| !text.is_empty());
        fields.extend(extras.map(|text| (state::EXTRAS_FIELD.to_owned(), text)));
        let midi = self.project.midi_setup();
        fields.extend(midi.map(|it| (state::MIDI_FIELD.to_owned(), midi_setup_to_text(&it))));
        fields
    }

    fn refuse(&self, format: &str, state: Option<&String>) {
        self.project.complain(format!(
            "This project has format {format} and needs a newer Maemi; this one reads formats up to \
             {FORMAT}. Its sound is saved as it was, until you or automation move a control."
        ));
        if let Some(state) = state {
            self.kept.lock().refuse(state.clone(), self.values(), &self.own_fields());
        }
    }

    fn load_fields(&self, fields: &Fields) {
        if !fields.contains_key(state::FORMAT_FIELD) {
            if let Some(format) = fields.get(state::REFUSED_FIELD) {
                self.refuse(format, fields.get(state::REFUSED_STATE_FIELD));
            }
            return;
        }
        let (extras, fault) = Extras::salvage(fields.get(state::EXTRAS_FIELD).map_or("", |it| it));
        if let Some(fault) = &fault {
            self.project.complain(format!(
                "Part of the routes, the song or the species is left out, and stays in the project: {fault}"
            ));
        }
        let midi = fields.get(state::MIDI_FIELD).and_then(|text| midi_setup_from_text(text));
        let project = Project::from_fields(fields);
        if project.preset != self.project.get().preset || extras != *self.project.extras() {
            self.sound_changes.store(true, Ordering::Release);
        }
        self.project.load(project, extras, midi);
        *self.kept.lock() = Kept::of_fields(fields, &self.own_fields(), fault.is_some());
        if self.takes_programs() {
            self.project.find_programs();
        }
        self.changes.restoring.store(true, Ordering::Release);
        for (_, declared, param) in self.iter() {
            if let (Some(on), HostParam::Switch(param)) = (state::trigger(fields, declared), param)
            {
                // SAFETY: this stores to atomics, as the framework has just done on this thread
                // for the other parameters; it then has the host read all values again.
                unsafe { param._internal_set_plain_value(on) };
            }
        }
        self.changes.restoring.store(false, Ordering::Release);
    }
}
