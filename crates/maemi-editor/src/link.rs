//! What passes between the audio thread and the editor, with no locks.

use crate::clip::{Clip, ClipPlayer};
use atomic_float::{AtomicF32, AtomicF64};
use maemi_engine::engine::{Engine, Event, Snapshot};
use maemi_files::midi::tempo_param;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU16, Ordering::Relaxed};

/// A third of a second at 192 kHz. What a stalled editor has no room for is dropped.
const SAMPLE_CAPACITY: usize = 1 << 16;
const EVENT_CAPACITY: usize = 256;
/// States of MIDI learn. Any other is the channel and the controller that were heard.
const IDLE: u16 = 0;
const LISTENING: u16 = 1;

#[derive(Default)]
struct Shared {
    open: AtomicBool,
    peak: AtomicF32,
    learn: AtomicU16,
    is_browsing: AtomicBool,
    /// The tempo that plays, and the one chosen in the standalone's window. 0 is none.
    tempo_bpm: AtomicF64,
    chosen_tempo_bpm: AtomicF64,
}

/// The audio thread's end.
pub struct Probe {
    shared: Arc<Shared>,
    snapshots: triple_buffer::Input<Snapshot>,
    samples: rtrb::Producer<f32>,
    events: rtrb::Consumer<Event>,
    clips: triple_buffer::Output<Clip>,
    clip_player: ClipPlayer,
    /// Whether the editor already knows that all is silent.
    told_of_silence: bool,
}

/// The editor's end.
pub struct Feed {
    shared: Arc<Shared>,
    snapshots: triple_buffer::Output<Snapshot>,
    samples: rtrb::Consumer<f32>,
    events: rtrb::Producer<Event>,
    clips: triple_buffer::Input<Clip>,
    clip: Clip,
}

pub fn link() -> (Probe, Feed) {
    let shared = Arc::<Shared>::default();
    let (snapshots_in, snapshots_out) = triple_buffer::triple_buffer(&Snapshot::default());
    let (samples_in, samples_out) = rtrb::RingBuffer::new(SAMPLE_CAPACITY);
    let (events_in, events_out) = rtrb::RingBuffer::new(EVENT_CAPACITY);
    let (clips_in, clips_out) = triple_buffer::triple_buffer(&Clip::default());
    let probe = Probe {
        clips: clips_out,
        clip_player: ClipPlayer::default(),
        shared: shared.clone(),
        snapshots: snapshots_in,
        samples: samples_in,
        events: events_out,
        told_of_silence: false,
    };
    (
        probe,
        Feed {
            shared,
            snapshots: snapshots_out,
            samples: samples_out,
            events: events_in,
            clips: clips_in,
            clip: Clip::default(),
        },
    )
}

impl Probe {
    /// Hands the engine what was played on screen.
    pub fn play(&mut self, engine: &mut Engine) {
        while let Ok(event) = self.events.pop() {
            engine.handle(event);
        }
    }

    /// Whether the user is going through the presets.
    pub fn is_browsing(&self) -> bool {
        self.shared.is_browsing.load(Relaxed)
    }

    /// The tempo that the user has set in the standalone's window, if any.
    pub fn chosen_tempo(&self) -> Option<f64> {
        Some(self.shared.chosen_tempo_bpm.load(Relaxed)).filter(|&bpm| bpm > 0.0)
    }

    /// Adds the recording that is being compared with its fit, if any.
    pub fn add_recording(&mut self, left: &mut [f32], right: &mut [f32], rate_hz: f32) {
        self.clip_player.add(self.clips.read(), left, right, rate_hz);
    }

    /// Tells whether the editor was waiting for a controller to learn.
    pub fn offer_controller(&mut self, channel: u8, number: u8) -> bool {
        let heard = u16::from_be_bytes([channel + 1, number]);
        let before = self.shared.learn.compare_exchange(LISTENING, heard, Relaxed, Relaxed);
        let is_taken = before.is_ok() || before == Err(heard);
        self.told_of_silence &= !is_taken;
        is_taken
    }

