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
use super::muscle::Muscle;
use crate::dsp::lanes::{self, Lanes, Mask, only, splat};
use crate::dsp::noise::{Noise, mix_seeds};
use crate::dsp::{pulse, ramp::Span, train};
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

/// What the note and the other organs ask of the ribs.
#[derive(Clone, Copy)]
pub(super) struct Drive<S: Simd> {
    pub freq_hz: Lanes<S>,
    pub song_hz: Lanes<S>,
    /// A pulse lasts one cycle of the plate.
    pub pulse_hz: Lanes<S>,
    pub slack: Lanes<S>,
    pub loudness_nrm: Lanes<S>,
    pub stamina_nrm: Lanes<S>,
    pub coupling: Coupling<S>,
}

/// How a pulse reaches the plate.
#[derive(Clone, Copy)]
pub(super) struct Coupling<S: Simd> {
    /// The share that rings the plate. The rest is heard as a dry click.
    pub ring_nrm: Lanes<S>,
    /// Into each event's mode.
    pub gains: [Lanes<S>; EVENTS],
}

/// The ribs' pulses at a height of 1, with their gains into each mode and then as a dry click.
pub type Pulses<S> = train::Train<S, { EVENTS + 1 }>;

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
    /// The latest pulse's height. One part of it rings, and stands in its event's place among
    /// zeros. The rest is a dry click.
    height: Lanes<S>,
    rings: [Lanes<S>; EVENTS],
    click: Lanes<S>,
    snap: Lanes<S>,
    coupling: Coupling<S>,
    /// The sample of the train at which the latest gains stand.
    since: usize,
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
            height: zero,
            rings: [zero; EVENTS],
            click: zero,
            snap: zero,
            coupling: Coupling { ring_nrm: zero, gains: [zero; EVENTS] },
            since: 0,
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

        self.step_cycles = drive.pulse_hz * span.rate_hz.recip();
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
        // The lower half of loudness is the tensor muscle's linear gain.
        self.force = (drive.loudness_nrm * 2.0).min(1.0) * drive.stamina_nrm;
        self.levels = [settings.rib1_pct, settings.rib2_pct, settings.rib3_pct, settings.out_pct]
            .map(|level_pct| level_pct / 100.0);
        self.scatter = life_nrm * settings.scatter_pct / 100.0;
        let [(_, plate_q), ..] = all.plate.modes();
        self.entrainment =
            Entrainment::new(&all.apodeme, life_nrm, settings.spacing_cycles, plate_q);
        self.coupling = drive.coupling;
    }

    /// Makes these lanes a second tymbal, which is still until the first one cues it.
    #[inline(always)]
    pub fn wait_for_cue(&mut self, lanes: Mask<S>) {
        let never = splat(self.time_cycles.simd, NEVER);
        self.time_cycles = lanes.select(splat(never.simd, HALF_PULSE_CYCLES), self.time_cycles);
        self.next_buckle_cycles = lanes.select(never, self.next_buckle_cycles);
        self.next_contraction_cycles = lanes.select(never, self.next_contraction_cycles);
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
    pub fn tick(&mut self, muscle: &mut Muscle<S>, train: &mut Pulses<S>, at: usize) {
        let due = self.advance();
        if due.any_true() {
            std::hint::cold_path();
            let first = self.begin_pulse(due);
            self.next_contraction_cycles +=
                only(first, muscle.contract(first) * self.note_period_cycles);
            self.schedule(due);
            self.couple(train, at);
        }
        self.write(train, at);
    }

    /// The same with a second tymbal, which contracts at this share of the first one's cycle.
    #[inline(always)]
    pub fn tick_with(
        &mut self,
        second: &mut Self,
        phase: Lanes<S>,
        muscle: &mut Muscle<S>,
        [train, second_train]: &mut [&mut Pulses<S>; 2],
        at: usize,
    ) {
        let (due, second_due) = (self.advance(), second.advance());
        if second_due.any_true() {
            let first = second.begin_pulse(second_due);
            second.next_contraction_cycles += only(first, splat(phase.simd, NEVER));
            second.schedule(second_due);
            second.couple(second_train, at);
        }
        if due.any_true() {
            let first = self.begin_pulse(due);
            if first.any_true() {
                self.next_contraction_cycles +=
                    only(first, muscle.contract(first) * self.note_period_cycles);
                let wait = muscle.lag(first, phase) * self.note_period_cycles;
                // The air sac joins the two plates, so the first one's ringing draws the second.
                let cue = second.time_cycles - (self.time_cycles + HALF_PULSE_CYCLES)
                    + self.entrainment.entrain(wait, self.force).0;
                second.next_contraction_cycles = first.select(cue, second.next_contraction_cycles);
                let waiting = first & second.rib.simd_lt(0.0);
                second.next_buckle_cycles =
                    waiting.select(cue.max(HALF_PULSE_CYCLES), second.next_buckle_cycles);
            }
            self.schedule(due);
            self.couple(train, at);
        }
        self.write(train, at);
        second.write(second_train, at);
    }

    /// Returns the lanes in which a pulse is due.
    #[inline(always)]
    fn advance(&mut self) -> Mask<S> {
        self.time_cycles += self.step_cycles;
        self.time_cycles.simd_gt(self.next_buckle_cycles)
    }

    #[inline(always)]
    fn write(&self, train: &mut Pulses<S>, at: usize) {
        train.write(at, pulse::bipolar_cycle(self.time_cycles), self.since);
    }

    /// Gives the train the latest pulse's gains from this sample on. Each train starts with this.
    #[inline(always)]
    pub fn couple(&mut self, train: &mut Pulses<S>, at: usize) {
        let mut gains = [self.click; EVENTS + 1];
        for ((gain, ring), into_mode) in gains.iter_mut().zip(self.rings).zip(self.coupling.gains) {
            *gain = ring * into_mode;
        }
        train.set_gains(at, gains);
        self.since = at;
    }

    /// Starts the next pulse in the lanes that are due, and returns those where it is the first rib's.
    #[inline(always)]
    fn begin_pulse(&mut self, due: Mask<S>) -> Mask<S> {
        let simd = self.rib.simd;
        // Time starts again with the new pulse.
        let elapsed = only(due, self.next_buckle_cycles + HALF_PULSE_CYCLES);
        self.time_cycles -= elapsed;
        self.next_contraction_cycles -= elapsed;
        let out = self.rib.simd_ge(self.last_rib);
        self.rib = due.select(out.select(splat(simd, RELAXED), self.rib + 1.0), self.rib);

        let mut force = self.force;
        if self.scatter > 0.0 {
            force *= self.noise.uniform(due).mul_add(-self.scatter, 1.0);
        }
        let first = self.rib.simd_eq(0.0);
        let second = self.rib.simd_eq(1.0);
        let events = [first, second, self.rib.simd_gt(1.0), out];
        let [rib1_level, rib2_level, rib3_level, out_level] = self.levels;
        let later = out.select(splat(simd, out_level), splat(simd, rib3_level));
        let level =
            first.select(splat(simd, rib1_level), second.select(splat(simd, rib2_level), later));
        // A pulse keeps its share of ring to its end, so that moving that control cannot zip.
        let height = force * level;
        let ring = height * self.coupling.ring_nrm;
        for (share, event) in self.rings.iter_mut().zip(events) {
            *share = due.select(only(event, ring), *share);
        }
        self.height = due.select(height, self.height);
        self.click = due.select(height - ring, self.click);
        let hardness = self.height / self.force.max(1e-6);
        self.snap = due.select(self.height * (hardness * hardness).min(1.0), self.snap);
        due & first
    }

    /// The next buckle follows this one by an interval, or else waits for the muscle. If that is
    /// due already, it waits only until the out-buckle's pulse is over.
    #[inline(always)]
    fn schedule(&mut self, due: Mask<S>) {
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
                self.entrainment.entrain(next + HALF_PULSE_CYCLES, self.ring.max(self.height));
            (next, self.ring) = (wait - HALF_PULSE_CYCLES, due.select(ring, self.ring));
        }
        self.next_buckle_cycles = due.select(next, self.next_buckle_cycles);
    }
}
