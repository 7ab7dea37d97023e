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
use crate::dsp::{LANES, Lanes, lanes::splat};
use crate::params::groups;
use crate::stopwatch::lap;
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
    swinging_gesture(settings, voice, settings.subtractive.oscillators.swing_st())
}

#[inline(always)]
fn swinging_gesture(settings: &super::Settings, voice: &Performance, swing_st: f32) -> Gesture {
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
        let swing_st = settings.oscillators.swing_st();
        let gesture = |all: &_, voice: &_| swinging_gesture(all, voice, swing_st);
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

    /// The whole signal path.
    #[inline(always)]
    fn render(&mut self, sound: &mut [Lanes<S>], Scratch { draws, .. }: &mut Scratch<S>) {
        self.oscillators.render_square(sound, &mut self.noises.source, draws);
        lap("square and random numbers");
        self.oscillators.add_saw(sound, &mut self.noises.source, &mut draws[sound.len()..]);
        lap("saw and random numbers");
        if self.noises.is_still() && self.modulator.is_still() && self.filters.is_still() {
            self.shape::<false>(draws, sound);
        } else {
            self.shape::<true>(draws, sound);
        }
        lap("noises, modulator and filters");
    }

    #[inline(always)]
    fn render_tap(&mut self, tap: TapPoint, sound: &mut [Lanes<S>], scratch: &mut Scratch<S>) {
        let (silence, draws) = (splat(scratch.draws[0].simd, 0.0), &mut scratch.draws);
        self.oscillators.render_square(sound, &mut self.noises.source, draws);
        match tap {
            TapPoint::Square => return,
            TapPoint::Saw => sound.fill(silence),
            _ => {}
        }
        self.oscillators.add_saw(sound, &mut self.noises.source, &mut draws[sound.len()..]);
        for (sample, &draws) in sound.iter_mut().zip(draws.as_chunks().0) {
            let noise = self.noises.add::<true>(draws, silence);
            let modulated = self.modulator.tick::<true>(*sample + noise);
            *sample = match tap {
                TapPoint::Saw => *sample,
                TapPoint::Noise => noise,
                TapPoint::Modulated => modulated,
                _ => self.filters.tick::<true>(modulated)[0],
            };
        }
    }
}

impl<S: Simd> Synths<S> {
    /// Unless `MOVING`, the controls that only the player changes are known to be still.
    #[inline(always)]
    fn shape<const MOVING: bool>(&mut self, draws: &[Lanes<S>], sound: &mut [Lanes<S>]) {
        // Copies, so that the compiler can keep them in registers.
        let (mut noises, mut modulator, mut filters) = (self.noises, self.modulator, self.filters);
        for (sample, &draws) in sound.iter_mut().zip(draws.as_chunks().0) {
            let sources = noises.add::<MOVING>(draws, *sample);
            [_, *sample] = filters.tick::<MOVING>(modulator.tick::<MOVING>(sources));
        }
        (self.noises, self.modulator, self.filters) = (noises, modulator, filters);
    }
}
