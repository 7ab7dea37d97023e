//! The pitch wheel, which springs back, and the mod wheel, which stays.

use crate::layout::columns;
use crate::link::Feed;
use crate::{theme, widgets};
use egui::{Align2, CursorIcon, Rect, Response, Sense, StrokeKind, Ui, WidgetInfo, pos2, vec2};
use maemi_engine::engine::{Event, cc};

const ARROW_STEP_NRM: f32 = 0.05;
const AT_REST_NRM: [f32; 2] = [0.5, 0.0];

pub struct Wheels {
    /// Pitch, then mod, from the bottom of their travel.
    heights_nrm: [f32; 2],
}

impl Default for Wheels {
    fn default() -> Self {
        Self { heights_nrm: AT_REST_NRM }
    }
}

impl Wheels {
    pub fn show(&mut self, ui: &Ui, rect: Rect, feed: &mut Feed) {
        let wheels = [
            ("Bend", "Pitch wheel", "Bends the pitch, and springs back."),
            ("Mod", "Mod wheel", "Roughens the tone into a buzz."),
        ];
        let mut heights_nrm = self.heights_nrm;
        for (n, ((text, name, hint), slot)) in
            wheels.into_iter().zip(columns(rect, 2, 2.0)).enumerate()
        {
            let track = slot.with_min_y(slot.top() + 14.0).shrink2(vec2(4.0, 0.0));
            let response = ui.interact(track, ui.scope_id().with(name), Sense::drag());
            let height_nrm = &mut heights_nrm[n];
            let arrows = widgets::arrow_steps(ui, &response);
            *height_nrm = match response.interact_pointer_pos().filter(|_| response.dragged()) {
                Some(pointer) => (track.bottom() - 4.0 - pointer.y) / (track.height() - 8.0),
                None if n == 0 && (!response.has_focus() || response.drag_stopped()) => {
                    AT_REST_NRM[0]
                }
                None => *height_nrm + ARROW_STEP_NRM * arrows.y,
            }
            .clamp(0.0, 1.0);
            response.widget_info(|| WidgetInfo::slider(true, f64::from(*height_nrm), name));
            paint(ui, &response, *height_nrm, AT_REST_NRM[n]);
            theme::caption(
                ui,
                slot.center_top() - vec2(0.0, 2.0),
                Align2::CENTER_TOP,
                text,
                theme::DIM,
            );
            response.on_hover_cursor(CursorIcon::ResizeVertical).on_hover_text(hint);
        }
        self.move_to(heights_nrm, feed);
    }

    pub fn release(&mut self, feed: &mut Feed) {
        self.move_to([AT_REST_NRM[0], self.heights_nrm[1]], feed);
    }

    fn move_to(&mut self, [pitch_nrm, mod_nrm]: [f32; 2], feed: &mut Feed) {
        let before = std::mem::replace(&mut self.heights_nrm, [pitch_nrm, mod_nrm]);
        if pitch_nrm != before[0] {
            feed.send(Event::PitchBend {
                channel: 0,
                value: (pitch_nrm * 16_383.0).round() as u16,
            });
        }
        if mod_nrm != before[1] {
            let value = (mod_nrm * 127.0).round() as u8;
            feed.send(Event::Controller { channel: 0, number: cc::MOD_WHEEL, value });
        }
    }
}

fn paint(ui: &Ui, response: &Response, height_nrm: f32, rest_nrm: f32) {
    let (track, painter) = (response.rect, ui.painter());
    let edge = if response.has_focus() { theme::TEXT } else { theme::LINE };
    painter.rect(track, 4.0, theme::RAISED, (1.0, edge), StrokeKind::Inside);
    let y_of = |height_nrm: f32| track.bottom() - 4.0 - height_nrm * (track.height() - 8.0);
    let span = Rect::from_two_pos(
        pos2(track.left() + 3.0, y_of(rest_nrm)),
        pos2(track.right() - 3.0, y_of(height_nrm)),
    );
    painter.rect_filled(span, 0.0, theme::JADE.gamma_multiply(0.35));
    painter.hline(span.x_range(), y_of(height_nrm), (3.0, theme::JADE));
}
