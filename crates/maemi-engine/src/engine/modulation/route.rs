//! What moves what.

use crate::engine::settings::params;
use crate::models::{Constant, ModelKind};
use crate::params::{Param, choices};

pub const MAX_ROUTES: usize = 32;

choices! {
    /// Each with its name in a preset file.
    pub enum Source {
        Lfo1 = "lfo1",
        Lfo2 = "lfo2",
        Envelope = "envelope",
        Velocity = "velocity",
        Key = "key",
        Pressure = "pressure",
        Wheel = "wheel",
        Slide = "slide",
        Random = "random",
        Macro1 = "macro1",
        Macro2 = "macro2",
        Macro3 = "macro3",
        Macro4 = "macro4",
    }
}

impl Source {
    pub const MACROS: [Self; 4] = [Self::Macro1, Self::Macro2, Self::Macro3, Self::Macro4];

    pub fn id(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Whether it goes from −1 to 1. The others go from 0 to 1.
    pub fn is_bipolar(self) -> bool {
        matches!(self, Self::Lfo1 | Self::Lfo2 | Self::Key | Self::Random)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub source: Source,
    /// An index of [`params`].
    pub target: usize,
    /// How far the source at 1 moves the control, as a share of its travel from −1 to 1.
    pub depth_nrm: f32,
}

impl Route {
    pub fn can_move(param: &Param) -> bool {
        param.is_real() && param.is_sound()
    }

    pub(super) fn is_legal(&self) -> bool {
        params().get(self.target).is_some_and(Self::can_move) && self.depth_nrm.abs() <= 1.0
    }

    pub fn joins_the_same(&self, other: &Self) -> bool {
        (self.source, self.target) == (other.source, other.target)
    }
}

choices! {
    /// The parameters of which each voice has its own value, beside each [`Constant`].
    pub enum Own {
        Gain = "gain",
        Pan = "pan",
        Transpose = "transpose",
        Vibrato = "vibrato",
        VibratoRate = "vibrato_rate",
        Lfo1Rate = "lfo1_rate",
        Lfo1Depth = "lfo1_depth",
        Lfo2Rate = "lfo2_rate",
        Lfo2Depth = "lfo2_depth",
        Sustain = "sustain",
        Brightness = "brightness",
        Volume = "abdomen_volume",
        Area = "tympanal_area",
        Jitter = "jitter",
    }
}

/// What a voice adds to each [`Own`] and then to each [`Constant`], in their units.
pub(super) type Moves = [f32; Own::ALL.len() + Constant::ALL.len()];

/// A parameter's place in [`Moves`].
pub(super) fn place_of(param: &Param) -> Option<usize> {
    Own::NAMES.iter().chain(Constant::NAMES).position(|id| *id == param.id)
}

/// The forest's singers belong to no note, so its level, its pan and its focus move for all.
pub(super) fn is_own(place: usize, model: ModelKind) -> bool {
    let is_focus = place == Own::ALL.len() + Constant::PitchFocus as usize;
    model != ModelKind::Forest || (place > Own::Pan as usize && !is_focus)
}

/// Whether a route moves this parameter for each voice apart. It moves any other for all voices at
/// once, and the newest note then gives its sources.
pub fn moves_each_voice(param: &Param, model: ModelKind) -> bool {
    place_of(param).is_some_and(|place| is_own(place, model))
}
