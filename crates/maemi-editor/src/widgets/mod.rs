//! The controls that all panels share.

mod button;
mod hangul;
mod knob;
mod number;
mod sheet;

use super::controls::Controls;
use super::{idle, layout, learn, modulation, theme};
use egui::{Align2, Color32, Key, Popup, Rect, RectAlign, Response, Tooltip, Ui, UiBuilder, vec2};
use maemi_engine::engine::params;
use maemi_engine::params::Kind;

pub use button::Button;
pub use hangul::hangul_button;
pub use knob::{Dial, arrow_steps, drag_gain};
pub use number::{field_room, number_field, typed_field};
pub use sheet::{labelled_row, paragraph, question, sheet};

/// How strongly a control that has no effect is drawn.
const IDLE_OPACITY: f32 = 0.42;
/// The least room that one parameter takes.
pub const CELL_HEIGHT: f32 = 68.0;

/// The control that suits a parameter, with its name.
pub fn cell(ui: &mut Ui, rect: Rect, controls: &mut Controls, index: usize, colour: Color32) {
    let param = &params()[index];
    let value = controls.value(index);
    let opacity = ui.opacity();
    let is_idle = idle::reason_now(param, controls).is_some();
    let colour = if is_idle { theme::DIM } else { colour };
    ui.set_opacity(if is_idle { IDLE_OPACITY } else { opacity });
    let face =
        Rect::from_center_size(rect.center() - vec2(0.0, 13.0), vec2(rect.width() - 12.0, 24.0));
    let button = Button::new(param.format(value)).named(param.label()).colour(colour);
    let response = match param.kind {
        Kind::Real { .. } | Kind::Integer => knob::show(ui, rect, 8.0, controls, index, colour),
        Kind::Switch | Kind::Trigger => {
            let response = button.lit(value > 0.0).show(ui, face);
            if response.clicked() {
                controls.set(index, 1.0 - value);
            }
            response
        }
        Kind::Choice(_) => menu(ui, face, controls, index),
    };
    theme::caption(
        ui,
        rect.center_bottom() - vec2(0.0, 22.0),
        Align2::CENTER_CENTER,
        param.label(),
        theme::DIM,
    );
    ui.set_opacity(opacity);
    finish(ui, response, controls, index);
}

/// A knob that leaves room for a name, which the caller draws.
pub fn bare_knob(ui: &mut Ui, rect: Rect, controls: &mut Controls, index: usize, colour: Color32) {
    let response = knob::show(ui, rect, 11.0, controls, index, colour);
    finish(ui, response, controls, index);
}

/// What every control of a parameter has.
pub fn finish(ui: &Ui, response: Response, controls: &mut Controls, index: usize) {
    learn::attach(ui, &response, controls, &[index]);
    // Above the control, and not while it is turned, so that it never hides the value.
    if response.is_pointer_button_down_on() || !response.hovered() {
        return;
    }
    let (param, mut tooltip) = (&params()[index], Tooltip::for_enabled(&response));
    let beside = [RectAlign::RIGHT_START, RectAlign::LEFT_START];
    tooltip.popup = tooltip.popup.align(RectAlign::TOP).align_alternatives(&beside);
    tooltip.show(|ui| {
        ui.set_max_width(ui.spacing().tooltip_width);
        ui.label(param.help);
        modulation::explain(ui, controls, index);
        if let Some(reason) = idle::reason_now(param, controls) {
            ui.colored_label(theme::AMBER, format!("No effect now: it {reason}."));
        }
    });
}

/// Scrolls a list to the control that Tab has reached.
pub fn keep_in_view(response: &Response) {
    if response.gained_focus() && !response.hovered() {
        response.scroll_to_me(None);
    }
}

/// A button that opens the list of a parameter's choices.
pub fn menu(ui: &Ui, rect: Rect, controls: &mut Controls, index: usize) -> Response {
    let (param, value) = (&params()[index], controls.value(index));
    let response =
        Button::new(param.format(value)).named(param.label()).opens_menu().show(ui, rect);
    let choices = (0..=param.max as usize).map(|choice| param.format(choice as f32));
    if let Some(choice) = drop_down(&response, choices, Some(value as usize)) {
        controls.set(index, choice as f32);
    }
    response
}

/// The list under a button. Returns the place of the entry that was chosen.
pub fn drop_down(
    button: &Response,
    entries: impl Iterator<Item = String>,
    current: Option<usize>,
) -> Option<usize> {
    // With the default id, the button's right-click menu would close this one as it opens.
    let popup = Popup::menu(button).id(button.id.with("drop-down"));
    let (was_open, mut chosen) = (Popup::is_id_open(&button.ctx, popup.get_id()), None);
    popup.show(|ui| {
        let focused = ui.memory(|memory| memory.focused());
        for (index, text) in entries.enumerate() {
            let entry = ui.selectable_label(Some(index) == current, text);
            // The arrows and Enter then work the list.
            if index == current.unwrap_or(0) && focused.is_none_or(|id| id == button.id) && was_open
            {
                entry.request_focus();
            }
            if entry.clicked() {
                chosen = Some(index);
                ui.close();
            }
        }
    });
    if was_open && !Popup::is_id_open(&button.ctx, button.id.with("drop-down")) {
        button.request_focus();
    }
    chosen
}

/// All the choices of a parameter side by side.
pub fn segments(ui: &Ui, rect: Rect, controls: &mut Controls, index: usize) {
    let param = &params()[index];
    for (choice, rect) in layout::columns(rect, param.max as usize + 1, 3.0).enumerate() {
        let choice = choice as f32;
        let response =
            Button::new(param.format(choice)).lit(controls.value(index) == choice).show(ui, rect);
        if response.clicked() {
            controls.set(index, choice);
        }
        finish(ui, response, controls, index);
    }
}

pub fn text_field(ui: &mut Ui, rect: Rect, text: &mut String, name: &str) -> Response {
    let edit = egui::TextEdit::singleline(text)
        .id(field_id(ui, name))
        .hint_text(name)
        .align(Align2::LEFT_CENTER);
    let response = ui.place(rect, edit);
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// A field for names, which may be typed in Hangul.
pub fn name_field(ui: &mut Ui, rect: Rect, text: &mut String, name: &str) -> Response {
    hangul::compose_typing(ui, field_id(ui, name));
    text_field(ui, rect, text, name)
}

pub fn field_id(ui: &Ui, name: &str) -> egui::Id {
    ui.scope_id().with(("field", name))
}

/// Call after drawing the field, or the click that opened its panel takes the focus away again.
pub fn focus_at_first(ui: &Ui, field: egui::Id, has_drawn: &mut bool) {
    if !std::mem::replace(has_drawn, true) {
        ui.memory_mut(|memory| memory.request_focus(field));
    }
}

pub fn is_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter))
}

/// A part of the window that lays out its own contents.
pub fn region(ui: &mut Ui, rect: Rect, name: &str) -> Ui {
    ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect))
}
