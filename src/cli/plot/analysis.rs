//! Reduces a WAV file to what each column of pixels shows.

use std::f32::consts::TAU;
use std::io::{Read, Seek};
use std::ops::Range;

use anyhow::Result;
use hound::{SampleFormat, WavReader};
use maemi_engine::dsp::fft::Planner;
use realfft::RealToComplex;

use maemi_files::sound::full_scale;

/// One bin a row. At 48 kHz that is 47 Hz and 21 ms: it parts both harmonics and syllables.
pub const SPECTRUM_ROWS: usize = 512;
const WINDOW_FRAMES: usize = 2 * SPECTRUM_ROWS;

/// Enough to average a wide column. It keeps an hour of sound as quick to analyse as minutes.
const MAX_WINDOWS_PER_COLUMN: usize = 16;

pub struct Column {
    pub min: f32,
    pub max: f32,
    /// From 0 Hz up. A full-scale sine reads 0 dB.
    pub spectrum_db: [f32; SPECTRUM_ROWS],
}

pub struct Analysis {
    pub rate_hz: f64,
    pub length_s: f64,
    pub columns: Vec<Column>,
}

impl Analysis {
    pub fn of(wav: impl Read + Seek, column_count: usize) -> Result<Self> {
        let mut reader = WavReader::new(wav)?;
        let rate_hz = f64::from(reader.spec().sample_rate);
        let channels = usize::from(reader.spec().channels);
        let frames = i64::from(reader.duration());
        let fft = Planner::default().forward(WINDOW_FRAMES);
        let frame_at = |column: usize| frames * column as i64 / column_count as i64;

        let mut columns = Vec::with_capacity(column_count);
        for column in 0..column_count {
            let start = frame_at(column);
            let end = frame_at(column + 1).max(start + 1);
            // Half a window on each side lets a window be centred anywhere in the column.
            let margin = WINDOW_FRAMES / 2;
            let samples = read(&mut reader, start - margin as i64..end + margin as i64)?;
            let own = &samples[margin * channels..samples.len() - margin * channels];
            let mono: Vec<f32> = samples
                .chunks_exact(channels)
                .map(|frame| frame.iter().sum::<f32>() / channels as f32)
                .collect();
            columns.push(Column {
                min: own.iter().copied().fold(f32::INFINITY, f32::min),
                max: own.iter().copied().fold(f32::NEG_INFINITY, f32::max),
                spectrum_db: spectrum_db(&*fft, &mono)?,
            });
        }
        Ok(Self { rate_hz, length_s: frames as f64 / rate_hz, columns })
    }
}

/// Interleaved samples, with zeros for frames that lie outside the file.
fn read(reader: &mut WavReader<impl Read + Seek>, frames: Range<i64>) -> Result<Vec<f32>> {
    let spec = reader.spec();
    let channels = usize::from(spec.channels);
    let mut samples = vec![0.0; (frames.end - frames.start) as usize * channels];
    let first_frame = frames.start.max(0);
    let inside = &mut samples[(first_frame - frames.start) as usize * channels..];
    reader.seek(first_frame as u32)?;
    match spec.sample_format {
        SampleFormat::Float => {
            for (slot, sample) in inside.iter_mut().zip(reader.samples::<f32>()) {
                *slot = sample?;
            }
        }
        SampleFormat::Int => {
            let scale = full_scale(spec.bits_per_sample);
            for (slot, sample) in inside.iter_mut().zip(reader.samples::<i32>()) {
                *slot = sample? as f32 / scale;
            }
        }
    }
    Ok(samples)
}

/// The mean power of Hann windows spread evenly over `mono`.
fn spectrum_db(fft: &dyn RealToComplex<f32>, mono: &[f32]) -> Result<[f32; SPECTRUM_ROWS]> {
    let span_frames = mono.len() - WINDOW_FRAMES;
    let windows = span_frames.div_ceil(WINDOW_FRAMES / 4).min(MAX_WINDOWS_PER_COLUMN);
    let (mut input, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
    let mut power = [0.0; SPECTRUM_ROWS];
    for window in 0..windows {
        let start = span_frames * (2 * window + 1) / (2 * windows);
        for (index, (slot, sample)) in input.iter_mut().zip(&mono[start..]).enumerate() {
            let hann = 0.5 - 0.5 * (TAU * index as f32 / WINDOW_FRAMES as f32).cos();
            *slot = sample * hann * 4.0 / WINDOW_FRAMES as f32;
        }
        fft.process(&mut input, &mut bins)?;
        for (sum, bin) in power.iter_mut().zip(&bins) {
            *sum += bin.norm_sqr() / windows as f32;
        }
    }
    Ok(power.map(|power| 10.0 * power.log10()))
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;
    use maemi_files::sound::wav::WavWriter;
    use maemi_files::sound::{Bits, Container, Format};

    #[test]
    fn a_sine_shows_at_its_time_frequency_and_level() {
        let row = 64;
        let sine = (0..48_000).map(|n| 0.5 * (TAU * (n * row % 1024) as f32 / 1024.0).sin());
        let sound: Vec<f32> = std::iter::repeat_n(0.0, 48_000).chain(sine).collect();
        for bits in [Bits::Int16, Bits::Int24, Bits::Float32] {
            let mut file = Cursor::new(Vec::new());
            let format = Format { container: Container::Wav, rate_hz: 48_000, channels: 2, bits };
            let mut writer = WavWriter::new(&mut file, format).unwrap();
            writer.write(&[&mut sound.clone(), &mut sound.clone()]).unwrap();
            writer.finish().unwrap();
            file.rewind().unwrap();

            let analysis = Analysis::of(file, 10).unwrap();
            assert_eq!(analysis.length_s, 2.0);
            assert_eq!(analysis.columns[4].max, 0.0);
            let loud = &analysis.columns[7];
            assert!((loud.max - 0.5).abs() < 1e-3 && (loud.min + 0.5).abs() < 1e-3);
            assert!((loud.spectrum_db[row] + 6.02).abs() < 0.05, "{}", loud.spectrum_db[row]);
            assert!(loud.spectrum_db[row + 4] < -80.0);
        }
    }
}
