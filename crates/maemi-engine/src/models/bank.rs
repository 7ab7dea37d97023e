//! Runs a model's voices eight at a time and mixes them. A group with no voice costs nothing.

use super::scratch::Scratch;
use super::{
    Bus, MAX_SPAN_SAMPLES, Model, ModelKind, Performance, Plan, SLOTS, Settings, Tap, TapPoint,
    View,
};
use crate::dsp::lanes::{gather, splat, sum_each};
use crate::dsp::ramp::{Ramp, Span};
use crate::dsp::{LANES, Lanes, Mask};
use crate::stopwatch::lap;
use fearless_simd::prelude::*;

/// Eight voices of one model. Every method must be `#[inline(always)]`.
pub trait Voices<S: Simd>: Send + 'static {
    const MODEL: ModelKind;

    fn new(simd: S) -> Self;

    /// Works out the coefficients for the next span.
    fn steer(&mut self, settings: &Settings, voices: &[Performance; LANES], span: Span<S>);

    /// The next samples of the output.
    fn render(&mut self, sound: &mut [Lanes<S>], scratch: &mut Scratch<S>);

    /// The next samples of one of the model's taps, in place of [`Self::render`].
    fn render_tap(&mut self, tap: TapPoint, sound: &mut [Lanes<S>], scratch: &mut Scratch<S>);

    fn inspect(&self, lane: usize, view: &mut View);
}

/// The lanes with no past: those whose voice starts here, and those that hold none.
#[inline(always)]
pub(super) fn fresh_lanes<S: Simd>(simd: S, voices: &[Performance; LANES]) -> Mask<S> {
    gather(simd, voices, |voice| f32::from(voice.fresh || !voice.active)).simd_gt(0.0)
}

struct Group<S: Simd, V> {
    voices: V,
    gains: [Ramp<S>; 2],
    active: bool,
    is_panned: bool,
}

pub struct Bank<S: Simd, V> {
    simd: S,
    rate_hz: f32,
    groups: Vec<Group<S, V>>,
    tap: Option<TapPoint>,
    /// Groups are summed lane by lane, so that the slow sum across lanes happens only once.
    /// Voices in the middle have a row of their own, before the left and the right.
    sums: [Vec<Lanes<S>>; 3],
    sound: Vec<Lanes<S>>,
    scratch: Scratch<S>,
}

impl<S: Simd, V: Voices<S>> Bank<S, V> {
    pub fn boxed(simd: S, rate_hz: f32) -> Box<dyn Model> {
        let ramp = Ramp::new(simd);
        let group =
            |_| Group { voices: V::new(simd), gains: [ramp; 2], active: false, is_panned: false };
        let groups = (0..SLOTS / LANES).map(group).collect();
        Box::new(Self {
            simd,
            rate_hz,
            groups,
            tap: None,
            scratch: Scratch::new(simd),
            sound: vec![splat(simd, 0.0); MAX_SPAN_SAMPLES],
            sums: std::array::from_fn(|_| vec![splat(simd, 0.0); MAX_SPAN_SAMPLES]),
        })
    }
}

impl<S: Simd, V: Voices<S>> Group<S, V> {
    #[inline(always)]
    fn steer(&mut self, plan: &Plan, voices: &[Performance; LANES], span: Span<S>) {
        let gate = gather(span.simd, voices, |voice| voice.gate_nrm);
        for (side, gain) in self.gains.iter_mut().enumerate() {
            let is_tapped = plan.tap.is_some();
            gain.aim(
                if is_tapped {
                    gate
                } else {
                    gate * gather(span.simd, voices, |voice| voice.gain[side])
                },
                span,
            );
        }
        self.is_panned = !self.gains[0].equals(&self.gains[1]);
        self.voices.steer(plan.settings, voices, span);
    }

    #[inline(always)]
    fn add_output(&mut self, [middle, left, right]: &mut [Vec<Lanes<S>>; 3], sound: &[Lanes<S>]) {
        if self.is_panned {
            let mut gains = self.gains;
            for ((sample, left), right) in sound.iter().zip(left).zip(right) {
                *left = sample.mul_add(gains[0].tick(), *left);
                *right = sample.mul_add(gains[1].tick(), *right);
            }
            self.gains = gains;
        } else {
            self.gains[0].add(sound, middle);
            self.gains[1] = self.gains[0];
        }
    }
}

impl<S: Simd, V: Voices<S>> Model for Bank<S, V> {
    fn taps(&self) -> &'static [Tap] {
        V::MODEL.taps()
    }

    fn steer(&mut self, plan: Plan) {
        self.tap = plan.tap_point(V::MODEL);
        let isolated = self.tap.map(|tap| tap.isolate(*plan.settings));
        let plan = Plan { settings: isolated.as_ref().unwrap_or(plan.settings), ..plan };
        let Plan { voices, samples, .. } = plan;
        let (simd, rate_hz) = (self.simd, self.rate_hz);
        for (group, voices) in self.groups.iter_mut().zip(voices.as_chunks::<LANES>().0) {
            group.active = voices.iter().any(|voice| voice.active);
            if group.active {
                simd.vectorize(
                    #[inline(always)]
                    || {
                        let fresh = fresh_lanes(simd, voices);
                        let span = Span { simd, rate_hz, samples: samples as f32, fresh };
                        group.steer(&plan, voices, span);
                    },
                );
            }
        }
    }

    fn inspect(&self, slot: usize, view: &mut View) {
        if let Some(group) = self.groups.get(slot / LANES) {
            group.voices.inspect(slot % LANES, view);
        }
    }

    fn voices_apart(&self, samples: &mut [[f32; LANES]]) {
        samples.iter_mut().zip(&self.sums[0]).for_each(|(sample, sum)| *sample = (*sum).into());
    }

    fn render(&mut self, mix: &mut [Bus], samples: usize) {
        let (simd, tap, mix) = (self.simd, self.tap, &mut mix[0]);
        let (sums, sound) = (&mut self.sums, &mut self.sound[..samples]);
        let rows =
            if self.groups.iter().any(|group| group.active && group.is_panned) { 3 } else { 1 };
        simd.vectorize(
            #[inline(always)]
            || {
                for row in &mut sums[..rows] {
                    row[..samples].fill(splat(simd, 0.0));
                }
                for group in self.groups.iter_mut().filter(|group| group.active) {
                    match tap {
                        None => group.voices.render(sound, &mut self.scratch),
                        Some(tap) => group.voices.render_tap(tap, sound, &mut self.scratch),
                    }
                    group.add_output(sums, sound);
                    lap("mixing");
                }
                let [middles, lefts, rights] = sums.each_ref().map(|row| row.as_chunks::<4>().0);
                let frames =
                    mix[..samples.next_multiple_of(4)].as_flattened_mut().as_chunks_mut::<8>().0;
                for (at, (frames, middle)) in frames.iter_mut().zip(middles).enumerate() {
                    let (mut left, mut right) = (sum_each(middle), sum_each(middle));
                    if rows == 3 {
                        (left, right) =
                            (left + sum_each(&lefts[at]), right + sum_each(&rights[at]));
                    }
                    left.zip_low(right).combine(left.zip_high(right)).store_slice(frames);
                }
                lap("mixing");
            },
        );
    }
}
