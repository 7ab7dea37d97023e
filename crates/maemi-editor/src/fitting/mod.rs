//! Makes a playable species of a recording, on threads of its own.

mod picture;

use crate::audition::Audition;
use crate::controls::Controls;
use crate::desk::{Desk, View};
use crate::files::Purpose;
use crate::host::FileRequest;
use crate::job::Job;
use crate::layout::{cut_bottom, cut_left, cut_right};
use crate::link::Feed;
use crate::presets::Presets;
use crate::theme;
use crate::widgets::{self, Button};
use egui::{ProgressBar, Rect, Ui};
use maemi_files::patch::{Patch, Project, Tags};
use maemi_fit::{EXTENSIONS, Fit, Recording, Request};
use picture::Picture;
use std::path::PathBuf;
use std::sync::Arc;

/// What a fit works on in the editor.
pub struct Studio<'a> {
    pub controls: &'a mut Controls,
    pub presets: &'a mut Presets,
    pub audition: &'a mut Audition,
    pub feed: &'a mut Feed,
    pub desk: &'a mut Desk,
}

struct Outcome {
    fit: Fit,
    /// The recording at the model's level.
    clip: Arc<[f32]>,
    /// What the fit has replaced, once it is loaded.
    before: Option<(Patch, Arc<Project>)>,
}

#[derive(Default)]
pub struct Fitting {
    opening: Option<Job<(Arc<Recording>, Picture)>>,
    recording: Option<(Arc<Recording>, Picture)>,
    search: Option<Job<Fit>>,
    outcome: Option<Outcome>,
    /// Why the last file or stretch was refused.
    fault: Option<String>,
    /// A recording that would take the place of a fit, while the user is asked.
    next: Option<PathBuf>,
    /// `maemi play` has been closed during a fit. The second is the user's answer.
    is_asking_to_quit: bool,
    may_quit: bool,
}

impl Fitting {
    pub fn done_nrm(&self) -> Option<f32> {
        self.search.as_ref().map(Job::done_nrm)
    }

    /// Whether a fit has ended and is neither kept nor undone.
    pub fn is_waiting(&self) -> bool {
        self.outcome.is_some()
    }

    /// Tells whether there is a fit that is not in the project yet.
    pub fn ask_before_quitting(&mut self) -> bool {
        let is_unseen = self.outcome.as_ref().is_some_and(|it| it.before.is_none());
        self.is_asking_to_quit = self.search.is_some() || is_unseen;
        self.is_asking_to_quit
    }

    pub fn is_asking_to_quit(&self) -> bool {
        self.is_asking_to_quit
    }

    pub fn may_quit(&self) -> bool {
        self.may_quit
    }

    pub fn is_asking(&self) -> bool {
        self.next.is_some()
    }

    pub fn open(&mut self, path: PathBuf, desk: &mut Desk) {
        desk.view = View::Fit;
        if self.search.is_some() || self.outcome.is_some() {
            self.next = Some(path);
        } else {
            self.read(path, None);
        }
    }

    fn read(&mut self, path: PathBuf, channel: Option<usize>) {
        let job = Job::start("maemi-open", move |progress| {
            let recording = Recording::open_channel(&path, channel, &|it| progress.report(it))?;
            let picture = Picture::of(&recording);
            Ok((Arc::new(recording), picture))
        });
        *self = Self {
            fault: job.as_ref().err().map(ToString::to_string),
            opening: job.ok(),
            ..Self::default()
        };
    }

    /// Once a frame, whatever is in view.
    pub fn poll(&mut self, ui: &Ui, feed: &mut Feed, is_model_playing: bool, desk: &mut Desk) {
        if is_model_playing || desk.view != View::Fit || self.outcome.is_none() {
            feed.play_recording(None);
        }
        let opened = Job::poll(&mut self.opening, ui)
            .map(|it| it.map(|recording| self.recording = recording));
        let fitted = Job::poll(&mut self.search, ui).map(|it| {
            it.map(|fit| {
                self.outcome = fit.map(|fit| Outcome {
                    clip: fit.levelled_recording().into(),
                    fit,
                    before: None,
                })
            })
        });
        if let Some(ended) = opened.or(fitted) {
            self.fault = ended.err().map(|error| format!("{error:#}"));
            if desk.view != View::Fit && (self.fault.is_some() || self.outcome.is_some()) {
                desk.report(Ok("The fit has ended. Click Fit to see it.".to_owned()));
            }
        }
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, mut studio: Studio) {
        let (mut rest, is_closed) = widgets::sheet(ui, rect, "Fit a recording");
        if is_closed {
            studio.desk.view = View::Anatomy;
        }
        let ui = &mut widgets::region(ui, rest, "fit");
        let (mut row, mut words) = (cut_bottom(&mut rest, 26.0), cut_bottom(&mut rest, 62.0));
        let about = "Choose a recording of one cicada, or drop it on the window. Maemi measures its body and its song, and \
                     makes a sound that you can play. The project keeps that sound, and does not need the recording.";
        let warnings = self.recording.as_ref().map(|it| it.0.warnings()).unwrap_or_default();
        match (&self.fault, &self.outcome) {
            (None, None) if !warnings.is_empty() => {
                widgets::paragraph(ui, &mut words, &(warnings.join(". ") + "."), theme::AMBER)
            }
            (Some(fault), _) => widgets::paragraph(ui, &mut words, fault, theme::CORAL),
            (None, Some(outcome)) => {
                widgets::paragraph(ui, &mut words, &outcome.fit.report().join(" "), theme::TEXT)
            }
            (None, None) => widgets::paragraph(ui, &mut words, about, theme::DIM),
        }
        match &mut self.recording {
            Some((_, picture)) => picture.show(ui, rest),
            None => _ = ui.painter().rect_filled(rest, 3.0, theme::NIGHT),
        }
        if self.is_asking_to_quit {
            let answer = widgets::question(ui, row, "Give up this fit, and quit?", "Give it up");
            // The question stands until the window has closed, so that it is not asked again.
            self.may_quit |= answer == Some(true);
            self.is_asking_to_quit = answer != Some(false);
        } else if let Some(path) = &self.next {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let question = format!("Give up this fit for {name}?");
            let answer = widgets::question(ui, row, &question, "Give it up");
            if let Some(path) =
                self.next.take_if(|_| answer.is_some()).filter(|_| answer == Some(true))
            {
                self.read(path, None);
            }
        } else if self.opening.is_some() || self.search.is_some() {
            if Button::new("Cancel").show(ui, cut_right(&mut row, 70.0)).clicked() {
                self.opening.iter().for_each(Job::cancel);
                self.search.iter().for_each(Job::cancel);
            }
            let bar = ProgressBar::new(self.done_nrm().unwrap_or(0.0));
            ui.place(
                row,
                if self.search.is_some() {
                    bar.show_percentage()
                } else {
                    bar.text("Reading the file")
                },
            );
        } else if let Some(outcome) = &mut self.outcome {
            if outcome.compare(ui, row, &mut studio) {
                self.outcome = None;
            }
        } else {
            self.offer(ui, row, &mut studio);
        }
    }

