//! Section 2.5: the air sac and the tympana form a Helmholtz resonator, a 6-pole band-pass.

use super::focus::{self, Focus};
use super::opercula::Aperture;
use super::plate::{Clipper, E5_SONG_HZ};
use crate::dsp::band_pass::{BandPass, Q_SHARE_OF_THREE};
use crate::dsp::curve::smoothstep;
use crate::dsp::lanes::{self, Lanes, splat};
use crate::dsp::one_pole::OnePole;
use crate::dsp::ramp::{Ramp, Span};
use crate::models::{Performance, Phase};
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

pub use crate::dsp::helmholtz::helmholtz_hz;

/// *Cyclochila australasiae*, extended and uncovered. This body is in tune with the plate at E5.
const VOLUME_ML: f32 = 1.93;
const AREA_MM2: f32 = 86.0;

/// How the default plate's power is shared among the note's first harmonics, at half velocity.
const PLATE_SPECTRUM: [f32; 7] = [0.008, 0.042, 0.84, 0.07, 0.028, 0.0065, 0.001];
/// The most that is made up for a body out of tune with the plate: 33 dB.
const MIN_PASSED_POWER: f32 = 5e-4;
/// The tymbal is small and radiates low sounds poorly: its corner, as a multiple of the body's pitch.
const BYPASS_CORNER: f32 = 4.0;

settings! {
    pub struct Settings in "Abdomen" {
        /// The air sac's volume: a larger body resonates lower and sounds darker.
        volume_ml: f32 = Param::real("abdomen_volume", "Body size", VOLUME_ML, "ml").skewed(0.2, 2.0, 20.0),
        /// The open area of both tympana: a larger opening resonates higher.
        area_mm2: f32 = Param::real("tympanal_area", "Tympanal area", AREA_MM2, "mm²").skewed(5.0, 86.0, 600.0),
        /// How narrow the body's resonance is: higher picks out a single harmonic.
        q: f32 = Param::real("abdomen_q", "Body Q", 3.4, "").skewed(2.0, 6.0, 30.0),
        /// At 0 the body stays tuned for E5, as one animal's would; at 100 it follows the note.
        tracking_pct: f32 = Param::percent("body_tracking", "Body tracking", 0.0),
        /// How far the body follows notes beyond E4 to E5, where a fixed one would hardly sound.
        reach_pct: f32 = Param::percent("body_reach", "Body reach", 95.0),
        /// How much of the plate's sound radiates past the body, which lets its overtones through.
        bypass_pct: f32 = Param::percent("plate_bypass", "Plate bypass", 50.0),
        /// How much smaller the abdomen is as the call starts, which makes the attack ring higher.
        mae_slack_pct: f32 = Param::percent("mae_shrink", "Mae shrink", 14.0).range(0.0, 75.0),
        /// How long the abdomen takes to extend at the start of the call.
        swell_ms: f32 = Param::real("swell_time", "Swell time", 250.0, "ms").skewed(5.0, 300.0, 4000.0),
        /// How far the abdomen sinks in the final buzz, which raises its resonance.
        mi_slack_pct: f32 = Param::percent("mi_shrink", "Mi shrink", 5.0).range(0.0, 75.0),
    }
}

impl Settings {
    /// The envelope of each phase: the abdomen extends, stays extended, and sinks.
    #[inline(always)]
    pub fn volume_nrm(&self, voice: &Performance) -> f32 {
        let slack_pct = match voice.phase {
            Phase::Mae => self.mae_slack_pct * smoothstep(1.0 - voice.phase_ms / self.swell_ms),
            Phase::MaeRetrig => 0.0,
            Phase::Mi => self.mi_slack_pct * smoothstep(voice.mi_nrm()),
        };
        1.0 - slack_pct * 0.01
    }

    /// The resonance when extended and uncovered, moved to the instrument's range.
    #[inline(always)]
    pub(super) fn open_hz<S: Simd>(&self, song_hz: Lanes<S>) -> Lanes<S> {
        let octaves = lanes::log2(song_hz * E5_SONG_HZ.recip());
        let beyond = (octaves - octaves.max(-1.0).min(0.0)) * (self.reach_pct / 100.0);
        let followed = (octaves - beyond).mul_add(self.tracking_pct / 100.0, beyond);
        let anatomy =
            helmholtz_hz(self.volume_ml, self.area_mm2) / helmholtz_hz(VOLUME_ML, AREA_MM2);
        lanes::exp2(followed) * (E5_SONG_HZ * anatomy)
    }
}

/// By equations (1), the frequency goes as the fourth root of the area over the root of the volume.
#[inline(always)]
pub(super) fn detuning<S: Simd>(volume_nrm: Lanes<S>, area_nrm: Lanes<S>) -> Lanes<S> {
    (area_nrm.sqrt() / volume_nrm).sqrt()
}

