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

    #[inline(always)]
    pub fn write(&mut self, samples: &[f32]) {
        self.age_samples = self.age_samples.saturating_add(1);
        for (&sample, [start, length, at]) in samples.iter().zip(&mut self.lines) {
            self.memory[*start + *at] = sample;
            *at = if *at + 1 == *length { 0 } else { *at + 1 };
        }
    }
}
