//! CLAP and VST3. This translates the host's events and does nothing else.

mod events;
mod host_keys;
mod host_params;
mod lock;
mod mts;
mod remote;
mod setup;
mod state;
mod window;
mod x11;

use crate::editor::{self, Feed, Probe};
use crate::engine::{Engine, Event, POLYPHONY, Speakers, cc};
use crate::patch::Binding;
use host_params::HostParams;
use nice_plug::prelude::*;
use nice_plug_egui::RepaintNotifier;
use setup::{ProjectCell, Setup};
use std::sync::Arc;

pub struct Maemi {
    params: Arc<HostParams>,
    engine: Option<Box<Engine>>,
    setups: triple_buffer::Output<Setup>,
    was_playing: bool,
    probe: Probe,
    /// Until the editor takes it.
    feed: Option<Feed>,
    repaint: RepaintNotifier,
}

impl Default for Maemi {
    fn default() -> Self {
        let (probe, feed) = editor::link();
        let (project, setups) = ProjectCell::new();
        Self {
            params: Arc::new(HostParams::new(project)),
            setups,
            engine: None,
            was_playing: false,
            probe,
            feed: Some(feed),
            repaint: RepaintNotifier::new(),
        }
    }
}

const fn layout(speakers: Speakers, name: &'static str) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: None,
        main_output_channels: NonZeroU32::new(speakers.channels() as u32),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Maemi {
    const NAME: &'static str = "Maemi";
    const VENDOR: &'static str = "Maemi";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[
        layout(Speakers::Stereo, "Stereo"),
        layout(Speakers::Surround51, "5.1"),
        layout(Speakers::Surround71, "7.1"),
    ];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// The framework allocates on the audio thread for a block with more events than this.
    const INPUT_EVENT_CAPACITY: usize = 16_384;

    type Editor = window::Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(window::Window::new(self.params.clone(), self.feed.take()?, self.repaint.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::filter(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let speakers = match layout.main_output_channels.map(NonZeroU32::get) {
            Some(6) => Speakers::Surround51,
            Some(8) => Speakers::Surround71,
            _ => Speakers::Stereo,
        };
        let mut engine = Box::new(Engine::with_speakers(config.sample_rate, speakers));
        engine.set_key_table(self.setups.read().table.as_ref());
        if let Ok(client) = mts_client_rs::Client::new() {
            engine.set_tuning_master(Box::new(client));
        }
        self.engine = Some(engine);
        self.params.mark_changed();
        true
    }

    fn reset(&mut self) {
        if let Some(engine) = &mut self.engine {
            engine.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (Some(engine), channels @ [_, _, ..]) = (&mut self.engine, buffer.as_slice()) else {
            return ProcessStatus::Normal;
        };
        // Not every host resets a plug-in before a bounce, but all start the transport.
        let playing = context.transport().playing;
        if !std::mem::replace(&mut self.was_playing, playing) && playing {
            engine.restart_random_numbers();
        }
        let transport = context.transport();
        engine.handle(Event::Transport {
            beats_per_minute: transport.tempo.unwrap_or(f64::NAN),
            beats: transport.pos_beats().filter(|_| playing),
        });
        if self.setups.update() {
            engine.set_key_table(self.setups.output_buffer().table.as_ref());
        }
        let setup = self.setups.output_buffer();
        self.params.update(engine);
        self.probe.play(engine);
        engine.set_breaths(self.params.project.readings.breaths());

        let frames = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        let mut done = 0;
        while let Some(event) = context.next_event() {
            let at = (event.timing() as usize).clamp(done, frames);
            engine.render_channels(channels, done..at);
            done = at;
            let Some(event) = events::translate(event, context.plugin_api(), &self.params) else {
                continue;
            };
            if let Event::Controller { channel, number, value } = event
                && Binding::can_learn(number)
            {
                let binding = setup.binding(channel, number);
                let is_taken = self.probe.offer_controller(channel, number) || binding.is_some();
                if let Some(binding) = binding {
                    self.params.set_travel(binding.param, binding.travel_nrm(value));
                    self.params.update(engine);
                    self.probe.wake();
                }
                // A pedal that was down when it was learned must still come up.
                if is_taken && !(matches!(number, cc::SUSTAIN | cc::SOSTENUTO) && value < 64) {
                    continue;
                }
            }
            engine.handle(event);
        }
        engine.render_channels(channels, done..frames);
        while let Some(note) = engine.next_ended_note() {
            if note.id != Some(editor::NOTE_ID) {
                let _host_has_no_room =
                    context.try_send_event(events::note_end(note, frames.saturating_sub(1) as u32));
            }
        }
        self.repaint.request_repaint_with(self.probe.publish(engine, channels[0], channels[1]));
        if engine.is_silent() { ProcessStatus::Normal } else { ProcessStatus::KeepAlive }
    }
}

impl ClapPlugin for Maemi {
    const CLAP_ID: &'static str = "org.maemi.maemi";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("A physically modelled cicada");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::Instrument,
        ClapFeature::Synthesizer,
        ClapFeature::Stereo,
        ClapFeature::Surround,
    ];
    const CLAP_POLY_MODULATION_CONFIG: Option<PolyModulationConfig> = Some(PolyModulationConfig {
        max_voice_capacity: POLYPHONY as u32,
        supports_overlapping_voices: true,
    });

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        remote::declare(&self.params, context);
    }
}

impl Vst3Plugin for Maemi {
    const VST3_CLASS_ID: [u8; 16] = *b"MaemiCicadaSynth";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
}

nice_export_clap!(Maemi);
nice_export_vst3!(Maemi);
