//! Staas de Jong's model of *Hyalessa maculaticollis*: section 2 of "Balancing physical modeling
//! and musical requirements", one file an organ.
//!
//! ```text
//! muscle ─► apodeme ─► ribs ─┬─► plate ─► clipper ─► abdomen ─► opercula ─┬─► out
//!                            └─► high band, wall, tympana: at life size ──┘
//! ```
//!
//! Pitch focus adds even clicks beside the ribs', and low harmonics at the end.
//!
//! `render` below is that path. `steer` sets each organ's coefficients for the next span.

pub mod abdomen;
pub mod apodeme;
pub mod body;
mod focus;
pub mod life;
mod low_harmonics;
pub mod muscle;
pub mod opercula;
mod pitches;
pub mod plate;
mod pose;
mod response;
pub mod ribs;
mod taps;

pub use pose::Pose;
pub use response::Response;

use super::bank::Voices;
use super::follower::Follower;
use super::scratch::{STAGE_SAMPLES, Scratch};
use super::{Constant, ModelKind, Performance, TapPoint, View};
use crate::dsp::lanes::{gather, splat};
use crate::dsp::ramp::Span;
use crate::dsp::{LANES, Lanes};
use crate::params::groups;
use crate::stopwatch::lap;
use fearless_simd::prelude::*;
use focus::{EvenClicks, Focus};
use low_harmonics::LowHarmonics;
use pitches::{PitchInputs, Pitches};
use pose::Poses;

groups! {
    pub struct Settings {
        muscle: muscle::Settings,
        apodeme: apodeme::Settings,
        ribs: ribs::Settings,
        plate: plate::Settings,
        abdomen: abdomen::Settings,
        opercula: opercula::Settings,
        life: life::Settings,
        body: body::Settings,
    }
}

/// Eight voices. The apodeme and the opercula have no state: they act on their neighbours.
pub(super) struct Cicadas<S: Simd> {
    muscle: muscle::Muscle<S>,
    ribs: ribs::Ribs<S>,
    plate: plate::Plate<S>,
    abdomen: abdomen::Abdomen<S>,
    life: life::Life<S>,
    body: body::Body<S>,
    /// Whether any voice has some pitch focus. The next two run only then.
    is_focused: bool,
    even_clicks: EvenClicks<S>,
    low_harmonics: LowHarmonics<S>,
    poses: [Follower<Pose, 4>; LANES],
    pitches: Pitches<S>,
    tuned_for: Option<PitchInputs<S>>,
    /// How loudly each sings, 0 to 1.
    pub effort_nrm: Lanes<S>,
}

impl<S: Simd> Voices<S> for Cicadas<S> {
    const MODEL: ModelKind = ModelKind::Cicada;

    /// The whole signal path. It goes a few organs at a time, which keeps their state in registers.
    #[inline(always)]
    fn render(&mut self, sound: &mut [Lanes<S>], scratch: &mut Scratch<S>) {
        for sound in sound.chunks_mut(STAGE_SAMPLES) {
            let clock = self.even_clicks.clock;
            // The muscle pulls on the apodeme, which buckles the ribs. Their pulses ring the plate.
            self.ring_plate(sound, &mut scratch.snaps);
            lap("muscle, ribs and plate");
            // The plate's travel is clipped, and it sounds the abdomen through the opercula.
            self.abdomen.render(sound, &mut self.plate.clipper);
            lap("clipper and abdomen");
            // At life size the ribs also radiate a high band, past the abdomen.
            self.life.add_band(&scratch.snaps, sound);
            lap("high band");
            // In some species they ring the abdomen's wall and the tympana too.
            self.body.add_rings(&scratch.snaps, sound);
            lap("wall and tympana");
            // In focus, the tymbal's own swing adds the note's first harmonics.
            if self.is_focused {
                self.low_harmonics.add(clock, sound);
            }
        }
    }

