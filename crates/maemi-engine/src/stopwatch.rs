//! Times each organ's loop where it really runs, for `cargo xtask bench`. Without the feature
//! `stopwatch`, which no product has, none of this is compiled.

/// The time since the last lap was spent in this part.
#[inline(always)]
pub fn lap(_part: &'static str) {
    #[cfg(feature = "stopwatch")]
    laps::add(_part);
}

#[cfg(feature = "stopwatch")]
pub use laps::{Laps, take};

#[cfg(feature = "stopwatch")]
mod laps {
    use std::cell::{Cell, RefCell};
    use std::time::{Duration, Instant};

    pub struct Laps {
        pub part: &'static str,
        pub count: u32,
        pub time: Duration,
    }

    thread_local! {
        static PARTS: RefCell<Vec<Laps>> = RefCell::default();
        static START: Cell<Instant> = Cell::new(Instant::now());
    }

    #[inline(never)]
    pub fn add(part: &'static str) {
        let time = START.get().elapsed();
        PARTS.with_borrow_mut(|parts| match parts.iter_mut().find(|laps| laps.part == part) {
            Some(laps) => (laps.count, laps.time) = (laps.count + 1, laps.time + time),
            None => parts.push(Laps { part, count: 1, time }),
        });
        START.set(Instant::now());
    }

    /// This thread's laps since the last call, in the order in which the parts first ran.
    pub fn take() -> Vec<Laps> {
        START.set(Instant::now());
        PARTS.take()
    }
}
