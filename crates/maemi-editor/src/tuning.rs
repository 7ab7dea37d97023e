//! The project's scale and keyboard map.

use super::controls::Controls;
use super::desk::Desk;
use super::files::Purpose;
use super::host::FileRequest;
use super::stages::Scene;
use super::theme;
use egui::{Align2, Button, Label, Sense, Ui, pos2, remap, vec2};
use maemi_files::patch::{FileError, TextFile, Tuning};
use std::path::Path;

pub const SCALE_EXTENSIONS: &[&str] = &["scl", "ascl"];
pub const KEYMAP_EXTENSIONS: &[&str] = &["kbm"];
const MIDDLE_C_HZ: f64 = 261.625_565;

pub fn show(ui: &mut Ui, controls: &mut Controls, scene: &Scene, desk: &mut Desk) {
    let project = controls.project.clone();
    let tuning = &project.tuning;
    for (purpose, title, extensions, file) in [
        (Purpose::Scale, "Load scale", SCALE_EXTENSIONS, tuning.scale()),
        (Purpose::Keymap, "Load keymap", KEYMAP_EXTENSIONS, tuning.keymap()),
    ] {
        ui.horizontal(|ui| {
            if ui.add_sized([104.0, 22.0], Button::new(title)).clicked() {
                let request = FileRequest { title, extensions, folder: None, new_name: None };
                desk.picker.ask(purpose, request, &*controls.host);
            }
            let Some(file) = file else { return };
            if ui.button("×").on_hover_text("Removes it.").clicked()
                && let Err(error) = replace(controls, purpose, None)
            {
                desk.report(Err(error.into()));
            }
            ui.add(Label::new(&file.name).truncate());
        });
    }
    if scene.snapshot.tuning_master {
        ui.colored_label(theme::AMBER, "An MTS-ESP master sets the pitches.");
    }
    ui.weak(tuning.summary());
    if let Some(warning) = tuning.warning() {
        ui.colored_label(theme::CORAL, warning.to_string());
    }
    ruler(ui, tuning);
}

/// The pitches that the keys have in the octave above middle C, against equal temperament.
fn ruler(ui: &mut Ui, tuning: &Tuning) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 46.0), Sense::hover());
    ui.painter().rect_filled(rect, 3.0, theme::NIGHT);
    let line = rect.shrink2(vec2(12.0, 4.0));
    let x_of = |semitones: f32| remap(semitones, 0.0..=12.0, line.x_range());
    for (semitone, name) in
        ["C4", "", "D", "", "E", "F", "", "G", "", "A", "", "B", "C5"].iter().enumerate()
    {
        let x = x_of(semitone as f32);
        ui.painter().vline(x, line.top() + 18.0..=line.top() + 24.0, (1.0, theme::DIM));
        if !name.is_empty() {
            theme::caption(ui, pos2(x, line.bottom()), Align2::CENTER_BOTTOM, name, theme::DIM);
        }
    }
    let semitones = |key: usize| match tuning.table() {
        Some(table) => table[key].map(|hz| 12.0 * (f64::from(hz) / MIDDLE_C_HZ).log2() as f32),
        None => Some(key as f32 - 60.0),
    };
    for semitones in (0..128).filter_map(semitones).filter(|it| (-0.25..12.25).contains(it)) {
        ui.painter().vline(x_of(semitones), line.top()..=line.top() + 18.0, (1.5, theme::SKY));
    }
}

/// A few words on the tuning in force, unless it is the usual one.
pub fn caption(tuning: &Tuning, scene: &Scene) -> Option<String> {
    let names: Vec<_> =
        [tuning.scale(), tuning.keymap()].into_iter().flatten().map(|it| &*it.name).collect();
    let names = if scene.snapshot.tuning_master { "MTS-ESP".to_owned() } else { names.join(", ") };
    (!names.is_empty()).then(|| format!("Tuning: {}", names.chars().take(44).collect::<String>()))
}

/// The project keeps the file's name, and not where it lay on this machine.
pub fn load(controls: &mut Controls, purpose: Purpose, path: &Path) -> anyhow::Result<String> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    replace(controls, purpose, Some(TextFile { name: name.clone(), ..TextFile::read(path)? }))?;
    Ok(format!("The keys are tuned to {name}."))
}

fn replace(
    controls: &mut Controls,
    purpose: Purpose,
    file: Option<TextFile>,
) -> Result<(), FileError> {
    let old = &controls.project.tuning;
    let tuning = match purpose {
        Purpose::Scale => Tuning::new(file, old.keymap().cloned()),
        _ => Tuning::new(old.scale().cloned(), file),
    }?;
    controls.edit_project(|project| project.tuning = tuning.clone());
    Ok(())
}
