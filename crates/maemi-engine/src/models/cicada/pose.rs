//! Where the organs' envelopes stand at one moment of a call.

use crate::dsp::curve::lerp;
use crate::dsp::{LANES, Lanes, Mask, lanes::gather};
use crate::models::follower::{Follower, envelopes};
use crate::models::{Performance, Settings, call};
use fearless_simd::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// The muscle's rate, in semitones from a quarter of the note's frequency.
    pub rate_st: f32,
    /// The opercula, from closed to open.
    pub opening_nrm: f32,
    /// The abdomen's volume, as a share of its extended volume.
    pub volume_nrm: f32,
    /// The force of the buckles, which fails at the end of mi.
    pub stamina_nrm: f32,
}

impl Default for Pose {
    fn default() -> Self {
        Self::REST
    }
}

impl Pose {
    pub const REST: Self =
        Self { rate_st: 0.0, opening_nrm: 0.0, volume_nrm: 1.0, stamina_nrm: 0.0 };

    /// The envelopes of the voice's phase, before they are joined to what came before.
    #[inline(always)]
    pub fn at(settings: &Settings, voice: &Performance) -> Self {
        let cicada = &settings.cicada;
        if let Some(sung) = &voice.sung {
            // At life size the abdomen follows the plate, which a song undoes.
            let abdomen_st = sung.abdomen_st - sung.plate_st * cicada.life.life_nrm();
            return Self {
                rate_st: sung.rate_st,
                opening_nrm: lerp(sung.opening_nrm, 1.0, voice.shifts.open_nrm),
                volume_nrm: (abdomen_st * (-1.0 / 6.0)).exp2(),
                stamina_nrm: call::stamina_nrm(voice),
            };
        }
        Self {
            rate_st: cicada.muscle.rate_st(voice),
            opening_nrm: lerp(
                cicada.opercula.opening_nrm(&settings.call, voice),
                1.0,
                voice.shifts.open_nrm,
            ),
            volume_nrm: cicada.abdomen.volume_nrm(voice),
            stamina_nrm: call::stamina_nrm(voice),
        }
    }
}

// The opercula are quick, so that a syllable fired on top of another is still a new attack.
envelopes!(Pose<4> { rate_st: 20.0, opening_nrm: 15.0, volume_nrm: 60.0, stamina_nrm: 10.0 });

/// The poses of eight voices.
#[derive(Clone, Copy)]
pub(super) struct Poses<S: Simd> {
    pub active: Mask<S>,
    pub rate_st: Lanes<S>,
    pub opening_nrm: Lanes<S>,
    pub volume_nrm: Lanes<S>,
    pub stamina_nrm: Lanes<S>,
}

impl<S: Simd> Poses<S> {
    #[inline(always)]
    pub fn follow(
        simd: S,
        followers: &mut [Follower<Pose, 4>; LANES],
        settings: &Settings,
        voices: &[Performance; LANES],
    ) -> Self {
        let mut now = [Pose::REST; LANES];
        for (lane, voice) in voices.iter().enumerate().filter(|(_, voice)| voice.active) {
            now[lane] = followers[lane].follow(voice, Pose::at(settings, voice));
        }
        Self {
            active: gather(simd, voices, |voice| f32::from(voice.active)).simd_gt(0.0),
            rate_st: gather(simd, &now, |pose| pose.rate_st),
            opening_nrm: gather(simd, &now, |pose| pose.opening_nrm),
            volume_nrm: gather(simd, &now, |pose| pose.volume_nrm),
            stamina_nrm: gather(simd, &now, |pose| pose.stamina_nrm),
        }
    }
}
