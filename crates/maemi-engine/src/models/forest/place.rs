//! Section 2.3: where each individual is, heard as gain and as a delay between the ears; and,
//! beyond the paper, as dullness and as its share of the forest's echoes.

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
}

/// Where eight individuals stand just now.
pub(super) struct Placement<S: Simd> {
    /// With the breath fully in.
    pub distance: Lanes<S>,
    /// Clockwise from the front, and the sine of that.
    pub turns: Lanes<S>,
    pub side: Lanes<S>,
    pub breath_nrm: Lanes<S>,
    pub gain: Lanes<S>,
}

impl<S: Simd> Placement<S> {
    pub fn new(simd: S) -> Self {
        let (zero, distance) = (splat(simd, 0.0), splat(simd, 1.0));
        Self { distance, turns: zero, side: zero, breath_nrm: zero, gain: zero }
    }

    #[inline(always)]
    pub fn copy_lane(&mut self, lane: usize, other: &Self, its_lane: usize) {
        self.distance[lane] = other.distance[its_lane];
        self.turns[lane] = other.turns[its_lane];
        self.side[lane] = other.side[its_lane];
        self.breath_nrm[lane] = other.breath_nrm[its_lane];
        self.gain[lane] = other.gain[its_lane];
    }

    /// As the breath has it.
    #[inline(always)]
    fn heard_distance(&self) -> Lanes<S> {
        self.distance * (1.0 - self.breath_nrm).mul_add(RETREAT - 1.0, 1.0)
    }

    /// Between two speakers, from −1 to 1.
    #[inline(always)]
    fn pan(&self) -> Lanes<S> {
        let edge = (1.0 - self.side.abs()).mul_add(-0.3, 1.0).copysign(self.side);
        let near = self.side * NEAR_WIDTH;
        (edge - near).mul_add(1.0 - self.breath_nrm, near)
    }

    /// Across and ahead, for the drawing.
    #[inline(always)]
    pub fn position(&self, ahead: Lanes<S>, speakers: usize) -> [Lanes<S>; 2] {
        let reach = self.heard_distance() / (self.heard_distance() + 9.0);
        [reach * if speakers == 2 { self.pan() } else { self.side }, reach * ahead]
    }
}

impl<S: Simd> Spatializer<S> {
    pub fn new(simd: S, rate_hz: f32, speakers: usize, has_delays: bool) -> Self {
        Self {
            air: OnePole::new(simd),
            gains: vec![Ramp::new(simd); speakers + 1],
            delay: (has_delays && speakers == 2)
                .then(|| (Delay::new(EAR_DELAY_S * rate_hz), [Ramp::new(simd); 2])),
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
        placement: &Placement<S>,
        span: Span<S>,
    ) {
        let out_nrm = 1.0 - placement.breath_nrm;
        let (distance, pan) = (placement.heard_distance(), placement.pan());
        let gain = placement.gain / distance;
        self.air.steer(settings.haze_hz() / (distance + NEAREST_HAZE), span);
        let Some((scatter, gains)) = self.gains.split_last_mut() else { return };
        scatter.aim(gain * distance.sqrt().min(4.0) * (settings.diffusion_pct / 250.0), span);

        if let [left, right] = gains {
            left.aim(gain * (1.0 - pan).max(0.0).sqrt(), span);
            right.aim(gain * (1.0 + pan).max(0.0).sqrt(), span);
        } else {
            let blur = placement.breath_nrm * NEAR_BLUR;
            for (ramp, speaker) in gains.iter_mut().zip(speakers) {
                let past = fraction(placement.turns - speaker.turns);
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
        // Most singers are heard in stereo with no delay, which one loop can do.
        if let (None, [left, right, scatter], [lefts, rights, sends]) =
            (&self.delay, &mut self.gains[..], &mut *sums)
        {
            let mut gains = [*left, *right, *scatter];
            for (((sample, left), right), send) in sound.iter().zip(lefts).zip(rights).zip(sends) {
                let heard = air.low_pass(*sample);
                *left = heard.mul_add(gains[0].tick(), *left);
                *right = heard.mul_add(gains[1].tick(), *right);
                *send = heard.mul_add(gains[2].tick(), *send);
            }
            (self.air, [*left, *right, *scatter]) = (air, gains);
            return;
        }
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
