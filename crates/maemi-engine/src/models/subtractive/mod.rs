//! Seiichiro Matsumura's cicadas, from section 3 of "Synthesis of cicada chirping sound by
//! physical modeling synthesis". The defaults are his minminzemi.

pub mod filters;
pub mod modulator;
pub mod noises;
pub mod oscillators;

use super::bank::Voices;
use super::follower::Follower;
use super::gesture::{Gesture, Gestures};
use super::scratch::Scratch;
use super::{ModelKind, Performance, Phase, TapPoint, View};
use crate::dsp::curve::{lerp, smoothstep};
use crate::dsp::ramp::Span;
use crate::dsp::{LANES, Lanes};
use crate::params::groups;
use fearless_simd::prelude::*;

/// The key at which every frequency is as set: F5, to four cents. It puts the square's lower end
/// in tune, two octaves above the key.
pub const HOME_HZ: f32 = 700.0;

groups! {
    pub struct Settings {
        oscillators: oscillators::Settings,
        noises: noises::Settings,
        modulator: modulator::Settings,
        filters: filters::Settings,
    }
}

/// The paper's sequences. In a syllable, pitch and filter rise and come back; the closing one
/// fades as they fall. Sustain stills them, at the key's pitch and mid-sweep.
pub fn gesture(settings: &super::Settings, voice: &Performance) -> Gesture {
    let (call, oscillators) = (&settings.call, &settings.subtractive.oscillators);
    let plain = Gesture::plain(call, voice, -oscillators.mi_fall_st);
    if let Some(sung) = &voice.sung {
        // The abdomen's two octaves either way are the whole sweep.
        return Gesture { sweep_nrm: 0.5 + sung.abdomen_st / 48.0, ..plain };
    }
    let (arch_nrm, left_nrm) = if voice.phase == Phase::Mi {
        let left_nrm = 1.0 - voice.mi_nrm();
        (left_nrm, left_nrm)
    } else {
        let share = voice.phase_ms / (call.closes_ms(voice.phase) * voice.syllable.stretch);
        (smoothstep(share / 0.7) * smoothstep((1.2 - share) / 0.5), 1.0)
    };
    let sustain_nrm = call.sustain_nrm(voice);
    let swing_st = 12.0 * (oscillators.high_hz / oscillators.low_hz).log2();
    Gesture {
        rate_st: plain.rate_st + swing_st * arch_nrm * (1.0 - sustain_nrm),
        sweep_nrm: lerp(lerp(arch_nrm, 0.5, sustain_nrm), 1.0, voice.shifts.open_nrm),
        force_nrm: voice.syllable.force_nrm * left_nrm,
        ..plain
    }
}

pub(super) struct Synths<S: Simd> {
    followers: [Follower<Gesture, 4>; LANES],
    oscillators: oscillators::Oscillators<S>,
    noises: noises::Noises<S>,
    modulator: modulator::Modulator<S>,
    filters: filters::Filters<S>,
}

impl<S: Simd> Voices<S> for Synths<S> {
    const MODEL: ModelKind = ModelKind::Subtractive;

    #[inline(always)]
    fn new(simd: S) -> Self {
        Self {
            followers: [Follower::NEW; LANES],
            oscillators: oscillators::Oscillators::new(simd),
            noises: noises::Noises::new(simd),
            modulator: modulator::Modulator::new(simd),
            filters: filters::Filters::new(simd),
        }
    }

    #[inline(always)]
    fn steer(&mut self, all: &super::Settings, voices: &[Performance; LANES], span: Span<S>) {
        let settings = &all.subtractive;
        let call = Gestures::follow(span.simd, &mut self.followers, all, voices, gesture);
        let key_ratio = call.freq_hz * HOME_HZ.recip();
        self.oscillators.steer(&settings.oscillators, key_ratio * call.rate_ratio, span);
        self.noises.steer(&settings.noises, key_ratio, call.slack_nrm, voices, span);
        self.modulator.steer(&settings.modulator, &call, key_ratio, voices, span);
        self.filters.steer(&settings.filters, key_ratio, call.sweep_nrm, voices, span);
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
                TapPoint::Square => signals.square,
                TapPoint::Saw => signals.saw,
                TapPoint::Noise => signals.noise,
                TapPoint::Modulated => signals.modulated,
                TapPoint::BandPass => signals.band_pass,
                _ => signals.output,
            };
        }
    }
}

/// One sample at each place along the path.
struct Signals<S: Simd> {
    square: Lanes<S>,
    saw: Lanes<S>,
    noise: Lanes<S>,
    modulated: Lanes<S>,
    band_pass: Lanes<S>,
    output: Lanes<S>,
}

impl<S: Simd> Synths<S> {
    /// The whole signal path.
    #[inline(always)]
    fn tick(&mut self) -> Signals<S> {
        let [square, saw] = self.oscillators.tick();
        let noise = self.noises.tick();
        let modulated = self.modulator.tick(square + saw + noise);
        let [band_pass, output] = self.filters.tick(modulated);
        Signals { square, saw, noise, modulated, band_pass, output }
    }
}
