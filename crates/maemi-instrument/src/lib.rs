//! CLAP and VST3. This translates the host's events and does nothing else.

mod clap;
mod events;
mod guard;
mod host_params;
mod kept;
mod mts;
mod processor;
mod remote;
mod setup;
pub mod standalone;
mod state;
mod sysex;
mod vst3;
mod window;

pub use clap::clap_entry;
pub use vst3::*;

use guard::contained;
use host_params::HostParams;
use maemi_editor::{self as editor, Devices, Feed, Probe};
use maemi_engine::engine::{POLYPHONY, Speakers};
use nice_plug::prelude::*;
use processor::{Links, Processor};
use setup::{ProjectCell, SetupFeed};
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::Ordering;

thread_local! {
    /// The framework makes each instance with `default`, which can be given nothing but this.
    static PREPARED: Cell<Option<Box<Maemi>>> = const { Cell::new(None) };
}

/// What the host is to learn, on its main thread.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    /// The project has something new to save.
    Project,
    /// That, and the parameters have moved without the host.
    Values,
}

pub enum Task {
    Tell(Change),
    /// Reads the user's presets, once program changes are on.
    FindPrograms,
}

pub struct Maemi {
    params: Arc<HostParams>,
    processor: Option<Box<Processor>>,
    setups: SetupFeed,
    api: PluginApi,
    /// A CLAP host has stopped processing, and the next reset only means that it starts again.
    is_asleep: bool,
    /// The processor has panicked. It is silent until the next activation makes another.
    has_failed: bool,
    probe: Probe,
    /// Until the editor takes it.
    feed: Option<Feed>,
    repaint: window::Repaint,
    /// The framework takes it.
    tell_host: Option<Box<dyn Fn(Change) + Send>>,
    /// Only the standalone has these two.
    devices: Option<Arc<dyn Devices>>,
    midi: Option<standalone::MidiQueue>,
}

impl Default for Maemi {
    fn default() -> Self {
        PREPARED.take().map_or_else(Self::new, |prepared| *prepared)
    }
}

impl Maemi {
    /// For the next instance that the framework makes on this thread.
    fn prepare(tell_host: impl Fn(Change) + Send + 'static) {
        Self { tell_host: Some(Box::new(tell_host)), ..Self::new() }.hand_over();
    }

    fn hand_over(self) {
        PREPARED.set(Some(Box::new(self)));
    }

    fn new() -> Self {
        let (probe, feed) = editor::link();
        let (project, setups) = ProjectCell::new();
        Self {
            params: Arc::new(HostParams::new(project)),
            setups,
            processor: None,
            api: PluginApi::Standalone,
            is_asleep: false,
            has_failed: false,
            probe,
            feed: Some(feed),
            repaint: Default::default(),
            tell_host: None,
            devices: None,
            midi: None,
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
    type SysExMessage = sysex::SysEx;
    type BackgroundTask = Task;

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let (tell_host, params) = (self.tell_host.take(), self.params.clone());
        Box::new(move |task| match task {
            Task::Tell(change) => tell_host.iter().for_each(|tell| tell(change)),
            Task::FindPrograms => _ = contained(|| params.project.find_programs()),
        })
    }

    fn editor(&mut self, tasks: AsyncExecutor<Self>) -> Option<Self::Editor> {
        let mark_modified = Box::new(move || tasks.execute_gui(Task::Tell(Change::Project)));
        let link = window::Link::new(self.params.clone(), self.devices.take(), mark_modified);
        Some(window::Window::new(link, self.feed.take()?, self.repaint.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::filter(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let speakers = match layout.main_output_channels.map(NonZeroU32::get) {
            Some(6) => Speakers::Surround51,
            Some(8) => Speakers::Surround71,
            _ => Speakers::Stereo,
        };
        if contained(|| self.prepare_processor(config.sample_rate, speakers)).is_none() {
            return false;
        }
        (self.api, self.is_asleep) = (context.plugin_api(), false);
        self.params.mark_changed();
        self.setups.restart();
        true
    }

    fn stop_processing(&mut self) {
        self.is_asleep = true;
    }

    /// The framework also calls this whenever processing starts, which in VST3 is the only time.
    /// That must not move the player's controllers.
    fn reset(&mut self) {
        let is_waking = std::mem::take(&mut self.is_asleep) || self.api == PluginApi::Vst3;
        self.guarded(|maemi| match &mut maemi.processor {
            Some(processor) if is_waking => processor.engine.clear_notes(),
            Some(processor) => processor.engine.reset(),
            None => {}
        });
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        self.guarded(|maemi| maemi.render(buffer, context)).unwrap_or_else(|| {
            buffer.as_slice().iter_mut().for_each(|channel| channel.fill(0.0));
            ProcessStatus::Normal
        })
    }
}

impl Maemi {
    /// After a panic the sound stops, and the parameters and the project can still be saved.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.has_failed {
            return None;
        }
        let outcome = contained(|| work(self));
        if outcome.is_none() {
            self.has_failed = true;
            self.params.has_failed.store(true, Ordering::Relaxed);
            self.repaint.request();
        }
        outcome
    }

    fn prepare_processor(&mut self, rate_hz: f32, speakers: Speakers) {
        if std::mem::take(&mut self.has_failed) {
            self.processor = None;
        }
        // Ardour activates again on its audio thread, at the end of each export.
        match &mut self.processor {
            Some(processor) if processor.format == (rate_hz, speakers) => processor.restart(),
            old => {
                // A bounce may start with a program change, before any task has run.
                if self.params.takes_programs() {
                    self.params.project.find_programs();
                }
                *old = Some(Box::new(Processor::new(rate_hz, speakers, old.as_deref())))
            }
        }
    }

    fn render(
        &mut self,
        buffer: &mut Buffer,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Self { processor, params, setups, probe, midi, .. } = self;
        let (Some(processor), channels @ [_, _, ..]) = (processor, buffer.as_slice()) else {
            return ProcessStatus::Normal;
        };
        processor.process(channels, context, Links { params, setups, probe, midi });
        if let [left, right, ..] = channels {
            probe.add_recording(left, right, processor.format.0);
        }
        let engine = &processor.engine;
        if probe.publish(engine, channels[0], channels[1]) {
            self.repaint.request();
        }
        // `Normal` would let a CLAP host sleep, and the framework has no way to wake it for the
        // editor's keys or the drone.
        engine.tail_frames().map_or(ProcessStatus::KeepAlive, ProcessStatus::Tail)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn after_a_panic_the_sound_stops_the_project_is_saved_and_an_activation_mends_it() {
        let mut maemi = Maemi::new();
        maemi.prepare_processor(48_000.0, Speakers::Stereo);
        maemi.params.project.edit(|project| project.preset = Some("Mine".into()));
        assert_eq!(maemi.guarded(|_| -> u8 { panic!("a fault") }), None);
        assert_eq!(maemi.guarded(|_| 1), None);
        assert!(maemi.params.has_failed.load(Ordering::Relaxed));
        assert_eq!(maemi.params.serialize_fields()["preset"], "Mine");
        maemi.prepare_processor(48_000.0, Speakers::Stereo);
        assert_eq!(maemi.guarded(|maemi| maemi.processor.is_some()), Some(true));
    }
}
