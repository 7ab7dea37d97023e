//! The editor. It knows egui, and reaches the plug-in only through a [`Host`] and a [`Feed`].

mod anatomy;
mod audition;
mod breath;
mod clip;
mod controls;
mod desk;
mod devices;
mod export;
mod fault;
mod files;
mod fitting;
mod fonts;
mod header;
mod history;
mod host;
mod idle;
mod in_tune;
mod inspector;
mod job;
mod keyboard;
mod keys;
mod layout;
mod learn;
mod link;
mod modulation;
mod osc;
mod player;
mod presets;
mod response;
mod score;
mod sketch;
mod song;
mod species;
mod spectrogram;
mod stages;
mod steps;
mod tempo;
pub mod theme;
mod timeline;
mod tuning;
mod widgets;

pub use host::{DeviceMenu, Devices, FileRequest, Host};
pub use idle::reason as idle_reason;
pub use keyboard::{NOTE_ID, is_own_note};
pub use keys::KeyClaims;
pub use layout::{DEFAULT_SIZE, MIN_SIZE, fit_screen, fit_window, zoom_for};
pub use link::{Feed, Probe, link};

use controls::Controls;
use desk::{Desk, View};
use egui::{Event, Key, Rect, Ui};
use files::{Purpose, has_ending};
use layout::Layout;
use stages::{Scene, Stage};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Editor {
    controls: Controls,
    feed: Feed,
    scene: Scene,
    desk: Desk,
    /// Files that wait for the next frame.
    dropped: Vec<PathBuf>,
    presets: presets::Presets,
    browser: presets::Browser,
    save_form: presets::SaveForm,
    audition: audition::Audition,
    export: export::Export,
    inspector: inspector::Inspector,
    player: player::Player,
    timeline: timeline::Timeline,
    overview: score::Overview,
    song_editor: score::SongEditor,
    fitting: fitting::Fitting,
    breath: breath::Trace,
    spectrogram: spectrogram::Spectrogram,
    keyboard: keyboard::Keyboard,
    /// A tempo that has been chosen, and is stored once the mouse lets go.
    new_tempo_bpm: Option<f64>,
    /// Why it has panicked, until the user starts it again.
    fault: Option<String>,
}

impl Editor {
    pub fn new(host: Arc<dyn Host>, feed: Feed) -> Self {
        Self {
            controls: Controls::new(host),
            feed,
            scene: Default::default(),
            desk: Default::default(),
            dropped: Vec::new(),
            presets: Default::default(),
            browser: Default::default(),
            save_form: Default::default(),
            audition: Default::default(),
            export: Default::default(),
            inspector: Default::default(),
            player: Default::default(),
            timeline: Default::default(),
            overview: Default::default(),
            song_editor: Default::default(),
            fitting: Default::default(),
            breath: Default::default(),
            spectrogram: Default::default(),
            keyboard: Default::default(),
            new_tempo_bpm: None,
            fault: None,
        }
    }

    /// A window has opened, with this new context.
    pub fn open(&mut self, ctx: &egui::Context) {
        theme::apply(ctx);
        fonts::fall_back_on_system(ctx);
        self.spectrogram = spectrogram::Spectrogram::default();
        self.presets.rescan(&self.controls);
        self.desk.read_preferences(&*self.controls.host);
        self.desk.forget_time();
        self.feed.set_open(true);
    }

    /// The window is gone, perhaps in the middle of a drag or a note. An export or a fit goes on.
    pub fn close(&mut self) {
        self.player.release(&mut self.controls);
        self.controls.end_gestures();
        self.keyboard.release(&mut self.feed);
        self.audition.stop(&self.controls, &mut self.feed);
        self.feed.set_open(false);
    }

    /// For `maemi play`, whose window has been closed. If an export or a fit is running, the next
    /// window asks about it. Closing that window too is an answer.
    pub fn ask_before_quitting(&mut self) -> bool {
        if self.export.is_asking_to_quit() || self.fitting.is_asking_to_quit() {
            return false;
        }
        let is_exporting = self.export.ask_before_quitting();
        self.desk.view = if is_exporting { View::Export } else { View::Fit };
        is_exporting || self.fitting.ask_before_quitting()
    }

