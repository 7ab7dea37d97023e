//! What modulation adds to a knob: a ring and a handle for each route, a dot for the live value,
//! and entries in its menu.

use super::{colour, connect, disconnect, name, routes};
use crate::controls::Controls;
use crate::theme;
use crate::widgets::{self, Dial};
use egui::{CursorIcon, DragAndDrop, Rect, Response, Sense, StrokeKind, Ui, WidgetInfo, vec2};
use maemi_engine::engine::modulation::moves_each_voice;
use maemi_engine::engine::{Route, Source, params};
use maemi_files::patch::depth_param;

/// The most routes of one knob that are drawn. Its menu lists them all.
const MOST_MARKS: usize = 3;
/// The drag of a handle that changes the depth by the whole travel.
const TRAVEL_POINTS: f32 = 220.0;
const HANDLE_RADIUS: f32 = 5.0;

fn routes_to(controls: &Controls, index: usize) -> Vec<Route> {
    controls.patch().extras.routes.iter().filter(|route| route.target == index).copied().collect()
}

pub(super) fn scope(controls: &Controls, index: usize) -> &'static str {
    let is_own = moves_each_voice(&params()[index], controls.settings.models.selection.model);
    if is_own { "each voice" } else { "all voices" }
}

pub fn attach(ui: &Ui, knob: &Response, dial: Dial, controls: &mut Controls, index: usize) {
    let param = &params()[index];
    if !Route::can_move(param) {
        if knob.dnd_release_payload::<Source>().is_some() {
            controls.refusal = Some(format!(
                "{} cannot be modulated: only a sound's knobs without steps can.",
                param.label()
            ));
        }
        return;
    }
    if let Some(source) = DragAndDrop::payload::<Source>(ui.ctx()) {
        let width = if knob.contains_pointer() { 2.0 } else { 0.6 };
        ui.painter().rect_stroke(
            knob.rect.shrink(1.0),
            5.0,
            (width, colour(*source)),
            StrokeKind::Inside,
        );
        if knob.contains_pointer() {
            knob.show_tooltip_text(format!(
                "{} moves for {}.",
                param.label(),
                scope(controls, index)
            ));
        }
    }
    if let Some(source) = knob.dnd_release_payload::<Source>() {
        connect(controls, *source, index);
    }
    let travel_nrm = param.normalize(controls.value(index));
    for (place, route) in routes_to(controls, index).into_iter().enumerate().take(MOST_MARKS) {
        let back_nrm = if route.source.is_bipolar() { route.depth_nrm } else { 0.0 };
        let [from, to] =
            [travel_nrm - back_nrm, travel_nrm + route.depth_nrm].map(|it| it.clamp(0.0, 1.0));
        ui.painter().line(
            dial.arc(from, to, dial.radius + 3.8 + 2.2 * place as f32),
            (1.6, colour(route.source)),
        );
        let centre = dial.centre + vec2(dial.radius + 15.0, 12.0 * (place as f32 - 1.0));
        handle(ui, knob, Rect::from_center_size(centre, vec2(12.0, 12.0)), route, controls);
    }
    if let Some((_, value)) =
        controls.moved.iter().flatten().find(|(moved, _)| usize::from(*moved) == index)
    {
        ui.painter().circle(
            dial.at(param.normalize(*value), dial.radius),
            3.0,
            theme::TEXT,
            (1.0, theme::NIGHT),
        );
    }
}

/// A small pie that shows the depth. It is round for each voice, and square for all.
fn handle(ui: &Ui, knob: &Response, rect: Rect, route: Route, controls: &mut Controls) {
    let (target, colour) = (&params()[route.target], colour(route.source));
    let (source, depth) = (name(route.source, &controls.patch().extras), depth_param(target));
    let response = ui.interact(rect, knob.id.with(route.source.id()), Sense::click_and_drag());
    response.widget_info(|| {
        WidgetInfo::slider(true, route.depth_nrm.into(), format!("{source} to {}", target.label()))
    });
    let is_own = moves_each_voice(target, controls.settings.models.selection.model);
    let edge = if response.has_focus() { theme::TEXT } else { colour };
    let corner = if is_own { HANDLE_RADIUS } else { 1.0 };
    ui.painter().rect(rect.shrink(1.0), corner, theme::NIGHT, (1.0, edge), StrokeKind::Inside);
    let pie = Dial { centre: rect.center(), radius: 2.0 };
    ui.painter().line(pie.arc(0.5, 0.5 + route.depth_nrm * 4.0 / 3.0, pie.radius), (3.0, colour));

    let (drag, arrows) = (response.drag_delta(), widgets::arrow_steps(ui, &response));
    let moved_nrm =
        ((drag.x - drag.y) / TRAVEL_POINTS + (arrows.x + arrows.y) * 0.01) * widgets::drag_gain(ui);
    if response.double_clicked()
        || response.has_focus() && ui.input(|it| it.key_pressed(egui::Key::Delete))
    {
        disconnect(controls, &route);
    } else if moved_nrm != 0.0 {
        controls.nudge_extras(|extras| {
            extras.connect(Route { depth_nrm: route.depth_nrm + moved_nrm, ..route })
        });
    }
    let text = format!(
        "{source}: {}, for {}",
        depth.format(route.depth_nrm * depth.max),
        scope(controls, route.target)
    );
    if response.dragged() {
        response.show_tooltip_text(text);
    } else {
        let hint = format!("{text}. Drag to change the depth, and double-click to remove.");
        response.on_hover_cursor(CursorIcon::ResizeVertical).on_hover_text(hint);
    }
}

/// The lines of a knob's tooltip.
pub fn explain(ui: &mut Ui, controls: &Controls, index: usize) {
    let sources = routes_to(controls, index)
        .into_iter()
        .map(|route| name(route.source, &controls.patch().extras));
    let sources = sources.collect::<Vec<_>>().join(", ");
    if !sources.is_empty() {
        ui.colored_label(theme::SKY, format!("Moved for {} by {sources}.", scope(controls, index)));
    }
}

/// The entries of a knob's right-click menu.
pub fn menu(ui: &mut Ui, controls: &mut Controls, index: usize) {
    if !Route::can_move(&params()[index]) {
        return;
    }
    ui.separator();
    ui.weak(format!("Move it for {} by", scope(controls, index)));
    let (extras, connected) = (controls.extras(), routes_to(controls, index));
    egui::Grid::new("sources").show(ui, |ui| {
        for row in Source::ALL.chunks(3) {
            for &source in row {
                let route = connected.iter().find(|route| route.source == source);
                if ui.selectable_label(route.is_some(), name(source, &extras)).clicked() {
                    match route {
                        Some(route) => disconnect(controls, route),
                        None => connect(controls, source, index),
                    }
                    ui.close();
                }
            }
            ui.end_row();
        }
    });
    for route in connected {
        ui.horizontal(|ui| {
            ui.colored_label(colour(route.source), name(route.source, &extras));
            routes::depth_field(ui, controls, route);
        });
    }
}
