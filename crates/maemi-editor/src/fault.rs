//! What the window shows in place of an editor that has panicked.

use crate::theme;
use crate::widgets::Button;
use egui::{Align2, Rect, Ui, vec2};
use std::any::Any;

pub fn cause(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or_default();
    // It may name a letter that no font has, and must not fail in its turn.
    text.chars().filter(|letter| matches!(letter, ' '..='~')).take(140).collect()
}

/// Tells whether the user wants the editor back.
pub fn show(ui: &Ui, cause: &str) -> bool {
    let (painter, centre) = (ui.painter(), ui.max_rect().center());
    painter.rect_filled(ui.max_rect(), 0.0, theme::NIGHT);
    let news =
        "A fault in Maemi has stopped the editor. The sound goes on, and you can save the project.";
    painter.text(centre - vec2(0.0, 50.0), Align2::CENTER_CENTER, news, theme::BODY, theme::CORAL);
    painter.text(centre - vec2(0.0, 25.0), Align2::CENTER_CENTER, cause, theme::SMALL, theme::DIM);
    let rect = Rect::from_center_size(centre + vec2(0.0, 15.0), vec2(170.0, 26.0));
    Button::new("Start the editor again").urgent().show(ui, rect).clicked()
}
