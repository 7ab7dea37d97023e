//! The drawing of the model, whose organs can be selected, and its signal path below.

use super::inspector::Inspector;
use super::layout::columns;
use super::sketch::Sketch;
use super::stages::{Scene, Stage};
use super::theme;
use super::widgets::{self, Button};
use egui::{Align2, CursorIcon, Rect, Sense, Ui, vec2};
use maemi_engine::models::Phase;

pub fn show(
    ui: &mut Ui,
    rect: Rect,
    stage: &Stage,
    scene: &Scene,
    species: Option<&str>,
    inspector: &mut Inspector,
) {
    let inside = theme::panel(ui, rect);
    let ui = &widgets::region(ui, inside, "stage");
    let (picture, chain) = inside.split_top_bottom_at_y(inside.bottom() - 40.0);
    let picture = picture.expand2(vec2(6.0, 0.0)).scale_from_center(scene.stature());
    let mut sketch =
        Sketch::new(ui.painter_at(rect.shrink(1.0).with_max_y(chain.top() - 2.0)), picture);
    sketch.lit[0] = inspector.selected_part(stage);
    let mut leaders = Vec::new();
    for (n, (part, slot)) in
        stage.parts.iter().zip(columns(chain, stage.parts.len(), 14.0)).enumerate()
    {
        let face = slot.with_max_y(slot.top() + 24.0);
        let area = Rect::from_two_pos(sketch.at(part.area[0]), sketch.at(part.area[1]));
        let organ = ui
            .interact(area, ui.scope_id().with(n), Sense::CLICK)
            .on_hover_cursor(CursorIcon::PointingHand);
        let button = Button::new(part.name())
            .colour(part.colour)
            .lit(sketch.lit[0] == Some(n))
            .show(ui, face);
        if organ.hovered() || button.hovered() {
            sketch.lit[1] = Some(n);
        }
        if organ.on_hover_text(part.about).clicked() || button.on_hover_text(part.about).clicked() {
            inspector.select_part(part);
        }
        theme::caption(
            ui,
            slot.center_bottom() + vec2(0.0, 1.0),
            Align2::CENTER_BOTTOM,
            stage.verbs[n],
            part.colour,
        );
        if n > 0 {
            let tip = face.left_center() - vec2(5.0, 0.0);
            ui.painter()
                .line(vec![tip + vec2(-4.0, -4.0), tip, tip + vec2(-4.0, 4.0)], (1.5, theme::DIM));
        }
        leaders.push((face.center_top(), area.center(), part.colour));
    }
    (stage.draw)(&sketch, scene);
    for (n, (from, to, colour)) in leaders.into_iter().enumerate() {
        let colour = colour.gamma_multiply(if sketch.lit.contains(&Some(n)) { 1.0 } else { 0.35 });
        let bend = egui::pos2(from.x, from.y - 8.0);
        ui.painter()
            .line(vec![from, bend, egui::pos2(to.x, (bend.y - 24.0).max(to.y)), to], (1.0, colour));
        ui.painter().circle(to, 2.0, theme::TEXT, (1.0, theme::NIGHT));
    }
    theme::caption(
        ui,
        inside.left_top(),
        Align2::LEFT_TOP,
        species.unwrap_or(stage.title),
        theme::DIM,
    );
    let (status, colour) = match scene.phase() {
        _ if scene.is_empty_forest => ("Silent: every species has a share of 0", theme::CORAL),
        _ if stage.call.is_none() && !scene.snapshot.is_silent => ("The forest sings", theme::JADE),
        None => ("Press Play, or hold a key", theme::DIM),
        Some(phase) if !scene.extras.song.is_empty() => {
            (theme::phase_name(phase), theme::phase_colour(phase))
        }
        Some(Phase::Mae) => ("Opening: the long first syllable", theme::JADE),
        Some(Phase::MaeRetrig) => ("Repeat: a repeated syllable", theme::AMBER),
        Some(Phase::Mi) => ("Ending: the final buzz", theme::CORAL),
    };
    ui.painter().text(inside.right_top(), Align2::RIGHT_TOP, status, theme::BODY, colour);
}
