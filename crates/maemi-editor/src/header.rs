//! The top line: the name, the model, the preset, undo, A/B and zoom.

use super::controls::{Controls, index_of};
use super::layout::{DEFAULT_SIZE, columns, cut_left, cut_right};
use super::presets::Presets;
use super::stages::Stage;
use super::theme;
use super::widgets::{self, Button};
use egui::{Align2, FontId, Key, Modifiers, Rect, Ui, vec2};
use maemi_engine::engine::params;

const ZOOMS_PCT: [f32; 6] = [75.0, 100.0, 125.0, 150.0, 175.0, 200.0];

/// Returns the window's size for a zoom that was chosen.
pub fn show(
    ui: &mut Ui,
    rect: Rect,
    controls: &mut Controls,
    presets: &mut Presets,
    stage: &Stage,
) -> Option<[f32; 2]> {
    let mut rest = rect.shrink2(vec2(0.0, 2.0));
    let at = rest.left_center() + vec2(6.0, -1.0);
    let name = ui.painter().text(
        at,
        Align2::LEFT_CENTER,
        "maemi",
        FontId::proportional(28.0),
        theme::JADE,
    );
    let model = cut_left(&mut rest, 190.0).with_min_x(name.right() + 8.0);
    let index = index_of("model");
    let menu = widgets::menu(ui, model, controls, index);
    widgets::finish(ui, menu, controls, index);

    presets.strip(ui, cut_left(&mut rest, 330.0), controls, stage);

    let zoom = cut_right(&mut rest, 66.0);
    let sides = cut_right(&mut rest, 130.0);
    undo_buttons(ui, cut_right(&mut rest, 98.0), controls);
    side_buttons(ui, sides, controls);
    if let Some(index) = controls.learning {
        let text = format!("Move a controller for {}", params()[index].name);
        theme::caption(ui, rest.center(), Align2::CENTER_CENTER, text, theme::AMBER);
    }
    zoom_menu(ui, zoom)
}

fn undo_buttons(ui: &Ui, rect: Rect, controls: &mut Controls) {
    let typing = ui.ctx().text_edit_focused();
    let pressed =
        |modifiers, key| !typing && ui.input_mut(|input| input.consume_key(modifiers, key));
    let redo_key = pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)
        || pressed(Modifiers::COMMAND, Key::Y);
    let undo_key = pressed(Modifiers::COMMAND, Key::Z);
    let actions = [
        ("Undo", controls.can_undo(), undo_key, Controls::undo as fn(&mut Controls)),
        ("Redo", controls.can_redo(), redo_key, Controls::redo),
    ];
    for ((name, possible, by_key, act), rect) in actions.into_iter().zip(columns(rect, 2, 3.0)) {
        if Button::new(name).enabled(possible).show(ui, rect).clicked() || by_key {
            act(controls);
        }
    }
}

fn side_buttons(ui: &Ui, rect: Rect, controls: &mut Controls) {
    let (sides, copy) = rect.split_left_right_at_x(rect.left() + 57.0);
    for ((name, is_b), rect) in [("A", false), ("B", true)].into_iter().zip(columns(sides, 2, 3.0))
    {
        let side = Button::new(name).lit(controls.on_b == is_b).show(ui, rect);
        if side.on_hover_text("Two sounds to compare.").clicked() && controls.on_b != is_b {
            controls.swap_sides();
        }
    }
    let text = if controls.on_b { "Copy to A" } else { "Copy to B" };
    if Button::new(text).show(ui, copy.with_min_x(copy.left() + 3.0)).clicked() {
        controls.copy_to_other_side();
    }
}

fn zoom_menu(ui: &Ui, rect: Rect) -> Option<[f32; 2]> {
    let now_pct = (ui.ctx().zoom_factor() * 100.0).round();
    let button = Button::new(format!("{now_pct} %")).named("Zoom").opens_menu().show(ui, rect);
    let entries = ZOOMS_PCT.iter().map(|zoom_pct| format!("{zoom_pct} %"));
    let current = ZOOMS_PCT.iter().position(|&zoom_pct| zoom_pct == now_pct);
    let zoom_pct = ZOOMS_PCT[widgets::drop_down(&button, entries, current)?];
    Some(DEFAULT_SIZE.map(|side| (side * zoom_pct / 100.0).round()))
}
