//! A written song in the editor: in the Call panel, and in the sheet where it is edited.

mod curves;
mod edits;
mod fields;
mod outline;
mod overview;
mod transcribe;

pub use overview::Overview;

use crate::controls::{Controls, index_of};
use crate::desk::{Desk, View};
use crate::layout::{columns, cut_bottom, cut_left, cut_right, cut_top};
use crate::stages::Stage;
use crate::theme;
use crate::widgets::{self, Button};
use edits::Address;
use egui::{Rect, ScrollArea, TextEdit, Ui};
use maemi_engine::models::score::{Score, Step};
use maemi_files::patch::SongError;

/// What is being typed, and the song that it last gave.
struct Draft {
    text: String,
    /// As text, with its comments.
    song: String,
    /// The last text that had no mistake.
    good_text: String,
    error: Option<SongError>,
}

#[derive(Default)]
pub struct SongEditor {
    selected: Address,
    curves: curves::Curves,
    draft: Option<Draft>,
    /// The song cannot keep text with a mistake. Each such text waits here until its song is shown
    /// as text again.
    faulty_drafts: Vec<Draft>,
}

/// In the corner of the Call panel.
pub fn edit_button(ui: &Ui, panel: Rect, desk: &mut Desk) {
    let rect =
        Rect::from_min_size(panel.right_top() + egui::vec2(-52.0, 6.0), egui::vec2(42.0, 19.0));
    let button =
        Button::new("Edit").named("Edit the song").lit(desk.view == View::Song).show(ui, rect);
    if button.on_hover_text("Opens the song's syllables and their curves.").clicked() {
        desk.toggle(View::Song);
    }
}

/// An edit that leaves no repeats, or too much, is refused with its reason.
fn edit(controls: &mut Controls, is_nudge: bool, change: impl FnOnce(&mut Score)) {
    let edit = if is_nudge { Controls::nudge_extras } else { Controls::edit_extras };
    edit(controls, |extras: &mut maemi_files::patch::Extras| {
        change(&mut extras.song);
        match extras.song.excess() {
            Some((what, most)) => Err(format!("A song has {most} {what} at most.")),
            None if extras.song.is_empty() => Err("A song needs something to repeat.".to_owned()),
            None if extras.song_comments == Default::default() => Ok(()),
            // The comments find their statements again.
            None => extras.set_song_text(&extras.song_text()).map_err(|error| error.to_string()),
        }
    });
}

impl SongEditor {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls, desk: &mut Desk) {
        let (mut rest, is_closed) = widgets::sheet(ui, rect, "Song");
        if is_closed {
            desk.view = View::Anatomy;
        }
        let (extras, stage) =
            (controls.extras(), Stage::of(controls.settings.models.selection.model));
        let (ui, song) = (&mut widgets::region(ui, rest, "song"), &extras.song);
        let mut title = rest
            .with_min_y(rest.top() - 30.0)
            .with_max_y(rest.top() - 8.0)
            .with_max_x(rest.right() - 68.0);
        if stage.call.is_none() {
            return widgets::paragraph(
                ui,
                &mut rest,
                "Each species of a forest sings its own song.",
                theme::DIM,
            );
        }
        let as_text = Button::new(if self.draft.is_some() { "Drawing" } else { "Text" });
        if as_text.show(ui, cut_right(&mut title, 64.0)).clicked() {
            self.draft = match self.put_draft_away() {
                true => None,
                false => Some(self.draft_of(extras.song_text())),
            };
        }
        if let Some(song) = self.draft.as_ref().map(|_| extras.song_text())
            && self.draft.as_ref().is_some_and(|draft| draft.song != song)
        {
            self.put_draft_away();
            self.draft = Some(self.draft_of(song));
        }
        if let Some(draft) = &mut self.draft {
            return draft.show(ui, rest, controls);
        }
        if song.is_empty() {
            return offer(ui, rest, controls, stage);
        }
        let remove = Button::new("Remove the song").show(ui, cut_right(&mut title, 110.0));
        if remove
            .on_hover_text("Leaves the song to the controls of the Call and Song pages.")
            .clicked()
        {
            controls.edit_extras(|extras| extras.set_song_text("").map_err(|it| it.to_string()));
        }
        let endless = Button::new(if song.is_endless { "Endless" } else { "Ends by itself" })
            .named("Endless");
        if endless
            .show(ui, cut_right(&mut title, 96.0))
            .on_hover_text("Whether the repeats start again while the key is held.")
            .clicked()
        {
            edit(controls, false, |song| song.is_endless ^= true);
        }
        self.selected = self.selected.within(song);
        let mut list = cut_left(&mut rest, 236.0);
        self.buttons(ui, &mut list, controls);
        outline::show(ui, list, song, &mut self.selected, controls);
        let selected = self.selected.within(song);
        fields::show(ui, cut_top(&mut rest, 22.0), song, selected, controls);
        match selected.step(song) {
            Some(Step::Syllable(at)) => {
                self.curves.show(ui, rest, song, at, selected.part, controls)
            }
            _ => widgets::paragraph(
                ui,
                &mut rest,
                "A rest is silence, and has only its length.",
                theme::DIM,
            ),
        }
    }

    /// Tells whether there was one.
    fn put_draft_away(&mut self) -> bool {
        let Some(draft) = self.draft.take() else { return false };
        if draft.error.is_some() {
            self.faulty_drafts.push(draft);
        }
        true
    }

    fn draft_of(&mut self, song: String) -> Draft {
        match self.faulty_drafts.iter().position(|draft| draft.song == song) {
            Some(at) => self.faulty_drafts.remove(at),
            None => Draft { text: song.clone(), good_text: song.clone(), song, error: None },
        }
    }

    fn buttons(&mut self, ui: &Ui, rest: &mut Rect, controls: &mut Controls) {
        type Act = fn(&mut Score, Address) -> Address;
        let rows: [&[(&str, &str, Act)]; 2] = [
            &[
                ("Copy", "Puts a copy after this syllable or rest.", edits::copy),
                ("Remove", "Takes this syllable or rest out of its phrase.", edits::remove),
                ("Earlier", "Moves it one place up. You can also drag it.", edits::move_earlier),
                ("Later", "Moves it one place down.", edits::move_later),
            ],
            &[
                ("+ Syllable", "Adds a plain syllable after this one.", edits::add_syllable),
                ("+ Rest", "Adds a silence after this one.", edits::add_rest),
                (
                    "+ Section",
                    "Sings this phrase again, in a section of its own.",
                    edits::copy_section,
                ),
            ],
        ];
        for row in rows {
            for (&(name, hint, act), rect) in
                row.iter().zip(columns(cut_bottom(rest, 21.0), row.len(), 3.0))
            {
                let is_stuck = name == "Earlier" && self.selected == Address::default();
                if Button::new(name).enabled(!is_stuck).show(ui, rect).on_hover_text(hint).clicked()
                {
                    edit(controls, false, |song| self.selected = act(song, self.selected));
                }
            }
            rest.max.y += 5.0;
        }
        rest.max.y -= 5.0;
    }
}

