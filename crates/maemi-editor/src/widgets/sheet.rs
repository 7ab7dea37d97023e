//! The parts of the panels that open in the drawing's place.

use super::Button;
use crate::layout::{cut_left, cut_right, cut_top};
use crate::theme;
use egui::{Align2, Color32, Key, Popup, Rect, Ui};

/// Returns the room below the title, and whether Close or Escape was pressed.
pub fn sheet(ui: &Ui, rect: Rect, title: &str) -> (Rect, bool) {
    let mut rest = theme::panel(ui, rect);
    let mut top = cut_top(&mut rest, 22.0);
    ui.painter().text(top.left_center(), Align2::LEFT_CENTER, title, theme::TITLE, theme::JADE);
    let close = Button::new("Close").show(ui, cut_right(&mut top, 60.0));
    let escapes = ui.input(|input| input.key_pressed(Key::Escape)) && !Popup::is_any_open(ui.ctx());
    (rest, close.clicked() || escapes)
}

/// Takes the room that the text needs off `rest`.
pub fn paragraph(ui: &Ui, rest: &mut Rect, text: &str, colour: Color32) {
    let galley = ui.painter().layout(text.to_owned(), theme::BODY, colour, rest.width());
    ui.painter().galley(cut_top(rest, galley.size().y).min, galley, colour);
}

/// Asks before something that cannot be undone. Returns the answer once there is one.
pub fn question(ui: &Ui, mut row: Rect, text: &str, yes: &str) -> Option<bool> {
    let [no_rect, yes_rect] = [70.0, 90.0].map(|width| cut_right(&mut row, width));
    let agreed = Button::new(yes).colour(theme::CORAL).urgent().show(ui, yes_rect);
    let refused = Button::new("Keep it").show(ui, no_rect);
    let at = row.right_center();
    ui.painter_at(row).text(at, Align2::RIGHT_CENTER, text, theme::BODY, theme::CORAL);
    // The second half of a double click on what was here before is no answer.
    let is_sure = agreed.clicked() && !agreed.double_clicked();
    (is_sure || refused.clicked()).then_some(is_sure)
}

/// Takes a row of a form off `rest`, and returns the room beside its label.
pub fn labelled_row(ui: &Ui, rest: &mut Rect, label: &str) -> Rect {
    let mut row = cut_top(rest, 24.0);
    let at = cut_left(&mut row, 96.0).left_center();
    ui.painter().text(at, Align2::LEFT_CENTER, label, theme::BODY, theme::DIM);
    row
}
