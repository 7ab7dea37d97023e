//! A small CLAP host: the test's thread is the main thread, and audio runs on another.

use std::cell::Cell;
use std::env;
use std::ffi::CString;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};
use std::{panic, thread};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::state::{HostState, HostStateImpl, PluginState};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;

use crate::heap::HeapUse;
use crate::score::{Message, Score, Stereo, clap_id, transport};

pub const RATE_HZ: f64 = 48_000.0;
pub const MAX_BLOCK_FRAMES: usize = 8192;

/// The library that `MAEMI_CLAP` names, as `cargo xtask test` does with the bundle. Cargo builds no
/// such library for a plain `cargo test`, which therefore gets the same entry point linked in.
pub static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
    // SAFETY: either is our own plug-in, whose initialisers are sound to run.
    let entry = match env::var_os("MAEMI_CLAP") {
        Some(path) => unsafe { PluginEntry::load(path) },
        None => unsafe {
            PluginEntry::load_from_raw(&*(&raw const maemi::plugin::clap_entry).cast(), c"")
        },
    };
    entry.unwrap_or_else(|error| panic!("cannot load the plug-in: {error}"))
});

pub use maemi::engine::params;

thread_local! {
    static IS_AUDIO_THREAD: Cell<bool> = const { Cell::new(false) };
}

#[derive(Default)]
pub struct Shared {
    callback_requested: AtomicBool,
    pub is_dirty: AtomicBool,
    /// The size that the editor has asked its window to take.
    pub requested_size: Mutex<Option<GuiSize>>,
}

impl SharedHandler<'_> for Shared {
    // Audio runs whenever a test renders, and only a test decides when to activate.
    fn request_restart(&self) {}
    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback_requested.store(true, Ordering::Relaxed);
    }
}

impl HostThreadCheckImpl for Shared {
    fn is_main_thread(&self) -> bool {
        !IS_AUDIO_THREAD.get()
    }

    fn is_audio_thread(&self) -> bool {
        IS_AUDIO_THREAD.get()
    }
}

impl HostGuiImpl for Shared {
    // Only a test decides when the window opens and closes, and no test needs the hints.
    fn resize_hints_changed(&self) {}
    fn closed(&self, _: bool) {}

    fn request_show(&self) -> Result<(), HostError> {
        Err(HostError::Message("the host shows the window"))
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Err(HostError::Message("the host hides the window"))
    }

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.requested_size.lock().unwrap() = Some(size);
        Ok(())
    }
}

pub struct MainThread<'a>(&'a Shared);

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl HostStateImpl for MainThread<'_> {
    fn mark_dirty(&self) {
        self.0.is_dirty.store(true, Ordering::Relaxed);
    }
}

pub type Instance = PluginInstance<Handlers>;
pub type Processor = StartedPluginAudioProcessor<Handlers>;

/// Gives the plug-in its turn on the main thread, if it has asked for one.
pub fn serve_callback(instance: &mut Instance) {
    let requested = |shared: &Shared| shared.callback_requested.swap(false, Ordering::Relaxed);
    if instance.access_shared_handler(requested) {
        instance.call_on_main_thread_callback();
    }
}

pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Shared;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Shared) {
        builder.register::<HostThreadCheck>().register::<HostGui>().register::<HostState>();
    }
}

/// A parameter as the host sees it.
pub struct HostParam {
    pub id: ClapId,
    pub name: String,
    pub group: String,
    pub flags: ParamInfoFlags,
    pub min: f64,
    pub max: f64,
    pub default: f64,
}

/// One instance of Maemi.
pub struct Host {
    // Declared first, so that it is dropped before its instance.
    processor: Option<PluginAudioProcessor<Handlers>>,
    pub instance: Instance,
    /// Everything the plug-in has done to the heap on the audio thread.
    pub audio_heap_use: HeapUse,
    /// The events that it has sent back while rendering.
    pub replies: EventBuffer,
}