    /// Whether that question is settled.
    pub fn may_quit(&self) -> bool {
        self.export.may_quit() || self.fitting.may_quit()
    }

    /// Takes presets, scales, keymaps and recordings that were dropped on the window.
    pub fn drop_files(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        self.dropped.extend(paths);
    }

    pub fn key_claims(&self, ctx: &egui::Context) -> KeyClaims {
        KeyClaims {
            is_in_field: ctx.text_edit_focused(),
            has_focus: ctx.memory(|memory| memory.focused().is_some()),
            typing_keys: keyboard::typing_is_on(&self.controls, &self.desk),
        }
    }

    /// Returns the size that the user has asked the window to take, if any.
    pub fn ui(&mut self, ui: &mut Ui) -> Option<[f32; 2]> {
        if let Some(cause) = &self.fault {
            if fault::show(ui, cause) {
                self.fault = None;
                self.desk.view = View::Anatomy;
                self.feed.set_open(true);
            }
            return None;
        }
        // The sound and the project are the host's, so a panic here leaves them whole.
        catch_unwind(AssertUnwindSafe(|| self.frame(ui))).unwrap_or_else(|panic| {
            self.fault = Some(fault::cause(&*panic));
            let _no_note_is_left_down = catch_unwind(AssertUnwindSafe(|| self.close()));
            ui.ctx().request_repaint();
            None
        })
    }

    fn frame(&mut self, ui: &mut Ui) -> Option<[f32; 2]> {
        if !ui.ctx().text_edit_focused() {
            // Space is the host's transport key, and must not also press the focused button.
            let is_space = |event: &Event| matches!(event, Event::Key { key: Key::Space, .. });
            ui.input_mut(|input| input.events.retain(|event| !is_space(event)));
        }
        self.controls.begin_frame(ui.ctx());
        learn::listen(ui, &mut self.controls, &self.feed);
        for path in std::mem::take(&mut self.dropped) {
            let outcome = self.open_file(&path);
            self.desk.report(outcome);
        }
        self.scene.update(ui, self.controls.settings, self.feed.snapshot());
        self.scene.extras = self.controls.extras();
        self.scene.is_empty_forest = self.controls.patch().is_empty_forest();
        self.scene.tempo_bpm = self.feed.tempo_bpm();
        let snapshot = &self.scene.snapshot;
        self.controls.moved = if snapshot.is_silent { Default::default() } else { snapshot.moved };
        let stage = Stage::of(self.scene.settings.models.selection.model);

        let layout = Layout::new(ui.max_rect());
        ui.painter().rect_filled(ui.max_rect(), 0.0, theme::NIGHT);
        let new_size = header::show(ui, layout.header, self, stage);
        let peak = self.feed.take_peak();
        self.player.show(ui, layout.player, &mut self.controls, stage, &self.scene, peak);
        self.middle(ui, layout.stage, stage);

        let Self { controls, feed, scene, desk, .. } = self;
        self.inspector.show(ui, layout.inspector, controls, stage, scene, desk);
        match &stage.call {
            Some(call) if scene.extras.song.is_empty() => {
                self.timeline.show(ui, layout.timeline, controls, call, scene)
            }
            Some(_) => self.overview.show(
                ui,
                layout.timeline,
                controls,
                scene,
                &mut self.song_editor,
                desk,
            ),
            None => self.breath.show(ui, layout.timeline, controls, scene),
        }
        if stage.call.is_some() {
            score::edit_button(ui, layout.timeline, desk);
        }
        self.spectrogram.show(ui, layout.spectrogram, feed, scene.snapshot.rate_hz);
        response::show(ui, layout.response, stage, scene);
        modulation::show(ui, layout.modulation, controls, &mut self.inspector, desk);
        self.keyboard.show(ui, layout.keyboard, controls, feed, scene, desk);
        // In a host the tempo is the host's.
        if controls.host.devices().is_some()
            && let Some(bpm) = tempo::field(ui, layout.tempo, "Tempo", scene.tempo_bpm, controls)
        {
            feed.choose_tempo(bpm);
            self.new_tempo_bpm = Some(bpm);
        }
        if let Some(bpm) = self.new_tempo_bpm.take_if(|_| ui.ctx().dragged_id().is_none()) {
            desk.prefer(|it| it.tempo_bpm = Some(bpm));
        }
        let dragged_size = layout::resize_grip(ui, controls.host.screen_room());

        self.audition.run(
            ui,
            controls,
            self.presets.home(controls),
            desk.view == View::Browser,
            feed,
        );
        self.export.poll(ui, desk);
        self.fitting.poll(ui, feed, self.audition.is_playing(), desk);
        if let Some(complaint) = controls.host.take_complaint() {
            desk.report(Err(anyhow::anyhow!(complaint)));
        }
        let refusal = controls.refusal.take();
        let waiting = desk.picker.waits_for_dialog().then(|| "Choose a file in the dialog.".into());
        desk.show_notice(ui, layout.stage, learn::prompt(controls).or(waiting));
        controls.end_frame(ui.ctx());
        match refusal {
            Some(refusal) => {
                desk.refuse(refusal);
                ui.ctx().request_repaint();
            }
            None if controls.has_edited || ui.input(|it| it.key_pressed(Key::Enter)) => {
                desk.forget_refusal()
            }
            None => {}
        }
        new_size.or(dragged_size)
    }

