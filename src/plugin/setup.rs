//! The part of the project that the audio thread needs, handed over with no lock.

use super::lock::lock;
use crate::engine::KeyTable;
use crate::patch::{Binding, Project};
use crate::sensor::{Listener, Readings};
use std::sync::{Arc, Mutex};
use triple_buffer::{Input, Output};

#[derive(Clone, Default)]
pub struct Setup {
    pub table: Option<KeyTable>,
    bindings: Vec<Binding>,
}

impl Setup {
    pub fn binding(&self, channel: u8, controller: u8) -> Option<&Binding> {
        let found = self.bindings.binary_search_by_key(&(channel, controller), Binding::key);
        self.bindings.get(found.ok()?)
    }
}

struct Held {
    project: Arc<Project>,
    /// An old setup is freed here, when a new one takes its place.
    setups: Input<Setup>,
    listener: Option<Listener>,
}

pub struct ProjectCell {
    /// Not for the audio thread.
    held: Mutex<Held>,
    pub readings: Arc<Readings>,
}

impl ProjectCell {
    pub fn new() -> (Self, Output<Setup>) {
        let (setups, output) = triple_buffer::triple_buffer(&Setup::default());
        let held = Mutex::new(Held { project: Arc::default(), setups, listener: None });
        (Self { held, readings: Arc::default() }, output)
    }

    pub fn get(&self) -> Arc<Project> {
        lock(&self.held).project.clone()
    }

    pub fn edit(&self, edit: impl FnOnce(&mut Project)) {
        let Held { project, setups, listener } = &mut *lock(&self.held);
        let osc_before = project.osc.clone();
        edit(Arc::make_mut(project));
        setups.write(Setup {
            table: project.tuning.table().copied(),
            bindings: project.bindings.clone(),
        });
        if project.osc != osc_before {
            // The old one must let go of its port first.
            *listener = None;
            *listener = project.osc.is_on.then(|| Listener::start(&project.osc, &self.readings));
        }
    }
}
