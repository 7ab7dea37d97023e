//! Which of the computer's keys the editor uses. The others are the host's shortcuts.

use super::keyboard::is_typing_key;
use egui::{Key, Modifiers};

/// With Ctrl, or Cmd on a Mac.
pub const ZOOM_IN: [Key; 2] = [Key::Plus, Key::Equals];
pub const ZOOM_OUT: Key = Key::Minus;
pub const ZOOM_RESET: Key = Key::Num0;

/// As they stand after a frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct KeyClaims {
    pub(super) is_in_field: bool,
    pub(super) has_focus: bool,
    pub(super) typing_keys: bool,
}

impl KeyClaims {
    /// `key` is what the user's layout makes of the key, and `place` where it lies on a US one.
    pub fn include(self, key: Key, place: Key, modifiers: Modifiers) -> bool {
        if modifiers.command {
            let is_shortcut =
                ZOOM_IN.contains(&key) || [Key::Z, Key::Y, ZOOM_OUT, ZOOM_RESET].contains(&key);
            return is_shortcut || self.is_in_field && ![Key::S, Key::Q].contains(&key);
        }
        // The focused control takes digits, arrows and the like, and never Space or a letter.
        let is_letter = matches!(key.name().as_bytes(), [b'A'..=b'Z']);
        let is_function =
            matches!(key.name().as_bytes(), [b'F', b'1'..=b'9', ..]) && !modifiers.shift;
        self.is_in_field
            || key == Key::Tab
            || self.has_focus && key != Key::Space && !is_letter && !is_function
            || self.typing_keys && is_typing_key(place, modifiers)
    }
}
