//! One cicada's way through its calls.

use crate::dsp::noise::draw;
use crate::models::score::{Packed, Reader};
use crate::models::song::Song;
use crate::models::{Performance, Phase, Settings};

/// A singer is computed for this long after its call has ended.
const RING_OUT_MS: f32 = 10.0;

/// What a species sings.
#[derive(Clone, Copy)]
pub struct Repertoire<'a> {
    pub settings: &'a Settings,
    pub written: Option<&'a Packed>,
}

impl Repertoire<'_> {
    pub fn is_endless(&self) -> bool {
        self.written.map_or(self.settings.pattern.is_endless(), |song| song.is_endless)
    }
}

#[derive(Clone, Copy)]
pub struct Singer {
    song: Song,
    reader: Reader,
    /// What comes next, and how long after the start of the present phase.
    next: Option<(Phase, f32)>,
}

impl Singer {
    pub fn new(seed: u32) -> Self {
        Self { song: Song::new(seed), reader: Reader::NEW, next: None }
    }

    pub fn begin(&mut self, phase: Phase, voice: &mut Performance, species: Repertoire) {
        self.song.begin(phase, &species.settings.pattern);
        self.enter(phase, voice, species);
    }

    fn enter(&mut self, phase: Phase, voice: &mut Performance, species: Repertoire) {
        let Settings { call, pattern, .. } = species.settings;
        voice.fresh = !std::mem::replace(&mut voice.active, true);
        (voice.phase, voice.phase_ms, voice.triggers) =
            (phase, 0.0, voice.triggers.wrapping_add(1));
        voice.seed = voice.seed.wrapping_add(1);
        let next = if let Some(song) = species.written {
            voice.mi_ms = Song::ending_ms(song, pattern);
            self.song.after(self.song.passage(phase, song), pattern, voice.mi_ms)
        } else {
            voice.mi_ms = call.stretched_mi_ms(self.song.syllable.stretch);
            self.song.next(phase, call, pattern, voice.mi_ms)
        };
        // The forest decides when the next call starts.
        self.next = next.filter(|_| phase != Phase::Mi);
    }

    /// Moves on through the call, or waits for the next. A call starts with a swell.
    pub fn advance(&mut self, swell_starts: bool, voice: &mut Performance, species: Repertoire) {
        if voice.active {
            self.continue_call(voice, species);
        } else if species.is_endless() {
            // An endless song has no start to wait for.
            let within_ms = species.written.map_or(1000.0, |song| song.parts_ms.iter().sum());
            self.join(0.5 * within_ms * draw(voice.seed, 0) + 0.5 * within_ms, voice, species);
        } else if swell_starts {
            self.begin(Phase::Mae, voice, species);
        }
    }

    fn continue_call(&mut self, voice: &mut Performance, species: Repertoire) {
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
    pub fn join(&mut self, mut since_ms: f32, voice: &mut Performance, species: Repertoire) {
        let Settings { call, pattern, .. } = species.settings;
        let (mut repeats, mut period_ms, mut mi_ms) = (pattern.repeats, call.period_ms, call.mi_ms);
        if let Some(song) = species.written {
            let [opening_ms, repeats_ms, _] = song.parts_ms.map(|ms| ms / pattern.speed());
            if since_ms < opening_ms {
                self.begin(Phase::Mae, voice, species);
                return voice.phase_ms = since_ms;
            }
            (since_ms, repeats) = (since_ms - opening_ms, song.phrases(self.song.syllable.place));
            (period_ms, mi_ms) = (repeats_ms / repeats as f32, Song::ending_ms(song, pattern));
        }
        let sung = since_ms / period_ms;
        self.song.join(sung as u32, pattern);
        let past_ms = (sung - repeats as f32) * period_ms;
        if species.is_endless() || past_ms < 0.0 {
            self.enter(Phase::MaeRetrig, voice, species);
            voice.phase_ms = sung.fract() * period_ms;
        } else if past_ms < mi_ms {
            self.begin(Phase::Mi, voice, species);
            voice.phase_ms = past_ms;
        }
    }

    /// Tells a voice that sings how it stands. In a choir it gives up its own pitch.
    #[inline(always)]
    pub fn perform(&mut self, voice: &mut Performance, species: Repertoire, choir_nrm: f32) {
        // The forest's own species sing too softly for the clipper. A guest sings as its preset does.
        (voice.syllable, voice.sung, voice.loudness_nrm) = (self.song.syllable, None, 0.5);
        voice.syllable.detune_st *= 1.0 - choir_nrm;
        if let Some(song) = species.written {
            (voice.syllable, voice.loudness_nrm) = (self.song.written(), super::keys::USUAL_NRM);
            self.reader.read(song, species.settings, voice);
            voice.sung.iter_mut().for_each(|sung| sung.rate_st *= 1.0 - choir_nrm);
        }
    }
}
