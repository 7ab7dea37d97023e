//! The host's window, with the editor inside it. Lengths are in pixels at a scale of 100 %.

#[cfg_attr(windows, path = "win32.rs")]
#[cfg_attr(not(windows), path = "x11.rs")]
mod frame;

use std::collections::HashSet;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::{Duration, Instant};

use clack_extensions::gui::{GuiConfiguration, GuiSize, PluginGui};

use frame::Frame;

use crate::host::{Instance, serve_callback};
use crate::screen::Screen;

/// Long enough for software OpenGL on a busy machine. Only a failure waits it out.
const PATIENCE: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(20);
/// Text and curves are smoothed, so a drawn editor has many more colours than this.
const FEWEST_COLOURS: usize = 32;

/// What a hand does with the left mouse button or the keyboard.
#[derive(Clone, Copy)]
pub enum Action<'a> {
    Press,
    Release,
    Click,
    /// Small letters, spaces and line feeds.
    Type(&'a str),
    WithCtrl(char),
}

/// Closes when dropped.
pub struct Window<'a> {
    instance: &'a mut Instance,
    gui: PluginGui,
    frame: Frame,
    /// The presses that have reached the host: each key's scan code, and whether Ctrl was down.
    pub keys: Vec<(u8, bool)>,
}

impl<'a> Window<'a> {
    /// Opens the editor `left_px` from the screen's edge, and waits until it has drawn itself.
    pub fn open(instance: &'a mut Instance, left_px: i16) -> Self {
        assert!(Screen::is_private(), "this would take over the user's mouse");
        let gui: PluginGui = instance.plugin_shared_handle().get_extension().expect("no editor");
        let plugin = instance.plugin_handle();
        #[cfg(windows)]
        frame::follow_the_screens_scale();
        let embedded = GuiConfiguration { api_type: Frame::API, is_floating: false };
        gui.create(&plugin, embedded).unwrap();
        let frame = Frame::new(left_px, gui.get_size(&plugin).unwrap());
        // SAFETY: the frame is dropped after the editor is destroyed.
        unsafe { gui.set_parent(&plugin, frame.handle()) }.unwrap();
        // A host takes its time here, and the editor is asked for its first frame meanwhile.
        thread::sleep(3 * POLL);
        gui.show(&plugin).unwrap();

        let mut window = Self { instance, gui, frame, keys: Vec::new() };
        window.wait_until("the editor is drawn", |window| window.is_drawn());
        window
    }

    /// Runs the host's event loop until `done`.
    #[track_caller]
    pub fn wait_until(&mut self, what: &str, mut done: impl FnMut(&mut Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        loop {
            self.serve();
            if done(self) {
                return;
            }
            assert!(Instant::now() < deadline, "gave up waiting until {what}");
            thread::sleep(POLL);
        }
    }

    fn serve(&mut self) {
        serve_callback(self.instance);
        let requested =
            self.instance.access_shared_handler(|host| host.requested_size.lock().unwrap().take());
        if let Some(size) = requested {
            self.frame.resize(size);
        }
        self.keys.extend(self.frame.handle_events());
    }

    /// Whether the plug-in has marked the project as modified.
    pub fn is_dirty(&self) -> bool {
        self.instance.access_shared_handler(|host| host.is_dirty.load(Ordering::Relaxed))
    }

    /// Resizes as a host does when its window's corner is dragged.
    pub fn resize(&mut self, size_px: [u32; 2]) {
        let [width, height] = size_px.map(|length| length * Frame::scale());
        let plugin = self.instance.plugin_handle();
        assert!(self.gui.can_resize(&plugin));
        let wanted = GuiSize { width, height };
        let size = self.gui.adjust_size(&plugin, wanted).unwrap_or(wanted);
        self.gui.set_size(&plugin, size).unwrap();
        self.frame.resize(size);
        self.wait_until("the editor has its new size", |window| {
            let size_px = unscaled([size.width, size.height]);
            window.size_px() == size_px && window.reported_size_px() == size_px && window.is_drawn()
        });
    }

    /// The size that the plug-in tells the host.
    pub fn reported_size_px(&mut self) -> [u32; 2] {
        let size = self.gui.get_size(&self.instance.plugin_handle()).unwrap();
        unscaled([size.width, size.height])
    }

    /// The size of the editor's own window on the screen.
    pub fn size_px(&self) -> [u32; 2] {
        unscaled(self.frame.editor_size_px())
    }

    /// The size of the host's window, and its red, green and blue row by row.
    pub fn picture(&self) -> ([u16; 2], Vec<[u8; 3]>) {
        let (size_px, bytes) = self.frame.picture();
        let pixels = bytes.as_chunks().0.iter().map(|&[blue, green, red, _]| [red, green, blue]);
        (size_px, pixels.collect())
    }

    fn is_drawn(&self) -> bool {
        let mut colours = HashSet::new();
        let (_, pixels) = self.picture();
        pixels.iter().any(|pixel| colours.insert(pixel) && colours.len() >= FEWEST_COLOURS)
    }

    /// Moves the mouse to a point in this window.
    pub fn point_at(&self, point_px: [u32; 2]) {
        self.frame.point_at(point_px.map(|length| length * Frame::scale()));
    }

    pub fn act(&self, action: Action) {
        Frame::act(action);
    }
}

fn unscaled(size_px: [u32; 2]) -> [u32; 2] {
    size_px.map(|length| length / Frame::scale())
}

impl Drop for Window<'_> {
    fn drop(&mut self) {
        self.gui.destroy(&self.instance.plugin_handle());
    }
}
