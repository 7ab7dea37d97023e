//! The instruments. Two plain values cross into one: its [`Settings`] and a [`Performance`]
//! for each voice.

mod bank;
pub mod call;
pub mod cicada;
pub mod dolphin;
mod follower;
pub mod forest;
mod gesture;
mod offsets;
mod performance;
pub mod score;
mod scratch;
pub mod song;
pub mod subtractive;
mod tap;
pub mod tymbal;

pub use call::Phase;
pub use gesture::Gesture;
pub use offsets::{Constant, Offsets};
pub use performance::{Performance, Shifts};
pub use tap::{Tap, TapPoint};

use crate::dsp::{Frame, LANES, speakers::Speakers};
use crate::params::{Param, choices, groups, settings};
use bank::Bank;
use fearless_simd::{Level, dispatch};

/// The top of de Jong's range, and the key at which a call is at home.
pub const E5_HZ: f32 = 659.255;
/// Room for 64 voices, and as many again that fade after being stolen.
pub const SLOTS: usize = 128;
/// The most samples that lie between two control points.
pub const MAX_SPAN_SAMPLES: usize = 256;
/// Most models run at this rate or more, which leaves room for the overtones that they make.
pub const MIN_INTERNAL_RATE_HZ: f32 = 88_200.0;

/// The samples of one span, for a pair of channels.
pub type Bus = [Frame; MAX_SPAN_SAMPLES];

choices! {
    pub enum ModelKind {
        Cicada = "cicada",
        Tymbal = "tymbal",
        Subtractive = "subtractive",
        Dolphin = "dolphin",
        Forest = "forest",
    }
}

settings! {
    pub struct Selection in "Instrument" {
        /// Which kind of animal, or synthesizer, sings.
        model: ModelKind = Param::choice("model", "Model", ModelKind::NAMES),
    }
}

groups! {
    /// The physical constants of all models.
    pub struct Settings {
        selection: Selection,
        call: call::Shape,
        pattern: song::Pattern,
        cicada: cicada::Settings,
        tymbal: tymbal::Settings,
        subtractive: subtractive::Settings,
        dolphin: dolphin::Settings,
        forest: forest::Settings,
    }
}

/// What the editor's drawings show of one voice. Each model fills in its own part.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct View {
    pub cicada: cicada::Pose,
    /// The envelopes of life size.
    pub arch_st: f32,
    pub buzz_nrm: f32,
    pub gesture: Gesture,
    pub forest: forest::Map,
}

/// What reaches a model from outside its voices.
#[derive(Clone, Copy, Debug, Default)]
pub struct Environment {
    pub breaths: forest::breath::Breaths,
    /// The level at which the forest sounds with no key held.
    pub drone_gain: f32,
    pub seed: u32,
}

/// What a model is to do up to the next control point.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub settings: &'a Settings,
    /// As each will stand when the samples are over.
    pub voices: &'a [Performance; SLOTS],
    /// The forest's breath, drone and seed.
    pub air: &'a Environment,
    pub samples: usize,
    /// One of the model's taps, to render in place of its output.
    pub tap: Option<usize>,
}

impl Plan<'_> {
    /// What the tap means to this model.
    fn tap_point(&self, model: ModelKind) -> Option<TapPoint> {
        model.tap_points().get(self.tap?).copied()
    }
}

/// All the voices of one model, running at a multiple of the engine's rate.
pub trait Model: Send {
    fn taps(&self) -> &'static [Tap];

    /// Forgets whatever outlasts its voices.
    fn reset(&mut self) {}

    /// Whether it still sounds with no voice.
    fn is_ringing(&self) -> bool {
        false
    }

    /// The engine may steer again before all the samples are rendered.
    fn steer(&mut self, plan: Plan);

    /// Writes the next samples into `mix`, which holds zeros. How they are divided among calls changes nothing.
    fn render(&mut self, mix: &mut [Bus], samples: usize);

    fn inspect(&self, slot: usize, view: &mut View);

    /// Gives a forest the species of its mix. With none it has its own four.
    fn set_species(&mut self, _species: &mut dyn Iterator<Item = forest::Guest<'_>>) {}

    /// For a model whose singers have songs of their own.
    fn set_tempo(&mut self, _beat_ms: f32) {}

    /// What each of the first eight voices gave to the last render, if they are alone and in the
    /// middle. It lets a fit sing eight stretches of a song at once.
    fn voices_apart(&self, _samples: &mut [[f32; LANES]]) {}
}

/// The power of two that brings a rate to at least another.
pub fn oversampling(rate_hz: f32, least_hz: f32) -> usize {
    ((least_hz / rate_hz).ceil() as usize).next_power_of_two()
}

impl ModelKind {
    /// Returns the model, and how many of its samples make one frame at `rate_hz`.
    pub fn build(self, level: Level, rate_hz: f32, speakers: Speakers) -> (Box<dyn Model>, usize) {
        let factor = match self {
            Self::Dolphin => oversampling(rate_hz, MIN_INTERNAL_RATE_HZ).max(2),
            Self::Forest => oversampling(rate_hz, forest::MIN_RATE_HZ),
            _ => oversampling(rate_hz, MIN_INTERNAL_RATE_HZ),
        };
        let own_hz = rate_hz * factor as f32;
        let model = dispatch!(level, simd => match self {
            Self::Cicada => Bank::<_, cicada::Cicadas<_>>::boxed(simd, own_hz),
            Self::Tymbal => Bank::<_, tymbal::Tymbals<_>>::boxed(simd, own_hz),
            Self::Subtractive => Bank::<_, subtractive::Synths<_>>::boxed(simd, own_hz),
            Self::Dolphin => dolphin::Dolphins::boxed(simd, own_hz, rate_hz / 2.0),
            Self::Forest => forest::Forest::boxed(simd, own_hz, speakers),
        });
        (model, factor)
    }
}
