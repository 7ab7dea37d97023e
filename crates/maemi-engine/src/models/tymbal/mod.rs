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
    train::{self, Train},
};
use crate::params::groups;
use crate::stopwatch::lap;
use fearless_simd::prelude::*;
use muscle::Muscle;

/// The second tymbal is computed for this long after it is switched off, so that it rings out.
const RING_OUT_S: f32 = 0.3;

/// One side's pulses, with the poles that they meet in the plate.
pub(super) type Buckles<S> = Train<S, 4>;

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
    muscle: Muscle<S>,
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
            muscle: Muscle::new(simd),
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
    fn render(&mut self, sound: &mut [Lanes<S>], Scratch { buckles, .. }: &mut Scratch<S>) {
        for sound in sound.chunks_mut(train::SAMPLES) {
            self.render_second_side(TapPoint::Plate, sound, buckles);
            // The muscle buckles the ribs: one pulse for each.
            self.muscle = self.buckle_ribs(0, buckles, sound.len());
            lap("muscle and ribs");
            // The pulses ring the plate, and both sides' plates sound the abdomen.
            if self.sides[0].1.is_still() && self.abdomen.is_still() {
                self.radiate::<false>(buckles, sound);
            } else {
                self.radiate::<true>(buckles, sound);
            }
            lap("plate and abdomen");
        }
    }

    #[inline(always)]
    fn render_tap(&mut self, tap: TapPoint, sound: &mut [Lanes<S>], scratch: &mut Scratch<S>) {
        for sound in sound.chunks_mut(train::SAMPLES) {
            self.render_second_side(tap, sound, &mut scratch.buckles);
            self.muscle = self.add_side(0, tap, sound, &mut scratch.buckles);
            for sample in sound.iter_mut().filter(|_| tap == TapPoint::Abdomen) {
                [*sample, _] = self.abdomen.tick::<true>(*sample);
            }
        }
    }
}

/// Each side follows the muscle through the same stretch of time, and returns it as it then stands.
/// Each loop works on copies, so that the compiler can keep them in registers.
impl<S: Simd> Tymbals<S> {
    #[inline(always)]
    fn render_second_side(
        &mut self,
        tap: TapPoint,
        sound: &mut [Lanes<S>],
        buckles: &mut Buckles<S>,
    ) {
        sound.fill(splat(self.muscle.simd(), 0.0));
        if self.second_left_s > 0.0 {
            self.add_side(1, tap, sound, buckles);
        }
    }

    /// Adds the side's plate, or a tap before it.
    #[inline(always)]
    fn add_side(
        &mut self,
        side: usize,
        tap: TapPoint,
        sound: &mut [Lanes<S>],
        buckles: &mut Buckles<S>,
    ) -> Muscle<S> {
        let (mut marker, muscle) = (self.muscle, self.buckle_ribs(side, buckles, sound.len()));
        let mut plate = self.sides[side].1;
        for (at, sample) in sound.iter_mut().enumerate() {
            let (pulse, poles) = buckles.read(at);
            *sample += match tap {
                TapPoint::Muscle => only(marker.tick(side == 1).starts, splat(pulse.simd, 1.0)),
                TapPoint::Ribs => pulse,
                _ => plate.tick::<true>(pulse, poles),
            };
        }
        self.sides[side].1 = plate;
        muscle
    }

    #[inline(always)]
    fn buckle_ribs(&mut self, side: usize, buckles: &mut Buckles<S>, samples: usize) -> Muscle<S> {
        let (mut muscle, mut ribs, mut since) = (self.muscle, self.sides[side].0, 0);
        let plate = &mut self.sides[side].1;
        buckles.set_gains(0, plate.poles());
        for at in 0..samples {
            let mut row = since;
            if let Some(buckle) = ribs.tick(muscle.tick(side == 1)) {
                (row, since) = (at, at + 1);
                buckles.set_gains(row, plate.retune(&buckle));
                if since < samples {
                    buckles.set_gains(since, plate.poles());
                }
            }
            buckles.write(at, ribs.pulse(), row);
        }
        self.sides[side].0 = ribs;
        muscle
    }

    /// `sound` holds the second side's plate. Unless `MOVING`, the controls that only the player
    /// changes are known to be still.
    #[inline(always)]
    fn radiate<const MOVING: bool>(&mut self, buckles: &Buckles<S>, sound: &mut [Lanes<S>]) {
        let (mut plate, mut abdomen) = (self.sides[0].1, self.abdomen);
        for (at, sample) in sound.iter_mut().enumerate() {
            let (pulse, poles) = buckles.read(at);
            [_, *sample] = abdomen.tick::<MOVING>(*sample + plate.tick::<MOVING>(pulse, poles));
        }
        (self.sides[0].1, self.abdomen) = (plate, abdomen);
    }
}
