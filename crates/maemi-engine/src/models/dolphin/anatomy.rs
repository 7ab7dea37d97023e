//! Sections 3.1 to 3.4: the spectrum of one click, from the size of the animal.

use crate::params::{Param, settings};
use realfft::num_complex::Complex32;
use std::f32::consts::{PI, TAU};

/// The paper's constants are those of the bottlenose dolphin, of this length.
const BOTTLENOSE_M: f32 = 3.0;
const SPEED_OF_SOUND_M_S: f32 = 1500.0;
/// The frequency of the softest click against the loudest.
pub const SOFTEST_RATIO: f32 = 0.55;
/// A Gaussian is 60 dB down this many deviations from its middle.
const DEVIATIONS_TO_60_DB: f32 = 3.717;
/// The paper names no rate for the one-sample terms of equations 3 and 6. This is 768 kHz.
const UNIT_DELAY_S: f32 = 1.0 / 768_000.0;

settings! {
    pub struct Source in "Dolphin/Lips" {
        /// The animal's length, which scales every part: 2 m is a common dolphin, 3 a bottlenose, 8 an orca.
        length_m: f32 = Param::real("body_length", "Body length", BOTTLENOSE_M, "m").skewed(1.5, 4.0, 12.0),
        /// The click's frequency at full velocity, for an animal of 3 m.
        click_khz: f32 = Param::real("click_freq", "Click pitch", 105.0, "kHz").skewed(20.0, 90.0, 140.0),
        /// The click's length between its points at −60 dB, for an animal of 3 m: longer is purer.
        width_us: f32 = Param::real("click_width", "Click width", 60.21, "µs").skewed(20.0, 60.0, 150.0),
        /// The rate of clicks against the key's frequency.
        octaves: f32 = Param::integer("click_octave", "Click octave", -2).range(-7.0, 0.0),
        /// The most that each click comes early or late.
        jitter_cents: f32 = Param::real("click_jitter", "Click jitter", 0.0, "cents").skewed(0.0, 60.0, 600.0),
        /// How far the rate rises in the ending, the closing buzz of a hunt.
        buzz_st: f32 = Param::real("buzz_rise", "Buzz rise", 24.0, "st").range(-48.0, 48.0),
        /// How much quieter the clicks are between bursts.
        dip_db: f32 = Param::real("click_dip", "Burst dip", 20.0, "dB").skewed(0.0, 24.0, 90.0),
    }
}

settings! {
    pub struct Monopole in "Dolphin/Monopole" {
        /// The radius of the tissue that air bounds, for an animal of 3 m: larger sets its modes closer.
        radius_cm: f32 = Param::real("monopole_radius", "Radius", 1.25, "cm").range(0.5, 3.0),
        /// How much of the echo leaks out of that enclosure, which fills the comb's notches.
        leak_pct: f32 = Param::percent("monopole_leak", "Monopole leak", 6.7),
    }
}

settings! {
    pub struct Projector in "Dolphin/Projector" {
        /// The focal distance of the skull, for an animal of 3 m: longer sets its peaks closer.
        focus_cm: f32 = Param::real("projector_focus", "Focus", 1.3, "cm").range(0.5, 3.0),
        /// How much of the reflection is lost, which fills the comb's notches.
        leak_pct: f32 = Param::percent("projector_leak", "Projector leak", 3.3),
    }
}

/// A place in the click's path.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Stage {
    Source,
    Monopole,
    Projector,
}

/// The constants at the animal's own size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Anatomy {
    /// Against the bottlenose dolphin.
    pub size: f32,
    pub click_hz: f32,
    deviation_s: f32,
    /// From its start. Softer clicks have the same, so that they can be mixed.
    middle_s: f32,
    /// For the monopole and the projector, the echo's delay and its gain.
    combs: [(f32, f32); 2],
}

impl Anatomy {
    pub fn new(settings: &super::Settings) -> Self {
        let super::Settings { source, monopole, projector, .. } = settings;
        let size = source.length_m / BOTTLENOSE_M;
        // Equations 2 and 5: there and back.
        let comb = |distance_cm: f32, leak_pct: f32| {
            (0.02 * distance_cm * size / SPEED_OF_SOUND_M_S, 1.0 - leak_pct / 100.0)
        };
        let deviation_s = source.width_us * 1e-6 * size / (2.0 * DEVIATIONS_TO_60_DB);
        Self {
            size,
            click_hz: source.click_khz * 1e3 / size,
            deviation_s,
            middle_s: 4.5 * deviation_s / SOFTEST_RATIO,
            combs: [
                comb(monopole.radius_cm, monopole.leak_pct),
                comb(projector.focus_cm, projector.leak_pct),
            ],
        }
    }

    /// A softer click: as many cycles, at this share of the frequency.
    pub fn lowered(self, ratio: f32) -> Self {
        Self { click_hz: self.click_hz * ratio, deviation_s: self.deviation_s / ratio, ..self }
    }

    /// The click's envelope alone, which is the push that the air sac gets.
    pub fn without_carrier(self) -> Self {
        Self { click_hz: 0.0, ..self }
    }

    /// Where the click has died away by 85 dB, counted from its start.
    pub fn length_s(&self) -> f32 {
        self.middle_s
            + 4.5 * self.deviation_s
            + self.combs[0].0
            + self.combs[1].0
            + 2.0 * UNIT_DELAY_S * self.size
    }

    /// The frequencies within 100 dB of the click's own.
    pub fn band_hz(&self) -> [f32; 2] {
        let reach_hz = 4.8 / (TAU * self.deviation_s);
        [(self.click_hz - reach_hz).max(0.0), self.click_hz + reach_hz]
    }

    /// The Fourier transform of a click of height 1, as far as this stage.
    pub fn spectrum(&self, freq_hz: f32, stage: Stage) -> Complex32 {
        let delay = |delay_s: f32| Complex32::cis(-TAU * freq_hz * delay_s);
        let bell =
            |from_hz: f32| (-2.0 * (PI * self.deviation_s * (freq_hz - from_hz)).powi(2)).exp();
        let area_s = self.deviation_s * TAU.sqrt();
        let mut spectrum =
            delay(self.middle_s) * (0.5 * area_s * (bell(self.click_hz) + bell(-self.click_hz)));
        // Equations 3 and 6, with their combs feeding forward.
        for ((echo_s, gain), (after, tilt)) in
            self.combs.into_iter().zip([(Stage::Monopole, 1.0), (Stage::Projector, -1.0)])
        {
            if stage >= after {
                spectrum *= (delay(UNIT_DELAY_S * self.size) * tilt + 1.0)
                    * (delay(echo_s) * gain + 1.0)
                    * 0.5;
            }
        }
        spectrum
    }
}
