//! Events in, samples out. The plug-in and the command both run this.
//!
//! Slow controls are computed on a grid of the engine's own, and again at each note or trigger.
//! The caller's blocks only divide the sample loop, so their size never changes the output.

mod balance;
mod beat;
mod channel;
mod event;
mod forest_controls;
mod handover;
pub mod modulation;
mod notes;
mod pool;
pub mod rack;
mod recent;
mod settings;
mod smoother;
mod snapshot;
mod system;
mod touch;
mod tuning;
mod unison;
mod voice;
mod written;
mod zones;

pub use crate::dsp::speakers::Speakers;
pub use beat::Moment;
pub use channel::{Registered, cc};
pub use event::{Address, Event, Expression, Note};
pub use fearless_simd::Level as InstructionSet;
pub use modulation::{MAX_ROUTES, Route, Source};
pub use notes::{KEYSWITCHES, Notes};
pub use pool::POLYPHONY;
pub use settings::{CallMode, PARAM_COUNT, PressureMode, Settings, VoiceMode, param_index, params};
pub use snapshot::Snapshot;
pub use system::SystemMessage;
pub use touch::MODULATED;
pub use tuning::{KeyTable, TuningMaster};
pub use zones::{MidiSetup, PORTS};

use crate::dsp::limiter::Limiter;
use crate::models::forest::{Guest, breath::Breaths};
use crate::models::score::{Reader, Score};
use crate::models::{
    self, Bus, MAX_SPAN_SAMPLES, MIN_INTERNAL_RATE_HZ, Performance, Plan, SLOTS, Tap,
};
use crate::outdoors::Outdoors;
use crate::stopwatch::lap;
use beat::BeatClock;
use forest_controls::ForestControls;
use handover::Handover;
use modulation::Modulator;
use rack::Rack;
use smoother::Smoother;
use std::ops::Range;
use unison::Unison;

pub const MIN_RATE_HZ: f32 = 8_000.0;
pub const MAX_RATE_HZ: f32 = 768_000.0;
/// The control grid, in samples at the internal rate. A model may run at twice that rate.
const GRID_SAMPLES: usize = MAX_SPAN_SAMPLES / 2;

/// Its large parts are boxed, because a host may build it on a thread with a small stack.
pub struct Engine {
    rate_hz: f32,
    oversampling: usize,
    smoother: Smoother,
    notes: Notes,
    beat: BeatClock,
    forest_controls: ForestControls,
    performances: Box<[Performance; SLOTS]>,
    modulator: Box<Modulator>,
    unison: Unison,
    /// One for each slot.
    readers: Box<[Reader]>,
    rack: Rack,
    outdoors: Box<Outdoors>,
    handover: Handover,
    tap: Option<usize>,
    output: Vec<Bus>,
    limiter: Limiter,
    /// Frames since the last silence.
    clock: u64,
    /// Frames to the next point of the control grid.
    span_frames: usize,
    /// Whether an event has made the models' plans out of date.
    must_steer: bool,
    /// Whether the next plans start from the settings as they are asked for, and not from the last.
    is_new_sound: bool,
    /// Whether a model still sounded at the last point of the grid.
    has_model_sound: bool,
    silent: bool,
}

impl Engine {
    /// All allocation happens here.
    pub fn new(rate_hz: f32) -> Self {
        Self::with_instruction_set(rate_hz, InstructionSet::new())
    }

    /// The forest and the reverb fill all the channels. Other models sound in the first two.
    pub fn with_speakers(rate_hz: f32, speakers: Speakers) -> Self {
        Self::build(rate_hz, speakers, InstructionSet::new())
    }

    pub fn with_instruction_set(rate_hz: f32, instruction_set: InstructionSet) -> Self {
        Self::build(rate_hz, Speakers::Stereo, instruction_set)
    }

