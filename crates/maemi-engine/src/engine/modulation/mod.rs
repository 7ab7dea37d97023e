//! Vibrato and modulation. With no vibrato and no route, none of it runs.
//!
//! Each voice has its own sources, which move its [`Performance`]. One more set follows the newest
//! note, and moves the settings that all voices share.

mod matrix;
mod route;
mod settings;
mod sources;

pub use route::{MAX_ROUTES, Route, Source, moves_each_voice};
pub use settings::{Cycle, Macros, Settings, Wave};

use super::beat::Metre;
use super::smoother::Smoother;
use super::touch::{Hands, Touch};
use super::tuning::PITCH_RANGE_HZ;
use super::voice::Voice;
use super::{Event, Moment, Note, Notes};
use crate::dsp::{LANES, db_to_gain};
use crate::models::{Performance, SLOTS};
use matrix::Matrix;
use route::{Moves, Own};
use sources::{Sources, Step, Strike};

/// How quickly a voice's sources move, which rounds the edges of a square.
const FOLLOW_MS: f32 = 5.0;
/// The shared settings move no faster than automation does, since many change in steps.
const SHARED_FOLLOW_MS: f32 = 12.0;

/// Where routes have moved their targets: each parameter's index and its value.
pub type Moved = [Option<(u16, f32)>; MAX_ROUTES];

pub(super) struct Modulator {
    matrix: Matrix,
    voices: Box<[Sources]>,
    moves_voices: bool,
    shared: Sources,
    /// What the shared sources follow. It outlasts its note.
    newest: Strike,
    /// The channel whose controllers count while no note sounds.
    channel: u8,
    /// The time up to which the sources have run, or `None` if they have yet to start.
    until_ms: Option<f64>,
}

impl Modulator {
    pub fn new() -> Self {
        Self {
            matrix: Matrix::new(),
            voices: vec![Sources::default(); SLOTS].into(),
            moves_voices: false,
            shared: Sources::default(),
            newest: Strike::default(),
            channel: 0,
            until_ms: None,
        }
    }

    pub fn set_routes(&mut self, routes: &[Route], smoother: &mut Smoother) {
        self.matrix.set(routes, smoother);
    }

    pub fn handle(&mut self, event: Event) {
        if let Event::Controller { channel, .. } | Event::Pressure { channel, .. } = event {
            self.channel = channel;
        }
    }

    pub fn stop(&mut self) {
        (self.newest, self.until_ms) = Default::default();
    }

    /// For another sound: each note's sources start as they would with a new note.
    pub fn start_again(&mut self) {
        self.until_ms = None;
    }

    /// Call before the notes perform.
    pub fn move_settings(
        &mut self,
        smoother: &mut Smoother,
        notes: &Notes,
        moment: &Moment,
        metre: Metre,
    ) {
        if self.matrix.is_empty() {
            return;
        }
        let since_ms = self.until_ms.unwrap_or(moment.now_ms);
        let step = Step::new(&smoother.settings, moment, metre, since_ms, SHARED_FOLLOW_MS);
        self.follow_newest(notes);
        let is_new = self.until_ms.is_none();
        let smoothing = if is_new { 1.0 } else { step.smoothing };
        if is_new {
            self.shared = Sources::new(self.newest);
        }
        self.matrix.glide(smoothing, smoother);
        self.shared.follow(self.newest, &smoother.settings);
        self.shared.advance(&smoother.settings, &step, smoothing, smoother.settings.playing.seed);
        self.matrix.move_voice(&self.shared.values, &mut self.shared.moves);
        self.matrix.move_shared(&self.shared.values, smoother);
    }

    fn follow_newest(&mut self, notes: &Notes) {
        let zones = notes.zones();
        self.newest = match notes.newest() {
            Some((_, voice)) => Strike {
                hands: voice.touch.hands(zones),
                is_held: notes.sounding().any(|(_, voice)| voice.held),
                ..strike(voice)
            },
            None => {
                let mut touch =
                    Touch::new(Note { channel: self.channel, ..Note::default() }, 0, 0.0, 0.0, 0.0);
                touch.pressure_nrm = zones.get(self.channel).pressure_nrm;
                let Hands { velocity_nrm, key_st, .. } = self.newest.hands;
                Strike {
                    hands: Hands { velocity_nrm, key_st, ..touch.hands(zones) },
                    is_held: false,
                    ..self.newest
                }
            }
        };
    }

