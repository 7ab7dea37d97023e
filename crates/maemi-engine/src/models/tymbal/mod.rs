//! Tamara Smyth and Julius O. Smith's model of *Cyclochila australasiae*, from "A musical
//! instrument based on a bioacoustic model of a cicada".

pub mod abdomen;
pub mod muscle;
pub mod plate;
pub mod ribs;

use super::bank::Voices;
use super::follower::Follower;
use super::gesture::{Gesture, Gestures};
use super::scratch::Scratch;
use super::{Constant, ModelKind, Performance, TapPoint, View};
use crate::dsp::ramp::Span;
use crate::dsp::{LANES, Lanes};
use crate::params::groups;
use fearless_simd::prelude::*;

/// The second tymbal is computed for this long after it is switched off, so that it rings out.
const RING_OUT_S: f32 = 0.3;

groups! {
    pub struct Settings {
        muscle: muscle::Settings,
        ribs: ribs::Settings,
        plate: plate::Settings,
        abdomen: abdomen::Settings,
    }
}

pub fn gesture(settings: &super::Settings, voice: &Performance) -> Gesture {
    Gesture::plain(&settings.call, voice, -settings.tymbal.muscle.mi_fall_st)
}

pub(super) struct Tymbals<S: Simd> {
    followers: [Follower<Gesture, 4>; LANES],
    muscle: muscle::Muscle<S>,
    sides: [(ribs::Ribs<S>, plate::Plate<S>); 2],
    second_left_s: f32,
    abdomen: abdomen::Abdomen<S>,
}

impl<S: Simd> Voices<S> for Tymbals<S> {
    const MODEL: ModelKind = ModelKind::Tymbal;

    #[inline(always)]
    fn new(simd: S) -> Self {
        Self {
            followers: [Follower::NEW; LANES],
            muscle: muscle::Muscle::new(simd),
            sides: [(ribs::Ribs::new(simd), plate::Plate::new(simd)); 2],
            second_left_s: 0.0,
            abdomen: abdomen::Abdomen::new(simd),
        }
    }

    #[inline(always)]
    fn steer(&mut self, all: &super::Settings, voices: &[Performance; LANES], span: Span<S>) {
        let settings = &all.tymbal;
        let call = Gestures::follow(span.simd, &mut self.followers, all, voices, gesture);
        let pitch = self.muscle.steer(&settings.muscle, &call, voices, span);
        let modes_hz = settings.plate.modes_hz(&settings.ribs);
        let convexity_pct =
            Constant::TymbalConvexity.of(span.simd, voices, settings.ribs.convexity_pct);
        for (ribs, plate) in &mut self.sides {
            ribs.steer(&settings.ribs, &call, pitch, modes_hz[0], convexity_pct, span);
            plate.steer(&settings.plate, modes_hz, pitch.pitch_ratio, span);
        }
        self.second_left_s = match settings.muscle.sides {
            muscle::Sides::One => (self.second_left_s - span.samples / span.rate_hz).max(0.0),
            muscle::Sides::Two => RING_OUT_S,
        };
        let volume_ml = Constant::TymbalVolume.of(span.simd, voices, settings.abdomen.volume_ml);
        self.abdomen.steer(&settings.abdomen, &call, pitch, volume_ml, span);
    }

    fn inspect(&self, lane: usize, view: &mut View) {
        view.gesture = self.followers[lane].now();
    }

    #[inline(always)]
    fn render(&mut self, sound: &mut [Lanes<S>], _: &mut Scratch<S>) {
        for sample in sound {
            *sample = self.tick().output;
        }
    }

    #[inline(always)]
    fn render_tap(&mut self, tap: TapPoint, sound: &mut [Lanes<S>], _: &mut Scratch<S>) {
        for sample in sound {
            let signals = self.tick();
            *sample = match tap {
                TapPoint::Muscle => signals.muscle,
                TapPoint::Ribs => signals.ribs,
                TapPoint::Plate => signals.plate,
                TapPoint::Abdomen => signals.abdomen,
                _ => signals.output,
            };
        }
    }
}

/// One sample at each place along the path.
struct Signals<S: Simd> {
    muscle: Lanes<S>,
    ribs: Lanes<S>,
    plate: Lanes<S>,
    abdomen: Lanes<S>,
    output: Lanes<S>,
}

impl<S: Simd> Tymbals<S> {
    /// The whole signal path.
    #[inline(always)]
    fn tick(&mut self) -> Signals<S> {
        let [left, right] = self.muscle.tick();
        let [(ribs, plate), (right_ribs, right_plate)] = &mut self.sides;
        let buckle = ribs.tick(left);
        let (mut pulses, mut ringing) = (buckle.pulse, plate.tick(&buckle));
        if self.second_left_s > 0.0 {
            let buckle = right_ribs.tick(right);
            pulses += buckle.pulse;
            ringing += right_plate.tick(&buckle);
        }
        let (abdomen, output) = self.abdomen.tick(ringing);
        Signals {
            muscle: left.mark() + right.mark(),
            ribs: pulses,
            plate: ringing,
            abdomen,
            output,
        }
    }
}
