//! Streams samples into a WAV file.

use std::io::{BufWriter, Seek, Write};
use std::ops::Range;

use anyhow::{Result, ensure};
use hound::{SampleFormat, WavSpec};

use super::format::{Bits, Format, quantise};

/// WAV counts its bytes in 32 bits, and the header takes a few of them.
const MAX_DATA_BYTES: u64 = u32::MAX as u64 - 128;

const BUFFER_BYTES: usize = 1 << 18;

/// Where an extensible header has its channel mask. The plain header is shorter.
const CHANNEL_MASK_BYTES: Range<usize> = 40..44;
const PLAIN_HEADER_BYTES: usize = 44;

/// The longest sound that one file can hold.
pub fn capacity_s(format: Format) -> f64 {
    capacity_frames(format) as f64 / f64::from(format.rate_hz)
}

fn capacity_frames(format: Format) -> u64 {
    MAX_DATA_BYTES / (u64::from(format.channels) * format.bits as u64 / 8)
}

pub struct WavWriter<W: Write + Seek> {
    file: BufWriter<W>,
    /// hound writes the header. The samples go past it, since it would take them one by one.
    header: Vec<u8>,
    bytes: Vec<u8>,
    format: Format,
    frames: u64,
}

impl<W: Write + Seek> WavWriter<W> {
    pub fn new(file: W, format: Format) -> Result<Self> {
        let spec = WavSpec {
            channels: format.channels,
            sample_rate: format.rate_hz,
            bits_per_sample: format.bits as u16,
            sample_format: match format.bits {
                Bits::Int16 | Bits::Int24 => SampleFormat::Int,
                Bits::Float32 => SampleFormat::Float,
            },
        };
        let (mut file, mut header) =
            (BufWriter::with_capacity(BUFFER_BYTES, file), spec.into_header_for_infinite_file());
        if header.len() > PLAIN_HEADER_BYTES {
            header[CHANNEL_MASK_BYTES].copy_from_slice(&format.channel_mask().to_le_bytes());
        }
        file.write_all(&header)?;
        Ok(Self { file, header, bytes: Vec::new(), format, frames: 0 })
    }

    pub fn write(&mut self, channels: &[&mut [f32]]) -> Result<()> {
        self.frames += channels[0].len() as u64;
        ensure!(
            self.frames <= capacity_frames(self.format),
            "the tail takes it past the 4 GiB that a WAV file can hold"
        );
        Ok(self.interleave(channels)?)
    }

    pub fn finish(mut self) -> Result<()> {
        let data_bytes =
            self.frames * u64::from(self.format.channels) * self.format.bits as u64 / 8;
        // A chunk of odd length is padded.
        self.file.write_all(&[0][..data_bytes as usize % 2])?;
        let end = self.header.len();
        let riff_bytes = end as u64 - 8 + data_bytes.next_multiple_of(2);
        self.header[4..8].copy_from_slice(&(riff_bytes as u32).to_le_bytes());
        self.header[end - 4..].copy_from_slice(&(data_bytes as u32).to_le_bytes());
        self.file.rewind()?;
        self.file.write_all(&self.header)?;
        self.file.flush()?;
        Ok(())
    }

    fn interleave(&mut self, channels: &[&mut [f32]]) -> std::io::Result<()> {
        let (bits, width) = (self.format.bits, self.format.bits as usize / 8);
        self.bytes.resize(channels.len() * channels[0].len() * width, 0);
        if let (Bits::Float32, [left, right]) = (bits, channels) {
            for ((frame, left), right) in
                self.bytes.as_chunks_mut::<8>().0.iter_mut().zip(&**left).zip(&**right)
            {
                *frame =
                    (u64::from(right.to_bits()) << 32 | u64::from(left.to_bits())).to_le_bytes();
            }
        } else {
            for (at, frame) in self.bytes.chunks_exact_mut(channels.len() * width).enumerate() {
                for (bytes, channel) in frame.chunks_exact_mut(width).zip(channels) {
                    let whole = match bits {
                        Bits::Float32 => channel[at].to_le_bytes(),
                        bits => quantise(channel[at], bits as u16).to_le_bytes(),
                    };
                    bytes.copy_from_slice(&whole[..width]);
                }
            }
        }
        self.file.write_all(&self.bytes)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;
    use crate::sound::Container;

    #[test]
    fn a_full_file_takes_no_more() {
        let format =
            Format { container: Container::Wav, rate_hz: 48_000, channels: 2, bits: Bits::Float32 };
        let mut writer = WavWriter::new(Cursor::new(Vec::new()), format).unwrap();
        writer.frames = capacity_frames(format) - 1;
        assert!(writer.write(&[&mut [0.0], &mut [0.0]]).is_ok());
        assert!(writer.write(&[&mut [0.0], &mut [0.0]]).is_err());
    }
}
