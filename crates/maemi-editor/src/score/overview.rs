//! One call of a written song in the Call panel, with a playhead.

use super::SongEditor;
use super::edits::Address;
use crate::controls::Controls;
use crate::desk::{Desk, View};
use crate::sketch::area_under;
use crate::stages::Scene;
use crate::theme;
use egui::{Align2, CursorIcon, Pos2, Rect, Sense, Ui, pos2, remap_clamp, vec2};
use maemi_engine::dsp::db_to_gain;
use maemi_engine::models::score::{Cursor, Packed, Score, Sung};
use maemi_engine::models::song::Place;
use maemi_engine::models::{ModelKind, Performance, Phase};

const LABEL_WIDTH: f32 = 36.0;
const COLUMNS: usize = 700;
/// More steps than this would be a blur.
const MOST_STEPS: usize = 4000;

/// A step, with its phase and the start of that.
type Bar = (Phase, f32, Cursor);

#[derive(Clone, Copy, Default, PartialEq)]
struct Manner {
    /// Of the opercula.
    depth_db: f32,
    is_quick: bool,
    beat_ms: f32,
}

#[derive(Default)]
pub struct Overview {
    /// The song and the manner in which it was drawn.
    drawn: (Score, Manner),
    song: Packed,
    bars: Vec<Bar>,
    length_ms: f32,
    /// The phase, the level from 0 to 1, and the rate where it sounds.
    columns: Vec<(Phase, f32, Option<f32>)>,
}

impl Overview {
    fn lay_out(&mut self, score: &Score, manner: Manner) {
        let Manner { depth_db, is_quick, beat_ms } = manner;
        let (mut song, place) = (Packed::of(score), Place::default());
        song.set_quick(is_quick);
        song.set_tempo(beat_ms);
        let opening = song.phrase(Phase::Mae, place).is_none().then_some((Phase::Mae, 0));
        let repeats = (0..song.phrases(place))
            .map(|phrase| (Phase::MaeRetrig, phrase + u32::from(opening.is_some())));
        let (mut bars, mut length_ms) = (Vec::<Bar>::new(), 0.0);
        for (phase, repeats_sung) in
            opening.into_iter().chain(repeats.take(MOST_STEPS)).chain([(Phase::Mi, 0)])
        {
            if bars.len() < MOST_STEPS || phase == Phase::Mi {
                bars.extend(
                    song.steps(phase, Place { repeats_sung, ..place })
                        .map(|cursor| (phase, length_ms, cursor)),
                );
                length_ms = bars
                    .last()
                    .map_or(0.0, |(_, start_ms, last)| start_ms + last.start_ms + last.length_ms);
            }
        }
        (self.drawn, self.song, self.bars, self.length_ms) =
            ((score.clone(), manner), song, bars, length_ms);
        let column = |at: usize| {
            let at_ms = length_ms * (at as f32 + 0.5) / COLUMNS as f32;
            let (phase, start_ms, cursor) = self.bar_at(at_ms)?;
            let sung =
                self.song.values(&cursor, at_ms - start_ms).map(|values| Sung::new(values, 0.0));
            let level =
                sung.map_or(0.0, |it| it.force_nrm * db_to_gain((it.opening_nrm - 1.0) * depth_db));
            Some((phase, level.sqrt(), sung.filter(|it| it.force_nrm > 0.0).map(|it| it.rate_st)))
        };
        self.columns = (0..COLUMNS).filter_map(column).collect();
        let top = self.columns.iter().fold(1e-6, |top, column| column.1.max(top));
        self.columns.iter_mut().for_each(|column| column.1 /= top);
    }

    fn bar_at(&self, at_ms: f32) -> Option<Bar> {
        let after =
            self.bars.partition_point(|(_, start_ms, cursor)| start_ms + cursor.start_ms <= at_ms);
        self.bars.get(after.saturating_sub(1)).copied()
    }

    /// A call with more repeats than are drawn waits in the last of them.
    fn playhead_ms(&self, voice: &Performance) -> Option<f32> {
        let first = self.song.start(voice.phase, voice.syllable.place)?;
        let is_reached = |(.., it): &&Bar| {
            it.start_ms <= 0.0 && (it.section, it.repetition) <= (first.section, first.repetition)
        };
        let (_, start_ms, _) = self.bars.iter().rfind(is_reached)?;
        let end_ms = self
            .bars
            .iter()
            .map(|bar| bar.1)
            .find(|other_ms| other_ms > start_ms)
            .unwrap_or(self.length_ms);
        let share = voice.sung?.at_ms / self.song.length_ms(voice.phase, voice.syllable.place);
        Some(start_ms + (end_ms - start_ms) * share.min(1.0))
    }