impl Host {
    pub fn inactive() -> Self {
        let info = HostInfo::new("Maemi's tests", "Maemi", "", "1").unwrap();
        let instance = PluginInstance::<Handlers>::new(
            |_| Shared::default(),
            |shared| MainThread(shared),
            &ENTRY,
            c"org.maemi.maemi",
            &info,
        );
        Self {
            processor: None,
            instance: instance.unwrap(),
            audio_heap_use: HeapUse::default(),
            replies: EventBuffer::new(),
        }
    }

    /// Ready to play at [`RATE_HZ`], with these parameters typed in beforehand.
    pub fn with(settings: &[(&'static str, &str)]) -> Self {
        let mut host = Self::inactive();
        for (id, text) in settings {
            let value = host.parse(id, text);
            host.set_while_inactive(id, value.unwrap_or_else(|| panic!("{id}={text}")));
        }
        host.activate(RATE_HZ);
        host
    }

    pub fn activate(&mut self, rate_hz: f64) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.into_stopped());
        }
        let configuration = PluginAudioConfiguration {
            sample_rate: rate_hz,
            min_frames_count: 1,
            max_frames_count: MAX_BLOCK_FRAMES as u32,
        };
        let processor = self.instance.activate(|_, _| (), configuration);
        self.processor = Some(processor.unwrap().into());
    }

    pub fn reset(&mut self) {
        self.on_audio_thread(|processor, heap_use| heap_use.watch(|| processor.reset()));
    }

    /// Stops processing. The next render starts it again.
    pub fn sleep(&mut self) {
        let processor = self.processor.as_mut().expect("activate first");
        thread::scope(|scope| {
            scope.spawn(|| {
                IS_AUDIO_THREAD.set(true);
                processor.ensure_processing_stopped();
            });
        });
    }

    /// What the plug-in says after one more frame.
    pub fn status(&mut self) -> ProcessStatus {
        let block = |processor: &mut Processor, heap_use: &mut HeapUse| {
            let (sound, replies) = (&mut Stereo::filled(1, 0.0), &mut OutputEvents::void());
            process_with_status(processor, &[], 0..1, sound, replies, heap_use).1
        };
        self.on_both_threads(block, |_| ())
    }

    pub fn render(&mut self, score: &Score, frames: usize) -> Stereo {
        self.render_in_blocks(score, frames, &[512])
    }

    /// Renders in blocks of the given lengths, taken in turn and over again.
    pub fn render_in_blocks(&mut self, score: &Score, frames: usize, lengths: &[usize]) -> Stereo {
        assert!(score.is_sorted_by_key(|(frame, _)| frame));
        // A host's buffers hold rubbish, so every sample must be written.
        let mut sound = Stereo::filled(frames, f32::NAN);
        // Made beforehand, or the host's own allocation would count against the plug-in.
        let mut replies = EventBuffer::with_capacity(8192);
        self.on_audio_thread(|processor, heap_use| {
            let mut start = 0;
            for length in lengths.iter().cycle() {
                let end = frames.min(start + length);
                let replies = &mut replies.as_output();
                process(processor, score, start..end, &mut sound, replies, heap_use);
                start = end;
                if start == frames {
                    break;
                }
            }
        });
        self.replies = replies;
        sound
    }

    fn on_audio_thread(&mut self, work: impl FnOnce(&mut Processor, &mut HeapUse) + Send) {
        self.on_both_threads(work, |_| ());
    }

    /// Does `audio_work` on the audio thread and, meanwhile, `main_work` on this one.
    pub fn on_both_threads<T: Send>(
        &mut self,
        audio_work: impl FnOnce(&mut Processor, &mut HeapUse) -> T + Send,
        main_work: impl FnOnce(&mut Instance),
    ) -> T {
        let processor = self.processor.as_mut().expect("activate first");
        let heap_use = &mut self.audio_heap_use;
        let result = thread::scope(|scope| {
            let audio = scope.spawn(|| {
                IS_AUDIO_THREAD.set(true);
                let started = heap_use.watch(|| processor.ensure_processing_started());
                audio_work(started.unwrap(), heap_use)
            });
            main_work(&mut self.instance);
            audio.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
        });
        serve_callback(&mut self.instance);
        result
    }

    fn params_extension(&self) -> PluginParams {
        self.instance.plugin_shared_handle().get_extension().unwrap()
    }

    pub fn params(&mut self) -> Vec<HostParam> {
        let extension = self.params_extension();
        let plugin = self.instance.plugin_handle();
        let mut buffer = ParamInfoBuffer::new();
        (0..extension.count(&plugin))
            .map(|index| {
                let info = extension.get_info(&plugin, index, &mut buffer).unwrap();
                HostParam {
                    id: info.id,
                    name: String::from_utf8(info.name.into()).unwrap(),
                    group: String::from_utf8(info.module.into()).unwrap(),
                    flags: info.flags,
                    min: info.min_value,
                    max: info.max_value,
                    default: info.default_value,
                }
            })
            .collect()
    }

    pub fn param(&mut self, id: &str) -> HostParam {
        let found = self.params().into_iter().find(|p| p.id == clap_id(id));
        found.unwrap_or_else(|| panic!("the host is not offered {id}"))
    }

    pub fn value(&mut self, id: &str) -> f64 {
        self.params_extension().get_value(&self.instance.plugin_handle(), clap_id(id)).unwrap()
    }

    pub fn text(&mut self, id: &str, value: f64) -> String {
        let mut buffer = [0; 256];
        let text = self
            .params_extension()
            .value_to_text(&self.instance.plugin_handle(), clap_id(id), value, &mut buffer)
            .unwrap();
        String::from_utf8(text.to_vec()).unwrap()
    }

    pub fn parse(&mut self, id: &str, text: &str) -> Option<f64> {
        let text = CString::new(text).unwrap();
        self.params_extension().text_to_value(&self.instance.plugin_handle(), clap_id(id), &text)
    }

    pub fn set_while_inactive(&mut self, id: &'static str, value: f64) {
        let mut events = EventBuffer::new();
        Message::Param(id, value).push_to(&mut events, 0);
        self.params_extension().flush(
            &mut self.instance.inactive_plugin_handle().unwrap(),
            &events.as_input(),
            &mut OutputEvents::void(),
        );
    }

    fn state_extension(&self) -> PluginState {
        self.instance.plugin_shared_handle().get_extension().unwrap()
    }

    pub fn save(&mut self) -> Vec<u8> {
        let mut state = Vec::new();
        self.state_extension().save(&self.instance.plugin_handle(), &mut state).unwrap();
        state
    }

    /// Whether the plug-in accepted the state.
    pub fn load(&mut self, mut state: &[u8]) -> bool {
        self.state_extension().load(&self.instance.plugin_handle(), &mut state).is_ok()
    }
}

