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
use crate::dsp::lanes::{only, splat};
use crate::dsp::ramp::Span;
use crate::dsp::{
    LANES, Lanes,
    pulse::Hamming,
    train::{self, Train},
};
use crate::params::groups;
use crate::stopwatch::lap;
use fearless_simd::prelude::*;

/// The second tymbal is computed for this long after it is switched off, so that it rings out.
const RING_OUT_S: f32 = 0.3;

/// One side's pulses, each with its window, its height and the poles of the plate's two modes.
pub(super) type Buckles<S> = Train<S, 7>;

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

    /// The whole signal path.
    #[inline(always)]
    fn render(&mut self, sound: &mut [Lanes<S>], scratch: &mut Scratch<S>) {
        self.ring_plates(TapPoint::Plate, sound, &mut scratch.buckles);
        self.abdomen.render(sound);
        lap("abdomen");
    }

    #[inline(always)]
    fn render_tap(&mut self, tap: TapPoint, sound: &mut [Lanes<S>], scratch: &mut Scratch<S>) {
        self.ring_plates(tap, sound, &mut scratch.buckles);
        if tap == TapPoint::Abdomen {
            for sample in sound {
                *sample = self.abdomen.tick(*sample);
            }
        }
    }
}

impl<S: Simd> Tymbals<S> {
    /// Writes the sum of both sides, at the plate or at a tap before it.
    #[inline(always)]
    fn ring_plates(&mut self, tap: TapPoint, sound: &mut [Lanes<S>], buckles: &mut Buckles<S>) {
        sound.fill(splat(self.muscle.simd(), 0.0));
        for sound in sound.chunks_mut(train::SAMPLES) {
            let start = self.muscle;
            for side in 0..if self.second_left_s > 0.0 { 2 } else { 1 } {
                // Each side follows the muscle through the same stretch of time.
                self.muscle = start;
                if tap == TapPoint::Muscle {
                    for mark in &mut *sound {
                        *mark += only(self.muscle.tick(side == 1).starts, splat(mark.simd, 1.0));
                    }
                    continue;
                }
                self.buckle_ribs(side, buckles, sound.len());
                lap("muscle and ribs");
                if tap == TapPoint::Ribs {
                    for (at, sample) in sound.iter_mut().enumerate() {
                        *sample += buckles.read(at).0;
                    }
                } else {
                    self.sides[side].1.add(buckles, sound);
                    lap("plate");
                }
            }
        }
    }

    /// Finds the events first, and then draws their pulses in a loop that has no branch.
    #[inline(always)]
    fn buckle_ribs(&mut self, side: usize, buckles: &mut Buckles<S>, samples: usize) {
        #[inline(always)]
        fn row<S: Simd>(ribs: &ribs::Ribs<S>, poles: [[Lanes<S>; 2]; 2]) -> [Lanes<S>; 7] {
            let ([middle, speed, height], [[cos1, sin1], [cos2, sin2]]) = (ribs.pulse(), poles);
            [middle, speed, height, cos1, sin1, cos2, sin2]
        }
        // Copies, so that the compiler can keep them in registers.
        let (mut muscle, mut ribs, mut since) = (self.muscle, self.sides[side].0, 0);
        let plate = &mut self.sides[side].1;
        buckles.set_gains(0, row(&ribs, plate.poles()));
        for at in 0..samples {
            if let Some(buckle) = ribs.tick(muscle.tick(side == 1)) {
                buckles.set_gains(at, row(&ribs, plate.retune(&buckle)));
                if at + 1 < samples {
                    buckles.set_gains(at + 1, row(&ribs, plate.poles()));
                }
                buckles.write(at, ribs.since_event_samples(), at);
                since = at + 1;
            } else {
                buckles.write(at, ribs.since_event_samples(), since);
            }
        }
        (self.muscle, self.sides[side].0) = (muscle, ribs);
        for at in 0..samples {
            let (time, &[middle_samples, turns_per_sample, height, ..]) = buckles.read(at);
            buckles.replace(at, Hamming { middle_samples, turns_per_sample }.at(time) * height);
        }
    }
}
