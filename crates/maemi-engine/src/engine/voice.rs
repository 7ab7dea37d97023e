//! The life of one voice: its phases and its gate. Times are on the engine's clock.

use super::beat::Moment;
use super::recent::RecentPeak;
use super::settings::{CallMode, Settings};
use super::touch::{Aim, Hands, Touch, Unmodulated};
use super::tuning::PITCH_RANGE_HZ;
use super::written::Written;
use super::zones::Zones;
use crate::dsp::curve::smoothstep;
use crate::models::score::Packed;
use crate::models::song::{Song, Syllable};
use crate::models::{Performance, Phase};

/// The quickest ending that does not click.
const QUICK_FADE_MS: f64 = 7.0;
/// With Quick notes a voice fades in this time, and sings no ending.
const QUICK_NOTE_FADE_MS: f64 = 100.0;
/// A key that is later than this after a line of the grid is off the beat on purpose.
const LATE_KEY_MS: f64 = 100.0;

#[derive(Clone, Copy, Debug)]
struct Fade {
    start_ms: f64,
    length_ms: f64,
    from_nrm: f32,
}

#[derive(Clone, Copy, Debug)]
struct Glide {
    start_ms: f64,
    length_ms: f64,
    /// From the key's pitch.
    from_st: f32,
}

#[derive(Clone, Copy, Debug)]
pub struct Voice {
    pub touch: Touch,
    /// Whether a key, a pedal or the latch holds it.
    pub held: bool,
    /// Whether its note is still among the presses. A held voice that is not is about to be released.
    pub pressed: bool,
    /// Stolen or choked: it no longer answers to its key, or counts against the polyphony.
    pub dying: bool,
    pub phase: Phase,
    pub(super) hands: Hands,
    aim: Aim,
    /// On its way to the aim, so that controllers do not zip.
    now: Aim,
    arrived: bool,
    recent_effort: RecentPeak,
    /// The least effort with which the ending is sung, once the player has let go.
    ending_effort_nrm: Option<f32>,
    glide: Option<Glide>,
    /// The pitch for which `freq_hz` was worked out.
    pitch_st: f32,
    freq_hz: f32,
    pub(super) seed: u32,
    fresh: bool,
    struck_ms: f64,
    phase_start_ms: f64,
    triggers: u32,
    song: Song,
    written: Option<Written>,
    /// No syllable falls due before this, unless something changes.
    idle_until_ms: f64,
    mi_ms: f32,
    fade: Option<Fade>,
    /// The control point at which the gate's ramp reaches zero, once that is planned.
    end_ms: f64,
}

impl Voice {
    pub fn new(touch: Touch, seed: u32, settings: &Settings, now_ms: f64) -> Self {
        let mut song = Song::new(seed);
        song.begin(Phase::Mae, &settings.models.pattern);
        Self {
            touch,
            held: true,
            pressed: true,
            dying: false,
            phase: Phase::Mae,
            hands: Hands::default(),
            aim: Aim::default(),
            now: Aim::default(),
            arrived: true,
            recent_effort: RecentPeak::default(),
            ending_effort_nrm: None,
            glide: None,
            pitch_st: 0.0,
            freq_hz: 440.0,
            seed,
            fresh: true,
            struck_ms: now_ms,
            phase_start_ms: now_ms,
            triggers: 0,
            song,
            written: None,
            idle_until_ms: 0.0,
            mi_ms: 1.0,
            fade: None,
            end_ms: f64::INFINITY,
        }
    }

    /// Whether it has yet to make a sound.
    pub fn is_fresh(&self) -> bool {
        self.fresh
    }

    pub fn fire(&mut self, phase: Phase, settings: &Settings, now_ms: f64) {
        self.phase = phase;
        self.phase_start_ms = now_ms;
        self.idle_until_ms = 0.0;
        self.triggers = self.triggers.wrapping_add(1);
        self.song.begin(phase, &settings.models.pattern);
        let usual_ms = settings.models.call.stretched_mi_ms(self.song.syllable.stretch);
        self.mi_ms = self.written.map_or(usual_ms, |written| written.ending_ms);
    }

    /// Takes a new voice past the start of a song that is faint at first.
    pub(super) fn skip_faint_start(&mut self, song: &mut Packed, settings: &Settings) {
        if let Some(repeats) = song.repeats_to_skip(self.song.syllable.place) {
            self.song.skip_to(repeats, &settings.models.pattern);
            self.phase = Phase::MaeRetrig;
        }
    }

    /// Call before [`Self::repeat`], and after it if that fires.
    #[inline]
    pub fn follow_song(&mut self, song: Option<&Packed>, settings: &Settings, beat_ms: f64) {
        let found_for = song.map(|song| (self.triggers, song.version));
        if found_for == self.written.map(|written| written.found_for) {
            return;
        }
        self.idle_until_ms = 0.0;
        self.written = song.map(|song| {
            Written::new(song, &self.song, self.phase, self.triggers, settings, beat_ms)
        });
    }

