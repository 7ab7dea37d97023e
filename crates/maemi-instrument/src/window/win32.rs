//! What baseview leaves undone on Windows.

use baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::System::LibraryLoader::{GetModuleHandleW, GetProcAddress};
use windows_sys::Win32::UI::HiDpi::{
    DPI_AWARENESS_PER_MONITOR_AWARE, GetAwarenessFromDpiAwarenessContext, GetDpiForSystem,
    GetThreadDpiAwarenessContext,
};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{MAPVK_VSC_TO_VK, MapVirtualKeyW};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    GetParent, GetSystemMetrics, PostMessageW, SM_CXFULLSCREEN, SM_CYCAPTION, SM_CYFULLSCREEN,
    WM_KEYDOWN, WM_KEYUP,
};
use windows_sys::core::{s, w};

/// The bits of a key message that say that the key was down, and is going up.
const RELEASED: u32 = 0b11 << 30;

/// The main screen's scale, or 1 in a process whose windows Windows stretches.
pub fn system_scale_factor() -> f64 {
    // SAFETY: it takes nothing.
    f64::from(unsafe { GetDpiForSystem() }) / 96.0
}

/// Where the newest way to ask is missing, as in Wine 8 and Windows 10 before 1803, baseview takes a
/// process that follows each screen's scale for one that follows none.
pub fn baseview_misses_scale() -> bool {
    // SAFETY: the names end in zeros, user32 is loaded, and the context comes from Windows.
    unsafe {
        let user32 = GetModuleHandleW(w!("user32.dll"));
        GetProcAddress(user32, s!("GetDpiAwarenessContextForProcess")).is_none()
            && GetAwarenessFromDpiAwarenessContext(GetThreadDpiAwarenessContext())
                == DPI_AWARENESS_PER_MONITOR_AWARE
    }
}

/// The host asks the system which modifiers are held, so they are not part of the message.
pub fn tap_key_in_parent(window: &WindowContext, scan_code: u8) -> anyhow::Result<()> {
    let handle = window.window_handle().map_err(anyhow::Error::msg)?;
    let RawWindowHandle::Win32(handle) = handle.as_raw() else {
        anyhow::bail!("not a Win32 window")
    };
    // SAFETY: the window is alive, and the call takes no pointer to memory.
    let parent = unsafe { GetParent(handle.hwnd.get() as _) };
    anyhow::ensure!(!parent.is_null(), "the editor is in no host's window");
    // SAFETY: it takes only numbers.
    let virtual_key = unsafe { MapVirtualKeyW(scan_code.into(), MAPVK_VSC_TO_VK) };
    let once = u32::from(scan_code) << 16 | 1;
    for (message, details) in [(WM_KEYDOWN, once), (WM_KEYUP, once | RELEASED)] {
        // SAFETY: these messages carry only numbers, and Windows checks the handle.
        unsafe { PostMessageW(parent, message, virtual_key as usize, details as isize) };
    }
    Ok(())
}

/// The main screen less the taskbar.
pub fn work_area_px() -> Option<[f32; 2]> {
    // SAFETY: it takes only a number.
    let metric = |index| unsafe { GetSystemMetrics(index) } as f32;
    let size = [metric(SM_CXFULLSCREEN), metric(SM_CYFULLSCREEN) + metric(SM_CYCAPTION)];
    (size[0] > 0.0).then_some(size)
}
