//! Signal-processing parts that know no animal.
//!
//! Whatever touches [`Lanes`] is `#[inline(always)]`: it must end up inside the function that
//! was compiled for the chosen instruction set.

pub mod band_pass;
pub mod cosine;
pub mod curve;
pub mod decimator;
pub mod delay;
pub mod diffuser;
pub mod fft;
pub mod helmholtz;
pub mod lanes;
pub mod limiter;
pub mod lines;
pub mod noise;
pub mod one_pole;
pub mod oscillator;
pub mod pulse;
pub mod ramp;
pub mod resonator;
pub mod rotor;
pub mod slew;
pub mod speakers;
pub mod train;

pub use lanes::{LANES, Lanes, Mask};

/// Left and right.
pub type Frame = [f32; 2];

pub fn db_to_gain(db: f32) -> f32 {
    (db * lanes::OCTAVES_PER_DB).exp2()
}
