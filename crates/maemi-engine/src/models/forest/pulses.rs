//! Sections 2.1 and 2.2: a sine under three nested trains of raised-cosine pulses. Every
//! parameter is read anew for each pulse, and each read adds the mean of three uniform draws.

use super::crowd::GROUPS;
use super::place::Spatializer;
use super::{SingerControls, Traits};
use crate::dsp::lanes::{self, Lanes, Mask, splat};
use crate::dsp::noise::{Noise, mix_seeds};
use crate::dsp::oscillator::{cosine, wrap};
use crate::dsp::pulse::raised_cosine;
use crate::dsp::ramp::{Ramp, Span};
use crate::models::scratch::Scratch;
use crate::params::{Param, settings};
use crate::stopwatch::lap;
use fearless_simd::prelude::*;

const OUTPUT_GAIN: f32 = 0.9;

settings! {
    pub struct Settings in "Forest/Pulses" {
        /// The sine that a pulse singer sounds.
        carrier_hz: f32 = Param::real("carrier", "Carrier", 4500.0, "Hz").skewed(200.0, 4000.0, 12_000.0),
        /// The fastest train, which stands for the tymbal.
        click_hz: f32 = Param::real("click_rate", "Click rate", 160.0, "Hz").skewed(5.0, 150.0, 1000.0),
        /// The share of its period that a click fills.
        click_pct: f32 = Param::percent("click_length", "Click length", 45.0).range(5.0, 100.0),
        /// The middle train, which groups clicks into bursts.
        burst_hz: f32 = Param::real("burst_rate", "Burst rate", 7.0, "Hz").skewed(0.2, 6.0, 40.0),
        /// The share of its period that a burst fills.
        burst_pct: f32 = Param::percent("burst_length", "Burst length", 90.0).range(10.0, 100.0),
        /// The most by which one reading of a rate or a length departs from its value.
        random_pct: f32 = Param::percent("randomness", "Randomness", 20.0).range(0.0, 90.0),
        /// The most by which a pulse's pitch departs from its value.
        carrier_random_pct: f32 = Param::percent("carrier_randomness", "Carrier scatter", 4.0).skewed(0.0, 10.0, 60.0),
    }
}

/// One train of pulses, whose rate and length are stochastic.
#[derive(Clone, Copy)]
struct PulseOscillator<S: Simd> {
    turns: Lanes<S>,
    /// This pulse's share of the rate, and of its period.
    rate_ratio: Lanes<S>,
    length: Lanes<S>,
}

impl<S: Simd> PulseOscillator<S> {
    /// Also returns the lanes in which a pulse starts.
    #[inline(always)]
    fn advance(
        &mut self,
        step: Lanes<S>,
        [length, width]: [f32; 2],
        noise: &mut Noise<S>,
    ) -> (Lanes<S>, Mask<S>) {
        let after = step.mul_add(self.rate_ratio, self.turns);
        let starts = after.simd_ge(1.0);
        self.turns = wrap(after);
        if starts.any_true() {
            let rate_ratio = noise.bell(starts).mul_add(width, 1.0);
            // The new rate counts from the pulse's start, which lies between samples.
            self.turns = starts.select(self.turns * rate_ratio / self.rate_ratio, self.turns);
            self.rate_ratio = starts.select(rate_ratio, self.rate_ratio);
            self.length = starts
                .select((noise.bell(starts).mul_add(width, 1.0) * length).min(1.0), self.length);
        }
        (raised_cosine(self.turns, self.length), starts)
    }
}

#[derive(Clone, Copy)]
struct Pulses<S: Simd> {
    carrier_turns: Lanes<S>,
    carrier_step: Lanes<S>,
    carrier_ratio: Lanes<S>,
    carrier_width: f32,
    clicks: PulseOscillator<S>,
    click_step: Lanes<S>,
    /// A click's length, and the width of its randomness.
    click_shape: [f32; 2],
    bursts: PulseOscillator<S>,
    /// Bursts times swells.
    level: Ramp<S>,
    noise: Noise<S>,
}

pub(super) struct PulseSingers<S: Simd>(Vec<(Pulses<S>, Spatializer<S>)>);

impl<S: Simd> super::Singers<S> for PulseSingers<S> {
    fn new(simd: S, rate_hz: f32, speakers: usize) -> Self {
        let group = |_| (Pulses::new(simd), Spatializer::new(simd, rate_hz, speakers, true));
        Self((0..GROUPS).map(group).collect())
    }

