//! The presets that MIDI program changes load.

use super::{Library, Preset};
use maemi_engine::engine::Event;
use std::path::PathBuf;

const PER_BANK: usize = 128;
const BANK_SELECT: [u8; 2] = [0, 32];

/// Bank 0 has the factory's presets, which keep their numbers. The user's follow from bank 1, in
/// the order of their files' names.
#[derive(Clone, Debug, Default)]
pub struct Programs {
    factory: Vec<Preset>,
    /// A file that cannot be read keeps its number.
    users: Vec<Option<Preset>>,
}

impl Programs {
    pub fn of(library: &Library) -> Self {
        let of_file = |path: Option<&PathBuf>| {
            library
                .entries()
                .iter()
                .filter(|entry| entry.path.as_ref() == path)
                .map(|entry| entry.preset.clone())
                .collect::<Vec<_>>()
        };
        Self {
            factory: of_file(None),
            users: library.files.iter().map(|path| of_file(Some(path)).pop()).collect(),
        }
    }

    /// Both count from 0.
    pub fn get(&self, Bank([coarse, fine]): Bank, program: u8) -> Option<&Preset> {
        // Keyboards count banks with one controller or with the other.
        match usize::from(coarse.max(fine)).checked_sub(1) {
            None => self.factory.get(usize::from(program)),
            Some(bank) => self.users.get(bank * PER_BANK + usize::from(program))?.as_ref(),
        }
    }
}

/// The latest values of CC 0 and CC 32, on any channel.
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