    #[inline(always)]
    fn steer(&mut self, all: &super::Settings, voices: &[Performance; LANES], span: Span<S>) {
        let (simd, settings) = (span.simd, &all.cicada);
        let Settings { muscle, apodeme, plate, abdomen, opercula, life, .. } = settings;
        self.seed_fresh_voices(voices);
        let mut pose = Poses::follow(simd, &mut self.poses, all, voices);
        let freq_hz = gather(simd, voices, |voice| voice.freq_hz);
        let focus_pct = Constant::PitchFocus.of(simd, voices, muscle.focus_pct);
        let focus = Focus::take_drift(focus_pct, freq_hz, &mut pose);
        let tension = self.life.follow(all, voices, pose.rate_st);
        let loudness_nrm = gather(simd, voices, |voice| voice.loudness_nrm);
        let Pitches { song_hz, pulse_hz, body_hz } =
            self.tune(settings, voices, tension, focus, span.rate_hz);

        let jitter_cents = gather(simd, voices, |voice| voice.shifts.jitter_cents)
            + life.jitter_cents(tension.buzz_nrm, pose.opening_nrm)
            + muscle.jitter_cents;
        let rate_ratio = self.muscle.steer(pose.rate_st, jitter_cents);

        let played_nrm = gather(simd, voices, |voice| voice.shifts.slack_nrm);
        let slack = apodeme::slack(apodeme, rate_ratio, played_nrm, life.life_nrm());

        let coupling = self.plate.coupling(Constant::PlateRing.of(simd, voices, plate.ring_pct));
        let (active, stamina_nrm) = (pose.active, pose.stamina_nrm);
        let mut drive = ribs::Drive {
            active,
            freq_hz,
            song_hz,
            pulse_hz,
            slack,
            loudness_nrm,
            stamina_nrm,
            coupling,
            focus,
        };
        self.steer_focus(settings, &mut drive, body_hz, span);
        self.ribs.steer(settings, drive, span);
        if let Some(focus) = focus {
            self.ribs.fall_in_with(self.even_clicks.clock, focus.pull_nrm());
        }

        let shift_pct = gather(simd, voices, |voice| voice.shifts.brightness_pct);
        self.plate.steer(plate, song_hz, loudness_nrm, shift_pct, span);

        let bypass_pct = Constant::PlateBypass.of(simd, voices, abdomen.bypass_pct);
        let aperture = opercula.aperture(pose.opening_nrm);
        self.abdomen.steer(abdomen, pose.volume_nrm, bypass_pct, aperture, focus, span);
        self.life.steer(settings, &self.ribs, drive, tension, pose.opening_nrm, span);
        self.body.steer(settings, voices, self.life.snap_hz(pulse_hz), focus, span);
        self.effort_nrm = stamina_nrm.min(1.0) * pose.opening_nrm.mul_add(0.7, 0.3);
    }

    #[inline(always)]
    fn new(simd: S) -> Self {
        Self {
            muscle: muscle::Muscle::new(simd),
            ribs: ribs::Ribs::new(simd),
            plate: plate::Plate::new(simd),
            abdomen: abdomen::Abdomen::new(simd),
            life: life::Life::new(simd),
            body: body::Body::new(simd),
            is_focused: false,
            even_clicks: EvenClicks::new(simd),
            low_harmonics: LowHarmonics::new(simd),
            poses: [Follower::NEW; LANES],
            pitches: Pitches {
                song_hz: splat(simd, 1.0),
                pulse_hz: splat(simd, 1.0),
                body_hz: splat(simd, 1.0),
            },
            tuned_for: None,
            effort_nrm: splat(simd, 0.0),
        }
    }

    #[inline(always)]
    fn render_tap(&mut self, tap: TapPoint, sound: &mut [Lanes<S>], scratch: &mut Scratch<S>) {
        for sound in sound.chunks_mut(if tap == TapPoint::Muscle { 1 } else { STAGE_SAMPLES }) {
            self.render_up_to(tap, sound, scratch);
        }
    }

    fn inspect(&self, lane: usize, view: &mut View) {
        view.cicada = self.poses[lane].now();
        life::LifePose { arch_st: view.arch_st, buzz_nrm: view.buzz_nrm, .. } =
            self.life.pose(lane);
    }
}

impl<S: Simd> Cicadas<S> {
    #[inline(always)]
    fn seed_fresh_voices(&mut self, voices: &[Performance; LANES]) {
        for (lane, voice) in voices.iter().enumerate().filter(|(_, it)| it.active && it.fresh) {
            self.muscle.seed(lane, voice.seed);
            self.ribs.seed(lane, voice.seed);
        }
    }

