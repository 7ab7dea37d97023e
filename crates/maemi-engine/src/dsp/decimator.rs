//! Brings an oversampled signal down by a power of two. Each halving is an elliptic half-band
//! filter made of two all-pass chains: it answers within the same sample, where a linear-phase
//! filter would add latency.

use super::Frame;
use fearless_simd::{Level, dispatch, f32x4, prelude::*};

/// The squared pole radii of the order-17 half-band elliptic filter with 100 dB of rejection,
/// dealt alternately to the two chains.
const POLES: [[f32; 2]; 4] = [
    [0.040_132_81, 0.148_807_05],
    [0.297_821_73, 0.457_101_1],
    [0.605_803_4, 0.735_349],
    [0.847_085_7, 0.948_953_6],
];

#[derive(Clone, Default)]
struct HalfBand {
    /// The last input of each section, then the last output; each for two chains in stereo.
    history: [[f32; 4]; POLES.len() + 1],
}

impl HalfBand {
    fn halve(&mut self, frames: &mut [Frame]) {
        // Four lanes are as many as it can use, and every processor has those.
        dispatch!(Level::baseline(), simd => {
            let poles = POLES.map(|[late, early]| f32x4::load_array(simd, [late, late, early, early]));
            let mut history = self.history.map(|row| f32x4::load_array(simd, row));
            for index in 0..frames.len() / 2 {
                let (early, late) = (frames[2 * index], frames[2 * index + 1]);
                let mut x = f32x4::load_array(simd, [late[0], late[1], early[0], early[1]]);
                for (section, &poles) in poles.iter().enumerate() {
                    let last_in = std::mem::replace(&mut history[section], x);
                    x = poles * (x - history[section + 1]) + last_in;
                }
                history[POLES.len()] = x;
                frames[index] = [0.5 * (x[0] + x[2]), 0.5 * (x[1] + x[3])];
            }
            self.history = history.map(Into::into);
        });
    }
}

pub struct Decimator {
    stages: Vec<HalfBand>,
}

impl Decimator {
    pub fn new(factor: usize) -> Self {
        Self { stages: vec![HalfBand::default(); factor.ilog2() as usize] }
    }

    pub fn reset(&mut self) {
        self.stages.fill(HalfBand::default());
    }

    /// Ends each ring that has fallen 200 dB, and tells whether all is quiet. One side may be
    /// silent while the other sounds.
    pub fn flush_tail(&mut self) -> bool {
        let mut all_quiet = true;
        for state in self.stages.iter_mut().flat_map(|stage| stage.history.as_flattened_mut()) {
            *state = if state.abs() < 1e-10 { 0.0 } else { *state };
            all_quiet &= *state == 0.0;
        }
        all_quiet
    }

    /// Works in place, and returns the part of `frames` that holds the result.
    pub fn process<'a>(&mut self, mut frames: &'a mut [Frame]) -> &'a mut [Frame] {
        for stage in &mut self.stages {
            stage.halve(frames);
            let half = frames.len() / 2;
            frames = &mut frames[..half];
        }
        frames
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gain_db(freq_hz: f64) -> f32 {
        let tone = |n| (std::f64::consts::TAU * freq_hz / 96_000.0 * f64::from(n)).sin_cos();
        let mut frames: Vec<Frame> =
            (0..8000).map(tone).map(|(s, c)| [s as f32, c as f32]).collect();
        let [sin, cos] = Decimator::new(2).process(&mut frames)[3999];
        20.0 * sin.hypot(cos).log10()
    }

    #[test]
    fn keeps_the_audible_band_and_rejects_what_would_fold_into_it() {
        for freq_hz in [50.0, 5000.0, 20_000.0] {
            assert!(gain_db(freq_hz).abs() < 0.001, "{freq_hz} Hz");
            assert!(gain_db(48_000.0 - freq_hz) < -99.0, "{freq_hz} Hz");
        }
    }
}
