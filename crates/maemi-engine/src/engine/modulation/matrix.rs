//! The routes as they stand just now. A depth glides to a new value, and a route that is taken
//! away fades first, so that editing never clicks.

use super::route::{MAX_ROUTES, Moves, Route, Source, is_own, place_of};
use super::sources::{SourceSet, Sources, Values};
use crate::dsp::curve::lerp;
use crate::dsp::lanes::{self, LANES, gather, splat};
use crate::engine::settings::params;
use crate::engine::smoother::Smoother;
use crate::params::Param;
use fearless_simd::{Level, dispatch, prelude::*};

/// Room for a whole set that fades out beside a whole set that fades in.
const CAPACITY: usize = 2 * MAX_ROUTES;

#[derive(Clone, Copy)]
struct Wire {
    route: Route,
    depth_nrm: f32,
    is_wanted: bool,
}

/// A parameter that some routes move.
struct Target {
    index: usize,
    param: &'static Param,
    /// Its place among a voice's moves, if it has one.
    place: Option<usize>,
    is_own: bool,
    /// Whether the note logic reads it.
    concerns_notes: bool,
    /// Its wires, which lie together.
    wires: std::ops::Range<usize>,
    /// Without modulation.
    base: f32,
    base_travel_nrm: f32,
    /// Turns travel into a share of the range.
    exponent: f32,
    /// What all voices were last given.
    shared: f32,
}

impl Target {
    #[inline]
    fn value(&self, wires: &[Wire], sources: &Values) -> f32 {
        let moved = |wire: &Wire| wire.depth_nrm * sources[wire.route.source as usize];
        let offset_nrm: f32 = wires[self.wires.clone()].iter().map(moved).sum();
        if offset_nrm == 0.0 {
            return self.base;
        }
        let travel_nrm = (self.base_travel_nrm + offset_nrm).clamp(0.0, 1.0);
        let share = if self.exponent == 1.0 { travel_nrm } else { travel_nrm.powf(self.exponent) };
        lerp(self.param.min, self.param.max, share).max(self.param.min).min(self.param.max)
    }
}

/// Neither list grows past the capacity that it is made with.
pub struct Matrix {
    /// In the order of their targets.
    wires: Vec<Wire>,
    targets: Vec<Target>,
}

impl Matrix {
    pub fn new() -> Self {
        Self { wires: Vec::with_capacity(CAPACITY), targets: Vec::with_capacity(CAPACITY) }
    }

    pub fn is_empty(&self) -> bool {
        self.wires.is_empty()
    }

    /// The sources that can move a voice just now. A macro at 0 cannot.
    pub fn live_sources(&self, shared: &Values) -> SourceSet {
        let own = self.targets.iter().filter(|target| target.is_own);
        let sources =
            own.flat_map(|it| &self.wires[it.wires.clone()]).map(|wire| wire.route.source);
        sources
            .filter(|source| !Source::MACROS.contains(source) || shared[*source as usize] != 0.0)
            .fold(0, |set, source| set | 1 << source as usize)
    }

    pub fn set(&mut self, routes: &[Route], smoother: &mut Smoother) {
        let routes = || routes.iter().filter(|route| route.is_legal()).take(MAX_ROUTES);
        for wire in &mut self.wires {
            wire.is_wanted = routes().any(|route| route.joins_the_same(&wire.route));
        }
        let key = |route: &Route| (route.target, route.source as usize);
        for &route in routes() {
            if self.wires.len() == CAPACITY {
                self.wires.retain(|wire| wire.is_wanted);
            }
            match self.wires.binary_search_by_key(&key(&route), |wire| key(&wire.route)) {
                Ok(at) => self.wires[at].route = route,
                Err(at) => self.wires.insert(at, Wire { route, depth_nrm: 0.0, is_wanted: true }),
            }
        }
        self.list_targets(smoother);
    }

