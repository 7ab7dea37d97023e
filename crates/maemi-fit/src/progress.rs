//! How far a fit has got, and the way to stop it.

use anyhow::Result;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Gets the share that is done, and may stop the work with an error.
pub type Watcher<'a> = &'a (dyn Fn(f32) -> Result<()> + Sync);

pub struct Progress<'a> {
    watcher: Watcher<'a>,
    done: AtomicUsize,
    total: usize,
}

impl<'a> Progress<'a> {
    pub fn new(watcher: Watcher<'a>, total: usize) -> Self {
        Self { watcher, done: AtomicUsize::new(0), total }
    }

    pub fn advance(&self, work: usize) -> Result<()> {
        (self.watcher)((self.done.fetch_add(work, Relaxed) as f32 / self.total as f32).min(1.0))
    }
}