    /// Has the editor paint once more, even in silence.
    pub fn wake(&mut self) {
        self.told_of_silence = false;
    }

    /// Shows the editor a rendered block, and tells whether it has anything new to paint.
    pub fn publish(&mut self, engine: &Engine, left: &[f32], right: &[f32]) -> bool {
        let bpm = engine.beats_per_minute();
        self.told_of_silence &= self.shared.tempo_bpm.swap(bpm, Relaxed) == bpm;
        if !self.shared.open.load(Relaxed) {
            self.told_of_silence = false;
            return false;
        }
        let silent = engine.is_silent() && !self.clip_player.is_heard();
        if std::mem::replace(&mut self.told_of_silence, silent) && silent {
            return false;
        }
        engine.inspect(self.snapshots.input_buffer_mut());
        self.snapshots.publish();
        let mut peak = 0.0f32;
        for (left, right) in left.iter().zip(right) {
            peak = peak.max(left.abs()).max(right.abs());
            let _dropped_if_full = self.samples.push(0.5 * (left + right));
        }
        self.shared.peak.fetch_max(peak, Relaxed);
        true
    }
}

impl Feed {
    pub(super) fn set_open(&mut self, open: bool) {
        while self.next_sample().is_some() {}
        self.shared.open.store(open, Relaxed);
        self.listen(false);
        self.set_browsing(false);
        self.play_recording(None);
    }

    pub(super) fn set_browsing(&self, is_browsing: bool) {
        self.shared.is_browsing.store(is_browsing, Relaxed);
    }

    pub(super) fn tempo_bpm(&self) -> f64 {
        let known = [&self.shared.chosen_tempo_bpm, &self.shared.tempo_bpm];
        let bpm = known.into_iter().map(|bpm| bpm.load(Relaxed)).find(|&bpm| bpm > 0.0);
        bpm.unwrap_or(tempo_param().default.into())
    }

    pub(super) fn choose_tempo(&self, bpm: f64) {
        self.shared.chosen_tempo_bpm.store(bpm, Relaxed);
    }

    pub(super) fn is_playing_recording(&self) -> bool {
        self.clip.is_on
    }

    /// A recording that is stopped stays for its fade.
    pub(super) fn play_recording(&mut self, samples: Option<Arc<[f32]>>) {
        if self.clip.is_on || samples.is_some() {
            self.clip = Clip {
                is_on: samples.is_some(),
                samples: samples.unwrap_or_else(|| self.clip.samples.clone()),
            };
            self.clips.write(self.clip.clone());
        }
    }

    /// While `wanted`, waits for a controller. Returns its channel and number when one has moved.
    pub(super) fn listen(&self, wanted: bool) -> Option<(u8, u8)> {
        if !wanted {
            self.shared.learn.store(IDLE, Relaxed);
            return None;
        }
        let state = self.shared.learn.compare_exchange(IDLE, LISTENING, Relaxed, Relaxed).err()?;
        let [channel, number] = state.to_be_bytes();
        Some((channel.checked_sub(1)?, number))
    }

    pub(super) fn snapshot(&mut self) -> &Snapshot {
        self.snapshots.read()
    }

    pub(super) fn take_peak(&self) -> f32 {
        self.shared.peak.swap(0.0, Relaxed)
    }

    pub(super) fn next_sample(&mut self) -> Option<f32> {
        self.samples.pop().ok()
    }

    /// While the host is not processing, the queue fills. Half of it is kept for what ends a note
    /// or a bend.
    pub(super) fn send(&mut self, event: Event) {
        let ends = matches!(
            event,
            Event::NoteOff(_) | Event::Choke(_) | Event::PitchBend { value: 8192, .. }
        );
        if self.events.slots() > if ends { 0 } else { EVENT_CAPACITY / 2 } {
            let _has_room = self.events.push(event);
        }
    }
}
