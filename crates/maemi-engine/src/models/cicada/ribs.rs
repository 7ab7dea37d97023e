//! Section 2.3: each contraction buckles the ribs inward, one after the other, and then all
//! spring back. Each event is one bipolar pulse.
//!
//! ```text
//! contraction                                                next contraction
//! │ rib 1     rib 2     rib 3           out-buckle           │ rib 1
//! │   ╭╮        ╭╮        ╭╮                                 │   ╭╮
//! ┴╮ ╭╯╰─────╮ ╭╯╰─────╮ ╭╯╰───────────╮╭─╮──────────────────┴╮ ╭╯╰──
//!  ╰─╯       ╰─╯       ╰─╯             ╰╯                     ╰─╯
//! ├─────┤ a pulse: one cycle of the plate
//! ├─────────┤ interval ├───────────────┤ out interval
//! ├───────────────── four periods of the note ───────────────┤
//! ```
//!
//! In the tonal voice every interval is one period of the note. At life size the ribs follow each
//! other sooner, and then wait for the muscle. A slack apodeme lengthens each wait at random.
//!
//! Times are in cycles of the plate, counted from the middle of the latest pulse, which therefore
//! lasts from −0.5 to 0.5. They keep their fractions, which places pulses between samples.

use super::apodeme::Entrainment;
use super::focus::{Clock, Focus};
use super::muscle::Muscle;
use crate::dsp::lanes::{self, Lanes, Mask, only, splat};
use crate::dsp::noise::{Noise, mix_seeds};
use crate::dsp::{pulse::Bipolar, ramp::Span};
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

/// The plate's modes: one for each of three ribs, and the out-buckle's. Later ribs share the third.
pub const EVENTS: usize = 4;
/// The paper's count.
const RIBS: f32 = 3.0;
/// From the middle of a pulse to either end.
const HALF_PULSE_CYCLES: f32 = 0.5;
/// In place of a rib's number, once all have sprung back.
const RELAXED: f32 = -1.0;
const NEVER: f32 = 5e8;

settings! {
    /// The default levels are those reported for *Cyclochila australasiae*.
    pub struct Settings in "Ribs" {
        /// The strength of the first rib's click; unequal clicks bring out the note two octaves down.
        rib1_pct: f32 = Param::percent("rib1_level", "Rib 1 level", 100.0).range(0.0, 150.0),
        /// The strength of the second rib's click.
        rib2_pct: f32 = Param::percent("rib2_level", "Rib 2 level", 101.0).range(0.0, 150.0),
        /// The strength of the third rib's click, and of any later ones.
        rib3_pct: f32 = Param::percent("rib3_level", "Rib 3 level", 83.0).range(0.0, 150.0),
        /// The strength of the click as all ribs spring back; more makes the tone smoother.
        out_pct: f32 = Param::percent("out_level", "Out-buckle level", 34.0).range(0.0, 150.0),
        /// At life size, how many ribs buckle in each contraction.
        count: f32 = Param::integer("rib_count", "Rib count", 3).range(3.0, 12.0),
        /// At life size, the time from rib to rib in cycles of the plate.
        spacing_cycles: f32 = Param::real("rib_spacing", "Rib spacing", 1.0, "cycles").skewed(1.0, 3.0, 12.0),
        /// At life size, the share of a contraction that passes before the ribs spring back.
        out_delay_pct: f32 = Param::percent("out_delay", "Out-buckle wait", 15.0).range(0.0, 60.0),
        /// At life size, how much weaker any click may be by chance.
        scatter_pct: f32 = Param::percent("rib_scatter", "Rib scatter", 0.0),
    }
}

impl Settings {
    /// For each event.
    #[inline(always)]
    pub(super) fn levels(&self) -> [f32; EVENTS] {
        [self.rib1_pct, self.rib2_pct, self.rib3_pct, self.out_pct].map(|pct| pct / 100.0)
    }
}

/// What the note and the other organs ask of the ribs.
#[derive(Clone, Copy)]
pub(super) struct Drive<S: Simd> {
    /// The lanes that hold a voice.
    pub active: Mask<S>,
    pub freq_hz: Lanes<S>,
    pub song_hz: Lanes<S>,
    /// A pulse lasts one cycle of the plate.
    pub pulse_hz: Lanes<S>,
    pub slack: Lanes<S>,
    pub loudness_nrm: Lanes<S>,
    pub stamina_nrm: Lanes<S>,
    pub coupling: Coupling<S>,
    pub focus: Option<Focus<S>>,
}

