//! Section 2.4: each buckle sets the tymbal plate ringing, at a pitch that depends on the ribs
//! that now move with it. Driven hard, the plate meets the end of its travel.

use super::focus::{self, Focus};
use super::ribs::{Coupling, EVENTS, Pulse};
use crate::dsp::Lanes;
use crate::dsp::curve::lerp;
use crate::dsp::ramp::{Ramp, Span};
use crate::dsp::resonator::Mode;
use crate::models::E5_HZ;
use crate::params::{Param, settings};
use fearless_simd::prelude::*;

/// The song of *Cyclochila australasiae* (Bennet-Clark and Young 1992), which the model moves
/// to three times the note's frequency.
pub const NATURAL_SONG_HZ: f32 = 4300.0;
/// Where the plate sings for E5.
pub const E5_SONG_HZ: f32 = 3.0 * E5_HZ;
/// From C8 up the plate stops following the note, so that a pulse spans enough samples.
const MAX_SONG_HZ: f32 = 12_600.0;
/// A pulse of height 1 rings a resonator to about twice that.
const RING_GAIN: f32 = 0.5;
/// The out-buckle rings between the note's harmonics. At full weight it would blur the pitch of
/// E4, where the fixed abdomen favours it.
pub(super) const RING_WEIGHTS: [f32; EVENTS] = [1.0, 1.0, 1.0, 0.6];
/// How far full brightness drives a wave of height 1 into the clipper's curve.
const MAX_DRIVE: f32 = 8.0;
/// The height of wave that the clipper leaves as it is. Lower ones come out louder.
const PIVOT: f32 = 0.8;

settings! {
    /// Frequencies from Bennet-Clark 1997, and Q from Young and Bennet-Clark 1995.
    pub struct Settings in "Plate" {
        /// How much hard playing flattens the plate's peaks, which adds overtones above half velocity.
        brightness_pct: f32 = Param::percent("brightness", "Brightness", 50.0),
        /// The balance between the dry clicks of the ribs and the plate's ringing.
        ring_pct: f32 = Param::percent("plate_ring", "Ring", 55.0),
        /// Where the plate rings after the first rib, at life size; 4300 Hz lands on the note's third harmonic.
        rib1_hz: f32 = Param::real("rib1_freq", "Rib 1 ring", 4370.0, "Hz").skewed(1000.0, 4300.0, 16000.0),
        /// Where the plate rings after the second rib, at life size.
        rib2_hz: f32 = Param::real("rib2_freq", "Rib 2 ring", 4190.0, "Hz").skewed(1000.0, 4300.0, 16000.0),
        /// Where the plate rings after the third rib, at life size.
        rib3_hz: f32 = Param::real("rib3_freq", "Rib 3 ring", 3920.0, "Hz").skewed(1000.0, 4300.0, 16000.0),
        /// Where the plate rings as the ribs spring back, at life size.
        out_hz: f32 = Param::real("out_freq", "Out-buckle ring", 6540.0, "Hz").skewed(1000.0, 4300.0, 16000.0),
        /// How long the unloaded plate rings after a rib: higher is purer. In the body it is halved.
        rib_q: f32 = Param::real("rib_q", "Rib Q", 18.6, "").skewed(2.0, 20.0, 120.0),
        /// How long the unloaded plate rings as the ribs spring back. In the body it is halved.
        out_q: f32 = Param::real("out_q", "Out-buckle Q", 13.0, "").skewed(2.0, 20.0, 120.0),
    }
}

impl Settings {
    /// A rib's pulse lasts one cycle of the song, and at life size one of the first rib's ring.
    #[inline]
    pub(super) fn pulse_ratio(&self, life_nrm: f32) -> f32 {
        lerp(1.0, self.rib1_hz / NATURAL_SONG_HZ, life_nrm)
    }

    /// For each event, its frequency as a share of the song's, and its loaded Q.
    #[inline]
    pub fn modes(&self) -> [(f32, f32); EVENTS] {
        let (rib_q, out_q) = (self.rib_q, self.out_q);
        [(self.rib1_hz, rib_q), (self.rib2_hz, rib_q), (self.rib3_hz, rib_q), (self.out_hz, out_q)]
            .map(|(freq_hz, unloaded_q)| (freq_hz / NATURAL_SONG_HZ, unloaded_q / 2.0))
    }
}

