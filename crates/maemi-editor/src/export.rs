//! Writes the present sound to a file, on a thread of its own.

use super::controls::Controls;
use super::desk::{Desk, View};
use super::files::Purpose;
use super::host::FileRequest;
use super::job::{Job, Progress};
use super::layout::{columns, cut_left, cut_right, cut_top};
use super::presets::Home;
use super::stages::Scene;
use super::widgets::{self, Button, labelled_row, number_field};
use super::{tempo, theme};
use anyhow::{Context, Result, ensure};
use egui::{ProgressBar, Rect, Ui};
use maemi_engine::engine::Event;
use maemi_engine::models::ModelKind;
use maemi_engine::params::{Param, key_name};
use maemi_files::output::{Kind, Output, cannot_write};
use maemi_files::patch::{Patch, Tuning, file_stem};
use maemi_files::sound::{Bits, Excerpt, Format, SoundWriter, ending_s};
use std::path::PathBuf;

/// An hour of 24 bits at 192 kHz still fits a WAV file.
const MAX_LENGTH_S: f32 = 3600.0;
/// −120 dBFS.
const SILENT_PEAK: f32 = 1e-6;
const VELOCITY: u8 = 100;
/// The first of each is the ending that a name without one gets.
const FORMATS: [(&str, &[&str]); 2] = [("WAV", &["wav", "flac"]), ("FLAC", &["flac", "wav"])];

/// All that an export needs, as it was when the file was chosen.
#[derive(Clone)]
struct Order {
    path: PathBuf,
    format: Format,
    excerpt: Excerpt,
    patch: Patch,
    tuning: Tuning,
    beats_per_minute: f64,
    may_be_silent: bool,
}

enum Outcome {
    Written(String),
    /// It is silent, and has left the file as it was.
    Doubted(Box<Order>),
}

/// `maemi play` has been closed during an export.
#[derive(Clone, Copy, PartialEq)]
enum Quitting {
    No,
    Asking,
    WhenDone,
}

pub struct Export {
    length_s: f64,
    /// With none, it has the tempo that is playing.
    tempo_bpm: Option<f64>,
    /// Among [`FORMATS`].
    format: usize,
    wants_loop: bool,
    job: Option<Job<Outcome>>,
    /// A silent export that would replace a file, while the user is asked.
    doubted: Option<Box<Order>>,
    quitting: Quitting,
}

impl Default for Export {
    fn default() -> Self {
        Self {
            length_s: 10.0,
            tempo_bpm: None,
            format: 0,
            wants_loop: false,
            job: None,
            doubted: None,
            quitting: Quitting::No,
        }
    }
}

impl Export {
    /// How far a running export has come.
    pub fn done_nrm(&self) -> Option<f32> {
        self.job.as_ref().map(Job::done_nrm)
    }

    /// Once a frame, whatever is in view.
    pub fn poll(&mut self, ui: &Ui, desk: &mut Desk) {
        let Some(outcome) = Job::poll(&mut self.job, ui) else { return };
        match outcome {
            Ok(Some(Outcome::Written(news))) => desk.report(Ok(news)),
            Ok(None) => desk.report(Ok("The export was cancelled.".to_owned())),
            Ok(Some(Outcome::Doubted(order))) => {
                self.doubted = Some(order);
                desk.view = View::Export;
            }
            Err(error) => {
                // The window stays, so that the fault can be read.
                self.quitting = Quitting::No;
                desk.report(Err(error));
            }
        }
    }

    /// Tells whether there is anything to ask about.
    pub fn ask_before_quitting(&mut self) -> bool {
        let is_running = self.job.as_ref().is_some_and(|job| !job.is_finished());
        self.quitting = if is_running { Quitting::Asking } else { Quitting::No };
        is_running
    }

    pub fn is_asking_to_quit(&self) -> bool {
        self.quitting == Quitting::Asking && self.job.is_some()
    }

    pub fn may_quit(&self) -> bool {
        self.quitting != Quitting::No && self.job.is_none() && self.doubted.is_none()
    }

