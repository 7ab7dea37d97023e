//! An on-screen keyboard that plays, with the keyswitches and the paper's range marked.

use super::link::Feed;
use super::stages::Scene;
use super::theme::{self, rgb};
use egui::{Align2, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use maemi_engine::engine::{Address, Event, KEYSWITCHES, Note};
use maemi_engine::models::Phase;
use std::ops::RangeInclusive;

/// C1 to C8.
const KEYS: RangeInclusive<u8> = 24..=108;
const WHITE_KEYS: f32 = 50.0;
const PAPERS_RANGE: [u8; 2] = [64, 76];
/// Keeps its notes apart from the host's. CLAP hosts count up from 0.
pub const NOTE_ID: i32 = i32::MAX;

#[derive(Default)]
pub struct Keyboard {
    pressed: Option<u8>,
}

fn is_black(key: u8) -> bool {
    matches!(key % 12, 1 | 3 | 6 | 8 | 10)
}

fn key_rect(keys: Rect, key: u8) -> Rect {
    let width = keys.width() / WHITE_KEYS;
    let left =
        keys.left() + width * (*KEYS.start()..key).filter(|&key| !is_black(key)).count() as f32;
    if is_black(key) {
        Rect::from_min_size(
            pos2(left - 0.3 * width - 0.5, keys.top()),
            vec2(0.6 * width, 0.6 * keys.height()),
        )
    } else {
        Rect::from_min_size(pos2(left, keys.top()), vec2(width - 1.0, keys.height()))
    }
}

/// White keys first, so that the black ones lie on top.
fn back_to_front() -> impl DoubleEndedIterator<Item = u8> {
    KEYS.filter(|&key| !is_black(key)).chain(KEYS.filter(|&key| is_black(key)))
}

impl Keyboard {
    pub fn show(&mut self, ui: &Ui, rect: Rect, feed: &mut Feed, scene: &Scene) {
        let keys = rect.with_min_y(rect.top() + 14.0);
        self.play(ui, keys, feed);
        let switches = scene.settings.playing.keyswitches;
        for key in back_to_front() {
            let switch = KEYSWITCHES.iter().position(|&switch| switches && switch == key);
            let held = scene.snapshot.held_keys >> key & 1 == 1 || self.pressed == Some(key);
            let in_range = (PAPERS_RANGE[0]..=PAPERS_RANGE[1]).contains(&key);
            let colour = match switch {
                Some(_) if held => theme::TEXT,
                Some(phase) => theme::phase_colour(Phase::ALL[phase]),
                None if held => theme::AMBER,
                None if is_black(key) => theme::NIGHT,
                None if in_range => rgb(0xd5f5e6),
                None => rgb(0x9fb3aa),
            };
            let face = key_rect(keys, key);
            ui.painter().rect_filled(face, 2.0, colour);
            if key % 12 == 0 {
                let name = format!("C{}", key / 12 - 1);
                theme::caption(
                    ui,
                    face.center_bottom() - vec2(0.0, 2.0),
                    Align2::CENTER_BOTTOM,
                    name,
                    theme::NIGHT,
                );
            }
        }
        let mark = |key, text| {
            let at = key_rect(keys, key).left_top() - vec2(0.0, 3.0);
            theme::caption(ui, at, Align2::LEFT_BOTTOM, text, theme::DIM)
        };
        if switches {
            mark(KEYSWITCHES[0], "Keyswitches: mae, retrig, mi");
        }
        let text = mark(PAPERS_RANGE[0], "The paper's range, E4–E5");
        let end = key_rect(keys, PAPERS_RANGE[1]).right();
        ui.painter().hline(text.right() + 6.0..=end, text.center().y + 1.0, (1.0, theme::JADE));
    }

    pub fn release(&mut self, feed: &mut Feed) {
        if let Some(key) = self.pressed.take() {
            feed.send(Event::NoteOff(Address {
                channel: Some(0),
                key: Some(key),
                id: Some(NOTE_ID),
            }));
        }
    }

    /// The nearer the front of a key, the louder.
    fn play(&mut self, ui: &Ui, keys: Rect, feed: &mut Feed) {
        let response = ui.interact(keys, ui.scope_id().with("keyboard"), Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Group, true, "Keyboard"));
        let pointer =
            response.interact_pointer_pos().filter(|_| response.is_pointer_button_down_on());
        let struck = pointer.and_then(|pointer| {
            let faces = back_to_front().rev().map(|key| (key, key_rect(keys, key)));
            let (key, face) = { faces }.find(|(_, face)| face.expand(0.5).contains(pointer))?;
            Some((key, 0.35 + 0.65 * (pointer.y - face.top()) / face.height()))
        });
        if struck.map(|(key, _)| key) != self.pressed {
            let start = struck.map(|(key, velocity_nrm)| Event::NoteOn {
                note: Note { channel: 0, key, id: Some(NOTE_ID) },
                velocity_nrm,
            });
            self.release(feed);
            start.into_iter().for_each(|event| feed.send(event));
            self.pressed = struck.map(|(key, _)| key);
        }
    }
}
