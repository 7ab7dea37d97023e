//! The parts, sections and steps of a song as a list, in which steps are selected and dragged.

use super::edits::{self, Address};
use crate::controls::Controls;
use crate::{theme, widgets};
use egui::{
    Button, CursorIcon, DragAndDrop, Rect, Response, RichText, ScrollArea, Sense, StrokeKind, Ui,
};
use maemi_engine::models::Phase;
use maemi_engine::models::score::{Score, Step};

pub fn show(
    ui: &mut Ui,
    rect: Rect,
    song: &Score,
    selected: &mut Address,
    controls: &mut Controls,
) {
    let mut dropped = None;
    let mut receive = |ui: &Ui, response: &Response, to: Address| {
        if response.dnd_hover_payload::<Address>().is_some() {
            ui.painter().rect_stroke(response.rect, 3.0, (1.5, theme::TEXT), StrokeKind::Outside);
        }
        dropped = response.dnd_release_payload::<Address>().map(|from| (*from, to)).or(dropped);
    };
    ScrollArea::vertical().auto_shrink(false).show(
        &mut widgets::region(ui, rect, "outline"),
        |ui| {
            ui.spacing_mut().item_spacing = egui::vec2(3.0, 3.0);
            for (part, phase) in Phase::ALL.into_iter().enumerate() {
                let (sections, colour) = (song.part(phase), theme::phase_colour(phase));
                let name = format!(
                    "{}{}",
                    theme::phase_name(phase),
                    if sections.is_empty() { ": drag a syllable here" } else { "" }
                );
                let heading = ui.add(
                    egui::Label::new(RichText::new(name).color(colour).font(theme::SMALL))
                        .selectable(false),
                );
                receive(ui, &heading, Address { part, section: sections.len(), step: 0 });
                for (section, it) in sections.iter().enumerate() {
                    ui.horizontal_wrapped(|ui| {
                        for (step, &what) in it.phrase.iter().enumerate() {
                            let at = Address { part, section, step };
                            let name = match what {
                                Step::Syllable(index) => song.syllables[index].name.as_str(),
                                Step::RestMs(_) => "rest",
                            };
                            let chip = ui.add(
                                Button::new(name)
                                    .selected(at == *selected)
                                    .sense(Sense::click_and_drag()),
                            );
                            widgets::keep_in_view(&chip);
                            chip.dnd_set_drag_payload(at);
                            receive(ui, &chip, at);
                            if chip.clicked() || chip.drag_started() {
                                *selected = at;
                            }
                            chip.on_hover_cursor(CursorIcon::Grab);
                        }
                        match it.course.repeats {
                            [1, 1] => {}
                            [least, most] if least == most => _ = ui.weak(format!("× {least}")),
                            [least, most] => _ = ui.weak(format!("× {least} to {most}")),
                        }
                    });
                }
            }
        },
    );
    if DragAndDrop::has_payload_of_type::<Address>(ui.ctx()) {
        ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    }
    if let Some((from, to)) = dropped.filter(|(from, to)| from != to && from.step(song).is_some()) {
        super::edit(controls, false, |song| *selected = edits::shift(song, from, to));
    }
}
