//! Sound files as recorders and messengers write them, built byte by byte.

use opus_pure::{Application, MAX_PACKET_BYTES, OggOpusWriter, OpusEncoder, OpusHead};
use std::f32::consts::TAU;

pub const RATE_HZ: u32 = 48_000;

/// 5 kHz, at a quarter of full scale.
pub fn tone(frames: usize) -> Vec<f32> {
    (0..frames).map(|at| 0.25 * (TAU * (at % 48 * 5) as f32 / 48.0).sin()).collect()
}

fn pcm(samples: &[f32], bytes: fn(i16) -> [u8; 2]) -> Vec<u8> {
    samples.iter().flat_map(|sample| bytes((sample * 32_767.0) as i16)).collect()
}

fn wav_format(channels: u16) -> Vec<u8> {
    let rates = [RATE_HZ, 2 * RATE_HZ * u32::from(channels)].map(u32::to_le_bytes).concat();
    let halves = |pair: [u16; 2]| pair.map(u16::to_le_bytes).concat();
    [b"fmt \x10\0\0\0", &halves([1, channels])[..], &rates, &halves([2 * channels, 16])].concat()
}

/// Its header claims so many bytes of samples.
pub fn wav(samples: &[f32], channels: u16, stated_bytes: u32) -> Vec<u8> {
    let start = [*b"RIFF", stated_bytes.saturating_add(36).to_le_bytes(), *b"WAVE"].concat();
    let data = [*b"data", stated_bytes.to_le_bytes()].concat();
    [start, wav_format(channels), data, pcm(samples, i16::to_le_bytes)].concat()
}

pub fn rf64(samples: &[f32]) -> Vec<u8> {
    let bytes = 2 * samples.len() as u64;
    let lengths = [bytes + 72, bytes, bytes / 2].map(u64::to_le_bytes).concat();
    let start = [&b"RF64\xFF\xFF\xFF\xFFWAVEds64\x1C\0\0\0"[..], &lengths, &[0; 4]].concat();
    [start, wav_format(1), b"data\xFF\xFF\xFF\xFF".into(), pcm(samples, i16::to_le_bytes)].concat()
}

/// Its header claims so many frames.
pub fn aiff(samples: &[f32], stated_frames: u32) -> Vec<u8> {
    let parts: [&[u8]; 8] = [
        b"FORM",
        &(46 + 2 * stated_frames).to_be_bytes(),
        b"AIFFCOMM\0\0\0\x12\0\x01",
        &stated_frames.to_be_bytes(),
        // 16 bits, and 48,000 as a float of 80 bits.
        b"\0\x10\x40\x0E\xBB\x80\0\0\0\0\0\0SSND",
        &(8 + 2 * stated_frames).to_be_bytes(),
        &[0; 8],
        &pcm(samples, i16::to_be_bytes),
    ];
    parts.concat()
}

/// A length of −1 means up to the end of the file.
pub fn caf(samples: &[f32], stated_bytes: i64) -> Vec<u8> {
    let parts: [&[u8]; 8] = [
        b"caff\0\x01\0\0desc\0\0\0\0\0\0\0\x20",
        &f64::from(RATE_HZ).to_be_bytes(),
        b"lpcm",
        &[0u32, 2, 1, 1, 16].map(u32::to_be_bytes).concat(),
        b"data",
        &stated_bytes.to_be_bytes(),
        &[0; 4],
        &pcm(samples, i16::to_be_bytes),
    ];
    parts.concat()
}

pub fn ogg_opus(samples: &[f32]) -> Vec<u8> {
    let mut encoder = OpusEncoder::new(RATE_HZ as i32, 1, Application::Audio).unwrap();
    let mut writer =
        OggOpusWriter::new(Vec::new(), OpusHead::for_encoder(&encoder, RATE_HZ)).unwrap();
    let mut packet = vec![0; MAX_PACKET_BYTES];
    for frame in samples.chunks_exact(960) {
        let length = encoder.encode(frame, 960, &mut packet).unwrap();
        writer.write_packet(&packet[..length]).unwrap();
    }
    writer.finish().unwrap()
}
