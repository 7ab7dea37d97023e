//! Where the panels lie. The zoom follows the window's size, and the panels take up the rest.

use super::theme;
use egui::{CursorIcon, Rect, Sense, Ui, pos2, vec2};

/// Leaves room for the host's frame on a screen of 1280×720.
pub const DEFAULT_SIZE: [f32; 2] = [1200.0, 675.0];
pub const MIN_SIZE: [f32; 2] = [900.0, 506.0];
const MAX_SIZE: [f32; 2] = [3840.0, 2160.0];
/// Each new zoom draws all glyphs again, so it moves in steps.
const ZOOM_STEP: f32 = 0.05;
const GAP: f32 = 8.0;

pub fn fit_window(size: [f32; 2]) -> [f32; 2] {
    [0, 1].map(|axis| size[axis].clamp(MIN_SIZE[axis], MAX_SIZE[axis]))
}

/// The same for a screen with this much room. The window keeps its shape as it shrinks.
pub fn fit_screen(size: [f32; 2], room: Option<[f32; 2]>) -> [f32; 2] {
    let size = fit_window(size);
    let share = room.map_or(1.0, |room| (room[0] / size[0]).min(room[1] / size[1]).min(1.0));
    fit_window(size.map(|side| (side * share + 0.01).floor()))
}

/// The largest zoom at which everything fits a window of this size.
pub fn zoom_for([width, height]: [f32; 2]) -> f32 {
    // Two pixels of grace, for sizes that a host has rounded down.
    let room = ((width + 2.0) / DEFAULT_SIZE[0]).min((height + 2.0) / DEFAULT_SIZE[1]);
    ((room / ZOOM_STEP).floor() * ZOOM_STEP).clamp(0.75, 2.0)
}

pub struct Layout {
    pub header: Rect,
    pub player: Rect,
    pub stage: Rect,
    pub inspector: Rect,
    pub timeline: Rect,
    pub spectrogram: Rect,
    pub response: Rect,
    pub modulation: Rect,
    pub keyboard: Rect,
    /// Above the Typing keys button.
    pub tempo: Rect,
}

impl Layout {
    pub fn new(window: Rect) -> Self {
        let mut rest = window.shrink(GAP);
        let header = cut_top(&mut rest, 30.0);
        let spare = (window.height() - DEFAULT_SIZE[1]).max(0.0);
        let mut top = cut_top(&mut rest, 372.0 + 0.65 * spare);
        let mut plots = cut_top(&mut rest, 162.0 + 0.3 * spare);
        let player = cut_left(&mut top, 190.0);
        let middle_width = top.width() - 310.0 - GAP;
        let stage = cut_left(&mut top, middle_width);
        let modulation = cut_right(&mut plots, top.width());
        let timeline = cut_left(&mut plots, 190.0 + 0.345 * middle_width);
        let spectrogram = cut_left(&mut plots, 0.27 * middle_width);
        Self {
            header,
            player,
            stage,
            inspector: top,
            timeline,
            spectrogram,
            response: plots,
            modulation,
            keyboard: rest,
            tempo: Rect::from_min_size(rest.min + vec2(68.0, -6.0), vec2(84.0, 17.0)),
        }
    }
}

/// Takes a strip and a gap off `rest`, and returns the strip.
pub fn cut_top(rest: &mut Rect, height: f32) -> Rect {
    let strip = rest.with_max_y(rest.top() + height);
    rest.min.y += height + GAP;
    strip
}

pub fn cut_bottom(rest: &mut Rect, height: f32) -> Rect {
    let strip = rest.with_min_y(rest.bottom() - height);
    rest.max.y -= height + GAP;
    strip
}

pub fn cut_left(rest: &mut Rect, width: f32) -> Rect {
    let strip = rest.with_max_x(rest.left() + width);
    rest.min.x += width + GAP;
    strip
}

pub fn cut_right(rest: &mut Rect, width: f32) -> Rect {
    let strip = rest.with_min_x(rest.right() - width);
    rest.max.x -= width + GAP;
    strip
}

/// Equal parts side by side.
pub fn columns(rect: Rect, count: usize, gap: f32) -> impl Iterator<Item = Rect> {
    let width = (rect.width() + gap) / count as f32;
    let size = vec2(width - gap, rect.height());
    (0..count).map(move |n| Rect::from_min_size(rect.min + vec2(n as f32 * width, 0.0), size))
}

/// For hosts whose frame cannot be dragged. Returns the window's new size.
pub fn resize_grip(ui: &Ui, room: Option<[f32; 2]>) -> Option<[f32; 2]> {
    let corner = ui.max_rect().max;
    let rect = Rect::from_min_max(corner - vec2(14.0, 14.0), corner);
    let grip = ui.interact(rect, ui.scope_id().with("grip"), Sense::DRAG);
    for reach in [6.0, 11.0] {
        let ends = [pos2(corner.x - reach, corner.y - 1.0), pos2(corner.x - 1.0, corner.y - reach)];
        ui.painter().line_segment(ends, (1.0, theme::DIM));
    }
    let grip = grip.on_hover_cursor(CursorIcon::ResizeNwSe);
    let pointer = grip.interact_pointer_pos().filter(|_| grip.drag_delta() != egui::Vec2::ZERO)?;
    let size = (pointer + vec2(6.0, 6.0)) * ui.ctx().zoom_factor();
    Some(fit_window(size.min(room.unwrap_or(MAX_SIZE).into()).into()))
}
