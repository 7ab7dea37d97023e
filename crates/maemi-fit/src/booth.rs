//! Sings stretches of a song with the engine's own cicada, eight at a time, one in each lane.

use crate::echo::Echo;
use crate::statistics::row_between;
use crate::{FRAME, FRAME_MS, RATE_HZ, VELOCITY};
use maemi_engine::dsp::{Frame, LANES, decimator::Decimator};
use maemi_engine::engine::{InstructionSet, Speakers};
use maemi_engine::models::score::{Sung, Values, Waver};
use maemi_engine::models::{
    Environment, MAX_SPAN_SAMPLES, ModelKind, Performance, Plan, SLOTS, Settings,
};

/// The engine's control grid.
const SPAN: usize = 64;
const SPANS_PER_FRAME: usize = FRAME / SPAN;
/// Frames that each stretch is sung beforehand, for the body to start ringing.
const LEAD_IN: usize = 3;

/// Eight stretches of one length, in frames.
#[derive(Clone, Copy)]
pub struct Stretches {
    starts: [usize; LANES],
    length: usize,
    /// Of all together. The last ones may be cut short.
    total: usize,
}

impl Stretches {
    pub fn whole(frames: usize) -> Self {
        let length = frames.div_ceil(LANES);
        Self { starts: std::array::from_fn(|lane| lane * length), length, total: frames }
    }

    /// So many frames in all, spread evenly over the song by these weights.
    pub fn sample(weights: &[f32], frames: usize) -> Self {
        if frames >= weights.len() {
            return Self::whole(weights.len());
        }
        let (length, sum) = (frames / LANES, weights.iter().sum::<f32>());
        let start = |lane: usize| {
            let mut left = sum * (lane as f32 + 0.5) / LANES as f32;
            let middle = weights.iter().position(|weight| {
                left -= weight;
                left <= 0.0
            });
            middle.unwrap_or(0).saturating_sub(length / 2).min(weights.len() - length)
        };
        Self { starts: std::array::from_fn(start), length, total: length * LANES }
    }

    pub fn frames(&self) -> usize {
        self.total
    }

    /// Those stretches of a recording, end to end.
    pub fn cut(&self, samples: &[f32]) -> Vec<f32> {
        let stretch = |start: &usize| samples.iter().skip(start * FRAME).take(self.length * FRAME);
        self.starts.iter().flat_map(stretch).copied().take(self.total * FRAME).collect()
    }
}

/// Who sings.
#[derive(Clone, Copy)]
pub struct Singer {
    pub settings: Settings,
    pub freq_hz: f32,
    pub waver: Waver,
    pub echo: Option<Echo>,
}

impl Singer {
    /// The stretches end to end. `change` may alter the controls that `tracks` gives.
    pub fn sing(
        &self,
        tracks: &[Values],
        stretches: &Stretches,
        change: impl Fn(&mut Values),
    ) -> Vec<f32> {
        let (mut model, factor) =
            ModelKind::Cicada.build(InstructionSet::new(), RATE_HZ, Speakers::Stereo);
        let (mut voices, air) = (Box::new([Performance::IDLE; SLOTS]), Environment::default());
        let (mut mix, mut apart) =
            ([[[0.0; 2]; MAX_SPAN_SAMPLES]], [[0.0; LANES]; MAX_SPAN_SAMPLES]);
        let mut decimators: [Decimator; LANES / 2] =
            std::array::from_fn(|_| Decimator::new(factor));
        let (mut sound, samples) = (vec![0.0; LANES * stretches.length * FRAME], SPAN * factor);
        for span in 0..(LEAD_IN + stretches.length) * SPANS_PER_FRAME {
            for (lane, (voice, start)) in voices.iter_mut().zip(stretches.starts).enumerate() {
                // The organs follow a song about a span late.
                let at = start as f32 + (span + 2) as f32 / SPANS_PER_FRAME as f32
                    - LEAD_IN as f32
                    - 0.5;
                let (mut values, seed) =
                    (row_between(tracks, at), 0x9e37_79b9u32.wrapping_mul(lane as u32 + 1));
                change(&mut values);
                self.waver.shake(
                    &mut values,
                    seed,
                    f64::from(
                        span as f32 / SPANS_PER_FRAME as f32 * FRAME_MS / 1000.0
                            * self.waver.speed_hz,
                    ),
                );
                *voice = Performance {
                    active: true,
                    fresh: span == 0,
                    seed,
                    freq_hz: self.freq_hz,
                    loudness_nrm: f32::from(VELOCITY) / 127.0,
                    gate_nrm: 1.0,
                    gain: [1.0; 2],
                    sung: Some(Sung::new(values, 0.0)),
                    ..Performance::IDLE
                };
            }
            model.steer(Plan {
                settings: &self.settings,
                voices: &voices,
                air: &air,
                samples,
                tap: None,
            });
            model.render(&mut mix, samples);
            model.voices_apart(&mut apart[..samples]);
            for (pair, decimator) in decimators.iter_mut().enumerate() {
                let frames: &mut [Frame] = &mut mix[0][..samples];
                frames
                    .iter_mut()
                    .zip(&apart)
                    .for_each(|(frame, lanes)| *frame = [lanes[2 * pair], lanes[2 * pair + 1]]);
                let frames = decimator.process(frames);
                let Some(done) = (span * SPAN).checked_sub(LEAD_IN * FRAME) else { continue };
                for side in 0..2 {
                    let lane =
                        &mut sound[(2 * pair + side) * stretches.length * FRAME + done..][..SPAN];
                    lane.iter_mut().zip(&*frames).for_each(|(sample, frame)| *sample = frame[side]);
                }
            }
        }
        sound.truncate(stretches.total * FRAME);
        self.echo.iter().for_each(|echo| echo.add(&mut sound));
        sound
    }
}
