//! The individuals of one kind, eight at a time. The nearest come first.

use super::breath::MAX_PEOPLE;
use super::keys::Keys;
use super::neighbours::{Audibility, Field, SECTORS, SwellOscillators};
use super::place::Placement;
use super::species::Species;
use super::{Dot, MAX_INDIVIDUALS, Settings};
use crate::dsp::LANES;
use crate::dsp::lanes::{Lanes, gather, splat};
use crate::dsp::noise::{draw, mix_seeds};
use crate::dsp::oscillator::{cosine, fraction};
use crate::dsp::ramp::Span;
use crate::dsp::speakers::Speaker;
use crate::models::score::Packed;
use crate::models::scratch::Scratch;
use crate::stopwatch::lap;
use fearless_simd::prelude::*;

pub(super) const GROUPS: usize = MAX_INDIVIDUALS.div_ceil(LANES);
/// How long an individual takes to arrive or to leave.
const FADE_S: f32 = 0.25;
/// How quickly one moves to a new key.
const RETUNE_S: f32 = 0.04;
/// How many of each kind count as near, for their neighbours.
const NEAR_RING: usize = 32;
/// Steps of these irrational shares of a turn leave no gaps, however few are taken.
const GOLDEN_TURNS: f32 = 0.381_966;
const SILVER_TURNS: f32 = 0.414_214;

/// What eight individuals are born with.
pub(super) struct Traits<S: Simd> {
    pub seeds: [u32; LANES],
    /// From −1 to 1.
    pub size: Lanes<S>,
    pub pace: Lanes<S>,
    /// Its direction, clockwise from the front; then the sine and the cosine of that.
    pub turns: Lanes<S>,
    pub side: Lanes<S>,
    pub ahead: Lanes<S>,
    pub cells: [u8; LANES],
    /// Where it is in its swell as the forest starts.
    pub first_turns: Lanes<S>,
    /// Its place among its kind.
    index: Lanes<S>,
}

impl<S: Simd> Traits<S> {
    #[inline(always)]
    fn new(simd: S, seed: u32, first: usize) -> Self {
        let indices: [u32; LANES] = std::array::from_fn(|lane| (first + lane) as u32);
        let (seeds, index) = (
            indices.map(|index| mix_seeds(seed, index + 2)),
            gather(simd, &indices, |&it| it as f32),
        );
        let scatter = gather(simd, &seeds, |&seed| 0.06 * draw(seed, 0));
        let turns = fraction(index.mul_add(GOLDEN_TURNS, draw(seed, 0)) + scatter);
        let cell = |lane: usize| {
            (turns[lane] * SECTORS as f32) as usize % SECTORS
                + if first < NEAR_RING { 0 } else { SECTORS }
        };
        Self {
            seeds,
            size: gather(simd, &seeds, |&seed| draw(seed, 1)),
            pace: gather(simd, &seeds, |&seed| draw(seed, 2)),
            turns,
            side: cosine(fraction(turns - 0.25)),
            ahead: cosine(turns),
            cells: std::array::from_fn(|lane| cell(lane) as u8),
            first_turns: fraction(
                index.mul_add(
                    SILVER_TURNS,
                    gather(simd, &seeds, |&seed| 0.1 * draw(seed, 3)) + 0.25,
                ),
            ),
            index,
        }
    }
}

/// What the forest asks of eight singers.
pub(super) struct SingerControls<'a, S: Simd> {
    pub settings: &'a Settings,
    pub species: &'a Species,
    pub song: Option<&'a Packed>,
    pub speakers: &'a [Speaker],
    pub traits: &'a Traits<S>,
    pub placement: &'a Placement<S>,
    pub elapsed_s: f32,
    pub presence_nrm: Lanes<S>,
    pub swell_nrm: Lanes<S>,
    /// 1 where a swell has just begun.
    pub starts: Lanes<S>,
    pub since_swell_s: Lanes<S>,
    pub all_start: bool,
    /// The held key that each would sing in a choir.
    pub key_hz: Lanes<S>,
}

