//! The controls that a player wants most, always in view.

use super::controls::{Controls, index_of};
use super::layout::{columns, cut_top};
use super::stages::{Scene, Stage};
use super::widgets::{self, Button, CELL_HEIGHT};
use super::{in_tune, steps, theme};
use egui::{Align2, Rect, Ui, vec2};
use maemi_engine::models::Phase;

const METER_FLOOR_DB: f32 = -60.0;
const METER_FALL_DB_S: f32 = 45.0;
/// A trigger stays on this long at least, since a host may pass on only one value a block.
const SHORTEST_PRESS_S: f64 = 0.06;
const PHASE_HINTS: [&str; 3] = ["“miiin”", "“min”", "buzz"];

#[derive(Default)]
pub struct Player {
    /// Above the meter's floor.
    level_db: f32,
    /// The trigger that is on, and since when.
    pressed: Option<(usize, f64)>,
}

impl Player {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        controls: &mut Controls,
        stage: &Stage,
        scene: &Scene,
        peak: f32,
    ) {
        let mut rest = theme::panel(ui, rect);
        let ui = &mut widgets::region(ui, rest, "player");
        let spare = (rest.height() - 352.0).max(0.0) / 3.0;
        in_tune::show(ui, cut_top(&mut rest, 22.0), controls);
        rest.min.y -= 3.0;
        heading(ui, &mut rest, "Call mode");
        rest.min.y -= 3.0;
        widgets::segments(ui, cut_top(&mut rest, 22.0), controls, index_of("call"));
        rest.min.y += spare - 4.0;
        let [first, second, third] = stage.favourites;
        for row in [[first, second], [third, "gain"]] {
            for (id, cell) in row.into_iter().zip(columns(cut_top(&mut rest, CELL_HEIGHT), 2, 0.0))
            {
                widgets::cell(ui, cell, controls, index_of(id), theme::JADE);
            }
            rest.min.y += spare / 2.0 - 4.0;
        }
        steps::show(ui, &mut rest, controls, stage);
        self.meter(ui, cut_top(&mut rest, 24.0), peak, scene.snapshot.voices);
        rest.min.y = rest.bottom() - 54.0;
        heading(ui, &mut rest, "Sing on held keys");
        for (phase, rect) in Phase::ALL.into_iter().zip(columns(cut_top(&mut rest, 24.0), 3, 3.0)) {
            self.trigger(ui, rect, controls, phase, scene);
        }
    }

    pub fn release(&mut self, controls: &mut Controls) {
        if let Some((index, _)) = self.pressed.take() {
            controls.drag(index, 0.0);
        }
    }

    fn trigger(
        &mut self,
        ui: &Ui,
        rect: Rect,
        controls: &mut Controls,
        phase: Phase,
        scene: &Scene,
    ) {
        let (index, colour) = (index_of(phase.param_id()), theme::phase_colour(phase));
        let button = Button::new(theme::phase_name(phase)).colour(colour);
        let response = button.lit(scene.phase() == Some(phase)).show(ui, rect);
        theme::caption(
            ui,
            rect.center_bottom() + vec2(0.0, 3.0),
            Align2::CENTER_TOP,
            PHASE_HINTS[phase as usize],
            colour,
        );

        let (now_s, primary, released) =
            ui.input(|i| (i.time, i.pointer.primary_down(), i.pointer.primary_released()));
        let down = response.is_pointer_button_down_on() && primary;
        // By key, or by a click that began and ended within one frame.
        let tapped = response.clicked() && (!released || ui.input(|i| i.pointer.primary_pressed()));
        match self.pressed {
            None if down || tapped => {
                // Automation may have left it on.
                controls.drag(index, 0.0);
                controls.drag(index, 1.0);
                self.pressed = Some((index, now_s));
                ui.ctx().request_repaint();
            }
            Some((pressed, since_s)) if pressed == index => {
                if down || now_s < since_s + SHORTEST_PRESS_S {
                    controls.drag(index, 1.0);
                } else {
                    self.release(controls);
                }
                ui.ctx().request_repaint();
            }
            _ => {}
        }
        widgets::finish(ui, response, controls, index);
    }

    fn meter(&mut self, ui: &Ui, rect: Rect, peak: f32, voices: usize) {
        let fallen_db = self.level_db - METER_FALL_DB_S * ui.input(|input| input.stable_dt);
        self.level_db = (20.0 * peak.log10() - METER_FLOOR_DB).max(fallen_db).max(0.0);
        let segments = 30;
        for (n, segment) in columns(rect.with_max_y(rect.top() + 8.0), segments, 1.5).enumerate() {
            let above_floor_db = -METER_FLOOR_DB * n as f32 / segments as f32;
            let colour = match above_floor_db + METER_FLOOR_DB {
                _ if above_floor_db >= self.level_db => theme::RAISED,
                ..-12.0 => theme::JADE,
                ..-6.0 => theme::AMBER,
                _ => theme::CORAL,
            };
            ui.painter().rect_filled(segment, 1.0, colour);
        }
        let plural = if voices == 1 { "" } else { "s" };
        theme::caption(
            ui,
            rect.left_bottom(),
            Align2::LEFT_BOTTOM,
            format!("{voices} voice{plural}"),
            theme::DIM,
        );
        if self.level_db > 0.0 {
            let text = format!("{:.0} dBFS", self.level_db + METER_FLOOR_DB);
            theme::caption(ui, rect.right_bottom(), Align2::RIGHT_BOTTOM, text, theme::DIM);
            ui.ctx().request_repaint();
        }
    }
}

fn heading(ui: &Ui, rest: &mut Rect, text: &str) {
    ui.painter().text(
        cut_top(rest, 12.0).left_center(),
        Align2::LEFT_CENTER,
        text,
        theme::BODY,
        theme::TEXT,
    );
}
