//! One open window: its frames, its events and its size.

use super::canvas::Canvas;
use super::host_keys::HostKeys;
use super::input::{self, Input};
use super::{Lasting, logical, x11};
use crate::guard::contained;
use baseview::{
    DropData, DropEffect, Event, EventStatus, HandlerError, MouseEvent, TimerHandle, WindowContext,
    WindowEvent, WindowHandler, WindowSize,
};
use egui::{
    CursorIcon, FullOutput, OutputCommand, RawInput, Rect, ViewportCommand, ViewportId, vec2,
};
use keyboard_types::KeyboardEvent;
use maemi_editor::{self as editor, Host, KeyClaims};
use nice_plug::context::gui::GuiContext;
use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_micros(15_625);

/// The system may call back into it while it resizes or takes the focus, so no borrow lasts that long.
pub struct Surface {
    canvas: RefCell<Canvas>,
    window: WindowContext,
    lasting: Lasting,
    ctx: egui::Context,
    opened: Instant,
    input: RefCell<Input>,
    dropped: RefCell<Vec<PathBuf>>,
    claims: Cell<KeyClaims>,
    /// Present in a host's window.
    host_keys: Option<RefCell<HostKeys>>,
    cursor: Cell<CursorIcon>,
    /// In the system's logical pixels.
    size: Cell<[f32; 2]>,
    first_size: [f32; 2],
    /// The latest that the user chose in the editor.
    asked_size: Cell<[f32; 2]>,
    has_drawn: Cell<bool>,
    /// It is embedded, and has yet to resize itself.
    must_override: Cell<bool>,
    _timer: TimerHandle,
}

impl Surface {
    pub(super) fn new(
        window: WindowContext,
        lasting: Lasting,
        context: GuiContext,
        size: [f32; 2],
        is_embedded: bool,
    ) -> Result<Self, HandlerError> {
        let Lasting { link, editor, repaint } = &lasting;
        link.threads.join_in();
        let canvas = RefCell::new(Canvas::new(&window).map_err(failure)?);
        let _timer = window.create_timer(POLL)?;
        #[cfg(target_os = "linux")]
        let _a_quick_host_needs_nothing = x11::start_frames(&window);
        *link.context.lock() = Some(context);
        *link.scale_factor.lock() = window.scale_factor();

        let (ctx, waker) = (egui::Context::default(), window.waker());
        ctx.set_request_repaint_callback(move |wish| waker.request_redraw_after(wish.delay));
        if is_embedded {
            // egui would close the editor on Ctrl+Q, and leave the host's window empty.
            ctx.options_mut(|options| options.quit_shortcuts.clear());
        }
        contained(|| editor.lock().open(&ctx)).ok_or_else(fault)?;
        repaint.request();
        Ok(Self {
            canvas,
            window,
            lasting,
            ctx,
            opened: Instant::now(),
            input: RefCell::new(Input::new()),
            dropped: RefCell::default(),
            claims: Cell::default(),
            host_keys: is_embedded.then(RefCell::default),
            cursor: Cell::default(),
            size: size.into(),
            first_size: size,
            asked_size: size.into(),
            has_drawn: false.into(),
            must_override: is_embedded.into(),
            _timer,
        })
    }

    fn remember(&self, window: WindowSize) {
        let link = &self.lasting.link;
        let size = [window.logical.width, window.logical.height].map(|side| side.round() as f32);
        *link.scale_factor.lock() = window.scale_factor;
        *link.open_size.lock() = Some(size);
        if self.size.replace(size) != size {
            // Ardour keeps a window at least as large as it opened. The smaller size is then for
            // the next window, or a large one could never be undone.
            let asked = self.asked_size.get();
            let floor = [0, 1].map(|axis| asked[axis].max(self.first_size[axis]));
            link.store_size(if size == floor { asked } else { size });
        }
    }

    /// Returns egui's output, and the size that the user has asked for, if any.
    fn run_editor(
        &self,
        window: WindowSize,
        max_texture_side: usize,
    ) -> (FullOutput, Option<[f32; 2]>) {
        let zoom = editor::zoom_for(self.size.get());
        self.ctx.options_mut(|options| options.zoom_factor = zoom);
        let points = vec2(window.logical.width as f32, window.logical.height as f32) / zoom;
        let focused = self.input.borrow().has_focus;
        let mut raw = RawInput {
            screen_rect: Some(Rect::from_min_size(egui::Pos2::ZERO, points)),
            time: Some(self.opened.elapsed().as_secs_f64()),
            max_texture_side: Some(max_texture_side),
            events: std::mem::take(&mut self.input.borrow_mut().events),
            focused,
            ..RawInput::default()
        };
        let viewport = raw.viewports.entry(ViewportId::ROOT).or_default();
        viewport.native_pixels_per_point = Some(window.scale_factor as f32);

        let (mut editor, mut wanted) = (self.lasting.editor.lock(), None);
        editor.drop_files(self.dropped.take());
        let output = self.ctx.run_ui(raw, |ui| wanted = editor.ui(ui).or(wanted));
        if editor.may_quit() {
            self.window.request_close();
        }
        self.claims.set(editor.key_claims(&self.ctx));
        (output, wanted)
    }

