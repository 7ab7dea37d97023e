//! Cumhur Erkut's toothed whales, from "Bioacoustic modeling for sound synthesis: a case study of
//! odontoceti clicks". A click is short and its path is linear, so it is worked out once and added
//! wherever a voice clicks.

pub mod air_sac;
pub mod anatomy;
mod click;
pub mod hearing;
mod mean;

use super::follower::Follower;
use super::gesture::Gesture;
use super::{
    Bus, Constant, MAX_SPAN_SAMPLES, Model, ModelKind, Performance, Plan, SLOTS, Tap, TapPoint,
    View,
};
use crate::dsp::db_to_gain;
use crate::dsp::noise::draw;
use crate::params::groups;
use anatomy::{Anatomy, SOFTEST_RATIO, Stage};
use click::{Click, ClickSynthesizer, Design};
use fearless_simd::Simd;
use std::f32::consts::{LN_2, TAU};

/// Clicks for five pressures. A voice mixes two of them.
const LAYERS: usize = 5;
/// After the layers comes the push on the air sac.
const PUSH: usize = LAYERS;
const MAX_RATE_HZ: f32 = 4200.0;
/// Above this rate each click is weaker, so that a buzz is not much louder than a train.
const FULL_CLICK_HZ: f32 = 60.0;
/// What the mod wheel adds to the jitter at most.
const PLAYED_JITTER_CENTS: f32 = 400.0;
const OUTPUT_GAIN: f32 = 0.6;

groups! {
    pub struct Settings {
        source: anatomy::Source,
        monopole: anatomy::Monopole,
        projector: anatomy::Projector,
        air_sac: air_sac::Settings,
        hearing: hearing::Hearing,
    }
}

pub fn gesture(settings: &super::Settings, voice: &Performance) -> Gesture {
    Gesture::plain(&settings.call, voice, settings.dolphin.source.buzz_st)
}

/// Which layer a loudness picks. The frequency rises with the pressure, and levels off.
fn layer(loudness_nrm: f32) -> f32 {
    (LAYERS - 1) as f32 * (1.0 - loudness_nrm).powi(3)
}

#[derive(Clone, Copy)]
struct Voice {
    follower: Follower<Gesture, 4>,
    triggers: u32,
    /// The periods that are left until the next click.
    wait_periods: f64,
    seed: u32,
    clicks: u32,
}

pub(super) struct Dolphins<S: Simd> {
    simd: S,
    rate_hz: f32,
    synthesizer: ClickSynthesizer,
    clicks: [Click; LAYERS + 1],
    /// Which click is remade next while the settings move.
    next_refresh: usize,
    voices: [Voice; SLOTS],
    /// The sound to come, left and right, of the clicks and of the pushes.
    ahead: [[Vec<f32>; 2]; 2],
    /// Places in `ahead`: what is rendered, what has its clicks, and where the last one ends.
    rendered: usize,
    planned: usize,
    end: usize,
    air_sac: air_sac::AirSac,
    /// A tap has none taken away.
    mean: Option<mean::Mean>,
}

impl<S: Simd> Dolphins<S> {
    pub fn boxed(simd: S, rate_hz: f32, nyquist_hz: f32) -> Box<dyn Model> {
        let synthesizer = ClickSynthesizer::new(rate_hz, nyquist_hz);
        let side = || vec![0.0; 2 * (synthesizer.longest_samples() + MAX_SPAN_SAMPLES)];
        let state =
            Voice { follower: Follower::NEW, triggers: 0, wait_periods: 0.0, seed: 0, clicks: 0 };
        Box::new(Self {
            simd,
            rate_hz,
            clicks: std::array::from_fn(|_| synthesizer.blank()),
            next_refresh: 0,
            voices: [state; SLOTS],
            ahead: [[side(), side()], [side(), side()]],
            synthesizer,
            rendered: 0,
            planned: 0,
            end: 0,
            air_sac: air_sac::AirSac::default(),
            mean: None,
        })
    }

    /// While the settings move, one click is remade a span, which bounds the work.
    fn refresh(&mut self, design: Design, all: bool) {
        self.next_refresh = (self.next_refresh + 1) % self.clicks.len();
        for (index, click) in self.clicks.iter_mut().enumerate() {
            let design = match index {
                PUSH => Design {
                    anatomy: design.anatomy.without_carrier(),
                    stage: Stage::Source,
                    ..design
                },
                _ => Design {
                    anatomy: design
                        .anatomy
                        .lowered(SOFTEST_RATIO.powf(index as f32 / (LAYERS - 1) as f32)),
                    ..design
                },
            };
            if click.design != Some(design) && (all || index == self.next_refresh) {
                self.synthesizer.make(click, design);
            }
        }
    }

    /// Moves what is to come back to the start, when a new click might not fit.
    fn make_room(&mut self) {
        if self.rendered + MAX_SPAN_SAMPLES + self.synthesizer.longest_samples()
            > self.ahead[0][0].len()
        {
            let end = self.end.max(self.rendered);
            for side in self.ahead.as_flattened_mut() {
                side.copy_within(self.rendered..end, 0);
                side[end - self.rendered..].fill(0.0);
            }
            (self.planned, self.end) =
                (self.planned.saturating_sub(self.rendered), end - self.rendered);
            self.rendered = 0;
        }
    }

