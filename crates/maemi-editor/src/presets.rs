//! Presets in the editor: the strip in the header, and the browser.

use super::controls::Controls;
use super::layout::{cut_left, cut_right, cut_top};
use super::stages::{Scene, Stage};
use super::theme;
use super::widgets::{self, Button};
use egui::{Label, Rect, RichText, ScrollArea, Ui, vec2};
use maemi_files::patch::{Library, Preset, folded};

pub struct Presets {
    library: Library,
    pub is_open: bool,
    search: String,
    category: Option<String>,
    /// The words that go with the sound when it is saved.
    draft: Preset,
    /// What the last save came to, and whether it failed.
    outcome: Option<(String, bool)>,
}

impl Presets {
    pub fn new() -> Self {
        Self {
            library: Library::default(),
            is_open: false,
            search: String::new(),
            category: None,
            draft: Preset::default(),
            outcome: None,
        }
    }

    pub fn rescan(&mut self, controls: &Controls) {
        self.library = Library::open(controls.host.preset_folder());
    }

    /// Undo and A/B move the sound and not the name, so an exact match comes first.
    fn current(&self, controls: &Controls) -> Option<&Preset> {
        let named = self.library.get(controls.project.preset.as_deref().unwrap_or("Init"));
        let mut candidates = named.into_iter().chain(self.library.presets());
        candidates.find(|preset| preset.patch.sounds_like(controls.patch())).or(named)
    }

    fn listed(&self) -> Vec<Preset> {
        let search = folded(&self.search);
        let is_listed = |preset: &&Preset| {
            let words =
                folded(&format!("{} {} {}", preset.name, preset.category, preset.description));
            search.split_whitespace().all(|word| words.contains(word))
                && self.category.as_ref().is_none_or(|category| *category == preset.category)
        };
        self.library.presets().filter(is_listed).cloned().collect()
    }

    fn load(&mut self, preset: &Preset, controls: &mut Controls) {
        controls.load(&preset.patch);
        controls.edit_project(|project| project.preset = Some(preset.name.clone()));
        self.begin_draft(controls);
    }

    fn begin_draft(&mut self, controls: &Controls) {
        self.outcome = None;
        self.draft = match self.current(controls) {
            Some(preset) if self.library.is_users(&preset.name) => preset.clone(),
            Some(&Preset { note, hold_s, .. }) => Preset { note, hold_s, ..Preset::default() },
            None => Preset::default(),
        };
    }

    pub fn strip(&mut self, ui: &Ui, mut rest: Rect, controls: &mut Controls, stage: &Stage) {
        let mutate = Button::new("Mutate").show(ui, cut_right(&mut rest, 62.0));
        if mutate.on_hover_text("Makes a near relative of this sound.").clicked() {
            let is_heard =
                |group| group == "Call" || stage.parts.iter().any(|part| part.group == group);
            controls.load(&controls.patch().mutated(
                |param| is_heard(param.group) && param.id != "life_size",
                fastrand::u64(..),
            ));
        }
        let steps = [
            ("‹", "Previous preset", cut_left(&mut rest, 26.0), -1),
            ("›", "Next preset", cut_right(&mut rest, 26.0), 1),
        ];
        for (text, name, rect, step) in steps {
            if Button::new(text).named(name).show(ui, rect).on_hover_text(name).clicked() {
                self.step(step, controls);
            }
        }
        let current = self.current(controls);
        let name = current.map(|preset| &preset.name).or(controls.project.preset.as_ref());
        let mark = if current.is_some_and(|it| it.patch.sounds_like(controls.patch())) {
            ""
        } else {
            " *"
        };
        let button =
            Button::new(format!("{}{mark}", name.map_or("", String::as_str))).named("Presets");
        if button.lit(self.is_open).opens_menu().show(ui, rest.expand2(vec2(5.0, 0.0))).clicked() {
            self.is_open = !self.is_open;
            self.rescan(controls);
            self.begin_draft(controls);
        }
    }

