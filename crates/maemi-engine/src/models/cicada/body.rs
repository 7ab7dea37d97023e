//! The animal's size, and the parts beside the air sac that ring by themselves at life size.
//!
//! Many songs have peaks that the air sac cannot explain. The abdomen's wall is a shell with a mode
//! of its own, and the tympana are stretched membranes (Fonseca and Popov 1994; Young 1990). The
//! ribs' snaps shake both through the cuticle, so the opercula do not cover them.

use super::focus::{self, Focus};
use super::life::BAND_GAIN;
use super::opercula::OUTPUT_GAIN;
use crate::dsp::band_pass::BandPass;
use crate::dsp::lanes::{self, LANES, Lanes, gather};
use crate::dsp::ramp::Span;
use crate::models::Performance;
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

settings! {
    pub struct Settings in "Body" since format 2 {
        /// The pitch at which the abdomen's wall rings, in an animal of full size.
        wall_hz: f32 = Param::real("wall_freq", "Wall pitch", 2500.0, "Hz").skewed(250.0, 4000.0, 20_000.0),
        /// How narrow the wall's ring is.
        wall_q: f32 = Param::real("wall_q", "Wall Q", 3.0, "").skewed(1.0, 4.0, 40.0),
        /// How loudly the abdomen's wall rings.
        wall_pct: f32 = Param::percent("wall_level", "Wall level", 0.0).skewed(0.0, 50.0, 1000.0),
        /// The pitch at which the tympana ring, in an animal of full size.
        tympana_hz: f32 = Param::real("tympana_freq", "Tympana pitch", 8000.0, "Hz").skewed(250.0, 4000.0, 20_000.0),
        /// How narrow the tympana's ring is.
        tympana_q: f32 = Param::real("tympana_q", "Tympana Q", 3.0, "").skewed(1.0, 4.0, 40.0),
        /// How loudly the tympana ring.
        tympana_pct: f32 = Param::percent("tympana_level", "Tympana level", 0.0).skewed(0.0, 50.0, 1000.0),
        /// The size of the whole animal: at half, every part rings an octave higher.
        scale_pct: f32 = Param::percent("body_scale", "Stature", 100.0).skewed(25.0, 100.0, 400.0),
    }
}

impl Settings {
    /// A cicada's frequencies go inversely with its length (Bennet-Clark and Young 1994).
    #[inline]
    pub fn size_st(&self) -> f32 {
        12.0 * (100.0 / self.scale_pct).log2()
    }

    /// The pitch at full size, the Q of each of three sections, and the level.
    #[inline]
    pub fn rings(&self) -> [[f32; 3]; 2] {
        [
            [self.wall_hz, self.wall_q, self.wall_pct],
            [self.tympana_hz, self.tympana_q, self.tympana_pct],
        ]
    }
}

pub(super) struct Body<S: Simd> {
    rings: [BandPass<S, 3>; 2],
    /// Whether each was heard at the start of the span, and is at its end.
    is_heard: [[bool; 2]; 2],
}

impl<S: Simd> Body<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { rings: [BandPass::new(simd); 2], is_heard: [[false; 2]; 2] }
    }

    #[inline(always)]
    pub fn steer(
        &mut self,
        all: &super::Settings,
        voices: &[Performance; LANES],
        [snap_hz, sharpness]: [Lanes<S>; 2],
        focus: Option<Focus<S>>,
        span: Span<S>,
    ) {
        let (settings, life_nrm) = (&all.body, all.life.life_nrm());
        let rings = self.rings.iter_mut().zip(&mut self.is_heard).zip(settings.rings());
        for ((ring, is_heard), [full_size_hz, q, level_pct]) in rings {
            let was_running = *is_heard != [false; 2];
            *is_heard = [is_heard[1] && life_nrm > 0.0, level_pct * life_nrm > 0.0];
            if *is_heard == [false; 2] {
                continue;
            }
            let own_st = gather(span.simd, voices, |voice| voice.size_st);
            let centre_hz =
                lanes::exp2(own_st * (1.0 / 12.0)) * (full_size_hz * 100.0 / settings.scale_pct);
            // Below its own pitch a snap's power falls as the cube of the frequency.
            let below = (snap_hz / centre_hz).max(1.0);
            let makeup = (sharpness * below * q).sqrt() * below * (BAND_GAIN * OUTPUT_GAIN);
            let span = if was_running { span } else { span.with_all_fresh(true) };
            ring.steer(
                focus::draw(focus, centre_hz),
                q,
                makeup * (0.01 * level_pct * life_nrm),
                span,
            );
        }
    }

    #[inline(always)]
    pub fn add_rings(&mut self, snaps: &[Lanes<S>], sound: &mut [Lanes<S>]) {
        for (ring, is_heard) in self.rings.iter_mut().zip(self.is_heard) {
            if is_heard != [false; 2] {
                ring.add(snaps, sound);
            }
        }
    }
}