    /// Adds one voice's clicks up to `until`. `path_gains` are for the click and the push.
    #[inline(always)]
    fn click(&mut self, slot: usize, plan: &Plan, until: usize, path_gains: [f32; 2]) {
        let (voice, state, source) =
            (&plan.voices[slot], &mut self.voices[slot], &plan.settings.dolphin.source);
        let call = state.follower.follow(voice, gesture(plan.settings, voice));
        let rate_hz =
            (voice.freq_hz * (source.octaves + call.rate_st / 12.0).exp2()).min(MAX_RATE_HZ);
        let period = f64::from(self.rate_hz) / f64::from(rate_hz);
        let mut from = self.planned.max(self.rendered);
        if voice.fresh {
            (state.seed, state.clicks, state.wait_periods, from) =
                (voice.seed, 0, 0.0, self.rendered);
        }
        // Slow clicks start again at a trigger. A buzz keeps its phase, and so its pitch.
        if std::mem::replace(&mut state.triggers, voice.triggers) != voice.triggers
            && rate_hz < 20.0
        {
            (state.wait_periods, from) = (0.0, self.rendered);
        }
        let mut at = from as f64 + state.wait_periods * period;
        while at < until as f64 {
            let gains = match plan.tap {
                Some(_) => [voice.gate_nrm; 2],
                None => {
                    let dip = db_to_gain((call.opening_nrm - 1.0) * source.dip_db);
                    let crowding = (FULL_CLICK_HZ / rate_hz).min(1.0).powf(0.4);
                    voice.gain.map(|gain| gain * voice.gate_nrm * dip * crowding * OUTPUT_GAIN)
                }
            };
            let (start, height, layer) = (
                at.round() as usize,
                voice.loudness_nrm * call.force_nrm,
                layer(voice.loudness_nrm),
            );
            let lower = (layer as usize).min(LAYERS - 2);
            let share = layer - lower as f32;
            for (index, weight) in [(lower, 1.0 - share), (lower + 1, share), (PUSH, 1.0)] {
                let path = usize::from(index == PUSH);
                let ([left, right], click) = (&mut self.ahead[path], &self.clicks[index]);
                let gains = gains.map(|gain| gain * height * weight * path_gains[path]);
                click.add(
                    self.simd,
                    [&mut left[start..], &mut right[start..]],
                    (at - start as f64) as f32,
                    gains,
                );
                self.end = self.end.max(start + click.samples());
            }
            state.clicks = state.clicks.wrapping_add(1);
            let jitter_cents = source.jitter_cents
                + voice.offsets[Constant::ClickJitter as usize]
                + voice.shifts.slack_nrm * PLAYED_JITTER_CENTS;
            at += period
                * f64::from(1.0 + draw(state.seed, state.clicks) * jitter_cents * LN_2 / 1200.0);
        }
        state.wait_periods = (at - until as f64) / period;
    }
}

impl<S: Simd> Model for Dolphins<S> {
    fn taps(&self) -> &'static [Tap] {
        ModelKind::Dolphin.taps()
    }

    fn reset(&mut self) {
        self.ahead.as_flattened_mut().iter_mut().for_each(|side| side.fill(0.0));
        (self.rendered, self.planned, self.end, self.next_refresh) = (0, 0, 0, 0);
        self.air_sac = air_sac::AirSac::default();
        self.mean = Some(mean::Mean::new(self.rate_hz));
    }

    fn is_ringing(&self) -> bool {
        self.rendered < self.end
            || self.air_sac.is_ringing()
            || self.mean.is_some_and(|mean| mean.is_ringing())
    }

    fn steer(&mut self, plan: Plan) {
        let settings = &plan.settings.dolphin;
        let (anatomy, hearing) = (Anatomy::new(settings), settings.hearing);
        let tap = plan.tap_point(ModelKind::Dolphin);
        if tap.is_some() {
            self.mean = None;
        }
        self.mean.iter_mut().for_each(mean::Mean::flush);
        let stage = match tap {
            Some(TapPoint::Source) => Stage::Source,
            Some(TapPoint::Monopole) => Stage::Monopole,
            _ => Stage::Projector,
        };
        self.refresh(Design { anatomy, hearing, stage }, self.planned == 0 && self.end == 0);
        self.make_room();

        let sac_hz = settings.air_sac.freq_hz / anatomy.size;
        let heard_hz = hearing.heard_hz(sac_hz);
        self.air_sac.steer(heard_hz, settings.air_sac.q, self.rate_hz);
        // A push starts a ring of this height.
        let push_s =
            anatomy.without_carrier().spectrum(0.0, Stage::Source).re * hearing.stretch(sac_hz);
        let ring = TAU * heard_hz * push_s;
        let path_gains = match tap {
            None => [1.0, settings.air_sac.level_pct / 100.0 / ring],
            Some(TapPoint::AirSac) => [0.0, ring.recip()],
            Some(_) => [1.0, 0.0],
        };
        let until = self.rendered + plan.samples;
        self.simd.vectorize(
            #[inline(always)]
            || {
                for slot in (0..SLOTS).filter(|&slot| plan.voices[slot].active) {
                    self.click(slot, &plan, until, path_gains);
                }
            },
        );
        self.planned = until;
    }

    fn render(&mut self, mix: &mut [Bus], samples: usize) {
        let [clicks, pushes] = &self.ahead;
        for (frame, at) in mix[0].iter_mut().zip(self.rendered..self.rendered + samples) {
            let sac = self.air_sac.tick([pushes[0][at], pushes[1][at]]);
            let click = [clicks[0][at], clicks[1][at]];
            let mean = self.mean.as_mut().map_or([0.0; 2], |mean| mean.tick(click));
            frame[0] += click[0] + sac[0] - mean[0];
            frame[1] += click[1] + sac[1] - mean[1];
        }
        self.rendered += samples;
    }

    fn inspect(&self, slot: usize, view: &mut View) {
        view.gesture = self.voices[slot].follower.now();
    }
}
