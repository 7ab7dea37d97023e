//! Pitch focus: from the sound as it is, to a voice whose heard pitch is the key.
//!
//! De Jong gets a pitch by clicking evenly at the note's period (his sections 2.1 and 2.3). Here the
//! ribs hand their force to such a train of even clicks. It rings the same plate and the same body,
//! whose resonances are drawn to the note's harmonics. At 0 % none of it is computed.

use super::pose::Poses;
use super::ribs::{self, EVENTS, Pulse, Snap};
use crate::dsp::curve::lerp;
use crate::dsp::lanes::{self, Lanes, Mask, only, splat};
use crate::dsp::pulse::Bipolar;
use crate::dsp::ramp::Span;
use crate::models::E5_HZ;
use fearless_simd::prelude::*;

/// At life size a click is short, so a low note would be faint. Its clicks grow by this power of the
/// period, which leaves 1 dB an octave.
const LOW_NOTE_LIFT: f32 = 1.0 / 3.0;
const MAX_LIFT_OCTAVES: f32 = 2.0;
/// Above C6 a life-size body still rings when the next click comes, and they pile up. The tonal voice
/// does the same above C8, where its plate stops following the note. Their clicks shrink to match.
const PILES_UP_HZ: [f32; 2] = [4186.0, 1047.0];
const HIGH_NOTE_CUT: f32 = 1.5;

/// How far each voice is focused, and on what.
#[derive(Clone, Copy)]
pub(super) struct Focus<S: Simd> {
    pub amount_nrm: Lanes<S>,
    /// The key's pitch, with what is left of the song's drift.
    pub note_hz: Lanes<S>,
}

impl<S: Simd> Focus<S> {
    /// Takes the focused share of the drift out of the poses. `None` if no voice has any focus.
    #[inline(always)]
    pub fn take_drift(focus_pct: Lanes<S>, freq_hz: Lanes<S>, pose: &mut Poses<S>) -> Option<Self> {
        if !(pose.active & focus_pct.simd_gt(0.0)).any_true() {
            return None;
        }
        let amount_nrm = (focus_pct / 100.0).max(0.0).min(1.0);
        pose.rate_st *= 1.0 - amount_nrm;
        Some(Self { amount_nrm, note_hz: freq_hz * lanes::exp2(pose.rate_st * (1.0 / 12.0)) })
    }

    /// Moves a resonance toward the nearest harmonic. One that the song sweeps rests on each
    /// harmonic in turn, and slides between them without a jump.
    #[inline(always)]
    pub fn draw(&self, resonance_hz: Lanes<S>) -> Lanes<S> {
        let place = (resonance_hz / self.note_hz).max(1.0);
        let harmonic = place.round_ties_even();
        let offset = place - harmonic;
        let squared = offset * offset * 4.0;
        let kept_nrm = (squared * squared) * (squared * squared);
        let drawn_hz = offset.mul_add(kept_nrm, harmonic) * self.note_hz;
        // It is nearly there by the time that the even clicks, which have only harmonics, take over.
        let share_nrm = self.amount_nrm * (2.0 - self.amount_nrm);
        (drawn_hz - resonance_hz).mul_add(share_nrm, resonance_hz)
    }

    /// The gains of the ribs' own clicks and of the even ones. In the tonal voice both fall together,
    /// so their heights add. At life size they do not, so their powers add.
    #[inline(always)]
    pub fn gains(&self, life_nrm: f32) -> [Lanes<S>; 2] {
        let mut gains = [1.0 - self.amount_nrm, self.amount_nrm];
        for gain in &mut gains {
            let equal_power = lanes::sin_pi(*gain * 0.5).min(1.0);
            *gain = (equal_power - *gain).mul_add(life_nrm, *gain);
        }
        gains
    }

    /// The share of its error that the muscle's timing gives up in one span. It is in step with the
    /// even clicks long before they are loud, so that the two never beat.
    #[inline(always)]
    pub fn pull_nrm(&self) -> Lanes<S> {
        (self.amount_nrm * 2.0).min(0.5)
    }
}

/// [`Focus::draw`], for voices that may have no focus.
#[inline(always)]
pub(super) fn draw<S: Simd>(focus: Option<Focus<S>>, resonance_hz: Lanes<S>) -> Lanes<S> {
    match focus {
        Some(focus) => focus.draw(resonance_hz),
        None => resonance_hz,
    }
}

/// Counts periods of the note.
#[derive(Clone, Copy)]
pub(super) struct Clock<S: Simd> {
    /// From −0.5 to 0.5, with the middle of a click at 0.
    pub turns: Lanes<S>,
    pub step_turns: Lanes<S>,
}

impl<S: Simd> Clock<S> {
    /// Returns the lanes in which a period begins.
    #[inline(always)]
    pub fn tick(&mut self) -> Mask<S> {
        self.turns += self.step_turns;
        let is_new = self.turns.simd_ge(0.5);
        self.turns = is_new.select(self.turns - 1.0, self.turns);
        is_new
    }
}

