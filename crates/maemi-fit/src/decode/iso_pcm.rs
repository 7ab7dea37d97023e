//! PCM in MP4 as ISO/IEC 23003-5 has it. Symphonia finds such a track's packets, but not its format.

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::*;

/// The track's id and its format, from bytes that hold the file's index.
pub fn track_in(index: &[u8]) -> Option<(u32, AudioCodecParameters)> {
    let config = index.windows(8).position(|it| it == b"\0\0\0\x0EpcmC")? + 8;
    // The contents of the nearest box of this kind before it.
    let before =
        |kind: &[u8]| Some(&index[index[..config].windows(4).rposition(|it| it == kind)? + 4..]);
    // Version 1 of a box has two times of 64 bits before its first number, and version 0 of 32.
    let first_number = |contents: &[u8]| {
        let at = if *contents.first()? == 1 { 20 } else { 12 };
        Some(u32::from_be_bytes(*contents.get(at..)?.first_chunk()?))
    };
    let entry = before(b"stsd")?.get(8..)?;
    let is_float = entry.get(4..8)? == b"fpcm";
    let channels = u16::from_be_bytes(*entry.get(24..)?.first_chunk()?);
    let [flags, bits] = *index.get(config + 4..)?.first_chunk()?;
    let [big_endian, little_endian] = match (is_float, bits) {
        (false, 16) => [CODEC_ID_PCM_S16BE, CODEC_ID_PCM_S16LE],
        (false, 24) => [CODEC_ID_PCM_S24BE, CODEC_ID_PCM_S24LE],
        (false, 32) => [CODEC_ID_PCM_S32BE, CODEC_ID_PCM_S32LE],
        (true, 32) => [CODEC_ID_PCM_F32BE, CODEC_ID_PCM_F32LE],
        (true, 64) => [CODEC_ID_PCM_F64BE, CODEC_ID_PCM_F64LE],
        _ => return None,
    };
    let mut params = AudioCodecParameters::new();
    params
        .for_codec(if flags & 1 == 1 { little_endian } else { big_endian })
        // The entry's own rate ends at 65,535 Hz. The track counts its time in frames.
        .with_sample_rate(first_number(before(b"mdhd")?)?)
        .with_channels(Channels::Discrete(channels))
        .with_bits_per_sample(bits.into())
        .with_bits_per_coded_sample(bits.into())
        .with_max_frames_per_packet(1 << 12);
    Some((first_number(before(b"tkhd")?)?, params))
}
