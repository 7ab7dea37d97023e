//! The project's OSC settings.

use super::controls::Controls;
use super::{theme, widgets};
use egui::{Color32, DragValue, Sense, Ui, vec2};
use maemi_sensor::Status;
use std::net::Ipv4Addr;
use std::time::Duration;

pub fn status(ui: &Ui, controls: &Controls) -> (String, Color32) {
    if !controls.project.osc.is_on {
        return ("OSC is off".to_owned(), theme::DIM);
    }
    ui.ctx().request_repaint_after(Duration::from_millis(250));
    match controls.host.osc_status() {
        Status { fault: Some(fault), .. } => (format!("OSC: {fault}"), theme::CORAL),
        Status { socket: None, .. } => ("OSC: starting".to_owned(), theme::DIM),
        Status { socket: Some(socket), sensors: 0, .. } => {
            (format!("OSC: waiting on {socket}"), theme::AMBER)
        }
        Status { socket: Some(socket), sensors, .. } => {
            (format!("OSC: {sensors} sending to {socket}"), theme::JADE)
        }
    }
}

/// What is being typed. It takes effect once it is whole, so that no port is opened on the way.
#[derive(Default)]
pub struct Form {
    address: Option<String>,
    port: Option<u16>,
}

impl Form {
    pub fn show(&mut self, ui: &mut Ui, controls: &mut Controls) {
        let mut osc = controls.project.osc.clone();
        ui.horizontal(|ui| {
            ui.checkbox(&mut osc.is_on, "Listen for OSC");
            let mut is_open = !osc.socket.ip().is_loopback();
            let hint =
                "A wireless sensor needs this. Anyone on your network can then move the forest.";
            if ui.checkbox(&mut is_open, "From the network").on_hover_text(hint).changed() {
                osc.socket.set_ip(
                    if is_open { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST }.into(),
                );
            }
        });
        let mut address = self.address.take().unwrap_or(osc.address.clone());
        ui.horizontal(|ui| {
            let mut port = self.port.take().unwrap_or(osc.socket.port());
            let field = ui.add(
                DragValue::new(&mut port)
                    .range(1..=u16::MAX)
                    .prefix("Port ")
                    .update_while_editing(false),
            );
            if field.dragged() {
                self.port = Some(port);
            } else {
                osc.socket.set_port(port);
            }
            let (rect, _) =
                ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::hover());
            let has_focus = widgets::text_field(ui, rect, &mut address, "OSC address").has_focus();
            let tidy = address.trim().trim_end_matches('/');
            if !has_focus && tidy.starts_with('/') && !tidy.contains(|c| " #*,?[]{}".contains(c)) {
                osc.address = tidy.to_owned();
            } else {
                self.address = Some(address.clone());
            }
        });
        if self.address.is_some() {
            ui.colored_label(theme::AMBER, "An address looks like /maemi/breath.");
        }
        if osc != controls.project.osc {
            controls.edit_project(|project| project.osc = osc.clone());
        }
    }
}
