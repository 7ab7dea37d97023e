//! Parameter values that the host has set, and that no block of audio has carried yet.

use maemi_engine::engine::params;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ParamID;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

/// With no lock, since some hosts set values on the audio thread.
pub struct Unheard {
    /// In the order of [`params`]: VST3's id, and a value in the low bits under its block's number.
    slots: Vec<(ParamID, AtomicU64)>,
    /// Counted from 1, so that an empty slot is of no block.
    block: AtomicU32,
}

impl Unheard {
    pub fn new(id_at: impl Fn(usize) -> ParamID) -> Self {
        let slots = (0..params().len()).map(|index| (id_at(index), AtomicU64::new(0)));
        Self { slots: slots.collect(), block: AtomicU32::new(1) }
    }

    pub fn set(&self, id: ParamID, travel_nrm: f64) {
        if let Some((_, slot)) =
            self.slots.iter().find(|slot| slot.0 == id && travel_nrm.is_finite())
        {
            let bits = (travel_nrm.clamp(0.0, 1.0) as f32).to_bits();
            slot.store(u64::from(self.block.load(Relaxed)) << 32 | u64::from(bits), Relaxed);
        }
    }

    pub fn forget(&self) {
        self.block.fetch_add(1, Relaxed);
    }

    /// Each with its index in [`params`] and its id.
    pub fn iter(&self) -> impl Iterator<Item = (usize, ParamID, f64)> {
        self.slots.iter().enumerate().filter_map(|(index, (id, slot))| {
            let bits = slot.load(Relaxed);
            ((bits >> 32) as u32 == self.block.load(Relaxed)).then_some((
                index,
                *id,
                f32::from_bits(bits as u32).into(),
            ))
        })
    }
}
