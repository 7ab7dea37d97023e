//! The editor in a host's window.
//!
//! nice-plug's own adapter for egui loses dropped files, the places of keys, and all keys but small
//! letters and digits, so Maemi joins egui to baseview itself.

mod canvas;
mod dialog;
mod handle;
mod host_keys;
mod input;
mod link;
mod surface;
mod system;
#[cfg(windows)]
mod win32;
mod x11;

pub use link::Link;

use baseview::WindowSettings;
use baseview::gl::GlConfig;
use handle::Handle;
use maemi_editor::{self as editor, Feed, MIN_SIZE};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use parking_lot::Mutex;
use std::cell::Cell;
use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use surface::Surface;

thread_local! {
    /// What `maemi play` needs to open its window again. The framework passes only the closed one.
    static STANDALONE: Cell<Option<(Lasting, GuiContext)>> = const { Cell::new(None) };
}

/// A wish for a new frame, which any thread may make. The window looks at it 64 times a second.
#[derive(Clone, Default)]
pub struct Repaint(Arc<AtomicBool>);

impl Repaint {
    pub fn request(&self) {
        self.0.store(true, Relaxed);
    }

    fn take(&self) -> bool {
        self.0.swap(false, Relaxed)
    }
}

/// All that outlives a window, so that undo and A/B survive closing one.
#[derive(Clone)]
struct Lasting {
    link: Arc<Link>,
    editor: Arc<Mutex<editor::Editor>>,
    repaint: Repaint,
}

impl Lasting {
    fn settings(size: [f32; 2]) -> WindowSettings {
        WindowSettings::new()
            .with_title("Maemi")
            .with_size(logical(size))
            .with_min_size::<baseview::dpi::LogicalSize<f64>>(logical(MIN_SIZE))
            .with_fallback_scale_factor(system::early_scale_factor())
            .with_gl_config(GlConfig::default())
    }

    /// A window that asks about work which is still running, if there is any.
    fn ask_before_quitting(self, context: GuiContext) -> Option<baseview::Window> {
        if !self.editor.lock().ask_before_quitting() {
            return None;
        }
        let size = self.link.window_size();
        let settings = Self::settings(size);
        let build = move |window| Surface::new(window, self, context, size, false);
        baseview::Window::create_with_host(settings, build, None).ok()
    }
}

pub struct Window(Lasting);

impl Window {
    pub(super) fn new(link: Link, feed: Feed, repaint: Repaint) -> Self {
        let link = Arc::new(link);
        let editor = Arc::new(Mutex::new(editor::Editor::new(link.clone(), feed)));
        Self(Lasting { link, editor, repaint })
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.0.link.threads.wait_for_all();
    }
}

fn resize_hint() -> ResizeHint {
    ResizeHint::resizable().with_min_logical_size(LogicalSize::new(MIN_SIZE[0], MIN_SIZE[1]))
}

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let (lasting, size) = (self.0.clone(), self.0.link.window_size());
        let is_embedded = parent.is_some() || wait_for_parent;
        if !is_embedded && host.is_none() {
            STANDALONE.set(Some((lasting.clone(), context.clone())));
        }
        let settings = Lasting::settings(size)
            .with_parent(parent.as_ref())
            .with_wait_for_parent(wait_for_parent)
            .with_fallback_scale_factor(fallback_scale_factor.or_else(system::early_scale_factor));
        let build = move |window| Surface::new(window, lasting, context, size, is_embedded);
        let window = baseview::Window::create_with_host(settings, build, host.map(handle::host))?;
        Ok(SpawnedEditor { handle: Handle(self.0.repaint.clone()), window })
    }

    /// Without this, Windows would stretch a blurred picture of the window of `maemi play`.
    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller promises just what baseview asks, that no host shares the process.
        unsafe { baseview::assume_standalone_in_process() }
    }

    fn size(&self) -> NativeSize<u32> {
        let link = &self.0.link;
        let open_size = *link.open_size.lock();
        let [width, height] = open_size.map_or_else(|| link.window_size(), editor::fit_window);
        NativeSize::from_size(LogicalSize::new(width, height).into(), *link.scale_factor.lock())
    }

    fn resize_hint(&self) -> ResizeHint {
        resize_hint()
    }
}

fn logical(size: [f32; 2]) -> baseview::dpi::LogicalSize<f64> {
    baseview::dpi::LogicalSize::new(size[0].into(), size[1].into())
}
