//! Plays events into an engine and keeps the result.

use crate::measure::Sound;
use maemi::engine::{Engine, Event};
use maemi::patch::{Extras, Library, Patch, Preset};

/// A held note with no rhythm and no randomness.
pub const STEADY: &str = "call=manual sustain=100% jitter=0";

/// One of the factory's by its name, or one of format 1 as `1/` and its file's stem.
pub fn preset(name: &str) -> Preset {
    let Some(stem) = name.strip_prefix("1/") else {
        return Library::factory().get(name).expect(name).clone();
    };
    Preset::read(
        format!("{}/tests/fixtures/format-1/presets/{stem}.toml", env!("CARGO_MANIFEST_DIR"))
            .as_ref(),
    )
    .unwrap()
}

/// Words such as `sustain=50` and `lfo1.gain=6dB`, after the name of a preset if there is one.
pub fn patch(settings: &str) -> Patch {
    let mut patch = Patch::default();
    for setting in settings.split_whitespace() {
        match setting.split_once('=') {
            Some((id, _)) if id.contains('.') => {
                let route = Extras::parse(&format!("[routes]\n{setting}")).unwrap().routes[0];
                patch.extras.connect(route).unwrap();
            }
            Some((id, value)) => patch.set_text(id, &value.replace('_', " ")).unwrap(),
            None => patch = preset(setting).patch,
        }
    }
    patch
}

pub fn note_hz(key: u8) -> f64 {
    440.0 * ((f64::from(key) - 69.0) / 12.0).exp2()
}

pub fn midi(bytes: [u8; 3]) -> Event {
    Event::from_midi(bytes).unwrap()
}

pub struct Take {
    pub engine: Engine,
    pub left: Sound,
    pub right: Sound,
    pub block_frames: usize,
}

impl Take {
    pub fn new(settings: &str) -> Self {
        Self::at_rate(settings, 48_000.0)
    }

    pub fn at_rate(settings: &str, rate_hz: f32) -> Self {
        Self::of(patch(settings).engine(rate_hz), rate_hz)
    }

    /// The preset's home note for its hold time, and all that follows.
    pub fn home(preset: &str, settings: &str) -> Sound {
        let Preset { note, hold_s, .. } = self::preset(preset);
        let mut take =
            Self::new(&format!("{preset} {settings}")).on(note, 100).wait(hold_s.into()).off(note);
        while !take.engine.is_silent() {
            take = take.wait(0.1);
        }
        take.left
    }

    pub fn of(engine: Engine, rate_hz: f32) -> Self {
        let empty = Sound { samples: Vec::new(), rate_hz: rate_hz.into() };
        Self { engine, left: empty.clone(), right: empty, block_frames: 512 }
    }

    pub fn tap(mut self, name: &str) -> Self {
        let index = self.engine.taps().iter().position(|tap| tap.name == name).unwrap();
        self.engine.set_tap(Some(index));
        self
    }

    pub fn event(mut self, event: Event) -> Self {
        self.engine.handle(event);
        self
    }

    pub fn on(self, key: u8, velocity: u8) -> Self {
        self.event(midi([0x90, key, velocity]))
    }

    pub fn off(self, key: u8) -> Self {
        self.event(midi([0x80, key, 0]))
    }

    pub fn set(mut self, id: &str, value: f32) -> Self {
        self.engine.set(maemi::engine::param_index(id).unwrap(), value);
        self
    }

    pub fn wait(self, seconds: f64) -> Self {
        let frames = (seconds * self.left.rate_hz).round() as usize;
        self.frames(frames)
    }

    pub fn frames(mut self, frames: usize) -> Self {
        let start = self.left.samples.len();
        self.left.samples.resize(start + frames, f32::NAN);
        self.right.samples.resize(start + frames, f32::NAN);
        let lefts = self.left.samples[start..].chunks_mut(self.block_frames);
        for (left, right) in lefts.zip(self.right.samples[start..].chunks_mut(self.block_frames)) {
            self.engine.render(left, right);
        }
        self
    }

    /// Two seconds of one note, once its attack is over.
    pub fn settled(self, key: u8, velocity: u8) -> Sound {
        self.on(key, velocity).wait(2.5).left.span(0.5, 2.5)
    }
}
