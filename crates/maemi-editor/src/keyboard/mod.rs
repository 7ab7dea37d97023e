//! The bottom line: wheels, typing keys, and a keyboard that plays.

mod finger;
mod typing;
mod wheels;

pub use finger::{Finger, NOTE_ID, is_own_note};
pub use typing::is_typing_key;

use crate::controls::Controls;
use crate::desk::Desk;
use crate::layout::{cut_left, cut_right, cut_top};
use crate::link::Feed;
use crate::stages::Scene;
use crate::theme::{self, rgb};
use crate::tuning;
use crate::widgets::{self, Button};
use egui::{Align2, Color32, Key, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, pos2, vec2};
use maemi_engine::engine::KEYSWITCHES;
use maemi_engine::models::Phase;
use maemi_engine::params::key_name;
use std::ops::RangeInclusive;

/// C1 to C8.
const KEYS: RangeInclusive<u8> = 24..=108;
const WHITE_KEYS: f32 = 50.0;
/// The soprano's range, for which de Jong built the cicada.
const NATURAL_RANGE: [u8; 2] = [64, 76];
pub const USUAL_VELOCITY_NRM: f32 = 100.0 / 127.0;

#[derive(Default)]
pub struct Keyboard {
    pressed: Option<u8>,
    /// The key that the arrows have chosen, and Enter plays.
    cursor: Option<u8>,
    typing: typing::Typing,
    wheels: wheels::Wheels,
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

/// On in the standalone and off in a host, unless the user has chosen.
pub fn typing_is_on(controls: &Controls, desk: &Desk) -> bool {
    match controls.host.devices() {
        Some(_) => desk.preferences.typing_keys_standalone.unwrap_or(true),
        None => desk.preferences.typing_keys_in_hosts.unwrap_or(false),
    }
}

impl Keyboard {
    pub fn show(
        &mut self,
        ui: &Ui,
        mut rest: Rect,
        controls: &Controls,
        feed: &mut Feed,
        scene: &Scene,
        desk: &mut Desk,
    ) {
        self.wheels.show(ui, cut_left(&mut rest, 60.0), feed);
        let (side, keys) = (cut_left(&mut rest, 84.0), rest.with_min_y(rest.top() + 14.0));
        let types = typing_is_on(controls, desk);
        self.typing_buttons(ui, side.with_min_y(keys.top()), types, controls, desk);
        self.typing.listen(ui, types, feed);
        self.play(ui, keys, feed);
        for key in back_to_front() {
            let face = key_rect(keys, key);
            ui.painter().rect_filled(face, 2.0, self.colour(key, controls, scene));
            if self.cursor == Some(key) {
                ui.painter().rect_stroke(face, 2.0, (2.0, theme::CORAL), StrokeKind::Inside);
            }
            let ink = if is_black(key) { theme::TEXT } else { theme::NIGHT };
            let letter = key
                .checked_sub(self.typing.lowest)
                .and_then(|it| typing::PIANO.get(usize::from(it)));
            let text = match letter.filter(|_| types) {
                Some(letter) => letter.name().to_owned(),
                None if key % 12 == 0 => key_name(key),
                None => continue,
            };
            theme::caption(
                ui,
                face.center_bottom() - vec2(0.0, 2.0),
                Align2::CENTER_BOTTOM,
                text,
                ink,
            );
        }
        marks(ui, keys, controls, scene);
    }

    fn colour(&self, key: u8, controls: &Controls, scene: &Scene) -> Color32 {
        let switches = scene.settings.playing.keyswitches;
        let switch = KEYSWITCHES.iter().position(|&switch| switches && switch == key);
        let held = scene.snapshot.held_keys >> key & 1 == 1 || self.pressed == Some(key);
        let is_silent =
            controls.project.tuning.table().is_some_and(|it| it[usize::from(key)].is_none());
        match switch {
            Some(_) if held => theme::TEXT,
            Some(phase) => theme::phase_colour(Phase::ALL[phase]),
            None if held => theme::AMBER,
            None if is_silent => theme::LINE,
            None if is_black(key) => theme::NIGHT,
            None if (NATURAL_RANGE[0]..=NATURAL_RANGE[1]).contains(&key) => rgb(0xd5f5e6),
            None => rgb(0x9fb3aa),
        }
    }

