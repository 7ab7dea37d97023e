//! What the host may do with an open window, and the window with its host.

use super::Repaint;
use baseview::{Error, HandlerError, Window, WindowSize};
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{
    EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle,
};

pub struct Handle(pub(super) Repaint);

impl EditorHandle for Handle {
    type Window = Window;
    type Error = Error;

    fn run_until_closed(window: Window) -> Result<(), Error> {
        window.run_until_closed()?;
        // Only `maemi play` gets here. Closing cannot be refused, so a question needs a new window.
        let Some((lasting, context)) = super::STANDALONE.take() else { return Ok(()) };
        while let Some(question) = lasting.clone().ask_before_quitting(context.clone()) {
            question.run_until_closed()?;
        }
        Ok(())
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Result<(), Error> {
        window.set_parent(&parent)
    }

    fn show(&self, window: &Window) -> Result<(), Error> {
        window.show().inspect(|()| self.0.request())
    }

    fn hide(&self, window: &Window) -> Result<(), Error> {
        window.hide()
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Result<(), Error> {
        window.resize(size)
    }

    fn adjust_size(&self, size: NativeSize<u32>, window: &Window) -> Option<NativeSize<u32>> {
        let now = window.size();
        let now_native = NativeSize::from_logical_or_physical(now.logical, now.physical);
        Some(super::resize_hint().adjust_size(size, now_native, now.scale_factor))
    }

    fn set_fallback_scale_factor(&self, scale_factor: f64, window: &Window) -> Result<(), Error> {
        window.suggest_fallback_scale_factor(scale_factor)
    }

    fn host_main_thread_callback(&self, window: &Window) {
        window.host_main_thread_callback();
    }

    fn state_changed(&self) {
        self.0.request();
    }

    fn param_value_changed(&self, _: &str, _: f32) {
        self.0.request();
    }

    fn param_modulation_changed(&self, _: &str, _: f32) {
        self.0.request();
    }
}

/// Gives one of the framework's traits baseview's name for it.
struct Bridge<T: ?Sized>(Box<T>);

impl baseview::host::HostCallbacks for Bridge<dyn HostCallbacks> {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        let asked = self.0.request_resize(size.physical.into(), size.scale_factor);
        asked.map_err(HandlerError::from_boxed)
    }

    fn destroyed(&mut self) {
        self.0.destroyed();
    }
}

impl baseview::host::HostMainThreadCaller for Bridge<dyn HostMainThreadCaller> {
    fn call_main_thread(&mut self) {
        self.0.call_main_thread();
    }
}

pub fn host(methods: HostMethods) -> baseview::host::Host {
    let host = baseview::host::Host::new().with_callbacks(Bridge(methods.callbacks));
    host.with_main_thread(Bridge(methods.main_thread_caller))
}
