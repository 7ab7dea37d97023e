//! Writes the present sound to a file, on a thread of its own.

use super::controls::Controls;
use super::desk::{Desk, View};
use super::files::Purpose;
use super::host::FileRequest;
use super::job::{Job, Progress};
use super::layout::{columns, cut_left, cut_right, cut_top};
use super::presets::Home;
use super::theme;
use super::widgets::{self, Button, labelled_row};
use anyhow::{Context, Result, ensure};
use egui::{DragValue, ProgressBar, Rect, Ui};
use maemi_engine::models::ModelKind;
use maemi_engine::params::key_name;
use maemi_files::output::{Output, cannot_write};
use maemi_files::patch::{Patch, Tuning, file_stem};
use maemi_files::sound::{Bits, Excerpt, Format, SoundWriter, ending_s};
use std::path::{Path, PathBuf};

/// An hour of 24 bits at 192 kHz still fits a WAV file.
const MAX_LENGTH_S: f64 = 3600.0;
const VELOCITY: u8 = 100;
/// The first of each is the ending that a name without one gets.
const FORMATS: [(&str, &[&str]); 2] = [("WAV", &["wav", "flac"]), ("FLAC", &["flac", "wav"])];

pub struct Export {
    length_s: f64,
    /// Among [`FORMATS`].
    format: usize,
    wants_loop: bool,
    job: Option<Job<String>>,
}

impl Default for Export {
    fn default() -> Self {
        Self { length_s: 10.0, format: 0, wants_loop: false, job: None }
    }
}

impl Export {
    /// How far a running export has come.
    pub fn done_nrm(&self) -> Option<f32> {
        self.job.as_ref().map(Job::done_nrm)
    }

    /// Once a frame, whatever is in view.
    pub fn poll(&mut self, ui: &Ui, desk: &mut Desk) {
        if let Some(outcome) = Job::poll(&mut self.job, ui) {
            desk.report(
                outcome.map(|news| news.unwrap_or_else(|| "The export was cancelled.".to_owned())),
            );
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        controls: &Controls,
        home: Home,
        desk: &mut Desk,
    ) {
        let (mut rest, is_closed) = widgets::sheet(ui, rect, "Export this sound");
        if is_closed {
            desk.view = View::Anatomy;
        }
        let ui = &mut widgets::region(ui, rest, "export");
        let about = format!(
            "Maemi holds {} for the whole length, and writes what it sings. A call that repeats also rests, as the Song page says.",
            key_name(home.key)
        );
        widgets::paragraph(ui, &mut rest, &about, theme::DIM);
        self.options(ui, &mut rest, controls);
        let mut row = cut_top(&mut rest, 26.0);
        if let Some(job) = &self.job {
            if Button::new("Cancel").show(ui, cut_right(&mut row, 70.0)).clicked() {
                job.cancel();
            }
            ui.place(row, ProgressBar::new(job.done_nrm()).show_percentage());
        } else if Button::new("Choose the file")
            .urgent()
            .show(ui, cut_left(&mut row, 130.0))
            .clicked()
        {
            let (_, extensions) = FORMATS[self.format];
            let stem = file_stem(controls.project.preset.as_deref().unwrap_or("Maemi"));
            let new_name = Some(format!("{stem}.{}", extensions[0]));
            let request = FileRequest {
                title: "Export to",
                extensions,
                folder: dirs::audio_dir().or_else(dirs::home_dir),
                new_name,
            };
            desk.picker.ask(Purpose::Export, request, &*controls.host);
        }
    }

    fn options(&mut self, ui: &mut Ui, rest: &mut Rect, controls: &Controls) {
        let length = DragValue::new(&mut self.length_s).range(0.1..=MAX_LENGTH_S).speed(0.1);
        let length = length.max_decimals(2).suffix(" s").custom_parser(|text| {
            text.trim().trim_end_matches('s').trim().replace(',', ".").parse().ok()
        });
        let field = ui.place(cut_left(&mut labelled_row(ui, rest, "Length"), 110.0), length);
        ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("Length"));

        let row = cut_left(&mut labelled_row(ui, rest, "Format"), 110.0);
        for (format, ((name, _), rect)) in FORMATS.into_iter().zip(columns(row, 2, 3.0)).enumerate()
        {
            if Button::new(name).lit(self.format == format).show(ui, rect).clicked() {
                self.format = format;
            }
        }

        let mut row = labelled_row(ui, rest, "Loop");
        let button =
            Button::new("Seamless loop").enabled(is_forest(controls)).lit(self.is_loop(controls));
        self.wants_loop ^= button.show(ui, cut_left(&mut row, 110.0)).clicked();
        let hint = if is_forest(controls) {
            "The end leads back to the start."
        } else {
            "Only a forest can be looped."
        };
        ui.painter().text(
            row.left_center(),
            egui::Align2::LEFT_CENTER,
            hint,
            theme::BODY,
            theme::DIM,
        );
    }

    fn is_loop(&self, controls: &Controls) -> bool {
        self.wants_loop && is_forest(controls)
    }

    pub fn start(
        &mut self,
        path: PathBuf,
        controls: &Controls,
        home: Home,
        rate_hz: f32,
    ) -> Result<()> {
        let ending_s = (!self.is_loop(controls)).then(|| ending_s(controls.patch(), self.length_s));
        let excerpt =
            Excerpt { key: home.key, velocity: VELOCITY, length_s: self.length_s, ending_s };
        let format = Format::for_file(&path, rate_hz.round() as u32, 2, Some(Bits::Int24))?;
        let (patch, tuning) = (controls.patch().clone(), controls.project.tuning.clone());
        self.job = Some(Job::start("maemi-export", move |progress| {
            write(&path, format, excerpt, (&patch, &tuning), progress)
        })?);
        Ok(())
    }
}

fn is_forest(controls: &Controls) -> bool {
    controls.settings.models.selection.model == ModelKind::Forest
}

fn write(
    path: &Path,
    format: Format,
    excerpt: Excerpt,
    (patch, tuning): (&Patch, &Tuning),
    progress: &Progress,
) -> Result<String> {
    let mut engine = patch.engine(format.rate_hz as f32);
    engine.set_key_table(tuning.table());
    let output = Output::create(path)?;
    let mut writer = SoundWriter::new(output.file(), format)?;
    let report = |done_nrm: f64| progress.report(done_nrm as f32);
    let rendered = excerpt.render(engine, format, |channels| writer.write(channels), report);
    let measures = rendered.and_then(|()| writer.finish()).with_context(|| cannot_write(path))?;
    output.commit()?;
    ensure!(
        measures.peak > 0.0,
        "{} is silent: {} sings nothing",
        path.display(),
        key_name(excerpt.key)
    );
    Ok(format!("Exported {} s to {}", excerpt.length_s, path.display()))
}
