//! A forest at night, with the green, amber and coral of the animal.

use egui::{Align2, Color32, FontId, Pos2, Rect, Stroke, StrokeKind, TextStyle, Ui, vec2};
use maemi_engine::models::Phase;

pub const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

pub const NIGHT: Color32 = rgb(0x08100e);
pub const PANEL: Color32 = rgb(0x111d1a);
pub const RAISED: Color32 = rgb(0x1c2e29);
pub const LINE: Color32 = rgb(0x2b433b);
pub const TEXT: Color32 = rgb(0xf0f6ef);
pub const DIM: Color32 = rgb(0xadc4b8);
pub const JADE: Color32 = rgb(0x5fe0b0);
pub const AMBER: Color32 = rgb(0xffc55e);
pub const CORAL: Color32 = rgb(0xff8f7a);
pub const SKY: Color32 = rgb(0x7cc8ff);

pub const SMALL: FontId = FontId::proportional(11.0);
pub const BODY: FontId = FontId::proportional(12.5);
pub const TITLE: FontId = FontId::proportional(18.0);

pub fn phase_colour(phase: Phase) -> Color32 {
    [JADE, AMBER, CORAL][phase as usize]
}

pub fn phase_name(phase: Phase) -> &'static str {
    ["Opening", "Repeat", "Ending"][phase as usize]
}

pub fn apply(ctx: &egui::Context) {
    ctx.set_theme(egui::Theme::Dark);
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
    ctx.global_style_mut(|style| {
        for text_style in [TextStyle::Body, TextStyle::Button] {
            style.text_styles.insert(text_style, BODY);
        }
        style.interaction.selectable_labels = false;
        style.scroll_animation = egui::style::ScrollAnimation::none();
        style.spacing.tooltip_width = 280.0;
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        let visuals = &mut style.visuals;
        (visuals.window_fill, visuals.extreme_bg_color) = (PANEL, NIGHT);
        visuals.window_stroke = Stroke::new(1.0, LINE);
        visuals.selection.bg_fill = rgb(0x1f5c48);
        visuals.selection.stroke = Stroke::new(1.0, TEXT);
        visuals.weak_text_color = Some(DIM);
        let widgets = &mut visuals.widgets;
        for (state, fill) in [
            (&mut widgets.noninteractive, PANEL),
            (&mut widgets.inactive, RAISED),
            (&mut widgets.hovered, LINE),
            (&mut widgets.active, LINE),
            (&mut widgets.open, LINE),
        ] {
            (state.bg_fill, state.weak_bg_fill, state.fg_stroke.color) = (fill, fill, TEXT);
        }
    });
}

/// Paints a panel and returns the room inside it.
pub fn panel(ui: &Ui, rect: Rect) -> Rect {
    ui.painter().rect(rect, 8.0, PANEL, (1.0, RAISED), StrokeKind::Inside);
    rect.shrink(10.0)
}

/// A panel with a heading. Returns the heading's line and the room below it.
pub fn titled_panel(ui: &Ui, rect: Rect, title: &str) -> (Rect, Rect) {
    let inside = panel(ui, rect);
    let line = inside.with_max_y(inside.top() + 12.0);
    ui.painter().text(line.left_center(), Align2::LEFT_CENTER, title, BODY, TEXT);
    (line, inside.with_min_y(line.bottom() + 8.0))
}

pub fn caption(ui: &Ui, at: Pos2, anchor: Align2, text: impl ToString, colour: Color32) -> Rect {
    ui.painter().text(at, anchor, text, SMALL, colour)
}

pub fn hz_text(freq_hz: f32) -> String {
    if freq_hz < 999.5 {
        format!("{freq_hz:.0} Hz")
    } else {
        format!("{:.2} kHz", freq_hz / 1000.0)
    }
}
