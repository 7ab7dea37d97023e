//! All that the editor asks of the program round it.

use maemi_files::patch::{Extras, Project};
use maemi_sensor::Status;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::Receiver;

/// Parameters go by their index in [`maemi_engine::engine::params`], and values are in their own
/// units.
pub trait Host: Send + Sync {
    fn value(&self, index: usize) -> f32;
    fn begin(&self, index: usize);
    fn set(&self, index: usize, value: f32);
    fn end(&self, index: usize);
    fn project(&self) -> Arc<Project>;
    fn edit_project(&self, edit: &mut dyn FnMut(&mut Project));
    fn osc_status(&self) -> Status;
    fn preset_folder(&self) -> Option<PathBuf>;

    /// The routes and the macros' names of the present sound.
    fn extras(&self) -> Arc<Extras> {
        Arc::default()
    }

    fn set_extras(&self, _extras: Arc<Extras>) {}

    /// What went wrong while a project loaded. Each is given once.
    fn take_complaint(&self) -> Option<String> {
        None
    }

    /// All the values of another sound are about to be set, one by one.
    fn sound_changes(&self) {}

    /// One of the user's presets has been saved, renamed or deleted.
    fn presets_changed(&self) {}

    /// The largest window that fits the screen, in logical pixels.
    fn screen_room(&self) -> Option<[f32; 2]> {
        None
    }

    /// Opens the system's file dialog, and returns at once. The answer is `None` for Cancel. A
    /// channel that closes with no answer means that the system has no dialog.
    fn file_dialog(&self, _request: &FileRequest) -> Option<Receiver<Option<PathBuf>>> {
        None
    }

    fn show_folder(&self, _folder: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// Only the standalone has any.
    fn devices(&self) -> Option<Arc<dyn Devices>> {
        None
    }
}

#[derive(Clone, Debug)]
pub struct FileRequest {
    pub title: &'static str,
    pub extensions: &'static [&'static str],
    pub folder: Option<PathBuf>,
    /// The name to suggest for a file that is to be written. `None` asks for one to read.
    pub new_name: Option<String>,
}

/// No method may keep the editor waiting for a device.
pub trait Devices: Send + Sync {
    fn audio_outputs(&self) -> DeviceMenu;
    fn midi_inputs(&self) -> DeviceMenu;
    /// The window then closes, and opens again on that output.
    fn choose_audio_output(&self, entry: &str) -> anyhow::Result<()>;
    fn choose_midi_input(&self, entry: &str) -> anyhow::Result<()>;
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct DeviceMenu {
    pub entries: Vec<String>,
    pub chosen: String,
    /// A sentence on what is in use.
    pub status: String,
}
