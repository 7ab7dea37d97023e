//! What baseview leaves undone under X11. On macOS and Windows these do nothing.

use nice_plug_egui::Frame;
use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

thread_local! {
    static TOKEN: Cell<Option<Arc<()>>> = const { Cell::new(None) };
}

/// The threads that windows have run on. baseview can return from closing a window while its
/// thread still tears OpenGL down, and a host that quit then would crash.
#[derive(Default)]
pub struct WindowThreads(Arc<()>);

impl WindowThreads {
    /// Counts the calling thread until it ends.
    pub fn join_in(&self) {
        if cfg!(target_os = "linux") {
            TOKEN.set(Some(self.0.clone()));
        }
    }

    pub fn wait_for_all(&self) {
        let _own_token = TOKEN.try_with(Cell::take).map(drop);
        let start = Instant::now();
        while Arc::strong_count(&self.0) > 1 && start.elapsed() < Duration::from_secs(2) {
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

#[cfg(target_os = "linux")]
fn window_id(frame: &Frame) -> anyhow::Result<u32> {
    use raw_window_handle::{HasWindowHandle, RawWindowHandle};

    match frame.baseview_window().window_handle().map_err(anyhow::Error::msg)?.as_raw() {
        RawWindowHandle::Xlib(handle) => Ok(u32::try_from(handle.window)?),
        RawWindowHandle::Xcb(handle) => Ok(handle.window.get()),
        _ => anyhow::bail!("not an X11 window"),
    }
}

/// baseview listens for the X server's answers about frames only once its window is mapped. If a
/// frame is asked for before that, it waits for the answer for ever, and the editor stays blank.
/// So it is told at once that the window is mapped. Call this before its event loop starts.
#[cfg(target_os = "linux")]
pub fn start_frames(frame: &Frame) -> anyhow::Result<()> {
    use x11rb::protocol::xproto::{ConnectionExt, EventMask, MAP_NOTIFY_EVENT, MapNotifyEvent};

    let ((x11, _), window) = (x11rb::connect(None)?, window_id(frame)?);
    let event = MapNotifyEvent {
        response_type: MAP_NOTIFY_EVENT,
        event: window,
        window,
        ..Default::default()
    };
    // With no mask it goes to the window's maker alone.
    Ok(x11.send_event(false, window, EventMask::NO_EVENT, event)?.check()?)
}

/// baseview tells the host of a new size only once its own window has taken it. Ardour's parent
/// window intercepts that change, unless the editor's is marked to override it.
#[cfg(target_os = "linux")]
pub fn allow_own_resizing(frame: &Frame) -> anyhow::Result<()> {
    use x11rb::protocol::xproto::{ChangeWindowAttributesAux, ConnectionExt};

    let (x11, _) = x11rb::connect(None)?;
    let attributes = ChangeWindowAttributesAux::new().override_redirect(1);
    Ok(x11.change_window_attributes(window_id(frame)?, &attributes)?.check()?)
}

#[cfg(not(target_os = "linux"))]
pub fn allow_own_resizing(_: &Frame) -> anyhow::Result<()> {
    Ok(())
}

#[cfg(target_os = "linux")]
pub fn tap_key_in_parent(
    frame: &Frame,
    key_code: u8,
    modifiers: egui::Modifiers,
) -> anyhow::Result<()> {
    use x11rb::protocol::xproto::{self, ConnectionExt, EventMask, KeyButMask, KeyPressEvent};

    let held = |is_down, mask| if is_down { mask } else { KeyButMask::default() };
    let state = held(modifiers.ctrl, KeyButMask::CONTROL)
        | held(modifiers.shift, KeyButMask::SHIFT)
        | held(modifiers.alt, KeyButMask::MOD1);
    let (x11, _) = x11rb::connect(None)?;
    let family = x11.query_tree(window_id(frame)?)?.reply()?;
    for (response_type, mask) in [
        (xproto::KEY_PRESS_EVENT, EventMask::KEY_PRESS),
        (xproto::KEY_RELEASE_EVENT, EventMask::KEY_RELEASE),
    ] {
        let event = KeyPressEvent {
            response_type,
            detail: key_code,
            state,
            root: family.root,
            event: family.parent,
            same_screen: true,
            ..KeyPressEvent::default()
        };
        // It climbs to the first of the host's windows that listens for keys.
        x11.send_event(true, family.parent, mask, event)?.check()?;
    }
    Ok(())
}