    fn offer(&mut self, ui: &Ui, mut row: Rect, studio: &mut Studio) {
        if Button::new("Choose a recording").show(ui, cut_left(&mut row, 140.0)).clicked() {
            let folder = dirs::audio_dir().or_else(dirs::home_dir);
            let request = FileRequest {
                title: "Fit a recording",
                extensions: EXTENSIONS,
                folder,
                new_name: None,
            };
            studio.desk.picker.ask(Purpose::Recording, request, &*studio.controls.host);
        }
        let button = Button::new("Fit it")
            .urgent()
            .enabled(self.recording.is_some())
            .show(ui, cut_left(&mut row, 80.0));
        if let Some((recording, picture)) = self.recording.as_ref().filter(|_| button.clicked()) {
            // One core is left for the sound.
            let threads = std::thread::available_parallelism()
                .map_or(1, |cores| cores.get().saturating_sub(1).max(1));
            let request =
                Request { within_s: picture.selection_s.clone(), threads, ..Request::default() };
            let recording = recording.clone();
            let job = Job::start("maemi-fit", move |progress| {
                maemi_fit::fit(&recording, &request, &|it| progress.report(it))
            });
            (self.fault, self.search) = (job.as_ref().err().map(ToString::to_string), job.ok());
        }
        if let Some((recording, _)) = self.recording.as_ref().filter(|it| it.0.channels() > 1) {
            let (channel, channels) = (recording.channel(), recording.channels());
            let button =
                Button::new(format!("Channel {} of {channels}", channel + 1)).named("Channel");
            let button = button.show(ui, cut_right(&mut row, 110.0));
            if button
                .on_hover_text("Takes the next channel. At first it is the one with the song.")
                .clicked()
            {
                self.read(recording.path.clone(), Some((channel + 1) % channels));
            }
        }
    }
}

impl Outcome {
    /// Loads the fit when it is first seen. Tells whether it has been kept or undone.
    fn compare(&mut self, ui: &Ui, mut row: Rect, studio: &mut Studio) -> bool {
        let Studio { controls, presets, audition, feed, desk } = studio;
        let (patch, project) = &*self.before.get_or_insert_with(|| {
            let before = (controls.patch().clone(), controls.project.clone());
            presets.welcome(self.fit.preset.clone(), Tags::default(), controls);
            before
        });
        for (name, is_recording, is_on) in [
            ("Hear the recording", true, feed.is_playing_recording()),
            ("Hear the model", false, audition.is_playing()),
        ] {
            if Button::new(name)
                .colour(theme::AMBER)
                .lit(is_on)
                .show(ui, cut_left(&mut row, 130.0))
                .clicked()
            {
                audition.silence(controls, feed);
                feed.play_recording((is_recording && !is_on).then(|| self.clip.clone()));
                if !is_recording && !is_on {
                    audition.play(controls, feed);
                }
            }
        }
        let [undo, keep] = [80.0, 80.0].map(|width| cut_right(&mut row, width));
        let (is_kept, is_undone) = (
            Button::new("Keep it").urgent().show(ui, keep).clicked(),
            Button::new("Undo it").show(ui, undo).clicked(),
        );
        if is_kept {
            desk.view = View::Anatomy;
            desk.report(Ok("The project has the new species. Save adds it to your presets, and so to the forest's choice.".to_owned()));
        } else if is_undone {
            audition.silence(controls, feed);
            controls.load(patch);
            controls.edit_project(|it| it.name_preset_as(project));
        }
        is_kept || is_undone
    }
}
