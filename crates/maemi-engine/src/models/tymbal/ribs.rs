//! Section 3: in each contraction the ribs buckle in turn and then spring back, and each of these
//! events is one Hamming pulse.

use super::muscle::{Contraction, PLATE_HZ, Pitch};
use crate::dsp::lanes::{Lanes, only, splat};
use crate::dsp::{pulse::Hamming, ramp::Span};
use crate::models::gesture::Gestures;
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

/// The index of the out-buckle, after the four ribs.
pub const OUT: usize = 4;
/// The muscle relaxes after this share of a contraction, unless ribs are still buckling.
const RELAXES_NRM: f32 = 0.6;
/// Against the first rib, as reported for *Cyclochila australasiae*.
const LEVELS: [f32; OUT] = [1.0, 1.01, 0.83, 0.39];

settings! {
    /// The masses are those of table 1.
    pub struct Settings in "Tymbal/Ribs" {
        /// How many ribs buckle in each contraction.
        count: u32 = Param::integer("tymbal_ribs", "Ribs that buckle", 4).range(1.0, 4.0),
        /// How far the tensor muscle curves the tymbal: more makes each pulse higher and narrower.
        convexity_pct: f32 = Param::percent("tymbal_convexity", "Convexity", 50.0),
        /// The width of a pulse at half tension and full velocity: narrower is brighter.
        width_us: f32 = Param::real("tymbal_pulse_width", "Pulse width", 160.0, "µs").skewed(30.0, 160.0, 800.0),
        /// The time from rib to rib, in cycles of the plate: whole numbers keep its ringing in step.
        gap_cycles: f32 = Param::real("tymbal_rib_gap", "Rib gap", 3.1, "cycles").skewed(1.0, 5.0, 60.0),
        /// The strength of the pulse as the ribs spring back.
        out_pct: f32 = Param::percent("tymbal_out_level", "Out pulse", 34.0).range(0.0, 150.0),
        /// What the first rib adds to the plate as it buckles, which lowers the pitch.
        rib1_ug: f32 = Param::real("tymbal_rib1_mass", "Rib 1 mass", 100.0, "µg").skewed(0.0, 150.0, 2000.0),
        /// What the second rib adds.
        rib2_ug: f32 = Param::real("tymbal_rib2_mass", "Rib 2 mass", 85.0, "µg").skewed(0.0, 150.0, 2000.0),
        /// What the third rib adds.
        rib3_ug: f32 = Param::real("tymbal_rib3_mass", "Rib 3 mass", 80.0, "µg").skewed(0.0, 150.0, 2000.0),
        /// What the fourth rib adds.
        rib4_ug: f32 = Param::real("tymbal_rib4_mass", "Rib 4 mass", 55.0, "µg").skewed(0.0, 150.0, 2000.0),
    }
}

/// A sample in which some lane has an event.
pub(super) struct Buckle<S: Simd> {
    /// The latest event, 0 to [`OUT`].
    pub event: Lanes<S>,
    /// How much of the time since the last sample belongs to that event.
    pub share: Lanes<S>,
}

/// How one contraction runs. Times are in samples.
#[derive(Clone, Copy)]
struct Stroke<S: Simd> {
    gap: Lanes<S>,
    last_rib: Lanes<S>,
    relaxes: Lanes<S>,
    width: Lanes<S>,
    height: Lanes<S>,
}

#[derive(Clone, Copy)]
pub(super) struct Ribs<S: Simd> {
    /// Samples since the contraction started.
    time: Lanes<S>,
    /// A contraction keeps the stroke that it started with, so that no pulse is cut.
    now: Stroke<S>,
    next: Stroke<S>,
    /// The latest event, when it was, and when the next one is.
    event: Lanes<S>,
    event_time: Lanes<S>,
    next_time: Lanes<S>,
    /// When the next sample must take up new levels, and the plate its new pitches.
    is_steered: bool,
    window: Hamming<S>,
    height: Lanes<S>,
    levels: [f32; OUT + 1],
}