    /// A refusal by the system leaves the window as it is, which is no reason to close it.
    fn obey(&self, output: FullOutput, wanted: Option<[f32; 2]>) {
        for command in output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                self.input.borrow_mut().copy(text);
            }
        }
        let icon = output.platform_output.cursor_icon;
        if self.cursor.replace(icon) != icon {
            let _ = self.window.set_mouse_cursor(input::cursor(icon));
        }
        if let Some(size) = wanted {
            self.asked_size.set(size);
            self.lasting.link.store_size(size);
            if self.must_override.take() {
                let _most_hosts_need_nothing = x11::allow_own_resizing(&self.window);
            }
            let _ = self.window.resize(logical(size));
        }
        if output.viewport_output.values().any(|it| it.commands.contains(&ViewportCommand::Close)) {
            self.window.request_close();
        }
    }

    fn on_mouse(&self, event: MouseEvent) -> EventStatus {
        match event {
            MouseEvent::DragDropped { data: DropData::Files(paths), .. } => {
                self.dropped.borrow_mut().extend(paths);
                return EventStatus::AcceptDrop(DropEffect::Copy);
            }
            MouseEvent::DragEntered { data: DropData::Files(_), .. }
            | MouseEvent::DragMoved { data: DropData::Files(_), .. } => {
                return EventStatus::AcceptDrop(DropEffect::Copy);
            }
            MouseEvent::ButtonPressed { .. } if !self.window.has_focus() => {
                let _the_mouse_works_without = self.window.focus();
            }
            _ => {}
        }
        let scale = self.window.scale_factor() as f32 * editor::zoom_for(self.size.get());
        self.input.borrow_mut().mouse(&event, scale);
        EventStatus::Captured
    }

    fn on_key(&self, event: &KeyboardEvent) -> EventStatus {
        let stroke = self.input.borrow_mut().key(event);
        let is_hosts =
            |it: &input::Stroke| !self.claims.get().include(it.key, it.place, it.modifiers);
        let Some(stroke) = stroke.filter(is_hosts) else { return EventStatus::Captured };
        if let Some(host_keys) = &self.host_keys {
            host_keys.borrow_mut().forward(stroke, &self.window);
        }
        EventStatus::Ignored
    }
}

fn failure(error: anyhow::Error) -> HandlerError {
    HandlerError::from_boxed(error.into())
}

/// The editor shows its own faults. One outside it closes the window.
fn fault() -> HandlerError {
    failure(anyhow::anyhow!("a fault in Maemi has closed its window"))
}

impl Surface {
    fn draw_frame(&self) -> Result<(), HandlerError> {
        // A host that shows a dialog from within an edit asks for frames meanwhile.
        let Ok(mut canvas) = self.canvas.try_borrow_mut() else { return Ok(()) };
        let window = self.window.size();
        self.remember(window);
        let (mut output, mut wanted) = self.run_editor(window, canvas.max_texture_side());
        let size_px = [window.physical.width, window.physical.height];
        canvas.paint(&self.ctx, &mut output, size_px).map_err(failure)?;
        drop(canvas);
        if !self.has_drawn.replace(true) {
            // Under X11 the scale, and so the room on the screen, is known only now.
            let fitted = editor::fit_screen(self.first_size, self.lasting.link.screen_room());
            wanted = wanted.or(Some(fitted).filter(|&it| it != self.first_size));
        }
        self.obey(output, wanted);
        Ok(())
    }
}

impl WindowHandler for Surface {
    fn draw(&self) -> Result<(), HandlerError> {
        contained(|| self.draw_frame()).ok_or_else(fault)?
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        self.remember(size);
        self.lasting.repaint.request();
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        let status = match event {
            Event::Mouse(event) => {
                contained(|| self.on_mouse(event)).unwrap_or(EventStatus::Ignored)
            }
            Event::Keyboard(event) => {
                contained(|| self.on_key(&event)).unwrap_or(EventStatus::Ignored)
            }
            Event::Window(event @ (WindowEvent::Focused | WindowEvent::Unfocused)) => {
                self.input.borrow_mut().set_focus(matches!(event, WindowEvent::Focused));
                EventStatus::Captured
            }
            _ => return EventStatus::Ignored,
        };
        self.window.request_redraw();
        status
    }

    fn damage(&self, _: baseview::DamageArea) {
        self.lasting.repaint.request();
    }

    fn on_timer(&self, _: &TimerHandle) {
        if self.lasting.repaint.take() {
            self.window.request_redraw();
        }
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        let Lasting { link, editor, .. } = &self.lasting;
        contained(|| editor.lock().close());
        *link.context.lock() = None;
        *link.open_size.lock() = None;
    }
}