/// The voices of a crowd, in [`GROUPS`] of eight. Whatever touches lanes must be `#[inline(always)]`.
pub(super) trait Singers<S: Simd>: Send {
    fn new(simd: S, rate_hz: f32, speakers: usize) -> Self;
    fn wake(&mut self, group: usize, traits: &Traits<S>);
    /// All groups fall silent at once.
    fn sleep(&mut self) {}
    /// Returns how loudly each of the group sings, 0 to 1.
    fn steer(&mut self, group: usize, controls: &SingerControls<S>, span: Span<S>) -> Lanes<S>;
    /// Follows the steering of all groups.
    fn finish_steering(&mut self, _shared: &SharedControls, _part: &Part, _span: Span<S>) {}
    /// Adds the first `groups` to a row of `sums` for each speaker, and a last for the diffusion.
    fn render(
        &mut self,
        groups: usize,
        sound: &mut [Lanes<S>],
        scratch: &mut Scratch<S>,
        sums: &mut [Vec<Lanes<S>>],
    );
}

/// What all crowds share at one control point.
pub(super) struct SharedControls<'a> {
    pub settings: &'a Settings,
    pub speakers: &'a [Speaker],
    pub keys: &'a Keys,
    pub breaths_nrm: [f32; MAX_PEOPLE],
    pub seed: u32,
    pub elapsed_s: f32,
    /// The forest starts here, with everyone already in place.
    pub is_first: bool,
    pub gain: f32,
}

impl SharedControls<'_> {
    /// The breath that moves those in these directions. Each person has a sector of the forest.
    #[inline(always)]
    fn breath_nrm<S: Simd>(&self, turns: Lanes<S>) -> Lanes<S> {
        match (self.settings.breath.people as usize).clamp(1, MAX_PEOPLE) {
            1 => splat(turns.simd, self.breaths_nrm[0]),
            people => gather(turns.simd, &std::array::from_fn(|lane| turns[lane]), |turns| {
                self.breaths_nrm[(turns * people as f32) as usize % people]
            }),
        }
    }
}

/// One crowd's part in the forest.
pub(super) struct Part<'a> {
    pub count: usize,
    /// Of all individuals.
    pub share_nrm: f32,
    pub species: &'a Species,
    pub song: Option<&'a Packed>,
}

struct Group<S: Simd> {
    traits: Traits<S>,
    swells: SwellOscillators<S>,
    /// Across and ahead, for the drawing.
    position: [Lanes<S>; 2],
    presence_nrm: Lanes<S>,
    key_hz: Lanes<S>,
    glow_nrm: Lanes<S>,
}

pub(super) struct Crowd<S: Simd, V> {
    kind: u8,
    groups: Vec<Group<S>>,
    singers: V,
    /// The groups from here on are asleep.
    awake: usize,
    /// Eased, since it sets the distances.
    share_nrm: f32,
}

impl<S: Simd, V: Singers<S>> Crowd<S, V> {
    pub fn new(simd: S, kind: u8, rate_hz: f32, speakers: usize) -> Self {
        let group = |_| {
            let (traits, zero) = (Traits::new(simd, 0, 0), splat(simd, 0.0));
            Group {
                swells: SwellOscillators::new(&traits),
                traits,
                position: [zero; 2],
                presence_nrm: zero,
                key_hz: zero,
                glow_nrm: zero,
            }
        };
        Self {
            kind,
            groups: (0..GROUPS).map(group).collect(),
            singers: V::new(simd, rate_hz, speakers),
            awake: 0,
            share_nrm: 1.0,
        }
    }

    pub fn is_asleep(&self) -> bool {
        self.awake == 0
    }

    pub fn sleep(&mut self) {
        self.awake = 0;
        self.singers.sleep();
    }