    fn typing_buttons(
        &mut self,
        ui: &Ui,
        mut rest: Rect,
        is_on: bool,
        controls: &Controls,
        desk: &mut Desk,
    ) {
        let hint = "The computer's keys A to L play, with the row above as the black keys. Z and X change the octave.";
        let button = Button::new("Typing keys").lit(is_on).show(ui, cut_top(&mut rest, 24.0));
        if button.on_hover_text(hint).clicked() {
            desk.prefer(|it| match controls.host.devices() {
                Some(_) => it.typing_keys_standalone = Some(!is_on),
                None => it.typing_keys_in_hosts = Some(!is_on),
            });
        }
        let mut row = cut_top(&mut rest, 22.0);
        for (text, name, rect, octaves) in [
            ("‹", "Octave down", cut_left(&mut row, 24.0), -1),
            ("›", "Octave up", cut_right(&mut row, 24.0), 1),
        ] {
            if Button::new(text)
                .named(name)
                .enabled(is_on)
                .show(ui, rect)
                .on_hover_text(name)
                .clicked()
            {
                self.typing.shift_octave(octaves);
            }
        }
        theme::caption(
            ui,
            row.center(),
            Align2::CENTER_CENTER,
            key_name(self.typing.lowest),
            theme::DIM,
        );
    }

    pub fn release(&mut self, feed: &mut Feed) {
        self.pressed.take().into_iter().for_each(|key| Finger::Pointer.lift(feed, key));
        self.typing.release(feed);
        self.wheels.release(feed);
    }

    /// The nearer the front of a key, the louder.
    fn play(&mut self, ui: &Ui, keys: Rect, feed: &mut Feed) {
        let response = ui.interact(keys, ui.scope_id().with("keyboard"), Sense::drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Group, true, "Keyboard"));
        let step = widgets::arrow_steps(ui, &response).x as i8;
        self.cursor = response.has_focus().then(|| {
            let key = self.cursor.unwrap_or(NATURAL_RANGE[1]).saturating_add_signed(step);
            key.clamp(*KEYS.start(), *KEYS.end())
        });
        let by_enter = self.cursor.filter(|_| ui.input(|input| input.key_down(Key::Enter)));
        let pointer =
            response.interact_pointer_pos().filter(|_| response.is_pointer_button_down_on());
        let struck = pointer.and_then(|pointer| {
            let faces = back_to_front().rev().map(|key| (key, key_rect(keys, key)));
            let (key, face) = { faces }.find(|(_, face)| face.expand(0.5).contains(pointer))?;
            Some((key, 0.35 + 0.65 * (pointer.y - face.top()) / face.height()))
        });
        let struck = struck.or(by_enter.map(|key| (key, USUAL_VELOCITY_NRM)));
        let before = std::mem::replace(&mut self.pressed, struck.map(|(key, _)| key));
        if before != self.pressed {
            before.into_iter().for_each(|key| Finger::Pointer.lift(feed, key));
            struck
                .into_iter()
                .for_each(|(key, velocity_nrm)| Finger::Pointer.press(feed, key, velocity_nrm));
        }
    }
}

/// The line above the keys.
fn marks(ui: &Ui, keys: Rect, controls: &Controls, scene: &Scene) {
    let mark = |key, text| {
        let at = key_rect(keys, key).left_top() - vec2(0.0, 3.0);
        theme::caption(ui, at, Align2::LEFT_BOTTOM, text, theme::DIM)
    };
    if scene.settings.playing.keyswitches {
        mark(KEYSWITCHES[0], "These three sing the opening, a repeat and the ending");
    }
    let text = mark(NATURAL_RANGE[0], "Most like a voice");
    let end = key_rect(keys, NATURAL_RANGE[1]).right();
    ui.painter().hline(text.right() + 6.0..=end, text.center().y + 1.0, (1.0, theme::JADE));
    if let Some(text) = tuning::caption(&controls.project.tuning, scene) {
        theme::caption(
            ui,
            keys.right_top() - vec2(0.0, 3.0),
            Align2::RIGHT_BOTTOM,
            text,
            theme::SKY,
        );
    }
}