    /// Within the search and the category while the browser shows them.
    fn step(&mut self, step: isize, controls: &mut Controls) {
        let listed =
            if self.is_open { self.listed() } else { self.library.presets().cloned().collect() };
        let current = self.current(controls);
        let at = listed.iter().position(|preset| Some(preset) == current);
        let next = at.map_or(step.min(0), |at| at as isize + step);
        if let Some(next) = next.checked_rem_euclid(listed.len() as isize) {
            self.load(&listed[next as usize], controls);
        }
    }

    pub fn browser(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls, scene: &Scene) {
        let mut rest = theme::panel(ui, rect);
        let ui = &mut widgets::region(ui, rest, "presets");
        let mut top = cut_top(&mut rest, 22.0);
        if Button::new("Close").show(ui, cut_right(&mut top, 60.0)).clicked() {
            self.is_open = false;
        }
        widgets::text_field(ui, top, &mut self.search, "Search");
        let (mut lists, saving) = rest.split_top_bottom_at_y(rest.bottom() - 44.0);
        lists.max.y -= 6.0;
        let mut side = widgets::region(ui, cut_left(&mut lists, 96.0), "categories");
        ScrollArea::vertical().show(&mut side, |ui| self.categories(ui));
        let mut main = widgets::region(ui, lists, "list");
        ScrollArea::vertical().auto_shrink(false).show(&mut main, |ui| self.list(ui, controls));
        self.saving(ui, saving, controls, scene);
    }

    fn categories(&mut self, ui: &mut Ui) {
        let mut seen = Vec::new();
        ui.selectable_value(&mut self.category, None, "All");
        for Preset { category, .. } in self.library.presets() {
            if !seen.contains(&category) {
                seen.push(category);
                ui.selectable_value(&mut self.category, Some(category.clone()), category);
            }
        }
    }

    fn list(&mut self, ui: &mut Ui, controls: &mut Controls) {
        let current = self.current(controls).map(|preset| preset.name.clone());
        let listed = self.listed();
        if listed.is_empty() {
            ui.weak("No preset matches.");
        }
        for preset in listed {
            ui.horizontal(|ui| {
                let (rect, _) = ui.allocate_exact_size(vec2(132.0, 20.0), egui::Sense::hover());
                if Button::new(&preset.name)
                    .lit(current.as_ref() == Some(&preset.name))
                    .show(ui, rect)
                    .clicked()
                {
                    self.load(&preset, controls);
                }
                ui.add(
                    Label::new(RichText::new(&preset.description).font(theme::SMALL).weak())
                        .truncate(),
                );
            });
        }
        let warnings = self.library.presets().flat_map(|preset| &preset.warnings);
        for problem in self.library.problems.iter().chain(warnings) {
            ui.colored_label(theme::CORAL, problem.to_string());
        }
    }

    fn saving(&mut self, ui: &mut Ui, mut rest: Rect, controls: &mut Controls, scene: &Scene) {
        let mut row = cut_top(&mut rest, 22.0);
        let button = cut_right(&mut row, 66.0);
        widgets::text_field(ui, cut_left(&mut row, 150.0), &mut self.draft.name, "Name");
        widgets::text_field(ui, cut_left(&mut row, 90.0), &mut self.draft.category, "Category");
        widgets::text_field(ui, row, &mut self.draft.description, "Description");
        let verb = if self.library.is_users(&self.draft.name) { "Replace" } else { "Save" };
        if Button::new(verb).show(ui, button).clicked() {
            self.draft.name = self.draft.name.split_whitespace().collect::<Vec<_>>().join(" ");
            self.draft.patch = controls.patch().clone();
            self.draft.note = scene.last_key().unwrap_or(self.draft.note);
            self.outcome = Some(match self.library.save(&self.draft) {
                Ok(path) => {
                    controls.edit_project(|project| project.preset = Some(self.draft.name.clone()));
                    (format!("Saved {}", path.display()), false)
                }
                Err(error) => (format!("{error:#}"), true),
            });
        }
        if let Some((text, failed)) = &self.outcome {
            let text = RichText::new(text).font(theme::SMALL).color(if *failed {
                theme::CORAL
            } else {
                theme::JADE
            });
            widgets::region(ui, rest, "outcome").add(Label::new(text).truncate());
        }
    }
}
