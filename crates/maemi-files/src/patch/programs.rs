//! The presets that MIDI program changes load.

use super::{Entry, Library, Preset, Project};
use maemi_engine::engine::Event;

const PER_BANK: usize = 128;
const BANK_SELECT: [u8; 2] = [0, 32];

/// Bank 0 has the factory's presets, and the user's follow from bank 1. All keep their numbers.
#[derive(Clone, Debug, Default)]
pub struct Programs(Library);

impl Programs {
    pub fn of(library: &Library) -> Self {
        Self(library.clone())
    }

    /// Both count from 0.
    pub fn get(&self, bank: Bank, program: u8) -> Option<&Preset> {
        self.entry(bank, program).map(|entry| &entry.preset)
    }

    /// See [`Library::project_of`].
    pub fn project(&self, bank: Bank, program: u8) -> Option<Project> {
        self.entry(bank, program).map(|entry| self.0.project_of(entry))
    }

    fn entry(&self, Bank([coarse, fine]): Bank, program: u8) -> Option<&Entry> {
        let program = usize::from(program);
        // Keyboards count banks with one controller or with the other.
        match usize::from(coarse.max(fine)).checked_sub(1) {
            None => self.0.entries().get(program).filter(|entry| entry.path.is_none()),
            Some(bank) => self.0.users_entry(bank * PER_BANK + program),
        }
    }
}

/// The latest values of CC 0 and CC 32 that it was given. Each channel needs one of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bank([u8; 2]);

impl Bank {
    pub fn follow(&mut self, event: Event) {
        if let Event::Controller { number, value, .. } = event
            && let Some(at) = BANK_SELECT.iter().position(|&it| it == number)
        {
            self.0[at] = value;
        }
    }
}
