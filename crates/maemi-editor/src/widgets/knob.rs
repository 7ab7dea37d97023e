//! A knob, with its value below it. Drag, wheel, arrow keys, double-click, or type.

use crate::controls::Controls;
use crate::{modulation, theme};
use egui::text::{CCursor, CCursorRange};
use egui::{
    Align2, Color32, CursorIcon, Event, EventFilter, Id, Key, MouseWheelUnit, PointerButton, Pos2,
    Rect, Response, Sense, TextEdit, Ui, Vec2, WidgetInfo, vec2,
};
use maemi_engine::engine::params;
use maemi_engine::params::{Param, TextError};
use std::f32::consts::PI;

/// The drag that covers the whole range.
const TRAVEL_POINTS: f32 = 220.0;
/// One notch of the wheel or press of an arrow key, as a share of the range.
const STEP_NRM: f32 = 0.01;
const POINTS_PER_NOTCH: f32 = 20.0;
/// What no count of repeats means.
const ENDLESS: &str = "endless";

fn value_text(param: &Param, value: f32) -> String {
    if param.id == "repeats" && value == 0.0 { ENDLESS.to_owned() } else { param.format(value) }
}

fn parse_value(param: &Param, text: &str) -> Result<f32, TextError> {
    if value_text(param, 0.0).eq_ignore_ascii_case(text.trim()) {
        Ok(0.0)
    } else {
        param.parse_nearest(text)
    }
}

/// Shift makes every movement ten times finer.
pub fn drag_gain(ui: &Ui) -> f32 {
    if ui.input(|input| input.modifiers.shift) { 0.1 } else { 1.0 }
}

/// Presses of the arrow keys on a focused control, to the right and up.
pub fn arrow_steps(ui: &Ui, response: &Response) -> Vec2 {
    if !response.has_focus() {
        return Vec2::ZERO;
    }
    let filter =
        EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    let presses = |key| ui.input(|input| input.num_presses(key)) as f32;
    vec2(
        presses(Key::ArrowRight) - presses(Key::ArrowLeft),
        presses(Key::ArrowUp) - presses(Key::ArrowDown),
    )
}

/// The face of a knob.
#[derive(Clone, Copy)]
pub struct Dial {
    pub centre: Pos2,
    pub radius: f32,
}

impl Dial {
    pub fn at(&self, travel_nrm: f32, radius: f32) -> Pos2 {
        self.centre + Vec2::angled(PI * (0.75 + 1.5 * travel_nrm)) * radius
    }

    pub fn arc(&self, from_nrm: f32, to_nrm: f32, radius: f32) -> Vec<Pos2> {
        (0..=32)
            .map(|n| self.at(from_nrm + (to_nrm - from_nrm) * n as f32 / 32.0, radius))
            .collect()
    }
}

/// It leaves `name_height` free above its value.
pub fn show(
    ui: &mut Ui,
    cell: Rect,
    name_height: f32,
    controls: &mut Controls,
    index: usize,
    colour: Color32,
) -> Response {
    let param = &params()[index];
    let (dial, field) = cell.split_top_bottom_at_y(cell.bottom() - 16.0);
    let response = ui.interact(dial, ui.scope_id().with(param.id), Sense::click_and_drag());
    super::keep_in_view(&response);
    turn(ui, &response, controls, index);
    let value = controls.value(index);
    response.widget_info(|| WidgetInfo::slider(true, value.into(), param.label()));
    let face = dial.with_max_y(dial.bottom() - name_height).shrink(6.0);
    let dial = Dial { centre: face.center(), radius: face.size().min_elem() / 2.0 };
    paint(ui, dial, param, value, colour, &response);
    modulation::attach(ui, &response, dial, controls, index);
    typed_value(ui, field.shrink2(vec2(6.0, 0.0)), &response, controls, index);
    response.on_hover_cursor(CursorIcon::ResizeVertical)
}

fn turn(ui: &Ui, response: &Response, controls: &mut Controls, index: usize) {
    let (param, value) = (&params()[index], controls.value(index));
    if response.drag_started() || response.clicked() {
        response.request_focus();
    }
    if response.double_clicked()
        || response.has_focus() && ui.input(|it| it.key_pressed(Key::Delete))
    {
        return controls.set(index, param.default);
    }
    let in_semitones = param.id == "transpose" && drag_gain(ui) == 1.0;
    // The travel is kept apart from the value, which may move in steps.
    if response.dragged_by(PointerButton::Primary) {
        let so_far =
            ui.data(|data| data.get_temp(response.id)).filter(|_| !response.drag_started());
        let moved = (response.drag_delta().x - response.drag_delta().y) * drag_gain(ui);
        let travel =
            (so_far.unwrap_or(param.normalize(value)) + moved / TRAVEL_POINTS).clamp(0.0, 1.0);
        ui.data_mut(|data| data.insert_temp(response.id, travel));
        let turned = param.unnormalize(travel);
        let turned = if in_semitones { turned.round() } else { turned };
        return controls.drag(index, if moved == 0.0 { value } else { turned });
    }
    let arrows = arrow_steps(ui, response);
    let steps = arrows.x + arrows.y + wheel_notches(ui, response);
    if steps != 0.0 {
        let turned = param.unnormalize(param.normalize(value) + steps * STEP_NRM * drag_gain(ui));
        let least = if param.is_real() { 1e-3 } else { 1.0 };
        let next = if in_semitones {
            value.round() + steps.signum()
        } else if param.is_real() && turned != value {
            turned
        } else {
            value + least * steps.signum()
        };
        controls.nudge(index, next);
    }
}

