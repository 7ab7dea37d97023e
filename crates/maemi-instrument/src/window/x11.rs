//! What baseview leaves undone under X11. On macOS and Windows these do nothing.

use baseview::WindowContext;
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
fn window_id(window: &WindowContext) -> anyhow::Result<u32> {
    use raw_window_handle::{HasWindowHandle, RawWindowHandle};

    match window.window_handle().map_err(anyhow::Error::msg)?.as_raw() {
        RawWindowHandle::Xlib(handle) => Ok(u32::try_from(handle.window)?),
        RawWindowHandle::Xcb(handle) => Ok(handle.window.get()),
        _ => anyhow::bail!("not an X11 window"),
    }
}

/// baseview listens for the X server's answers about frames only once its window is mapped. If a
/// frame is asked for before that, it waits for the answer for ever, and the editor stays blank.
/// So it is told at once that the window is mapped. Call this before its event loop starts.
#[cfg(target_os = "linux")]
pub fn start_frames(window: &WindowContext) -> anyhow::Result<()> {
    use x11rb::protocol::xproto::{ConnectionExt, EventMask, MAP_NOTIFY_EVENT, MapNotifyEvent};

    let ((x11, _), window) = (x11rb::connect(None)?, window_id(window)?);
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
pub fn allow_own_resizing(window: &WindowContext) -> anyhow::Result<()> {
    use x11rb::protocol::xproto::{ChangeWindowAttributesAux, ConnectionExt};

    let (x11, _) = x11rb::connect(None)?;
    let attributes = ChangeWindowAttributesAux::new().override_redirect(1);
    Ok(x11.change_window_attributes(window_id(window)?, &attributes)?.check()?)
}

#[cfg(not(target_os = "linux"))]
pub fn allow_own_resizing(_: &WindowContext) -> anyhow::Result<()> {
    Ok(())
}

#[cfg(target_os = "linux")]
pub fn tap_key_in_parent(
    window: &WindowContext,
    key_code: u8,
    modifiers: egui::Modifiers,
) -> anyhow::Result<()> {
    use x11rb::protocol::xproto::{self, ConnectionExt, EventMask, KeyButMask, KeyPressEvent};

    let held = |is_down, mask| if is_down { mask } else { KeyButMask::default() };
    let state = held(modifiers.ctrl, KeyButMask::CONTROL)
        | held(modifiers.shift, KeyButMask::SHIFT)
        | held(modifiers.alt, KeyButMask::MOD1);
    let (x11, _) = x11rb::connect(None)?;
    let family = x11.query_tree(window_id(window)?)?.reply()?;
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

/// The screen less the desktop's panels, if a window manager tells of those.
#[cfg(target_os = "linux")]
pub fn work_area_px() -> Option<[f32; 2]> {
    use x11rb::connection::Connection;
    use x11rb::protocol::xproto::{AtomEnum, ConnectionExt};

    let (x11, number) = x11rb::connect(None).ok()?;
    let screen = x11.setup().roots.get(number)?;
    let told = || {
        let name = x11.intern_atom(true, b"_NET_WORKAREA").ok()?.reply().ok()?.atom;
        // It has the corner first, and then the size.
        let size = x11.get_property(false, screen.root, name, AtomEnum::CARDINAL, 2, 2).ok()?;
        <[u32; 2]>::try_from(size.reply().ok()?.value32()?.collect::<Vec<_>>()).ok()
    };
    let whole = [screen.width_in_pixels, screen.height_in_pixels].map(u32::from);
    Some(told().unwrap_or(whole).map(|side| side as f32))
}