    #[inline(always)]
    fn wake(&mut self, group: usize, traits: &Traits<S>) {
        let (pulses, spatializer) = &mut self.0[group];
        pulses.wake(traits);
        spatializer.wake();
    }

    #[inline(always)]
    fn steer(&mut self, group: usize, controls: &SingerControls<S>, span: Span<S>) -> Lanes<S> {
        let (pulses, spatializer) = &mut self.0[group];
        spatializer.steer(&controls.settings.space, controls.speakers, controls.placement, span);
        pulses.steer(controls, span)
    }

    #[inline(always)]
    fn render(
        &mut self,
        groups: usize,
        sound: &mut [Lanes<S>],
        _: &mut Scratch<S>,
        sums: &mut [Vec<Lanes<S>>],
    ) {
        for (pulses, spatializer) in &mut self.0[..groups] {
            // A copy, so that the compiler can keep it in registers.
            let mut singers = *pulses;
            for sample in &mut *sound {
                *sample = singers.tick();
            }
            *pulses = singers;
            lap("pulses");
            spatializer.listen(sound, sums);
            lap("places");
        }
    }
}

impl<S: Simd> Pulses<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        let pulses = PulseOscillator { turns: zero, rate_ratio: one, length: one };
        Self {
            carrier_turns: zero,
            carrier_step: zero,
            carrier_ratio: one,
            carrier_width: 0.0,
            clicks: pulses,
            click_step: zero,
            click_shape: [1.0, 0.0],
            bursts: pulses,
            level: Ramp::new(simd),
            noise: Noise::new(simd),
        }
    }

    #[inline(always)]
    fn wake(&mut self, traits: &Traits<S>) {
        *self = Self::new(self.click_step.simd);
        for (lane, &seed) in traits.seeds.iter().enumerate() {
            self.noise.seed(lane, mix_seeds(seed, 1));
        }
        for turns in [&mut self.carrier_turns, &mut self.clicks.turns, &mut self.bursts.turns] {
            *turns = self.noise.white().mul_add(0.5, 0.5);
        }
    }

    #[inline(always)]
    fn steer(&mut self, controls: &SingerControls<S>, span: Span<S>) -> Lanes<S> {
        let (settings, traits) = (&controls.settings.pulses, controls.traits);
        let (choir_nrm, diversity) = (
            controls.settings.singers.choir_pct / 100.0,
            controls.settings.singers.diversity_pct / 100.0,
        );
        let [size, pace] = [
            lanes::exp2(traits.size * (0.7 * diversity)),
            lanes::exp2(traits.pace * (0.7 * diversity)),
        ];
        // In a choir the clicks lie on a subharmonic of the key, and the carrier on a harmonic.
        let carrier_hz = lanes::glide(size * settings.carrier_hz, controls.key_hz * 4.0, choir_nrm);
        self.carrier_step = (carrier_hz * span.rate_hz.recip()).min(0.3);
        self.click_step =
            (lanes::glide(pace * settings.click_hz, controls.key_hz * 0.5, choir_nrm)
                * span.rate_hz.recip())
            .min(0.05);
        let (width, freedom) = (settings.random_pct / 100.0, 1.0 - 0.97 * choir_nrm);
        self.carrier_width = freedom * settings.carrier_random_pct / 100.0;
        self.click_shape = [settings.click_pct / 100.0, width * freedom];

        let step = pace * (settings.burst_hz * controls.elapsed_s);
        let (burst, _) =
            self.bursts.advance(step, [settings.burst_pct / 100.0, width], &mut self.noise);
        self.level.aim(burst * controls.swell_nrm * OUTPUT_GAIN, span);
        burst * controls.swell_nrm
    }

    #[inline(always)]
    fn tick(&mut self) -> Lanes<S> {
        let (click, starts) =
            self.clicks.advance(self.click_step, self.click_shape, &mut self.noise);
        let mut step = self.carrier_step * self.carrier_ratio;
        if starts.any_true() {
            self.carrier_ratio = starts.select(
                self.noise.bell(starts).mul_add(self.carrier_width, 1.0),
                self.carrier_ratio,
            );
            let late_samples = self.clicks.turns / (self.click_step * self.clicks.rate_ratio);
            step +=
                lanes::only(starts, (self.carrier_step * self.carrier_ratio - step) * late_samples);
        }
        self.carrier_turns = wrap(self.carrier_turns + step);
        cosine(self.carrier_turns) * click * self.level.tick()
    }
}
