//! The parameters as the editor handles them: gestures for the host, undo, and A/B.

use maemi_engine::engine::{param_index, params};
use maemi_engine::params::Kind;
use maemi_files::patch::{Patch, Project};
use maemi_sensor::Status;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// A host applies an edit a little later, or never if automation overrules it.
const HOST_DELAY_S: f64 = 0.4;
/// Turns of the wheel that follow this closely are undone together.
const MERGE_S: f64 = 0.8;
const MAX_UNDO_STEPS: usize = 500;

/// Parameters go by their index in [`params`], and values are in their own units.
pub trait Host: Send + Sync {
    fn value(&self, index: usize) -> f32;
    fn begin(&self, index: usize);
    fn set(&self, index: usize, value: f32);
    fn end(&self, index: usize);
    fn project(&self) -> Arc<Project>;
    fn edit_project(&self, edit: &mut dyn FnMut(&mut Project));
    fn osc_status(&self) -> Status;
    fn preset_folder(&self) -> Option<PathBuf>;
}

#[derive(Clone, Copy)]
struct Change {
    index: usize,
    before: f32,
    after: f32,
}

#[derive(Default)]
struct History {
    undo: Vec<Vec<Change>>,
    redo: Vec<Vec<Change>>,
}

pub struct Controls {
    pub host: Arc<dyn Host>,
    /// As it was when the frame began.
    pub project: Arc<Project>,
    /// The parameter that waits for a controller.
    pub learning: Option<usize>,
    shown: Patch,
    /// Until when each parameter shows the editor's value, whatever the host says.
    edited_until_s: Vec<f64>,
    /// The gestures that are open, and whether each was renewed in this frame.
    gestures: Vec<(Change, bool)>,
    /// What has ended in this frame.
    step: Vec<Change>,
    history: History,
    last_nudge: Option<(usize, f64)>,
    /// The side of A/B that is not being heard.
    other: Option<(Patch, History)>,
    pub on_b: bool,
    now_s: f64,
}

/// Ids in the editor are its own constants, and a test draws every view.
pub fn index_of(id: &str) -> usize {
    let index = param_index(id);
    debug_assert!(index.is_some(), "no parameter {id}");
    index.unwrap_or_default()
}

impl Controls {
    pub fn new(host: Arc<dyn Host>) -> Self {
        Self {
            project: host.project(),
            learning: None,
            host,
            shown: Patch::default(),
            edited_until_s: vec![0.0; params().len()],
            gestures: Vec::new(),
            step: Vec::new(),
            history: History::default(),
            last_nudge: None,
            other: None,
            on_b: false,
            now_s: 0.0,
        }
    }

    pub fn patch(&self) -> &Patch {
        &self.shown
    }

    pub fn value(&self, index: usize) -> f32 {
        self.shown.values()[index]
    }

    pub fn edit_project(&mut self, mut edit: impl FnMut(&mut Project)) {
        self.host.edit_project(&mut edit);
        self.project = self.host.project();
    }

    pub fn begin_frame(&mut self, ctx: &egui::Context) {
        self.project = self.host.project();
        self.now_s = ctx.input(|input| input.time);
        for (index, param) in params().iter().enumerate() {
            let value = param.constrain(self.host.value(index));
            if self.now_s >= self.edited_until_s[index] || value == self.value(index) {
                self.shown.set(index, value);
                self.edited_until_s[index] = 0.0;
            }
        }
    }

    /// Ends every gesture that was not renewed, so that none outlives its control.
    pub fn end_frame(&mut self, ctx: &egui::Context) {
        for (change, renewed) in std::mem::take(&mut self.gestures) {
            if renewed {
                self.gestures.push((change, false));
            } else {
                self.host.end(change.index);
                self.step.push(change);
            }
        }
        let mut step = std::mem::take(&mut self.step);
        step.retain(|c| c.before != c.after && params()[c.index].kind != Kind::Trigger);
        if !step.is_empty() {
            self.history.redo.clear();
            self.history.undo.push(step);
            self.history.undo.drain(..self.history.undo.len().saturating_sub(MAX_UNDO_STEPS));
            ctx.request_repaint();
        }
        if self.edited_until_s.iter().any(|&until_s| until_s > self.now_s) {
            ctx.request_repaint_after(Duration::from_secs_f64(HOST_DELAY_S));
        }
    }

