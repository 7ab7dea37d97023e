//! The top line: the model, the preset and what can be done with it, undo, A/B and zoom.

use super::controls::{Controls, index_of};
use super::desk::{Desk, View};
use super::keys::{ZOOM_IN, ZOOM_OUT, ZOOM_RESET};
use super::layout::{DEFAULT_SIZE, columns, cut_left, cut_right, fit_screen, zoom_for};
use super::presets::{Browser, SaveForm};
use super::stages::Stage;
use super::widgets::{self, Button};
use super::{Editor, theme};
use egui::{Align2, FontId, Key, Modifiers, Rect, Ui, vec2};
use maemi_engine::params::Param;

const ZOOMS_PCT: [f32; 6] = [75.0, 100.0, 125.0, 150.0, 175.0, 200.0];

/// Returns the window's size for a zoom that was chosen.
pub fn show(ui: &mut Ui, rect: Rect, editor: &mut Editor, stage: &Stage) -> Option<[f32; 2]> {
    let Editor {
        controls, feed, desk, presets, browser, save_form, audition, export, fitting, ..
    } = editor;
    let mut rest = rect.shrink2(vec2(0.0, 2.0));
    let at = rest.left_center() + vec2(6.0, -1.0);
    let font = FontId::proportional(28.0);
    let name = ui.painter().text(at, Align2::LEFT_CENTER, "maemi", font, theme::JADE);
    let model = cut_left(&mut rest, 190.0).with_min_x(name.right() + 8.0);
    let index = index_of("model");
    let menu = widgets::menu(ui, model, controls, index);
    widgets::finish(ui, menu, controls, index);

    let (strip, is_open) = (cut_left(&mut rest, 236.0), desk.view == View::Browser);
    if presets.strip(ui, strip, controls, || browser.listed(presets, desk), is_open)
        && desk.toggle(View::Browser)
    {
        presets.rescan(controls);
        desk.read_preferences(&*controls.host);
        *browser = Browser::default();
    }
    audition.buttons(ui, cut_left(&mut rest, 115.0), controls, feed);
    mutate_button(ui, cut_left(&mut rest, 58.0), controls, stage);

    let mut opens = |text: &str, name, width, view| {
        let button = Button::new(text).named(name).lit(desk.view == view);
        let is_clicked = button.show(ui, cut_left(&mut rest, width)).clicked();
        rest.min.x -= 5.0;
        is_clicked && desk.toggle(view)
    };
    if opens("Save", "Save", 48.0, View::Save) {
        presets.rescan(controls);
        *save_form = SaveForm::new(presets, controls);
    }
    let progress = export.done_nrm().map(|done_nrm| format!("{:.0} %", 100.0 * done_nrm));
    opens(progress.as_deref().unwrap_or("Export"), "Export", 56.0, View::Export);
    let progress = fitting.done_nrm().map(|done_nrm| format!("{:.0} %", 100.0 * done_nrm));
    let idle = if fitting.is_waiting() { "Fit *" } else { "Fit" };
    opens(progress.as_deref().unwrap_or(idle), "Fit", 44.0, View::Fit);
    if controls.host.devices().is_some() {
        opens("Devices", "Devices", 60.0, View::Devices);
    }

    let [zoom, sides, undo] = [66.0, 130.0, 98.0].map(|width| cut_right(&mut rest, width));
    undo_buttons(ui, undo, controls, desk);
    side_buttons(ui, sides, controls);
    zoom_menu(ui, zoom, controls.host.screen_room())
}

fn mutate_button(ui: &Ui, rect: Rect, controls: &mut Controls, stage: &Stage) {
    let button = Button::new("Mutate").show(ui, rect);
    if button.on_hover_text("Makes a near relative of this sound.").clicked() {
        let is_heard =
            |group| group == "Call" || stage.parts.iter().any(|part| part.group == group);
        let may_move = |param: &Param| is_heard(param.group) && param.id != "life_size";
        controls.load(&controls.patch().mutated(may_move, fastrand::u64(..)));
    }
}

/// A notice names the change, which may lie on a page that is not in view.
fn undo_buttons(ui: &Ui, rect: Rect, controls: &mut Controls, desk: &mut Desk) {
    let typing = ui.ctx().text_edit_focused();
    let pressed =
        |modifiers, key| !typing && ui.input_mut(|input| input.consume_key(modifiers, key));
    let redo_key = pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)
        || pressed(Modifiers::COMMAND, Key::Y);
    let undo_key = pressed(Modifiers::COMMAND, Key::Z);
    let actions = [
        (
            ["Undo", "Undid"],
            controls.can_undo(),
            undo_key,
            Controls::undo as fn(&mut Controls) -> _,
        ),
        (["Redo", "Redid"], controls.can_redo(), redo_key, Controls::redo),
    ];
    for (([name, done], possible, by_key, act), rect) in
        actions.into_iter().zip(columns(rect, 2, 3.0))
    {
        if (Button::new(name).enabled(possible).show(ui, rect).clicked() || by_key)
            && let Some(subject) = act(controls)
        {
            desk.report(Ok(format!("{done} a change to {subject}.")));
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

/// Offers only what fits the screen.
fn zoom_menu(ui: &Ui, rect: Rect, room: Option<[f32; 2]>) -> Option<[f32; 2]> {
    let size_of = |zoom_pct: f32| {
        fit_screen(DEFAULT_SIZE.map(|side| (side * zoom_pct / 100.0).round()), room)
    };
    let mut zooms_pct =
        ZOOMS_PCT.map(|zoom_pct| (100.0 * zoom_for(size_of(zoom_pct))).round()).to_vec();
    zooms_pct.dedup();

    let now_pct = (ui.ctx().zoom_factor() * 100.0).round();
    let button = Button::new(format!("{now_pct} %")).named("Zoom").opens_menu().show(ui, rect);
    let entries = zooms_pct.iter().map(|zoom_pct| format!("{zoom_pct} %"));
    let current = zooms_pct.iter().position(|&zoom_pct| zoom_pct == now_pct);
    let by_menu = widgets::drop_down(&button, entries, current).map(|chosen| zooms_pct[chosen]);
    button.on_hover_text("Ctrl and +, − or 0 also zoom.");

    let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, key));
    let larger =
        zooms_pct.iter().find(|&&it| it > now_pct).filter(|_| ZOOM_IN.into_iter().any(pressed));
    let smaller = zooms_pct.iter().rfind(|&&it| it < now_pct).filter(|_| pressed(ZOOM_OUT));
    by_menu.or(larger.or(smaller).copied()).or(pressed(ZOOM_RESET).then_some(100.0)).map(size_of)
}