    /// Wakes the groups that are wanted, and puts to sleep those that have left.
    #[inline(always)]
    fn resize(&mut self, part: &Part, elapsed_s: f32) {
        if part.count > 0 {
            let share = if self.awake == 0 { 1.0 } else { (elapsed_s / FADE_S).min(1.0) };
            self.share_nrm += (part.share_nrm - self.share_nrm) * share;
        }
        let wanted = part.count.div_ceil(LANES).min(self.groups.len());
        while self.awake > wanted && self.groups[self.awake - 1].presence_nrm.reduce_sum() == 0.0 {
            self.awake -= 1;
        }
        self.awake = self.awake.max(wanted);
    }

    #[inline(always)]
    pub fn steer(&mut self, shared: &SharedControls, part: Part, field: &mut Field, span: Span<S>) {
        let (simd, settings, was_awake) = (span.simd, shared.settings, self.awake);
        self.resize(&part, shared.elapsed_s);
        let kind = usize::from(self.kind);
        for (index, group) in self.groups[..self.awake].iter_mut().enumerate() {
            let is_new = index >= was_awake;
            let rank: [usize; LANES] = std::array::from_fn(|lane| index * LANES + lane + kind);
            let key_hz = if is_new || settings.singers.choir_pct > 0.0 {
                gather(simd, &rank, |&rank| shared.keys.key_hz(rank))
            } else {
                group.key_hz
            };
            if is_new {
                group.traits =
                    Traits::new(simd, mix_seeds(shared.seed, kind as u32), index * LANES);
                group.swells = SwellOscillators::new(&group.traits);
                self.singers.wake(index, &group.traits);
                (group.presence_nrm, group.key_hz) = (splat(simd, 0.0), key_hz);
            }
            let span = span.with_all_fresh(is_new);
            let traits = &group.traits;
            let step = if shared.is_first { 1.0 } else { shared.elapsed_s / FADE_S };
            let change = traits
                .index
                .simd_lt(part.count as f32)
                .select(splat(simd, step), splat(simd, -step));
            let presence_nrm = (group.presence_nrm + change).max(0.0).min(1.0);
            group.presence_nrm = presence_nrm;
            group.key_hz += (key_hz - group.key_hz) * (shared.elapsed_s / RETUNE_S).min(1.0);

            let square = (traits.index + 0.2 * (kind % 4) as f32)
                .mul_add(self.share_nrm.recip(), settings.space.clearing());
            let swell = group.swells.advance(
                settings,
                traits,
                Audibility { presence_nrm, power: 1.0 / square },
                field,
                shared.elapsed_s,
            );
            let placement = Placement {
                distance: square.sqrt(),
                turns: traits.turns,
                side: traits.side,
                breath_nrm: shared.breath_nrm(traits.turns),
                gain: presence_nrm * (shared.gain * part.species.gain),
            };
            group.position = placement.position(traits.ahead, shared.speakers.len());
            let controls = SingerControls {
                settings,
                species: part.species,
                song: part.song,
                speakers: shared.speakers,
                traits,
                placement: &placement,
                elapsed_s: shared.elapsed_s,
                presence_nrm,
                swell_nrm: swell.level_nrm,
                starts: swell.starts,
                since_swell_s: swell.since_s,
                all_start: shared.keys.all_start,
                key_hz: group.key_hz,
            };
            group.glow_nrm = self.singers.steer(index, &controls, span);
        }
        lap("neighbours and songs");
        self.singers.finish_steering(shared, &part, span);
        lap("coefficients");
    }

    #[inline(always)]
    pub fn render(
        &mut self,
        sound: &mut [Lanes<S>],
        scratch: &mut Scratch<S>,
        sums: &mut [Vec<Lanes<S>>],
    ) {
        if self.awake > 0 {
            self.singers.render(self.awake, sound, scratch, sums);
        }
    }

    pub fn dots(&self) -> impl Iterator<Item = Dot> {
        self.groups[..self.awake].iter().flat_map(|group| {
            (0..LANES).filter(|&lane| group.presence_nrm[lane] > 0.0).map(|lane| Dot {
                place: group.position.map(|axis| (axis[lane] * 32_767.0) as i16),
                glow: (group.glow_nrm[lane] * group.presence_nrm[lane] * 255.0) as u8,
                kind: self.kind,
            })
        })
    }
}
