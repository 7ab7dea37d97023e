//! What can be undone. A step is all that ended in one frame.

use maemi_engine::engine::params;
use maemi_files::patch::{Extras, Patch, Project};
use std::sync::Arc;

const MAX_STEPS: usize = 500;

/// Each holds the state before it and the state after it.
pub enum Edit {
    /// By the parameter's index.
    Param(usize, [f32; 2]),
    Project([Arc<Project>; 2]),
    Extras([Arc<Extras>; 2]),
    /// The host has put another sound in place, as by a program change.
    Sound(Box<[Patch; 2]>),
    /// The sound of the side of A/B that is not being heard.
    OtherSide(Box<[Patch; 2]>),
}

impl Edit {
    pub fn changes_nothing(&self) -> bool {
        match self {
            Self::Param(_, [before, after]) => before == after,
            Self::Project([before, after]) => before == after,
            Self::Extras([before, after]) => before == after,
            Self::Sound(patches) | Self::OtherSide(patches) => patches[0].sounds_like(&patches[1]),
        }
    }

    pub fn reverse(&mut self) {
        match self {
            Self::Param(_, values) => values.reverse(),
            Self::Project(projects) => projects.reverse(),
            Self::Extras(extras) => extras.reverse(),
            Self::Sound(patches) | Self::OtherSide(patches) => patches.reverse(),
        }
    }

    /// Starts where `earlier` did, if that is an edit of the same thing.
    fn absorb(&mut self, earlier: &Self) -> bool {
        match (self, earlier) {
            (Self::Param(index, values), Self::Param(other, old)) if index == other => {
                values[0] = old[0];
            }
            (Self::Project(projects), Self::Project(old)) => projects[0] = old[0].clone(),
            (Self::Extras(extras), Self::Extras(old)) => extras[0] = old[0].clone(),
            _ => return false,
        }
        true
    }
}

/// What a step changes, in the user's words.
pub fn subject(step: &[Edit]) -> &'static str {
    match step {
        [Edit::Param(index, _)] => params()[*index].label(),
        [Edit::OtherSide(_)] => "the other side of A/B",
        [Edit::Project([from, to])] if from.bindings != to.bindings => "the MIDI mappings",
        [Edit::Project([from, to])] if from.tuning != to.tuning => "the tuning",
        [Edit::Project([from, to])] if from.osc != to.osc => "OSC",
        [Edit::Extras([from, to])] if from.routes != to.routes => "the routes",
        [Edit::Extras([from, to])] if from.macro_names != to.macro_names => "a macro's name",
        [Edit::Extras([from, to])] if from.song_text() != to.song_text() => "the song",
        [Edit::Extras([from, to])] if from.species != to.species => "the forest's species",
        _ => "the sound",
    }
}

/// Makes in `project` the changes that lead from one state to another, and no others.
pub fn repeat_changes(project: &mut Project, [from, to]: &[Arc<Project>; 2]) {
    fn follow<T: Clone + PartialEq>(field: &mut T, from: &T, to: &T) {
        if from != to {
            field.clone_from(to);
        }
    }
    follow(&mut project.preset, &from.preset, &to.preset);
    follow(&mut project.preset_id, &from.preset_id, &to.preset_id);
    follow(&mut project.preset_text, &from.preset_text, &to.preset_text);
    follow(&mut project.home, &from.home, &to.home);
    follow(&mut project.tuning, &from.tuning, &to.tuning);
    follow(&mut project.bindings, &from.bindings, &to.bindings);
    follow(&mut project.osc, &from.osc, &to.osc);
}

#[derive(Default)]
pub struct History {
    pub undo: Vec<Vec<Edit>>,
    pub redo: Vec<Vec<Edit>>,
}

impl History {
    /// With `continues`, a single edit joins the last step if that edited the same thing.
    pub fn record(&mut self, mut step: Vec<Edit>, continues: bool) {
        if let (true, [edit], Some([earlier])) =
            (continues, &mut step[..], self.undo.last().map(Vec::as_slice))
            && edit.absorb(earlier)
        {
            self.undo.pop();
        }
        self.redo.clear();
        self.undo.push(step);
        self.undo.drain(..self.undo.len().saturating_sub(MAX_STEPS));
    }
}
