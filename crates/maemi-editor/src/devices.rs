//! The standalone's audio output and MIDI keyboards.

use super::desk::{Desk, View};
use super::host::{DeviceMenu, Devices};
use super::layout::cut_left;
use super::theme;
use super::widgets::{self, Button};
use egui::{Rect, Ui, ViewportCommand};
use std::time::Duration;

pub fn show(ui: &mut Ui, rect: Rect, devices: &dyn Devices, desk: &mut Desk) {
    let (mut rest, is_closed) = widgets::sheet(ui, rect, "Devices");
    if is_closed {
        desk.view = View::Anatomy;
    }
    // They come and go by themselves.
    ui.ctx().request_repaint_after(Duration::from_millis(500));
    let ui = &widgets::region(ui, rest, "devices");
    if let Some(entry) = menu(ui, &mut rest, "Audio output", devices.audio_outputs()) {
        match devices.choose_audio_output(&entry) {
            Ok(()) => ui.ctx().send_viewport_cmd(ViewportCommand::Close),
            Err(error) => desk.report(Err(error)),
        }
    }
    if let Some(entry) = menu(ui, &mut rest, "MIDI input", devices.midi_inputs())
        && let Err(error) = devices.choose_midi_input(&entry)
    {
        desk.report(Err(error));
    }
}

/// Returns an entry that was newly chosen.
fn menu(ui: &Ui, rest: &mut Rect, label: &str, menu: DeviceMenu) -> Option<String> {
    let DeviceMenu { entries, chosen, status } = menu;
    let mut row = widgets::labelled_row(ui, rest, label);
    let button = Button::new(&chosen).named(label).opens_menu().show(ui, cut_left(&mut row, 360.0));
    widgets::paragraph(ui, rest, &status, theme::DIM);
    rest.min.y += 12.0;
    let current = entries.iter().position(|entry| *entry == chosen);
    let new = widgets::drop_down(&button, entries.iter().cloned(), current)?;
    entries.into_iter().nth(new).filter(|entry| *entry != chosen)
}
