//! The list of all routes, and the macros' names.

use super::{colour, disconnect, marks, name};
use crate::controls::Controls;
use crate::desk::{Desk, View};
use crate::layout::{columns, cut_top};
use crate::{theme, widgets};
use egui::{DragValue, Grid, Rect, Response, ScrollArea, Ui};
use maemi_engine::engine::{MAX_ROUTES, Route, params};
use maemi_files::patch::{MAX_MACRO_NAME_CHARS, depth_param, parse_depth};

pub fn show(ui: &mut Ui, rect: Rect, controls: &mut Controls, desk: &mut Desk) {
    let (mut rest, is_closed) = widgets::sheet(ui, rect, "Routes");
    if is_closed {
        desk.view = View::Anatomy;
    }
    let ui = &mut widgets::region(ui, rest, "routes");
    let extras = controls.extras();
    let about = format!(
        "Drag a source from the lower right onto a knob, or right-click the knob. {} of {MAX_ROUTES} routes are in \
         use. What moves for all voices follows the newest note.",
        extras.routes.len()
    );
    widgets::paragraph(ui, &mut rest, &about, theme::DIM);
    macro_names(ui, &mut rest, controls);
    ScrollArea::vertical().auto_shrink(false).show(&mut widgets::region(ui, rest, "list"), |ui| {
        Grid::new("routes").min_col_width(90.0).striped(true).show(ui, |ui| {
            for route in &extras.routes {
                let target = &params()[route.target];
                ui.colored_label(colour(route.source), name(route.source, &extras));
                ui.label(format!("{}: {}", target.group.replace('/', ": "), target.label()));
                depth_field(ui, controls, *route);
                ui.weak(marks::scope(controls, route.target));
                if ui.button("Remove").clicked() {
                    disconnect(controls, route);
                }
                ui.end_row();
            }
        });
    });
}

fn macro_names(ui: &mut Ui, rest: &mut Rect, controls: &mut Controls) {
    for (at, rect) in columns(cut_top(rest, 24.0), 4, 6.0).enumerate() {
        let label = format!("Name of macro {}", at + 1);
        // The field keeps the spaces that are being typed, which the name does not.
        let (id, named) =
            (widgets::field_id(ui, &label), controls.patch().extras.macro_names[at].clone());
        let is_typing = ui.memory(|memory| memory.has_focus(id));
        let mut text =
            ui.data(|data| data.get_temp::<String>(id)).filter(|_| is_typing).unwrap_or(named);
        let has_changed = widgets::name_field(ui, rect, &mut text, &label).changed();
        text = text.chars().take(MAX_MACRO_NAME_CHARS).collect();
        if has_changed {
            controls.nudge_extras(|extras| {
                extras.macro_names[at] = text.split_whitespace().collect::<Vec<_>>().join(" ");
                Ok(())
            });
        }
        ui.data_mut(|data| data.insert_temp(id, text));
    }
}

pub fn depth_field(ui: &mut Ui, controls: &mut Controls, route: Route) -> Response {
    let (target, mut depth_nrm) = (&params()[route.target], route.depth_nrm);
    let depth = depth_param(target);
    let field = DragValue::new(&mut depth_nrm).range(-1.0..=1.0).speed(0.004).max_decimals(6);
    let format = |depth_nrm: f64| depth.format(depth_nrm as f32 * depth.max);
    let parse = |text: &str| parse_depth(target, text).map(f64::from);
    let rect = widgets::field_room(ui, 70.0);
    let field = widgets::typed_field(ui, rect, field, "Depth", &format, &parse);
    controls.refuse(field.refusal);
    let hint = "The depth. Drag or type; per cent are of the knob's travel.";
    let field = field.response.on_hover_text(hint);
    if depth_nrm != route.depth_nrm {
        controls.nudge_extras(|extras| extras.connect(Route { depth_nrm, ..route }));
    }
    field
}