fn offer(ui: &Ui, mut rest: Rect, controls: &mut Controls, stage: &Stage) {
    let about = "This sound has one long syllable, repeats and a buzz, as the Call and Song pages say. Write it out, and \
                 you can add syllables and rests, and draw what each control of the animal does in them.";
    widgets::paragraph(ui, &mut rest, about, theme::DIM);
    let button = Button::new("Write it out")
        .urgent()
        .show(ui, cut_left(&mut cut_top(&mut rest, 26.0), 130.0));
    if let Some(call) = stage.call.as_ref().filter(|_| button.clicked()) {
        let written = transcribe::song_of(&controls.settings.models, call);
        edit(controls, false, |song| *song = written);
        // The syllables now have the sustain in them.
        controls.set(index_of("sustain"), 0.0);
    }
}

impl Draft {
    /// The last good text, and what has been typed since as comments, so that a save keeps that too.
    fn with_unread_lines(&self) -> String {
        let is_new = |line: &&str| !self.good_text.lines().any(|old| old == *line);
        let unread = self.text.lines().filter(is_new).filter(|line| !line.trim().is_empty());
        unread.fold(self.good_text.clone(), |text, line| {
            format!("{text}\n# not read: {}", line.trim())
        })
    }

    /// The song follows the text whenever that can be read.
    fn show(&mut self, ui: &mut Ui, mut rest: Rect, controls: &mut Controls) {
        let mut status = cut_bottom(&mut rest, 30.0);
        let field = TextEdit::multiline(&mut self.text)
            .font(egui::TextStyle::Monospace)
            .desired_width(f32::INFINITY);
        let field = field
            .desired_rows(16)
            .hint_text("repeats forever\n  sing chirp rest 80 ms\nsyllable chirp 60 ms");
        let field = ScrollArea::vertical()
            .auto_shrink(false)
            .show(&mut widgets::region(ui, rest, "text"), |ui| ui.add(field))
            .inner;
        ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("The song as text"));
        if field.changed() {
            controls.nudge_extras(|extras| {
                self.error = extras.set_song_text(&self.text).err();
                if self.error.is_none() {
                    self.good_text.clone_from(&self.text);
                } else {
                    extras.set_song_text(&self.with_unread_lines()).map_err(|it| it.to_string())?;
                }
                self.song = extras.song_text();
                Ok(())
            });
        }
        let (text, colour) = match &self.error {
            Some(error) => {
                let line: String = self.text.lines().nth(error.line - 1).unwrap_or_default().trim().chars().take(30).collect();
                (format!("Line {} ({line}): {}.", error.line, error.cause), theme::CORAL)
            }
            None => ("What you type is sung at once. A point is a time in per cent and a value, such as 50:-3.".into(), theme::DIM),
        };
        widgets::paragraph(ui, &mut status, &text, colour);
    }
}
