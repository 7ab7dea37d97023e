//! The way from the singer to the listener, after any model. At 1 m with no reverb, none of it runs.
//!
//! ```text
//! in ─► air ─┬─► direct + ground ─┬─► out
//!            └─► trees ───────────┘
//! ```

mod afterglow;
pub mod air;
mod ground;
mod trees;

use crate::dsp::curve::smoothstep;
use crate::dsp::slew::Slew;
use crate::dsp::speakers::Speakers;
use crate::models::{Bus, MAX_SPAN_SAMPLES};
use crate::params::{Param, settings};
use afterglow::Afterglow;
use air::Air;
use ground::Ground;
use trees::Trees;

/// Where the models are heard from.
const NEAREST_M: f32 = 1.0;
const FURTHEST_M: f32 = 300.0;
/// The level falls as this power of the distance: 0.6 dB for each doubling. Nature's 6 dB would
/// leave nothing to play with.
const SPREADING: f32 = -0.1;
/// The scattered sound gains on the direct as this power of the distance.
const SCATTERING: f32 = 0.35;
/// At full reverb and 1 m, the scattered amplitude against the direct.
const FULL_REVERB: f32 = 2.0;
/// How quickly a panic takes the echoes away.
const MUTE_S: f32 = 0.007;
/// −130 dBFS. Below it for longer than any echo takes to come round, the tail is over.
const SILENT: f32 = 3e-7;
const SILENT_S: f32 = 0.2;
/// A sound that is already playing enters the trees over this time, or its echoes would be clicks.
const ENTRY_S: f32 = 0.02;

settings! {
    pub struct Settings in "Outdoors" since format 2 {
        /// How far away the singer is: the air dulls it, the ground echoes it, and the reverb gains on it.
        distance_m: f32 = Param::real("distance", "Distance", NEAREST_M, "m").skewed(NEAREST_M, 30.0, FURTHEST_M),
        /// How much sound the trunks and leaves scatter.
        reverb_pct: f32 = Param::percent("reverb", "Reverb", 0.0),
        /// How long the scattered sound takes to fall by 60 dB at 2 kHz; higher sounds die sooner.
        reverb_s: f32 = Param::real("reverb_time", "Reverb time", 1.5, "s").skewed(0.3, 2.0, 12.0),
    }
}

impl Settings {
    /// The longest that a sound at full scale can go on after it has stopped.
    pub fn tail_s(&self) -> f32 {
        if self.reverb_pct > 0.0 {
            130.0 / 60.0 * self.reverb_s * trees::LONGEST_RATIO + 2.0 * SILENT_S
        } else {
            0.0
        }
    }

    fn is_on(&self) -> bool {
        self.distance_m > NEAREST_M || self.reverb_pct > 0.0
    }

    /// Of the direct sound and of the scattered. Their powers add up to the same at any reverb.
    fn gains(&self) -> [f32; 2] {
        let ratio =
            FULL_REVERB * (self.reverb_pct / 100.0).powf(1.5) * self.distance_m.powf(SCATTERING);
        let direct = self.distance_m.powf(SPREADING) / ratio.hypot(1.0);
        [direct, direct * ratio]
    }
}

pub struct Outdoors {
    rate_hz: f32,
    air: Air,
    ground: Ground,
    trees: Trees,
    afterglow: Afterglow,
    /// The channels that the trees fill, which leaves out that for low frequencies.
    channels: Vec<usize>,
    gains: Slew<2>,
    /// What it was last steered for, or `None` while it does not run.
    steered: Option<Settings>,
    unmuted_nrm: f32,
    is_scattering: bool,
    entered_nrm: f32,
    /// The gain of the afterglow, which a panic takes away.
    earlier_gain: f32,
    quiet_frames: usize,
    /// The peak and the frames since it was last steered. The host's blocks do not change these.
    span_peak: f32,
    span_frames: usize,
    /// What goes to the trees, and the gain of what comes back.
    sides: Bus,
    sends: [f32; MAX_SPAN_SAMPLES],
}

impl Outdoors {
    pub fn new(rate_hz: f32, speakers: Speakers) -> Self {
        let pairs = speakers.channels().div_ceil(2);
        Self {
            rate_hz,
            air: Air::new(rate_hz, pairs),
            ground: Ground::new(rate_hz, pairs),
            trees: Trees::new(rate_hz),
            afterglow: Afterglow::new(rate_hz),
            channels: speakers.around().iter().map(|speaker| speaker.channel).collect(),
            gains: Slew::ZERO,
            steered: None,
            unmuted_nrm: 1.0,
            is_scattering: false,
            entered_nrm: 1.0,
            earlier_gain: 1.0,
            quiet_frames: usize::MAX,
            span_peak: 0.0,
            span_frames: 0,
            sides: [[0.0; 2]; MAX_SPAN_SAMPLES],
            sends: [0.0; MAX_SPAN_SAMPLES],
        }
    }

    pub fn stop(&mut self) {
        (self.steered, self.is_scattering, self.quiet_frames) = (None, false, usize::MAX);
        (self.span_peak, self.span_frames) = (0.0, 0);
    }

