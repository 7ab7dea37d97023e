//! Each person's breath over the last half minute, and the state of the sensors.

use super::controls::Controls;
use super::sketch::area_under;
use super::stages::Scene;
use super::{osc, theme};
use egui::{Align2, Color32, Pos2, Rect, Ui, pos2, vec2};
use maemi_engine::models::forest::breath::MAX_PEOPLE;
use std::collections::VecDeque;

const SPAN_S: f32 = 30.0;
const COLOURS: [Color32; 4] = [theme::JADE, theme::AMBER, theme::SKY, theme::CORAL];

#[derive(Default)]
pub struct Trace {
    /// Each with the time since the one before. It stands still in silence.
    history: VecDeque<(f32, [f32; MAX_PEOPLE])>,
}

impl Trace {
    pub fn show(&mut self, ui: &Ui, rect: Rect, controls: &Controls, scene: &Scene) {
        if !scene.snapshot.is_silent {
            let elapsed_s = ui.input(|input| input.unstable_dt.clamp(0.001, 0.25));
            self.history.push_front((elapsed_s, scene.snapshot.view.forest.breaths_nrm));
        }
        let (line, room) = theme::titled_panel(ui, rect, "Breath trace");
        let (status, colour) = osc::status(ui, controls);
        let status: String = status.chars().take(70).collect();
        theme::caption(ui, line.right_center(), Align2::RIGHT_CENTER, status, colour);
        let frame = room.with_min_x(room.left() + 26.0);
        ui.painter().rect_filled(frame, 3.0, theme::NIGHT);
        theme::caption(ui, room.left_top() + vec2(0.0, 2.0), Align2::LEFT_TOP, "In", theme::DIM);
        theme::caption(
            ui,
            room.left_bottom() - vec2(0.0, 2.0),
            Align2::LEFT_BOTTOM,
            "Out",
            theme::DIM,
        );

        let (curve, mut age_s) = (frame.shrink(5.0), 0.0);
        let mut xs: Vec<f32> = Vec::new();
        self.history.retain(|(elapsed_s, _)| {
            xs.push(curve.right() - curve.width() * age_s / SPAN_S);
            age_s += elapsed_s;
            age_s < SPAN_S
        });
        for person in (0..scene.settings.models.forest.breath.people as usize).rev() {
            let point = |(&x, (_, breaths)): (&f32, &(f32, [f32; MAX_PEOPLE]))| {
                pos2(x, curve.bottom() - curve.height() * breaths[person])
            };
            let points: Vec<Pos2> = xs.iter().zip(&self.history).step_by(2).map(point).collect();
            if person == 0 {
                ui.painter().add(area_under(&points, curve, COLOURS[0]));
            }
            ui.painter().line(points, (1.5, COLOURS[person % COLOURS.len()]));
        }
    }
}
