//! The plug-in as the editor sees it.

use super::{dialog, system};
use crate::HostParams;
use maemi_editor::{self as editor, Devices, FileRequest, Host};
use maemi_engine::engine::params;
use maemi_files::patch::{Extras, Library, Project};
use maemi_sensor::Status;
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::ParamPtr;
use parking_lot::Mutex;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::Receiver;

/// What a window's title bar and border take, in logical pixels.
const FRAME: [f32; 2] = [8.0, 45.0];

pub struct Link {
    params: Arc<HostParams>,
    devices: Option<Arc<dyn Devices>>,
    mark_modified: Box<dyn Fn() + Send + Sync>,
    /// Present while a window is open.
    pub context: Mutex<Option<GuiContext>>,
    /// The system's own scale, once a window has learnt it.
    pub scale_factor: Mutex<f64>,
    /// The size of the window that is open.
    pub open_size: Mutex<Option<[f32; 2]>>,
    screen_px: Mutex<Option<[f32; 2]>>,
    pub threads: super::x11::WindowThreads,
}

impl Link {
    pub fn new(
        params: Arc<HostParams>,
        devices: Option<Arc<dyn Devices>>,
        mark_modified: Box<dyn Fn() + Send + Sync>,
    ) -> Self {
        Self {
            params,
            devices,
            mark_modified,
            context: Mutex::new(None),
            scale_factor: Mutex::new(system::early_scale_factor().unwrap_or(1.0)),
            open_size: Mutex::new(None),
            screen_px: Mutex::new(None),
            threads: Default::default(),
        }
    }

    /// For the next window. A project may come from a larger screen.
    pub fn window_size(&self) -> [f32; 2] {
        *self.screen_px.lock() = system::work_area_px();
        let size = self.params.project.get().window_size.unwrap_or_else(system::default_size);
        editor::fit_screen(size, self.screen_room())
    }

    pub fn store_size(&self, size: [f32; 2]) {
        self.params.project.edit(|project| project.window_size = Some(size));
    }

    fn with_param(&self, index: usize, act: impl FnOnce(&GuiContext, ParamPtr)) {
        let context = self.context.lock().clone();
        if let Some(context) = context {
            act(&context, self.params.pointer(index));
        }
    }
}

impl Host for Link {
    fn project(&self) -> Arc<Project> {
        self.params.project.get()
    }

    fn edit_project(&self, edit: &mut dyn FnMut(&mut Project)) {
        let before = self.project();
        self.params.project.edit(edit);
        if self.project() != before {
            (self.mark_modified)();
        }
    }

    fn extras(&self) -> Arc<Extras> {
        self.params.project.extras()
    }

    fn set_extras(&self, extras: Arc<Extras>) {
        self.params.project.set_extras(extras);
        (self.mark_modified)();
    }

    fn take_complaint(&self) -> Option<String> {
        if self.params.has_failed.swap(false, Ordering::Relaxed) {
            let complaint = "A fault in Maemi has stopped the sound. You can save the project. \
                             Turn the plug-in off and on, or start it again.";
            return Some(complaint.to_owned());
        }
        self.params.project.take_complaint()
    }

    fn sound_changes(&self) {
        self.params.sound_changes.store(true, Ordering::Release);
    }

    fn presets_changed(&self) {
        if self.params.takes_programs() {
            self.params.project.find_programs();
        }
    }

    fn screen_room(&self) -> Option<[f32; 2]> {
        // macOS counts its screen in logical pixels already.
        let scale = if cfg!(target_os = "macos") { 1.0 } else { *self.scale_factor.lock() as f32 };
        self.screen_px.lock().map(|px| [0, 1].map(|axis| px[axis] / scale - FRAME[axis]))
    }

    fn file_dialog(&self, request: &FileRequest) -> Option<Receiver<Option<PathBuf>>> {
        dialog::open(request.clone())
    }

    fn show_folder(&self, folder: &Path) -> io::Result<()> {
        open::that_detached(folder).map_err(|_| io::Error::other("no file manager opens it"))
    }

    fn devices(&self) -> Option<Arc<dyn Devices>> {
        self.devices.clone()
    }

    fn osc_status(&self) -> Status {
        self.params.project.readings.status()
    }

    fn preset_folder(&self) -> Option<PathBuf> {
        Library::user_folder()
    }

    fn value(&self, index: usize) -> f32 {
        self.params.unmodulated_value(index)
    }

    fn begin(&self, index: usize) {
        // SAFETY: here and below, the pointer leads into `self.params`, which is alive.
        self.with_param(index, |context, param| unsafe { context.raw_begin_set_parameter(param) });
    }

    fn set(&self, index: usize, value: f32) {
        let travel_nrm = params()[index].normalize(value);
        // SAFETY: as above.
        self.with_param(index, |context, param| unsafe {
            context.raw_set_parameter_normalized(param, travel_nrm)
        });
    }

    fn end(&self, index: usize) {
        // SAFETY: as above.
        self.with_param(index, |context, param| unsafe { context.raw_end_set_parameter(param) });
        if params()[index].id == "program_change" {
            self.params.project.find_programs();
        }
    }
}