impl<S: Simd> Ribs<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        let stroke = Stroke { gap: one, last_rib: zero, relaxes: one, width: one, height: zero };
        let (window, levels) = (Hamming::new(one), [0.0; OUT + 1]);
        Self {
            time: zero,
            now: stroke,
            next: stroke,
            event: zero,
            event_time: zero,
            next_time: one,
            is_steered: false,
            window,
            height: zero,
            levels,
        }
    }

    #[inline(always)]
    pub fn steer(
        &mut self,
        settings: &Settings,
        call: &Gestures<S>,
        Pitch { rate_hz, pitch_ratio }: Pitch<S>,
        plate_hz: f32,
        convexity_pct: Lanes<S>,
        span: Span<S>,
    ) {
        self.now.height = only(!span.fresh, self.now.height);
        self.is_steered = true;
        let (period, count) = (span.rate_hz / rate_hz, settings.count as f32);
        let cycle = span.rate_hz / plate_hz / pitch_ratio;
        let gap = (cycle * settings.gap_cycles).min(period * (count + 1.5).recip());
        // Velocity works the tensor muscle too.
        let convexity = convexity_pct / 50.0;
        let sharpness = call.loudness_nrm.mul_add(convexity * 0.4, 0.6);
        let width = (settings.width_us * 1e-6 * span.rate_hz) / (pitch_ratio * sharpness);
        let half_cycle = 0.5 * span.rate_hz / PLATE_HZ / pitch_ratio;
        let width = width.min(gap - 1.0).max(2.0);
        // A narrow pulse must be higher to ring the plate as hard.
        let height = (half_cycle / width).sqrt().min(3.0) * (convexity * 0.7 + 0.3);
        self.next = Stroke {
            gap,
            last_rib: splat(span.simd, count - 1.0),
            relaxes: (period * RELAXES_NRM).max(gap * count),
            width,
            height: height * call.loudness_nrm * call.force_nrm,
        };
        self.levels = [LEVELS[0], LEVELS[1], LEVELS[2], LEVELS[3], -settings.out_pct / 100.0];
    }

    #[inline(always)]
    pub fn tick(
        &mut self,
        Contraction { starts, turns, step }: Contraction<S>,
    ) -> Option<Buckle<S>> {
        self.time += 1.0;
        let due = self.time.simd_ge(self.next_time);
        if !(starts | due).any_true() && !self.is_steered {
            return None;
        }
        std::hint::cold_path();
        self.is_steered = false;
        let (now, next, simd) = (&mut self.now, &self.next, self.time.simd);
        let following =
            self.event.simd_lt(now.last_rib).select(self.event + 1.0, splat(simd, OUT as f32));
        self.event = due.select(following, self.event);
        self.event_time = due.select(self.next_time, self.event_time);
        if starts.any_true() {
            self.time = starts.select(turns / step, self.time);
            (self.event, self.event_time) =
                (only(!starts, self.event), only(!starts, self.event_time));
            now.gap = starts.select(next.gap, now.gap);
            now.last_rib = starts.select(next.last_rib, now.last_rib);
            now.relaxes = starts.select(next.relaxes, now.relaxes);
            now.width = starts.select(next.width, now.width);
            now.height = starts.select(next.height, now.height);
            self.window = Hamming::new(now.width);
        }
        let after_ribs = self.event.simd_eq(OUT as f32).select(splat(simd, f32::MAX), now.relaxes);
        self.next_time =
            self.event.simd_lt(now.last_rib).select(self.event_time + now.gap, after_ribs);
        let mut level = splat(simd, self.levels[0]);
        for index in 1..=OUT {
            level = self.event.simd_eq(index as f32).select(splat(simd, self.levels[index]), level);
        }
        self.height = level * now.height;
        Some(Buckle { event: self.event, share: (self.time - self.event_time).min(1.0) })
    }

    #[inline(always)]
    pub fn pulse(&self) -> Lanes<S> {
        self.window.at(self.time - self.event_time) * self.height
    }
}
