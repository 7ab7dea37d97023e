//! Streams samples into a sound file, and measures them on the way.

use std::fs::File;
use std::io::BufWriter;

use anyhow::Result;
use flac_codec::encode::{FlacSampleWriter, Options};
use flac_codec::metadata::fields::CHANNEL_MASK;

use super::format::{Container, Format, quantise};
use super::wav::WavWriter;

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
