//! The note logic: events in, a performance for each voice out. It knows no audio.
//!
//! Events only record what hands and feet do. [`Notes::begin_span`] then makes the voices agree with
//! that, so no order of events and mode changes can leave one behind.

mod controllers;

use super::beat::Moment;
use super::event::{Address, Event, Note};
use super::pool::Pool;
use super::settings::{CallMode, Settings, VoiceMode};
use super::touch::{MODULATED_PARAMS, Touch, Unmodulated};
use super::tuning::KeyPitches;
use super::unison;
use super::voice::Voice;
use super::zones::{ChannelSet, MidiSetup, Zones};
use crate::models::{ModelKind, Performance, Phase, SLOTS, score::Packed};
use std::collections::VecDeque;
use std::sync::LazyLock;

/// For mae, mae-retrig and mi.
pub const KEYSWITCHES: [u8; 3] = [24, 26, 28];
/// In mono, this many keys can wait for their turn.
const MAX_PRESSES: usize = 128;
const MAX_ENDED_NOTES: usize = 4096;
/// How quickly a voice follows its controllers.
const FOLLOW_MS: f64 = 6.0;

/// A note that a key, a pedal or the latch holds.
#[derive(Clone, Copy)]
struct Press {
    touch: Touch,
    /// Its key was down when the sostenuto pedal went down.
    caught: bool,
    /// It belongs to the latest chord, which is what the latch holds.
    latest: bool,
    voiced: bool,
}

pub struct Notes {
    pub tuning: KeyPitches,
    pub(super) song: Packed,
    pub(super) is_browsing: bool,
    /// The next performance has another sound's values at once, and does not glide to them.
    pub(super) must_arrive: bool,
    zones: Zones,
    unmodulated: Unmodulated,
    /// Oldest first. Neither list grows past the capacity that it is made with.
    presses: Vec<Press>,
    ended: VecDeque<Note>,
    pool: Pool,
    note_ons: u64,
    /// Whether a held voice may have lost its press.
    has_unpressed: bool,
    /// Whether the voices must take aim again.
    stale: bool,
    /// Whether a master tuned them in the last span, since one may leave with no event.
    had_master: bool,
}

impl Notes {
    pub fn new(settings: &Settings) -> Self {
        LazyLock::force(&MODULATED_PARAMS);
        Self {
            tuning: KeyPitches::default(),
            song: Packed::with_room(),
            is_browsing: false,
            must_arrive: false,
            zones: Zones::new(settings),
            unmodulated: Unmodulated::default(),
            presses: Vec::with_capacity(MAX_PRESSES),
            ended: VecDeque::with_capacity(MAX_ENDED_NOTES),
            pool: Pool::new(),
            note_ons: 0,
            has_unpressed: false,
            stale: false,
            had_master: false,
        }
    }

    pub fn reset(&mut self) {
        self.zones.reset();
        self.clear();
    }

    /// Forgets the notes, and keeps the controllers.
    pub(super) fn clear(&mut self) {
        self.presses.clear();
        self.ended.clear();
        self.pool.clear();
        for channel in ChannelSet::ALL.iter() {
            self.zones.get_mut(channel).triggers_high = [false; 3];
        }
    }

    pub(super) fn zones(&self) -> &Zones {
        &self.zones
    }

    pub(super) fn set_general_midi(&mut self, is_on: bool) {
        (self.zones.is_general_midi, self.stale) = (is_on, true);
    }

    pub(super) fn restore(&mut self, setup: Option<MidiSetup>, settings: &Settings) {
        self.zones.restore(setup);
        self.zones.follow(settings);
        self.follow_members();
    }

    pub(super) fn set_unmodulated(&mut self, target: usize, value: f32) {
        if let Some(known) = self.unmodulated.get_mut(target) {
            self.stale |= known.replace(value) != Some(value);
        }
    }

    /// Whether a note like this one waits, sounds or fades.
    pub(super) fn has_note(&self, note: Note) -> bool {
        self.presses.iter().any(|press| press.touch.note == note)
            || self.pool.iter().any(|(_, voice)| voice.touch.note == note)
    }

    pub fn is_empty(&self) -> bool {
        self.pool.is_empty()
    }

    pub fn is_mpe(&self) -> bool {
        self.zones.is_mpe()
    }

