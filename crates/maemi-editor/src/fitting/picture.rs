//! A recording's spectrogram, and the stretch that is selected in it.

use crate::spectrogram::heat;
use crate::{theme, widgets};
use egui::{
    Align2, Color32, ColorImage, CursorIcon, Rect, Sense, TextureHandle, TextureOptions, Ui,
    WidgetInfo, pos2, vec2,
};
use maemi_fit::{Recording, SURVEY_BANDS, SURVEY_HZ};
use std::ops::Range;

const WIDTH_PX: usize = 1200;
const RANGE_DB: f32 = 55.0;

pub struct Picture {
    image: ColorImage,
    /// With the context that has it, since each window has its own.
    texture: Option<(egui::Context, TextureHandle)>,
    length_s: f32,
    pub selection_s: Range<f32>,
}

impl Picture {
    pub fn of(recording: &Recording) -> Self {
        let (columns, width) = (&recording.columns, recording.columns.len().clamp(1, WIDTH_PX));
        let level_db = |at: usize| {
            let (band, x) = (SURVEY_BANDS - 1 - at / width, at % width);
            let own = &columns[columns.len() * x / width..columns.len() * (x + 1) / width];
            10.0 * own.iter().fold(1e-20, |most, column| column[band].max(most)).log10()
        };
        let levels_db: Vec<f32> = (0..width * SURVEY_BANDS).map(level_db).collect();
        let top_db = levels_db.iter().copied().fold(-100.0, f32::max);
        let pixels = levels_db.iter().map(|db| heat(1.0 + (db - top_db) / RANGE_DB)).collect();
        let (length_s, selection_s) =
            (recording.length_s, recording.choose(0.0..recording.length_s));
        Self {
            image: ColorImage::new([width, SURVEY_BANDS], pixels),
            texture: None,
            length_s,
            selection_s,
        }
    }

    pub fn show(&mut self, ui: &Ui, rect: Rect) {
        let plot = rect.with_min_x(rect.left() + 24.0).with_max_y(rect.bottom() - 15.0);
        self.texture.take_if(|(ctx, _)| ctx != ui.ctx());
        let load = || {
            (
                ui.ctx().clone(),
                ui.ctx().load_texture("recording", self.image.clone(), TextureOptions::LINEAR),
            )
        };
        let texture = self.texture.get_or_insert_with(load).1.id();
        ui.painter().image(
            texture,
            plot,
            Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
            Color32::WHITE,
        );
        for (freq_hz, text) in [(1000.0, "1k"), (3000.0, "3k"), (10_000.0, "10k")] {
            let y = plot.bottom()
                - plot.height() * (freq_hz / SURVEY_HZ[0]).log(SURVEY_HZ[1] / SURVEY_HZ[0]);
            theme::caption(ui, pos2(plot.left() - 4.0, y), Align2::RIGHT_CENTER, text, theme::DIM);
        }
        let (length_s, Range { start, end }) = (self.length_s, self.selection_s.clone());
        let time_s = |x: f32| ((x - plot.left()) / plot.width()).clamp(0.0, 1.0) * length_s;
        let x = |time_s: f32| plot.left() + plot.width() * time_s / length_s;
        let mut ends_s = [start, end];
        let ground = ui
            .interact(plot, ui.scope_id().with("recording"), Sense::DRAG)
            .on_hover_cursor(CursorIcon::Text);
        if let Some((at, from)) = ground
            .interact_pointer_pos()
            .zip(ui.input(|it| it.pointer.press_origin()))
            .filter(|(at, from)| at.x != from.x)
        {
            ends_s = [time_s(from.x), time_s(at.x)];
        }
        for (end_s, name) in ends_s.iter_mut().zip(["Start of the stretch", "End of the stretch"]) {
            let grip = Rect::from_x_y_ranges(x(*end_s) - 4.0..=x(*end_s) + 4.0, plot.y_range());
            let response = ui
                .interact(grip, ui.scope_id().with(name), Sense::drag())
                .on_hover_cursor(CursorIcon::ResizeHorizontal);
            response.widget_info(|| WidgetInfo::slider(true, f64::from(*end_s), name));
            let moved = response.drag_delta().x + 4.0 * widgets::arrow_steps(ui, &response).x;
            *end_s = (*end_s + moved * widgets::drag_gain(ui) * length_s / plot.width())
                .clamp(0.0, length_s);
            ui.painter().vline(
                x(*end_s),
                plot.y_range(),
                (2.0, if response.has_focus() { theme::TEXT } else { theme::AMBER }),
            );
        }
        self.selection_s = ends_s[0].min(ends_s[1])..ends_s[0].max(ends_s[1]);
        for outside in
            [plot.with_max_x(x(self.selection_s.start)), plot.with_min_x(x(self.selection_s.end))]
        {
            ui.painter().rect_filled(outside, 0.0, theme::NIGHT.gamma_multiply(0.6));
        }
        let text = format!(
            "{:.1} to {:.1} s of {length_s:.1} s. Drag to select another stretch.",
            self.selection_s.start, self.selection_s.end
        );
        theme::caption(ui, plot.left_bottom() + vec2(0.0, 2.0), Align2::LEFT_TOP, text, theme::DIM);
    }
}
