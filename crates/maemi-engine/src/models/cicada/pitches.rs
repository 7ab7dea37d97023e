//! Where plate and abdomen resonate, between the note and life size.

use super::{Settings, abdomen, life, plate};
use crate::dsp::lanes::{LANES, Lanes, gather, glide};
use crate::models::Performance;
use fearless_simd::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Pitches<S: Simd> {
    /// The plate.
    pub song_hz: Lanes<S>,
    /// A rib's pulse lasts one cycle of this.
    pub pulse_hz: Lanes<S>,
    /// The abdomen, extended and uncovered.
    pub body_hz: Lanes<S>,
}

impl<S: Simd> Pitches<S> {
    #[inline(always)]
    pub fn new(settings: &Settings, freq_hz: Lanes<S>, tension: life::Tension<S>) -> Self {
        let Settings { life, abdomen, .. } = settings;
        let tonal_hz = plate::song_hz(freq_hz);
        let song_hz = glide(tonal_hz, tension.song_hz(), life.life_nrm());
        let natural_hz =
            tension.pitch_ratio * abdomen::helmholtz_hz(abdomen.volume_ml, abdomen.area_mm2);
        let body_hz = match life.life_nrm() {
            1.0 => natural_hz,
            life_nrm => glide(abdomen.open_hz(tonal_hz), natural_hz, life_nrm),
        };
        Self { song_hz, pulse_hz: song_hz * settings.plate.pulse_ratio(life.life_nrm()), body_hz }
    }
}

/// All that the tuning of plate and abdomen depends on. It is slow to work out and seldom moves.
#[derive(Clone, Copy)]
pub(super) struct PitchInputs<S: Simd> {
    plate: plate::Settings,
    abdomen: abdomen::Settings,
    life_pct: f32,
    pub freq_hz: Lanes<S>,
    pitch_ratio: Lanes<S>,
    pub shifts: abdomen::Shifts<S>,
}

impl<S: Simd> PitchInputs<S> {
    #[inline(always)]
    pub fn new(
        settings: &Settings,
        voices: &[Performance; LANES],
        tension: life::Tension<S>,
    ) -> Self {
        let simd = tension.pitch_ratio.simd;
        Self {
            plate: settings.plate,
            abdomen: settings.abdomen,
            life_pct: settings.life.life_pct,
            freq_hz: gather(simd, voices, |voice| voice.freq_hz),
            pitch_ratio: tension.pitch_ratio,
            shifts: abdomen::Shifts {
                volume_ml: gather(simd, voices, |voice| voice.shifts.volume_ml),
                area_mm2: gather(simd, voices, |voice| voice.shifts.area_mm2),
            },
        }
    }

    #[inline(always)]
    pub fn equals(&self, other: &Self) -> bool {
        let same_lanes = self.freq_hz.simd_eq(other.freq_hz)
            & self.pitch_ratio.simd_eq(other.pitch_ratio)
            & self.shifts.volume_ml.simd_eq(other.shifts.volume_ml)
            & self.shifts.area_mm2.simd_eq(other.shifts.area_mm2);
        same_lanes.all_true()
            && (self.plate, self.abdomen, self.life_pct)
                == (other.plate, other.abdomen, other.life_pct)
    }
}
