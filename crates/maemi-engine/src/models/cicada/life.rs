//! Life size, which the paper leaves as future work: the plate at its natural pitch, a second
//! tymbal, and the band that sounds while the opercula are closed. At 0 % none of it is computed.

use super::focus;
use super::plate::NATURAL_SONG_HZ;
use super::ribs::{self, Ribs, Snap};
use crate::dsp::band_pass::BandPass;
use crate::dsp::curve::smoothstep;
use crate::dsp::lanes::{self, Lanes, gather, splat};
use crate::dsp::ramp::Span;
use crate::dsp::{LANES, pulse::Bipolar};
use crate::models::call::Shape;
use crate::models::follower::{Follower, envelopes};
use crate::models::{Performance, Phase};
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

/// Makes a high band of 100 % about as loud as an open syllable.
pub(super) const BAND_GAIN: f32 = 0.9;

settings! {
    /// The defaults are those of *Hyalessa maculaticollis*.
    pub struct Settings in "Life size" {
        /// Morphs from the tonal voice to the animal, whose plate and abdomen are free of the note.
        life_pct: f32 = Param::percent("life_size", "Life size", 0.0),
        /// The strength of the second tymbal.
        pair_pct: f32 = Param::percent("pair_level", "Second tymbal", 60.0),
        /// How far into the first tymbal's cycle the second one buckles.
        phase_pct: f32 = Param::percent("pair_phase", "Pair phase", 47.0).range(5.0, 75.0),
        /// Where that phase goes in the final buzz.
        mi_phase_pct: f32 = Param::percent("mi_pair_phase", "Mi pair phase", 28.0).range(5.0, 75.0),
        /// The jitter that the final buzz adds to both tymbals.
        mi_jitter_cents: f32 = Param::real("mi_jitter", "Mi jitter", 130.0, "cents").skewed(0.0, 130.0, 600.0),
        /// The jitter that closed opercula add, since the abdomen then no longer steadies the tymbals.
        dip_jitter_cents: f32 = Param::real("dip_jitter", "Dip jitter", 40.0, "cents").skewed(0.0, 130.0, 600.0),
        /// How far plate and abdomen sink at the ends of each syllable, and in the final buzz.
        arch_st: f32 = Param::real("arch", "Arch", 2.0, "st").range(-6.0, 6.0),
        /// How far plate and abdomen follow the muscle's scoop, drift and fall.
        follow_pct: f32 = Param::percent("plate_follow", "Plate follow", 0.0),
        /// The middle of the high band, which the ribs radiate past the abdomen.
        band_hz: f32 = Param::real("band_freq", "Band pitch", 15_000.0, "Hz").skewed(3000.0, 10_000.0, 20_000.0),
        /// How narrow the high band is.
        band_q: f32 = Param::real("band_q", "Band Q", 1.8, "").skewed(1.0, 3.0, 20.0),
        /// The high band's level while the opercula are closed.
        band_closed_pct: f32 = Param::percent("band_closed", "Band closed", 45.0).skewed(0.0, 50.0, 1000.0),
        /// Its level in the syllables.
        band_open_pct: f32 = Param::percent("band_open", "Band open", 5.0).skewed(0.0, 50.0, 1000.0),
    }
}

impl Settings {
    #[inline]
    pub fn life_nrm(&self) -> f32 {
        self.life_pct / 100.0
    }

    #[inline(always)]
    pub(super) fn jitter_cents<S: Simd>(
        &self,
        buzz_nrm: Lanes<S>,
        opening_nrm: Lanes<S>,
    ) -> Lanes<S> {
        let closed_nrm = (1.0 - opening_nrm) * (1.0 - opening_nrm);
        (buzz_nrm * self.mi_jitter_cents).max(closed_nrm * self.dip_jitter_cents) * self.life_nrm()
    }

