//! Pans or mutes a whole model, for the forest, whose singers belong to no note.

use crate::dsp::Frame;
use crate::dsp::speakers::Speakers;
use std::f32::consts::TAU;

const TIME_CONSTANT_S: f32 = 0.003;

/// The gains of one pair of channels.
pub struct Balance {
    /// Where each channel's speaker stands, from −1 on the left to 1 on the right.
    sides: Frame,
    gains: Frame,
    targets: Frame,
    share: f32,
}

impl Balance {
    pub fn new(rate_hz: f32, speakers: Speakers, pair: usize) -> Self {
        let mut sides = [0.0; 2];
        for speaker in speakers.around().iter().filter(|speaker| speaker.channel / 2 == pair) {
            sides[speaker.channel % 2] = (TAU * speaker.turns).sin();
        }
        let share = 1.0 - (-1.0 / (TIME_CONSTANT_S * rate_hz)).exp();
        Self { sides, gains: [1.0; 2], targets: [1.0; 2], share }
    }

    /// Constant power, and no change in the middle.
    pub fn aim(&mut self, gain: f32, pan: f32) {
        self.targets = self.sides.map(|side| gain * (1.0 + pan * side).max(0.0).sqrt());
    }

    pub fn arrive(&mut self) {
        self.gains = self.targets;
    }

    pub fn is_muted(&self) -> bool {
        self.gains == [0.0; 2]
    }

    pub fn process(&mut self, frames: &mut [Frame]) {
        if self.gains == [1.0; 2] && self.targets == [1.0; 2] {
            return;
        }
        for frame in frames {
            for ((sample, gain), target) in frame.iter_mut().zip(&mut self.gains).zip(self.targets)
            {
                let left = (target - *gain) * (1.0 - self.share);
                *gain = if left.abs() < 1e-4 { target } else { target - left };
                *sample *= *gain;
            }
        }
    }
}
