//! MIDI learn: the menu on every control, and the list of what has been learned.

use super::controls::Controls;
use super::link::Feed;
use super::widgets;
use super::{modulation, theme};
use egui::{
    DragValue, Key, Modifiers, Popup, PopupCloseBehavior, Response, RichText, SetOpenCommand,
    StrokeKind, Ui, vec2,
};
use maemi_engine::engine::params;
use maemi_files::patch::Binding;

/// Once a frame: binds the controller that has moved, if a control waits for one.
pub fn listen(ui: &Ui, controls: &mut Controls, feed: &Feed) {
    controls.learning.take_if(|_| ui.input(|input| input.key_pressed(Key::Escape)));
    if let Some(((channel, number), index)) =
        feed.listen(controls.learning.is_some()).zip(controls.learning)
    {
        controls.edit_project(|project| project.bind(Binding::new(channel, number, index)));
        controls.learning = None;
        feed.listen(false);
    }
}

fn source(binding: &Binding) -> String {
    format!("CC {}, channel {}", binding.controller, binding.channel + 1)
}

/// The right-click menu of a control that moves these parameters, and its marks.
pub fn attach(ui: &Ui, response: &Response, controls: &mut Controls, indices: &[usize]) {
    let project = controls.project.clone();
    let bound = || project.bindings.iter().filter(|binding| indices.contains(&binding.param));
    let waiting = controls.learning.is_some_and(|index| indices.contains(&index));
    if waiting {
        ui.painter().rect_stroke(response.rect, 5.0, (1.5, theme::AMBER), StrokeKind::Inside);
    } else if bound().next().is_some() {
        ui.painter().circle_filled(response.rect.right_top() + vec2(-5.0, 5.0), 2.5, theme::SKY);
    }
    // Shift+F10 is the keyboard's right-click, and Enter then takes the first entry.
    let by_keys =
        response.has_focus() && ui.input_mut(|it| it.consume_key(Modifiers::SHIFT, Key::F10));
    let mut menu = Popup::context_menu(response)
        .anchor(response.rect)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    if by_keys {
        menu = menu.open_memory(SetOpenCommand::Bool(true));
    }
    menu.show(|ui| {
        for &index in indices {
            let entry = ui.button(format!("MIDI learn: {}", params()[index].label()));
            if response.has_focus() && !ui.is_sizing_pass() {
                entry.request_focus();
            }
            if entry.clicked() {
                controls.learning = Some(index);
                ui.close();
            }
        }
        if waiting && ui.button("Stop learning").clicked() {
            controls.learning = None;
            ui.close();
        }
        for binding in bound() {
            if ui.button(format!("Forget {}", source(binding))).clicked() {
                controls.edit_project(|project| project.bindings.retain(|it| it != binding));
                ui.close();
            }
        }
        if let [index] = *indices {
            modulation::menu(ui, controls, index);
        }
    });
}

pub fn list(ui: &mut Ui, controls: &mut Controls) {
    let project = controls.project.clone();
    ui.horizontal(|ui| {
        if ui.add_enabled(!project.bindings.is_empty(), egui::Button::new("Forget all")).clicked() {
            controls.edit_project(|project| project.bindings.clear());
        }
        let hint = "Gives twelve controls of the tymbal model to CC 16 on channels 1 to 12, as a \
                    glove with a sensor under each finger and heel would send it.";
        if ui.button("Map a sensor glove").on_hover_text(hint).clicked() {
            controls
                .edit_project(|project| Binding::glove().for_each(|binding| project.bind(binding)));
        }
    });
    if project.bindings.is_empty() {
        ui.weak("Right-click any control to give it a MIDI controller.");
    }
    for binding in &project.bindings {
        ui.push_id(binding.key(), |ui| row(ui, controls, binding));
    }
}

fn row(ui: &mut Ui, controls: &mut Controls, binding: &Binding) {
    let (param, mut edited) = (&params()[binding.param], *binding);
    ui.separator();
    ui.horizontal(|ui| {
        ui.label(RichText::new(param.label()).color(theme::SKY));
        ui.weak(source(binding));
    });
    ui.horizontal(|ui| {
        for travel_nrm in &mut edited.range_nrm {
            let end = DragValue::new(travel_nrm).range(0.0..=1.0).speed(0.004).max_decimals(6);
            let format = |travel_nrm: f64| param.format(param.unnormalize(travel_nrm as f32));
            let parse = |text: &str| {
                let value = param.parse_nearest(text).map_err(|cause| cause.to_string())?;
                Ok(param.normalize(value).into())
            };
            let rect = widgets::field_room(ui, 62.0);
            let end = widgets::typed_field(ui, rect, end, "End of the range", &format, &parse);
            controls.refuse(end.refusal);
            end.response.on_hover_text("The value at this end of the controller. Drag or type.");
        }
        if ui.button("Invert").clicked() {
            let [low, high] = binding.range_nrm;
            controls.edit_project(|it| it.bind(Binding { range_nrm: [high, low], ..*binding }));
        }
        if ui.button("Forget").clicked() {
            controls.edit_project(|project| project.bindings.retain(|it| it != binding));
        }
    });
    if edited != *binding {
        controls.nudge_project(|project| project.bind(edited));
    }
}

/// What to do, while a control waits for a controller.
pub fn prompt(controls: &Controls) -> Option<String> {
    let label = params()[controls.learning?].label();
    Some(format!("Move a controller for {label}, or press Escape."))
}