    /// The next window has a clock of its own.
    pub fn end_gestures(&mut self) {
        self.gestures.iter_mut().for_each(|(_, renewed)| *renewed = false);
        self.end_frame(&egui::Context::default());
        self.edited_until_s.fill(0.0);
        self.learning = None;
        self.last_nudge = None;
    }

    /// Part of a gesture that lasts as long as this is called in every frame.
    pub fn drag(&mut self, index: usize, value: f32) {
        let (before, after) = (self.value(index), params()[index].constrain(value));
        self.last_nudge = None;
        match self.gestures.iter_mut().find(|(change, _)| change.index == index) {
            Some((change, renewed)) => (change.after, *renewed) = (after, true),
            None if after == before => return,
            None => {
                self.host.begin(index);
                self.gestures.push((Change { index, before, after }, true));
            }
        }
        if after != before {
            self.send(index, after);
        }
    }

    /// A whole gesture.
    pub fn set(&mut self, index: usize, value: f32) {
        let (before, after) = (self.value(index), params()[index].constrain(value));
        self.last_nudge = None;
        if self.gestures.iter().any(|(change, _)| change.index == index) {
            return self.drag(index, value);
        }
        self.step.push(Change { index, before, after });
        self.send_whole(index, after);
    }

    /// A whole gesture that is undone together with the ones just before it.
    pub fn nudge(&mut self, index: usize, value: f32) {
        let follows = self
            .last_nudge
            .is_some_and(|(last, at_s)| last == index && self.now_s < at_s + MERGE_S);
        self.set(index, value);
        if follows
            && let Some(change) = self.step.last_mut()
            && let Some(earlier) = self.history.undo.pop_if(|step| step[0].index == index)
        {
            change.before = earlier[0].before;
        }
        self.last_nudge = Some((index, self.now_s));
    }

    /// Takes over a whole sound, as one step of undo.
    pub fn load(&mut self, patch: &Patch) {
        for (index, &value) in patch.values().iter().enumerate() {
            if params()[index].is_sound() {
                self.set(index, value);
            }
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.history.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.history.redo.is_empty()
    }

    pub fn undo(&mut self) {
        if let Some(step) = self.history.undo.pop_if(|_| self.gestures.is_empty()) {
            step.iter().rev().for_each(|change| self.send_whole(change.index, change.before));
            self.history.redo.push(step);
        }
    }

    pub fn redo(&mut self) {
        if let Some(step) = self.history.redo.pop_if(|_| self.gestures.is_empty()) {
            step.iter().for_each(|change| self.send_whole(change.index, change.after));
            self.history.undo.push(step);
        }
    }

    /// Each side keeps its own undo. B starts as a copy of A.
    pub fn swap_sides(&mut self) {
        let (patch, history) =
            self.other.take().unwrap_or_else(|| (self.shown.clone(), History::default()));
        self.other = Some((self.shown.clone(), std::mem::replace(&mut self.history, history)));
        self.on_b = !self.on_b;
        self.load(&patch);
        self.step.clear();
    }

    pub fn copy_to_other_side(&mut self) {
        self.other = None;
    }

    fn send_whole(&mut self, index: usize, value: f32) {
        if value != self.value(index) {
            self.host.begin(index);
            self.send(index, value);
            self.host.end(index);
        }
    }

    fn send(&mut self, index: usize, value: f32) {
        self.shown.set(index, value);
        self.edited_until_s[index] = self.now_s + HOST_DELAY_S;
        self.host.set(index, value);
    }
}