    /// Each voice with its slot, but for those that were stolen or choked.
    pub fn sounding(&self) -> impl Iterator<Item = (usize, &Voice)> {
        self.pool.iter().filter(|(_, voice)| !voice.dying)
    }

    /// Each voice with its slot.
    pub(super) fn voices(&self) -> impl Iterator<Item = (usize, &Voice)> {
        self.pool.iter()
    }

    /// The voice that was struck last, among those that still sound.
    pub(super) fn newest(&self) -> Option<(usize, &Voice)> {
        self.sounding().max_by_key(|(_, voice)| voice.touch.order)
    }

    pub fn restart_random_numbers(&mut self) {
        self.pool.seeds_drawn = 0;
    }

    /// A note that will never sound again. Each note-on comes out here once.
    pub fn next_ended(&mut self) -> Option<Note> {
        self.ended.pop_front()
    }

    /// Call after any change to the settings or the tuning.
    pub fn follow(&mut self, settings: &Settings, now_ms: f64) {
        if self.zones.follow(settings) {
            self.follow_members();
        }
        self.begin_span(settings, now_ms);
    }

    /// Tells whether a voice may have started, ended or changed its phase.
    pub fn handle(&mut self, event: Event, settings: &Settings, now_ms: f64) -> bool {
        match event {
            Event::NoteOn { note, velocity_nrm } => {
                self.note_on(note, velocity_nrm, settings, now_ms);
            }
            Event::System { port, message } => {
                if !self.system(port & 15, message, now_ms) {
                    return false;
                }
            }
            Event::NoteOff(address) => {
                self.each_touch(|touch| touch.down &= !address.matches(touch.note));
            }
            Event::Choke(address) => self.choke(|note| address.matches(note), now_ms),
            Event::Trigger(phase) => self.fire(phase, settings, now_ms),
            Event::ReleaseAll => self.release_all(ChannelSet::ALL),
            Event::Controller { channel, number, value } => {
                if !self.controller(channel, number, value.min(127), settings, now_ms) {
                    return false;
                }
            }
            _ => {
                self.express(event);
                return false;
            }
        }
        self.begin_span(settings, now_ms);
        true
    }

    /// Frees the voices that have ended, and says how the others will stand at the moment's end.
    pub fn perform(
        &mut self,
        settings: &Settings,
        moment: &Moment,
        out: &mut [Performance; SLOTS],
    ) {
        self.song.set_quick(settings.models.pattern.quick_notes);
        self.song.set_tempo(moment.beat_ms as f32);
        let mts = settings.pitch.mts;
        let stale = std::mem::take(&mut self.stale);
        let has_master = self.tuning.master(mts).is_some();
        let retune = std::mem::replace(&mut self.had_master, has_master) || has_master || stale;
        let share = 1.0 - (((moment.now_ms - moment.until_ms) / FOLLOW_MS) as f32).exp();
        let share = if std::mem::take(&mut self.must_arrive) { 1.0 } else { share };
        for (slot, performance) in out.iter_mut().enumerate().take(self.pool.slots().len()) {
            let place = &mut self.pool.slots()[slot];
            if let Some(voice) = place.take_if(|voice| voice.has_ended(moment.now_ms)) {
                self.report_if_ended(&voice.touch);
            }
            let Some(voice) = &mut self.pool.slots()[slot] else {
                *performance = Performance::IDLE;
                continue;
            };
            if retune && let Some(key_st) = key_st(&self.tuning, &self.zones, voice.touch.note, mts)
            {
                voice.touch.key_st = key_st;
            }
            if stale {
                voice.take_aim(&self.zones, settings, &self.unmodulated, moment.now_ms);
            }
            let song = written(&self.song, settings);
            voice.follow_song(song, settings, moment.beat_ms);
            voice.follow_tempo(song, settings, moment);
            voice.repeat(settings, moment);
            voice.follow_song(song, settings, moment.beat_ms);
            voice.perform(share, moment.until_ms, performance);
        }
        self.pool.trim();
    }

