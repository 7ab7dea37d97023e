//! The one kind of button.

use crate::theme;
use egui::{Color32, Id, Rect, Response, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};

pub struct Button {
    text: String,
    /// Stays the same when the text changes.
    name: String,
    colour: Color32,
    lit: bool,
    urgent: bool,
    enabled: bool,
    opens_menu: bool,
}

impl Button {
    pub fn new(text: impl ToString) -> Self {
        let (text, name) = (text.to_string(), text.to_string());
        Self {
            text,
            name,
            colour: theme::JADE,
            lit: false,
            urgent: false,
            enabled: true,
            opens_menu: false,
        }
    }

    pub fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    pub fn colour(self, colour: Color32) -> Self {
        Self { colour, ..self }
    }

    pub fn lit(self, lit: bool) -> Self {
        Self { lit, ..self }
    }

    /// Outlined in its colour, to draw the eye.
    pub fn urgent(self) -> Self {
        Self { urgent: true, ..self }
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    pub fn opens_menu(self) -> Self {
        Self { opens_menu: true, ..self }
    }

    pub fn show(self, ui: &Ui, rect: Rect) -> Response {
        let id: Id = ui.scope_id().with(&self.name);
        let response =
            ui.interact(rect, id, if self.enabled { Sense::click() } else { Sense::hover() });
        response
            .widget_info(|| WidgetInfo::selected(Role::Button, self.enabled, self.lit, &self.name));
        super::keep_in_view(&response);
        let (fill, ink) = match (self.lit, self.enabled, response.hovered()) {
            (true, ..) => (self.colour, theme::NIGHT),
            (_, false, _) => (theme::PANEL, theme::DIM.gamma_multiply(0.55)),
            (.., true) => (theme::LINE, theme::TEXT),
            _ => (theme::RAISED, theme::TEXT),
        };
        let edge = match (response.has_focus(), self.urgent) {
            (true, _) => theme::TEXT,
            (false, true) => self.colour,
            (false, false) => Color32::TRANSPARENT,
        };
        let painter = ui.painter();
        painter.rect(rect, 5.0, fill, (1.0, edge), StrokeKind::Inside);
        let mut room = rect.shrink2(vec2(3.0, 0.0));
        if self.opens_menu {
            room.max.x -= 10.0;
            let tip = room.right_center() + vec2(3.0, 2.0);
            painter
                .line(vec![tip + vec2(-3.0, -3.0), tip, tip + vec2(3.0, -3.0)], (1.2, theme::DIM));
        }
        let mut job = egui::text::LayoutJob::simple_singleline(self.text, theme::BODY, ink);
        job.wrap = egui::text::TextWrapping::truncate_at_width(room.width());
        let galley = painter.layout_job(job);
        let corner = room.center() - galley.size() / 2.0;
        if self.lit {
            // The typeface is light, and thins further when dark on bright.
            painter.galley(corner + vec2(0.3, 0.0), galley.clone(), ink);
        }
        painter.galley(corner, galley, ink);
        response
    }
}
