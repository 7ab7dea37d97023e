//! Toby Gifford's "A synthetic cicada soundscape controlled by breath", and beyond it a chorus
//! of whole cicadas that hear each other.

pub mod breath;
mod cicadas;
mod crowd;
mod frozen;
mod keys;
pub mod neighbours;
pub mod place;
pub mod pulses;
mod seats;
mod singer;
mod species;

use super::scratch::Scratch;
use super::{Bus, MAX_SPAN_SAMPLES, Model, ModelKind, Plan, Tap, TapPoint, View};
use crate::dsp::diffuser::{Diffuser, LINES};
use crate::dsp::lanes::{Lanes, splat};
use crate::dsp::ramp::Span;
use crate::dsp::speakers::{Speaker, Speakers};
use crate::params::{Param, choices, groups, settings};
use breath::{BreathSmoother, MAX_PEOPLE};
use crowd::{Crowd, Part, SharedControls, SingerControls, Singers, Traits};
use fearless_simd::prelude::*;
use species::{Guests, Species};

pub use species::{Guest, MAX_SPECIES};

pub const MAX_INDIVIDUALS: usize = 1000;
/// The forest is not oversampled: distance dulls what would alias, and it halves the work.
pub const MIN_RATE_HZ: f32 = 44_100.0;
/// The kind of a pulse singer, which stands among those of the species.
pub const PULSE_KIND: u8 = species::COUNT as u8;
const OUTPUT_GAIN: f32 = 1.8;
/// How quickly the level is made up when the count changes.
const BALANCE_S: f32 = 0.25;

choices! {
    pub enum Singer {
        Pulse = "pulse",
        Cicada = "cicada",
    }
}

settings! {
    pub struct Population in "Forest/Singers" {
        /// Pulse is a simple, pulsing sine, and cicada is the whole anatomy.
        singer: Singer = Param::choice("singer", "Singer", Singer::NAMES),
        /// How many sing.
        individuals: u32 = Param::integer("individuals", "Individuals", 30).range(1.0, MAX_INDIVIDUALS as f32),
        /// Keeps the forest sounding with no key held.
        drone: bool = Param::switch("drone", "Drone", false),
        /// How much individuals differ in size and pace.
        diversity_pct: f32 = Param::percent("diversity", "Diversity", 50.0),
        /// How far the singers leave their own pitch for one of the held keys.
        choir_pct: f32 = Param::percent("choir", "Choir", 0.0),
        /// The weight of Hyalessa maculaticollis among the cicadas.
        minminzemi_pct: f32 = Param::percent("mix_minminzemi", "Minminzemi", 50.0),
        /// The weight of Tanna japonensis.
        higurashi_pct: f32 = Param::percent("mix_higurashi", "Higurashi", 10.0),
        /// The weight of Graptopsaltria nigrofuscata.
        aburazemi_pct: f32 = Param::percent("mix_aburazemi", "Aburazemi", 30.0),
        /// The weight of Cicada orni.
        orni_pct: f32 = Param::percent("mix_orni", "Cicada orni", 10.0),
    }
}

impl Population {
    pub fn mix_pct(&self) -> [f32; species::COUNT] {
        [self.minminzemi_pct, self.higurashi_pct, self.aburazemi_pct, self.orni_pct]
    }

    /// How many there are of each species, and their shares. With no weights, nobody sings.
    fn census(&self, weights_pct: &[f32]) -> [(usize, f32); MAX_SPECIES] {
        let weights: [f32; MAX_SPECIES] =
            std::array::from_fn(|at| weights_pct.get(at).map_or(0.0, |pct| pct + 1e-6));
        let (total, mut sum, mut counted) = (weights.iter().sum::<f32>(), 0.0, 0);
        let has_singers = self.singer == Singer::Cicada && weights_pct.iter().any(|&pct| pct > 0.0);
        let individuals = if has_singers { self.individuals as f32 } else { 0.0 };
        weights.map(|weight| {
            sum += weight;
            let before =
                std::mem::replace(&mut counted, (individuals * sum / total).round() as usize);
            (counted - before, (counted - before) as f32 / self.individuals as f32)
        })
    }
}

groups! {
    pub struct Settings {
        singers: Population,
        pulses: pulses::Settings,
        neighbours: neighbours::Settings,
        breath: breath::Settings,
        space: place::Settings,
    }
}

/// The kind of the species at this place of the mix.
pub fn kind(place: usize) -> u8 {
    place as u8 + u8::from(place >= species::COUNT)
}

