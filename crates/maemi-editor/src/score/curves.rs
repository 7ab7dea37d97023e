//! One syllable's curves, with a handle on each point.

use crate::controls::Controls;
use crate::layout::{columns, cut_bottom, cut_top};
use crate::sketch::area_under;
use crate::theme;
use crate::widgets::{self, Button};
use egui::{Align2, CursorIcon, Key, Pos2, Rect, Sense, Ui, Vec2, WidgetInfo, remap, vec2};
use maemi_engine::models::Phase;
use maemi_engine::models::score::{CONTROLS, Control, Point, Score, USUAL, value_at};

/// For each control, its name and what it does.
const NAMES: [(&str, &str); CONTROLS] = [
    ("Rate", "The muscle's rate, in semitones from the key."),
    ("Effort", "How hard the muscle pulls. At −40 dB it is silent."),
    ("Opercula", "How far the lids over the sound holes are open."),
    ("Abdomen", "The abdomen's pitch."),
    ("Plate", "The plate's tension, which moves its pitch at life size."),
    ("Coherence", "How evenly the muscle beats at life size: at 0 it has the whole Ending jitter."),
    ("Band", "The level of the hiss at life size."),
];
const POINTS_PER_ARROW: f32 = 3.0;

pub struct Curves {
    control: Control,
    point: usize,
}

impl Default for Curves {
    fn default() -> Self {
        Self { control: Control::Effort, point: 0 }
    }
}

struct Plot {
    frame: Rect,
    range: [f32; 2],
}

impl Plot {
    fn at(&self, point: Point) -> Pos2 {
        self.frame.lerp_inside(vec2(
            point.at_pct / 100.0,
            remap(point.value, self.range[0]..=self.range[1], 1.0..=0.0),
        ))
    }

    /// Rounded so that the song's text stays short.
    fn point(&self, at: Pos2) -> Point {
        let share = ((at - self.frame.min) / self.frame.size()).clamp(Vec2::ZERO, Vec2::splat(1.0));
        let value = egui::lerp(self.range[1]..=self.range[0], share.y);
        Point { at_pct: (1000.0 * share.x).round() / 10.0, value: (20.0 * value).round() / 20.0 }
    }
}

impl Curves {
    pub fn show(
        &mut self,
        ui: &Ui,
        mut rest: Rect,
        song: &Score,
        syllable: usize,
        part: usize,
        controls: &mut Controls,
    ) {
        let (curves, colour) =
            (&song.syllables[syllable].curves, theme::phase_colour(Phase::ALL[part]));
        self.tabs(ui, cut_top(&mut rest, 21.0), curves);
        let (param, before) = (self.control.param(), &curves[self.control as usize]);
        let buttons = cut_bottom(&mut rest, 21.0);
        let plot = Plot {
            frame: rest.shrink(8.0).with_min_x(rest.left() + 44.0),
            range: [param.min, param.max],
        };
        ui.painter().rect_filled(rest, 3.0, theme::NIGHT);
        for value in [param.min, param.default, param.max] {
            let at = plot.at(Point { at_pct: 0.0, value });
            ui.painter().hline(plot.frame.x_range(), at.y, (1.0, theme::RAISED));
            theme::caption(
                ui,
                at - vec2(7.0, 0.0),
                Align2::RIGHT_CENTER,
                format!("{value} {}", param.unit),
                theme::DIM,
            );
        }
        let end =
            |at_pct| Point { at_pct, value: value_at(before, at_pct).unwrap_or(param.default) };
        let line: Vec<Pos2> = [&[end(0.0)], &before[..], &[end(100.0)]]
            .concat()
            .into_iter()
            .map(|it| plot.at(it))
            .collect();
        ui.painter().add(area_under(&line, plot.frame, colour));
        ui.painter().line(line, (1.5, colour));

        let mut points = before.clone();
        let ground = ui.interact(rest, ui.scope_id().with("curve"), Sense::CLICK);
        if let Some(at) = ground.interact_pointer_pos().filter(|_| ground.double_clicked()) {
            self.insert(&mut points, plot.point(at));
        }
        let mut is_nudge = false;
        for at in (0..before.len()).filter(|_| points.len() == before.len()).collect::<Vec<_>>() {
            is_nudge |= self.handle(ui, &plot, &mut points, at, colour);
        }
        self.buttons(ui, buttons, &mut points);
        if points != *before {
            super::edit(controls, is_nudge, |song| {
                song.syllables[syllable].curves[self.control as usize] = points
            });
        }
    }