    fn note_on(&mut self, note: Note, velocity_nrm: f32, settings: &Settings, now_ms: f64) {
        let keyswitch = KEYSWITCHES.iter().position(|&key| key == note.key);
        if let Some(index) = keyswitch.filter(|_| settings.playing.keyswitches) {
            self.fire(Phase::ALL[index], settings, now_ms);
            return self.report(note);
        }
        let key_st = key_st(&self.tuning, &self.zones, note, settings.pitch.mts);
        let Some(key_st) = key_st.filter(|_| !velocity_nrm.is_nan()) else {
            return self.report(note);
        };
        self.note_ons += 1;
        let mut touch =
            Touch::new(note, self.note_ons, key_st, velocity_nrm.clamp(0.0, 1.0), now_ms);
        // A new note starts from where its channel's controllers stand.
        touch.pressure_nrm = self.zones.get(note.channel).pressure_nrm;
        touch.follow_member(&self.zones);

        if !self.presses.iter().any(|press| press.touch.down) {
            self.presses.iter_mut().for_each(|press| press.latest = false);
        }
        // Only notes with different ids can be down on one key together.
        let same_key = Address { channel: Some(note.channel), key: Some(note.key), id: None };
        let same_note = Address { id: note.id, ..same_key };
        let mut caught = false;
        self.drop_presses(|Press { touch, caught: was_caught, .. }| {
            let replaced = if touch.down { same_note } else { same_key }.matches(touch.note);
            caught |= replaced && *was_caught;
            replaced
        });
        if self.presses.len() == MAX_PRESSES {
            let oldest = self.presses[0].touch.order;
            self.drop_presses(|press| press.touch.order == oldest);
        }
        self.presses.push(Press { touch, caught, latest: true, voiced: false });
    }

    fn fire(&mut self, phase: Phase, settings: &Settings, now_ms: f64) {
        for voice in self.pool.living().filter(|voice| voice.held) {
            voice.fire(phase, settings, now_ms);
        }
    }

    fn choke(&mut self, test: impl Fn(Note) -> bool, now_ms: f64) {
        self.pool
            .living()
            .filter(|voice| test(voice.touch.note))
            .for_each(|voice| voice.kill(now_ms));
        self.drop_presses(|press| test(press.touch.note));
    }

    /// Lifts keys, pedals and the latch.
    fn release_all(&mut self, channels: ChannelSet) {
        for channel in channels.iter() {
            let channel = self.zones.get_mut(channel);
            (channel.sustain, channel.sostenuto) = (false, false);
        }
        self.each_touch(|touch| touch.down &= !channels.has(touch.note.channel));
        self.drop_presses(|press| channels.has(press.touch.note.channel));
    }

    /// Afterwards every held voice has a press, and every press a voice; in mono, the newest.
    fn begin_span(&mut self, settings: &Settings, now_ms: f64) {
        self.stale = true;
        self.drop_presses_by(|press, zones| {
            let pedal = |is_down| zones.pedal(press.touch.note.channel, is_down);
            let latched = press.latest && settings.playing.latch;
            !(press.touch.down
                || latched
                || pedal(|it| it.sustain)
                || press.caught && pedal(|it| it.sostenuto))
        });
        let poly = settings.playing.voice_mode == VoiceMode::Poly;
        loop {
            let mut entitled =
                self.presses.iter_mut().rev().take(if poly { MAX_PRESSES } else { 1 });
            let Some(press) = entitled.find(|press| !press.voiced) else { break };
            press.voiced = true;
            // The tuning may have changed while the key waited.
            let key_st = key_st(&self.tuning, &self.zones, press.touch.note, settings.pitch.mts);
            press.touch.key_st = key_st.unwrap_or(press.touch.key_st);
            let touch = press.touch;
            self.give_voice(touch, settings, now_ms);
        }
        self.release_unpressed(settings, now_ms);
    }

    fn release_unpressed(&mut self, settings: &Settings, now_ms: f64) {
        if !std::mem::take(&mut self.has_unpressed) {
            return;
        }
        for voice in self.pool.living().filter(|voice| voice.held && !voice.pressed) {
            voice.release(settings, now_ms);
        }
    }