    pub fn show(
        &mut self,
        ui: &Ui,
        rect: Rect,
        controls: &Controls,
        scene: &Scene,
        editor: &mut SongEditor,
        desk: &mut Desk,
    ) {
        let (score, models) = (&controls.patch().extras.song, &controls.settings.models);
        let manner = Manner {
            depth_db: models.cicada.opercula.depth_db,
            is_quick: models.pattern.quick_notes,
            beat_ms: (60_000.0 / scene.tempo_bpm) as f32,
        };
        if (score, manner) != (&self.drawn.0, self.drawn.1) {
            self.lay_out(score, manner);
        }
        let (line, room) = theme::titled_panel(ui, rect, "Call");
        let text = format!(
            "{:.1} s{}",
            self.length_ms / models.pattern.speed() / 1000.0,
            if self.song.is_endless { ", endless" } else { "" }
        );
        theme::caption(
            ui,
            line.right_center() - vec2(50.0, 0.0),
            Align2::RIGHT_CENTER,
            text,
            theme::DIM,
        );
        let frame = room.with_min_x(room.left() + LABEL_WIDTH);
        ui.painter().rect_filled(frame, 3.0, theme::NIGHT);
        let (level, rate) = frame.shrink(5.0).split_top_bottom_at_fraction(0.6);
        let rate = rate.with_min_y(rate.top() + 6.0);
        for (name, lane) in [("Level", level), ("Pitch", rate)] {
            theme::caption(
                ui,
                pos2(room.left(), lane.center().y),
                Align2::LEFT_CENTER,
                name,
                theme::DIM,
            );
        }
        let rates_st = self.columns.iter().filter_map(|column| column.2);
        let [low_st, high_st] =
            rates_st.fold([-2.0, 2.0], |[low, high], st| [st.min(low), st.max(high)]);
        let is_cicada = models.selection.model == ModelKind::Cicada;
        let focus_nrm = if is_cicada { models.cicada.muscle.focus_pct / 100.0 } else { 0.0 };
        let (mut done, mut free_x) = (0, frame.left());
        for run in self.columns.chunk_by(|a, b| a.0 == b.0) {
            let (colour, x) = (theme::phase_colour(run[0].0), |at: usize| {
                level.left() + level.width() * (done + at) as f32 / COLUMNS as f32
            });
            free_x = theme::caption(
                ui,
                pos2(free_x, line.center().y),
                Align2::LEFT_CENTER,
                theme::phase_name(run[0].0),
                colour,
            )
            .right()
                + 8.0;
            let levels: Vec<Pos2> = run
                .iter()
                .enumerate()
                .map(|(at, it)| pos2(x(at), level.bottom() - it.1 * level.height()))
                .collect();
            ui.painter().add(area_under(&levels, level, colour));
            ui.painter().line(levels, (1.0, colour));
            let kept_nrm = 1.0 - focus_nrm;
            let y = |st| remap_clamp(st * kept_nrm, low_st..=high_st, rate.bottom()..=rate.top());
            let rates: Vec<_> =
                run.iter().enumerate().map(|(at, it)| it.2.map(|st| pos2(x(at), y(st)))).collect();
            for sounding in rates.split(Option::is_none).filter(|it| it.len() > 1) {
                ui.painter().line(sounding.iter().flatten().copied().collect(), (1.2, colour));
            }
            done += run.len();
        }
        if let Some(at_ms) = scene.snapshot.newest.and_then(|voice| self.playhead_ms(&voice)) {
            ui.painter().vline(
                level.left() + level.width() * at_ms / self.length_ms,
                frame.y_range(),
                (1.0, theme::TEXT),
            );
        }
        let response = ui.interact(frame, ui.scope_id().with("overview"), Sense::CLICK);
        let clicked = response.interact_pointer_pos().filter(|_| response.clicked());
        if let Some((phase, _, cursor)) = clicked
            .and_then(|at| self.bar_at(self.length_ms * (at.x - level.left()) / level.width()))
        {
            let section = cursor.section - self.song.first_section(phase);
            (editor.selected, desk.view) =
                (Address { part: phase as usize, section, step: cursor.step }, View::Song);
        }
        response
            .on_hover_cursor(CursorIcon::PointingHand)
            .on_hover_text("Click a syllable to edit it.");
    }
}
