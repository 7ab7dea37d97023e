//! The host's X11 window, with the editor inside it.

use std::collections::HashSet;
use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

use clack_extensions::gui::{self, GuiApiType, GuiConfiguration, GuiSize, PluginGui};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask, ImageFormat, KeyButMask,
    WindowClass,
};
use x11rb::rust_connection::RustConnection;

use crate::host::{Instance, serve_callback};
use crate::screen::Screen;

/// Long enough for software OpenGL on a busy machine. Only a failure waits it out.
const PATIENCE: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(20);
/// Text and curves are smoothed, so a drawn editor has many more colours than this.
const FEWEST_COLOURS: usize = 32;

/// Closes when dropped.
pub struct Window<'a> {
    instance: &'a mut Instance,
    gui: PluginGui,
    x11: RustConnection,
    id: u32,
    /// The presses that have reached the host: each X key code, and whether Ctrl was down.
    pub keys: Vec<(u8, bool)>,
}

impl<'a> Window<'a> {
    /// Opens the editor `left_px` from the screen's edge, and waits until it has drawn itself.
    pub fn open(instance: &'a mut Instance, left_px: i16) -> Self {
        assert!(Screen::is_private(), "this would take over the user's mouse");
        let gui: PluginGui = instance.plugin_shared_handle().get_extension().expect("no editor");
        let plugin = instance.plugin_handle();
        let embedded = GuiConfiguration { api_type: GuiApiType::X11, is_floating: false };
        gui.create(&plugin, embedded).unwrap();
        let size = gui.get_size(&plugin).unwrap();

        let (x11, screen) = x11rb::connect(None).unwrap();
        let (id, root) = (x11.generate_id().unwrap(), x11.setup().roots[screen].root);
        let (width_px, height_px) = (size.width as u16, size.height as u16);
        let class = WindowClass::INPUT_OUTPUT;
        let options = CreateWindowAux::new().background_pixel(0).event_mask(EventMask::KEY_PRESS);
        x11.create_window(0, id, root, left_px, 0, width_px, height_px, 0, class, 0, &options)
            .unwrap();
        x11.map_window(id).unwrap().check().unwrap();

        // SAFETY: the window lasts as long as `x11`, which is dropped after the editor is destroyed.
        unsafe { gui.set_parent(&plugin, gui::Window::from_x11_handle(id.into())) }.unwrap();
        // A host takes its time here, and the editor is asked for its first frame meanwhile.
        thread::sleep(3 * POLL);
        gui.show(&plugin).unwrap();

        let mut window = Self { instance, gui, x11, id, keys: Vec::new() };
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
            self.resize_frame(size);
        }
        while let Some(event) = self.x11.poll_for_event().unwrap() {
            if let Event::KeyPress(press) = event {
                self.keys.push((press.detail, press.state.contains(KeyButMask::CONTROL)));
            }
        }
    }

    /// Resizes as a host does when its window's corner is dragged.
    pub fn resize(&mut self, [width, height]: [u32; 2]) {
        let plugin = self.instance.plugin_handle();
        assert!(self.gui.can_resize(&plugin));
        let wanted = GuiSize { width, height };
        let size = self.gui.adjust_size(&plugin, wanted).unwrap_or(wanted);
        self.gui.set_size(&plugin, size).unwrap();
        self.resize_frame(size);
        self.wait_until("the editor has its new size", |window| {
            let size_px = [size.width, size.height];
            window.size_px() == size_px && window.reported_size_px() == size_px && window.is_drawn()
        });
    }

    fn resize_frame(&self, size: GuiSize) {
        let size = ConfigureWindowAux::new().width(size.width).height(size.height);
        self.x11.configure_window(self.id, &size).unwrap().check().unwrap();
    }

    /// The size that the plug-in tells the host.
    pub fn reported_size_px(&mut self) -> [u32; 2] {
        let size = self.gui.get_size(&self.instance.plugin_handle()).unwrap();
        [size.width, size.height]
    }

    /// The size of the editor's own window on the screen.
    pub fn size_px(&self) -> [u32; 2] {
        let children = self.x11.query_tree(self.id).unwrap().reply().unwrap().children;
        assert_eq!(children.len(), 1, "the host's window holds one editor");
        self.size_of_px(children[0]).map(u32::from)
    }

    fn size_of_px(&self, window: u32) -> [u16; 2] {
        let geometry = self.x11.get_geometry(window).unwrap().reply().unwrap();
        [geometry.width, geometry.height]
    }

    /// The size of the host's window, and its red, green and blue row by row.
    pub fn picture(&self) -> ([u16; 2], Vec<[u8; 3]>) {
        let [width_px, height_px] = self.size_of_px(self.id);
        let image =
            self.x11.get_image(ImageFormat::Z_PIXMAP, self.id, 0, 0, width_px, height_px, !0);
        let bytes = image.unwrap().reply().expect("the window does not fit the screen").data;
        let pixels = bytes.as_chunks().0.iter().map(|&[blue, green, red, _]| [red, green, blue]);
        ([width_px, height_px], pixels.collect())
    }

    fn is_drawn(&self) -> bool {
        let mut colours = HashSet::new();
        let (_, pixels) = self.picture();
        pixels.iter().any(|pixel| colours.insert(pixel) && colours.len() >= FEWEST_COLOURS)
    }

    /// Moves the mouse to a point in this window.
    pub fn point_at(&self, [x_px, y_px]: [u32; 2]) {
        self.xdotool(&format!("mousemove --window {} {x_px} {y_px}", self.id));
    }

    pub fn xdotool(&self, words: &str) {
        let status = Command::new("xdotool").args(words.split(' ')).status();
        let status = status.expect("cannot start xdotool, which `cargo xtask test` installs");
        assert!(status.success(), "xdotool {words}");
    }
}

impl Drop for Window<'_> {
    fn drop(&mut self) {
        self.gui.destroy(&self.instance.plugin_handle());
    }
}