    /// After a change of tempo, what is left of a phrase in note values takes its new time.
    #[inline]
    pub(super) fn follow_tempo(
        &mut self,
        song: Option<&Packed>,
        settings: &Settings,
        moment: &Moment,
    ) {
        let Some((song, written)) = song.zip(self.written.as_mut()) else { return };
        if written.beat_ms != song.beat_ms {
            let new =
                Written::new(song, &self.song, self.phase, self.triggers, settings, moment.beat_ms);
            let elapsed_ms = (moment.now_ms - self.phase_start_ms) as f32;
            *written = new.continuing(written, elapsed_ms * settings.models.pattern.speed());
            self.idle_until_ms = 0.0;
        }
    }

    /// Whether a new strike of its key can take it over: its gate must still be fully open.
    pub fn can_restrike(&self, now_ms: f64) -> bool {
        !self.dying && self.gate_nrm(now_ms) == 1.0
    }

    /// Sings another note from now on.
    pub fn take_over(&mut self, touch: Touch, settings: &Settings, now_ms: f64) {
        let from_st = self.key_st(now_ms);
        if !self.held || self.phase == Phase::Mi {
            self.struck_ms = now_ms;
        }
        (self.touch, self.held, self.pressed, self.fade) = (touch, true, true, None);
        (self.recent_effort, self.ending_effort_nrm) = Default::default();
        if !self.fresh {
            self.glide_from(from_st, settings, now_ms);
        }
    }

    pub fn glide_from(&mut self, key_st: f32, settings: &Settings, now_ms: f64) {
        let (length_ms, from_st) =
            (f64::from(settings.playing.glide_ms), key_st - self.touch.key_st);
        self.glide = (length_ms > 0.0).then_some(Glide { start_ms: now_ms, length_ms, from_st });
    }

    /// The key's pitch, as far as the glide has got.
    pub fn key_st(&self, at_ms: f64) -> f32 {
        let left_st = |glide: Glide| {
            glide.from_st * smoothstep((1.0 - (at_ms - glide.start_ms) / glide.length_ms) as f32)
        };
        self.touch.key_st + self.glide.map_or(0.0, left_st)
    }

    pub fn release(&mut self, settings: &Settings, now_ms: f64) {
        if !std::mem::take(&mut self.held) {
            return;
        }
        let is_manual = settings.playing.call == CallMode::Manual;
        let gate_ms = f64::from(settings.playing.gate_ms);
        if settings.models.pattern.quick_notes {
            let longest_ms = if is_manual { gate_ms } else { f64::INFINITY };
            return self.close_gate(now_ms, QUICK_NOTE_FADE_MS.min(longest_ms), now_ms);
        }
        if is_manual {
            return self.close_gate(now_ms, gate_ms, now_ms);
        }
        let held_ms = (now_ms - self.struck_ms).max(QUICK_FADE_MS);
        if self.phase != Phase::Mi {
            self.fire(Phase::Mi, settings, now_ms);
            self.mi_ms = self.mi_ms.min(held_ms as f32);
        }
        let end_ms = self.phase_start_ms + f64::from(self.mi_ms);
        self.close_gate((end_ms - QUICK_FADE_MS).max(now_ms), QUICK_FADE_MS, now_ms);
    }

    pub fn kill(&mut self, now_ms: f64) {
        if !self.dying {
            (self.held, self.dying) = (false, true);
            self.close_gate(now_ms, QUICK_FADE_MS, now_ms);
        }
    }

    fn close_gate(&mut self, start_ms: f64, length_ms: f64, now_ms: f64) {
        self.fade = Some(Fade { start_ms, length_ms, from_nrm: self.gate_nrm(now_ms) });
    }

    pub fn gate_nrm(&self, at_ms: f64) -> f32 {
        self.fade.map_or(1.0, |fade| {
            fade.from_nrm * smoothstep((1.0 - (at_ms - fade.start_ms) / fade.length_ms) as f32)
        })
    }

    /// In auto mode, fires the next syllable if it falls due by `until_ms`.
    #[inline]
    pub fn repeat(&mut self, settings: &Settings, moment: &Moment) {
        if moment.until_ms < self.idle_until_ms
            || !self.held
            || settings.playing.call != CallMode::Auto
        {
            return;
        }
        let (call, pattern) = (&settings.models.call, &settings.models.pattern);
        let next = match self.written {
            Some(written) => self.song.after(written.passage(), pattern, self.mi_ms),
            None => self.song.next(self.phase, call, pattern, self.mi_ms),
        };
        let Some((next, wait_ms)) = next else { return };
        let step_beats = settings.playing.sync.beats();
        let wait_ms = match step_beats {
            Some(step_beats) => self.wait_on_grid_ms(wait_ms.into(), step_beats, settings, moment),
            None => f64::from(wait_ms),
        };
        let earliest_ms = self.phase_start_ms + wait_ms;
        self.idle_until_ms = if step_beats.is_none() { earliest_ms } else { 0.0 };
        let due_ms = step_beats.map_or(earliest_ms, |beats| moment.line_ms(beats, earliest_ms));
        if due_ms < moment.until_ms {
            self.fire(next, settings, due_ms.max(moment.now_ms));
        }
    }

