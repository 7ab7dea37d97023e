//! The instrument, for other programs.

use crate::{Error, Phase, Preset};
use maemi_engine::engine::{Engine, Event, param_index, params};
use maemi_engine::params::Kind;
use maemi_files::patch::{Bank, Library, Patch, Programs};
use std::sync::LazyLock;

const NOTE_OFF: u8 = 0x80;
const NOTE_ON: u8 = 0x90;
const PROGRAM_CHANGE: u8 = 0xC0;
const INTERLEAVED_BLOCK_FRAMES: usize = 256;

static FACTORY: LazyLock<Programs> = LazyLock::new(|| Programs::of(&Library::factory()));

/// The instrument: notes and parameters go in, and stereo samples come out.
///
/// It can be sent to the audio thread. After [`Self::new`], nothing here allocates, locks or does
/// I/O, except [`Self::set_text`] and a call that returns an error. Notes and changes act from the
/// next frame that is rendered, and the size of the buffers never changes the sound.
pub struct Synth {
    engine: Engine,
    /// Only its values are kept up.
    patch: Patch,
    /// One for each channel.
    banks: [Bank; 16],
}

impl Synth {
    /// The `Init` sound at a sample rate from 8 to 768 kHz.
    pub fn new(rate_hz: f32) -> Self {
        LazyLock::force(&FACTORY);
        Self { engine: Engine::new(rate_hz), patch: Patch::default(), banks: Default::default() }
    }

    /// Takes a preset's sound. Notes carry on, and the MPE and tuning parameters stay as they are.
    pub fn load(&mut self, preset: &Preset) {
        self.load_patch(&preset.0.patch);
    }

    /// Sets a parameter in its own unit, such as `set("sustain", 30.0)` for 30 %. A value beyond
    /// the range counts as the end of the range. A switch is 0 or 1, and choices count from 0.
    pub fn set(&mut self, id: &str, value: f32) -> Result<(), Error> {
        self.store(index_of(id)?, value);
        Ok(())
    }

    /// Sets a parameter as a person would type it, such as `set_text("model", "forest")` or
    /// `set_text("mi_length", "1.5 s")`. A value beyond the range is an error.
    pub fn set_text(&mut self, id: &str, text: &str) -> Result<(), Error> {
        let (index, mut patch) = (index_of(id)?, self.patch.clone());
        patch.set_text(id, text).map_err(Error::new)?;
        self.store(index, patch.values()[index]);
        Ok(())
    }

    /// A parameter's value, as [`Self::set`] takes it.
    pub fn get(&self, id: &str) -> Result<f32, Error> {
        Ok(self.patch.values()[index_of(id)?])
    }

    /// Starts a note on channel 1. Both numbers go up to 127, and key 69 is 440 Hz.
    pub fn note_on(&mut self, key: u8, velocity: u8) {
        self.midi([NOTE_ON, key.min(127), velocity.min(127)]);
    }

    /// Lets go of a note, which then sings its ending.
    pub fn note_off(&mut self, key: u8) {
        self.midi([NOTE_OFF, key.min(127), 0]);
    }

    /// Starts a phase of the call on all held notes.
    pub fn trigger(&mut self, phase: Phase) {
        self.engine.handle(Event::Trigger(phase));
    }

    /// Takes any MIDI channel message: a note, a controller, pressure or a bend. Pad one of two
    /// bytes with a 0. With `program_change` on, a program change loads that factory preset.
    pub fn midi(&mut self, message: [u8; 3]) {
        let bank = &mut self.banks[usize::from(message[0] & 0x0F)];
        if let Some(event) = Event::from_midi(message) {
            bank.follow(event);
            self.engine.handle(event);
        } else if message[0] & 0xF0 == PROGRAM_CHANGE
            && self.patch.settings().midi.program_change
            && let Some(preset) = FACTORY.get(*bank, message[1])
        {
            self.load_patch(&preset.patch);
        }
    }

    /// Overwrites as many frames as both sides have room for. Samples stay between −1 and 1.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.engine.render(left, right);
    }

    /// Overwrites a buffer in which left and right take turns.
    pub fn render_interleaved(&mut self, samples: &mut [f32]) {
        let [mut left, mut right] = [[0.0; INTERLEAVED_BLOCK_FRAMES]; 2];
        let (frames, odd_sample) = samples.as_chunks_mut::<2>();
        for block in frames.chunks_mut(INTERLEAVED_BLOCK_FRAMES) {
            self.render(&mut left[..block.len()], &mut right);
            for (frame, (left, right)) in block.iter_mut().zip(left.into_iter().zip(right)) {
                *frame = [left, right];
            }
        }
        odd_sample.fill(0.0);
    }

    /// Whether every note and echo has ended. A forest with `drone` on starts at the next render.
    pub fn is_silent(&self) -> bool {
        self.engine.is_silent()
    }

    fn load_patch(&mut self, patch: &Patch) {
        self.engine.change_sound();
        for (index, &value) in patch.values().iter().enumerate() {
            if params()[index].is_sound() {
                self.store(index, value);
            }
        }
        patch.extras.apply(&mut self.engine);
    }

    fn store(&mut self, index: usize, value: f32) {
        let (param, before) = (&params()[index], self.patch.values()[index]);
        self.patch.set(index, value);
        let value = self.patch.values()[index];
        self.engine.set(index, value);
        if param.kind == Kind::Trigger && value > before {
            let phases = Phase::ALL.into_iter().filter(|phase| phase.param_id() == param.id);
            phases.for_each(|phase| self.trigger(phase));
        }
    }
}

fn index_of(id: &str) -> Result<usize, Error> {
    param_index(id).map_or_else(|| maemi_files::patch::find_param(id).map_err(Error::new), Ok)
}
