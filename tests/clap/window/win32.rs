//! The host's window on Windows, worked through the system's queue of input.

use std::cell::Cell;
use std::ptr::{null, null_mut};

use clack_extensions::gui::{self, GuiApiType, GuiSize};
use windows_sys::Win32::Foundation::{HWND, POINT, RECT};
use windows_sys::Win32::Graphics::Gdi::{ClientToScreen, GetDC};
use windows_sys::Win32::Graphics::OpenGL::*;
use windows_sys::Win32::UI::HiDpi::*;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::core::w;

use super::Action;

thread_local! {
    /// Ctrl stays down until the next action, as it does for a moment under a hand.
    static HOLDS_CTRL: Cell<bool> = const { Cell::new(false) };
}

/// As today's hosts do. Otherwise Windows would stretch a picture of the window.
pub fn follow_the_screens_scale() {
    // SAFETY: both take only constants.
    let dpi = unsafe {
        SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE);
        GetDpiForSystem()
    };
    if let Ok(expected) = std::env::var("MAEMI_DPI") {
        assert_eq!(dpi.to_string(), expected, "the screen has another scale");
    }
}

pub struct Frame(HWND);

// SAFETY: in all that follows, the window lasts until the frame is dropped, and every pointer
// leads to a local value of the size that the call expects.
impl Frame {
    pub const API: GuiApiType<'static> = GuiApiType::WIN32;

    pub fn scale() -> u32 {
        unsafe { GetDpiForSystem() / USER_DEFAULT_SCREEN_DPI }
    }

    pub fn new(left_px: i16, size: GuiSize) -> Self {
        let (left, width, height) = (left_px.into(), size.width as i32, size.height as i32);
        let (class, style, none) =
            (w!("Host"), WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN, null_mut());
        let plain = WNDCLASSW {
            lpfnWndProc: Some(DefWindowProcW),
            lpszClassName: class,
            ..Default::default()
        };
        unsafe {
            RegisterClassW(&plain);
            let window = CreateWindowExW(
                0,
                class,
                class,
                style,
                left,
                0,
                width,
                height,
                none,
                none,
                none,
                null(),
            );
            assert!(!window.is_null(), "there is no screen");
            SetForegroundWindow(window);
            Self(window)
        }
    }

    pub fn handle(&self) -> gui::Window<'_, '_> {
        unsafe { gui::Window::from_win32_hwnd(self.0) }
    }

    /// The editor runs on this thread, so this also lets it draw. Returns the keys that were pressed.
    pub fn handle_events(&self) -> Vec<(u8, bool)> {
        // A slow editor always has another frame due, so the queue may never be empty.
        const MOST_MESSAGES: usize = 16;
        let (mut keys, mut message) = (Vec::new(), MSG::default());
        for _ in 0..MOST_MESSAGES {
            unsafe {
                if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) == 0 {
                    break;
                }
                if message.hwnd == self.0 && message.message == WM_KEYDOWN {
                    keys.push(((message.lParam >> 16) as u8, GetKeyState(VK_CONTROL.into()) < 0));
                }
                TranslateMessage(&message);
                DispatchMessageW(&message);
            }
        }
        keys
    }

    pub fn resize(&self, size: GuiSize) {
        let (width, height) = (size.width as i32, size.height as i32);
        unsafe { SetWindowPos(self.0, null_mut(), 0, 0, width, height, SWP_NOMOVE | SWP_NOZORDER) };
    }

    pub fn editor_size_px(&self) -> [u32; 2] {
        let mut area = RECT::default();
        unsafe { GetClientRect(GetWindow(self.0, GW_CHILD), &mut area) };
        [area.right as u32, area.bottom as u32]
    }

    /// The size, and four bytes for each pixel with blue first. They are read from OpenGL, because
    /// Debian's Wine 8 puts no child window's OpenGL on the screen.
    pub fn picture(&self) -> ([u16; 2], Vec<u8>) {
        let [width, height] = self.editor_size_px();
        let mut bytes = vec![0; 4 * (width * height) as usize];
        unsafe {
            let surface = GetDC(GetWindow(self.0, GW_CHILD));
            let context = wglCreateContext(surface);
            assert_ne!(wglMakeCurrent(surface, context), 0, "the editor has no OpenGL");
            glReadBuffer(GL_BACK);
            let pixels = bytes.as_mut_ptr().cast();
            glReadPixels(0, 0, width as i32, height as i32, GL_BGRA_EXT, GL_UNSIGNED_BYTE, pixels);
            wglMakeCurrent(null_mut(), null_mut());
            wglDeleteContext(context);
        }
        let rows = bytes.rchunks(4 * width as usize);
        ([width as u16, height as u16], rows.collect::<Vec<_>>().concat())
    }

    pub fn point_at(&self, [x_px, y_px]: [u32; 2]) {
        let mut point = POINT { x: x_px as i32, y: y_px as i32 };
        unsafe {
            ClientToScreen(self.0, &mut point);
            SetCursorPos(point.x, point.y);
        }
    }

    pub fn act(action: Action) {
        let mouse = |flags| unsafe { mouse_event(flags, 0, 0, 0, 0) };
        let key = |key: u8, flags| unsafe {
            keybd_event(key, MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) as u8, flags, 0)
        };
        let tap = |letter: char| {
            key(letter.to_ascii_uppercase() as u8, 0);
            key(letter.to_ascii_uppercase() as u8, KEYEVENTF_KEYUP);
        };
        if HOLDS_CTRL.replace(matches!(action, Action::WithCtrl(_))) {
            key(VK_CONTROL as u8, KEYEVENTF_KEYUP);
        }
        match action {
            Action::Press => mouse(MOUSEEVENTF_LEFTDOWN),
            Action::Release => mouse(MOUSEEVENTF_LEFTUP),
            Action::Click => [MOUSEEVENTF_LEFTDOWN, MOUSEEVENTF_LEFTUP].into_iter().for_each(mouse),
            Action::Type(text) => text.chars().for_each(tap),
            Action::WithCtrl(letter) => {
                key(VK_CONTROL as u8, 0);
                tap(letter);
            }
        }
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        // SAFETY: this thread made the window, and nothing uses it after this.
        unsafe { DestroyWindow(self.0) };
    }
}
