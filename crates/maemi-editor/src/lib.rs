//! The editor. It knows egui, and reaches the plug-in only through a [`Host`] and a [`Feed`].

mod anatomy;
mod breath;
mod controls;
mod files;
mod fonts;
mod header;
mod inspector;
mod keyboard;
mod layout;
mod learn;
mod link;
mod osc;
mod player;
mod presets;
mod response;
mod sketch;
mod song;
mod spectrogram;
mod stages;
pub mod theme;
mod timeline;
mod tuning;
mod widgets;

pub use controls::Host;
pub use keyboard::NOTE_ID;
pub use layout::{DEFAULT_SIZE, MIN_SIZE, fit_window, zoom_for};
pub use link::{Feed, Probe, link};

use controls::Controls;
use egui::{Event, Key, Ui};
use layout::Layout;
use stages::{Scene, Stage};
use std::sync::Arc;

pub struct Editor {
    controls: Controls,
    feed: Feed,
    scene: Scene,
    inspector: inspector::Inspector,
    player: player::Player,
    presets: presets::Presets,
    timeline: timeline::Timeline,
    breath: breath::Trace,
    spectrogram: spectrogram::Spectrogram,
    keyboard: keyboard::Keyboard,
}

impl Editor {
    pub fn new(host: Arc<dyn Host>, feed: Feed) -> Self {
        Self {
            controls: Controls::new(host),
            feed,
            scene: Scene::default(),
            inspector: inspector::Inspector::default(),
            player: player::Player::default(),
            presets: presets::Presets::new(),
            timeline: timeline::Timeline::default(),
            breath: breath::Trace::default(),
            spectrogram: spectrogram::Spectrogram::default(),
            keyboard: keyboard::Keyboard::default(),
        }
    }

    /// A window has opened, with this new context.
    pub fn open(&mut self, ctx: &egui::Context) {
        theme::apply(ctx);
        fonts::fall_back_on_system(ctx);
        self.spectrogram = spectrogram::Spectrogram::default();
        self.presets.rescan(&self.controls);
        self.feed.set_open(true);
    }

    /// The window is gone, perhaps in the middle of a drag or a note.
    pub fn close(&mut self) {
        self.player.release(&mut self.controls);
        self.controls.end_gestures();
        self.keyboard.release(&mut self.feed);
        self.feed.set_open(false);
    }

    /// Returns the size that the user has asked the window to take, if any.
    pub fn ui(&mut self, ui: &mut Ui) -> Option<[f32; 2]> {
        if !ui.ctx().text_edit_focused() {
            // Space is the host's transport key, and must not also press the focused button.
            let is_space = |event: &Event| matches!(event, Event::Key { key: Key::Space, .. });
            ui.input_mut(|input| input.events.retain(|event| !is_space(event)));
        }
        let Self { controls, feed, scene, .. } = self;
        controls.begin_frame(ui.ctx());
        learn::listen(ui, controls, feed);
        scene.update(ui, controls.patch().settings(), feed.snapshot());
        let stage = Stage::of(scene.settings.models.selection.model);

        let layout = Layout::new(ui.max_rect());
        ui.painter().rect_filled(ui.max_rect(), 0.0, theme::NIGHT);
        let was_browsing = self.presets.is_open;
        let new_size = header::show(ui, layout.header, controls, &mut self.presets, stage);
        self.player.show(ui, layout.player, controls, stage, scene, feed.take_peak());
        let tuning = &mut self.inspector.tuning;
        tuning.choosing.take_if(|_| self.presets.is_open && !was_browsing);
        if tuning.choosing.is_some() {
            self.presets.is_open = false;
            tuning.chooser(ui, layout.stage, controls);
        } else if self.presets.is_open {
            self.presets.browser(ui, layout.stage, controls, scene);
        } else {
            anatomy::show(ui, layout.stage, stage, scene, &mut self.inspector);
        }
        self.inspector.show(ui, layout.inspector, controls, stage, scene);
        match &stage.call {
            Some(call) => self.timeline.show(ui, layout.timeline, controls, call, scene),
            None => self.breath.show(ui, layout.timeline, controls, scene),
        }
        self.spectrogram.show(ui, layout.spectrogram, feed, scene.snapshot.rate_hz);
        response::show(ui, layout.response, stage, scene);
        self.keyboard.show(ui, layout.keyboard, feed, scene);
        let dragged_size = layout::resize_grip(ui);
        controls.end_frame(ui.ctx());
        new_size.or(dragged_size)
    }
}
