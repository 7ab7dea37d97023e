//! Sixteen delay lines of whole samples, side by side.

pub const LINES: usize = 16;

pub struct Lines {
    /// All lines end to end, each with its start, its length and its place.
    memory: Vec<f32>,
    lines: [[usize; 3]; LINES],
    /// The memory is never cleared, which would take too long. What is older than this is ignored.
    age_samples: usize,
}

impl Lines {
    /// Each length is 1 or more.
    pub fn new(lengths_samples: [usize; LINES]) -> Self {
        let mut total = 0;
        let lines = lengths_samples.map(|length| {
            total += length;
            [total - length, length, 0]
        });
        Self { memory: vec![0.0; total], lines, age_samples: 0 }
    }

    pub fn clear(&mut self) {
        self.age_samples = 0;
    }

    /// Adds what lines of the same lengths hold.
    pub(crate) fn add(&mut self, other: &Self, gain: f32) {
        for (&[start, length, at], &[_, _, other_at]) in self.lines.iter().zip(&other.lines) {
            let own = &mut self.memory[start..start + length];
            own.rotate_left(at);
            own[..length.saturating_sub(self.age_samples)].fill(0.0);
            let (later, sooner) = other.memory[start..start + length].split_at(other_at);
            let pairs = own.iter_mut().zip(sooner.iter().chain(later));
            for (sum, sample) in pairs.skip(length.saturating_sub(other.age_samples)) {
                *sum += sample * gain;
            }
        }
        self.lines.iter_mut().for_each(|[_, _, at]| *at = 0);
        self.age_samples = usize::MAX;
    }

    /// What was written each line's length ago.
    #[inline(always)]
    pub fn read(&self) -> [f32; LINES] {
        let mut echoes = [0.0; LINES];
        for (echo, &[start, length, at]) in echoes.iter_mut().zip(&self.lines) {
            if self.age_samples >= length {
                *echo = self.memory[start + at];
            }
        }
        echoes
    }

    /// Writes so many samples to each line, and leaves in their place what comes out meanwhile.
    pub fn delay<const N: usize>(&mut self, block: &mut [[f32; N]; LINES], count: usize) {
        for (samples, [start, length, at]) in block.iter_mut().zip(&mut self.lines) {
            let mut done = 0;
            while done < count {
                let piece = (count - done).min(*length - *at);
                samples[done..done + piece]
                    .swap_with_slice(&mut self.memory[*start + *at..][..piece]);
                done += piece;
                *at = if *at + piece == *length { 0 } else { *at + piece };
            }
            samples[..length.saturating_sub(self.age_samples).min(count)].fill(0.0);
        }
        self.age_samples = self.age_samples.saturating_add(count);
    }

    /// What [`Self::delay`] will give next, as far as it has been written.
    pub fn read_ahead<const N: usize>(&self, block: &mut [[f32; N]; LINES], count: usize) {
        for (samples, &[start, length, at]) in block.iter_mut().zip(&self.lines) {
            let (later, sooner) = self.memory[start..start + length].split_at(at);
            let (first, rest) = samples[..count.min(length)].split_at_mut(count.min(sooner.len()));
            first.copy_from_slice(&sooner[..first.len()]);
            rest.copy_from_slice(&later[..rest.len()]);
            samples[..length.saturating_sub(self.age_samples).min(count)].fill(0.0);
        }
    }

    #[inline(always)]
    pub fn write(&mut self, samples: &[f32]) {
        self.age_samples = self.age_samples.saturating_add(1);
        for (&sample, [start, length, at]) in samples.iter().zip(&mut self.lines) {
            self.memory[*start + *at] = sample;
            *at = if *at + 1 == *length { 0 } else { *at + 1 };
        }
    }
}
