//! Plays a song through the engine, each event on its exact frame.

use anyhow::Result;

use maemi_engine::engine::{Engine, Event};
use maemi_files::patch::Patch;
use maemi_files::sound::Format;

/// Silence is looked for on a step of its own, so that the block size cannot change the length.
const TAIL_STEP_FRAMES: u64 = 64;

/// Far longer than any release. It keeps a sound that never ends from filling the disk.
pub const MAX_TAIL_S: f64 = 120.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Silent,
    /// The engine still sounded [`MAX_TAIL_S`] after the song.
    Cut,
    /// It leads back to the start.
    Looped,
}

pub struct Player<Sink> {
    engine: Engine,
    rate_hz: f64,
    channels: Vec<Vec<f32>>,
    /// The next frame to render.
    frame: u64,
    /// Receives the channels of every block.
    sink: Sink,
}

impl<Sink: FnMut(&[&mut [f32]]) -> Result<()>> Player<Sink> {
    pub fn new(engine: Engine, format: Format, block_frames: usize, sink: Sink) -> Self {
        Self {
            engine,
            rate_hz: format.rate_hz.into(),
            channels: vec![vec![0.0; block_frames]; format.channels.max(2).into()],
            frame: 0,
            sink,
        }
    }

    /// Each program is loaded at its time, before the events of that instant.
    pub fn play(
        mut self,
        events: impl Iterator<Item = (f64, Event)>,
        programs: impl Iterator<Item = (f64, Patch)>,
        length_s: f64,
    ) -> Result<Ending> {
        let mut programs = programs.peekable();
        // Files do leave keys and pedals down.
        for (time_s, event) in events.chain([(length_s, Event::ReleaseAll)]) {
            while let Some((time_s, patch)) = programs.next_if(|program| program.0 <= time_s) {
                self.render_until(self.frame_at(time_s))?;
                self.engine.change_sound();
                patch.apply(&mut self.engine);
            }
            self.render_until(self.frame_at(time_s))?;
            self.engine.handle(event);
        }

        let last_frame = self.frame_at(length_s + MAX_TAIL_S);
        while !self.engine.is_silent() {
            if self.frame >= last_frame {
                return Ok(Ending::Cut);
            }
            self.render_until(self.frame + TAIL_STEP_FRAMES)?;
        }
        Ok(Ending::Silent)
    }

    fn frame_at(&self, time_s: f64) -> u64 {
        (time_s * self.rate_hz).round() as u64
    }

    fn render_until(&mut self, end_frame: u64) -> Result<()> {
        while self.frame < end_frame {
            let frames = (end_frame - self.frame).min(self.channels[0].len() as u64) as usize;
            let mut channels: Vec<_> =
                self.channels.iter_mut().map(|channel| &mut channel[..frames]).collect();
            self.engine.render_channels(&mut channels, 0..frames);
            (self.sink)(&channels)?;
            self.frame += frames as u64;
        }
        Ok(())
    }
}
