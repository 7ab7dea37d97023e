//! The call as the simpler models follow it.

use super::call;
use super::follower::{Follower, envelopes};
use super::{Performance, Phase, Settings};
use crate::dsp::LANES;
use crate::dsp::curve::{lerp, smoothstep};
use crate::dsp::lanes::{self, Lanes, OCTAVES_PER_DB, gather};
use fearless_simd::prelude::*;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gesture {
    /// From the key's pitch.
    pub rate_st: f32,
    /// From a dip to a syllable.
    pub opening_nrm: f32,
    /// A filter's place between its ends.
    pub sweep_nrm: f32,
    pub force_nrm: f32,
}

impl Gesture {
    /// Open in each syllable. In mi the rate moves by `mi_st`, and the opening half closes.
    #[inline]
    pub fn plain(call: &call::Shape, voice: &Performance, mi_st: f32) -> Self {
        let (rate_st, opening_nrm) = match (&voice.sung, voice.phase) {
            (Some(sung), _) => (sung.rate_st, sung.opening_nrm),
            (None, Phase::Mi) => {
                (mi_st * smoothstep(1.4 * voice.mi_nrm()), call.buzz_nrm(voice, [1.0, 0.5]))
            }
            _ => (0.0, call.syllable_nrm(voice)),
        };
        Self {
            rate_st: rate_st + voice.syllable.detune_st,
            opening_nrm: lerp(opening_nrm, 1.0, voice.shifts.open_nrm),
            sweep_nrm: 0.0,
            force_nrm: call::stamina_nrm(voice),
        }
    }
}

envelopes!(Gesture<4> { rate_st: 20.0, opening_nrm: 15.0, sweep_nrm: 20.0, force_nrm: 10.0 });

/// Eight gestures, with what the player adds to them.
pub(super) struct Gestures<S: Simd> {
    pub rate_ratio: Lanes<S>,
    pub opening_nrm: Lanes<S>,
    pub sweep_nrm: Lanes<S>,
    pub force_nrm: Lanes<S>,
    pub freq_hz: Lanes<S>,
    pub loudness_nrm: Lanes<S>,
    pub slack_nrm: Lanes<S>,
}

impl<S: Simd> Gestures<S> {
    #[inline(always)]
    pub fn follow(
        simd: S,
        followers: &mut [Follower<Gesture, 4>; LANES],
        settings: &Settings,
        voices: &[Performance; LANES],
        envelope: impl Fn(&Settings, &Performance) -> Gesture,
    ) -> Self {
        let mut now = [Gesture::default(); LANES];
        for (lane, voice) in voices.iter().enumerate().filter(|(_, voice)| voice.active) {
            now[lane] = followers[lane].follow(voice, envelope(settings, voice));
        }
        Self {
            rate_ratio: lanes::exp2(gather(simd, &now, |it| it.rate_st) * (1.0 / 12.0)),
            opening_nrm: gather(simd, &now, |it| it.opening_nrm),
            sweep_nrm: gather(simd, &now, |it| it.sweep_nrm),
            force_nrm: gather(simd, &now, |it| it.force_nrm),
            freq_hz: gather(simd, voices, |voice| voice.freq_hz),
            loudness_nrm: gather(simd, voices, |voice| voice.loudness_nrm),
            slack_nrm: gather(simd, voices, |voice| voice.shifts.slack_nrm),
        }
    }

    #[inline(always)]
    pub fn dip_gain(&self, depth_db: f32) -> Lanes<S> {
        dip_gain(self.opening_nrm, depth_db)
    }
}

/// The loss in decibels is proportional to the area that is covered.
#[inline(always)]
pub fn dip_gain<S: Simd>(opening_nrm: Lanes<S>, depth_db: f32) -> Lanes<S> {
    lanes::exp2((opening_nrm - 1.0) * (depth_db * OCTAVES_PER_DB))
}
