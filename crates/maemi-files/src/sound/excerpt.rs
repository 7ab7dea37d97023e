//! One held key as a sound of an exact length: with an ending, or as a loop with no seam.

use super::Format;
use crate::patch::Patch;
use anyhow::Result;
use maemi_engine::engine::{CallMode, Engine, Event, Note};
use maemi_engine::models::Phase;
use std::f32::consts::FRAC_PI_2;

const BLOCK_FRAMES: usize = 2048;
/// A loop starts once the attack is over and the echoes have built up.
const LEAD_IN_S: f64 = 4.0;
/// Long enough that singers seem to come and go by themselves.
const CROSSFADE_S: f64 = 3.0;
/// Takes away what still rings at the end.
const FADE_OUT_S: f64 = 0.05;
const QUICK_ENDING_S: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub struct Excerpt {
    pub key: u8,
    pub velocity: u8,
    pub length_s: f64,
    /// How long before the end the key is let go. `None` makes a loop.
    pub ending_s: Option<f64>,
}

/// About how long a note goes on after it has been held this long.
pub fn ending_s(patch: &Patch, held_s: f64) -> f64 {
    let (settings, song) = (patch.settings(), &patch.extras.song);
    let (outdoors, models) = (&settings.outdoors, &settings.models);
    let mi_ms = if song.is_empty() {
        models.call.mi_ms
    } else {
        song.part_ms(Phase::Mi) / models.pattern.speed()
    };
    let echoes_s = if outdoors.reverb_pct > 0.0 { f64::from(outdoors.reverb_s) } else { 0.0 };
    echoes_s
        + match settings.playing.call {
            _ if models.pattern.quick_notes => QUICK_ENDING_S,
            CallMode::Manual => f64::from(settings.playing.gate_ms) / 1000.0,
            _ => held_s.min(f64::from(mi_ms) / 1000.0),
        }
}

impl Excerpt {
    /// It has the engine's tempo. `sink` gets the channels of each block. `progress` gets the share that is done, and may stop
    /// the work with an error.
    pub fn render(
        self,
        mut engine: Engine,
        format: Format,
        mut sink: impl FnMut(&[&mut [f32]]) -> Result<()>,
        progress: impl FnMut(f64) -> Result<()>,
    ) -> Result<()> {
        let frames_of = |seconds: f64| (seconds * f64::from(format.rate_hz)).round() as usize;
        let length = frames_of(self.length_s);
        let (lead_in, overlap) = match self.ending_s {
            Some(_) => (0, 0),
            None => (frames_of(LEAD_IN_S), frames_of(CROSSFADE_S).min(length / 2)),
        };
        let beats_per_minute = engine.beats_per_minute();
        engine.handle(Event::Transport { beats_per_minute, beats: Some(0.0) });
        let note = Note { channel: 0, key: self.key, id: None };
        engine.handle(Event::NoteOn { note, velocity_nrm: f32::from(self.velocity) / 127.0 });
        let channels = usize::from(format.channels.max(2));
        let buffers = vec![vec![0.0; BLOCK_FRAMES]; channels];
        let mut tape =
            Tape { engine, buffers, done: 0, total: lead_in + overlap + length, progress };

        if let Some(ending_s) = self.ending_s {
            let ending = frames_of(ending_s + FADE_OUT_S).min(length / 2);
            let fade = frames_of(FADE_OUT_S).min(ending);
            tape.run(length - ending, |_, block| sink(block))?;
            tape.engine.handle(Event::ReleaseAll);
            tape.run(ending - fade, |_, block| sink(block))?;
            return tape.run(fade, |start, block| {
                for_each_sample(start, block, |at, _, sample| {
                    *sample *= 1.0 - (at + 1) as f32 / fade as f32;
                });
                sink(block)
            });
        }
        // The end fades into what came just before the first frame, at constant power.
        let mut before = vec![vec![0.0; overlap]; channels];
        tape.run(lead_in, |_, _| Ok(()))?;
        tape.run(overlap, |start, block| {
            for_each_sample(start, block, |at, channel, sample| before[channel][at] = *sample);
            Ok(())
        })?;
        tape.run(length - overlap, |_, block| sink(block))?;
        tape.run(overlap, |start, block| {
            for_each_sample(start, block, |at, channel, sample| {
                let (rising, falling) = (FRAC_PI_2 * (at + 1) as f32 / overlap as f32).sin_cos();
                *sample = (falling * *sample + rising * before[channel][at]).clamp(-1.0, 1.0);
            });
            sink(block)
        })
    }
}

struct Tape<Progress> {
    engine: Engine,
    buffers: Vec<Vec<f32>>,
    /// Frames.
    done: usize,
    total: usize,
    progress: Progress,
}

impl<Progress: FnMut(f64) -> Result<()>> Tape<Progress> {
    /// Renders so many frames, and hands over each block with its place among them.
    fn run(
        &mut self,
        frames: usize,
        mut take: impl FnMut(usize, &mut [&mut [f32]]) -> Result<()>,
    ) -> Result<()> {
        for start in (0..frames).step_by(BLOCK_FRAMES) {
            let count = BLOCK_FRAMES.min(frames - start);
            let mut block: Vec<_> = self.buffers.iter_mut().map(|it| &mut it[..count]).collect();
            self.engine.render_channels(&mut block, 0..count);
            take(start, &mut block)?;
            self.done += count;
            (self.progress)(self.done as f64 / self.total as f64)?;
        }
        Ok(())
    }
}

/// Calls `change` with each sample's frame and channel.
fn for_each_sample(
    start: usize,
    block: &mut [&mut [f32]],
    mut change: impl FnMut(usize, usize, &mut f32),
) {
    for (channel, samples) in block.iter_mut().enumerate() {
        (start..).zip(samples.iter_mut()).for_each(|(at, sample)| change(at, channel, sample));
    }
}
