//! Presets in the editor: the strip in the header, the browser, and saving.

mod browser;
mod saving;

pub use browser::Browser;
pub use saving::SaveForm;

use crate::controls::Controls;
use crate::layout::{cut_left, cut_right};
use crate::widgets::Button;
use egui::{Rect, Ui, vec2};
use maemi_engine::engine::CallMode;
use maemi_files::patch::{Entry, Library, Preset, Tags, TextFile};
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Presets {
    pub library: Library,
    /// A preset that is not in the library: it was dropped on the window, or has been deleted.
    guest: Option<Entry>,
}

/// The key and the time that play the present sound as intended.
#[derive(Clone, Copy, PartialEq)]
pub struct Home {
    pub key: u8,
    pub hold_s: f64,
}

impl Presets {
    pub fn rescan(&mut self, controls: &Controls) {
        self.library = Library::open(controls.host.preset_folder());
    }

    /// A/B moves the sound and not the name, so an exact match comes first.
    pub fn current(&self, controls: &Controls) -> Option<&Entry> {
        let name = controls.project.preset.as_deref().unwrap_or("Init");
        let guest = self.guest.as_ref().filter(|guest| guest.preset.name == name);
        let named = guest.into_iter().chain(self.library.entry(name));
        let mut candidates = named.clone().chain(self.library.entries());
        candidates.find(|it| it.preset.patch.sounds_like(controls.patch())).or({ named }.next())
    }

    /// The same, unless the model has been changed since.
    pub fn origin(&self, controls: &Controls) -> Option<&Entry> {
        let model = controls.settings.models.selection.model;
        self.current(controls)
            .filter(|it| it.preset.patch.settings().models.selection.model == model)
    }

    pub fn home(&self, controls: &Controls) -> Home {
        let mut plain = Preset::default();
        (plain.note, plain.hold_s) = controls.project.home.unwrap_or((plain.note, plain.hold_s));
        let preset = self.origin(controls).map_or(&plain, |entry| &entry.preset);
        // A call that has been slowed needs its key for longer.
        let is_written = !controls.patch().extras.song.is_empty();
        let periods_ms = [&controls.settings, &preset.patch.settings()].map(|it| {
            if is_written { 1.0 / it.models.pattern.speed() } else { it.models.call.period_ms }
        });
        let is_auto = controls.settings.playing.call == CallMode::Auto;
        let stretch = if is_auto { (periods_ms[0] / periods_ms[1]).clamp(0.25, 4.0) } else { 1.0 };
        Home { key: preset.note, hold_s: f64::from(preset.hold_s * stretch) }
    }

    pub fn open_file(&mut self, path: &Path, controls: &mut Controls) -> anyhow::Result<String> {
        let (preset, tags) = Preset::parse_with_tags(&TextFile::read(path)?)?;
        let news = format!("Loaded {}. Save adds it to your presets.", preset.name);
        self.welcome(preset, tags, controls);
        Ok(news)
    }

    /// Loads a preset that is in no library.
    pub fn welcome(&mut self, preset: Preset, tags: Tags, controls: &mut Controls) {
        load(&preset, controls);
        controls.edit_project(|project| project.home = Some((preset.note, preset.hold_s)));
        self.guest = Some(Entry { preset, tags, path: None });
    }

    /// The preset stays as a guest, so that it plays as before and can be saved again.
    fn delete(&mut self, name: &str) -> anyhow::Result<()> {
        let entry = self.library.entry(name).cloned();
        self.library.delete(name)?;
        self.guest = entry.map(|entry| Entry { path: None, ..entry });
        Ok(())
    }

    fn save(&mut self, preset: &Preset, tags: &Tags) -> anyhow::Result<PathBuf> {
        let path = self.library.save_with_tags(preset, tags)?;
        self.guest.take_if(|guest| guest.preset.name == preset.name);
        Ok(path)
    }

    /// Draws ‹, the name and ›, which step through `listed`. Tells whether the name was clicked.
    pub fn strip(
        &self,
        ui: &Ui,
        mut rest: Rect,
        controls: &mut Controls,
        listed: impl Fn() -> Vec<Entry>,
        is_open: bool,
    ) -> bool {
        let current = self.current(controls).map(|entry| &entry.preset);
        let name = current.map(|preset| &preset.name).or(controls.project.preset.as_ref());
        let is_intact = current.is_some_and(|it| it.patch.sounds_like(controls.patch()));
        let text =
            format!("{}{}", name.map_or("", String::as_str), if is_intact { "" } else { " *" });
        let (left, right) = (cut_left(&mut rest, 26.0), cut_right(&mut rest, 26.0));
        let mut arrow = |text, name, rect, step| {
            if Button::new(text).named(name).show(ui, rect).on_hover_text(name).clicked() {
                self.step(&listed(), step, controls);
            }
        };
        arrow("‹", "Previous preset", left, -1);
        let button = Button::new(text).named("Presets").lit(is_open).opens_menu();
        let button = button.show(ui, rest.expand2(vec2(5.0, 0.0)));
        arrow("›", "Next preset", right, 1);
        button.clicked()
    }

    fn step(&self, listed: &[Entry], step: isize, controls: &mut Controls) {
        let current = self.current(controls);
        let at = listed.iter().position(|entry| Some(entry) == current);
        let next = at.map_or(step.min(0), |at| at as isize + step);
        if let Some(next) = next.checked_rem_euclid(listed.len() as isize) {
            load(&listed[next as usize].preset, controls);
        }
    }
}

fn load(preset: &Preset, controls: &mut Controls) {
    controls.load(&preset.patch);
    controls
        .edit_project(|project| (project.preset, project.home) = (Some(preset.name.clone()), None));
}

fn tidy(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}