impl<S: Simd> Drive<S> {
    /// The lower half of loudness is the tensor muscle's linear gain.
    #[inline(always)]
    pub fn force(&self) -> Lanes<S> {
        (self.loudness_nrm * 2.0).min(1.0) * self.stamina_nrm
    }
}

/// How a pulse reaches the plate.
#[derive(Clone, Copy)]
pub(super) struct Coupling<S: Simd> {
    /// The share that rings the plate. The rest is heard as a dry click.
    pub ring_nrm: Lanes<S>,
    /// Into each event's mode.
    pub gains: [Lanes<S>; EVENTS],
}

/// One sample of a tymbal's pulse, with its gain into each mode and as a dry click.
#[derive(Clone, Copy)]
pub(super) struct Pulse<S: Simd> {
    pub shape: Lanes<S>,
    pub rings: [Lanes<S>; EVENTS],
    pub click: Lanes<S>,
}

/// The sharp sound in the middle of a pulse. Only a hard buckle has one.
#[derive(Clone, Copy)]
pub(super) struct Snap<S: Simd> {
    pub time_cycles: Lanes<S>,
    pub height: Lanes<S>,
}

#[derive(Clone, Copy)]
pub(super) struct Ribs<S: Simd> {
    time_cycles: Lanes<S>,
    /// One sample.
    step_cycles: Lanes<S>,
    /// When the next pulse starts, and when the muscle next contracts.
    next_buckle_cycles: Lanes<S>,
    next_contraction_cycles: Lanes<S>,
    /// The latest rib, from 0, or [`RELAXED`].
    rib: Lanes<S>,
    /// The latest pulse. One part of it rings, and stands in its event's place among zeros. The
    /// rest is a dry click.
    ringing: Lanes<S>,
    rings: [Lanes<S>; EVENTS],
    click: Lanes<S>,
    snap: Lanes<S>,
    coupling: Coupling<S>,
    note_period_cycles: Lanes<S>,
    /// From one rib to the next, and from the last to the out-buckle.
    interval_cycles: Lanes<S>,
    out_interval_cycles: Lanes<S>,
    last_rib: f32,
    /// The most that chance adds to a wait, in intervals.
    slack: Lanes<S>,
    force: Lanes<S>,
    levels: [f32; EVENTS],
    scatter: f32,
    entrainment: Entrainment,
    /// How strongly the plate will still ring at the next buckle.
    ring: Lanes<S>,
    noise: Noise<S>,
}