    fn tabs(&mut self, ui: &Ui, mut row: Rect, curves: &[Vec<Point>; CONTROLS]) {
        let width = |name: &str| {
            ui.painter().layout_no_wrap(name.into(), theme::BODY, theme::TEXT).size().x
        };
        let padding =
            (row.width() + 2.0 - NAMES.iter().map(|it| width(it.0)).sum::<f32>()) / CONTROLS as f32;
        for ((&control, (name, hint)), points) in Control::ALL.iter().zip(NAMES).zip(curves) {
            let rect = row.with_max_x(row.left() + width(name) + padding - 2.0);
            row.min.x = rect.right() + 2.0;
            let button =
                Button::new(name).named(&format!("{name} curve")).lit(control == self.control);
            if if points.is_empty() { button } else { button.urgent() }
                .show(ui, rect)
                .on_hover_text(hint)
                .clicked()
            {
                (self.control, self.point) = (control, 0);
            }
        }
    }

    fn insert(&mut self, points: &mut Vec<Point>, point: Point) {
        self.point = points.partition_point(|other| other.at_pct <= point.at_pct);
        points.insert(self.point, point);
    }

    /// Tells whether the point has moved. It stays between its neighbours.
    fn handle(
        &mut self,
        ui: &Ui,
        plot: &Plot,
        points: &mut Vec<Point>,
        at: usize,
        colour: egui::Color32,
    ) -> bool {
        let Some(&point) = points.get(at) else { return false };
        let rect = Rect::from_center_size(plot.at(point), Vec2::splat(12.0));
        let response =
            ui.interact(rect, ui.scope_id().with(("point", at)), Sense::click_and_drag());
        response.widget_info(|| {
            WidgetInfo::slider(
                true,
                (point.value + point.at_pct / 1e3).into(),
                format!("Point {}", at + 1),
            )
        });
        if response.is_pointer_button_down_on() || response.gained_focus() {
            self.point = at;
        }
        let is_active = response.hovered() || response.dragged() || response.has_focus();
        let fill = if at == self.point { theme::TEXT } else { theme::NIGHT };
        ui.painter().circle(rect.center(), if is_active { 5.0 } else { 3.5 }, fill, (1.5, colour));
        if is_active {
            response.show_tooltip_text(format!(
                "{} {} at {} %",
                point.value,
                self.control.param().unit,
                point.at_pct
            ));
        }
        if response.secondary_clicked()
            || response.has_focus() && ui.input(|it| it.key_pressed(Key::Delete))
        {
            points.remove(at);
            return false;
        }
        let arrows = widgets::arrow_steps(ui, &response)
            * vec2(1.0, -1.0)
            * POINTS_PER_ARROW
            * widgets::drag_gain(ui);
        let pointer = response.interact_pointer_pos().filter(|_| response.dragged());
        response.on_hover_cursor(CursorIcon::Grab);
        let Some(to) = pointer.or((arrows != Vec2::ZERO).then(|| rect.center() + arrows)) else {
            return false;
        };
        let (moved, neighbour) = (plot.point(to), |at: usize| points.get(at).map(|it| it.at_pct));
        let at_pct = moved
            .at_pct
            .max(neighbour(at.wrapping_sub(1)).unwrap_or(0.0))
            .min(neighbour(at + 1).unwrap_or(100.0));
        points[at] = Point { at_pct, ..moved };
        true
    }

    fn buttons(&mut self, ui: &Ui, row: Rect, points: &mut Vec<Point>) {
        self.point = self.point.min(points.len().saturating_sub(1));
        let selected = points.get(self.point).copied();
        // Halfway to the next point, or to the one before if there is no room.
        let (here_pct, next_pct) = (
            selected.map_or(0.0, |it| it.at_pct),
            points.get(self.point + 1).map_or(100.0, |it| it.at_pct),
        );
        let other_pct = if next_pct > here_pct {
            next_pct
        } else {
            points.get(self.point.wrapping_sub(1)).map_or(0.0, |it| it.at_pct)
        };
        let at_pct = (5.0 * (here_pct + other_pct)).round() / 10.0;
        let buttons = [
            ("Add point", "Adds one on the line. You can also double-click the plot."),
            ("Copy point", "Adds one with the selected point's value."),
            ("Remove point", "You can also right-click a point."),
        ];
        for (n, ((name, hint), rect)) in buttons.into_iter().zip(columns(row, 3, 3.0)).enumerate() {
            if !Button::new(name)
                .enabled(n == 0 || selected.is_some())
                .show(ui, rect)
                .on_hover_text(hint)
                .clicked()
            {
                continue;
            }
            let on_line = (20.0 * value_at(points, at_pct).unwrap_or(USUAL[self.control as usize]))
                .round()
                / 20.0;
            match (n, selected) {
                (1, Some(point)) => self.insert(points, Point { at_pct, ..point }),
                (2, Some(_)) => _ = points.remove(self.point),
                _ => self.insert(points, Point { at_pct, value: on_line }),
            }
        }
    }
}
