//! The filters of one voice as curves, from the functions that tune the voice itself.

use super::focus::Focus;
use super::ribs::EVENTS;
use super::{Pitches, Pose, Settings, abdomen, life::Tension, plate};
use crate::dsp::{band_pass, lanes::splat, resonator};
use fearless_simd::{Level, dispatch};

#[derive(Clone, Copy, Debug)]
pub struct Response {
    rate_hz: f32,
    /// For each event, its centre and its Q.
    modes: [(f32, f32); EVENTS],
    section_q: f32,
    /// Where the abdomen resonates in the instrument's range.
    pub body_hz: f32,
    /// Where it would in the animal, by the Helmholtz equations alone.
    pub helmholtz_hz: f32,
}

impl Response {
    /// `rate_hz` is the engine's internal rate.
    pub fn new(settings: &Settings, freq_hz: f32, pose: Pose, arch_st: f32, rate_hz: f32) -> Self {
        let body = &settings.abdomen;
        let (modes, body_hz, detuning) = dispatch!(Level::baseline(), simd => {
            let pitch_st = arch_st + pose.rate_st * settings.life.follow_pct / 100.0 + settings.body.size_st();
            let pitch_ratio = splat(simd, (pitch_st / 12.0).exp2());
            let tension = Tension::at(pitch_ratio);
            let pitches = Pitches::new(settings, splat(simd, freq_hz), tension);
            let area_nrm = settings.opercula.aperture(splat(simd, pose.opening_nrm)).area_nrm;
            let detuning = abdomen::detuning(splat(simd, pose.volume_nrm), area_nrm);
            let focus = Focus {
                amount_nrm: splat(simd, settings.muscle.focus_pct / 100.0),
                note_hz: splat(simd, freq_hz),
            };
            let modes = settings.plate.modes().map(|(ratio, q)| (focus.draw(pitches.song_hz * ratio)[0], q));
            (modes, focus.draw(pitches.body_hz * detuning)[0], detuning[0])
        });
        Self {
            rate_hz,
            modes,
            section_q: body.q * band_pass::Q_SHARE_OF_THREE,
            body_hz,
            helmholtz_hz: abdomen::helmholtz_hz(body.volume_ml, body.area_mm2) * detuning * 100.0
                / settings.body.scale_pct,
        }
    }

    /// The mean of the four rings, against the peak of a rib's ring.
    pub fn plate_db(&self, freq_hz: f32) -> f32 {
        let gains = self.modes.iter().zip(plate::RING_WEIGHTS);
        let power: f32 = gains.map(|(&(hz, q), by)| (self.gain(hz, q, freq_hz) * by).powi(2)).sum();
        10.0 * (power / (3.0 * self.modes[0].1.powi(2))).log10()
    }

    pub fn abdomen_db(&self, freq_hz: f32) -> f32 {
        3.0 * band_pass::section_db(self.body_hz, self.section_q, freq_hz, self.rate_hz)
    }

    fn gain(&self, centre_hz: f32, q: f32, freq_hz: f32) -> f32 {
        let (real, imaginary) = resonator::response(centre_hz, q, freq_hz, self.rate_hz);
        real.hypot(imaginary)
    }
}
