//! The echo of the place where a recording was made, which belongs to neither body nor song.

use crate::statistics::{mean, quantile, smooth};
use crate::{FRAME_MS, RATE_HZ};

const DECAYS_S: [f32; 8] = [0.2, 0.28, 0.4, 0.55, 0.8, 1.1, 1.6, 2.2];
/// In frames. What comes sooner cannot be told from the body's own ring.
const DELAY: usize = 4;
/// A stronger echo than this is more likely a song with shallow dips.
const MOST_SHARE: f32 = 0.4;
/// So much of the time must be echo alone for it to count.
const LEAST_TIME: f32 = 0.22;
/// The lengths of the combs that stand in for the outdoors in a search, in samples. All are prime.
const COMBS: [usize; 6] = [1103, 1327, 1567, 1831, 2129, 2437];

#[derive(Clone, Copy, Debug)]
pub struct Echo {
    /// Its power against the direct sound's.
    pub share: f32,
    /// To fall by 60 dB.
    pub decay_s: f32,
}

impl Echo {
    /// The strongest echo that the quiet frames allow, if it explains many of them. Frames below
    /// `least` are background.
    pub fn of(levels: &[f32], least: f32) -> Option<Self> {
        let steady = smooth(levels, 5);
        let candidate = |decay_s: f32| {
            let tails = Self { share: 1.0, decay_s }.tails(levels);
            let ratios = steady
                .iter()
                .zip(&tails)
                .filter(|(_, tail)| **tail > 0.02)
                .map(|(level, tail)| level / tail);
            let share = 1.25 * quantile(ratios, 0.15);
            let is_echo = |(&level, &tail): (&f32, &f32)| {
                level > least && (0.6..1.6).contains(&(level / (share * tail)))
            };
            (
                mean(steady.iter().zip(&tails).map(|pair| f32::from(is_echo(pair)))),
                Self { share, decay_s },
            )
        };
        let candidates = DECAYS_S
            .map(candidate)
            .into_iter()
            .filter(|(time, echo)| *time > LEAST_TIME && echo.share < MOST_SHARE);
        candidates.max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    /// Its level in each frame, from the levels that were recorded.
    pub fn tails(&self, levels: &[f32]) -> Vec<f32> {
        let (kept, mut tail) = (1e-6f32.powf(FRAME_MS / 1000.0 / self.decay_s), 0.0);
        let next = |at: usize| {
            let direct = at.checked_sub(DELAY).map_or(0.0, |before| levels[before])
                / (1.0 + self.share.min(MOST_SHARE));
            tail = tail * kept + direct * (1.0 - kept);
            tail * self.share
        };
        (0..levels.len()).map(next).collect()
    }

    /// A tenth of the work of the real reverb, with its level and its decay.
    pub fn add(&self, sound: &mut [f32]) {
        let (dry, mut line) = (sound.to_vec(), vec![0.0; sound.len()]);
        for (comb, length) in COMBS.into_iter().enumerate() {
            let feedback = 1e-3f32.powf(length as f32 / RATE_HZ / self.decay_s)
                * if comb % 2 == 0 { 1.0 } else { -1.0 };
            let gain = (self.share * (1.0 - feedback * feedback) / COMBS.len() as f32).sqrt();
            line.copy_from_slice(&dry);
            for start in (length..sound.len()).step_by(length) {
                let (before, after) = line.split_at_mut(start);
                for ((now, earlier), sample) in
                    after.iter_mut().zip(&before[start - length..]).zip(&mut sound[start..])
                {
                    *now += feedback * earlier;
                    *sample += gain * earlier;
                }
            }
        }
    }

    /// The parameters of the outdoors that give it to a song at this pitch.
    pub fn params(&self, main_hz: f32) -> [(&'static str, f32); 2] {
        let reverb_s = self.decay_s * (1.0 + (main_hz / 8000.0).powi(2)).min(2.5);
        [
            ("reverb", (100.0 * (self.share / 4.0).cbrt()).round()),
            ("reverb_time", (20.0 * reverb_s).round() / 20.0),
        ]
    }
}
