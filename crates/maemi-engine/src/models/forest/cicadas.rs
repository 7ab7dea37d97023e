//! Whole cicadas of one species, each at its own place in its own song.

use super::crowd::GROUPS;
use super::seats::{Seat, Seats};
use super::singer::{Repertoire, Singer};
use super::{Part, SharedControls, SingerControls, Singers, Traits};
use crate::dsp::lanes::{self, Lanes};
use crate::dsp::{LANES, ramp::Span};
use crate::models::scratch::Scratch;
use crate::models::{Performance, Phase};
use fearless_simd::prelude::*;

/// At full diversity, how far an individual's resonance and its muscle are from its species'.
const SIZE_ST: f32 = 3.0;
const RATE_OCTAVES: f32 = 0.3;
/// In a choir they still differ by up to 12 cents, or their sum would swell and cancel.
const CHOIR_SPREAD: f32 = 0.007;
/// One that falls silent keeps its seat until its last sound has come through the air.
const LINGER_S: f32 = 0.005;

#[derive(Clone, Copy)]
struct Individual {
    singer: Singer,
    voice: Performance,
    seat: Option<Seat>,
    /// How long it has been silent.
    rest_s: f32,
    is_new: bool,
}

impl Individual {
    fn new(seed: u32) -> Self {
        let voice = Performance { seed, ..Performance::IDLE };
        Self { singer: Singer::new(seed), voice, seat: None, rest_s: 0.0, is_new: true }
    }
}

pub(super) struct CicadaSingers<S: Simd> {
    groups: Vec<[Individual; LANES]>,
    seats: Seats<S>,
}

impl<S: Simd> Singers<S> for CicadaSingers<S> {
    fn new(simd: S, rate_hz: f32, speakers: usize) -> Self {
        let groups = vec![[Individual::new(0); LANES]; GROUPS];
        Self { groups, seats: Seats::new(simd, rate_hz, speakers) }
    }

    /// A group falls asleep only once all of it has left its seats, or the whole crowd has.
    fn wake(&mut self, group: usize, traits: &Traits<S>) {
        self.groups[group] = traits.seeds.map(Individual::new);
    }

    fn sleep(&mut self) {
        self.seats.clear();
    }

    #[inline(always)]
    fn steer(&mut self, group: usize, controls: &SingerControls<S>, span: Span<S>) -> Lanes<S> {
        let species = Repertoire { settings: &controls.species.settings, written: controls.song };
        let (traits, singers) = (controls.traits, &controls.settings.singers);
        let (choir_nrm, diversity) = (singers.choir_pct / 100.0, singers.diversity_pct / 100.0);
        let own_hz =
            lanes::exp2(traits.pace * (RATE_OCTAVES * diversity)) * controls.species.freq_hz;
        let freq_hz = lanes::glide(
            own_hz,
            controls.key_hz * traits.size.mul_add(CHOIR_SPREAD * diversity, 1.0),
            choir_nrm,
        );
        let endless = species.is_endless();
        let mut efforts_nrm = [0.0; LANES];
        for (lane, individual) in self.groups[group].iter_mut().enumerate() {
            let Individual { singer, voice, seat, rest_s, is_new } = individual;
            let is_new = std::mem::take(is_new);
            // A species with no end to its song sings through the swell, and fades with it.
            let swell_nrm = if endless { (1.6 * controls.swell_nrm[lane]).min(1.0) } else { 1.0 };
            let tempo = 1.0 + 0.15 * diversity * traits.pace[lane];
            voice.fresh = false;
            voice.phase_ms += controls.elapsed_s * 1000.0 * tempo;
            if swell_nrm == 0.0 || controls.presence_nrm[lane] == 0.0 {
                voice.active = false;
            } else if is_new {
                singer.join(controls.since_swell_s[lane] * 1000.0, voice, species);
            } else if controls.all_start {
                singer.begin(Phase::Mae, voice, species);
            } else {
                singer.advance(controls.starts[lane] > 0.0, voice, species);
            }
            *rest_s = if voice.active { 0.0 } else { *rest_s + controls.elapsed_s };
            if voice.active {
                singer.perform(voice, species, choir_nrm);
                voice.syllable.force_nrm *= swell_nrm;
                voice.size_st = SIZE_ST * diversity * traits.size[lane];
                voice.freq_hz = freq_hz[lane];
                *seat = seat.or_else(|| self.seats.take(group, lane));
            } else if *rest_s > LINGER_S || controls.presence_nrm[lane] == 0.0 {
                seat.take().into_iter().for_each(|seat| self.seats.leave(seat));
            }
            if let Some(seat) = *seat {
                efforts_nrm[lane] = self.seats.sing(seat, voice, controls.placement, lane);
            }
        }
        Lanes::load_array(span.simd, efforts_nrm)
    }

    #[inline(always)]
    fn finish_steering(&mut self, shared: &SharedControls, part: &Part, span: Span<S>) {
        self.seats.steer(shared, &part.species.settings, span);
    }

    #[inline(always)]
    fn render(
        &mut self,
        _: usize,
        sound: &mut [Lanes<S>],
        scratch: &mut Scratch<S>,
        sums: &mut [Vec<Lanes<S>>],
    ) {
        self.seats.render(sound, scratch, sums);
    }
}