fn wheel_notches(ui: &Ui, response: &Response) -> f32 {
    if !response.hovered() {
        return 0.0;
    }
    let notches = |event: &Event| match event {
        // With Shift held, some systems report the wheel as horizontal.
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
            (delta.x + delta.y) / POINTS_PER_NOTCH
        }
        Event::MouseWheel { delta, .. } => delta.x + delta.y,
        _ => 0.0,
    };
    ui.input_mut(|input| {
        // The list that the knob is in must not scroll as well.
        input.smooth_scroll_delta = Vec2::ZERO;
        input.events.iter().map(notches).sum()
    })
}

fn paint(ui: &Ui, dial: Dial, param: &Param, value: f32, colour: Color32, response: &Response) {
    let Dial { centre, radius: size } = dial;
    let at = |travel: f32, radius: f32| dial.at(travel, radius);
    let arc = |from: f32, to: f32| dial.arc(from, to, size);
    let travel = param.normalize(value);
    let origin = if param.min == -param.max { 0.5 } else { 0.0 };
    let painter = ui.painter();
    painter.line(arc(0.0, 1.0), (size / 5.5, theme::LINE));
    if (travel - origin).abs() > 0.004 {
        painter.line(arc(origin, travel), (size / 5.5, colour));
    }
    let cap = if response.hovered() || response.dragged() { theme::LINE } else { theme::RAISED };
    let edge = if response.has_focus() { theme::TEXT } else { theme::LINE };
    painter.circle(centre, size * 0.7, cap, (1.0, edge));
    painter.line_segment([at(travel, size * 0.25), at(travel, size * 0.7)], (2.0, theme::TEXT));
    painter.circle_filled(at(param.normalize(param.default), size + 4.0), 1.0, theme::DIM);
}

/// A click on the value, or Enter or a digit on the focused knob, opens a field.
fn typed_value(ui: &mut Ui, rect: Rect, knob: &Response, controls: &mut Controls, index: usize) {
    let param = &params()[index];
    let (id, shown) = (knob.id.with("field"), value_text(param, controls.value(index)));
    let Some(mut text) = ui.data_mut(|data| data.remove_temp::<String>(id)) else {
        let label = ui
            .interact(rect, knob.id.with("value"), Sense::CLICK)
            .on_hover_cursor(CursorIcon::Text);
        label.widget_info(|| {
            WidgetInfo::labeled(egui::Role::Label, true, format!("{}: {shown}", param.label()))
        });
        ui.painter().text(rect.center(), Align2::CENTER_CENTER, &shown, theme::BODY, theme::TEXT);
        let first_digit = |event: &Event| match event {
            Event::Text(text)
                if text.starts_with(|c: char| c.is_numeric() || "-−–.,－．".contains(c)) =>
            {
                Some(text.clone())
            }
            _ => None,
        };
        if let Some(digit) =
            ui.input(|input| input.events.iter().find_map(first_digit)).filter(|_| knob.has_focus())
        {
            open_field(ui, id, digit, false);
        } else if label.clicked()
            || knob.has_focus() && ui.input(|input| input.key_pressed(Key::Enter))
        {
            open_field(ui, id, shown, true);
        }
        return;
    };
    if ui.data_mut(|data| data.remove_temp::<bool>(id)).is_some() {
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    let error = parse_value(param, &text).err().filter(|_| !text.is_empty());
    let ink = if error.is_some() { theme::CORAL } else { theme::TEXT };
    let edit = TextEdit::singleline(&mut text).id(id).text_color(ink).margin(vec2(2.0, 0.0));
    let field = ui.place(rect, edit.align(Align2::CENTER_CENTER)).labelled_by(knob.id);
    let [entered, escaped] =
        [Key::Enter, Key::Escape].map(|key| ui.input(|input| input.key_pressed(key)));
    let mut stays_open = ui.memory(|memory| memory.has_focus(id));
    if !stays_open && !escaped && text != shown {
        match parse_value(param, &text) {
            Ok(value) => controls.set(index, value),
            Err(_) => stays_open = entered,
        }
    }
    if stays_open {
        if let Some(error) = error {
            field.show_tooltip_text(error.to_string());
        }
        if entered {
            field.request_focus();
        }
        ui.data_mut(|data| data.insert_temp(id, text));
    } else if entered || escaped {
        knob.request_focus();
    }
}

fn open_field(ui: &Ui, id: Id, text: String, select_all: bool) {
    let end = CCursor::new(text.chars().count());
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(
        if select_all { CCursor::new(0) } else { end },
        end,
    )));
    state.store(ui.ctx(), id);
    // The field takes the focus in the next frame, when it exists.
    ui.data_mut(|data| {
        data.insert_temp(id, text);
        data.insert_temp(id, true);
    });
    ui.ctx().request_repaint();
}
