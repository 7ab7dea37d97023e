//! Section 4: three ways to bring ultrasound to the ear.

use crate::params::{Param, choices, settings};
use std::f32::consts::FRAC_PI_2;

/// The top of the range that is warped: half of 768 kHz.
const TOP_HZ: f32 = 384_000.0;

choices! {
    pub enum Ultrasound {
        /// As it is, less what lies above half the sample rate.
        Native = "native",
        /// Every frequency is divided by the same factor.
        Linear = "linear",
        /// By the phase of a first-order all-pass, which crowds the high frequencies.
        Warped = "warped",
    }
}

settings! {
    pub struct Hearing in "Dolphin/Hearing" {
        /// Native keeps what the sample rate can hold, linear slows each click, and warped bends it into an inharmonic chirp.
        ultrasound: Ultrasound = Param::choice("ultrasound", "Ultrasound", Ultrasound::NAMES),
        /// The factor by which linear divides all frequencies; it lowers warped as well.
        slowdown: f32 = Param::real("slowdown", "Slowdown", 16.0, "").range(8.0, 32.0),
        /// How far warped bends a click: more lifts the low frequencies and crowds the high ones.
        warp: f32 = Param::real("warp", "Warp", 0.6, "").range(0.0, 0.75),
    }
}

impl Hearing {
    pub fn heard_hz(&self, true_hz: f32) -> f32 {
        match self.ultrasound {
            Ultrasound::Native => true_hz,
            Ultrasound::Linear => true_hz / self.slowdown,
            Ultrasound::Warped => bend(true_hz / TOP_HZ, self.slope()) * self.ceiling_hz(),
        }
    }

    pub fn true_hz(&self, heard_hz: f32) -> f32 {
        match self.ultrasound {
            Ultrasound::Native => heard_hz,
            Ultrasound::Linear => heard_hz * self.slowdown,
            Ultrasound::Warped => bend(heard_hz / self.ceiling_hz(), self.slope().recip()) * TOP_HZ,
        }
    }

    /// How many times longer a sound of this true frequency becomes.
    pub fn stretch(&self, true_hz: f32) -> f32 {
        match self.ultrasound {
            Ultrasound::Native => 1.0,
            Ultrasound::Linear => self.slowdown,
            Ultrasound::Warped => {
                let (sin, cos) = (FRAC_PI_2 * (true_hz / TOP_HZ).min(1.0)).sin_cos();
                TOP_HZ / self.ceiling_hz() * (cos * cos / self.slope() + sin * sin * self.slope())
            }
        }
    }

    fn ceiling_hz(&self) -> f32 {
        TOP_HZ / (2.0 * self.slowdown)
    }

    fn slope(&self) -> f32 {
        (1.0 + self.warp) / (1.0 - self.warp)
    }
}

/// Maps 0 to 1 onto itself, with this slope at 0.
fn bend(share: f32, slope: f32) -> f32 {
    let (sin, cos) = (FRAC_PI_2 * share.min(1.0)).sin_cos();
    (slope * sin).atan2(cos) / FRAC_PI_2
}