    /// The envelopes of each phase.
    #[inline]
    pub fn pose(&self, call: &Shape, voice: &Performance) -> LifePose {
        if let Some(sung) = &voice.sung {
            return LifePose {
                arch_st: sung.plate_st,
                buzz_nrm: sung.buzz_nrm,
                band_db: sung.band_db,
                sung_nrm: 1.0,
            };
        }
        if voice.phase == Phase::Mi {
            let buzz_nrm = smoothstep(6.0 * voice.mi_nrm() + 0.25);
            return LifePose { arch_st: -self.arch_st, buzz_nrm, ..LifePose::default() };
        }
        let length_ms = call.closes_ms(voice.phase) * voice.syllable.stretch;
        // A long syllable has the same flanks as a repeat, and a level top.
        let flank_ms = 0.5 * length_ms.min(call.closes_ms(Phase::MaeRetrig));
        let outer_nrm =
            1.0 - (voice.phase_ms.min(length_ms - voice.phase_ms) / flank_ms).clamp(0.0, 1.0);
        let arch_st = -self.arch_st * outer_nrm * outer_nrm * (1.0 - call.sustain_nrm(voice));
        LifePose { arch_st, ..LifePose::default() }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LifePose {
    /// How far plate and abdomen are from their pitch.
    pub arch_st: f32,
    /// How far the final buzz has set in.
    pub buzz_nrm: f32,
    /// What a written song adds to the high band.
    pub band_db: f32,
    /// 1 in a written song, where the band does not follow the opercula.
    pub sung_nrm: f32,
}

envelopes!(LifePose<4> { arch_st: 30.0, buzz_nrm: 30.0, band_db: 30.0, sung_nrm: 30.0 });

/// What the envelopes of life size ask of the other organs.
#[derive(Clone, Copy)]
pub(super) struct Tension<S: Simd> {
    /// Multiplies the natural frequencies.
    pub pitch_ratio: Lanes<S>,
    pub buzz_nrm: Lanes<S>,
    band_db: Lanes<S>,
    sung_nrm: Lanes<S>,
}

impl<S: Simd> Tension<S> {
    #[inline(always)]
    pub fn rest(simd: S) -> Self {
        Self::at(splat(simd, 1.0))
    }

    #[inline(always)]
    pub fn at(pitch_ratio: Lanes<S>) -> Self {
        let zero = splat(pitch_ratio.simd, 0.0);
        Self { pitch_ratio, buzz_nrm: zero, band_db: zero, sung_nrm: zero }
    }

    #[inline(always)]
    pub fn song_hz(&self) -> Lanes<S> {
        self.pitch_ratio * NATURAL_SONG_HZ
    }
}

pub(super) struct Life<S: Simd> {
    pub is_on: bool,
    poses: [Follower<LifePose, 4>; LANES],
    pub second: Ribs<S>,
    /// The share of the first tymbal's cycle after which the second contracts.
    pub phase: Lanes<S>,
    /// How much shorter the ribs' snap is than their pulse.
    sharpness: Lanes<S>,
    snap: Bipolar<S>,
    snap_gain: Lanes<S>,
    band: BandPass<S, 3>,
}

impl<S: Simd> Life<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self {
            is_on: false,
            poses: [Follower::NEW; LANES],
            second: Ribs::new(simd),
            phase: splat(simd, 0.0),
            sharpness: splat(simd, 1.0),
            snap: Bipolar::new(splat(simd, 1.0)),
            snap_gain: splat(simd, 0.0),
            band: BandPass::new(simd),
        }
    }

    pub fn pose(&self, lane: usize) -> LifePose {
        if self.is_on { self.poses[lane].now() } else { LifePose::default() }
    }

