//! The sample rate and the period, which come from the device unless the user names them.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, ensure};

/// About 10 ms. A device that leaves a choice gets the nearest to this that it allows.
const PREFERRED_FRAMES: u32 = 512;

/// What an audio output offers.
pub struct Output {
    pub own_rate_hz: u32,
    pub modes: Vec<Mode>,
}

pub struct Mode {
    pub rates_hz: RangeInclusive<u32>,
    pub periods_frames: RangeInclusive<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    pub rate_hz: Option<u32>,
    pub period_frames: Option<u32>,
}

impl Timing {
    /// Fills in what is missing, and refuses what the device cannot do.
    pub fn fitted_to(self, output: &Output) -> Result<Self> {
        let rate_hz = self.rate_hz.unwrap_or(output.own_rate_hz);
        let wanted = self.period_frames.unwrap_or(PREFERRED_FRAMES);
        let modes = output.modes.iter().filter(|mode| mode.rates_hz.contains(&rate_hz));
        let nearest = modes
            .map(|mode| wanted.max(*mode.periods_frames.start()).min(*mode.periods_frames.end()))
            .min_by_key(|frames| frames.abs_diff(wanted))
            .with_context(|| {
                format!(
                    "the audio device cannot run at {rate_hz} Hz; its own rate is {} Hz",
                    output.own_rate_hz
                )
            })?;
        ensure!(
            self.period_frames.is_none_or(|asked| asked == nearest),
            "the audio device has no period of {wanted} frames; its nearest is {nearest}"
        );
        Ok(Self { rate_hz: Some(rate_hz), period_frames: Some(nearest) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As WASAPI describes a shared device: one period of 10 ms at each rate.
    fn fit(rate_hz: Option<u32>, period_frames: Option<u32>) -> Result<[Option<u32>; 2]> {
        let mode = |hz: u32| Mode { rates_hz: hz..=hz, periods_frames: hz / 100..=hz / 100 };
        let output = Output { own_rate_hz: 44_100, modes: [48_000, 44_100].map(mode).into() };
        let fitted = Timing { rate_hz, period_frames }.fitted_to(&output)?;
        Ok([fitted.rate_hz, fitted.period_frames])
    }

    #[test]
    fn the_device_fills_in_what_the_user_leaves_open() {
        assert_eq!(fit(None, None).unwrap(), [Some(44_100), Some(441)]);
        assert_eq!(fit(Some(48_000), None).unwrap(), [Some(48_000), Some(480)]);
    }

    #[test]
    fn a_refusal_names_what_the_device_can_do() {
        assert!(fit(Some(96_000), None).unwrap_err().to_string().contains("44100 Hz"));
        assert!(fit(None, Some(64)).unwrap_err().to_string().contains("nearest is 441"));
    }
}
