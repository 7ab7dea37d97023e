//! The parameters as the editor handles them: gestures for the host, undo, and A/B.

use super::history::{Edit, History, repeat_changes, subject};
use super::host::Host;
use maemi_engine::engine::{MAX_ROUTES, Settings, modulation::Moved, param_index, params};
use maemi_engine::params::Kind;
use maemi_files::patch::{Extras, Patch, Project};
use std::mem::take;
use std::sync::Arc;
use std::time::Duration;

/// A host applies an edit a little later, or never if automation overrules it.
const HOST_DELAY_S: f64 = 0.4;
/// Turns of the wheel that follow this closely are undone together.
const MERGE_S: f64 = 0.8;
/// A step with more edits has loaded another sound. Darker and its like have fewer.
const MOST_EDITS_OF_ONE_SOUND: usize = 8;

#[derive(Clone, Copy)]
struct Change {
    index: usize,
    before: f32,
    after: f32,
}

pub struct Controls {
    pub host: Arc<dyn Host>,
    /// These two are as they were when the frame began.
    pub project: Arc<Project>,
    pub settings: Settings,
    /// The parameter that waits for a controller.
    pub learning: Option<usize>,
    /// Where the routes have moved their targets, while something sounds.
    pub moved: Moved,
    /// Why an edit was refused in this frame.
    pub refusal: Option<String>,
    /// Whether the user has changed anything in the last frame.
    pub has_edited: bool,
    shown: Patch,
    /// What the host last gave, which `shown` has a copy of.
    extras: Arc<Extras>,
    /// Until when each parameter shows the editor's value, whatever the host says.
    edited_until_s: Vec<f64>,
    /// The gestures that are open, and whether each was renewed in this frame.
    gestures: Vec<(Change, bool)>,
    /// What has ended in this frame.
    step: Vec<Edit>,
    history: History,
    /// When the last step was made, if it was a nudge.
    last_nudge_s: Option<f64>,
    /// Whether this frame's step is one.
    is_nudge: bool,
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
            settings: Settings::default(),
            learning: None,
            host,
            moved: [None; MAX_ROUTES],
            refusal: None,
            has_edited: false,
            shown: Patch::default(),
            extras: Arc::default(),
            edited_until_s: vec![0.0; params().len()],
            gestures: Vec::new(),
            step: Vec::new(),
            history: History::default(),
            last_nudge_s: None,
            is_nudge: false,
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

    /// Whether the host has taken over every edit.
    pub fn has_settled(&self) -> bool {
        self.edited_until_s.iter().all(|&until_s| until_s == 0.0)
    }

    pub fn edit_project(&mut self, mut edit: impl FnMut(&mut Project)) {
        let before = self.host.project();
        self.change_project(&mut edit);
        self.step.push(Edit::Project([before, self.project.clone()]));
    }

    /// Part of a drag, which is undone as one.
    pub fn nudge_project(&mut self, edit: impl FnMut(&mut Project)) {
        self.edit_project(edit);
        self.is_nudge = true;
    }

    pub fn extras(&self) -> Arc<Extras> {
        self.extras.clone()
    }

    /// Shows why an entry was refused, if it was.
    pub fn refuse(&mut self, reason: Option<String>) {
        self.refusal = reason.or(self.refusal.take());
    }

    /// An edit that fails changes nothing, and its reason is shown.
    pub fn edit_extras(&mut self, edit: impl FnOnce(&mut Extras) -> Result<(), String>) {
        let (before, mut extras) = (self.extras(), self.shown.extras.clone());
        match edit(&mut extras) {
            Ok(()) if extras == *before => {}
            Ok(()) => {
                self.send_extras(Arc::new(extras));
                self.step.push(Edit::Extras([before, self.extras()]));
            }
            Err(reason) => self.refusal = Some(reason),
        }
    }

    /// Part of a drag, or of typing, which is undone as one.
    pub fn nudge_extras(&mut self, edit: impl FnOnce(&mut Extras) -> Result<(), String>) {
        self.edit_extras(edit);
        self.is_nudge = true;
    }

    fn send_extras(&mut self, extras: Arc<Extras>) {
        self.host.set_extras(extras);
        self.read_extras();
    }

    fn read_extras(&mut self) {
        let extras = self.host.extras();
        if !Arc::ptr_eq(&extras, &self.extras) {
            self.shown.extras.clone_from(&extras);
            self.extras = extras;
        }
    }

    /// After a save or a change of name, which are no edits of the sound.
    pub fn name_preset(&mut self, named: &Project) {
        self.change_project(&mut |project| project.name_preset_as(named));
        self.host.presets_changed();
    }

    fn change_project(&mut self, edit: &mut dyn FnMut(&mut Project)) {
        self.host.edit_project(edit);
        self.project = self.host.project();
    }

    pub fn begin_frame(&mut self, ctx: &egui::Context) {
        self.now_s = ctx.input(|input| input.time);
        let values: Vec<f32> = (0..params().len()).map(|index| self.host.value(index)).collect();
        // These are read after the values, since a program change is announced before it sets any.
        let (project, extras) = (self.host.project(), self.host.extras());
        let is_replaced = project.preset != self.project.preset
            || !Arc::ptr_eq(&extras, &self.extras) && extras != self.extras;
        if is_replaced {
            self.record_replacement(&project);
        }
        self.project = project;
        if !Arc::ptr_eq(&extras, &self.extras) {
            self.shown.extras.clone_from(&extras);
            self.extras = extras;
        }
        for (index, (param, value)) in params().iter().zip(values).enumerate() {
            let value = param.constrain(value);
            if self.now_s >= self.edited_until_s[index] || value == self.value(index) {
                self.shown.set(index, value);
                self.edited_until_s[index] = 0.0;
            }
        }
        self.settings = self.shown.settings();
    }

