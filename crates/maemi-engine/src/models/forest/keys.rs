//! What the keyboard does to the forest: it opens the gate, names a chord, and starts everyone.

use crate::models::{E5_HZ, Performance, Phase, SLOTS};

const MAX_CHORD: usize = 16;
/// The loudness that leaves the level as it is: velocity 100.
pub(super) const USUAL_NRM: f32 = 100.0 / 127.0;
/// The time in which the gate can open fully.
const OPENS_S: f32 = 0.05;

pub(super) struct Keys {
    /// The latest chord, which outlasts its keys.
    chord_hz: [f32; MAX_CHORD],
    count: usize,
    triggers: [u32; SLOTS],
    /// Whether mae has just been fired.
    pub all_start: bool,
    pub gain: f32,
}

impl Keys {
    /// A drone that has heard no key sings E5.
    pub const NEW: Self = Self {
        chord_hz: [E5_HZ; MAX_CHORD],
        count: 1,
        triggers: [0; SLOTS],
        all_start: false,
        gain: 0.0,
    };

    pub fn key_hz(&self, rank: usize) -> f32 {
        self.chord_hz[rank % self.count]
    }

    pub fn follow(&mut self, voices: &[Performance; SLOTS], drone_gain: f32, elapsed_s: f32) {
        let (mut wanted, mut count) = (drone_gain, 0);
        self.all_start = false;
        for (voice, triggers) in
            voices.iter().zip(&mut self.triggers).filter(|(voice, _)| voice.active)
        {
            let fired =
                std::mem::replace(triggers, voice.triggers) != voice.triggers && !voice.fresh;
            self.all_start |= fired && voice.phase == Phase::Mae;
            let left_nrm = if voice.phase == Phase::Mi { 1.0 - voice.mi_nrm() } else { 1.0 };
            let gain = (0.5 * (voice.gain[0].powi(2) + voice.gain[1].powi(2))).sqrt();
            wanted = wanted.max(gain * voice.gate_nrm * left_nrm * voice.loudness_nrm / USUAL_NRM);
            if left_nrm == 1.0 && voice.gate_nrm == 1.0 && count < MAX_CHORD {
                self.chord_hz[count] = voice.freq_hz;
                count += 1;
            }
        }
        self.count = if count > 0 { count } else { self.count };
        let step = elapsed_s / OPENS_S * wanted.max(self.gain).max(0.1);
        self.gain = wanted.clamp(self.gain - step, self.gain + step);
    }
}
