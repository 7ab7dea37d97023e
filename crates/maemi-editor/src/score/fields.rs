//! The numbers of the selected step and of its section.

use super::edit;
use super::edits::{self, Address};
use crate::controls::Controls;
use crate::layout::{cut_left, cut_right};
use crate::theme;
use crate::widgets::{number_field, typed_field};
use egui::{Align2, DragValue, Rect, Ui};
use maemi_engine::models::score::{Length, MAX_REPEATS, Score, length_param};
use maemi_engine::params::Param;
use maemi_files::patch::stretch_param;
use std::cell::Cell;

/// The note values that a drag goes through, in beats: from 1/32 to 1/1, with triplets and dots.
const DRAGGED_BEATS: [f32; 15] = [
    0.125,
    1.0 / 6.0,
    0.25,
    1.0 / 3.0,
    0.375,
    0.5,
    2.0 / 3.0,
    0.75,
    1.0,
    4.0 / 3.0,
    1.5,
    2.0,
    8.0 / 3.0,
    3.0,
    4.0,
];
/// So many note values for each point that the field is dragged.
const NOTE_VALUES_PER_POINT: f64 = 0.1;

pub fn show(ui: &mut Ui, mut row: Rect, song: &Score, at: Address, controls: &mut Controls) {
    let (Some(step), Some(section)) = (at.step(song), at.section(song)) else { return };
    let course = section.course;
    let last_rect = labelled(ui, cut_right(&mut row, 92.0), "Last", 22.0);
    let times_rect = labelled(ui, cut_right(&mut row, 88.0), "Times", 30.0);
    let length_rect = labelled(ui, row, "Length", 34.0);
    if let Some(length) = length_field(ui, length_rect, song.length(step), controls) {
        edit(controls, true, |song| edits::set_length(song, at, length));
    }

    let times = Param::integer("", "Times in the song", 1).range(1.0, MAX_REPEATS as f32);
    let count = ((course.repeats[0] + course.repeats[1]) as f32 / 2.0).round();
    let hint =
        "How often its section sings the phrase. A count that varies keeps its spread round this.";
    if let Some(count) = whole_field(ui, times_rect, count, (times, hint), controls) {
        edit(controls, true, |song| edits::set_repeats(song, at, count));
    }

    let last = Param { name: "Last in the song", ..stretch_param() };
    let hint = "How long the section's last repeat is: less speeds up.";
    if let Some(pct) = whole_field(ui, last_rect, course.length_pct[1], (last, hint), controls) {
        edit(controls, true, |song| edits::set_last_length(song, at, pct));
    }
}

/// Draws the label, and returns the room beside it.
fn labelled(ui: &Ui, mut rect: Rect, label: &str, width: f32) -> Rect {
    let place = cut_left(&mut rect, width).left_center();
    theme::caption(ui, place, Align2::LEFT_CENTER, label, theme::DIM);
    rect
}

/// Returns a new value.
fn whole_field(
    ui: &mut Ui,
    rect: Rect,
    before: f32,
    (param, hint): (Param, &str),
    controls: &mut Controls,
) -> Option<f32> {
    let mut value = f64::from(before);
    let field = number_field(ui, rect, &mut value, &param, drag_step(before));
    controls.refuse(field.refusal);
    let value = value.round() as f32;
    (field.response.on_hover_text(hint).changed() && value != before).then_some(value)
}

fn drag_step(value: f32) -> f64 {
    f64::from(1.0 + (0.005 * value).floor())
}

/// Either kind of length can be typed. A drag keeps the kind. Returns a new length.
fn length_field(
    ui: &mut Ui,
    rect: Rect,
    before: Length,
    controls: &mut Controls,
) -> Option<Length> {
    let last_place = DRAGGED_BEATS.len() - 1;
    // A note value is dragged by its place among the usual ones.
    let (start, range, step) = match before {
        Length::Ms(ms) => (ms, length_param().min..=length_param().max, drag_step(ms)),
        Length::Beats(beats) => {
            let place = DRAGGED_BEATS.partition_point(|it| *it < 0.999 * beats).min(last_place);
            (place as f32, 0.0..=last_place as f32, NOTE_VALUES_PER_POINT)
        }
    };
    let dragged = |value: f64| match before {
        _ if value as f32 == start => before,
        Length::Ms(_) => Length::Ms(value.round() as f32),
        Length::Beats(_) => Length::Beats(DRAGGED_BEATS[(value.round() as usize).min(last_place)]),
    };
    let typed = Cell::new(None);
    let format = |value: f64| dragged(value).to_string();
    let parse = |text: &str| {
        let nearest = length_param().parse_nearest(text).map(Length::Ms);
        typed.set(Some(nearest.or_else(|_| text.parse()).map_err(|cause| format!("{cause}"))?));
        Ok(start.into())
    };
    let mut value = f64::from(start);
    let field = DragValue::new(&mut value).range(range).speed(step).max_decimals(0);
    let field = typed_field(ui, rect, field, "Length in the song", &format, &parse);
    controls.refuse(field.refusal);
    field.response.on_hover_text(
        "How long this syllable or rest lasts. Type a time, or a note value that follows the tempo, \
         such as 1/8, 1/8 dotted or 1/8 triplet.",
    );
    Some(typed.get().unwrap_or_else(|| dragged(value))).filter(|length| *length != before)
}
