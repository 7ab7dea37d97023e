//! What runs on the audio thread: a block's events go to the engine, and its samples come back.

use super::mts::MtsEsp;
use super::setup::SetupFeed;
use super::standalone::MidiQueue;
use super::vst3::rpn::RpnOrder;
use super::{Change, HostParams, Maemi, Task, events};
use maemi_editor::{self as editor, Probe};
use maemi_engine::engine::{Engine, Event, InstructionSet, Speakers, SystemMessage, cc};
use maemi_files::patch::{Bank, Binding};
use nice_plug::prelude::*;
use std::sync::atomic::Ordering;

/// The editor's values reach the engine by way of the host, which takes a block or two.
const WAIT_BLOCKS: u32 = 2;
const WAIT_S: f32 = 0.02;

#[derive(Default)]
struct Wait {
    blocks: u32,
    seconds: f32,
}

/// Lives until the host asks for another format.
pub struct Processor {
    pub engine: Engine,
    /// The sample rate and the speakers.
    pub format: (f32, Speakers),
    rpn_order: RpnOrder,
    was_playing: bool,
    /// One for each channel.
    banks: [Bank; 16],
    /// How much longer the engine waits for the values that the editor is setting.
    wait: Wait,
    takes_programs: bool,
}

/// The parts of the plug-in that outlive an activation.
pub struct Links<'a> {
    pub params: &'a HostParams,
    pub setups: &'a mut SetupFeed,
    pub probe: &'a mut Probe,
    pub midi: &'a mut Option<MidiQueue>,
}

impl Links<'_> {
    fn next_from_keyboards(&mut self) -> Option<PluginNoteEvent<Maemi>> {
        self.midi.as_mut()?.pop().ok()
    }
}

impl Processor {
    pub fn new(rate_hz: f32, speakers: Speakers, replaced: Option<&Self>) -> Self {
        let mut engine = Engine::build(rate_hz, speakers, instruction_set());
        if let Ok(client) = mts_client_rs::Client::new() {
            engine.set_tuning_master(Box::new(MtsEsp(client)));
        }
        if let Some(replaced) = replaced {
            engine.copy_midi_tuning(&replaced.engine);
        }
        Self {
            engine,
            format: (rate_hz, speakers),
            rpn_order: RpnOrder::default(),
            was_playing: false,
            banks: Default::default(),
            wait: Wait::default(),
            takes_programs: false,
        }
    }

    /// Makes it as good as new, without allocating.
    pub fn restart(&mut self) {
        self.engine.reset();
        (self.rpn_order, self.was_playing, self.banks, self.wait) = Default::default();
    }

    pub fn process(
        &mut self,
        channels: &mut [&mut [f32]],
        context: &mut impl ProcessContext<Maemi>,
        mut links: Links<'_>,
    ) {
        self.follow_transport(context.transport(), links.probe.chosen_tempo());
        // A song that a host plays sounds as it will in the bounce, whatever the editor shows.
        let is_in_song =
            context.transport().playing && context.plugin_api() != PluginApi::Standalone;
        self.engine.set_browsing(links.probe.is_browsing() && !is_in_song);
        // A project's parameters are loaded before its setup, so in this order they are never behind it.
        let has_new_setup = links.setups.fetch();
        let frames = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        self.follow_editor(links.params, frames);
        links.params.update(&mut self.engine);
        if has_new_setup {
            links.setups.apply(&mut self.engine);
        }
        let takes_programs = self.engine.settings().midi.program_change;
        if !std::mem::replace(&mut self.takes_programs, takes_programs) && takes_programs {
            ask_main_thread(context, Task::FindPrograms);
        }
        links.probe.play(&mut self.engine);
        self.engine.set_breaths(links.params.project.readings.breaths());

        let (api, mut done) = (context.plugin_api(), 0);
        while let Some(event) = links.next_from_keyboards().or_else(|| context.next_event()) {
            let at = (event.timing() as usize).clamp(done, frames);
            // In VST3 all the controllers of an instant come before its notes.
            if at > done || !events::is_controller(&event) {
                self.rpn_order.release(|event| self.engine.handle(event));
            }
            self.engine.render_channels(channels, done..at);
            done = at;
            if let NoteEvent::MidiSysEx { message, .. } = &event {
                SystemMessage::parse(message.bytes(), |message| {
                    self.engine.handle(Event::System { port: 0, message });
                });
            } else if let Some((channel, program)) = events::program(&event, api) {
                self.change_program(
                    self.banks[usize::from(channel & 15)],
                    program,
                    context,
                    &mut links,
                );
            } else if let Some(event) = events::translate(&event, api)
                && !(api == PluginApi::Vst3 && self.rpn_order.hold(event))
                && !self.is_taken_by_learning(event, &mut links)
            {
                if let Event::Controller { channel, .. } = event {
                    self.banks[usize::from(channel & 15)].follow(event);
                }
                self.engine.handle(event);
            }
        }
        self.rpn_order.release(|event| self.engine.handle(event));
        self.engine.render_channels(channels, done..frames);
        self.report_ended_notes(context, frames.saturating_sub(1) as u32);
        links.setups.report(&self.engine);
    }