    fn list_targets(&mut self, smoother: &mut Smoother) {
        for target in self.targets.drain(..).filter(|target| !target.is_own) {
            smoother.modulate(target.index, smoother.value(target.index));
            smoother.changed = true;
        }
        let mut end = 0;
        for wires in self.wires.chunk_by(|a, b| a.route.target == b.route.target) {
            let (index, start) = (wires[0].route.target, end);
            let param = &params()[index];
            end += wires.len();
            self.targets.push(Target {
                index,
                param,
                place: place_of(param),
                is_own: false,
                concerns_notes: matches!(param.group, "Playing" | "Call" | "Song" | "Movement"),
                wires: start..end,
                base: f32::NAN,
                base_travel_nrm: 0.0,
                exponent: param.skew().recip(),
                shared: f32::NAN,
            });
        }
    }

    /// Moves the depths by this share of the way, and takes up the parameters' own values.
    pub fn glide(&mut self, share: f32, smoother: &mut Smoother) {
        for wire in &mut self.wires {
            let goal_nrm = if wire.is_wanted { wire.route.depth_nrm } else { 0.0 };
            let depth_nrm = lerp(wire.depth_nrm, goal_nrm, share);
            wire.depth_nrm = if (depth_nrm - goal_nrm).abs() < 1e-5 { goal_nrm } else { depth_nrm };
        }
        let count = self.wires.len();
        self.wires.retain(|wire| wire.is_wanted || wire.depth_nrm != 0.0);
        if self.wires.len() < count {
            self.list_targets(smoother);
        }
        let model = smoother.settings.models.selection.model;
        for target in &mut self.targets {
            let (base, param) = (smoother.value(target.index), target.param);
            if std::mem::replace(&mut target.base, base) != base {
                target.base_travel_nrm =
                    ((base - param.min) / (param.max - param.min)).max(0.0).powf(param.skew());
            }
            target.is_own = target.place.is_some_and(|place| is_own(place, model));
        }
    }

    /// Gives the settings the values that all voices share.
    pub fn move_shared(&mut self, sources: &Values, smoother: &mut Smoother) {
        for target in &mut self.targets {
            let value =
                if target.is_own { target.base } else { target.value(&self.wires, sources) };
            smoother.modulate(target.index, value);
            smoother.changed |=
                std::mem::replace(&mut target.shared, value) != value && target.concerns_notes;
        }
    }

    #[inline]
    pub fn move_voice(&self, sources: &Values, moves: &mut Moves) {
        *moves = Moves::default();
        for target in self.targets.iter().filter(|target| target.is_own) {
            if let Some(moved) = target.place.and_then(|place| moves.get_mut(place)) {
                *moved = target.value(&self.wires, sources) - target.base;
            }
        }
    }

    /// The same for eight voices at once.
    pub fn move_voices(&self, voices: &mut [Sources; LANES]) {
        voices.iter_mut().for_each(|voice| voice.moves = Moves::default());
        dispatch!(Level::baseline(), simd => for target in self.targets.iter().filter(|it| it.is_own) {
            let (mut offset_nrm, Param { min, max, .. }) = (splat(simd, 0.0), *target.param);
            for wire in &self.wires[target.wires.clone()] {
                let source = wire.route.source as usize;
                offset_nrm += gather(simd, voices, |voice| voice.values[source]) * wire.depth_nrm;
            }
            let mut share = (offset_nrm + target.base_travel_nrm).max(0.0).min(1.0);
            if target.exponent != 1.0 {
                share = lanes::only(share.simd_gt(0.0), lanes::exp2(lanes::log2(share) * target.exponent));
            }
            let value = (share * (max - min) + min).min(max);
            let moved = lanes::only(!offset_nrm.simd_eq(0.0), value - target.base);
            let Some(place) = target.place else { continue };
            voices.iter_mut().zip(moved.as_slice()).for_each(|(voice, &moved)| voice.moves[place] = moved);
        });
    }

    /// Each moved parameter's index, and its value for a voice with these sources.
    pub fn values<'a>(&'a self, sources: &'a Values) -> impl Iterator<Item = (usize, f32)> + 'a {
        let value = |target: &Target| {
            if target.is_own { target.value(&self.wires, sources) } else { target.shared }
        };
        self.targets.iter().map(move |target| (target.index, value(target)))
    }
}
