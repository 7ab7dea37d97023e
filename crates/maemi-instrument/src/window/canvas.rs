//! Paints egui's shapes with OpenGL.

use anyhow::{Context, Result, anyhow};
use baseview::WindowContext;
use baseview::gl::GlContext;
use egui::{ClippedPrimitive, FullOutput};
use egui_glow::{Painter, glow};
use std::sync::Arc;

pub struct Canvas {
    gl: GlContext,
    painter: Painter,
    /// Kept until the next frame has its own. Freed sooner, their memory goes back to the system,
    /// and getting it again takes half of each frame's time.
    meshes: Vec<ClippedPrimitive>,
}

/// Leaves no context current afterwards, since the thread may be the host's.
fn with_context<T>(gl: &GlContext, work: impl FnOnce() -> Result<T>) -> Result<T> {
    // SAFETY: here and below, a `GlContext` cannot leave its window's thread, and is alive.
    unsafe { gl.make_current() }.map_err(|error| anyhow!("{error}"))?;
    let outcome = work();
    unsafe { gl.make_not_current() }.map_err(|error| anyhow!("{error}"))?;
    outcome
}

impl Canvas {
    pub fn new(window: &WindowContext) -> Result<Self> {
        let gl = window.gl_context().context("the window has no OpenGL")?;
        let painter = with_context(&gl, || {
            // SAFETY: the context is current, and the addresses are its own.
            let functions = unsafe {
                glow::Context::from_loader_function_cstr(|name| gl.get_proc_address(name))
            };
            let is_dithered = true;
            Ok(Painter::new(Arc::new(functions), "", None, is_dithered)?)
        })?;
        Ok(Self { gl, painter, meshes: Vec::new() })
    }

    pub fn max_texture_side(&self) -> usize {
        self.painter.max_texture_side()
    }

    pub fn paint(
        &mut self,
        ctx: &egui::Context,
        output: &mut FullOutput,
        size_px: [u32; 2],
    ) -> Result<()> {
        let scale = output.pixels_per_point;
        self.meshes = ctx.tessellate(std::mem::take(&mut output.shapes), scale);
        let Self { gl, painter, meshes } = self;
        with_context(gl, || {
            painter.clear(size_px, [0.0, 0.0, 0.0, 1.0]);
            painter.paint_and_update_textures(size_px, scale, meshes, &mut output.textures_delta);
            gl.swap_buffers().map_err(|error| anyhow!("{error}"))
        })
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        // If the context has gone, so have its textures.
        let _ = with_context(&self.gl, || {
            self.painter.destroy();
            Ok(())
        });
    }
}