    /// The drawing, or what has opened in its place.
    fn middle(&mut self, ui: &mut Ui, rect: Rect, stage: &Stage) {
        let Self { controls, scene, desk, presets, .. } = self;
        let (is_covered, home) = (desk.picker.covers_view(), presets.home(controls));
        match desk.picker.show(ui, rect) {
            Some((Purpose::Export, path)) => {
                if let Err(error) = self.export.start(path, controls, home, scene) {
                    desk.report(Err(error));
                }
            }
            Some((Purpose::Recording, path)) => self.fitting.open(path, desk),
            Some((purpose, path)) => desk.report(tuning::load(controls, purpose, &path)),
            None => {}
        }
        match (desk.view, controls.host.devices()) {
            _ if is_covered => {}
            (View::Browser, _) => self.browser.show(ui, rect, presets, controls, desk),
            (View::Save, _) => self.save_form.show(ui, rect, presets, controls, desk),
            (View::Export, _) => self.export.show(ui, rect, controls, home, scene.tempo_bpm, desk),
            (View::Song, _) => self.song_editor.show(ui, rect, controls, desk),
            (View::Species, _) => species::show(ui, rect, controls, &presets.library, desk),
            (View::Fit, _) => {
                let studio = fitting::Studio {
                    controls,
                    presets,
                    audition: &mut self.audition,
                    feed: &mut self.feed,
                    desk,
                };
                self.fitting.show(ui, rect, studio);
            }
            (View::Routes, _) => modulation::show_routes(ui, rect, controls, desk),
            (View::Devices, Some(devices)) => devices::show(ui, rect, &*devices, desk),
            _ => {
                let species = presets.origin(controls).map(|entry| entry.tags.species.as_str());
                let species = species.filter(|name| !name.is_empty());
                anatomy::show(ui, rect, stage, scene, species, &mut self.inspector);
            }
        }
    }

    fn open_file(&mut self, path: &Path) -> anyhow::Result<String> {
        if has_ending(path, tuning::SCALE_EXTENSIONS) {
            tuning::load(&mut self.controls, Purpose::Scale, path)
        } else if has_ending(path, tuning::KEYMAP_EXTENSIONS) {
            tuning::load(&mut self.controls, Purpose::Keymap, path)
        } else if has_ending(path, &["toml"]) {
            self.presets.open_file(path, &mut self.controls)
        } else if has_ending(path, maemi_fit::EXTENSIONS) {
            self.fitting.open(path.to_owned(), &mut self.desk);
            let next = if self.fitting.is_asking() {
                "Another fit is not finished yet."
            } else {
                "Select a stretch with one singer, and click Fit it."
            };
            Ok(next.to_owned())
        } else {
            anyhow::bail!(
                "{} is no preset (.toml), scale (.scl, .ascl), keymap (.kbm) or recording (WAV, FLAC, MP3, Ogg, Opus, AIFF, CAF, M4A, MP4)",
                path.display()
            )
        }
    }
}
