//! Streams samples into a sound file, and measures them on the way.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use flac_codec::encode::{FlacSampleWriter, Options};
use flac_codec::metadata::fields::CHANNEL_MASK;

use super::wav::WavWriter;

const MAX_FLAC_CHANNELS: u16 = 8;
/// A file with one of these endings would be taken for something that it is not.
const UNWRITTEN: [&str; 27] = [
    "aac", "ac3", "aif", "aifc", "aiff", "alac", "amr", "ape", "au", "caf", "m4a", "mka", "mp2",
    "mp3", "mp4", "oga", "ogg", "opus", "pcm", "raw", "rf64", "snd", "spx", "w64", "webm", "wma",
    "wv",
];

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Bits {
    #[value(name = "16")]
    Int16 = 16,
    #[value(name = "24")]
    Int24 = 24,
    #[value(name = "32")]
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

/// What went into a file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Measures {
    pub frames: u64,
    /// Before any clamping; 1 is full scale.
    pub peak: f32,
}

impl Measures {
    /// Silence has no level.
    pub fn peak_db(self) -> Option<f64> {
        (self.peak > 0.0).then(|| 20.0 * f64::from(self.peak).log10())
    }
}

enum Encoder<'a> {
    Wav(WavWriter<&'a File>),
    Flac(Box<FlacSampleWriter<BufWriter<&'a File>>>),
}

pub struct SoundWriter<'a> {
    encoder: Encoder<'a>,
    format: Format,
    measures: Measures,
}

impl<'a> SoundWriter<'a> {
    pub fn new(file: &'a File, format: Format) -> Result<Self> {
        let Format { container, rate_hz, channels, bits } = format;
        let encoder = match container {
            Container::Wav => Encoder::Wav(WavWriter::new(file, format)?),
            Container::Flac => {
                let mask = format!("0x{:04X}", format.channel_mask());
                let options = Options::default().tag(CHANNEL_MASK, mask);
                let file = BufWriter::new(file);
                let writer = FlacSampleWriter::new(
                    file,
                    options,
                    rate_hz,
                    bits as u32,
                    channels as u8,
                    None,
                );
                Encoder::Flac(Box::new(writer?))
            }
        };
        Ok(Self { encoder, format, measures: Measures::default() })
    }

    /// A mono file takes the mean of two channels.
    pub fn write(&mut self, channels: &[&mut [f32]]) -> Result<()> {
        if let (1, [left, right]) = (self.format.channels, channels) {
            let mut mean: Vec<f32> =
                left.iter().zip(&**right).map(|(l, r)| 0.5 * (l + r)).collect();
            return self.write(&[&mut mean]);
        }
        let frames = channels[0].len();
        self.measures.frames += frames as u64;
        for channel in channels {
            // The bits of positive numbers are in their order, and integers compare quickly.
            let peak = channel.iter().map(|sample| sample.abs().to_bits()).max().unwrap_or(0);
            self.measures.peak = self.measures.peak.max(f32::from_bits(peak));
        }
        match &mut self.encoder {
            Encoder::Wav(wav) => wav.write(channels),
            Encoder::Flac(flac) => {
                let bits = self.format.bits as u16;
                let frame = |at: usize| channels.iter().map(move |it| quantise(it[at], bits));
                Ok(flac.write(&(0..frames).flat_map(frame).collect::<Vec<_>>())?)
            }
        }
    }

    pub fn finish(self) -> Result<Measures> {
        match self.encoder {
            Encoder::Wav(wav) => wav.finish()?,
            Encoder::Flac(mut flac) => {
                // FLAC has no way to say that a file is empty: a length of 0 means "unknown".
                if self.measures.frames == 0 {
                    flac.write(&vec![0; self.format.channels.into()])?;
                }
                flac.finalize()?;
            }
        }
        Ok(self.measures)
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
