//! The echoes of earlier presets, which ring out with their own level and their own decay.

use super::trees::Trees;
use super::{SILENT, SILENT_S, peak_of};
use crate::models::{Bus, MAX_SPAN_SAMPLES};

const NOTHING: Bus = [[0.0; 2]; MAX_SPAN_SAMPLES];

pub(super) struct Afterglow {
    trees: Trees,
    /// 0 once they have died away.
    pub reverb_s: f32,
    /// Of the latest frames.
    peak: f32,
    quiet_frames: usize,
    silent_frames: usize,
}

impl Afterglow {
    pub fn new(rate_hz: f32) -> Self {
        let silent_frames = (SILENT_S * rate_hz) as usize;
        Self {
            trees: Trees::new(rate_hz),
            reverb_s: 0.0,
            peak: 0.0,
            quiet_frames: 0,
            silent_frames,
        }
    }

    pub fn is_ringing(&self) -> bool {
        self.reverb_s > 0.0
    }

    /// Adds the echoes of `trees`, which are heard with this gain. The longer decay serves all.
    pub fn take_over(&mut self, trees: &Trees, gain: f32, reverb_s: f32) {
        if !self.is_ringing() {
            self.trees.clear();
        }
        self.trees.add_echoes_of(trees, gain);
        self.reverb_s = self.reverb_s.max(reverb_s);
        self.trees.steer(self.reverb_s, 0);
        self.quiet_frames = 0;
    }

    /// Call at each point of the control grid, so that the host's blocks do not move its end.
    pub fn steer(&mut self) {
        if std::mem::take(&mut self.peak) >= SILENT {
            self.quiet_frames = 0;
        }
        if self.quiet_frames >= self.silent_frames {
            self.reverb_s = 0.0;
        }
    }

    pub fn add(&mut self, pairs: &mut [Bus], channels: &[usize], gain: f32, frames: usize) {
        for (&channel, echoes) in channels.iter().zip(self.trees.scatter(&NOTHING[..frames])) {
            for (frame, echo) in pairs[channel / 2].iter_mut().zip(&echoes[..frames]) {
                frame[channel % 2] += echo * gain;
            }
            self.peak = self.peak.max(peak_of(&echoes[..frames]));
        }
        self.quiet_frames += frames;
    }
}
