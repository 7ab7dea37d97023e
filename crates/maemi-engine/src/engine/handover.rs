//! The way from one whole sound to another while notes are held.
//!
//! Controls that glide from one preset to the next pass through sounds that neither has, and some
//! of those are very loud. So the models start again with the new values and fade in, while the old
//! sound fades out. That is its last moments played backwards, which join it without a step and
//! cost no second rendering.

use crate::dsp::Frame;
use crate::dsp::curve::smoothstep;
use crate::models::Bus;

/// Long enough for a bass not to click, and short enough to keep the attack of a new note.
const FADE_S: f32 = 0.012;

pub(super) struct Handover {
    /// The latest frames of each pair of channels, in a ring.
    latest: Vec<Vec<Frame>>,
    next: usize,
    /// The same from the newest to the oldest, as they were at the change.
    mirrored: Vec<Vec<Frame>>,
    fade_frames: usize,
    /// How far the old sound has faded out, and how far the new one has faded in.
    left_frames: usize,
    entered_frames: usize,
    /// The new values are still arriving, and the models wait for them.
    pub is_waiting: bool,
}

impl Handover {
    pub fn new(rate_hz: f32, pairs: usize) -> Self {
        let fade_frames = ((FADE_S * rate_hz) as usize).max(1);
        let silence = vec![vec![[0.0; 2]; fade_frames]; pairs];
        Self {
            latest: silence.clone(),
            next: 0,
            mirrored: silence,
            fade_frames,
            left_frames: fade_frames,
            entered_frames: fade_frames,
            is_waiting: false,
        }
    }

    pub fn stop(&mut self) {
        self.latest.iter_mut().for_each(|ring| ring.fill([0.0; 2]));
        self.left_frames = self.fade_frames;
        self.entered_frames = self.fade_frames;
    }

    pub fn begin(&mut self) {
        for (mirrored, ring) in self.mirrored.iter_mut().zip(&self.latest) {
            let (newer, older) = ring.split_at(self.next);
            let backwards = older.iter().chain(newer).rev();
            mirrored.iter_mut().zip(backwards).for_each(|(to, from)| *to = *from);
        }
        self.left_frames = 0;
        self.entered_frames = 0;
    }

    pub fn is_fading_out(&self) -> bool {
        self.left_frames < self.fade_frames
    }

    /// For what the models have made.
    pub fn fade_in(&mut self, pairs: &mut [Bus], frames: usize) {
        if self.entered_frames >= self.fade_frames || self.is_waiting {
            return;
        }
        for pair in pairs {
            for (at, frame) in (self.entered_frames..).zip(&mut pair[..frames]) {
                let gain = self.share_nrm(at);
                *frame = frame.map(|sample| sample * gain);
            }
        }
        self.entered_frames += frames;
    }

    /// For all that is heard. It also remembers these frames.
    pub fn fade_out(&mut self, pairs: &mut [Bus], frames: usize) {
        if self.is_fading_out() {
            for (pair, mirrored) in pairs.iter_mut().zip(&self.mirrored) {
                let both = pair[..frames].iter_mut().zip(&mirrored[self.left_frames..]);
                for (at, (frame, old)) in (self.left_frames..).zip(both) {
                    let share_nrm = self.share_nrm(at);
                    *frame = [0, 1].map(|side| old[side] + (frame[side] - old[side]) * share_nrm);
                }
            }
            self.left_frames += frames;
        }
        self.remember(pairs, frames);
    }

    fn remember(&mut self, pairs: &[Bus], frames: usize) {
        let mut done = 0;
        while done < frames {
            let piece = (frames - done).min(self.fade_frames - self.next);
            for (ring, pair) in self.latest.iter_mut().zip(pairs) {
                ring[self.next..][..piece].copy_from_slice(&pair[done..][..piece]);
            }
            self.next = (self.next + piece) % self.fade_frames;
            done += piece;
        }
    }

    fn share_nrm(&self, frames: usize) -> f32 {
        smoothstep((frames as f32 / self.fade_frames as f32).min(1.0))
    }
}