    /// With both speakers and an instruction set of the caller's choice.
    pub fn build(rate_hz: f32, speakers: Speakers, instruction_set: InstructionSet) -> Self {
        // A host may ask for less than the supported range: stay in tune as far as the grid allows.
        let lowest_hz = MIN_INTERNAL_RATE_HZ / GRID_SAMPLES as f32;
        let rate_hz = if rate_hz.is_finite() { rate_hz.max(lowest_hz) } else { lowest_hz };
        let oversampling = models::oversampling(rate_hz, MIN_INTERNAL_RATE_HZ);
        let internal_hz = rate_hz * oversampling as f32;
        let smoother = Smoother::new(GRID_SAMPLES as f32 / internal_hz);
        Self {
            rate_hz,
            oversampling,
            rack: Rack::new(instruction_set, rate_hz, speakers),
            notes: Notes::new(&smoother.settings),
            smoother,
            beat: BeatClock::new(rate_hz),
            forest_controls: ForestControls::default(),
            performances: Box::new([Performance::IDLE; SLOTS]),
            modulator: Box::new(Modulator::new()),
            unison: Unison::new(),
            readers: vec![Reader::NEW; SLOTS].into(),
            outdoors: Box::new(Outdoors::new(rate_hz, speakers)),
            handover: Handover::new(rate_hz, speakers.channels().div_ceil(2)),
            tap: None,
            output: vec![[[0.0; 2]; MAX_SPAN_SAMPLES]; speakers.channels().div_ceil(2)],
            limiter: Limiter::new(rate_hz),
            clock: 0,
            span_frames: 0,
            must_steer: false,
            is_new_sound: false,
            has_model_sound: false,
            silent: true,
        }
    }

    /// Forgets all notes and controllers, and restarts the random numbers. Parameters, tuning and
    /// the [`MidiSetup`] stay.
    pub fn reset(&mut self) {
        self.notes.reset();
        self.forest_controls = ForestControls::default();
        self.clear_notes();
    }

    /// As [`Self::reset`], but controllers and pedals stay where they are.
    pub fn clear_notes(&mut self) {
        self.notes.clear();
        self.fall_silent();
    }

    /// The zones and registered parameters that controllers have set, if any.
    pub fn midi_setup(&self) -> Option<MidiSetup> {
        self.notes.zones().setup()
    }

    /// Call after setting the parameters that go with it.
    pub fn set_midi_setup(&mut self, setup: Option<MidiSetup>) {
        if setup.is_some() {
            // A bend range on its way to the saved value would count as a move by the player.
            self.smoother.arrive();
        }
        self.notes.restore(setup, &self.smoother.settings);
    }

    /// Takes over the tuning that System Exclusive messages gave an engine which this one replaces.
    pub fn copy_midi_tuning(&mut self, other: &Self) {
        self.notes.tuning.copy_retunings(&other.notes.tuning);
    }

    /// For music that was written for other instruments: CC 80 to 82 fire nothing, and CC 74 is at
    /// rest at 64.
    pub fn set_general_midi(&mut self, is_on: bool) {
        self.notes.set_general_midi(is_on);
    }

    /// The value of this entry of [`MODULATED`] without the host's modulation of all notes. A note
    /// with modulation of its own starts from here.
    pub fn set_unmodulated(&mut self, target: usize, value: f32) {
        self.notes.set_unmodulated(target, value);
    }

    /// While a user browses presets, a song that is faint at first starts where it is loud.
    pub fn set_browsing(&mut self, is_browsing: bool) {
        self.notes.is_browsing = is_browsing;
    }

    /// Makes the notes that follow sound as they would after a reset.
    pub fn restart_random_numbers(&mut self) {
        self.notes.restart_random_numbers();
    }

    /// Sets the parameter at this index of [`params`]. It fires nothing: see [`Event::Trigger`].
    pub fn set(&mut self, index: usize, value: f32) {
        self.smoother.set(index, value);
    }

    /// Call just before all the values of another sound are set. Held notes go on with that sound,
    /// without the burst that gliding there can make, and the old one's echoes ring out.
    pub fn change_sound(&mut self) {
        if !self.silent {
            self.handover.begin();
            self.outdoors.let_ring_out();
            self.rack.stop();
            self.is_new_sound = true;
            self.must_steer = true;
        }
    }

