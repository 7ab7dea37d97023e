//! Gains that belong to no voice, brought to audio rate by straight lines.

#[derive(Clone, Copy)]
pub struct Slew<const N: usize> {
    values: [f32; N],
    steps: [f32; N],
    targets: [f32; N],
    left_frames: usize,
}

impl<const N: usize> Slew<N> {
    pub const ZERO: Self =
        Self { values: [0.0; N], steps: [0.0; N], targets: [0.0; N], left_frames: 0 };

    /// Arrives exactly after so many frames, or at once.
    pub fn aim(&mut self, targets: [f32; N], frames: usize) {
        if frames == 0 || targets == self.values {
            *self = Self { values: targets, ..Self::ZERO };
        } else {
            self.steps = std::array::from_fn(|at| (targets[at] - self.values[at]) / frames as f32);
            (self.targets, self.left_frames) = (targets, frames);
        }
    }

    pub fn left_frames(&self) -> usize {
        self.left_frames
    }

    pub fn values(&self) -> &[f32; N] {
        &self.values
    }

    #[inline(always)]
    pub fn tick(&mut self) -> &[f32; N] {
        if self.left_frames == 1 {
            self.values = self.targets;
        } else if self.left_frames > 1 {
            self.values.iter_mut().zip(self.steps).for_each(|(value, step)| *value += step);
        }
        self.left_frames = self.left_frames.saturating_sub(1);
        &self.values
    }
}
