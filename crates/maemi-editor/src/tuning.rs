//! The project's scale and keyboard map.

use super::controls::Controls;
use super::files::{Choice, Chooser};
use super::stages::Scene;
use super::theme;
use egui::{Button, Label, Rect, Ui};
use maemi_files::patch::{FileError, TextFile, Tuning};
use std::path::{Path, PathBuf};

/// The name and the extensions of the scale, then of the map.
const KINDS: [(&str, &[&str]); 2] = [("scale", &["scl", "ascl"]), ("keymap", &["kbm"])];

#[derive(Default)]
pub struct TuningPage {
    /// While a file of this kind is being chosen.
    pub choosing: Option<(usize, Chooser)>,
    last_folder: Option<PathBuf>,
    error: Option<FileError>,
}

impl TuningPage {
    pub fn show(&mut self, ui: &mut Ui, controls: &mut Controls, scene: &Scene) {
        let project = controls.project.clone();
        let tuning = &project.tuning;
        for (kind, file) in [tuning.scale(), tuning.keymap()].into_iter().enumerate() {
            let (name, extensions) = KINDS[kind];
            ui.horizontal(|ui| {
                if ui.add_sized([104.0, 22.0], Button::new(format!("Load {name}"))).clicked() {
                    self.choosing =
                        Some((kind, Chooser::new(self.last_folder.clone(), extensions)));
                }
                if let Some(file) = file {
                    if ui.button("×").on_hover_text(format!("Remove the {name}")).clicked() {
                        self.error = replace(controls, kind, None).err();
                    }
                    ui.add(Label::new(&file.name).truncate());
                }
            });
        }
        if scene.snapshot.tuning_master {
            ui.colored_label(theme::AMBER, "An MTS-ESP master sets the pitches.");
        }
        ui.weak(tuning.summary());
        if let Some(problem) = self.error.as_ref().or(tuning.warning()) {
            ui.colored_label(theme::CORAL, problem.to_string());
        }
    }

    /// It stays open after a choice, so that scales can be tried in turn.
    pub fn chooser(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls) {
        let Some((kind, chooser)) = &mut self.choosing else { return };
        let choice = chooser.show(ui, rect);
        self.last_folder = Some(chooser.folder.clone());
        match choice {
            Some(Choice::File(path)) => self.error = load(controls, *kind, &path).err(),
            Some(Choice::Closed) => self.choosing = None,
            None => {}
        }
    }
}

/// The project keeps the file's name, and not where it lay on this machine.
fn load(controls: &mut Controls, kind: usize, path: &Path) -> Result<(), FileError> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    replace(controls, kind, Some(TextFile { name, ..TextFile::read(path)? }))
}

fn replace(controls: &mut Controls, kind: usize, file: Option<TextFile>) -> Result<(), FileError> {
    let old = &controls.project.tuning;
    let mut files = [old.scale().cloned(), old.keymap().cloned()];
    files[kind] = file;
    let [scale, keymap] = files;
    let tuning = Tuning::new(scale, keymap)?;
    controls.edit_project(|project| project.tuning = tuning.clone());
    Ok(())
}