    /// Keeps the models silent after [`Self::change_sound`], while the values arrive one by one.
    pub fn wait_for_sound(&mut self, is_waiting: bool) {
        self.handover.is_waiting = is_waiting && self.is_new_sound;
    }

    /// As they stand, on their way to the values that were set.
    pub fn settings(&self) -> &Settings {
        &self.smoother.settings
    }

    /// Takes the first [`MAX_ROUTES`] that are legal. Sounding notes follow.
    pub fn set_routes(&mut self, routes: &[Route]) {
        self.modulator.set_routes(routes, &mut self.smoother);
    }

    /// Sounding notes follow. An empty one leaves the song to the Call and Song parameters.
    pub fn set_song(&mut self, song: &Score) {
        self.notes.song.load(song);
    }

    /// The forest takes the first eight. With none it has the four of its `mix_` parameters.
    pub fn set_species<'a>(&mut self, mut species: impl Iterator<Item = Guest<'a>>) {
        self.rack.forest().set_species(&mut species);
    }

    /// `None` is equal temperament. Sounding notes follow.
    pub fn set_key_table(&mut self, table: Option<&KeyTable>) {
        self.notes.tuning.table = table.copied();
        self.smoother.changed = true;
    }

    /// What each person's sensor says, from 0 for out to 1 for in. It overrules CC 2 and `breath`.
    pub fn set_breaths(&mut self, breaths: Breaths) {
        self.forest_controls.sensed =
            breaths.map(|breath| breath.filter(|it| (0.0..=1.0).contains(it)));
    }

    /// Not for the audio thread.
    pub fn set_tuning_master(&mut self, master: Box<dyn TuningMaster>) {
        self.notes.tuning.master = Some(master);
    }

    /// Notes and triggers act on the next frame that is rendered, and continuous controls from
    /// the next point of the control grid.
    pub fn handle(&mut self, event: Event) {
        if let Event::Transport { beats_per_minute, beats } = event {
            self.forest_controls.follow_transport(beats.is_some());
            self.beat.follow(beats_per_minute, beats);
            return self.rack.forest().set_tempo(self.beat.beat_ms as f32);
        }
        if let Event::Metre { bar_start_beats, bar_beats } = event {
            return self.beat.set_metre(bar_start_beats, bar_beats);
        }
        if self.silent {
            self.smoother.arrive();
            self.beat.begin_phrase();
            let moment = self.moment();
            self.modulator.move_settings(
                &mut self.smoother,
                &self.notes,
                &moment,
                self.beat.metre(),
            );
        }
        if self.is_new_sound {
            self.smoother.arrive();
        }
        self.modulator.handle(event);
        self.follow_settings();
        self.must_steer |= self.notes.handle(event, &self.smoother.settings, self.clock_ms(0));
        self.forest_controls.handle(event, &self.smoother.settings, &self.notes);
        self.silent &= self.notes.is_empty();
    }

    /// A note that will never sound again, for hosts that keep count.
    pub fn next_ended_note(&mut self) -> Option<Note> {
        self.notes.next_ended()
    }

    /// Whether a note with this channel, key and id is held or still sounds.
    pub fn has_note(&self, note: Note) -> bool {
        self.notes.has_note(note)
    }

    /// The tempo that [`Event::Transport`] last gave, or 120.
    pub fn beats_per_minute(&self) -> f64 {
        60_000.0 / self.beat.beat_ms
    }

    /// Whether the output is exact zeros until the next note.
    pub fn is_silent(&self) -> bool {
        self.silent
    }

    /// How long the reverb may last once no note sounds, or `None` while one does.
    pub fn tail_frames(&self) -> Option<u32> {
        let is_singing = !self.silent && (!self.notes.is_empty() || self.has_model_sound);
        let tail_s = self.smoother.settings.outdoors.tail_s().max(self.outdoors.earlier_tail_s());
        (!is_singing).then_some((tail_s * self.rate_hz) as u32)
    }

    pub fn inspect(&self, snapshot: &mut Snapshot) {
        snapshot.rate_hz = self.rate_hz;
        snapshot.internal_rate_hz = self.rate_hz * self.oversampling as f32;
        snapshot.voices = self.notes.sounding().count();
        let held = self.notes.sounding().filter(|(_, voice)| voice.held);
        snapshot.held_keys = held.fold(0, |keys, (_, voice)| keys | 1 << voice.touch.note.key);
        snapshot.mpe = self.notes.is_mpe();
        snapshot.tuning_master =
            self.notes.tuning.master(self.smoother.settings.pitch.mts).is_some();
        let sounding = self.notes.sounding().filter(|(_, voice)| !voice.is_fresh());
        let newest = sounding.max_by_key(|(_, voice)| voice.touch.order).map(|(slot, _)| slot);
        snapshot.newest = newest.map(|slot| self.performances[slot]);
        snapshot.is_silent = self.silent;
        self.modulator.inspect(newest, &mut snapshot.moved);
        self.model().inspect(newest.unwrap_or(0), &mut snapshot.view);
    }

    pub fn taps(&self) -> &'static [Tap] {
        self.model().taps()
    }

    fn model(&self) -> &dyn models::Model {
        self.rack.model(self.smoother.settings.models.selection.model)
    }

    /// Renders one of [`Self::taps`] in place of the output, at the model's own level.
    pub fn set_tap(&mut self, tap: Option<usize>) {
        self.tap = tap.filter(|&tap| tap < self.taps().len());
    }

    /// Overwrites as many frames as both sides have room for.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        let frames = 0..left.len().min(right.len());
        self.render_channels(&mut [left, right], frames);
    }

    /// Overwrites these frames of each channel, as far as it has them.
    pub fn render_channels(&mut self, channels: &mut [&mut [f32]], frames: Range<usize>) {
        let Range { start: mut done, end: total } = frames;
        if self.silent && self.forest_controls.is_droning(&self.smoother.settings) {
            self.smoother.arrive();
            self.silent = false;
        }
        while done < total {
            if !self.silent && (self.span_frames == 0 || self.must_steer) {
                self.steer();
            }
            if self.silent {
                self.follow_settings();
                channels.iter_mut().for_each(|channel| within(channel, done..total).fill(0.0));
                return self.beat.advance(total - done);
            }
            let frames = self.span_frames.min(total - done);
            self.rack.render(&mut self.output, frames);
            if self.tap.is_none() {
                lap("decimator and output");
                self.handover.fade_in(&mut self.output, frames);
                self.outdoors.process(&mut self.output, frames);
                self.handover.fade_out(&mut self.output, frames);
                lap("outdoors");
                self.limiter.process(&mut self.output, frames);
            }
            self.deliver(channels, done..done + frames);
            lap("decimator and output");
            done += frames;
            self.span_frames -= frames;
            self.clock += frames as u64;
            self.beat.advance(frames);
        }
    }

    /// Copies the start of the output to these frames.
    fn deliver(&self, channels: &mut [&mut [f32]], frames: Range<usize>) {
        // Subnormal numbers would slow down the plug-ins that follow.
        let flush = |sample: f32| if sample.abs() < 1e-20 { 0.0 } else { sample };
        for (index, channel) in channels.iter_mut().enumerate() {
            let samples = within(channel, frames.clone());
            match self.output.get(index / 2) {
                Some(pair) => {
                    for (sample, &[left, right]) in samples.iter_mut().zip(pair) {
                        *sample = flush(if index % 2 == 0 { left } else { right });
                    }
                }
                None => samples.fill(0.0),
            }
        }
    }

    fn steer(&mut self) {
        if self.span_frames == 0 {
            let is_droning = self.forest_controls.is_droning(&self.smoother.settings);
            self.has_model_sound = !self.rack.flush_tails() || is_droning;
            let is_fading = self.tap.is_none() && self.handover.is_fading_out();
            let has_echoes = self.outdoors.is_ringing() || is_fading;
            if !self.has_model_sound && self.notes.is_empty() && !has_echoes {
                return self.fall_silent();
            }
            self.span_frames = GRID_SAMPLES / self.oversampling;
            self.smoother.step();
        }
        self.must_steer = false;
        let is_new = self.is_new_sound || self.clock == 0;
        if self.is_new_sound {
            self.smoother.arrive();
            self.modulator.start_again();
            self.unison.stop();
            self.performances.fill(Performance::IDLE);
            self.notes.must_arrive = true;
            self.is_new_sound = self.handover.is_waiting;
        }
        let moment = self.moment();
        let metre = self.beat.metre();
        self.modulator.move_settings(&mut self.smoother, &self.notes, &moment, metre);
        self.follow_settings();
        let settings = &self.smoother.settings;
        let step_beats = settings.playing.sync.beats();
        let on_grid = step_beats.map_or(moment, |step_beats| moment.on_grid(step_beats, metre));
        self.notes.perform(settings, &on_grid, &mut self.performances);
        self.modulator.move_voices(settings, &self.notes, &moment, metre, &mut self.performances);
        self.unison.multiply(settings, &self.notes, &moment, &mut self.performances);
        if let Some(song) = notes::written(&self.notes.song, settings) {
            let voices = self.readers.iter_mut().zip(&mut *self.performances);
            voices
                .filter(|(_, voice)| voice.active)
                .for_each(|(reader, voice)| reader.read(song, &settings.models, voice));
        }
        let air = self.forest_controls.environment(settings);
        let is_muted = self.forest_controls.is_muted;
        let pan = (self.forest_controls.pan + settings.movement.pan_pct / 100.0).clamp(-1.0, 1.0);
        self.rack.balance_forest(f32::from(!is_muted), pan);
        self.outdoors.steer(&settings.outdoors, is_muted, is_new, self.span_frames);
        lap("notes, routes and song");
        if self.is_new_sound {
            return;
        }
        let quickened;
        let mut models = &settings.models;
        if models.pattern.quick_notes {
            let is_synced = step_beats.is_some() && settings.playing.call == CallMode::Auto;
            quickened = models::Settings { call: models.call.quickened(is_synced), ..*models };
            models = &quickened;
        }
        self.rack.steer(Plan {
            settings: models,
            voices: &self.performances,
            air: &air,
            samples: self.span_frames,
            tap: self.tap,
        });
        lap("coefficients");
    }

    /// From now to the next point of the control grid.
    fn moment(&self) -> Moment {
        Moment {
            now_ms: self.clock_ms(0),
            until_ms: self.clock_ms(self.span_frames),
            now_beats: self.beat.beats(),
            beat_ms: self.beat.beat_ms,
        }
    }

    fn follow_settings(&mut self) {
        if std::mem::take(&mut self.smoother.changed) {
            self.notes.follow(&self.smoother.settings, self.clock_ms(0));
        }
    }

    /// The grid restarts with the next note, so a phrase sounds the same wherever it is placed.
    fn fall_silent(&mut self) {
        self.performances.fill(Performance::IDLE);
        self.modulator.stop();
        self.unison.stop();
        self.rack.stop();
        self.outdoors.stop();
        self.outdoors.stop_earlier();
        self.handover.stop();
        self.is_new_sound = false;
        self.limiter.reset();
        self.forest_controls.is_muted = false;
        (self.clock, self.span_frames, self.silent) = (0, 0, true);
    }

    fn clock_ms(&self, frames_ahead: usize) -> f64 {
        (self.clock + frames_ahead as u64) as f64 * 1000.0 / f64::from(self.rate_hz)
    }
}

/// As many of these frames as the channel has.
fn within(channel: &mut [f32], frames: Range<usize>) -> &mut [f32] {
    let end = frames.end.min(channel.len());
    &mut channel[frames.start.min(end)..end]
}