    fn give_voice(&mut self, touch: Touch, settings: &Settings, now_ms: f64) {
        let (mode, played) =
            (settings.playing.voice_mode, settings.playing.call == CallMode::Played);
        let poly = mode == VoiceMode::Poly;
        let on_same_key = |voice: &Voice| {
            (voice.touch.note.channel, voice.touch.note.key) == (touch.note.channel, touch.note.key)
        };
        // Reviving a released voice beside a held one would make two.
        let must_share = !poly && self.pool.living().any(|voice| voice.held);
        let can_carry_on = |voice: &Voice| {
            if must_share {
                return voice.held;
            }
            played && on_same_key(voice) && !voice.pressed && voice.can_restrike(now_ms)
        };
        let Some(voice) = (played || !poly).then(|| self.pool.newest(can_carry_on)).flatten()
        else {
            return self.start_voice(touch, settings, now_ms);
        };
        let before = voice.touch;
        voice.take_over(touch, settings, now_ms);
        if played && !voice.is_fresh() {
            voice.fire(Phase::MaeRetrig, settings, now_ms);
        } else if mode == VoiceMode::Mono || voice.phase == Phase::Mi {
            voice.fire(Phase::Mae, settings, now_ms);
        }
        if let Some(index) = find(&self.presses, before.order) {
            self.presses[index].voiced = false;
        }
        self.report_if_ended(&before);
    }

    fn start_voice(&mut self, touch: Touch, settings: &Settings, now_ms: f64) {
        let mode = settings.playing.voice_mode;
        let last_st = (mode == VoiceMode::Mono)
            .then(|| self.pool.newest(|_| true))
            .flatten()
            .map(|voice| voice.key_st(now_ms));
        if mode != VoiceMode::Poly {
            self.pool.living().for_each(|ending| ending.kill(now_ms));
        }
        // A key that is struck again steals its own voice before one that is held.
        self.release_unpressed(settings, now_ms);
        if let Some(stolen) = self.pool.make_room(unison::polyphony(settings), now_ms) {
            self.drop_presses(|press| press.touch.order == stolen);
        }
        let (voice, replaced) = self.pool.start(touch, settings, now_ms);
        if let Some(last_st) = last_st {
            voice.glide_from(last_st, settings, now_ms);
        }
        let may_skip = self.is_browsing && !settings.models.pattern.quick_notes;
        if may_skip && written(&self.song, settings).is_some() {
            self.song.set_quick(false);
            voice.skip_faint_start(&mut self.song, settings);
        }
        if let Some(replaced) = replaced {
            self.report_if_ended(&replaced);
        }
    }

    fn each_touch(&mut self, change: impl FnMut(&mut Touch)) {
        self.stale = true;
        touches(&mut self.presses, &mut self.pool).for_each(change);
    }

    fn drop_presses(&mut self, mut test: impl FnMut(&Press) -> bool) {
        self.drop_presses_by(|press, _| test(press));
    }

    fn drop_presses_by(&mut self, mut test: impl FnMut(&Press, &Zones) -> bool) {
        for index in (0..self.presses.len()).rev() {
            if test(&self.presses[index], &self.zones) {
                let Touch { order, note, .. } = self.presses.remove(index).touch;
                let voices = self
                    .pool
                    .slots()
                    .iter_mut()
                    .flatten()
                    .filter(|voice| voice.touch.order == order);
                let mut has_voice = false;
                for voice in voices {
                    (voice.pressed, has_voice) = (false, true);
                }
                self.has_unpressed |= has_voice;
                if !has_voice {
                    self.report(note);
                }
            }
        }
    }

    fn report_if_ended(&mut self, touch: &Touch) {
        let has_voice = self.pool.iter().any(|(_, voice)| voice.touch.order == touch.order);
        if !has_voice && find(&self.presses, touch.order).is_none() {
            self.report(touch.note);
        }
    }

    fn report(&mut self, note: Note) {
        if self.ended.len() < MAX_ENDED_NOTES {
            self.ended.push_back(note);
        }
    }
}

/// The song that the notes sing, if it is a written one. The forest's singers have their own.
pub(super) fn written<'a>(song: &'a Packed, settings: &Settings) -> Option<&'a Packed> {
    (!song.is_empty() && settings.models.selection.model != ModelKind::Forest).then_some(song)
}

fn key_st(tuning: &KeyPitches, zones: &Zones, note: Note, follow_master: bool) -> Option<f32> {
    tuning.pitch_st(note.channel, note.key, follow_master, zones.manager(note.channel).is_some())
}

fn touches<'a>(
    presses: &'a mut [Press],
    pool: &'a mut Pool,
) -> impl Iterator<Item = &'a mut Touch> {
    let of_presses = presses.iter_mut().map(|press| &mut press.touch);
    of_presses.chain(pool.living().map(|voice| &mut voice.touch))
}

fn find(presses: &[Press], order: u64) -> Option<usize> {
    presses.binary_search_by_key(&order, |press| press.touch.order).ok()
}
