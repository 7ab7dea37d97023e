//! Saves the present sound among the user's presets.

use super::{Presets, tidy};
use crate::controls::Controls;
use crate::desk::{Desk, View};
use crate::layout::{cut_left, cut_right, cut_top};
use crate::theme;
use crate::widgets::{self, Button, labelled_row};
use egui::{DragValue, Rect, Ui};
use maemi_engine::params::{Param, key_name};
use maemi_files::patch::{Entry, Preset, Tags};
use std::path::PathBuf;

#[derive(Default)]
pub struct SaveForm {
    draft: Preset,
    tags: Tags,
    typed_tags: String,
    has_drawn: bool,
    /// The file of the user's preset that has the name, while the user is asked about it.
    doomed: Option<PathBuf>,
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
        let draft = Preset {
            note: home.key,
            hold_s: (home.hold_s as f32 * 100.0).round() / 100.0,
            ..words
        };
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
        let is_entered = self.fields(ui, &mut rest, controls);
        let (mut row, name) = (cut_top(&mut rest, 26.0), tidy(&self.draft.name));
        let must_save = if let Some(path) = &self.doomed {
            let file = path.file_name().unwrap_or_default().to_string_lossy();
            let question = format!("Replace your preset in {file}? This cannot be undone.");
            let answer = widgets::question(ui, row, &question, "Replace it");
            self.doomed.take_if(|_| answer.is_some());
            answer == Some(true)
        } else {
            let button = Button::new("Save preset").urgent().show(ui, cut_left(&mut row, 110.0));
            let is_wanted = button.clicked() || is_entered;
            if is_wanted {
                // Another window may have saved this name since.
                presets.rescan(controls);
                self.doomed = presets.library.named(&name).and_then(|it| it.path.clone());
            }
            is_wanted && self.doomed.is_none()
        };
        if must_save {
            (self.draft.name, self.draft.patch) = (name, controls.patch().clone());
            self.tags.set_words(&self.typed_tags);
            match presets.save(&self.draft, &self.tags, controls) {
                Ok(news) => {
                    desk.report(Ok(news));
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
    fn fields(&mut self, ui: &mut Ui, rest: &mut Rect, controls: &mut Controls) -> bool {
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
        let format = |key: f64| key_name(key as u8);
        let key = widgets::typed_field(
            ui,
            cut_left(&mut row, 60.0),
            key,
            "Home key",
            &format,
            &parse_key,
        );
        controls.refuse(key.refusal);
        let mut hold_s = f64::from(draft.hold_s);
        let param = Param::real("", "Hold time", 0.0, "s").range(0.1, 600.0);
        let hold = widgets::number_field(ui, cut_left(&mut row, 90.0), &mut hold_s, &param, 0.05);
        controls.refuse(hold.refusal);
        draft.hold_s = hold_s as f32;
        widgets::focus_at_first(ui, name_id, &mut self.has_drawn);
        if has_changed {
            (self.doomed, self.error) = (None, None);
        }
        is_entered
    }
}

/// Its name or its number.
fn parse_key(text: &str) -> Result<f64, String> {
    let named = (0..128).find(|&key| key_name(key).eq_ignore_ascii_case(text.trim()));
    let number = || Param::integer("", "", 0).range(0.0, 127.0).parse(text).ok();
    let key = named.map(f32::from).or_else(number);
    key.map(f64::from)
        .ok_or_else(|| format!("cannot read {text:?}: expected a key such as C4 or 60"))
}
