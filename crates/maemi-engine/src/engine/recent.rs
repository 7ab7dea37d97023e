//! The highest that a stepping value has been in about the last half second.

const SLOT_MS: f64 = 100.0;
/// Five whole slots, and the one that is being filled.
const SLOTS: usize = 6;

#[derive(Clone, Copy, Debug, Default)]
pub struct RecentPeak {
    /// The newest first.
    peaks: [f32; SLOTS],
    newest_slot: u64,
    value: f32,
}

impl RecentPeak {
    /// The value holds from now until the next call.
    pub fn record(&mut self, value: f32, now_ms: f64) {
        let slot = (now_ms / SLOT_MS) as u64;
        let passed = slot.saturating_sub(self.newest_slot).min(SLOTS as u64) as usize;
        self.peaks.rotate_right(passed);
        self.peaks[..passed].fill(self.value);
        self.peaks[0] = self.peaks[0].max(value);
        (self.newest_slot, self.value) = (slot, value);
    }

    pub fn peak(&self) -> f32 {
        self.peaks.into_iter().fold(0.0, f32::max)
    }
}
