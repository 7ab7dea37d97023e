//! What the player is doing with one voice.

use super::{Constant, Offsets, Phase, score::Sung, song::Syllable};

/// What expression and modulation add to the settings, for this voice alone.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Shifts {
    /// How far the opercula are held open, whatever the call does.
    pub open_nrm: f32,
    /// How much coherence is given up.
    pub slack_nrm: f32,
    pub sustain_pct: f32,
    pub brightness_pct: f32,
    pub volume_ml: f32,
    pub area_mm2: f32,
    pub jitter_cents: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Performance {
    /// Whether this slot holds a voice. The other fields matter only if it does.
    pub active: bool,
    /// The voice starts now, whatever the slot held before.
    pub fresh: bool,
    pub seed: u32,
    pub freq_hz: f32,
    /// The paper's loudness, 0 to 1.
    pub loudness_nrm: f32,
    /// 1 while the gate is open, falling smoothly to 0 as it closes.
    pub gate_nrm: f32,
    /// The output's gain, left and right.
    pub gain: [f32; 2],
    pub phase: Phase,
    /// How long ago the phase was fired.
    pub phase_ms: f32,
    /// Goes up by one each time a phase is fired.
    pub triggers: u32,
    /// How long mi lasts this time: a tap gets a short one.
    pub mi_ms: f32,
    pub syllable: Syllable,
    /// How much higher than its species this individual resonates, at life size.
    pub size_st: f32,
    pub shifts: Shifts,
    pub offsets: Offsets,
    /// What a written song asks for, in place of the envelopes of the phase.
    pub sung: Option<Sung>,
}

impl Performance {
    pub const IDLE: Self = Self {
        active: false,
        fresh: false,
        seed: 0,
        // Slow enough that an idle lane hardly ever does the work of a pulse.
        freq_hz: 1.0,
        loudness_nrm: 0.0,
        gate_nrm: 0.0,
        gain: [0.0; 2],
        phase: Phase::Mae,
        phase_ms: 0.0,
        triggers: 0,
        mi_ms: 1.0,
        syllable: Syllable::PLAIN,
        size_st: 0.0,
        shifts: Shifts {
            open_nrm: 0.0,
            slack_nrm: 0.0,
            sustain_pct: 0.0,
            brightness_pct: 0.0,
            volume_ml: 0.0,
            area_mm2: 0.0,
            jitter_cents: 0.0,
        },
        offsets: [0.0; Constant::ALL.len()],
        sung: None,
    };

    /// Moves it sideways at constant power. From one side to the other is 2.
    pub fn pan_by(&mut self, pan: f32) {
        let [left, right] = self.gain.map(|gain| gain * gain);
        let power = left + right;
        let right = (0.5 * pan * power + right).max(0.0).min(power);
        self.gain = [(power - right).sqrt(), right.sqrt()];
    }

    /// How far mi has got, 0 to 1.
    pub fn mi_nrm(&self) -> f32 {
        (self.phase_ms / self.mi_ms).min(1.0)
    }
}
