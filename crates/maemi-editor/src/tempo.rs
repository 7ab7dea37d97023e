//! The field for a tempo, which the standalone's window and Export both have.

use super::controls::Controls;
use super::widgets::number_field;
use egui::{Rect, Ui};
use maemi_engine::params::Param;
use maemi_files::midi::tempo_param;

/// Returns a new tempo.
pub fn field(
    ui: &mut Ui,
    rect: Rect,
    name: &'static str,
    bpm: f64,
    controls: &mut Controls,
) -> Option<f64> {
    let mut value = bpm;
    let field = number_field(ui, rect, &mut value, &Param { name, ..tempo_param() }, 0.5);
    controls.refuse(field.refusal);
    let hint = "The tempo for Tempo sync, synced LFOs and songs in note values.";
    field.response.on_hover_text(hint).changed().then_some(value)
}