/// The gain that keeps the level even, however far the body is from the plate's pitch.
#[inline(always)]
fn makeup_gain<S: Simd>(song_over_body: Lanes<S>, section_q: f32) -> Lanes<S> {
    let mut passed_power = splat(song_over_body.simd, MIN_PASSED_POWER);
    let body_over_song = 1.0 / song_over_body;
    for (index, share) in PLATE_SPECTRUM.into_iter().enumerate() {
        let harmonic = (index + 1) as f32 / 3.0;
        let detune = (song_over_body * harmonic - body_over_song * harmonic.recip()) * section_q;
        let section_loss = detune.mul_add(detune, 1.0);
        passed_power += share / (section_loss * section_loss * section_loss);
    }
    1.0 / passed_power.sqrt()
}

/// What each voice's modulation adds to the settings.
#[derive(Clone, Copy)]
pub(super) struct Shifts<S: Simd> {
    pub volume_ml: Lanes<S>,
    pub area_mm2: Lanes<S>,
}

#[derive(Clone, Copy)]
pub(super) struct Abdomen<S: Simd> {
    body: BandPass<S, 3>,
    bypass: OnePole<S>,
    /// Against what the body's sections give, so that the opercula act on both at once.
    bypass_gain: Ramp<S>,
    open_hz: Lanes<S>,
    makeup_gain: Lanes<S>,
}

impl<S: Simd> Abdomen<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self {
            body: BandPass::new(simd),
            bypass: OnePole::new(simd),
            bypass_gain: Ramp::new(simd),
            open_hz: splat(simd, 0.0),
            makeup_gain: splat(simd, 0.0),
        }
    }

    #[inline(always)]
    pub fn tune(
        &mut self,
        settings: &Settings,
        song_hz: Lanes<S>,
        open_hz: Lanes<S>,
        shifts: Shifts<S>,
    ) {
        let volume_ratio = shifts.volume_ml.mul_add(settings.volume_ml.recip(), 1.0).max(0.01);
        let area_ratio = shifts.area_mm2.mul_add(settings.area_mm2.recip(), 1.0).max(0.008);
        self.open_hz = open_hz * detuning(volume_ratio, area_ratio);
        self.makeup_gain = makeup_gain(song_hz / self.open_hz, settings.q * Q_SHARE_OF_THREE);
    }

    #[inline(always)]
    pub fn steer(
        &mut self,
        settings: &Settings,
        volume_nrm: Lanes<S>,
        bypass_pct: Lanes<S>,
        Aperture { area_nrm, gain }: Aperture<S>,
        focus: Option<Focus<S>>,
        span: Span<S>,
    ) {
        let centre_hz = focus::draw(focus, self.open_hz * detuning(volume_nrm, area_nrm));
        let section_q = settings.q * Q_SHARE_OF_THREE;
        self.body.steer(centre_hz, section_q, self.makeup_gain * gain, span);
        let corner_hz = self.open_hz * BYPASS_CORNER;
        self.bypass.steer(corner_hz, span);
        let bypass = bypass_pct * OnePole::high_gain(corner_hz, span.rate_hz) / self.makeup_gain;
        self.bypass_gain.aim(bypass * (0.02 * section_q.powi(3)), span);
    }

    /// Turns the plate's movement into what leaves the opercula.
    #[inline(always)]
    pub fn render(&mut self, sound: &mut [Lanes<S>], clipper: &mut Clipper<S>) {
        let (mut abdomen, mut clip) = (*self, *clipper);
        if clip.flattening.is_still() && abdomen.bypass.is_still() && abdomen.bypass_gain.is_still()
        {
            abdomen.run::<false>(sound, &mut clip);
        } else {
            abdomen.run::<true>(sound, &mut clip);
        }
        (*self, *clipper) = (abdomen, clip);
    }

    /// Unless `MOVING`, the controls that only the player changes are known to be still.
    #[inline(always)]
    fn run<const MOVING: bool>(&mut self, sound: &mut [Lanes<S>], clipper: &mut Clipper<S>) {
        if clipper.flattening.is_zero() {
            for sample in sound {
                *sample = self.radiate::<MOVING>(*sample);
            }
        } else if let Some(last) = sound.len().checked_sub(1) {
            // The slow division for the next sample runs beside the filters for this one.
            let mut clipped = clipper.tick::<MOVING>(sound[0]);
            for at in 0..last {
                let plate = std::mem::replace(&mut clipped, clipper.tick::<MOVING>(sound[at + 1]));
                sound[at] = self.radiate::<MOVING>(plate);
            }
            sound[last] = self.radiate::<MOVING>(clipped);
        }
    }

    /// The resonator alone.
    #[inline(always)]
    pub fn tick(&mut self, plate: Lanes<S>) -> Lanes<S> {
        self.body.tick(plate)
    }

    /// The tymbal also radiates by itself, past the body.
    #[inline(always)]
    fn radiate<const MOVING: bool>(&mut self, plate: Lanes<S>) -> Lanes<S> {
        let high = self.bypass.difference::<MOVING>(plate);
        self.body.tick_beside(plate, [high, self.bypass_gain.tick_if::<MOVING>()])
    }
}
