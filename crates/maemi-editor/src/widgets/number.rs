//! A number that is dragged or typed, and read as everywhere else.

use egui::{DragValue, Rect, Response, Sense, Ui, vec2};
use maemi_engine::params::Param;
use std::cell::RefCell;

/// What became of a field in this frame.
pub struct Typed {
    pub response: Response,
    /// Why what was entered cannot be read.
    pub refusal: Option<String>,
}

/// A field for a value in a parameter's unit and range. `step` is for each point that it is dragged.
pub fn number_field(ui: &mut Ui, rect: Rect, value: &mut f64, param: &Param, step: f64) -> Typed {
    let format = |value: f64| format!("{} {}", (value * 100.0).round() / 100.0, param.unit);
    let parse = |text: &str| match param.parse_exactly(text) {
        Err(_) if let Ok(nearest) = param.parse_nearest(text) => Ok(nearest.into()),
        result => result.map_err(|cause| cause.to_string()),
    };
    let field = DragValue::new(value).range(param.min..=param.max).speed(step).max_decimals(2);
    typed_field(ui, rect, field, param.name, &|value| format(value).trim_end().to_owned(), &parse)
}

/// A place for a field in a row that lays itself out.
pub fn field_room(ui: &mut Ui, width: f32) -> Rect {
    ui.allocate_exact_size(vec2(width, ui.spacing().interact_size.y), Sense::hover()).0
}

/// As [`number_field`], with a reader and a writer of the caller's.
pub fn typed_field<'a>(
    ui: &mut Ui,
    rect: Rect,
    field: DragValue<'a>,
    name: &str,
    format: &'a dyn Fn(f64) -> String,
    parse: &'a dyn Fn(&str) -> Result<f64, String>,
) -> Typed {
    let refusal = RefCell::new(None);
    let field = field
        .update_while_editing(false)
        .clamp_existing_to_range(false)
        .custom_formatter(|value, _| format(value))
        .custom_parser(|text| parse(text).map_err(|cause| refusal.replace(Some(cause))).ok());
    let response = ui.place(rect, field);
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(name));
    Typed { response, refusal: refusal.into_inner().map(|cause| format!("{name}: {cause}.")) }
}