impl<S: Simd> Ribs<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            time_cycles: zero,
            step_cycles: zero,
            next_buckle_cycles: zero,
            next_contraction_cycles: zero,
            rib: zero,
            ringing: zero,
            rings: [zero; EVENTS],
            click: zero,
            snap: zero,
            coupling: Coupling { ring_nrm: zero, gains: [zero; EVENTS] },
            note_period_cycles: zero,
            interval_cycles: zero,
            out_interval_cycles: zero,
            last_rib: 0.0,
            slack: zero,
            force: zero,
            levels: [0.0; EVENTS],
            scatter: 0.0,
            entrainment: Entrainment::default(),
            ring: zero,
            noise: Noise::new(simd),
        }
    }

    #[inline(always)]
    pub fn seed(&mut self, lane: usize, seed: u32) {
        self.noise.seed(lane, mix_seeds(seed, 1));
    }

    #[inline(always)]
    pub fn steer(&mut self, all: &super::Settings, drive: Drive<S>, span: Span<S>) {
        let (settings, life_nrm) = (&all.ribs, all.life.life_nrm());
        // A new voice stands at the end of a contraction, so that the next begins at once.
        let start = splat(span.simd, -HALF_PULSE_CYCLES);
        self.time_cycles = span.fresh.select(start, self.time_cycles);
        self.next_buckle_cycles = span.fresh.select(start, self.next_buckle_cycles);
        self.next_contraction_cycles = span.fresh.select(start, self.next_contraction_cycles);
        self.rib = span.fresh.select(splat(span.simd, RELAXED), self.rib);
        self.ring = only(!span.fresh, lanes::flush(self.ring));

        // In an empty lane time stands still, so that it never does the work of a pulse.
        self.step_cycles = only(drive.active, drive.pulse_hz * span.rate_hz.recip());
        self.note_period_cycles = drive.pulse_hz / drive.freq_hz;
        // In the tonal voice the four events share a contraction evenly, and so make the note.
        let count = (RIBS + (settings.count - RIBS) * life_nrm).round();
        let even = self.note_period_cycles * (4.0 / (count + 1.0));
        self.interval_cycles =
            lanes::glide(even, even.min(settings.spacing_cycles), life_nrm).max(1.0);
        let spare = (self.note_period_cycles * 4.0 - self.interval_cycles * (count + 1.0)).max(0.0);
        let out_wait = self.note_period_cycles * (4.0 * life_nrm * settings.out_delay_pct / 100.0);
        self.out_interval_cycles = self.interval_cycles + out_wait.min(spare);
        self.last_rib = count - 1.0;
        self.slack = drive.slack;
        self.force = drive.force();
        self.levels = settings.levels();
        self.scatter = life_nrm * settings.scatter_pct / 100.0;
        let [(_, plate_q), ..] = all.plate.modes();
        self.entrainment =
            Entrainment::new(&all.apodeme, life_nrm, settings.spacing_cycles, plate_q);
        self.coupling = drive.coupling;
        self.couple();
    }

    /// Moves the next contraction this share of the way to the nearest of the even clicks.
    #[inline(always)]
    pub fn fall_in_with(&mut self, even: Clock<S>, pull_nrm: Lanes<S>) {
        let period_cycles = self.step_cycles / even.step_turns.max(1e-9);
        let wait_cycles = self.next_contraction_cycles + HALF_PULSE_CYCLES - self.time_cycles;
        let turns = even.turns + wait_cycles / period_cycles.max(1e-9);
        let shift_cycles = (turns.round_ties_even() - turns) * period_cycles * pull_nrm;
        // The contraction may come no sooner than now, nor within a pulse.
        let soonest = self.time_cycles.max(HALF_PULSE_CYCLES);
        let room_cycles = (self.next_contraction_cycles - soonest).max(0.0);
        let shift_cycles = shift_cycles.max(-room_cycles);
        self.next_contraction_cycles += shift_cycles;
        self.next_buckle_cycles += only(self.rib.simd_lt(0.0), shift_cycles);
    }

    /// A second tymbal is built as the first, and is still until that one cues it.
    #[inline(always)]
    pub fn steer_as_second(&mut self, first: &Self, drive: Drive<S>, fresh: Mask<S>) {
        let (simd, never) = (self.rib.simd, splat(self.rib.simd, NEVER));
        *self = Self {
            time_cycles: fresh.select(splat(simd, HALF_PULSE_CYCLES), self.time_cycles),
            next_buckle_cycles: fresh.select(never, self.next_buckle_cycles),
            next_contraction_cycles: fresh.select(never, self.next_contraction_cycles),
            rib: fresh.select(splat(simd, RELAXED), self.rib),
            ring: only(!fresh, lanes::flush(self.ring)),
            ringing: self.ringing,
            click: self.click,
            snap: self.snap,
            noise: self.noise,
            force: drive.force(),
            ..*first
        };
        self.couple();
    }

    #[inline(always)]
    pub fn snap(&self) -> Snap<S> {
        Snap { time_cycles: self.time_cycles, height: self.snap }
    }

    /// 1 where the muscle contracts in the next sample.
    #[inline(always)]
    pub fn contraction(&self) -> Lanes<S> {
        let contracts = self.time_cycles.simd_le(self.next_contraction_cycles)
            & (self.time_cycles + self.step_cycles).simd_gt(self.next_contraction_cycles);
        only(contracts, splat(self.time_cycles.simd, 1.0))
    }

    #[inline(always)]
    pub fn pulse(&self) -> Pulse<S> {
        let shape = Bipolar::new(splat(self.rib.simd, 1.0)).at(self.time_cycles);
        Pulse { shape, rings: self.rings, click: self.click }
    }

    #[inline(always)]
    pub fn tick(&mut self, muscle: &mut Muscle<S>) {
        let due = self.advance();
        if due.any_true() {
            std::hint::cold_path();
            let (first, height) = self.begin_pulse(due);
            self.next_contraction_cycles +=
                only(first, muscle.contract(first) * self.note_period_cycles);
            self.schedule(due, height);
        }
    }

    /// The same with a second tymbal, which contracts at this share of the first one's cycle.
    #[inline(always)]
    pub fn tick_with(&mut self, second: &mut Self, phase: Lanes<S>, muscle: &mut Muscle<S>) {
        let (due, second_due) = (self.advance(), second.advance());
        if second_due.any_true() {
            std::hint::cold_path();
            let (first, height) = second.begin_pulse(second_due);
            second.next_contraction_cycles += only(first, splat(phase.simd, NEVER));
            second.schedule(second_due, height);
        }
        if due.any_true() {
            std::hint::cold_path();
            let (first, height) = self.begin_pulse(due);
            if first.any_true() {
                self.next_contraction_cycles +=
                    only(first, muscle.contract(first) * self.note_period_cycles);
                let mut wait = muscle.lag(first, phase) * self.note_period_cycles;
                if self.entrainment.is_on() {
                    // The air sac joins the two plates, so the first one's ringing draws the second.
                    wait = self.entrainment.entrain(wait, self.force).0;
                }
                let cue = second.time_cycles - (self.time_cycles + HALF_PULSE_CYCLES) + wait;
                second.next_contraction_cycles = first.select(cue, second.next_contraction_cycles);
                let waiting = first & second.rib.simd_lt(0.0);
                second.next_buckle_cycles =
                    waiting.select(cue.max(HALF_PULSE_CYCLES), second.next_buckle_cycles);
            }
            self.schedule(due, height);
        }
    }

    /// Returns the lanes in which a pulse is due.
    #[inline(always)]
    fn advance(&mut self) -> Mask<S> {
        self.time_cycles += self.step_cycles;
        self.time_cycles.simd_gt(self.next_buckle_cycles)
    }

    /// Sends the latest pulse's ringing part into its own mode.
    #[inline(always)]
    fn couple(&mut self) {
        let rib = self.rib;
        let events = [rib.simd_eq(0.0), rib.simd_eq(1.0), rib.simd_gt(1.0), rib.simd_lt(0.0)];
        for ((ring, event), gain) in self.rings.iter_mut().zip(events).zip(self.coupling.gains) {
            *ring = only(event, self.ringing * gain);
        }
    }

    /// Starts the next pulse in the lanes that are due. Returns those where it is the first rib's,
    /// and its height.
    #[inline(always)]
    fn begin_pulse(&mut self, due: Mask<S>) -> (Mask<S>, Lanes<S>) {
        let simd = self.rib.simd;
        // Time starts again with the new pulse.
        let elapsed = only(due, self.next_buckle_cycles + HALF_PULSE_CYCLES);
        self.time_cycles -= elapsed;
        self.next_contraction_cycles -= elapsed;
        let out = self.rib.simd_ge(self.last_rib);
        self.rib = due.select(out.select(splat(simd, RELAXED), self.rib + 1.0), self.rib);

        let (first, second) = (self.rib.simd_eq(0.0), self.rib.simd_eq(1.0));
        let [rib1_level, rib2_level, rib3_level, out_level] = self.levels;
        let later = out.select(splat(simd, out_level), splat(simd, rib3_level));
        let mut hardness =
            first.select(splat(simd, rib1_level), second.select(splat(simd, rib2_level), later));
        if self.scatter > 0.0 {
            hardness *= self.noise.uniform(due).mul_add(-self.scatter, 1.0);
        }
        // A pulse keeps its share of ring to its end, so that moving that control cannot zip.
        let height = self.force * hardness;
        let scaled = height * Bipolar::gain(splat(simd, 1.0));
        let ringing = scaled * self.coupling.ring_nrm;
        self.ringing = due.select(ringing, self.ringing);
        self.click = due.select(scaled - ringing, self.click);
        self.snap = due.select(height * (hardness * hardness).min(1.0), self.snap);
        self.couple();
        (due & first, height)
    }

    /// The next buckle follows this one by an interval, or else waits for the muscle. If that is
    /// due already, it waits only until the out-buckle's pulse is over.
    #[inline(always)]
    fn schedule(&mut self, due: Mask<S>, height: Lanes<S>) {
        let relaxed = self.rib.simd_lt(0.0);
        let earliest = self.next_contraction_cycles.max(HALF_PULSE_CYCLES);
        self.next_contraction_cycles =
            (due & relaxed).select(earliest, self.next_contraction_cycles);
        let interval =
            self.rib.simd_ge(self.last_rib).select(self.out_interval_cycles, self.interval_cycles);
        let delay = self.noise.uniform(due) * self.slack * self.interval_cycles;
        let mut next = relaxed.select(earliest, interval - HALF_PULSE_CYCLES) + delay;
        if self.entrainment.is_on() {
            let (wait, ring) =
                self.entrainment.entrain(next + HALF_PULSE_CYCLES, self.ring.max(height));
            (next, self.ring) = (wait - HALF_PULSE_CYCLES, due.select(ring, self.ring));
        }
        self.next_buckle_cycles = due.select(next, self.next_buckle_cycles);
    }
}