/// Returns how long the plug-in took.
pub fn process(
    processor: &mut Processor,
    score: &Score,
    block: Range<usize>,
    sound: &mut Stereo,
    replies: &mut OutputEvents,
    heap_use: &mut HeapUse,
) -> Duration {
    process_with_status(processor, score, block, sound, replies, heap_use).0
}

fn process_with_status(
    processor: &mut Processor,
    score: &Score,
    block: Range<usize>,
    sound: &mut Stereo,
    replies: &mut OutputEvents,
    heap_use: &mut HeapUse,
) -> (Duration, ProcessStatus) {
    let mut events = EventBuffer::new();
    for (frame, message) in score.iter().filter(|(frame, _)| block.contains(frame)) {
        message.push_to(&mut events, (frame - block.start) as u32);
    }
    let transport = transport(score, block.start, RATE_HZ);
    let channels = [&mut sound.left[block.clone()], &mut sound.right[block]];
    let mut ports = AudioPorts::with_capacity(2, 1);
    let mut outputs = ports.with_output_buffers([AudioPortBuffer {
        latency: 0,
        channels: AudioPortBufferType::f32_output_only(channels),
    }]);
    let start = Instant::now();
    let status = heap_use.watch(|| {
        processor.process(
            &InputAudioBuffers::empty(),
            &mut outputs,
            &events.as_input(),
            replies,
            None,
            transport.as_ref(),
        )
    });
    (start.elapsed(), status.unwrap())
}