    /// How long the present phase lasts at least, before it takes the next line of the grid.
    fn wait_on_grid_ms(
        &self,
        own_ms: f64,
        step_beats: f64,
        settings: &Settings,
        moment: &Moment,
    ) -> f64 {
        let quarter_step_ms = 0.25 * step_beats * moment.beat_ms;
        let keeps_time = self.written.is_some_and(|written| written.keeps_time);
        let is_repeat = self.phase == Phase::MaeRetrig || settings.models.pattern.quick_notes;
        if self.phase == Phase::Mi {
            return own_ms;
        }
        if is_repeat && !keeps_time {
            // Keeps a syllable that was fired by hand from doubling the next line's.
            return quarter_step_ms.max(QUICK_FADE_MS);
        }
        // A key that is a little late was meant for the line before it, and gives up the difference.
        let past_ms = moment.past_line_ms(step_beats, self.phase_start_ms);
        let late_ms = if past_ms <= quarter_step_ms.min(LATE_KEY_MS) { past_ms } else { 0.0 };
        // A phrase that just fills its step must not miss the next line.
        let rounding_ms = if self.written.is_some() { 1.0 } else { 0.0 };
        (own_ms - late_ms - rounding_ms).max(QUICK_FADE_MS)
    }

    /// Call after any change to the touch, the controllers or the settings.
    pub(super) fn take_aim(
        &mut self,
        zones: &Zones,
        settings: &Settings,
        unmodulated: &Unmodulated,
        now_ms: f64,
    ) {
        let place = self.seed as i32 as f32 / i32::MAX as f32;
        self.idle_until_ms = 0.0;
        let effort_nrm = self.effort_nrm(zones, settings, now_ms);
        self.hands = self.touch.hands(zones);
        self.aim = self.touch.aim(zones, settings, unmodulated, effort_nrm, place);
        if self.fresh {
            self.now = self.aim;
        }
        self.arrived = self.now == self.aim;
    }

    /// Pressure and breath fall to nothing just before a note-off, which would leave no mi. So the
    /// ending keeps the note's recent effort.
    fn effort_nrm(&mut self, zones: &Zones, settings: &Settings, now_ms: f64) -> f32 {
        let effort_nrm = self.touch.effort_nrm(zones, settings);
        if self.ending_effort_nrm.is_none() {
            self.recent_effort.record(effort_nrm, now_ms);
            let recent_nrm = self.recent_effort.peak();
            self.ending_effort_nrm = match self.touch.breath_nrm(zones, settings) {
                _ if settings.playing.call == CallMode::Manual => None,
                // CC 2 outlasts the key, and one who still blows may shape the ending with it.
                Some(_) => (!self.held).then_some(recent_nrm - effort_nrm),
                None => (!self.touch.down).then_some(recent_nrm),
            };
        }
        effort_nrm.max(self.ending_effort_nrm.unwrap_or(0.0))
    }

    pub fn has_ended(&self, now_ms: f64) -> bool {
        now_ms >= self.end_ms
    }

    /// How the voice will stand at `until_ms`, having covered `share` of the way to its aim.
    #[inline(always)]
    pub fn perform(&mut self, share: f32, until_ms: f64, out: &mut Performance) {
        self.arrived = self.arrived || self.now.approach(&self.aim, share);
        self.glide.take_if(|glide| until_ms > glide.start_ms + glide.length_ms);
        let pitch_st = self.key_st(until_ms) + self.now.bend_st;
        if std::mem::replace(&mut self.pitch_st, pitch_st) != pitch_st {
            self.freq_hz =
                (440.0 * (pitch_st / 12.0).exp2()).clamp(PITCH_RANGE_HZ[0], PITCH_RANGE_HZ[1]);
        }
        let gate_nrm = self.gate_nrm(until_ms);
        self.end_ms = if gate_nrm == 0.0 { until_ms } else { f64::INFINITY };
        *out = Performance {
            active: true,
            fresh: std::mem::take(&mut self.fresh),
            seed: self.seed,
            freq_hz: self.freq_hz,
            loudness_nrm: self.now.loudness_nrm,
            gate_nrm,
            gain: self.now.gain,
            shifts: self.now.shifts,
            phase: self.phase,
            phase_ms: (until_ms - self.phase_start_ms) as f32,
            triggers: self.triggers,
            mi_ms: self.mi_ms,
            syllable: match self.written {
                Some(written) => Syllable { stretch: written.squeeze, ..self.song.written() },
                None => self.song.syllable,
            },
            ..Performance::IDLE
        };
    }
}
