//! Staas de Jong's model of *Hyalessa maculaticollis*: section 2 of "Balancing physical modeling
//! and musical requirements", one file an organ.

pub mod abdomen;
pub mod apodeme;
pub mod life;
pub mod muscle;
pub mod opercula;
pub mod plate;
mod pose;
mod response;
pub mod ribs;

pub use pose::Pose;
pub use response::Response;

use super::bank::Voices;
use super::scratch::Scratch;
use super::{Performance, Tap, View};
use crate::dsp::lanes::{gather, glide, splat};
use crate::dsp::ramp::Span;
use crate::dsp::{LANES, Lanes, train};
use crate::params::groups;
use fearless_simd::prelude::*;

/// Places among the taps.
const MUSCLE: usize = 0;
const RIBS: usize = 1;
const PLATE: usize = 2;
const ABDOMEN: usize = 3;
const BAND: usize = 4;

groups! {
    pub struct Settings {
        muscle: muscle::Settings,
        apodeme: apodeme::Settings,
        ribs: ribs::Settings,
        plate: plate::Settings,
        abdomen: abdomen::Settings,
        opercula: opercula::Settings,
        life: life::Settings,
    }
}

/// Where the organs resonate, between the note and life size.
#[derive(Clone, Copy)]
struct Pitches<S: Simd> {
    song_hz: Lanes<S>,
    pulse_hz: Lanes<S>,
    body_hz: Lanes<S>,
}

impl<S: Simd> Pitches<S> {
    #[inline(always)]
    fn new(settings: &Settings, freq_hz: Lanes<S>, tension: life::Tension<S>) -> Self {
        let Settings { life, abdomen, .. } = settings;
        let tonal_hz = plate::song_hz(freq_hz);
        let song_hz = glide(tonal_hz, tension.song_hz(), life.life_nrm());
        let natural_hz =
            tension.pitch_ratio * abdomen::helmholtz_hz(abdomen.volume_ml, abdomen.area_mm2);
        Self {
            song_hz,
            pulse_hz: song_hz * settings.plate.pulse_ratio(life.life_nrm()),
            body_hz: glide(abdomen.open_hz(tonal_hz), natural_hz, life.life_nrm()),
        }
    }
}

pub(super) struct Cicadas<S: Simd> {
    poses: [pose::Follower; LANES],
    muscle: muscle::Muscle<S>,
    ribs: ribs::Ribs<S>,
    plate: plate::Plate<S>,
    abdomen: abdomen::Abdomen<S>,
    pitches: Pitches<S>,
    /// What the pitches were last worked out from.
    tuned: Option<(Settings, [Lanes<S>; 4])>,
    life: life::Life<S>,
    /// How loudly each sings, 0 to 1.
    pub effort_nrm: Lanes<S>,
}