/// Three cycles of the plate fit in a period of the note: the pulse and two echoes.
#[inline(always)]
pub(super) fn song_hz<S: Simd>(freq_hz: Lanes<S>) -> Lanes<S> {
    (freq_hz * 3.0).min(MAX_SONG_HZ).max(freq_hz)
}

#[derive(Clone, Copy)]
pub(super) struct Plate<S: Simd> {
    modes: [Mode<S>; EVENTS],
    pub clipper: Clipper<S>,
}

impl<S: Simd> Plate<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { modes: [Mode::new(simd); EVENTS], clipper: Clipper { flattening: Ramp::new(simd) } }
    }

    #[inline(always)]
    pub fn tune(
        &mut self,
        settings: &Settings,
        song_hz: Lanes<S>,
        focus: Option<Focus<S>>,
        rate_hz: f32,
    ) {
        for (mode, (ratio, q)) in self.modes.iter_mut().zip(settings.modes()) {
            mode.tune(focus::draw(focus, song_hz * ratio), q, rate_hz);
        }
    }

    #[inline(always)]
    pub fn steer(
        &mut self,
        settings: &Settings,
        song_hz: Lanes<S>,
        loudness_nrm: Lanes<S>,
        brightness_shift_pct: Lanes<S>,
        span: Span<S>,
    ) {
        for mode in &mut self.modes {
            mode.begin_span(span.fresh);
        }

        // High notes are driven more gently, or their overtones would alias.
        let gentleness = (E5_SONG_HZ / song_hz).min(1.0);
        let excess_nrm = loudness_nrm.mul_add(2.0, -1.0).max(0.0);
        let brightness = (brightness_shift_pct + settings.brightness_pct) * 0.01;
        let drive = excess_nrm * gentleness * (brightness * brightness * (MAX_DRIVE * PIVOT));
        self.clipper.flattening.aim(drive * drive / drive.mul_add(drive, 1.0), span);
    }

    #[inline(always)]
    pub fn coupling(&self, ring_pct: Lanes<S>) -> Coupling<S> {
        let mut gains = [self.modes[0].input_gain(); EVENTS];
        for ((gain, mode), weight) in gains.iter_mut().zip(&self.modes).zip(RING_WEIGHTS) {
            *gain = mode.input_gain() * (weight * RING_GAIN);
        }
        Coupling { ring_nrm: ring_pct / 100.0, gains }
    }

    /// The plate's movement before it is clipped, under the ribs of one tymbal or two.
    #[inline(always)]
    pub fn tick<const SIDES: usize>(&mut self, pulses: [Pulse<S>; SIDES]) -> Lanes<S> {
        let mut rings = [pulses[0].shape; EVENTS];
        for (event, (ring, mode)) in rings.iter_mut().zip(&mut self.modes).enumerate() {
            let mut inputs = [[*ring; 2]; SIDES];
            for (input, pulse) in inputs.iter_mut().zip(&pulses) {
                *input = [pulse.shape, pulse.rings[event]];
            }
            *ring = mode.tick(inputs);
        }
        let [rib1, rib2, rib3, mut out] = rings;
        for pulse in pulses {
            out = pulse.shape.mul_add(pulse.click, out);
        }
        (rib1 + rib2) + (rib3 + out)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Clipper<S: Simd> {
    /// 0 is linear, and 1 would clip to a square.
    pub flattening: Ramp<S>,
}

impl<S: Simd> Clipper<S> {
    /// A curve with no corner, whose overtones fall away quickly.
    #[inline(always)]
    pub fn tick<const MOVING: bool>(&mut self, linear: Lanes<S>) -> Lanes<S> {
        let flattening = self.flattening.tick_if::<MOVING>();
        linear
            / (linear * linear)
                .mul_add(flattening * (1.0 / (PIVOT * PIVOT)), 1.0 - flattening)
                .sqrt()
    }
}
