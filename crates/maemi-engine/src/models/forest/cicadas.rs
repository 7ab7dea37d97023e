//! Eight whole cicadas of one species, each at its own place in its own song.

use super::singer::{Repertoire, Singer};
use super::{SingerControls, Singers, Traits};
use crate::dsp::lanes::{self, Lanes};
use crate::dsp::{LANES, ramp::Span};
use crate::models::bank::Voices;
use crate::models::cicada::Cicadas;
use crate::models::scratch::Scratch;
use crate::models::{Performance, Phase};
use fearless_simd::prelude::*;

/// At full diversity, how far an individual's resonance and its muscle are from its species'.
const SIZE_ST: f32 = 3.0;
const RATE_OCTAVES: f32 = 0.3;
/// In a choir they still differ by up to 12 cents, or their sum would swell and cancel.
const CHOIR_SPREAD: f32 = 0.007;

pub(super) struct CicadaSingers<S: Simd> {
    anatomy: Cicadas<S>,
    singers: [Singer; LANES],
    voices: [Performance; LANES],
    is_new: bool,
}

impl<S: Simd> Singers<S> for CicadaSingers<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self {
            anatomy: Cicadas::new(simd),
            singers: [Singer::new(0); LANES],
            voices: [Performance::IDLE; LANES],
            is_new: true,
        }
    }

    #[inline(always)]
    fn wake(&mut self, traits: &Traits<S>) {
        for ((singer, voice), &seed) in
            self.singers.iter_mut().zip(&mut self.voices).zip(&traits.seeds)
        {
            *singer = Singer::new(seed);
            *voice = Performance { seed, ..Performance::IDLE };
        }
        self.is_new = true;
    }

    #[inline(always)]
    fn steer(&mut self, controls: &SingerControls<S>, span: Span<S>) -> Lanes<S> {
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
        let is_new = std::mem::take(&mut self.is_new);
        let endless = species.is_endless();
        let mut carries_on = [0.0; LANES];
        for (lane, (singer, voice)) in self.singers.iter_mut().zip(&mut self.voices).enumerate() {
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
            singer.perform(voice, species, choir_nrm);
            voice.syllable.force_nrm *= swell_nrm;
            voice.size_st = SIZE_ST * diversity * traits.size[lane];
            voice.freq_hz = if voice.active { freq_hz[lane] } else { Performance::IDLE.freq_hz };
            carries_on[lane] = f32::from(voice.active && !voice.fresh);
        }
        let fresh = Lanes::load_array(span.simd, carries_on).simd_eq(0.0);
        self.anatomy.steer(species.settings, &self.voices, Span { fresh, ..span });
        lanes::only(!fresh, self.anatomy.effort_nrm)
    }

    #[inline(always)]
    fn render(&mut self, sound: &mut [Lanes<S>], scratch: &mut Scratch<S>) {
        self.anatomy.render(sound, scratch);
    }
}
