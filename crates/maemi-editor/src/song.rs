//! The song pattern: two calls as a singer would lay them out, a bar for each syllable.

use super::theme;
use egui::{Align2, Rect, Sense, Ui, pos2, vec2};
use maemi_engine::models::{Phase, Settings, song::Song};

/// How much of a call with no end is shown.
const ENDLESS_SYLLABLES: usize = 12;
const PITCH_RANGE_ST: f32 = 3.0;

pub fn show(ui: &mut Ui, settings: &Settings) {
    let Settings { call, pattern, .. } = settings;
    let (mut song, mut next, mut now_ms, mut calls) = (Song::new(0), Some(Phase::Mae), 0.0, 0);
    let mut bars = Vec::new();
    while let Some(phase) =
        next.filter(|_| calls < 2 && (pattern.repeats > 0 || bars.len() < ENDLESS_SYLLABLES))
    {
        song.begin(phase, pattern);
        let mi_ms = call.stretched_mi_ms(song.syllable.stretch);
        let length_ms =
            if phase == Phase::Mi { mi_ms } else { call.closes_ms(phase) * song.syllable.stretch };
        bars.push((phase, now_ms, length_ms, song.syllable));
        calls += usize::from(phase == Phase::Mi);
        let after = song.next(phase, call, pattern, mi_ms);
        now_ms += after.filter(|_| calls < 2).map_or(length_ms, |(_, wait_ms)| wait_ms);
        next = after.map(|(phase, _)| phase);
    }

    let (rect, _) = ui.allocate_exact_size(
        vec2(ui.available_width(), ui.available_height().clamp(50.0, 140.0)),
        Sense::hover(),
    );
    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, 3.0, theme::NIGHT);
    let frame = rect.shrink(6.0).with_min_y(rect.top() + 20.0);
    let (pitch_y, room) = (frame.top() + 0.2 * frame.height(), 0.55 * frame.height());
    for (phase, start_ms, length_ms, syllable) in bars {
        let [left, right] =
            [start_ms, start_ms + length_ms].map(|ms| frame.left() + frame.width() * ms / now_ms);
        let (right, colour) = (right.max(left + 0.6), theme::phase_colour(phase));
        let bar = Rect::from_min_max(
            pos2(left, frame.bottom() - room * syllable.force_nrm),
            pos2(right, frame.bottom()),
        );
        painter.rect_filled(bar, 0.0, colour.gamma_multiply(0.8));
        let up = (syllable.detune_st / PITCH_RANGE_ST).clamp(-1.0, 1.0);
        painter.hline(left..=right, pitch_y - 0.2 * frame.height() * up, (1.5, theme::TEXT));
    }
    let what = if pattern.repeats > 0 { "Two calls" } else { "An endless call" };
    let text = format!("{what}, {:.1} s: pitch and strength", now_ms / 1000.0);
    theme::caption(ui, rect.left_top() + vec2(6.0, 3.0), Align2::LEFT_TOP, text, theme::DIM);
}