    /// Sets the present echoes apart, and starts afresh.
    pub fn let_ring_out(&mut self) {
        if let Some(before) = self.steered.filter(|_| self.is_scattering && self.has_echoes()) {
            self.afterglow.take_over(&self.trees, self.gains.values()[1], before.reverb_s);
            self.earlier_gain = 1.0;
        }
        self.stop();
    }

    pub fn stop_earlier(&mut self) {
        self.afterglow.reverb_s = 0.0;
    }

    /// As [`Settings::tail_s`], for the echoes of earlier sounds.
    pub fn earlier_tail_s(&self) -> f32 {
        let reverb_pct = f32::from(self.afterglow.is_ringing());
        Settings { reverb_pct, reverb_s: self.afterglow.reverb_s, distance_m: NEAREST_M }.tail_s()
    }

    pub fn is_ringing(&self) -> bool {
        self.has_echoes() || self.afterglow.is_ringing()
    }

    fn has_echoes(&self) -> bool {
        let needed_s = if self.is_scattering { SILENT_S } else { ground::LONGEST_S };
        (self.quiet_frames() as f32) < needed_s * self.rate_hz
    }

    fn quiet_frames(&self) -> usize {
        if self.span_peak >= SILENT {
            0
        } else {
            self.quiet_frames.saturating_add(self.span_frames)
        }
    }

    /// Arrives at the settings in so many frames, or starts there if the sound `is_new`.
    pub fn steer(&mut self, settings: &Settings, is_muted: bool, is_new: bool, frames: usize) {
        self.afterglow.steer();
        if is_muted {
            self.earlier_gain -= frames as f32 / (MUTE_S * self.rate_hz);
        }
        if self.earlier_gain <= 0.0 {
            self.stop_earlier();
        }
        let is_at_rest = self.steered.is_none_or(|before| !before.is_on() && self.ground.is_off());
        if is_at_rest && !settings.is_on() {
            return self.stop();
        }
        (self.quiet_frames, self.span_peak, self.span_frames) = (self.quiet_frames(), 0.0, 0);
        // A tail that has died away while a voice rests must not reach the subnormal numbers.
        if !self.has_echoes() {
            self.trees.clear();
        }
        if self.steered.is_none() {
            self.air.reset();
            self.ground.reset();
            self.gains.aim([1.0, 0.0], 0);
            self.unmuted_nrm = 1.0;
        }
        let before = self.steered.replace(*settings);
        let step = frames as f32 / (MUTE_S * self.rate_hz);
        self.unmuted_nrm = (self.unmuted_nrm + if is_muted { -step } else { step }).clamp(0.0, 1.0);
        let frames = if is_new { 0 } else { frames };
        let [direct, scattered] = settings.gains();
        self.gains.aim([direct, scattered * self.unmuted_nrm], frames);
        self.air.steer(settings.distance_m - NEAREST_M, frames);
        self.ground.steer(settings.distance_m, is_new);

        let is_heard = scattered * self.unmuted_nrm > 0.0 || self.gains.values()[1] > 0.0;
        if !std::mem::replace(&mut self.is_scattering, is_heard) && is_heard {
            self.trees.clear();
            self.trees.steer(settings.reverb_s, 0);
            self.entered_nrm = f32::from(is_new);
        } else if before.is_some_and(|before| before.reverb_s != settings.reverb_s) {
            self.trees.steer(settings.reverb_s, frames);
        }
    }

    pub fn process(&mut self, pairs: &mut [Bus], frames: usize) {
        let share = (2.0 / self.channels.len() as f32).sqrt();
        if self.steered.is_some() {
            self.carry(pairs, share, frames);
        }
        if self.afterglow.is_ringing() {
            self.afterglow.add(pairs, &self.channels, share * self.earlier_gain, frames);
        }
    }

    /// `share` is each speaker's part of the echoes.
    fn carry(&mut self, pairs: &mut [Bus], share: f32, frames: usize) {
        self.air.process(pairs, frames);
        let Self { sides, sends, .. } = self;
        for at in 0..frames {
            let [direct, scattered] = *self.gains.tick();
            (sides[at], sends[at]) = ([0.0; 2], scattered * share);
            self.ground.advance();
            for (index, pair) in pairs.iter_mut().enumerate() {
                sides[at] = [sides[at][0] + pair[at][0], sides[at][1] + pair[at][1]];
                pair[at] = self.ground.reflect(index, pair[at]).map(|sample| sample * direct);
            }
        }
        let mut peak = peak_of(sides[..frames].as_flattened());
        if self.entered_nrm < 1.0 {
            for frame in &mut sides[..frames] {
                self.entered_nrm = (self.entered_nrm + 1.0 / (ENTRY_S * self.rate_hz)).min(1.0);
                *frame = frame.map(|sample| sample * smoothstep(self.entered_nrm));
            }
        }
        if self.is_scattering {
            for (&channel, echoes) in self.channels.iter().zip(self.trees.scatter(&sides[..frames]))
            {
                for ((frame, echo), send) in
                    pairs[channel / 2].iter_mut().zip(echoes).zip(&sends[..frames])
                {
                    frame[channel % 2] += echo * send;
                }
                peak = peak.max(peak_of(&echoes[..frames]));
            }
        }
        self.span_peak = self.span_peak.max(peak);
        self.span_frames += frames;
    }
}

fn peak_of(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| if sample.abs() > peak { sample.abs() } else { peak })
}
