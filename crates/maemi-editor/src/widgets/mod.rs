//! The controls that all panels share.

mod knob;

use super::controls::Controls;
use super::{layout, learn, theme};
use egui::{
    Align2, Color32, Id, Popup, Rect, Response, Role, Sense, StrokeKind, Ui, UiBuilder, WidgetInfo,
    vec2,
};
use maemi_engine::engine::params;
use maemi_engine::params::Kind;

pub use knob::{arrow_steps, drag_gain};

/// The least room that one parameter takes.
pub const CELL_HEIGHT: f32 = 68.0;

/// The control that suits a parameter, with its name.
pub fn cell(ui: &mut Ui, rect: Rect, controls: &mut Controls, index: usize, colour: Color32) {
    let param = &params()[index];
    let value = controls.value(index);
    let face =
        Rect::from_center_size(rect.center() - vec2(0.0, 13.0), vec2(rect.width() - 12.0, 24.0));
    let button = Button::new(param.format(value)).named(param.name).colour(colour);
    let response = match param.kind {
        Kind::Real { .. } | Kind::Integer => knob::show(ui, rect, controls, index, colour),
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
        param.name,
        theme::DIM,
    );
    finish(ui, response, controls, index);
}

/// What every control of a parameter has.
pub fn finish(ui: &Ui, response: Response, controls: &mut Controls, index: usize) {
    learn::attach(ui, &response, controls, &[index]);
    response.on_hover_text(params()[index].help);
}

/// A button that opens the list of a parameter's choices.
pub fn menu(ui: &Ui, rect: Rect, controls: &mut Controls, index: usize) -> Response {
    let (param, value) = (&params()[index], controls.value(index));
    let response = Button::new(param.format(value)).named(param.name).opens_menu().show(ui, rect);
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
    let edit =
        egui::TextEdit::singleline(text).id_salt(name).hint_text(name).align(Align2::LEFT_CENTER);
    let response = ui.place(rect, edit);
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// A part of the window that lays out its own contents.
pub fn region(ui: &mut Ui, rect: Rect, name: &str) -> Ui {
    ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect))
}

pub struct Button {
    text: String,
    /// Stays the same when the text changes.
    name: String,
    colour: Color32,
    lit: bool,
    enabled: bool,
    opens_menu: bool,
}

impl Button {
    pub fn new(text: impl ToString) -> Self {
        let (text, name) = (text.to_string(), text.to_string());
        Self { text, name, colour: theme::JADE, lit: false, enabled: true, opens_menu: false }
    }

    pub fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    pub fn colour(self, colour: Color32) -> Self {
        Self { colour, ..self }
    }

    pub fn lit(self, lit: bool) -> Self {
        Self { lit, ..self }
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    pub fn opens_menu(self) -> Self {
        Self { opens_menu: true, ..self }
    }

    pub fn show(self, ui: &Ui, rect: Rect) -> Response {
        let id: Id = ui.scope_id().with(&self.name);
        let response =
            ui.interact(rect, id, if self.enabled { Sense::click() } else { Sense::hover() });
        response
            .widget_info(|| WidgetInfo::selected(Role::Button, self.enabled, self.lit, &self.name));
        let (fill, ink) = match (self.lit, self.enabled, response.hovered()) {
            (true, ..) => (self.colour, theme::NIGHT),
            (_, false, _) => (theme::PANEL, theme::DIM.gamma_multiply(0.55)),
            (.., true) => (theme::LINE, theme::TEXT),
            _ => (theme::RAISED, theme::TEXT),
        };
        let edge = if response.has_focus() { theme::TEXT } else { Color32::TRANSPARENT };
        let painter = ui.painter();
        painter.rect(rect, 5.0, fill, (1.0, edge), StrokeKind::Inside);
        let mut room = rect.shrink2(vec2(3.0, 0.0));
        if self.opens_menu {
            room.max.x -= 10.0;
            let tip = room.right_center() + vec2(3.0, 2.0);
            painter
                .line(vec![tip + vec2(-3.0, -3.0), tip, tip + vec2(3.0, -3.0)], (1.2, theme::DIM));
        }
        let mut job = egui::text::LayoutJob::simple_singleline(self.text, theme::BODY, ink);
        job.wrap = egui::text::TextWrapping::truncate_at_width(room.width());
        let galley = painter.layout_job(job);
        let corner = room.center() - galley.size() / 2.0;
        if self.lit {
            // The typeface is light, and thins further when dark on bright.
            painter.galley(corner + vec2(0.3, 0.0), galley.clone(), ink);
        }
        painter.galley(corner, galley, ink);
        response
    }
}