    fn follow_editor(&mut self, params: &HostParams, frames: usize) {
        if params.sound_changes.swap(false, Ordering::Acquire) {
            self.engine.change_sound();
            self.wait = Wait { blocks: WAIT_BLOCKS, seconds: WAIT_S };
        }
        let Wait { blocks, seconds } = &mut self.wait;
        self.engine.wait_for_sound(*blocks > 0 || *seconds > 0.0);
        *blocks = blocks.saturating_sub(1);
        *seconds = (*seconds - frames as f32 / self.format.0).max(0.0);
    }

    fn change_program(
        &mut self,
        bank: Bank,
        program: u8,
        context: &mut impl ProcessContext<Maemi>,
        links: &mut Links<'_>,
    ) {
        if self.takes_programs
            && let Some(preset) = links.setups.change_program(bank, program)
        {
            self.engine.change_sound();
            links.params.load(&preset.patch);
            links.params.update(&mut self.engine);
            preset.patch.extras.apply(&mut self.engine);
            links.probe.wake();
            ask_main_thread(context, Task::Tell(Change::Values));
        }
    }

    /// `chosen_tempo` is from the standalone's window.
    fn follow_transport(&mut self, transport: &Transport, chosen_tempo: Option<f64>) {
        if let Some(beats_per_minute) = chosen_tempo {
            return self.engine.handle(Event::Transport { beats_per_minute, beats: None });
        }
        // Not every host resets a plug-in before a bounce, but all start the transport.
        if !std::mem::replace(&mut self.was_playing, transport.playing) && transport.playing {
            self.engine.restart_random_numbers();
        }
        self.engine.handle(Event::Transport {
            beats_per_minute: transport.tempo.unwrap_or(f64::NAN),
            beats: transport.pos_beats().filter(|_| transport.playing),
        });
        if let Some(bar_start_beats) = transport.bar_start_pos_beats()
            && let Some(count) = transport.time_sig_numerator
            && let Some(unit) = transport.time_sig_denominator
        {
            let bar_beats = 4.0 * f64::from(count) / f64::from(unit);
            self.engine.handle(Event::Metre { bar_start_beats, bar_beats });
        }
    }

    /// Lets a learned controller move its parameter, and tells whether that is all it does.
    fn is_taken_by_learning(&mut self, event: Event, links: &mut Links<'_>) -> bool {
        let Event::Controller { channel, number, value } = event else { return false };
        if !Binding::can_learn(number) {
            return false;
        }
        let binding = links.setups.binding(channel, number);
        let is_taken = links.probe.offer_controller(channel, number) || binding.is_some();
        if let Some(binding) = binding {
            links.params.set_travel(binding.param, binding.travel_nrm(value));
            links.params.update(&mut self.engine);
            links.probe.wake();
        }
        // A pedal that was down when it was learned must still come up.
        is_taken && !(matches!(number, cc::SUSTAIN | cc::SOSTENUTO) && value < 64)
    }

    /// A note-end is held back if the host would take it for a later note on the same key, as in
    /// the example in CLAP's `events.h`. That note's own end stands for both.
    fn report_ended_notes(&mut self, context: &mut impl ProcessContext<Maemi>, frame: u32) {
        let mut last = None;
        while let Some(note) = self.engine.next_ended_note() {
            let is_repeat = last.replace(note) == Some(note);
            if !editor::is_own_note(note) && !is_repeat && !self.engine.has_note(note) {
                let _host_has_no_room = context.try_send_event(events::note_end(note, frame));
            }
        }
    }
}

/// The best that the processor has. `MAEMI_NO_AVX512` lets a benchmark time what most have instead.
fn instruction_set() -> InstructionSet {
    let best = InstructionSet::new();
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = best.as_avx2().filter(|_| std::env::var_os("MAEMI_NO_AVX512").is_some()) {
        return InstructionSet::Avx2(avx2);
    }
    best
}

/// Only CLAP has a way to it that takes no lock and allocates nothing.
fn ask_main_thread(context: &impl ProcessContext<Maemi>, task: Task) {
    if context.plugin_api() == PluginApi::Clap {
        context.execute_gui(task);
    }
}
