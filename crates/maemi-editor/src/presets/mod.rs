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
use std::path::Path;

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
        // Its file is gone, or has a mistake now. It keeps its name, its words and its home key.
        if self.named(controls).is_none() {
            self.guest = as_loaded(controls).or(self.guest.take());
        }
    }

    /// The one that the project names. One from before format 3 has only a name.
    fn named(&self, controls: &Controls) -> Option<&Entry> {
        let name = controls.project.preset.as_deref().unwrap_or("Init");
        match &controls.project.preset_id {
            Some(id) => self.library.entry(id).or_else(|| self.guest_named(name)),
            None => self.guest_named(name).or_else(|| self.library.entry(name)),
        }
    }

    fn guest_named(&self, name: &str) -> Option<&Entry> {
        self.guest.as_ref().filter(|guest| guest.preset.name == name)
    }

    /// A/B moves the sound and not the name, so an exact match comes first.
    pub fn current(&self, controls: &Controls) -> Option<&Entry> {
        let named = self.named(controls);
        let mut candidates = named.into_iter().chain(self.library.entries());
        candidates.find(|it| it.preset.patch.sounds_like(controls.patch())).or(named)
    }

    fn load(&self, entry: &Entry, controls: &mut Controls) {
        controls.load(&entry.preset.patch);
        let named = self.library.project_of(entry);
        controls.edit_project(|project| project.name_preset_as(&named));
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
        let guest = Entry { preset, tags, path: None };
        self.load(&guest, controls);
        controls
            .edit_project(|project| project.home = Some((guest.preset.note, guest.preset.hold_s)));
        self.guest = Some(guest);
    }

    /// The preset stays as a guest, so that it plays as before and can be saved again.
    fn delete(&mut self, name: &str) -> anyhow::Result<()> {
        let entry = self.library.entry(name).cloned();
        self.library.delete(name)?;
        self.guest = entry.map(|entry| Entry { path: None, ..entry });
        Ok(())
    }

    /// Returns the news. Changes that another program has made in the file join the sound.
    fn save(
        &mut self,
        preset: &Preset,
        tags: &Tags,
        controls: &mut Controls,
    ) -> anyhow::Result<String> {
        let path = self.named(controls).and_then(|entry| entry.path.clone());
        let loaded = as_loaded(controls).map(|entry| Entry { path, ..entry });
        let path = self.library.save_changes(loaded.as_ref(), preset, tags)?;
        self.guest.take_if(|guest| guest.preset.name == preset.name);
        let saved = self.library.named(&preset.name);
        saved.inspect(|entry| controls.name_preset(&self.library.project_of(entry)));
        let saved = saved.map(|entry| &entry.preset.patch);
        let Some(saved) = saved.filter(|it| !it.sounds_like(controls.patch())) else {
            return Ok(format!("Saved {}", path.display()));
        };
        controls.load(saved);
        Ok(format!("Saved {}, with the changes that had been made in that file.", path.display()))
    }

    /// Draws ‹, the name and ›, which step through `listed`. Tells whether the name was clicked.
    pub fn strip<'a>(
        &'a self,
        ui: &Ui,
        mut rest: Rect,
        controls: &mut Controls,
        listed: impl Fn() -> Vec<&'a Entry>,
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

    fn step(&self, listed: &[&Entry], step: isize, controls: &mut Controls) {
        let current = self.current(controls);
        let at = listed.iter().position(|entry| Some(*entry) == current);
        let next = at.map_or(step.min(0), |at| at as isize + step);
        if let Some(next) = next.checked_rem_euclid(listed.len() as isize) {
            self.load(listed[next as usize], controls);
        }
    }
}

/// The user's preset that the sound came from, as it was then.
fn as_loaded(controls: &Controls) -> Option<Entry> {
    let file = TextFile { name: String::new(), text: controls.project.preset_text.clone()? };
    let (preset, tags) = Preset::parse_with_tags(&file).ok()?;
    let name = controls.project.preset.clone()?;
    Some(Entry { preset: Preset { name, ..preset }, tags, path: None })
}

fn tidy(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}
