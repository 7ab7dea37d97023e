//! Keeps a fault of ours from the host. A panic that reached its code would end the whole program.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// `None` if the work has panicked. The caller must then stop using what it worked on.
pub fn contained<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}