    /// The steps so far belong to the old sound, so undo must first lead back to that.
    fn record_replacement(&mut self, project: &Arc<Project>) {
        self.edited_until_s.fill(0.0);
        self.last_nudge_s = None;
        if self.can_undo() || self.can_redo() {
            // The new sound is filled in when it is undone, by which time all of it has arrived.
            let sound = Edit::Sound(Box::new([self.shown.clone(), Patch::default()]));
            let name = Edit::Project([self.project.clone(), project.clone()]);
            self.history.record(vec![sound, name], false);
        }
    }

    /// Ends every gesture that was not renewed, so that none outlives its control.
    pub fn end_frame(&mut self, ctx: &egui::Context) {
        for (change, renewed) in take(&mut self.gestures) {
            if renewed {
                self.gestures.push((change, false));
            } else {
                self.host.end(change.index);
                self.record(change);
            }
        }
        // A drag that pauses is still one drag.
        if ctx.dragged_id().is_some() && ctx.drag_started_id().is_none() {
            self.last_nudge_s = self.last_nudge_s.map(|_| self.now_s);
        } else if ctx.drag_started_id().is_some() {
            self.last_nudge_s = None;
        }
        let (mut step, is_nudge) = (take(&mut self.step), take(&mut self.is_nudge));
        step.retain(|edit| !edit.changes_nothing());
        self.has_edited = !step.is_empty();
        if self.has_edited {
            let follows = self.last_nudge_s.is_some_and(|at_s| self.now_s < at_s + MERGE_S);
            self.history.record(step, is_nudge && follows);
            self.last_nudge_s = is_nudge.then_some(self.now_s);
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
        self.last_nudge_s = None;
    }

    /// Part of a gesture that lasts as long as this is called in every frame.
    pub fn drag(&mut self, index: usize, value: f32) {
        let (before, after) = (self.value(index), params()[index].constrain(value));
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
        if self.gestures.iter().any(|(change, _)| change.index == index) {
            return self.drag(index, value);
        }
        self.record(Change { index, before, after });
        self.send_whole(index, after);
    }

    /// A whole gesture that is undone together with the ones just before it.
    pub fn nudge(&mut self, index: usize, value: f32) {
        self.set(index, value);
        self.is_nudge = true;
    }

    fn record(&mut self, Change { index, before, after }: Change) {
        if params()[index].kind != Kind::Trigger {
            self.step.push(Edit::Param(index, [before, after]));
        }
    }

    /// Takes over a whole sound, as one step of undo.
    pub fn load(&mut self, patch: &Patch) {
        if !patch.sounds_like(&self.shown) {
            self.host.sound_changes();
        }
        for (index, &value) in patch.values().iter().enumerate() {
            if params()[index].is_sound() {
                self.set(index, value);
            }
        }
        self.edit_extras(|extras| {
            extras.clone_from(&patch.extras);
            Ok(())
        });
    }

    pub fn can_undo(&self) -> bool {
        !self.history.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.history.redo.is_empty()
    }

    /// This and `redo` return what has changed.
    pub fn undo(&mut self) -> Option<&'static str> {
        let step = self.history.undo.pop_if(|_| self.gestures.is_empty())?;
        let reversed = self.take_back(step);
        Some(subject(self.history.redo.push_mut(reversed)))
    }

    pub fn redo(&mut self) -> Option<&'static str> {
        let step = self.history.redo.pop_if(|_| self.gestures.is_empty())?;
        let reversed = self.take_back(step);
        Some(subject(self.history.undo.push_mut(reversed)))
    }

    /// Returns the step that did so.
    fn take_back(&mut self, mut step: Vec<Edit>) -> Vec<Edit> {
        self.last_nudge_s = None;
        let is_whole = |edit: &Edit| matches!(edit, Edit::Sound(_));
        if step.len() > MOST_EDITS_OF_ONE_SOUND || step.iter().any(is_whole) {
            self.host.sound_changes();
        }
        step.reverse();
        for edit in &mut step {
            edit.reverse();
            match edit {
                Edit::Param(index, [_, value]) => self.send_whole(*index, *value),
                Edit::Project(states) => self.change_project(&mut |it| repeat_changes(it, states)),
                Edit::Extras([_, extras]) => self.send_extras(extras.clone()),
                Edit::Sound(patches) => {
                    patches[0] = self.shown.clone();
                    for (index, _) in params().iter().enumerate().filter(|(_, it)| it.is_sound()) {
                        self.send_whole(index, patches[1].values()[index]);
                    }
                    self.send_extras(Arc::new(patches[1].extras.clone()));
                }
                Edit::OtherSide(patches) => {
                    self.other.get_or_insert_default().0 = patches[1].clone();
                }
            }
        }
        step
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
        let (other, _) = self.other.get_or_insert_with(|| (self.shown.clone(), History::default()));
        let before = std::mem::replace(other, self.shown.clone());
        self.step.push(Edit::OtherSide(Box::new([before, self.shown.clone()])));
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
