//! The host's window under X11, worked with xdotool.

use std::process::Command;

use clack_extensions::gui::{self, GuiApiType, GuiSize};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask, ImageFormat, KeyButMask,
    WindowClass,
};
use x11rb::rust_connection::RustConnection;

use super::Action;

pub struct Frame {
    x11: RustConnection,
    id: u32,
}

impl Frame {
    pub const API: GuiApiType<'static> = GuiApiType::X11;

    pub fn scale() -> u32 {
        1
    }

    pub fn new(left_px: i16, size: GuiSize) -> Self {
        let (x11, screen) = x11rb::connect(None).unwrap();
        let (id, root) = (x11.generate_id().unwrap(), x11.setup().roots[screen].root);
        let (width_px, height_px) = (size.width as u16, size.height as u16);
        let class = WindowClass::INPUT_OUTPUT;
        let options = CreateWindowAux::new().background_pixel(0).event_mask(EventMask::KEY_PRESS);
        x11.create_window(0, id, root, left_px, 0, width_px, height_px, 0, class, 0, &options)
            .unwrap();
        x11.map_window(id).unwrap().check().unwrap();
        Self { x11, id }
    }

    pub fn handle(&self) -> gui::Window<'_, '_> {
        gui::Window::from_x11_handle(self.id.into())
    }

    /// Returns the keys that were pressed. X11's key codes start at 8.
    pub fn handle_events(&self) -> Vec<(u8, bool)> {
        let key = |event| match event {
            Event::KeyPress(press) => {
                Some((press.detail - 8, press.state.contains(KeyButMask::CONTROL)))
            }
            _ => None,
        };
        std::iter::from_fn(|| self.x11.poll_for_event().unwrap()).filter_map(key).collect()
    }

    pub fn resize(&self, size: GuiSize) {
        let size = ConfigureWindowAux::new().width(size.width).height(size.height);
        self.x11.configure_window(self.id, &size).unwrap().check().unwrap();
    }

    pub fn editor_size_px(&self) -> [u32; 2] {
        let children = self.x11.query_tree(self.id).unwrap().reply().unwrap().children;
        assert_eq!(children.len(), 1, "the host's window holds one editor");
        self.size_of_px(children[0]).map(u32::from)
    }

    fn size_of_px(&self, window: u32) -> [u16; 2] {
        let geometry = self.x11.get_geometry(window).unwrap().reply().unwrap();
        [geometry.width, geometry.height]
    }

    /// The size, and four bytes for each pixel with blue first.
    pub fn picture(&self) -> ([u16; 2], Vec<u8>) {
        let [width_px, height_px] = self.size_of_px(self.id);
        let image =
            self.x11.get_image(ImageFormat::Z_PIXMAP, self.id, 0, 0, width_px, height_px, !0);
        let bytes = image.unwrap().reply().expect("the window does not fit the screen").data;
        ([width_px, height_px], bytes)
    }

    pub fn point_at(&self, [x_px, y_px]: [u32; 2]) {
        let [id, x_px, y_px] = [self.id, x_px, y_px].map(|number| number.to_string());
        xdotool(&["mousemove", "--window", &id, &x_px, &y_px]);
    }

    pub fn act(action: Action) {
        match action {
            Action::Press => xdotool(&["mousedown", "1"]),
            Action::Release => xdotool(&["mouseup", "1"]),
            Action::Click => xdotool(&["click", "1"]),
            Action::Type(text) => xdotool(&["type", text]),
            Action::WithCtrl(letter) => xdotool(&["key", &format!("ctrl+{letter}")]),
        }
    }
}

fn xdotool(words: &[&str]) {
    let status = Command::new("xdotool").args(words).status();
    let status = status.expect("cannot start xdotool, which `cargo xtask test` installs");
    assert!(status.success(), "xdotool {words:?}");
}
