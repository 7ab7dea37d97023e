//! Eight whole cicadas of one species, each at its own place in its own song.

use super::{SingerControls, Singers, Traits};
use crate::dsp::lanes::{self, Lanes};
use crate::dsp::noise::draw;
use crate::dsp::{LANES, ramp::Span};
use crate::models::bank::Voices;
use crate::models::cicada::Cicadas;
use crate::models::scratch::Scratch;
use crate::models::song::Song;
use crate::models::{Performance, Phase, Settings};
use fearless_simd::prelude::*;

/// At full diversity, how far an individual's resonance and its muscle are from its species'.
const SIZE_ST: f32 = 3.0;
const RATE_OCTAVES: f32 = 0.3;
/// In a choir they still differ by up to 12 cents, or their sum would swell and cancel.
const CHOIR_SPREAD: f32 = 0.007;
/// A singer is computed for this long after its call has ended.
const RING_OUT_MS: f32 = 10.0;

#[derive(Clone, Copy)]
struct Singer {
    song: Song,
    /// What comes next, and how long after the start of the present phase.
    next: Option<(Phase, f32)>,
}

impl Singer {
    fn begin(&mut self, phase: Phase, voice: &mut Performance, species: &Settings) {
        self.song.begin(phase, &species.pattern);
        self.enter(phase, voice, species);
    }

    fn enter(&mut self, phase: Phase, voice: &mut Performance, species: &Settings) {
        voice.fresh = !std::mem::replace(&mut voice.active, true);
        (voice.phase, voice.phase_ms, voice.triggers) =
            (phase, 0.0, voice.triggers.wrapping_add(1));
        voice.seed = voice.seed.wrapping_add(1);
        voice.mi_ms = species.call.stretched_mi_ms(self.song.syllable.stretch);
        // The forest decides when the next call starts.
        self.next = self
            .song
            .next(phase, &species.call, &species.pattern, voice.mi_ms)
            .filter(|_| phase != Phase::Mi);
    }

    /// Moves on through the call, or waits for the next. A call starts with a swell.
    fn advance(&mut self, swell_starts: bool, voice: &mut Performance, species: &Settings) {
        if voice.active {
            self.continue_call(voice, species);
        } else if species.pattern.repeats == 0 {
            // An endless song has no start to wait for.
            self.join(500.0 * draw(voice.seed, 0) + 500.0, voice, species);
        } else if swell_starts {
            self.begin(Phase::Mae, voice, species);
        }
    }

    fn continue_call(&mut self, voice: &mut Performance, species: &Settings) {
        let Some((phase, wait_ms)) = self.next else {
            voice.active = voice.phase_ms <= voice.mi_ms + RING_OUT_MS;
            return;
        };
        let late_ms = voice.phase_ms - wait_ms;
        if late_ms >= 0.0 {
            self.begin(phase, voice, species);
            voice.phase_ms = late_ms;
        }
    }

    /// Takes up a call that started this long ago, if it would still be going.
    fn join(&mut self, since_ms: f32, voice: &mut Performance, species: &Settings) {
        let (call, repeats) = (&species.call, species.pattern.repeats);
        let sung = since_ms / call.period_ms;
        self.song.join(sung as u32, &species.pattern);
        let past_ms = (sung - repeats as f32) * call.period_ms;
        if repeats == 0 || past_ms < 0.0 {
            self.enter(Phase::MaeRetrig, voice, species);
            voice.phase_ms = sung.fract() * call.period_ms;
        } else if past_ms < call.mi_ms {
            self.begin(Phase::Mi, voice, species);
            voice.phase_ms = past_ms;
        }
    }
}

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
            singers: [Singer { song: Song::new(0), next: None }; LANES],
            voices: [Performance::IDLE; LANES],
            is_new: true,
        }
    }

    #[inline(always)]
    fn wake(&mut self, traits: &Traits<S>) {
        for ((singer, voice), &seed) in
            self.singers.iter_mut().zip(&mut self.voices).zip(&traits.seeds)
        {
            *singer = Singer { song: Song::new(seed), next: None };
            *voice = Performance { seed, loudness_nrm: 0.5, ..Performance::IDLE };
        }
        self.is_new = true;
    }

    #[inline(always)]
    fn steer(&mut self, controls: &SingerControls<S>, span: Span<S>) -> Lanes<S> {
        let (species, traits, singers) =
            (&controls.species.settings, controls.traits, &controls.settings.singers);
        let (choir_nrm, diversity) = (singers.choir_pct / 100.0, singers.diversity_pct / 100.0);
        let own_hz =
            lanes::exp2(traits.pace * (RATE_OCTAVES * diversity)) * controls.species.freq_hz;
        let freq_hz = lanes::glide(
            own_hz,
            controls.key_hz * traits.size.mul_add(CHOIR_SPREAD * diversity, 1.0),
            choir_nrm,
        );
        let is_new = std::mem::take(&mut self.is_new);
        let endless = species.pattern.repeats == 0;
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
            voice.syllable = singer.song.syllable;
            voice.syllable.force_nrm *= swell_nrm;
            voice.syllable.detune_st *= 1.0 - choir_nrm;
            voice.size_st = SIZE_ST * diversity * traits.size[lane];
            voice.freq_hz = if voice.active { freq_hz[lane] } else { Performance::IDLE.freq_hz };
            carries_on[lane] = f32::from(voice.active && !voice.fresh);
        }
        let fresh = Lanes::load_array(span.simd, carries_on).simd_eq(0.0);
        self.anatomy.steer(species, &self.voices, Span { fresh, ..span });
        lanes::only(!fresh, self.anatomy.effort_nrm)
    }

    #[inline(always)]
    fn render(&mut self, sound: &mut [Lanes<S>], scratch: &mut Scratch<S>) {
        self.anatomy.render(sound, scratch);
    }
}