impl<S: Simd> Voices<S> for Cicadas<S> {
    const TAPS: &'static [Tap] = &[
        Tap { name: "muscle", is_impulses: true },
        Tap::signal("ribs"),
        Tap::signal("plate"),
        Tap::signal("abdomen"),
        Tap::signal("band"),
    ];

    #[inline(always)]
    fn new(simd: S) -> Self {
        Self {
            poses: [pose::Follower::NEW; LANES],
            muscle: muscle::Muscle::new(simd),
            ribs: ribs::Ribs::new(simd),
            plate: plate::Plate::new(simd),
            abdomen: abdomen::Abdomen::new(simd),
            pitches: Pitches::new(
                &Settings::default(),
                splat(simd, 1.0),
                life::Tension::rest(simd),
            ),
            tuned: None,
            life: life::Life::new(simd),
            effort_nrm: splat(simd, 0.0),
        }
    }

    #[inline(always)]
    fn steer(
        &mut self,
        all: &super::Settings,
        voices: &[Performance; LANES],
        tap: Option<usize>,
        span: Span<S>,
    ) {
        let (simd, settings) = (span.simd, &all.cicada);
        // One array for each field, which loads straight into lanes.
        let mut poses = [[0.0; LANES], [0.0; LANES], [1.0; LANES], [0.0; LANES]];
        for (lane, voice) in voices.iter().enumerate().filter(|(_, voice)| voice.active) {
            if voice.fresh {
                self.muscle.seed(lane, voice.seed);
                self.ribs.seed(lane, voice.seed);
            }
            for (field, value) in poses.iter_mut().zip(self.poses[lane].follow(all, voice)) {
                field[lane] = value;
            }
        }
        let freq_hz = gather(simd, voices, |voice| voice.freq_hz);
        let loudness_nrm = gather(simd, voices, |voice| voice.loudness_nrm);
        let [rate_st, opening_nrm, volume_nrm, stamina_nrm] = poses;
        let (rate_st, opening_nrm) =
            (Lanes::load_array(simd, rate_st), Lanes::load_array(simd, opening_nrm));
        let (volume_nrm, stamina_nrm) =
            (Lanes::load_array(simd, volume_nrm), Lanes::load_array(simd, stamina_nrm));
        self.effort_nrm = stamina_nrm * opening_nrm.mul_add(0.7, 0.3);
        let life_nrm = settings.life.life_nrm();
        let tension = if life_nrm > 0.0 {
            self.life.follow(all, voices, rate_st)
        } else {
            life::Tension::rest(simd)
        };
        let jitter_cents = gather(simd, voices, |voice| voice.shifts.jitter_cents)
            + settings.life.jitter_cents(tension.buzz_nrm, opening_nrm)
            + settings.muscle.jitter_cents;
        let rate_ratio = self.muscle.steer(rate_st, jitter_cents);
        let played_nrm = gather(simd, voices, |voice| voice.shifts.slack_nrm);
        let slack = apodeme::slack(&settings.apodeme, rate_ratio, played_nrm, life_nrm);
        self.tune(settings, voices, freq_hz, tension, span.rate_hz);
        let Pitches { song_hz, pulse_hz, .. } = self.pitches;
        let shift_pct = gather(simd, voices, |voice| voice.shifts.brightness_pct);
        self.plate.steer(&settings.plate, song_hz, loudness_nrm, shift_pct, span);
        // With no ring the plate passes the ribs' clicks as they are.
        let coupling = self.plate.coupling(if tap == Some(RIBS) {
            0.0
        } else {
            settings.plate.ring_pct / 100.0
        });
        let drive =
            ribs::Drive { freq_hz, song_hz, pulse_hz, slack, loudness_nrm, stamina_nrm, coupling };
        self.ribs.steer(settings, drive, span);
        let area_nrm = opercula::area_nrm(&settings.opercula, opening_nrm);
        let gain = match tap {
            Some(ABDOMEN) => splat(simd, 1.0),
            _ => settings.opercula.gain(opening_nrm) * opercula::OUTPUT_GAIN,
        };
        self.abdomen.steer(&settings.abdomen, [volume_nrm, area_nrm], gain, span);
        if life_nrm > 0.0 {
            self.life.steer(settings, drive, tension, opening_nrm, span);
        } else {
            self.life.is_on = false;
        }
    }

    fn inspect(&self, lane: usize, view: &mut View) {
        view.cicada = self.poses[lane].pose();
        [view.arch_st, view.buzz_nrm] = self.life.envelopes(lane);
    }

    /// The whole signal path. It goes a few organs at a time, each on a copy of its state, which
    /// keeps that state in registers and the chains of dependent operations short.
    #[inline(always)]
    fn render(&mut self, sound: &mut [Lanes<S>], scratch: &mut Scratch<S>, tap: Option<usize>) {
        for sound in sound.chunks_mut(train::SAMPLES) {
            if tap == Some(MUSCLE) {
                self.buckle::<true>(sound, scratch);
                continue;
            }
            self.buckle::<false>(sound, scratch);
            match &scratch.trains {
                [first, second] if self.life.is_on => self.plate.render([first, second], sound),
                [first, _] => self.plate.render([first], sound),
            }
            match tap {
                None => self.abdomen.render(sound, &mut self.plate.clipper),
                Some(BAND) => sound.fill(splat(self.effort_nrm.simd, 0.0)),
                Some(RIBS) => continue,
                Some(_) => {
                    for sample in sound {
                        let plate = self.plate.clipper.tick::<true>(*sample);
                        *sample = if tap == Some(PLATE) { plate } else { self.abdomen.tick(plate) };
                    }
                    continue;
                }
            }
            if self.life.is_on {
                let mut band = self.life.band;
                for (sample, &snaps) in sound.iter_mut().zip(&scratch.snaps) {
                    *sample += band.tick(snaps);
                }
                self.life.band = band;
            }
        }
    }
}

impl<S: Simd> Cicadas<S> {
    /// Retunes plate and abdomen, unless nothing that they depend on has moved.
    #[inline(always)]
    fn tune(
        &mut self,
        settings: &Settings,
        voices: &[Performance; LANES],
        freq_hz: Lanes<S>,
        tension: life::Tension<S>,
        rate_hz: f32,
    ) {
        let shift_ml = gather(freq_hz.simd, voices, |voice| voice.shifts.volume_ml);
        let shift_mm2 = gather(freq_hz.simd, voices, |voice| voice.shifts.area_mm2);
        let now = [freq_hz, tension.pitch_ratio, shift_ml, shift_mm2];
        if let Some((before, [a, b, c, d])) = &self.tuned
            && (a.simd_eq(now[0]) & b.simd_eq(now[1]) & c.simd_eq(now[2]) & d.simd_eq(now[3]))
                .all_true()
            && (before.plate, before.abdomen, before.life.life_pct)
                == (settings.plate, settings.abdomen, settings.life.life_pct)
        {
            return;
        }
        self.tuned = Some((*settings, now));
        self.pitches = Pitches::new(settings, freq_hz, tension);
        self.plate.tune(&settings.plate, self.pitches.song_hz, rate_hz);
        self.abdomen.tune(
            &settings.abdomen,
            [self.pitches.pulse_hz, self.pitches.body_hz],
            [shift_ml, shift_mm2],
        );
    }

    /// Writes the ribs' pulses and snaps, for as long as `marks` is. If asked, it marks the
    /// contractions there: 1 for the first tymbal's, and −1 for the second's.
    #[inline(always)]
    fn buckle<const MARK: bool>(&mut self, marks: &mut [Lanes<S>], scratch: &mut Scratch<S>) {
        let Scratch { trains, snaps } = scratch;
        let (mut first, mut muscle) = (self.ribs, self.muscle);
        first.couple(&mut trains[0], 0);
        if self.life.is_on {
            let mut second = self.life.second;
            second.couple(&mut trains[1], 0);
            for (at, (mark, snaps)) in marks.iter_mut().zip(snaps).enumerate() {
                if MARK {
                    *mark = first.contraction() - second.contraction();
                }
                first.tick_with(&mut second, self.life.phase, &mut muscle, trains, at);
                *snaps = self.life.snaps([first.snap(), second.snap()]);
            }
            self.life.second = second;
        } else {
            for (at, mark) in marks.iter_mut().enumerate() {
                if MARK {
                    *mark = first.contraction();
                }
                first.tick(&mut muscle, &mut trains[0], at);
            }
        }
        (self.ribs, self.muscle) = (first, muscle);
    }
}
