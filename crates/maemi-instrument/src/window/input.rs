//! Gathers baseview's events as egui's, until the next frame takes them.

use baseview::{MouseButton, MouseCursor, MouseEvent, ScrollDelta};
use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{CursorIcon, Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, pos2, vec2};
use keyboard_types::{KeyState, KeyboardEvent};

pub struct Input {
    pub events: Vec<Event>,
    pub has_focus: bool,
    pointer: Option<Pos2>,
    modifiers: Modifiers,
    /// Opened when it is first needed.
    clipboard: Option<ClipboardContext>,
}

/// A key that has gone down or up.
#[derive(Clone, Copy)]
pub struct Stroke {
    /// What the user's layout makes of it.
    pub key: Key,
    /// Where it lies on a US keyboard.
    pub place: Key,
    pub modifiers: Modifiers,
    pub is_press: bool,
    pub is_repeat: bool,
}

impl Input {
    pub fn new() -> Self {
        Self {
            events: Vec::new(),
            has_focus: true,
            pointer: None,
            modifiers: Modifiers::NONE,
            clipboard: None,
        }
    }

    pub fn set_focus(&mut self, has_focus: bool) {
        self.has_focus = has_focus;
        self.events.push(Event::WindowFocused(has_focus));
    }

    pub fn mouse(&mut self, event: &MouseEvent, pixels_per_point: f32) {
        match *event {
            MouseEvent::CursorMoved { position, modifiers } => {
                self.follow(modifiers);
                self.pointer = Some(pos2(position.x as f32, position.y as f32) / pixels_per_point);
                self.events.extend(self.pointer.map(Event::PointerMoved));
            }
            MouseEvent::ButtonPressed { button, modifiers } => self.button(button, true, modifiers),
            MouseEvent::ButtonReleased { button, modifiers } => {
                self.button(button, false, modifiers)
            }
            MouseEvent::WheelScrolled { delta, modifiers } => {
                let (unit, x, y) = match delta {
                    ScrollDelta::Lines { x, y } => (MouseWheelUnit::Line, x, y),
                    ScrollDelta::Pixels { x, y } => (MouseWheelUnit::Point, x, y),
                };
                let (phase, source) = (egui::TouchPhase::Move, egui::MouseWheelSource::Unknown);
                let modifiers = self.follow(modifiers);
                self.events.push(Event::MouseWheel {
                    unit,
                    delta: vec2(x, y),
                    modifiers,
                    phase,
                    source,
                });
            }
            // The last place is kept, so that a release outside the window still ends a drag.
            MouseEvent::CursorLeft => self.events.push(Event::PointerGone),
            _ => {}
        }
    }

    fn button(&mut self, button: MouseButton, pressed: bool, held: keyboard_types::Modifiers) {
        let (modifiers, button) = match (self.follow(held), button) {
            (modifiers, MouseButton::Left) => (modifiers, PointerButton::Primary),
            (modifiers, MouseButton::Right) => (modifiers, PointerButton::Secondary),
            _ => return,
        };
        self.events.extend(self.pointer.map(|pos| Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers,
        }));
    }

    pub fn key(&mut self, event: &KeyboardEvent) -> Option<Stroke> {
        let (modifiers, is_press) = (self.follow(event.modifiers), event.state == KeyState::Down);
        let stroke = keys_of(event).map(|[key, place]| Stroke {
            key,
            place,
            modifiers,
            is_press,
            is_repeat: event.repeat,
        });
        if let Some(Stroke { key, place, .. }) = stroke {
            let (physical_key, repeat) = (Some(place), event.repeat);
            self.events.push(Event::Key {
                key,
                physical_key,
                pressed: is_press,
                repeat,
                modifiers,
            });
        }
        // AltGr, which types letters, comes as Ctrl with Alt.
        let is_shortcut = (modifiers.command || modifiers.ctrl) && !modifiers.alt;
        let typed = match (stroke.map(|it| it.key), &event.key) {
            _ if !is_press => None,
            (Some(Key::X), _) if is_shortcut => Some(Event::Cut),
            (Some(Key::C), _) if is_shortcut => Some(Event::Copy),
            (Some(Key::V), _) if is_shortcut => {
                self.clipboard().and_then(|it| it.get_contents().ok()).map(Event::Paste)
            }
            (_, keyboard_types::Key::Character(text)) if !is_shortcut => {
                Some(Event::Text(text.clone())).filter(|_| !text.contains(char::is_control))
            }
            _ => None,
        };
        self.events.extend(typed);
        stroke
    }

    pub fn copy(&mut self, text: String) {
        let _nothing_is_lost = self.clipboard().map(|clipboard| clipboard.set_contents(text));
    }

    fn clipboard(&mut self) -> Option<&mut ClipboardContext> {
        self.clipboard = self.clipboard.take().or_else(|| ClipboardContext::new().ok());
        self.clipboard.as_mut()
    }

    fn follow(&mut self, held: keyboard_types::Modifiers) -> Modifiers {
        let mac_cmd = cfg!(target_os = "macos") && held.meta();
        let command = if cfg!(target_os = "macos") { mac_cmd } else { held.ctrl() };
        let modifiers =
            Modifiers { alt: held.alt(), ctrl: held.ctrl(), shift: held.shift(), mac_cmd, command };
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.events.push(Event::ModifiersChanged(modifiers));
        }
        modifiers
    }
}

/// The key and its place. Where egui has no name for one of them, the other stands in.
fn keys_of(event: &KeyboardEvent) -> Option<[Key; 2]> {
    let key = Key::from_name(&event.key.to_string());
    let place = Key::from_name(event.code.to_string().trim_start_matches("Key"));
    Some([key.or(place)?, place.or(key)?])
}

pub fn cursor(icon: CursorIcon) -> MouseCursor {
    match icon {
        CursorIcon::PointingHand | CursorIcon::Grab => MouseCursor::Hand,
        CursorIcon::Text => MouseCursor::Text,
        CursorIcon::ResizeVertical => MouseCursor::NsResize,
        CursorIcon::ResizeHorizontal => MouseCursor::EwResize,
        CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
        _ => MouseCursor::Default,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use keyboard_types::Code;

    #[test]
    fn a_key_has_its_letter_and_its_place_on_any_layout() {
        let keys = |text: &str, code| {
            let key = keyboard_types::Key::Character(text.into());
            keys_of(&KeyboardEvent { key, code, ..Default::default() })
        };
        assert_eq!(keys("Z", Code::KeyZ), Some([Key::Z, Key::Z]));
        assert_eq!(keys("q", Code::KeyA), Some([Key::Q, Key::A]));
        assert_eq!(keys("ф", Code::KeyA), Some([Key::A, Key::A]));
        assert_eq!(keys("+", Code::BracketRight).map(|it| it[0]), Some(Key::Plus));
        assert_eq!(keys("-", Code::Minus).map(|it| it[0]), Some(Key::Minus));
    }
}
