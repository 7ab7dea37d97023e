//! Saves the present sound among the user's presets.

use super::{Presets, tidy};
use crate::controls::Controls;
use crate::desk::{Desk, View};
use crate::layout::{cut_left, cut_right, cut_top};
use crate::theme;
use crate::widgets::{self, Button, labelled_row};
use egui::{DragValue, Rect, Ui};
use maemi_engine::params::key_name;
use maemi_files::patch::{Entry, Preset, Tags};

#[derive(Default)]
pub struct SaveForm {
    draft: Preset,
    tags: Tags,
    typed_tags: String,
    has_drawn: bool,
    /// The name is that of one of the user's presets.
    is_asking: bool,
    error: Option<String>,
}

impl SaveForm {
    /// A changed animal is still that animal, so it inherits its tags.
    pub fn new(presets: &Presets, controls: &Controls) -> Self {
        let (origin, home) = (presets.origin(controls), presets.home(controls));
        let is_users =
            origin.is_some_and(|it| it.path.is_some() || origin == presets.guest.as_ref());
        let Entry { preset, tags, .. } = origin.cloned().unwrap_or_default();
        let words = if is_users { preset } else { Preset::default() };
        let draft =
            Preset { note: home.key, hold_s: (home.hold_s as f32 * 10.0).round() / 10.0, ..words };
        Self { draft, typed_tags: tags.words.join(", "), tags, ..Self::default() }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        presets: &mut Presets,
        controls: &mut Controls,
        desk: &mut Desk,
    ) {
        let (mut rest, is_closed) = widgets::sheet(ui, rect, "Save this sound");
        if is_closed {
            desk.view = View::Anatomy;
        }
        let ui = &mut widgets::region(ui, rest, "save");
        let is_entered = self.fields(ui, &mut rest);
        let (mut row, name) = (cut_top(&mut rest, 26.0), tidy(&self.draft.name));
        let must_save = if self.is_asking {
            let question = format!("Replace your {name}? This cannot be undone.");
            let answer = widgets::question(ui, row, &question, "Replace it");
            self.is_asking = answer.is_none();
            answer == Some(true)
        } else {
            let button = Button::new("Save preset").urgent().show(ui, cut_left(&mut row, 110.0));
            let is_wanted = button.clicked() || is_entered;
            self.is_asking = is_wanted && presets.library.is_users(&name);
            is_wanted && !self.is_asking
        };
        if must_save {
            (self.draft.name, self.draft.patch) = (name, controls.patch().clone());
            self.tags.set_words(&self.typed_tags);
            match presets.save(&self.draft, &self.tags) {
                Ok(path) => {
                    controls.name_preset(&self.draft.name);
                    desk.report(Ok(format!("Saved {}", path.display())));
                    desk.view = View::Anatomy;
                }
                Err(error) => self.error = Some(format!("{error:#}")),
            }
        }
        if let Some(error) = &self.error {
            widgets::paragraph(ui, &mut rest, error, theme::CORAL);
        }
    }

    /// Tells whether Enter was pressed in one.
    fn fields(&mut self, ui: &mut Ui, rest: &mut Rect) -> bool {
        let name_id = widgets::field_id(ui, "Name");
        let Self { draft, tags, typed_tags, .. } = self;
        let (mut is_entered, mut has_changed) = (false, false);
        for (label, text) in [
            ("Name", &mut draft.name),
            ("Category", &mut draft.category),
            ("Description", &mut draft.description),
            ("Species", &mut tags.species),
            ("Tags", typed_tags),
        ] {
            let mut row = labelled_row(ui, rest, label);
            let hangul = (label == "Name").then(|| cut_right(&mut row, 60.0));
            let field = widgets::name_field(ui, row, text, label);
            hangul.inspect(|&rect| widgets::hangul_button(ui, rect, name_id));
            (is_entered, has_changed) =
                (is_entered || widgets::is_entered(&field), has_changed || field.changed());
        }
        let mut row = labelled_row(ui, rest, "Play holds");
        let key = DragValue::new(&mut draft.note).range(0..=127).speed(1.0);
        let key = key.custom_formatter(|key, _| key_name(key as u8)).custom_parser(|text| {
            (0..128).find(|&key| key_name(key).eq_ignore_ascii_case(text.trim())).map(f64::from)
        });
        ui.place(cut_left(&mut row, 60.0), key);
        let hold = DragValue::new(&mut draft.hold_s).range(0.1..=600.0).speed(0.05);
        ui.place(
            cut_left(&mut row, 90.0),
            hold.clamp_existing_to_range(false).prefix("for ").suffix(" s"),
        );
        widgets::focus_at_first(ui, name_id, &mut self.has_drawn);
        if has_changed {
            (self.is_asking, self.error) = (false, None);
        }
        is_entered
    }
}
