//! A square and a saw, which stand for the resonating tymbal.

use crate::dsp::lanes::{Lanes, splat};
use crate::dsp::noise::Noise;
use crate::dsp::oscillator::Oscillator;
use crate::dsp::ramp::{Ramp, Span};
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

settings! {
    pub struct Settings in "Subtractive/Oscillators" {
        /// Where the square starts and ends each syllable on F5; 2800 Hz is in tune with the key.
        low_hz: f32 = Param::real("synth_low", "Low pitch", 2800.0, "Hz").skewed(100.0, 2800.0, 10_000.0),
        /// How high the square rises in a syllable on F5.
        high_hz: f32 = Param::real("synth_high", "High pitch", 3247.0, "Hz").skewed(100.0, 2800.0, 10_000.0),
        /// The saw's frequency against the square's.
        saw_ratio: f32 = Param::real("synth_saw_ratio", "Saw ratio", 1.3, "").range(0.25, 4.0),
        /// The square's level.
        square_pct: f32 = Param::percent("synth_square", "Square", 50.0),
        /// The saw's level.
        saw_pct: f32 = Param::percent("synth_saw", "Saw", 70.0),
        /// How far the closing sequence falls past the low pitch.
        mi_fall_st: f32 = Param::real("synth_mi_fall", "Closing fall", 0.0, "st").range(0.0, 24.0),
    }
}

impl Settings {
    pub(super) fn swing_st(&self) -> f32 {
        12.0 * (self.high_hz / self.low_hz).log2()
    }
}

pub(super) struct Oscillators<S: Simd> {
    square: Oscillator<S>,
    saw: Oscillator<S>,
    levels: [Ramp<S>; 2],
}

impl<S: Simd> Oscillators<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self {
            square: Oscillator::new(simd),
            saw: Oscillator::new(simd),
            levels: [Ramp::new(simd); 2],
        }
    }

    #[inline(always)]
    pub fn steer(&mut self, settings: &Settings, pitch_ratio: Lanes<S>, span: Span<S>) {
        self.square.steer(pitch_ratio * settings.low_hz, span);
        self.saw.steer(pitch_ratio * (settings.low_hz * settings.saw_ratio), span);
        for (level, level_pct) in
            self.levels.iter_mut().zip([settings.square_pct, settings.saw_pct])
        {
            level.aim(splat(span.simd, level_pct / 100.0), span);
        }
    }

    /// Writes the square. Each random number must wait for the last, so a row of them is drawn
    /// meanwhile.
    #[inline(always)]
    pub fn render_square(
        &mut self,
        sound: &mut [Lanes<S>],
        noise: &mut Noise<S>,
        draws: &mut [Lanes<S>],
    ) {
        // Copies, so that the compiler can keep them in registers.
        let (mut square, mut level, mut source) = (self.square, self.levels[0], *noise);
        if square.has_edges_apart() && level.is_still() {
            for (sample, draw) in sound.iter_mut().zip(draws) {
                (*sample, *draw) =
                    (square.square_at::<true>(level.tick_if::<false>()), source.white());
            }
        } else {
            for (sample, draw) in sound.iter_mut().zip(draws) {
                (*sample, *draw) = (square.square_at::<false>(level.tick()), source.white());
            }
        }
        (self.square, self.levels[0], *noise) = (square, level, source);
    }

    /// Adds the saw, and draws another row.
    #[inline(always)]
    pub fn add_saw(
        &mut self,
        sound: &mut [Lanes<S>],
        noise: &mut Noise<S>,
        draws: &mut [Lanes<S>],
    ) {
        let (mut saw, mut level, mut source) = (self.saw, self.levels[1], *noise);
        if level.is_still() {
            for (sample, draw) in sound.iter_mut().zip(draws) {
                (*sample, *draw) = (saw.add_saw(level.tick_if::<false>(), *sample), source.white());
            }
        } else {
            for (sample, draw) in sound.iter_mut().zip(draws) {
                (*sample, *draw) = (saw.add_saw(level.tick(), *sample), source.white());
            }
        }
        (self.saw, self.levels[1], *noise) = (saw, level, source);
    }
}
