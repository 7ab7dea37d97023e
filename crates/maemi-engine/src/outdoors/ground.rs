//! The reflection from the ground, which follows the direct sound more closely from further away.
//!
//! A delay that glided would bend the pitch. So one fixed delay fades into the next.

use super::NEAREST_M;
use crate::dsp::Frame;
use crate::dsp::curve::smoothstep;

/// The singer on its trunk, and the listener's ears.
const HEIGHTS_M: [f32; 2] = [3.0, 1.6];
const SOUND_M_S: f32 = 343.0;
/// Leaf litter returns this much of low sounds, and scatters those above the corner.
const REFLECTANCE: f32 = 0.4;
const CORNER_HZ: f32 = 1500.0;
const FADE_S: f32 = 0.06;
/// Longer than any delay, and than the filters ring.
pub const LONGEST_S: f32 = 0.02;

#[derive(Clone, Copy, Default, PartialEq)]
struct Echo {
    delay_frames: usize,
    gain: f32,
}

pub(super) struct Ground {
    rate_hz: f32,
    /// The dulled sound of each pair of channels.
    rings: Vec<Vec<Frame>>,
    newest: usize,
    mask: usize,
    smoothing: f32,
    /// The one that fades out and the one that fades in.
    echoes: [Echo; 2],
    faded_nrm: f32,
}

impl Ground {
    pub fn new(rate_hz: f32, pairs: usize) -> Self {
        let length = ((0.5 * LONGEST_S * rate_hz) as usize + 2).next_power_of_two();
        Self {
            rate_hz,
            rings: vec![vec![[0.0; 2]; length]; pairs],
            newest: 0,
            mask: length - 1,
            smoothing: 1.0 - (-std::f32::consts::TAU * CORNER_HZ / rate_hz).exp(),
            echoes: Default::default(),
            faded_nrm: 1.0,
        }
    }

    pub fn reset(&mut self) {
        self.rings.iter_mut().for_each(|ring| ring.fill([0.0; 2]));
        (self.echoes, self.faded_nrm) = (Default::default(), 1.0);
    }

    pub fn is_off(&self) -> bool {
        self.faded_nrm == 1.0 && self.echoes[1].gain == 0.0
    }

    pub fn steer(&mut self, distance_m: f32, is_new: bool) {
        let [singer_m, ears_m] = HEIGHTS_M;
        let [direct_m, mirrored_m] =
            [singer_m - ears_m, singer_m + ears_m].map(|rise_m| distance_m.hypot(rise_m));
        let echo = Echo {
            delay_frames: ((mirrored_m - direct_m) / SOUND_M_S * self.rate_hz).round() as usize,
            gain: REFLECTANCE * direct_m / mirrored_m * (1.0 - NEAREST_M / distance_m),
        };
        if self.faded_nrm == 1.0 && echo != self.echoes[1] {
            (self.echoes, self.faded_nrm) = ([self.echoes[1], echo], f32::from(is_new));
        }
    }

    /// Call once a frame, before [`Self::reflect`].
    #[inline(always)]
    pub fn advance(&mut self) {
        self.newest = (self.newest + 1) & self.mask;
        if self.faded_nrm < 1.0 {
            self.faded_nrm = (self.faded_nrm + (FADE_S * self.rate_hz).recip()).min(1.0);
        }
    }

    /// The direct sound of a pair of channels with its reflection.
    #[inline(always)]
    pub fn reflect(&mut self, pair: usize, direct: Frame) -> Frame {
        let back = |frames: usize| self.newest.wrapping_sub(frames) & self.mask;
        let ring = &mut self.rings[pair];
        let last = ring[back(1)];
        ring[back(0)] = [0, 1].map(|side| {
            let dulled = last[side] + (direct[side] - last[side]) * self.smoothing;
            if dulled.abs() < 1e-12 { 0.0 } else { dulled }
        });
        let ([old, new], share) = (self.echoes, smoothstep(self.faded_nrm));
        let [from, to] = [ring[back(old.delay_frames)], ring[back(new.delay_frames)]];
        [0, 1].map(|side| {
            direct[side] + from[side] * old.gain * (1.0 - share) + to[side] * new.gain * share
        })
    }
}
