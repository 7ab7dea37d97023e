//! Modulation in the editor: the panel of sources, the marks on the knobs, and the list of routes.

mod marks;
mod routes;

pub use marks::{attach, explain, menu};
pub use routes::show as show_routes;

use crate::controls::{Controls, index_of};
use crate::desk::{Desk, View};
use crate::inspector::Inspector;
use crate::layout::{columns, cut_top};
use crate::theme::{self, rgb};
use crate::widgets::{self, Button};
use egui::{
    Align2, Color32, CursorIcon, DragAndDrop, Id, LayerId, Order, Rect, Role, Sense, StrokeKind,
    Ui, WidgetInfo, vec2,
};
use maemi_engine::engine::{Route, Source};
use maemi_files::patch::Extras;

/// The depth of a new route: plain to hear on any knob.
const FIRST_DEPTH_NRM: f32 = 0.25;
const CHIP_HEIGHT: f32 = 18.0;
const PAGES: [&str; 3] = ["Movement", "Modulation", "Outdoors"];

/// For each source that is no macro, its name and what it does.
const SOURCES: [(&str, &str); 9] = [
    ("LFO 1", "Swings a knob both ways, as the Modulation page says."),
    ("LFO 2", "A second swing, with its own shape and rate."),
    ("Envelope", "Rises and falls with each note, as the Modulation page says."),
    ("Velocity", "How hard the key was struck."),
    ("Key", "Nothing at middle C, and the whole depth five octaves up or down."),
    ("Pressure", "Aftertouch, of the key or of the channel."),
    ("Wheel", "The mod wheel, which is CC 1."),
    ("Slide", "CC 74, which MPE keyboards send as a finger slides."),
    ("Random", "A new value for each note, either way."),
];

fn macro_number(source: Source) -> Option<usize> {
    Source::MACROS.iter().position(|&it| it == source)
}

fn name(source: Source, extras: &Extras) -> String {
    match macro_number(source) {
        Some(at) if extras.macro_names[at].is_empty() => format!("Macro {}", at + 1),
        Some(at) => extras.macro_names[at].clone(),
        None => SOURCES[source as usize].0.to_owned(),
    }
}

fn colour(source: Source) -> Color32 {
    match source {
        Source::Lfo1 | Source::Lfo2 => rgb(0xd5b3ff),
        Source::Envelope => rgb(0xffa8d2),
        _ if macro_number(source).is_some() => rgb(0xf2ef8a),
        _ => theme::SKY,
    }
}

/// A route that is there already keeps its depth.
fn connect(controls: &mut Controls, source: Source, target: usize) {
    let is_pitch = target == index_of("transpose");
    // One semitone, where a quarter of the travel would be two octaves.
    let route =
        Route { source, target, depth_nrm: if is_pitch { 1.0 / 96.0 } else { FIRST_DEPTH_NRM } };
    controls.edit_extras(|extras| {
        if extras.routes.iter().any(|it| it.joins_the_same(&route)) {
            Ok(())
        } else {
            extras.connect(route)
        }
    });
}

fn disconnect(controls: &mut Controls, route: &Route) {
    controls.edit_extras(|extras| {
        extras.routes.retain(|it| !it.joins_the_same(route));
        Ok(())
    });
}

/// The panel below the inspector.
pub fn show(
    ui: &mut Ui,
    rect: Rect,
    controls: &mut Controls,
    inspector: &mut Inspector,
    desk: &mut Desk,
) {
    let mut rest = theme::panel(ui, rect).expand2(vec2(0.0, 3.0));
    let ui = &mut widgets::region(ui, rest, "modulation");
    let mut row = cut_top(&mut rest, 22.0);
    let routes = row.with_min_x(row.right() - 56.0);
    row.max.x = routes.left() - 3.0;
    for (page, rect) in PAGES.into_iter().zip(columns(row, PAGES.len(), 3.0)) {
        if Button::new(page).lit(inspector.shows_page(page)).show(ui, rect).clicked() {
            inspector.select_page(page);
        }
    }
    if Button::new("Routes").lit(desk.view == View::Routes).show(ui, routes).clicked() {
        desk.toggle(View::Routes);
    }

    rest.min.y -= 4.0;
    let extras = controls.extras();
    let chips = rest.with_min_y(rest.bottom() - 2.0 * CHIP_HEIGHT - 3.0);
    let knobs = rest.with_max_y((chips.top() - 4.0).min(rest.top() + 100.0));
    for (source, cell) in Source::MACROS.into_iter().zip(columns(knobs, 4, 3.0)) {
        let (index, name_y) = (index_of(source.id()), cell.bottom() - 24.0);
        widgets::bare_knob(ui, cell, controls, index, colour(source));
        let rect = Rect::from_x_y_ranges(cell.x_range(), name_y - 8.0..=name_y + 8.0);
        chip(ui, rect, source, &extras, desk);
    }
    for (sources, top) in
        [(&Source::ALL[..4], chips.top()), (&Source::ALL[4..9], chips.bottom() - CHIP_HEIGHT)]
    {
        let row = chips.with_min_y(top).with_max_y(top + CHIP_HEIGHT);
        for (&source, rect) in sources.iter().zip(columns(row, sources.len(), 3.0)) {
            chip(ui, rect, source, &extras, desk);
        }
    }
}

/// A source's name, which is dragged onto a knob. It is outlined while it moves something.
fn chip(ui: &Ui, rect: Rect, source: Source, extras: &Extras, desk: &mut Desk) {
    let (name, colour) = (name(source, extras), colour(source));
    let response =
        ui.interact(rect, ui.scope_id().with(("source", source.id())), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{name} source")));
    let is_used = extras.routes.iter().any(|route| route.source == source);
    let edge = match (response.has_focus(), is_used) {
        (true, _) => theme::TEXT,
        (false, true) => colour,
        (false, false) => Color32::TRANSPARENT,
    };
    let fill = if response.hovered() { theme::LINE } else { theme::RAISED };
    ui.painter().rect(rect, 9.0, fill, (1.0, edge), StrokeKind::Inside);
    let mut job = egui::text::LayoutJob::simple_singleline(name.clone(), theme::SMALL, colour);
    job.wrap = egui::text::TextWrapping::truncate_at_width(rect.width() - 4.0);
    let galley = ui.painter().layout_job(job);
    ui.painter().galley(rect.center() - galley.size() / 2.0, galley, colour);

    response.dnd_set_drag_payload(source);
    if let Some(at) = response
        .interact_pointer_pos()
        .filter(|_| response.dragged() && DragAndDrop::has_any_payload(ui.ctx()))
    {
        let painter =
            ui.ctx().layer_painter(LayerId::new(Order::Tooltip, Id::unique("dragged source")));
        painter.rect_filled(Rect::from_center_size(at - vec2(0.0, 18.0), rect.size()), 9.0, colour);
        painter.text(
            at - vec2(0.0, 18.0),
            Align2::CENTER_CENTER,
            &name,
            theme::SMALL,
            theme::NIGHT,
        );
    }
    if response.clicked() {
        desk.toggle(View::Routes);
    }
    let about =
        SOURCES.get(source as usize).map_or("A knob that your host can automate.", |it| it.1);
    let hint = format!("{about} Drag this onto a knob, or click it to list the routes.");
    response.on_hover_cursor(CursorIcon::Grab).on_hover_text(hint);
}