    /// Tells whether it has drawn a question.
    fn ask(&mut self, ui: &Ui, row: Rect, desk: &mut Desk) -> bool {
        if let Some(order) = &self.doubted {
            let name = order.path.file_name().unwrap_or_default().to_string_lossy();
            let question = format!("This sound is silent. Replace {name} all the same?");
            let answer = widgets::question(ui, row, &question, "Replace it");
            if let Some(order) = self.doubted.take_if(|_| answer.is_some())
                && answer == Some(true)
                && let Err(error) = self.run(Order { may_be_silent: true, ..*order })
            {
                desk.report(Err(error));
            }
            return true;
        }
        let Some(job) = self.job.as_ref().filter(|_| self.quitting == Quitting::Asking) else {
            return false;
        };
        let question = "This export is still running. Maemi quits when it ends.";
        let answer = widgets::question(ui, row, question, "Give it up");
        if answer == Some(true) {
            job.cancel();
        }
        if answer.is_some() {
            self.quitting = Quitting::WhenDone;
        }
        true
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        controls: &mut Controls,
        home: Home,
        playing_bpm: f64,
        desk: &mut Desk,
    ) {
        let (mut rest, is_closed) = widgets::sheet(ui, rect, "Export this sound");
        if is_closed {
            desk.view = View::Anatomy;
        }
        let ui = &mut widgets::region(ui, rest, "export");
        let about = format!(
            "Maemi holds {}, and lets go in time for the ending and the echoes. A call that repeats also rests.",
            key_name(home.key)
        );
        widgets::paragraph(ui, &mut rest, &about, theme::DIM);
        self.options(ui, &mut rest, playing_bpm, controls);
        let mut row = cut_top(&mut rest, 26.0);
        if self.ask(ui, row, desk) {
            return;
        }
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

    fn options(&mut self, ui: &mut Ui, rest: &mut Rect, playing_bpm: f64, controls: &mut Controls) {
        let length = Param::real("", "Length", 0.0, "s").range(0.1, MAX_LENGTH_S);
        let rect = cut_left(&mut labelled_row(ui, rest, "Length"), 110.0);
        controls.refuse(number_field(ui, rect, &mut self.length_s, &length, 0.1).refusal);

        let mut row = labelled_row(ui, rest, "Tempo");
        let bpm = self.tempo_bpm.unwrap_or(playing_bpm);
        let chosen =
            tempo::field(ui, cut_left(&mut row, 110.0), "Tempo of the export", bpm, controls);
        self.tempo_bpm = chosen.or(self.tempo_bpm);
        let follow = Button::new("As it plays").lit(self.tempo_bpm.is_none());
        if follow.show(ui, cut_left(&mut row, 90.0)).clicked() {
            self.tempo_bpm = None;
        }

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
        scene: &Scene,
    ) -> Result<()> {
        let ending_s = (!self.is_loop(controls)).then(|| ending_s(controls.patch(), self.length_s));
        let excerpt =
            Excerpt { key: home.key, velocity: VELOCITY, length_s: self.length_s, ending_s };
        let format =
            Format::for_file(&path, scene.snapshot.rate_hz.round() as u32, 2, Some(Bits::Int24))?;
        let (patch, tuning) = (controls.patch().clone(), controls.project.tuning.clone());
        let beats_per_minute = self.tempo_bpm.unwrap_or(scene.tempo_bpm);
        self.run(Order {
            path,
            format,
            excerpt,
            patch,
            tuning,
            beats_per_minute,
            may_be_silent: false,
        })
    }

    fn run(&mut self, order: Order) -> Result<()> {
        self.job = Some(Job::start("maemi-export", move |progress| write(order, progress))?);
        Ok(())
    }
}

fn is_forest(controls: &Controls) -> bool {
    controls.settings.models.selection.model == ModelKind::Forest
}

fn write(order: Order, progress: &Progress) -> Result<Outcome> {
    let Order { ref path, format, excerpt, beats_per_minute, .. } = order;
    let mut engine = order.patch.engine(format.rate_hz as f32);
    engine.set_key_table(order.tuning.table());
    engine.handle(Event::Transport { beats_per_minute, beats: None });
    let output = Output::of_kind(path, Kind::Sound)?;
    let mut writer = SoundWriter::new(output.file(), format)?;
    let report = |done_nrm: f64| progress.report(done_nrm as f32);
    let rendered = excerpt.render(engine, format, |channels| writer.write(channels), report);
    let measures = rendered.and_then(|()| writer.finish()).with_context(|| cannot_write(path))?;
    let is_silent = measures.peak < SILENT_PEAK;
    if is_silent && !order.may_be_silent && path.is_file() {
        return Ok(Outcome::Doubted(Box::new(order)));
    }
    output.commit()?;
    ensure!(!is_silent, "{} is silent: {} sings nothing", path.display(), key_name(excerpt.key));
    Ok(Outcome::Written(format!("Exported {} s to {}", excerpt.length_s, path.display())))
}
