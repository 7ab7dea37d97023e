//! The model's filters as curves over frequency.

use super::sketch::area_under;
use super::stages::{Scene, Stage};
use super::theme;
use egui::{Align2, Pos2, Rect, Ui, pos2, remap, remap_clamp, vec2};

const RANGE_DB: [f32; 2] = [-48.0, 6.0];
const POINTS: usize = 280;

pub fn show(ui: &Ui, rect: Rect, stage: &Stage, scene: &Scene) {
    let (line, room) = theme::titled_panel(ui, rect, "Resonance");
    let plot = (stage.response)(scene);
    let mut legend = line.right_center();
    for curve in plot.curves.iter().rev() {
        legend.x = theme::caption(ui, legend, Align2::RIGHT_CENTER, curve.name, curve.colour)
            .left()
            - 10.0;
    }
    let frame = room.with_max_y(room.bottom() - 12.0);
    let painter = ui.painter_at(frame);
    painter.rect_filled(frame, 3.0, theme::NIGHT);
    let [low, high] = plot.range_hz.map(f32::log10);
    let x_of = |freq_hz: f32| remap(freq_hz.log10(), low..=high, frame.x_range());
    for (freq_hz, text) in
        [(300.0, "300"), (1e3, "1k"), (3e3, "3k"), (1e4, "10k"), (3e4, "30k"), (1e5, "100k")]
    {
        if frame.shrink(10.0).x_range().contains(x_of(freq_hz)) {
            painter.vline(x_of(freq_hz), frame.y_range(), (1.0, theme::RAISED));
            theme::caption(
                ui,
                pos2(x_of(freq_hz), frame.bottom() + 3.0),
                Align2::CENTER_TOP,
                text,
                theme::DIM,
            );
        }
    }
    let curves = frame.with_min_y(frame.top() + 14.0);
    for curve in &plot.curves {
        let point = |n: usize| {
            let freq_hz = 10f32.powf(low + (high - low) * n as f32 / POINTS as f32);
            let gain_db = (curve.gain_db)(freq_hz).max(RANGE_DB[0]);
            pos2(
                x_of(freq_hz),
                remap_clamp(
                    gain_db,
                    RANGE_DB[0]..=RANGE_DB[1],
                    curves.bottom() + 2.0..=curves.top(),
                ),
            )
        };
        let points: Vec<Pos2> = (0..=POINTS).map(point).collect();
        painter.add(area_under(&points, curves, curve.colour));
        painter.line(points, (1.5, curve.colour));
    }
    painter.vline(
        x_of(plot.marker_hz),
        curves.top() + 4.0..=curves.bottom(),
        (1.0, theme::TEXT.gamma_multiply(0.5)),
    );
    theme::caption(ui, frame.left_top() + vec2(6.0, 3.0), Align2::LEFT_TOP, plot.note, theme::TEXT);
}