    /// Gives the even clicks their share of the drive, and leaves the rest for the ribs.
    #[inline(always)]
    fn steer_focus(
        &mut self,
        settings: &Settings,
        drive: &mut ribs::Drive<S>,
        body_hz: Lanes<S>,
        mut span: Span<S>,
    ) {
        let was_focused = std::mem::replace(&mut self.is_focused, drive.focus.is_some());
        let Some(focus) = drive.focus else { return };
        if !was_focused {
            span = span.with_all_fresh(true);
        }
        self.low_harmonics.steer(focus, body_hz, settings.life.life_nrm(), span);
        drive.stamina_nrm *= self.low_harmonics.room();
        let [ribs_gain, even_gain] = focus.gains(settings.life.life_nrm());
        let even_drive = ribs::Drive { stamina_nrm: drive.stamina_nrm * even_gain, ..*drive };
        self.even_clicks.steer(settings, even_drive, focus.note_hz, span);
        drive.stamina_nrm *= ribs_gain;
    }

    /// Retunes plate and abdomen, unless nothing that they depend on has moved.
    #[inline(always)]
    fn tune(
        &mut self,
        settings: &Settings,
        voices: &[Performance; LANES],
        tension: life::Tension<S>,
        focus: Option<Focus<S>>,
        rate_hz: f32,
    ) -> Pitches<S> {
        let inputs = PitchInputs::new(settings, voices, tension);
        if let Some(before) = &self.tuned_for
            && focus.is_none()
            && before.equals(&inputs)
        {
            return self.pitches;
        }
        self.tuned_for = focus.is_none().then_some(inputs);
        self.pitches = Pitches::new(settings, inputs.freq_hz, tension);
        let Pitches { song_hz, pulse_hz, body_hz } = self.pitches;
        self.plate.tune(&settings.plate, song_hz, focus, rate_hz);
        self.abdomen.tune(&settings.abdomen, pulse_hz, body_hz, inputs.shifts);
        self.pitches
    }

    /// Writes the plate's movement, and at life size the ribs' snaps.
    #[inline(always)]
    fn ring_plate(&mut self, sound: &mut [Lanes<S>], snaps: &mut [Lanes<S>]) {
        if self.is_focused {
            return self.ring_plate_in_focus(sound, snaps);
        }
        // Copies, so that the compiler can keep them in registers.
        let (mut first, mut muscle, mut plate) = (self.ribs, self.muscle, self.plate);
        if self.life.is_on {
            let mut second = self.life.second;
            for (sample, snap) in sound.iter_mut().zip(snaps) {
                first.tick_with(&mut second, self.life.phase, &mut muscle);
                *snap = self.life.snaps(first.snap(), second.snap());
                *sample = plate.tick([first.pulse(), second.pulse()]);
            }
            self.life.second = second;
        } else {
            for sample in sound {
                first.tick(&mut muscle);
                *sample = plate.tick([first.pulse()]);
            }
        }
        (self.ribs, self.muscle, self.plate) = (first, muscle, plate);
    }

    /// The same with the even clicks.
    #[inline(always)]
    fn ring_plate_in_focus(&mut self, sound: &mut [Lanes<S>], snaps: &mut [Lanes<S>]) {
        let Self { ribs, muscle, life, .. } = self;
        let mut plate = self.plate;
        let mut even_clicks = self.even_clicks;
        for (sample, snap) in sound.iter_mut().zip(snaps) {
            let (even_pulse, even_snap) = even_clicks.tick();
            if life.is_on {
                ribs.tick_with(&mut life.second, life.phase, muscle);
                *snap = life.snaps(ribs.snap(), life.second.snap()) + life.snap(even_snap);
                *sample = plate.tick([ribs.pulse(), life.second.pulse(), even_pulse]);
            } else {
                ribs.tick(muscle);
                *sample = plate.tick([ribs.pulse(), even_pulse]);
            }
        }
        self.plate = plate;
        self.even_clicks = even_clicks;
    }
}
