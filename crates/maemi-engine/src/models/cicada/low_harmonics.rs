//! The tymbal's own swing in and out, which radiates the note's first harmonics past the body.
//!
//! The ear takes a pitch from low harmonics, and hardly from those of a band at 5 kHz. They keep in
//! step with the even clicks, and their level follows the body's, so that the two are one voice.

use super::focus::{Clock, Focus};
use crate::dsp::curve::lerp;
use crate::dsp::lanes::{self, Lanes, only, splat};
use crate::dsp::ramp::Span;
use fearless_simd::prelude::*;

/// Their heights against each other.
const SPECTRUM: [f32; 5] = [1.0, 0.7, 0.5, 0.35, 0.25];
/// Their power against the body's. The animal's own band stays the greater part.
const POWER_RATIO: f32 = 0.35;
/// The tonal voice has nearly all its power in the third harmonic, which is a rival for the pitch.
const TONAL_POWER_RATIO: f32 = 0.65;
/// Below the lowest home key of any animal they take over, which makes a bass.
const BASS_BELOW_HZ: f32 = 160.0;
const MAX_BASS_RATIO: f32 = 16.0;
/// Overtones give way at this share of the body's pitch, where they would cancel its own.
const BODY_CORNER: f32 = 0.8;
/// That corner goes no higher, so that nothing aliases.
const MAX_CORNER_HZ: f32 = 3000.0;

#[derive(Clone, Copy)]
pub(super) struct LowHarmonics<S: Simd> {
    /// Together they have a power of 1.
    weights: [Lanes<S>; SPECTRUM.len()],
    gain: Lanes<S>,
    room: Lanes<S>,
    /// The share of the way to the latest period's power that their own takes.
    follow_nrm: Lanes<S>,
    /// Of the body's sound. Over a whole period it has no ripple.
    energy: Lanes<S>,
    power: Lanes<S>,
    /// Their height as this period began, and as it will end.
    heights: [Lanes<S>; 2],
}

impl<S: Simd> LowHarmonics<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            weights: [zero; SPECTRUM.len()],
            gain: zero,
            room: zero,
            follow_nrm: zero,
            energy: zero,
            power: zero,
            heights: [zero; 2],
        }
    }

    #[inline(always)]
    pub fn steer(&mut self, focus: Focus<S>, body_hz: Lanes<S>, life_nrm: f32, span: Span<S>) {
        let [from, to] = &mut self.heights;
        for state in [&mut self.energy, &mut self.power, from, to] {
            *state = only(!span.fresh, lanes::flush(*state));
        }
        let spacing = focus.note_hz / (body_hz * BODY_CORNER).min(MAX_CORNER_HZ);
        let mut power = splat(span.simd, 0.5);
        self.weights[0] = splat(span.simd, SPECTRUM[0]);
        for (index, height) in SPECTRUM.into_iter().enumerate().skip(1) {
            let place = spacing * (index + 1) as f32;
            let weight = height / (place * place).mul_add(place * place, 1.0);
            self.weights[index] = weight;
            power += weight * weight * 0.5;
        }
        let scale = 1.0 / power.sqrt();
        for weight in &mut self.weights {
            *weight *= scale;
        }
        let depth = BASS_BELOW_HZ / focus.note_hz;
        let bass_ratio = (depth * depth * depth).max(1.0).min(MAX_BASS_RATIO);
        let power_ratio = lerp(TONAL_POWER_RATIO, POWER_RATIO, life_nrm);
        self.gain = focus.amount_nrm * (bass_ratio * power_ratio).sqrt();
        self.room = 1.0 / (focus.amount_nrm * focus.amount_nrm).mul_add(power_ratio, 1.0).sqrt();
        // The ribs' own clicks differ from period to period, which would make the tone rough.
        self.follow_nrm = (focus.amount_nrm * focus.amount_nrm).mul_add(0.75, 0.25);
    }

    /// The gain of the body at which the whole stays as loud. A bass comes on top, since the ear needs more of it.
    #[inline(always)]
    pub fn room(&self) -> Lanes<S> {
        self.room
    }

    /// `clock` is that of the even clicks, as it stood before they made this sound.
    #[inline(always)]
    pub fn add(&mut self, mut clock: Clock<S>, sound: &mut [Lanes<S>]) {
        // A copy, so that the compiler can keep it in registers.
        let mut own = *self;
        for sample in sound {
            let is_new = clock.tick();
            if is_new.any_true() {
                let power = own.energy * clock.step_turns;
                let power = (power - own.power).mul_add(own.follow_nrm, own.power);
                own.power = is_new.select(power, own.power);
                own.energy = only(!is_new, own.energy);
                let [from, to] = own.heights;
                own.heights = [is_new.select(to, from), is_new.select(power.sqrt() * own.gain, to)];
            }
            own.energy = sample.mul_add(*sample, own.energy);
            let [from, to] = own.heights;
            let height = (to - from).mul_add(clock.turns + 0.5, from);
            *sample = own.wave(clock.turns).mul_add(height, *sample);
        }
        *self = own;
    }

    /// The sum of the sines, by Clenshaw's recurrence.
    #[inline(always)]
    fn wave(&self, turns: Lanes<S>) -> Lanes<S> {
        let half_sin = lanes::sin_pi(turns);
        let half_cos = lanes::sin_pi(0.5 - turns.abs());
        let twice_cos = (half_sin * half_sin).mul_add(-4.0, 2.0);
        let mut sum = splat(turns.simd, 0.0);
        let mut before = sum;
        for &weight in self.weights.iter().rev() {
            let next = sum.mul_add(twice_cos, weight - before);
            before = sum;
            sum = next;
        }
        sum * half_sin * half_cos * 2.0
    }
}
