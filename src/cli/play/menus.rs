//! The editor's Devices page, and the thread that keeps it up to date.

use super::devices;
use super::keyboards::{self, Ports};
use crate::cli::tell;
use anyhow::Result;
use maemi_editor::{DeviceMenu, Devices};
use maemi_files::preferences::Preferences;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub const AUTOMATIC: &str = "Automatic";

#[derive(Default)]
struct State {
    audio: DeviceMenu,
    midi: DeviceMenu,
    /// Looking for outputs opens them, so it is done only while the page is in view.
    is_watched: bool,
    must_restart: bool,
}

pub struct Menus {
    preferences_file: Option<PathBuf>,
    state: Mutex<State>,
}

impl Menus {
    /// `playing` says where the sound goes now.
    pub fn new(
        preferences_file: Option<PathBuf>,
        output: &str,
        playing: &str,
        input: &str,
    ) -> Self {
        let status = format!("{playing} Another choice reopens the window, and keeps the sound.");
        let audio =
            DeviceMenu { entries: vec![AUTOMATIC.to_owned()], chosen: output.to_owned(), status };
        let midi = DeviceMenu { chosen: input.to_owned(), ..DeviceMenu::default() };
        Self { preferences_file, state: Mutex::new(State { audio, midi, ..State::default() }) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn must_restart(&self) -> bool {
        self.state().must_restart
    }

    pub fn refresh_outputs(&self) {
        if std::mem::take(&mut self.state().is_watched) {
            let entries = [vec![AUTOMATIC.to_owned()], devices::output_names()].concat();
            self.state().audio.entries = entries;
        }
    }

    /// With no `ports` there is no MIDI.
    pub fn refresh_inputs(
        &self,
        ports: Option<&mut (dyn Ports + 'static)>,
        connected: &mut Vec<String>,
    ) {
        let (choice, before) = (self.state().midi.chosen.clone(), connected.clone());
        let names = ports.map(|ports| keyboards::follow(ports, &choice, connected));
        for name in connected.iter().filter(|name| !before.contains(name)) {
            tell(&format!("MIDI from {name}"));
        }
        let midi = &mut self.state().midi;
        midi.status = match (&names, connected.is_empty()) {
            (None, _) => "There is no MIDI without an audio output.".to_owned(),
            (_, false) => format!("Listening to {}.", connected.join(", ")),
            _ if choice == keyboards::NONE => "No keyboard is listened to.".to_owned(),
            _ => "No keyboard is connected. Plug one in at any time.".to_owned(),
        };
        let fixed = [keyboards::ALL, keyboards::NONE].map(str::to_owned);
        midi.entries = fixed.into_iter().chain(names.unwrap_or_default()).collect();
    }
}

impl Devices for Menus {
    fn audio_outputs(&self) -> DeviceMenu {
        let mut state = self.state();
        state.is_watched = true;
        state.audio.clone()
    }

    fn midi_inputs(&self) -> DeviceMenu {
        self.state().midi.clone()
    }

    fn choose_audio_output(&self, entry: &str) -> Result<()> {
        let choice = (entry != AUTOMATIC).then(|| entry.to_owned());
        Preferences::change(self.preferences_file.as_deref(), |it| it.audio_output = choice)?;
        self.state().must_restart = true;
        Ok(())
    }

    fn choose_midi_input(&self, entry: &str) -> Result<()> {
        self.state().midi.chosen = entry.to_owned();
        let choice = (entry != keyboards::ALL).then(|| entry.to_owned());
        Preferences::change(self.preferences_file.as_deref(), |it| it.midi_input = choice).map(drop)
    }
}
