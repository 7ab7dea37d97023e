//! Locks for the host's main thread and the editor. The audio thread takes none of them.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic on another thread does not spread to this one.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
