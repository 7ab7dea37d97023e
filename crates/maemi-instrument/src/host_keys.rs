//! The keys that belong to the host even while the editor has the keyboard: Space for the
//! transport, and the shortcuts that save and quit.

use egui::{Event, Key, Modifiers};
use nice_plug_egui::{Frame, KeyCapture};

#[derive(Clone, Copy)]
struct HostKey {
    /// baseview names a shortcut's key by its place on a US keyboard.
    key: Key,
    /// That place, as a PC keyboard numbers it.
    #[cfg_attr(target_os = "macos", expect(dead_code, reason = "macOS passes keys on by itself"))]
    scan_code: u8,
}

const SPACE: HostKey = HostKey { key: Key::Space, scan_code: 57 };
const SHORTCUTS: [HostKey; 2] =
    [HostKey { key: Key::S, scan_code: 31 }, HostKey { key: Key::Q, scan_code: 16 }];

/// egui would close the editor on Ctrl+Q, and leave the host's window empty.
pub fn leave_quitting_to_host(context: &egui::Context) {
    context.options_mut(|options| options.quit_shortcuts.clear());
}

/// Call once a frame, before the editor reads its keys. Under X11 and on Windows baseview drops
/// the keys that the editor ignores, so they are sent on from here.
pub fn forward(context: &egui::Context, frame: &Frame) {
    let is_typing = context.text_edit_focused();
    for (key, modifiers) in context.input(|input| presses(&input.raw.events, is_typing)) {
        // If the host's window has gone, nobody is waiting for the key.
        let _ = tap_in_parent(frame, key, modifiers);
    }
}

#[cfg(target_os = "linux")]
fn tap_in_parent(frame: &Frame, key: HostKey, modifiers: Modifiers) -> anyhow::Result<()> {
    // X11's key codes start at 8.
    super::x11::tap_key_in_parent(frame, key.scan_code + 8, modifiers)
}

#[cfg(windows)]
fn tap_in_parent(frame: &Frame, key: HostKey, _: Modifiers) -> anyhow::Result<()> {
    super::win32::tap_key_in_parent(frame, key.scan_code)
}

#[cfg(not(any(target_os = "linux", windows)))]
fn tap_in_parent(_: &Frame, _: HostKey, _: Modifiers) -> anyhow::Result<()> {
    Ok(())
}

/// The same choice for macOS, where the framework passes the keys on.
pub fn capture(context: &egui::Context) -> KeyCapture {
    let space = (!context.text_edit_focused()).then(|| " ".to_owned());
    let letters = SHORTCUTS
        .iter()
        .filter(|_| context.input(|input| input.modifiers.command))
        .flat_map(|HostKey { key, .. }| [key.name().to_lowercase(), key.name().to_uppercase()]);
    KeyCapture::IgnoreKeys(letters.chain(space).map(nice_plug_egui::Key::Character).collect())
}

/// X11 repeats a held key as a release with a press straight after it, which is no new press.
fn presses(events: &[Event], is_typing: bool) -> Vec<(HostKey, Modifiers)> {
    let (mut just_released, mut presses) = (None, Vec::new());
    for event in events {
        let Event::Key { key, pressed, repeat, modifiers, .. } = *event else { continue };
        let shortcuts = SHORTCUTS.into_iter().filter(|_| modifiers.command);
        let mut hosts = shortcuts.chain((!is_typing).then_some(SPACE));
        if pressed && !repeat && just_released != Some(key) {
            presses.extend(hosts.find(|host| host.key == key).map(|host| (host, modifiers)));
        }
        just_released = (!pressed).then_some(key);
    }
    presses
}
