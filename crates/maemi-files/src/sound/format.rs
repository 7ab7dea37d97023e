//! The kinds of sound file that Maemi writes.

use anyhow::{Result, bail, ensure};
use std::path::Path;

const MAX_FLAC_CHANNELS: u16 = 8;
/// A file with one of these endings would be taken for something that it is not.
const UNWRITTEN: [&str; 27] = [
    "aac", "ac3", "aif", "aifc", "aiff", "alac", "amr", "ape", "au", "caf", "m4a", "mka", "mp2",
    "mp3", "mp4", "oga", "ogg", "opus", "pcm", "raw", "rf64", "snd", "spx", "w64", "webm", "wma",
    "wv",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bits {
    Int16 = 16,
    Int24 = 24,
    Float32 = 32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    Wav,
    Flac,
}

#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub container: Container,
    pub rate_hz: u32,
    pub channels: u16,
    pub bits: Bits,
}

impl Format {
    /// The file's ending chooses FLAC. Any that names no other sound format gets WAV.
    pub fn for_file(path: &Path, rate_hz: u32, channels: u16, bits: Option<Bits>) -> Result<Self> {
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let (container, bits) = match ending.as_str() {
            "flac" => {
                ensure!(
                    bits != Some(Bits::Float32),
                    "FLAC takes --bits 16 or 24; for 32, use .wav"
                );
                ensure!(
                    channels <= MAX_FLAC_CHANNELS,
                    "FLAC holds at most {MAX_FLAC_CHANNELS} channels; for {channels}, use .wav"
                );
                (Container::Flac, bits.unwrap_or(Bits::Int24))
            }
            other if UNWRITTEN.contains(&other) => {
                bail!("Maemi writes .wav and .flac, not {} (.{other})", other.to_uppercase())
            }
            _ => (Container::Wav, bits.unwrap_or(Bits::Float32)),
        };
        Ok(Self { container, rate_hz, channels, bits })
    }

    /// Which speakers the channels are for. A ring names none: players would otherwise take one
    /// for the subwoofer, and leave it out of a downmix.
    pub fn channel_mask(self) -> u32 {
        const FRONT_CENTRE: u32 = 0b100;
        const FRONT_PAIR: u32 = 0b11;
        match self.channels {
            1 => FRONT_CENTRE,
            2 => FRONT_PAIR,
            _ => 0,
        }
    }
}

/// The integer that stands for 1.0.
pub fn full_scale(bits: u16) -> f32 {
    (1_u32 << (bits - 1)) as f32
}

/// No dither: silence stays exact zeros, and every render of a song is the same file.
pub fn quantise(sample: f32, bits: u16) -> i32 {
    let scale = full_scale(bits);
    (sample * scale).round().clamp(-scale, scale - 1.0) as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_are_rounded_and_clamped() {
        let step = 1.0 / 32_768.0;
        let samples = [0.0, 0.4 * step, 0.6 * step, -0.6 * step, 1.0, -1.0, 7.0, -7.0];
        let expected = [0, 0, 1, -1, 32_767, -32_768, 32_767, -32_768];
        assert_eq!(samples.map(|sample| quantise(sample, 16)), expected);
        assert_eq!([1.0, -7.0].map(|sample| quantise(sample, 24)), [8_388_607, -8_388_608]);
    }
}
