//! One call from left to right, with handles on its envelopes and a playhead.

use super::controls::{Controls, index_of};
use super::sketch::area_under;
use super::stages::{Envelopes, Handle, Lane, Scene};
use super::{learn, theme, widgets};
use egui::{
    Align2, CursorIcon, PointerButton, Pos2, Rect, Sense, Ui, Vec2, WidgetInfo, pos2, remap, vec2,
};
use maemi_engine::engine::params;
use maemi_engine::models::{Performance, Phase, call::Shape};

const LABEL_WIDTH: f32 = 52.0;
const POINTS_PER_ARROW: f32 = 2.0;

/// The scales stay put during a drag, or the handle would run from the pointer.
#[derive(Default)]
pub struct Timeline {
    span_ms: f32,
    rate_range_st: [f32; 2],
    dragging: bool,
}

struct Axes {
    level: Rect,
    rate: Rect,
    span_ms: f32,
    rate_range_st: [f32; 2],
}

impl Axes {
    fn at(&self, lane: Lane, time_ms: f32, [level_nrm, rate_st]: [f32; 2]) -> Pos2 {
        let [low_st, high_st] = self.rate_range_st;
        let (rect, height_nrm) = match lane {
            Lane::Level => (self.level, level_nrm),
            Lane::Rate => (self.rate, remap(rate_st, low_st..=high_st, 0.0..=1.0)),
        };
        rect.lerp_inside(
            vec2(time_ms / self.span_ms, 1.0 - height_nrm).clamp(Vec2::ZERO, Vec2::splat(1.0)),
        )
    }

    /// Milliseconds and units of the lane in one point of the screen.
    fn scale(&self, lane: Lane) -> Vec2 {
        let upward = match lane {
            Lane::Level => 1.0 / self.level.height(),
            Lane::Rate => (self.rate_range_st[1] - self.rate_range_st[0]) / self.rate.height(),
        };
        vec2(self.span_ms / self.level.width(), upward)
    }
}

/// Each stretch's phase, start and length.
fn stretches(call: &Shape) -> [(Phase, f32, f32); 4] {
    let first_ms = call.mae_ms + call.gap_ms;
    [
        (Phase::Mae, 0.0, first_ms),
        (Phase::MaeRetrig, first_ms, call.period_ms),
        (Phase::MaeRetrig, first_ms + call.period_ms, call.period_ms),
        (Phase::Mi, first_ms + 2.0 * call.period_ms, call.mi_ms),
    ]
}

/// Repeats take turns in the two that are drawn.
fn playhead_ms(voice: &Performance, stretches: &[(Phase, f32, f32); 4]) -> f32 {
    let (stretch, share) = match voice.phase {
        Phase::Mae => (0, voice.phase_ms / stretches[0].2),
        Phase::MaeRetrig => (2 - voice.triggers as usize % 2, voice.phase_ms / stretches[1].2),
        Phase::Mi => (3, voice.mi_nrm()),
    };
    let (_, start_ms, length_ms) = stretches[stretch];
    start_ms + length_ms * share.min(1.0)
}

fn shared_handles(call: &Shape) -> [Handle; 6] {
    let level = |stretch, at_ms| Handle::new(Lane::Level, stretch, at_ms);
    [
        level(0, call.closes_ms(Phase::Mae)).across("mae_length"),
        level(1, 0.0).across("mae_gap").upward("sustain", 100.0),
        level(1, call.closes_ms(Phase::MaeRetrig)).across("retrig_length"),
        level(2, 0.0).across("retrig_period"),
        level(0, call.opens_ms()).across("rise"),
        Handle::new(Lane::Rate, 3, call.mi_ms).across("mi_length"),
    ]
}

