//! Hands the host the keys that the editor has no use for. Under X11 and on Windows baseview drops
//! them, so they are sent on from here. macOS passes them on by itself.

use super::input::Stroke;
use baseview::WindowContext;
use egui::Key;
use std::time::{Duration, Instant};

/// X11 repeats a held key as a release with a press straight after it, which is no new press.
const REPEAT_GAP: Duration = Duration::from_millis(3);

/// Rows of a PC keyboard, each with the scan code of its first key.
const ROWS: [(u8, &str); 6] = [
    (2, "1 2 3 4 5 6 7 8 9 0 - ="),
    (16, "Q W E R T Y U I O P [ ]"),
    (30, "A S D F G H J K L ; ' `"),
    (43, "\\ Z X C V B N M , . /"),
    (57, "Space"),
    (59, "F1 F2 F3 F4 F5 F6 F7 F8 F9 F10"),
];

#[derive(Default)]
pub struct HostKeys {
    last_release: Option<(Key, Instant)>,
}

impl HostKeys {
    pub fn forward(&mut self, stroke: Stroke, window: &WindowContext) {
        let release = (!stroke.is_press).then(|| (stroke.place, Instant::now()));
        let before = std::mem::replace(&mut self.last_release, release);
        let repeats =
            before.is_some_and(|(place, at)| place == stroke.place && at.elapsed() < REPEAT_GAP);
        if let Some(code) =
            scan_code(stroke.place).filter(|_| stroke.is_press && !stroke.is_repeat && !repeats)
        {
            // If the host's window has gone, nobody is waiting for the key.
            let _ = tap_in_parent(window, code, stroke);
        }
    }
}

fn scan_code(place: Key) -> Option<u8> {
    let mut keys = ROWS.into_iter().flat_map(|(first, names)| (first..).zip(names.split(' ')));
    keys.find(|&(_, name)| Key::from_name(name) == Some(place)).map(|(code, _)| code)
}

#[cfg(target_os = "linux")]
fn tap_in_parent(window: &WindowContext, scan_code: u8, stroke: Stroke) -> anyhow::Result<()> {
    // X11's key codes start at 8.
    super::x11::tap_key_in_parent(window, scan_code + 8, stroke.modifiers)
}

#[cfg(windows)]
fn tap_in_parent(window: &WindowContext, scan_code: u8, _: Stroke) -> anyhow::Result<()> {
    super::win32::tap_key_in_parent(window, scan_code)
}

#[cfg(not(any(target_os = "linux", windows)))]
fn tap_in_parent(_: &WindowContext, _: u8, _: Stroke) -> anyhow::Result<()> {
    Ok(())
}
