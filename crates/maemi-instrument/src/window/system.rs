//! What each system says about its screen.

#[cfg(windows)]
use super::win32;
use maemi_editor::DEFAULT_SIZE;

#[cfg(windows)]
pub use super::win32::work_area_px;
#[cfg(target_os = "linux")]
pub use super::x11::work_area_px;

/// A host asks for the size before there is a window, and need not say what the scale is. On macOS
/// sizes do not depend on it, and under X11 only a window can learn it.
pub fn early_scale_factor() -> Option<f64> {
    #[cfg(windows)]
    if !win32::baseview_misses_scale() {
        return Some(win32::system_scale_factor());
    }
    None
}

/// Where the framework misses the system's scale, the editor's own zoom makes up for it.
pub fn default_size() -> [f32; 2] {
    #[cfg(windows)]
    if win32::baseview_misses_scale() {
        return DEFAULT_SIZE.map(|side| side * win32::system_scale_factor() as f32);
    }
    DEFAULT_SIZE
}

/// The main screen, less the menu bar.
#[cfg(target_os = "macos")]
pub fn work_area_px() -> Option<[f32; 2]> {
    const MENU_BAR: f32 = 38.0;
    // SAFETY: as in CGDirectDisplay.h. They take only numbers, and answer 0 for a wrong one.
    #[link(name = "CoreGraphics", kind = "framework")]
    unsafe extern "C" {
        safe fn CGMainDisplayID() -> u32;
        safe fn CGDisplayPixelsWide(display: u32) -> usize;
        safe fn CGDisplayPixelsHigh(display: u32) -> usize;
    }
    let display = CGMainDisplayID();
    let [width, height] = [CGDisplayPixelsWide(display), CGDisplayPixelsHigh(display)];
    (width > 0).then_some([width as f32, height as f32 - MENU_BAR])
}

#[cfg(not(any(windows, target_os = "linux", target_os = "macos")))]
pub fn work_area_px() -> Option<[f32; 2]> {
    None
}
