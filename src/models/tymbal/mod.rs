//! Tamara Smyth and Julius O. Smith's model of *Cyclochila australasiae*, from "A musical
//! instrument based on a bioacoustic model of a cicada".

pub mod abdomen;
pub mod muscle;
pub mod plate;
pub mod ribs;

use super::bank::Voices;
use super::gesture::{Follower, Gesture, Gestures};
use super::scratch::Scratch;
use super::{Performance, Tap, View};
use crate::dsp::ramp::Span;
use crate::dsp::{LANES, Lanes};
use crate::params::groups;
use fearless_simd::prelude::*;

/// The second tymbal is computed for this long after it is switched off, so that it rings out.
const RING_OUT_S: f32 = 0.3;

/// Places among the taps.
const MUSCLE: usize = 0;
const RIBS: usize = 1;
const PLATE: usize = 2;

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
    followers: [Follower; LANES],
    muscle: muscle::Muscle<S>,
    sides: [(ribs::Ribs<S>, plate::Plate<S>); 2],
    second_left_s: f32,
    abdomen: abdomen::Abdomen<S>,
}

impl<S: Simd> Voices<S> for Tymbals<S> {
    const TAPS: &'static [Tap] = &[
        Tap { name: "muscle", is_impulses: true },
        Tap::signal("ribs"),
        Tap::signal("plate"),
        Tap::signal("abdomen"),
    ];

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
    fn steer(
        &mut self,
        all: &super::Settings,
        voices: &[Performance; LANES],
        _: Option<usize>,
        span: Span<S>,
    ) {
        let settings = &all.tymbal;
        let call = Gestures::follow(span.simd, &mut self.followers, all, voices, gesture);
        let (rate_hz, pitch_ratio) = self.muscle.steer(&settings.muscle, &call, voices, span);
        let modes_hz = settings.plate.modes_hz(&settings.ribs);
        for (ribs, plate) in &mut self.sides {
            ribs.steer(&settings.ribs, &call, [rate_hz, pitch_ratio], modes_hz[0], span);
            plate.steer(&settings.plate, modes_hz, pitch_ratio, span);
        }
        self.second_left_s = match settings.muscle.sides {
            muscle::Sides::One => (self.second_left_s - span.samples / span.rate_hz).max(0.0),
            muscle::Sides::Two => RING_OUT_S,
        };
        self.abdomen.steer(&settings.abdomen, &call, [rate_hz, pitch_ratio], span);
    }

    fn inspect(&self, lane: usize, view: &mut View) {
        view.gesture = self.followers[lane].gesture();
    }

    #[inline(always)]
    fn render(&mut self, sound: &mut [Lanes<S>], _: &mut Scratch<S>, tap: Option<usize>) {
        for sample in sound {
            *sample = self.tick(tap);
        }
    }
}

impl<S: Simd> Tymbals<S> {
    /// The whole signal path.
    #[inline(always)]
    fn tick(&mut self, tap: Option<usize>) -> Lanes<S> {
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
        match tap {
            None => output,
            Some(MUSCLE) => left.mark() + right.mark(),
            Some(RIBS) => pulses,
            Some(PLATE) => ringing,
            Some(_) => abdomen,
        }
    }
}
