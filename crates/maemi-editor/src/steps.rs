//! Darker, brighter, slower and faster: one click moves all the controls that this takes.

use super::controls::{Controls, index_of};
use super::layout::{columns, cut_top};
use super::stages::Stage;
use super::widgets::Button;
use egui::{Rect, Ui};
use maemi_engine::models::ModelKind;

/// Two semitones, and about a fifth in time.
const BRIGHTER_RATIO: f32 = 1.122_462;
const FASTER_RATIO: f32 = 1.2;

/// A parameter's id, and the power of the step's ratio by which its value is multiplied.
pub type Scalings = &'static [(&'static str, i32)];

/// For the models that sing a call.
pub const FASTER_CALL: Scalings = &[
    ("mae_length", -1),
    ("mae_gap", -1),
    ("retrig_length", -1),
    ("retrig_period", -1),
    ("mi_length", -1),
    ("rise", -1),
    ("fall", -1),
    ("rest", -1),
];

const FASTER_SONG: Scalings = &[("song_speed", 1), ("rest", -1)];

pub fn show(ui: &Ui, rest: &mut Rect, controls: &mut Controls, stage: &Stage) {
    let rows = [
        (
            ["Darker", "Brighter"],
            stage.brighter,
            BRIGHTER_RATIO,
            "Lowers or raises the resonances.",
        ),
        (
            ["Slower", "Faster"],
            stage.faster,
            FASTER_RATIO,
            "Changes the whole song's pace by a step.",
        ),
    ];
    for (names, scalings, ratio, hint) in rows {
        let cells = columns(cut_top(rest, 21.0), 2, 3.0);
        rest.min.y -= 5.0;
        for ((name, way), cell) in names.into_iter().zip([-1, 1]).zip(cells) {
            if Button::new(name).show(ui, cell).on_hover_text(hint).clicked() {
                for &(id, power) in &for_this_sound(scalings, controls) {
                    let index = index_of(id);
                    controls.set(index, controls.value(index) * ratio.powi(way * power));
                }
            }
        }
    }
    rest.min.y += 5.0;
}

/// A written song has a speed of its own, and in it the subtractive model's oscillators stand for the body.
fn for_this_sound(scalings: Scalings, controls: &Controls) -> Vec<(&'static str, i32)> {
    match controls.settings.models.selection.model {
        _ if controls.patch().extras.song.is_empty() => scalings.into(),
        _ if scalings == FASTER_CALL => FASTER_SONG.into(),
        ModelKind::Subtractive => [scalings, &[("synth_low", 1)]].concat(),
        _ => scalings.into(),
    }
}