    /// Call after the notes have performed.
    pub fn move_voices(
        &mut self,
        settings: &super::Settings,
        notes: &Notes,
        moment: &Moment,
        metre: Metre,
        performances: &mut [Performance; SLOTS],
    ) {
        let is_first = self.until_ms.is_none();
        let since_ms = self.until_ms.replace(moment.until_ms).unwrap_or(moment.now_ms);
        let live = self.matrix.live_sources(&self.shared.values);
        let is_moved =
            |(slot, voice): (usize, &Voice)| !self.voices[slot].are_at_rest(live, &voice.hands);
        self.moves_voices = live != 0 && notes.voices().any(is_moved);
        if live == 0 && settings.movement.vibrato_cents == 0.0 {
            return;
        }
        let [running, starting] =
            [since_ms, moment.now_ms].map(|ms| Step::new(settings, moment, metre, ms, FOLLOW_MS));
        // A bit for each voice that starts here, and the end of the slots in use.
        let (mut new, mut end) = (0u128, 0);
        for (slot, voice) in notes.voices() {
            let (sources, strike) = (&mut self.voices[slot], strike(voice));
            let is_new = is_first || performances[slot].fresh || !sources.belongs_to(&strike);
            let (step, smoothing) =
                if is_new { (&starting, 1.0) } else { (&running, running.smoothing) };
            if is_new {
                (*sources, new) = (Sources::new(strike), new | 1 << slot);
            }
            sources.follow(strike, settings);
            if self.moves_voices {
                sources.advance(settings, step, smoothing, strike.seed);
            } else {
                sources.moves = Moves::default();
            }
            end = slot + 1;
        }
        if self.moves_voices {
            let groups = self.voices.as_chunks_mut().0.iter_mut().take(end.div_ceil(LANES));
            groups.for_each(|group| self.matrix.move_voices(group));
        }
        for (slot, _) in notes.voices() {
            let (sources, is_new) = (&mut self.voices[slot], new != 0 && new >> slot & 1 == 1);
            let vibrato_st =
                sources.vibrato_st(settings, if is_new { &starting } else { &running });
            if self.moves_voices || vibrato_st != 0.0 {
                apply(&sources.moves, vibrato_st, &mut performances[slot]);
            }
        }
    }

    /// For the voice in this slot, or else for the shared sources.
    pub fn inspect(&self, slot: Option<usize>, moved: &mut Moved) {
        let sources =
            slot.filter(|_| self.moves_voices).map_or(&self.shared, |slot| &self.voices[slot]);
        let mut values = self.matrix.values(&sources.values).filter(|(_, value)| value.is_finite());
        moved.fill_with(|| values.next().map(|(index, value)| (index as u16, value)));
    }
}

fn strike(voice: &Voice) -> Strike {
    Strike { hands: voice.hands, seed: voice.seed, order: voice.touch.order, is_held: voice.held }
}

#[inline]
fn apply(moves: &Moves, vibrato_st: f32, voice: &mut Performance) {
    let moved = |own: Own| moves[own as usize];
    let pitch_st = moved(Own::Transpose) + vibrato_st;
    if pitch_st != 0.0 {
        voice.freq_hz =
            (voice.freq_hz * (pitch_st / 12.0).exp2()).clamp(PITCH_RANGE_HZ[0], PITCH_RANGE_HZ[1]);
    }
    if moved(Own::Gain) != 0.0 {
        let gain = db_to_gain(moved(Own::Gain));
        voice.gain = voice.gain.map(|side| side * gain);
    }
    if moved(Own::Pan) != 0.0 {
        voice.pan_by(moved(Own::Pan) / 100.0);
    }
    let shifts = &mut voice.shifts;
    shifts.sustain_pct += moved(Own::Sustain);
    shifts.brightness_pct += moved(Own::Brightness);
    shifts.volume_ml += moved(Own::Volume);
    shifts.area_mm2 += moved(Own::Area);
    shifts.jitter_cents += moved(Own::Jitter);
    voice.offsets.copy_from_slice(&moves[Own::ALL.len()..]);
}