impl Timeline {
    pub fn show(
        &mut self,
        ui: &Ui,
        rect: Rect,
        controls: &mut Controls,
        call: &Envelopes,
        scene: &Scene,
    ) {
        let settings = &scene.settings.models;
        let stretches = stretches(&settings.call);
        let envelope = |stretch: usize, phase_ms: f32| {
            let (phase, mi_ms) = (stretches[stretch].0, settings.call.mi_ms);
            (call.envelope)(settings, &Performance { phase, phase_ms, mi_ms, ..Performance::IDLE })
        };
        let samples: [Vec<_>; 4] = std::array::from_fn(|stretch| {
            let (_, start_ms, length_ms) = stretches[stretch];
            let times_ms = (0..=120).map(|n| length_ms * n as f32 / 120.0);
            times_ms.map(|ms| (start_ms + ms, envelope(stretch, ms))).collect()
        });
        let length_ms = stretches[3].1 + stretches[3].2;
        if !std::mem::take(&mut self.dragging) {
            self.span_ms = length_ms * 1.04;
            let rates_st = samples.iter().flatten().map(|(_, [_, rate_st])| *rate_st);
            self.rate_range_st = rates_st
                .fold([-14.0, 1.0], |[low, high], st| [low.min(st - 2.0), high.max(st + 1.0)]);
        }

        let (line, room) = theme::titled_panel(ui, rect, "Call");
        theme::caption(
            ui,
            line.right_center() - vec2(50.0, 0.0),
            Align2::RIGHT_CENTER,
            format!("{:.1} s", length_ms / 1000.0),
            theme::DIM,
        );
        let frame = room.with_min_x(room.left() + LABEL_WIDTH);
        ui.painter().rect_filled(frame, 3.0, theme::NIGHT);
        let (level, rate) = frame.split_top_bottom_at_fraction(0.55);
        let axes = Axes {
            level: level.shrink(7.0),
            rate: rate.shrink(7.0),
            span_ms: self.span_ms,
            rate_range_st: self.rate_range_st,
        };
        for (name, lane) in call.lanes.into_iter().zip([level, rate]) {
            theme::caption(
                ui,
                pos2(room.left(), lane.center().y),
                Align2::LEFT_CENTER,
                name,
                theme::DIM,
            );
        }
        let mut free_x = frame.left();
        for (stretch, samples) in samples.iter().enumerate() {
            let phase = stretches[stretch].0;
            let colour = theme::phase_colour(phase);
            let points = |lane| {
                samples.iter().map(|&(ms, values)| axes.at(lane, ms, values)).collect::<Vec<_>>()
            };
            let levels = points(Lane::Level);
            if scene.phase() == Some(phase) {
                let lit = Rect::from_x_y_ranges(levels[0].x..=levels[120].x, frame.y_range());
                ui.painter().rect_filled(lit, 0.0, colour.gamma_multiply(0.07));
            }
            if stretch != 2 {
                let at = pos2(
                    levels[0].x.min(frame.right() - 230.0 + 34.0 * stretch as f32).max(free_x),
                    line.center().y,
                );
                free_x =
                    theme::caption(ui, at, Align2::LEFT_CENTER, theme::phase_name(phase), colour)
                        .right()
                        + 6.0;
            }
            ui.painter().add(area_under(&levels, axes.level, colour));
            ui.painter().line(levels, (1.5, colour));
            ui.painter().line(points(Lane::Rate), (1.5, colour));
        }
        if let Some(voice) = scene.snapshot.newest {
            ui.painter().vline(
                axes.at(Lane::Level, playhead_ms(&voice, &stretches), [0.0; 2]).x,
                frame.y_range(),
                (1.0, theme::TEXT),
            );
        }
        for handle in shared_handles(&settings.call).into_iter().chain((call.handles)(settings)) {
            let (phase, start_ms, length_ms) = stretches[handle.stretch];
            // A time may outlast its syllable, and its handle then waits at the end of the curve.
            let at_ms = handle.at_ms.min(length_ms);
            let at = axes.at(handle.lane, start_ms + at_ms, envelope(handle.stretch, at_ms));
            self.dragging |= grab(ui, at, handle, axes.scale(handle.lane), phase, controls);
        }
    }
}

/// Tells whether the handle is being dragged.
fn grab(
    ui: &Ui,
    at: Pos2,
    handle: Handle,
    scale: Vec2,
    phase: Phase,
    controls: &mut Controls,
) -> bool {
    let across = handle.across.map(|id| (index_of(id), vec2(scale.x, 0.0)));
    let upward = handle.upward.map(|(id, gain)| (index_of(id), vec2(0.0, -scale.y * gain)));
    let targets: Vec<(usize, Vec2)> = across.into_iter().chain(upward).collect();
    let name = format!("{} handle", params()[targets[0].0].label());
    let response = ui.interact(
        Rect::from_center_size(at, Vec2::splat(12.0)),
        ui.scope_id().with(&name),
        Sense::click_and_drag(),
    );
    response.widget_info(|| WidgetInfo::slider(true, controls.value(targets[0].0).into(), &name));
    let dragged = response.dragged_by(PointerButton::Primary);
    let arrows = widgets::arrow_steps(ui, &response) * vec2(1.0, -1.0) * POINTS_PER_ARROW;
    // The first few points of a drag pass before egui knows that it is no click.
    let lead_in = response.total_drag_delta().filter(|_| response.drag_started());
    let moved = (lead_in.unwrap_or(response.drag_delta()) + arrows) * widgets::drag_gain(ui);
    for &(index, per_point) in &targets {
        let value = controls.value(index) + moved.dot(per_point);
        if response.double_clicked() {
            controls.set(index, params()[index].default);
        } else if dragged {
            controls.drag(index, value);
        } else if moved.dot(per_point) != 0.0 {
            controls.nudge(index, value);
        }
    }
    let active = response.hovered() || dragged || response.has_focus();
    let colour = theme::phase_colour(phase);
    ui.painter().circle(
        at,
        if active { 5.0 } else { 3.5 },
        if active { theme::TEXT } else { theme::NIGHT },
        (1.5, colour),
    );
    if active {
        let line = |&(index, _): &(usize, Vec2)| {
            format!(
                "{}: {}",
                params()[index].label(),
                params()[index].format(controls.value(index))
            )
        };
        let text = targets.iter().map(line).collect::<Vec<_>>().join("\n");
        response.show_tooltip_ui(|ui| _ = ui.add(egui::Label::new(text).extend()));
    }
    learn::attach(
        ui,
        &response,
        controls,
        &targets.iter().map(|target| target.0).collect::<Vec<_>>(),
    );
    response.on_hover_cursor(CursorIcon::Grab);
    dragged
}
