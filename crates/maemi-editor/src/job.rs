//! Long work on a thread of its own.

use anyhow::{Result, anyhow, ensure};
use atomic_float::AtomicF32;
use egui::Ui;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};
use std::time::Duration;

#[derive(Default)]
pub struct Progress {
    done_nrm: AtomicF32,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// Fails once the work is cancelled.
    pub fn report(&self, done_nrm: f32) -> Result<()> {
        self.done_nrm.store(done_nrm, Relaxed);
        ensure!(!self.is_cancelled.load(Relaxed), "cancelled");
        Ok(())
    }
}

/// Dropping it cancels the work and waits, so that no thread outlives the plug-in.
pub struct Job<T> {
    progress: Arc<Progress>,
    thread: Option<JoinHandle<Result<T>>>,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(
        name: &str,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Result<Self> {
        let progress = Arc::<Progress>::default();
        let shared = progress.clone();
        let thread = thread::Builder::new().name(name.into()).spawn(move || work(&shared))?;
        Ok(Self { progress, thread: Some(thread) })
    }

    pub fn done_nrm(&self) -> f32 {
        self.progress.done_nrm.load(Relaxed)
    }

    pub fn is_finished(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    pub fn cancel(&self) {
        self.progress.is_cancelled.store(true, Relaxed);
    }

    /// Call once a frame. Takes a job that has ended, and gives its result, or `None` if it was cancelled.
    pub fn poll(job: &mut Option<Self>, ui: &Ui) -> Option<Result<Option<T>>> {
        let running = job.as_mut()?;
        ui.ctx().request_repaint_after(Duration::from_millis(100));
        let thread = running.thread.take_if(|thread| thread.is_finished())?;
        let is_cancelled = running.progress.is_cancelled.load(Relaxed);
        *job = None;
        Some(match thread.join().unwrap_or_else(|_| Err(anyhow!("the work has failed"))) {
            Err(_) if is_cancelled => Ok(None),
            outcome => outcome.map(Some),
        })
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.is_cancelled.store(true, Relaxed);
        let _nobody_waits_for_it = self.thread.take().map(JoinHandle::join);
    }
}
