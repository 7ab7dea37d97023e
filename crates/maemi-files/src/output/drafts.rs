//! The unfinished files of this process, for one that has to end at once.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a file on the list for as long as it lives.
pub(super) struct Listed(PathBuf);

impl Listed {
    pub fn new(path: &Path) -> Self {
        drafts().push(path.to_owned());
        Self(path.to_owned())
    }
}

impl Drop for Listed {
    fn drop(&mut self) {
        drafts().retain(|path| *path != self.0);
    }
}

/// Call just before the process ends without unwinding.
pub fn discard_drafts() {
    for path in drafts().drain(..) {
        let _nothing_more_can_be_done = fs::remove_file(path);
    }
}