/// One individual, as the editor draws it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dot {
    /// To the right and ahead, with the horizon at the ends of the range.
    pub place: [i16; 2],
    pub glow: u8,
    /// [`PULSE_KIND`], or the [`kind`] of its species.
    pub kind: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Map {
    pub dots: [Dot; MAX_INDIVIDUALS],
    pub count: usize,
    pub breaths_nrm: [f32; MAX_PEOPLE],
}

impl Default for Map {
    fn default() -> Self {
        Self { dots: [Dot::default(); MAX_INDIVIDUALS], count: 0, breaths_nrm: [0.5; MAX_PEOPLE] }
    }
}

pub(super) struct Forest<S: Simd> {
    simd: S,
    rate_hz: f32,
    speakers: Vec<Speaker>,
    species: &'static [Species; species::COUNT],
    cicadas: [Crowd<S, cicadas::CicadaSingers<S>>; MAX_SPECIES],
    guests: Box<Guests>,
    beat_ms: f32,
    pulses: Crowd<S, pulses::PulseSingers<S>>,
    field: neighbours::Field,
    breath: BreathSmoother,
    breaths_nrm: [f32; MAX_PEOPLE],
    keys: keys::Keys,
    /// The gain that evens out the count; `None` until the forest has started.
    balance: Option<f32>,
    /// Whether the gate was open at either end of this span.
    is_open: bool,
    /// Samples that are planned and not yet rendered.
    left_samples: usize,
    tap: Option<TapPoint>,
    sound: Vec<Lanes<S>>,
    scratch: Scratch<S>,
    /// A row for each speaker, and one for the diffusion.
    sums: Vec<Vec<Lanes<S>>>,
    diffuser: Diffuser<S>,
}

impl<S: Simd> Forest<S> {
    pub fn boxed(simd: S, rate_hz: f32, layout: Speakers) -> Box<dyn Model> {
        let (speakers, row) = (layout.around(), vec![splat(simd, 0.0); MAX_SPAN_SAMPLES]);
        let count = speakers.len();
        Box::new(Self {
            simd,
            rate_hz,
            speakers,
            species: &species::ALL,
            cicadas: std::array::from_fn(|place| Crowd::new(simd, kind(place), rate_hz, count)),
            guests: Box::new(Guests::new()),
            beat_ms: super::score::USUAL_BEAT_MS,
            pulses: Crowd::new(simd, PULSE_KIND, rate_hz, count),
            field: neighbours::Field::default(),
            breath: BreathSmoother::default(),
            breaths_nrm: [0.0; MAX_PEOPLE],
            keys: keys::Keys::NEW,
            balance: None,
            is_open: false,
            left_samples: 0,
            tap: None,
            sums: vec![row.clone(); count + 1],
            sound: row,
            scratch: Scratch::new(simd),
            diffuser: Diffuser::new(simd, rate_hz),
        })
    }

    /// The power of individuals that stand evenly on the ground grows as the logarithm of their count.
    fn balance(&mut self, settings: &Settings, elapsed_s: f32) -> f32 {
        let clearing = settings.space.clearing();
        let power = clearing.recip()
            + ((settings.singers.individuals as f32 + clearing - 0.5) / (clearing + 0.5)).ln();
        let wanted = OUTPUT_GAIN / power.sqrt();
        let balance = self.balance.get_or_insert(wanted);
        *balance += (wanted - *balance) * (elapsed_s / BALANCE_S).min(1.0);
        *balance
    }
}

