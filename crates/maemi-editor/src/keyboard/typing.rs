//! The computer's keys as a piano.

use super::{Finger, USUAL_VELOCITY_NRM};
use crate::link::Feed;
use egui::{Event, Key, Modifiers, Ui};

/// By their places on a US keyboard, in semitones from C.
pub const PIANO: [Key; 16] = {
    use Key::*;
    [A, W, S, E, D, F, T, G, Y, H, U, J, K, O, L, P]
};
const OCTAVE_DOWN: Key = Key::Z;
const OCTAVE_UP: Key = Key::X;

pub fn is_typing_key(place: Key, modifiers: Modifiers) -> bool {
    !modifiers.command
        && !modifiers.ctrl
        && !modifiers.alt
        && (PIANO.contains(&place) || [OCTAVE_DOWN, OCTAVE_UP].contains(&place))
}

pub struct Typing {
    /// The note of the key A.
    pub lowest: u8,
    /// The keys that are down, and their notes.
    pub held: Vec<(Key, u8)>,
}

impl Default for Typing {
    fn default() -> Self {
        Self { lowest: 72, held: Vec::new() }
    }
}

impl Typing {
    pub fn shift_octave(&mut self, octaves: i8) {
        self.lowest = self.lowest.saturating_add_signed(12 * octaves).clamp(24, 96);
    }

    pub fn listen(&mut self, ui: &Ui, is_on: bool, feed: &mut Feed) {
        // The keys' releases would go elsewhere.
        if !is_on || ui.ctx().text_edit_focused() || !ui.input(|input| input.focused) {
            return self.release(feed);
        }
        let stroke = |event: &Event| match *event {
            Event::Key { key, physical_key, pressed, modifiers, .. } => {
                Some((physical_key.unwrap_or(key), pressed, modifiers))
            }
            _ => None,
        };
        let strokes: Vec<_> = ui.input(|input| input.events.iter().filter_map(stroke).collect());
        for (n, &(place, pressed, modifiers)) in strokes.iter().enumerate() {
            let held = self.held.iter().position(|&(other, _)| other == place);
            // X11 repeats a held key as a release with a press straight after it.
            let repeats = strokes.get(n + 1).is_some_and(|next| (next.0, next.1) == (place, true));
            match (pressed, held) {
                (false, Some(at)) if !repeats => Finger::Typing.lift(feed, self.held.remove(at).1),
                (true, None) if is_typing_key(place, modifiers) => self.press(place, feed),
                _ => {}
            }
        }
    }

    fn press(&mut self, place: Key, feed: &mut Feed) {
        let Some(semitones) = PIANO.iter().position(|&other| other == place) else {
            return self.shift_octave(if place == OCTAVE_UP { 1 } else { -1 });
        };
        let key = self.lowest + semitones as u8;
        Finger::Typing.press(feed, key, USUAL_VELOCITY_NRM);
        self.held.push((place, key));
    }

    pub fn release(&mut self, feed: &mut Feed) {
        self.held.drain(..).for_each(|(_, key)| Finger::Typing.lift(feed, key));
    }
}
