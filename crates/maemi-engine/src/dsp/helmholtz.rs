//! The resonance of a cavity with two round openings.

use std::f32::consts::{PI, TAU};

const SPEED_OF_SOUND_M_S: f32 = 343.0;

/// `area_mm2` is that of both openings. Their neck is the air that moves on either side.
pub fn helmholtz_hz(volume_ml: f32, area_mm2: f32) -> f32 {
    let (volume_m3, area_m2) = (volume_ml * 1e-6, area_mm2 * 1e-6);
    let radius_m = (area_m2 / 2.0 / PI).sqrt();
    let neck_m = 16.0 * radius_m / (3.0 * PI);
    SPEED_OF_SOUND_M_S / TAU * (area_m2 / (neck_m * volume_m3)).sqrt()
}