impl<S: Simd> Model for Forest<S> {
    fn taps(&self) -> &'static [Tap] {
        ModelKind::Forest.taps()
    }

    fn reset(&mut self) {
        self.cicadas.iter_mut().for_each(Crowd::sleep);
        self.pulses.sleep();
        self.diffuser.reset();
        (self.field, self.breath) = Default::default();
        (self.keys, self.balance, self.is_open, self.left_samples) =
            (keys::Keys::NEW, None, false, 0);
    }

    fn set_species(&mut self, species: &mut dyn Iterator<Item = Guest<'_>>) {
        self.guests.set(species);
    }

    fn set_tempo(&mut self, beat_ms: f32) {
        self.beat_ms = beat_ms;
    }

    fn is_ringing(&self) -> bool {
        self.is_open || self.diffuser.is_ringing()
    }

    fn steer(&mut self, plan: Plan) {
        let (simd, settings, is_first) = (self.simd, &plan.settings.forest, self.balance.is_none());
        let elapsed_s = plan.samples.saturating_sub(self.left_samples) as f32 / self.rate_hz;
        (self.left_samples, self.tap) = (plan.samples, plan.tap_point(ModelKind::Forest));
        let was_open = self.keys.gain > 0.0 || self.is_open && elapsed_s == 0.0;
        self.keys.follow(plan.voices, plan.air.drone_gain, elapsed_s);
        self.breaths_nrm = self.breath.breathe(&settings.breath, &plan.air.breaths, elapsed_s);
        self.is_open =
            was_open || self.keys.gain > 0.0 || plan.voices.iter().any(|voice| voice.active);
        let gain = self.balance(settings, elapsed_s) * self.keys.gain;
        if !self.is_open {
            return;
        }
        let shared = SharedControls {
            settings,
            speakers: &self.speakers,
            keys: &self.keys,
            breaths_nrm: self.breaths_nrm,
            seed: plan.air.seed,
            elapsed_s,
            is_first,
            gain,
        };
        self.field.begin_span();
        let span = Span {
            simd,
            rate_hz: self.rate_hz,
            samples: plan.samples as f32,
            fresh: splat(simd, 0.0).simd_gt(0.0),
        };
        let (guests, own_mix) = (&mut *self.guests, settings.singers.mix_pct());
        let census = settings.singers.census(if guests.count > 0 {
            &guests.weights_pct[..guests.count]
        } else {
            &own_mix
        });
        for (place, (crowd, (count, share_nrm))) in self.cicadas.iter_mut().zip(census).enumerate()
        {
            if count == 0 && crowd.is_asleep() {
                continue;
            }
            let own = self.species.get(place).filter(|_| guests.count == 0);
            let species = own.unwrap_or(&guests.species[place]);
            let species = &species.in_choir(settings.singers.choir_pct / 100.0, plan.settings);
            let song = &mut guests.songs[place];
            song.set_quick(species.settings.pattern.quick_notes);
            song.set_tempo(self.beat_ms);
            let song = (own.is_none() && !song.is_empty()).then_some(&*song);
            let part = Part { count, share_nrm, species, song };
            simd.vectorize(
                #[inline(always)]
                || crowd.steer(&shared, part, &mut self.field, span),
            );
        }
        let count = if settings.singers.singer == Singer::Pulse {
            settings.singers.individuals as usize
        } else {
            0
        };
        let part = Part {
            count,
            share_nrm: 1.0,
            species: &Species { gain: 1.0, ..self.species[0] },
            song: None,
        };
        simd.vectorize(
            #[inline(always)]
            || self.pulses.steer(&shared, part, &mut self.field, span),
        );
    }

    fn render(&mut self, mix: &mut [Bus], samples: usize) {
        let simd = self.simd;
        self.left_samples = self.left_samples.saturating_sub(samples);
        self.sums.iter_mut().for_each(|row| row[..samples].fill(splat(simd, 0.0)));
        if self.is_open {
            let (sound, sums) = (&mut self.sound[..samples], &mut self.sums[..]);
            for crowd in &mut self.cicadas {
                simd.vectorize(
                    #[inline(always)]
                    || crowd.render(sound, &mut self.scratch, sums),
                );
            }
            simd.vectorize(
                #[inline(always)]
                || self.pulses.render(sound, &mut self.scratch, sums),
            );
        }
        let count = self.speakers.len();
        let scatter = (2.0 / (count * (LINES / count)) as f32).sqrt() * 2.0;
        let [direct, scatter, breath] = match self.tap {
            None => [1.0, scatter, 0.0],
            Some(TapPoint::Direct) => [1.0, 0.0, 0.0],
            Some(TapPoint::Diffusion) => [0.0, scatter, 0.0],
            Some(_) => [0.0, 0.0, if self.is_open { self.breaths_nrm[0] } else { 0.0 }],
        };
        simd.vectorize(
            #[inline(always)]
            || {
                for (at, send) in self.sums[count][..samples].iter().enumerate() {
                    let echoes = self.diffuser.tick(send.reduce_sum());
                    for (index, speaker) in self.speakers.iter().enumerate() {
                        let echo: f32 =
                            echoes.iter().skip(index * (LINES / count)).take(LINES / count).sum();
                        mix[speaker.channel / 2][at][speaker.channel % 2] +=
                            self.sums[index][at].reduce_sum() * direct + echo * scatter + breath;
                    }
                }
            },
        );
    }

    fn inspect(&self, _: usize, view: &mut View) {
        let dots = self.cicadas.iter().flat_map(Crowd::dots).chain(self.pulses.dots());
        let map = &mut view.forest;
        map.count = 0;
        for (place, dot) in map.dots.iter_mut().zip(dots) {
            *place = Dot { glow: if self.is_open { dot.glow } else { 0 }, ..dot };
            map.count += 1;
        }
        map.breaths_nrm = self.breaths_nrm;
    }
}
