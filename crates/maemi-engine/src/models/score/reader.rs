//! Follows one voice through its song, and says where the animal's controls stand.

use super::segment::Segment;
use super::{Control, Cursor, Packed, SILENT_DB, USUAL, Values, constrain};
use crate::dsp::curve::{lerp, smoothstep};
use crate::dsp::lanes::OCTAVES_PER_DB;
use crate::dsp::noise::draw_bell;
use crate::models::{Performance, Phase, Settings};

/// The gain of [`SILENT_DB`], which is taken off so that it is silence.
const SILENT_GAIN: f32 = 0.01;

/// The muscle's unsteadiness within a syllable, as standard deviations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waver {
    pub effort_db: f32,
    pub rate_st: f32,
    /// How often it takes a new turn.
    pub speed_hz: f32,
}

impl Default for Waver {
    fn default() -> Self {
        Self { effort_db: 0.0, rate_st: 0.0, speed_hz: 20.0 }
    }
}

impl Waver {
    /// `turns` counts at [`Self::speed_hz`].
    #[inline]
    pub fn shake(&self, values: &mut Values, seed: u32, turns: f64) {
        let (turn, share) =
            (turns as i64 as u32, smoothstep((turns - (turns as i64) as f64) as f32));
        for (control, depth) in [(Control::Effort, self.effort_db), (Control::Rate, self.rate_st)] {
            let (value, seed) = (&mut values[control as usize], seed ^ control as u32);
            if depth > 0.0 && *value > SILENT_DB {
                *value += depth
                    * lerp(draw_bell(seed, turn), draw_bell(seed, turn.wrapping_add(1)), share);
            }
        }
    }
}

/// What a song asks of the organs just now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sung {
    pub rate_st: f32,
    pub force_nrm: f32,
    pub opening_nrm: f32,
    pub abdomen_st: f32,
    pub plate_st: f32,
    /// How much coherence is lost.
    pub buzz_nrm: f32,
    pub band_db: f32,
    /// How far the phase has got, as the song is written.
    pub at_ms: f32,
}

impl Sung {
    /// Sustain draws every control to its usual value, which makes a steady tone.
    #[inline]
    pub fn new(values: Values, sustain_nrm: f32) -> Self {
        let values = constrain(values);
        let held =
            |control: Control| lerp(values[control as usize], USUAL[control as usize], sustain_nrm);
        let gain = (values[Control::Effort as usize] * OCTAVES_PER_DB).exp2();
        Self {
            rate_st: held(Control::Rate),
            force_nrm: lerp(
                ((gain - 1.001 * SILENT_GAIN) / (1.0 - SILENT_GAIN)).max(0.0),
                1.0,
                sustain_nrm,
            ),
            opening_nrm: held(Control::Opercula) / 100.0,
            abdomen_st: held(Control::Abdomen),
            plate_st: held(Control::Plate),
            buzz_nrm: 1.0 - held(Control::Coherence) / 100.0,
            band_db: held(Control::Band),
            at_ms: 0.0,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Reader {
    /// The voice's count of triggers and the song's version, when the cursor was set.
    found_for: Option<(u32, u32)>,
    cursor: Option<Cursor>,
    /// The tempo for which the cursor has its length.
    beat_ms: Option<f32>,
    segment: Segment,
    is_over: bool,
    /// The time into the phase, on the clock and as the song is written.
    phase_ms: f32,
    song_ms: f32,
    ending_ms: f32,
    waver_turns: f64,
    waver_seed: u32,
    /// Of the latest syllable, since a rest moves nothing but the effort.
    values: Values,
}

impl Reader {
    pub const NEW: Self = Self {
        found_for: None,
        cursor: None,
        beat_ms: None,
        segment: Segment::NOWHERE,
        is_over: false,
        phase_ms: 0.0,
        song_ms: 0.0,
        ending_ms: 0.0,
        waver_turns: 0.0,
        waver_seed: 0,
        values: USUAL,
    };

    /// Fills in [`Performance::sung`].
    #[inline]
    pub fn read(&mut self, song: &Packed, settings: &Settings, voice: &mut Performance) {
        if voice.fresh {
            *self = Self { waver_seed: voice.seed, ..Self::NEW };
        }
        if self.found_for != Some((voice.triggers, song.version)) {
            self.find(song, voice);
        } else if self.beat_ms != song.beat_ms {
            self.cursor = self.cursor.map(|cursor| song.retime(cursor, self.song_ms));
        }
        self.beat_ms = song.beat_ms;
        let elapsed_ms =
            (voice.phase_ms - std::mem::replace(&mut self.phase_ms, voice.phase_ms)).max(0.0);
        self.waver_turns += f64::from(elapsed_ms * song.waver.speed_hz / 1000.0);
        // How much is left of the voice: mi ends in silence, whatever its last point or the sustain.
        let mut left_nrm = 1.0;
        if voice.phase == Phase::Mi {
            (self.song_ms, left_nrm) = (self.ending_ms * voice.mi_nrm(), 1.0 - voice.mi_nrm());
        } else {
            self.song_ms += elapsed_ms * settings.pattern.speed() / voice.syllable.stretch;
        }
        while let Some(cursor) = self
            .cursor
            .as_ref()
            .filter(|it| !self.is_over && self.song_ms > it.start_ms + it.length_ms)
        {
            let next = song.after(cursor);
            (self.is_over, self.cursor) = (next.is_none(), next.or(self.cursor));
            self.segment = Segment::NOWHERE;
        }
        match self
            .cursor
            .as_ref()
            .map(|cursor| song.follow(cursor, self.song_ms, &mut self.segment))
        {
            Some(Some(values)) => self.values = values,
            Some(None) => self.values[Control::Effort as usize] = SILENT_DB,
            None => {}
        }
        let mut values = self.values;
        song.waver.shake(&mut values, self.waver_seed, self.waver_turns);
        let sung = Sung::new(values, settings.call.sustain_nrm(voice) * left_nrm);
        let fade_nrm = if self.cursor.is_some() { f32::from(left_nrm > 0.0) } else { left_nrm };
        voice.sung =
            Some(Sung { force_nrm: sung.force_nrm * fade_nrm, at_ms: self.song_ms, ..sung });
    }

    /// A new song takes over at the same time of the phase.
    fn find(&mut self, song: &Packed, voice: &Performance) {
        if self.found_for.is_none_or(|(triggers, _)| triggers != voice.triggers) {
            (self.phase_ms, self.song_ms) = (0.0, 0.0);
        }
        (self.found_for, self.is_over) = (Some((voice.triggers, song.version)), false);
        (self.cursor, self.segment) =
            (song.start(voice.phase, voice.syllable.place), Segment::NOWHERE);
        if voice.phase == Phase::Mi {
            self.ending_ms = song.length_ms(Phase::Mi, voice.syllable.place);
        }
    }
}
