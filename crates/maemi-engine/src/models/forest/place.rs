//! Section 2.3: where each individual is, heard as gain and as a delay between the ears; and,
//! beyond the paper, as dullness and as its share of the forest's echoes.

use super::Traits;
use crate::dsp::delay::Delay;
use crate::dsp::lanes::{Lanes, splat};
use crate::dsp::one_pole::OnePole;
use crate::dsp::oscillator::fraction;
use crate::dsp::ramp::{Ramp, Span};
use crate::dsp::speakers::Speaker;
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

/// Even the nearest is dulled as by this distance.
pub const NEAREST_HAZE: f32 = 2.0;
/// The greatest difference between the ears.
const EAR_DELAY_S: f32 = 0.000_66;
/// How many times further away a full breath out takes everyone.
const RETREAT: f32 = 3.0;
/// A breath in draws a stereo image to this share of its width, and spreads this share of a
/// surround singer over all speakers, which is how nearness sounds there.
const NEAR_WIDTH: f32 = 0.45;
const NEAR_BLUR: f32 = 0.3;
/// At a cicada's pitch even a small delay parts the two sides, so a breath in leaves only this share.
const NEAR_DELAY: f32 = 0.1;

settings! {
    pub struct Settings in "Forest/Space" {
        /// How far the nearest few singers stand out from the mass.
        closeness_pct: f32 = Param::percent("closeness", "Closeness", 60.0),
        /// How much of their brightness distant singers lose to air and leaves.
        dullness_pct: f32 = Param::percent("dullness", "Dullness", 50.0),
        /// How much the trees scatter the sound; distant singers are scattered most.
        diffusion_pct: f32 = Param::percent("diffusion", "Diffusion", 30.0),
    }
}

impl Settings {
    /// Individuals stand evenly on the ground, so the square of the distance is the rank. This is
    /// the rank that the clearing round the listener would hold.
    pub fn clearing(&self) -> f32 {
        12.0 * (-self.closeness_pct / 22.0).exp2()
    }

    /// The corner of the low-pass is this over the distance and [`NEAREST_HAZE`].
    pub fn haze_hz(&self) -> f32 {
        5e6 / (self.dullness_pct + 5.0)
    }
}

/// How eight individuals are heard.
pub(super) struct Spatializer<S: Simd> {
    air: OnePole<S>,
    /// One for each speaker, and last for the diffusion.
    gains: Vec<Ramp<S>>,
    delay: Option<(Delay, [Ramp<S>; 2])>,
    /// Across and ahead, for the drawing.
    pub position: [Lanes<S>; 2],
}

/// Where eight individuals stand just now.
pub(super) struct Placement<S: Simd> {
    /// With the breath fully in.
    pub distance: Lanes<S>,
    pub breath_nrm: Lanes<S>,
    pub gain: Lanes<S>,
}

impl<S: Simd> Spatializer<S> {
    pub fn new(simd: S, rate_hz: f32, speakers: usize, has_delays: bool) -> Self {
        Self {
            air: OnePole::new(simd),
            gains: vec![Ramp::new(simd); speakers + 1],
            delay: (has_delays && speakers == 2)
                .then(|| (Delay::new(EAR_DELAY_S * rate_hz), [Ramp::new(simd); 2])),
            position: [splat(simd, 0.0); 2],
        }
    }

    pub fn wake(&mut self) {
        self.delay.iter_mut().for_each(|(delay, _)| delay.clear());
    }

    #[inline(always)]
    pub fn steer(
        &mut self,
        settings: &Settings,
        speakers: &[Speaker],
        traits: &Traits<S>,
        placement: Placement<S>,
        span: Span<S>,
    ) {
        let out_nrm = 1.0 - placement.breath_nrm;
        let distance = placement.distance * out_nrm.mul_add(RETREAT - 1.0, 1.0);
        let gain = placement.gain / distance;
        self.air.steer(settings.haze_hz() / (distance + NEAREST_HAZE), span);
        let Some((scatter, gains)) = self.gains.split_last_mut() else { return };
        scatter.aim(gain * distance.sqrt().min(4.0) * (settings.diffusion_pct / 250.0), span);

        let edge = (1.0 - traits.side.abs()).mul_add(-0.3, 1.0).copysign(traits.side);
        let near = traits.side * NEAR_WIDTH;
        let pan = (edge - near).mul_add(out_nrm, near);
        let reach = distance / (distance + 9.0);
        self.position = [reach * pan, reach * traits.ahead];
        if let [left, right] = gains {
            left.aim(gain * (1.0 - pan).max(0.0).sqrt(), span);
            right.aim(gain * (1.0 + pan).max(0.0).sqrt(), span);
        } else {
            self.position[0] = reach * traits.side;
            let blur = placement.breath_nrm * NEAR_BLUR;
            for (ramp, speaker) in gains.iter_mut().zip(speakers) {
                let past = fraction(traits.turns - speaker.turns);
                let [before, after] = speaker.gaps_turns;
                let share =
                    (1.0 - past * after.recip()).max(1.0 - (1.0 - past) * before.recip()).max(0.0);
                let power = (speakers.len() as f32).recip() - share;
                ramp.aim(gain * (power.mul_add(blur, share) * 2.0).max(0.0).sqrt(), span);
            }
        }
        if let Some((_, [left, right])) = &mut self.delay {
            let half_samples = 0.5 * EAR_DELAY_S * span.rate_hz;
            let lean = pan * (out_nrm * out_nrm).mul_add(1.0 - NEAR_DELAY, NEAR_DELAY);
            left.aim((1.0 + lean) * half_samples, span);
            right.aim((1.0 - lean) * half_samples, span);
        }
    }

    /// Adds `sound` to one row of `sums` for each speaker, and to a last for the diffusion.
    #[inline(always)]
    pub fn listen(&mut self, sound: &mut [Lanes<S>], sums: &mut [Vec<Lanes<S>>]) {
        let mut air = self.air;
        for sample in sound.iter_mut() {
            *sample = air.low_pass(*sample);
        }
        self.air = air;
        let mut first_plain = 0;
        if let (Some((delay, lags)), [left, right, ..]) = (&mut self.delay, &mut *sums) {
            for ((&sample, left), right) in sound.iter().zip(left).zip(right) {
                delay.push(sample);
                *left = delay.read(lags[0].tick()).mul_add(self.gains[0].tick(), *left);
                *right = delay.read(lags[1].tick()).mul_add(self.gains[1].tick(), *right);
            }
            first_plain = 2;
        }
        for (ramp, sums) in self.gains.iter_mut().zip(sums).skip(first_plain) {
            ramp.add(sound, sums);
        }
    }
}
