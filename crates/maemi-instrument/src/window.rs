//! The editor in a host's window.

use super::{HostParams, host_keys};
use maemi_editor::{self as editor, DEFAULT_SIZE, Feed, Host, MIN_SIZE};
use maemi_engine::engine::params;
use maemi_files::patch::{Library, Project};
use maemi_sensor::Status;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::prelude::ParamPtr;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};
use parking_lot::Mutex;
use std::error::Error;
use std::path::PathBuf;
use std::sync::Arc;

/// A host asks for the size before there is a window, and need not say what the scale is. On macOS
/// sizes do not depend on it, and under X11 only a window can learn it.
fn early_scale_factor() -> Option<f64> {
    #[cfg(windows)]
    if !super::win32::baseview_misses_scale() {
        return Some(super::win32::system_scale_factor());
    }
    None
}

/// Where the framework misses the system's scale, the editor's own zoom makes up for it.
fn default_size() -> [f32; 2] {
    #[cfg(windows)]
    if super::win32::baseview_misses_scale() {
        return DEFAULT_SIZE.map(|side| side * super::win32::system_scale_factor() as f32);
    }
    DEFAULT_SIZE
}

struct Link {
    params: Arc<HostParams>,
    /// Present while a window is open.
    context: Mutex<Option<GuiContext>>,
    /// The system's own scale, once a window has learnt it.
    scale_factor: Mutex<f64>,
    /// The size of the window that is open.
    open_size: Mutex<Option<[f32; 2]>>,
    threads: super::x11::WindowThreads,
}

impl Link {
    fn window_size(&self) -> [f32; 2] {
        editor::fit_window(self.params.project.get().window_size.unwrap_or_else(default_size))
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
        self.params.project.edit(edit);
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
    }
}

/// Outlives its windows, so that undo and A/B survive closing one. The framework's own editor
/// cannot take its size from a loaded project, so each window gets a new one of those.
pub struct Window {
    link: Arc<Link>,
    editor: Arc<Mutex<editor::Editor>>,
    repaint: RepaintNotifier,
}

impl Window {
    pub(super) fn new(params: Arc<HostParams>, feed: Feed, repaint: RepaintNotifier) -> Self {
        let link = Arc::new(Link {
            params,
            context: Mutex::new(None),
            scale_factor: Mutex::new(early_scale_factor().unwrap_or(1.0)),
            open_size: Mutex::new(None),
            threads: Default::default(),
        });
        Self {
            editor: Arc::new(Mutex::new(editor::Editor::new(link.clone(), feed))),
            link,
            repaint,
        }
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.link.threads.wait_for_all();
    }
}

impl Editor for Window {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let size = self.link.window_size();
        let zoom = editor::zoom_for(size);
        let state =
            EguiEditorState::from_size(LogicalSize::new(size[0] / zoom, size[1] / zoom), zoom);
        let settings =
            EguiNiceSettings::new().with_tile("Maemi").with_resize_hint(self.resize_hint());
        let is_embedded = parent.is_some() || wait_for_parent;
        let app = App {
            link: self.link.clone(),
            editor: self.editor.clone(),
            size,
            first_size: size,
            asked_size: size,
            zoom,
            is_embedded,
            must_override: is_embedded,
        };
        let editor =
            create_egui_editor(state, self.repaint.clone(), settings, app).ok_or("no editor")?;
        let fallback_scale_factor = fallback_scale_factor.or_else(early_scale_factor);
        editor.spawn(parent, wait_for_parent, fallback_scale_factor, context, host)
    }

    /// Without this, Windows would stretch a blurred picture of the window of `maemi play`.
    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller promises just what baseview asks, that no host shares the process.
        unsafe { nice_plug_egui::baseview::assume_standalone_in_process() }
    }

    fn size(&self) -> NativeSize<u32> {
        let open_size = *self.link.open_size.lock();
        let [width, height] = open_size.map_or_else(|| self.link.window_size(), editor::fit_window);
        NativeSize::from_size(
            LogicalSize::new(width, height).into(),
            *self.link.scale_factor.lock(),
        )
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(LogicalSize::new(MIN_SIZE[0], MIN_SIZE[1]))
    }
}

/// Lives as long as one window.
struct App {
    link: Arc<Link>,
    editor: Arc<Mutex<editor::Editor>>,
    /// In the system's logical pixels.
    size: [f32; 2],
    first_size: [f32; 2],
    /// The latest that the user chose in the editor.
    asked_size: [f32; 2],
    zoom: f32,
    /// It lies in a host's window.
    is_embedded: bool,
    /// It is embedded, and has yet to resize itself.
    must_override: bool,
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        ctx: egui::Context,
        context: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.link.threads.join_in();
        #[cfg(target_os = "linux")]
        let _a_quick_host_needs_nothing = super::x11::start_frames(frame);
        *self.link.context.lock() = Some(context);
        *self.link.scale_factor.lock() = frame.baseview_window().scale_factor();
        if self.is_embedded {
            host_keys::leave_quitting_to_host(&ctx);
        }
        self.editor.lock().open(&ctx);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let ctx = ui.ctx().clone();
        let window = frame.baseview_window().size();
        self.remember(window);
        if self.is_embedded {
            host_keys::forward(&ctx, frame);
        }
        let wanted = self.editor.lock().ui(ui);
        if let Some(size) = wanted {
            self.asked_size = size;
            self.store(size);
        }
        // A new zoom makes the framework scale the window as well, unless it is given a size.
        let zoom = ctx.zoom_factor();
        let zoomed = std::mem::replace(&mut self.zoom, zoom) != zoom;
        if let Some(size) = wanted.or(zoomed.then_some(self.size)) {
            if std::mem::take(&mut self.must_override) {
                let _most_hosts_need_nothing = super::x11::allow_own_resizing(frame);
            }
            ctx.send_viewport_cmd(egui::ViewportCommand::InnerSize(egui::Vec2::from(size) / zoom));
        }
        ctx.set_zoom_factor(editor::zoom_for(self.size));
        frame.set_key_capture(host_keys::capture(&ctx));
    }

    fn resized(&mut self, new_size: WindowSize) {
        let scale_factor = new_size.scale_factor / f64::from(self.zoom);
        self.remember(WindowSize {
            logical: new_size.physical.to_logical(scale_factor),
            scale_factor,
            ..new_size
        });
    }
}

impl App {
    fn remember(&mut self, window: WindowSize) {
        *self.link.scale_factor.lock() = window.scale_factor;
        let size = [window.logical.width, window.logical.height].map(|side| side.round() as f32);
        *self.link.open_size.lock() = Some(size);
        if std::mem::replace(&mut self.size, size) != size {
            // Ardour keeps a window at least as large as it opened. The smaller size is then for
            // the next window, or a large one could never be undone.
            let floor = [0, 1].map(|axis| self.asked_size[axis].max(self.first_size[axis]));
            self.store(if size == floor { self.asked_size } else { size });
        }
    }

    fn store(&self, size: [f32; 2]) {
        self.link.params.project.edit(|project| project.window_size = Some(size));
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.editor.lock().close();
        *self.link.context.lock() = None;
        *self.link.open_size.lock() = None;
    }
}