    #[inline(always)]
    pub fn follow(
        &mut self,
        all: &crate::models::Settings,
        voices: &[Performance; LANES],
        rate_st: Lanes<S>,
    ) -> Tension<S> {
        let (settings, simd) = (&all.cicada.life, rate_st.simd);
        if settings.life_pct == 0.0 {
            return Tension::rest(simd);
        }
        let (mut now, size_st) = ([LifePose::default(); LANES], all.cicada.body.size_st());
        for (lane, voice) in voices.iter().enumerate().filter(|(_, voice)| voice.active) {
            if voice.fresh || !self.is_on {
                self.second.seed(lane, !voice.seed);
            }
            now[lane] = self.poses[lane].follow(voice, settings.pose(&all.call, voice));
            now[lane].arch_st += voice.size_st + size_st;
        }
        let pitch_st =
            rate_st.mul_add(settings.follow_pct / 100.0, gather(simd, &now, |now| now.arch_st));
        Tension {
            pitch_ratio: lanes::exp2(pitch_st * (1.0 / 12.0)),
            buzz_nrm: gather(simd, &now, |now| now.buzz_nrm),
            band_db: gather(simd, &now, |now| now.band_db),
            sung_nrm: gather(simd, &now, |now| now.sung_nrm),
        }
    }

    #[inline(always)]
    pub fn steer(
        &mut self,
        all: &super::Settings,
        first: &Ribs<S>,
        drive: ribs::Drive<S>,
        tension: Tension<S>,
        opening_nrm: Lanes<S>,
        mut span: Span<S>,
    ) {
        let (settings, life_nrm) = (&all.life, all.life.life_nrm());
        let was_on = std::mem::replace(&mut self.is_on, life_nrm > 0.0);
        if !self.is_on {
            return;
        }
        if !was_on {
            span = span.with_all_fresh(true);
        }
        let stamina_nrm = drive.stamina_nrm * (life_nrm * settings.pair_pct / 100.0);
        self.second.steer_as_second(first, ribs::Drive { stamina_nrm, ..drive }, span.fresh);
        self.phase = tension
            .buzz_nrm
            .mul_add(settings.mi_phase_pct - settings.phase_pct, settings.phase_pct)
            * 0.01;

        // The band keeps its place above the plate.
        let band_hz = drive.song_hz * (settings.band_hz / NATURAL_SONG_HZ);
        self.sharpness = (band_hz.min(0.25 * span.rate_hz) / drive.pulse_hz).max(1.0);
        (self.snap, self.snap_gain) = (Bipolar::new(self.sharpness), Bipolar::gain(self.sharpness));

        let closed_nrm =
            (1.0 - opening_nrm * opening_nrm) * (1.0 - opening_nrm) * (1.0 - tension.buzz_nrm);
        let (covered, sung) =
            (all.opercula.gain(opening_nrm), lanes::exp2(tension.band_db * lanes::OCTAVES_PER_DB));
        let open_pct = (sung - covered).mul_add(tension.sung_nrm, covered) * settings.band_open_pct;
        let level_pct = closed_nrm.mul_add(settings.band_closed_pct, open_pct);
        let makeup =
            (self.sharpness * settings.band_q).sqrt() * (BAND_GAIN * super::opercula::OUTPUT_GAIN);
        let centre_hz = focus::draw(drive.focus, band_hz);
        self.band.steer(centre_hz, settings.band_q, level_pct * makeup * (0.01 * life_nrm), span);
    }

    /// A snap lasts one cycle of this, and has the energy of a rib's pulse over the sharpness.
    #[inline(always)]
    pub fn snap_hz(&self, pulse_hz: Lanes<S>) -> [Lanes<S>; 2] {
        [self.sharpness * pulse_hz, self.sharpness]
    }

    /// The snaps of both tymbals. Each is a short pulse in the middle of its rib's.
    #[inline(always)]
    pub fn snaps(&self, first: Snap<S>, second: Snap<S>) -> Lanes<S> {
        let first = self.snap.at(first.time_cycles) * first.height;
        self.snap.at(second.time_cycles).mul_add(second.height, first) * self.snap_gain
    }

    /// One more snap beside those.
    #[inline(always)]
    pub fn snap(&self, snap: Snap<S>) -> Lanes<S> {
        self.snap.at(snap.time_cycles) * snap.height * self.snap_gain
    }

    /// Adds what the snaps radiate.
    #[inline(always)]
    pub fn add_band(&mut self, snaps: &[Lanes<S>], sound: &mut [Lanes<S>]) {
        if self.is_on {
            self.band.add(snaps, sound);
        }
    }
}