/// One click in each period of the note, which stands for the mean of all the ribs' clicks.
#[derive(Clone, Copy)]
pub(super) struct EvenClicks<S: Simd> {
    pub clock: Clock<S>,
    /// In cycles of the plate.
    period_cycles: Lanes<S>,
    /// The part that rings and the dry part. A click keeps them to its end, so that no control zips.
    heights: [Lanes<S>; 2],
    next_heights: [Lanes<S>; 2],
    /// Into each of the plate's modes.
    ring_gains: [Lanes<S>; EVENTS],
    click_gain: f32,
    snap_gain: f32,
}

impl<S: Simd> EvenClicks<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            clock: Clock { turns: zero, step_turns: zero },
            period_cycles: splat(simd, 1.0),
            heights: [zero; 2],
            next_heights: [zero; 2],
            ring_gains: [zero; EVENTS],
            click_gain: 0.0,
            snap_gain: 0.0,
        }
    }

    #[inline(always)]
    pub fn steer(
        &mut self,
        all: &super::Settings,
        drive: ribs::Drive<S>,
        note_hz: Lanes<S>,
        span: Span<S>,
    ) {
        self.period_cycles = (drive.pulse_hz / note_hz).max(1.0);
        self.clock.step_turns = only(drive.active, (note_hz * span.rate_hz.recip()).min(0.5));
        // A new voice stands at the start of a click, as its ribs do.
        self.clock.turns = span.fresh.select(-0.5 / self.period_cycles, self.clock.turns);

        let life_nrm = all.life.life_nrm();
        let below_octaves = lanes::log2(E5_HZ / note_hz).min(MAX_LIFT_OCTAVES);
        let piles_up_hz = lerp(PILES_UP_HZ[0], PILES_UP_HZ[1], life_nrm);
        let above_octaves = lanes::log2(note_hz / piles_up_hz).max(0.0);
        let lift_octaves =
            below_octaves * (LOW_NOTE_LIFT * life_nrm) - above_octaves * HIGH_NOTE_CUT;
        let height = drive.force() * lanes::exp2(lift_octaves);
        let ringing = height * drive.coupling.ring_nrm;
        self.next_heights = [ringing, height - ringing];
        self.take_heights(span.fresh);

        let mean = MeanClick::of(all);
        let pulse_gain = Bipolar::gain(splat(span.simd, 1.0));
        for event in 0..EVENTS {
            self.ring_gains[event] = drive.coupling.gains[event] * pulse_gain * mean.rings[event];
        }
        self.click_gain = pulse_gain[0] * mean.click;
        self.snap_gain = mean.snap;
    }

    #[inline(always)]
    fn take_heights(&mut self, is_new: Mask<S>) {
        for (height, next) in self.heights.iter_mut().zip(self.next_heights) {
            *height = is_new.select(next, *height);
        }
    }

    #[inline(always)]
    pub fn tick(&mut self) -> (Pulse<S>, Snap<S>) {
        let is_new = self.clock.tick();
        self.take_heights(is_new);
        let [ringing, dry] = self.heights;
        let time_cycles = self.clock.turns * self.period_cycles;
        let mut rings = self.ring_gains;
        for ring in &mut rings {
            *ring *= ringing;
        }
        let shape = Bipolar::new(splat(dry.simd, 1.0)).at(time_cycles);
        let pulse = Pulse { shape, rings, click: dry * self.click_gain };
        (pulse, Snap { time_cycles, height: (ringing + dry) * self.snap_gain })
    }
}

/// The heights at which four even clicks are as loud as one contraction of both tymbals.
struct MeanClick {
    rings: [f32; EVENTS],
    click: f32,
    snap: f32,
}

impl MeanClick {
    #[inline(always)]
    fn of(all: &super::Settings) -> Self {
        let life_nrm = all.life.life_nrm();
        let levels = all.ribs.levels();
        let counts = [1.0, 1.0, 1.0 + (all.ribs.count - 3.0) * life_nrm, 1.0];
        let second_tymbal = life_nrm * all.life.pair_pct / 100.0;
        let hardness = 1.0 - 0.5 * life_nrm * all.ribs.scatter_pct / 100.0;
        let mut sum = 0.0;
        let mut power = 0.0;
        let mut snap_power = 0.0;
        let mut rings = [0.0; EVENTS];
        for event in 0..EVENTS {
            let level = levels[event] * hardness;
            rings[event] = counts[event] * level;
            sum += rings[event];
            power += counts[event] * level * level;
            snap_power += counts[event] * (level * (level * level).min(1.0)).powi(2);
        }
        let share = (1.0 + second_tymbal * second_tymbal) / 4.0;
        let click = (power * share).sqrt();
        Self {
            rings: rings.map(|ring| ring * click / sum.max(1e-6)),
            click,
            snap: (snap_power * share).sqrt(),
        }
    }
}
