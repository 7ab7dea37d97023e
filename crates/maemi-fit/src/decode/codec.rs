//! From a track's packets to samples. Symphonia has no decoder for Opus, so that has its own.

use anyhow::{Context, Result, anyhow};
use opus_pure::{MAX_PACKET_SAMPLES, OpusMSDecoder};
use symphonia::core::codecs::audio::well_known::{CODEC_ID_MP3, CODEC_ID_OPUS};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::packet::Packet;

const OPUS_RATE_HZ: u32 = 48_000;
/// Places in the header of RFC 7845, section 5.1.
const OPUS_CHANNELS_AT: usize = 9;
const OPUS_FAMILY_AT: usize = 18;

pub enum Codec {
    Symphonia(Box<dyn AudioDecoder>),
    Opus(Box<OpusMSDecoder>),
}

impl Codec {
    /// `None` for a codec that is not known at all.
    pub fn new(params: &AudioCodecParameters) -> Option<Result<Self>> {
        if params.codec == CODEC_ID_OPUS {
            return Some(
                Self::opus(params).context("its Opus header is damaged, or of a rare kind"),
            );
        }
        // An MP3 file's length is a guess, or that of its first part. Trimming would cut it there.
        let options = AudioDecoderOptions::default().gapless(params.codec != CODEC_ID_MP3);
        let codecs = symphonia::default::get_codecs();
        codecs.get_audio_decoder(params.codec)?;
        Some(match codecs.make_audio_decoder(params, &options) {
            Ok(decoder) => Ok(Self::Symphonia(decoder)),
            Err(Error::Unsupported(what)) if what.starts_with("aac") => Err(anyhow!(
                "its kind of AAC is not supported: only plain AAC with one or two channels is, so convert it to WAV"
            )),
            Err(error) => {
                Err(anyhow!("its sound cannot be decoded ({error}), so convert it to WAV"))
            }
        })
    }

    fn opus(params: &AudioCodecParameters) -> Option<Self> {
        // In CAF, as in an iPhone's voice messages, it has no such header and at most two channels.
        let (channels, family) = match params.extra_data.as_deref() {
            Some(header) if header.starts_with(b"OpusHead") => {
                (usize::from(*header.get(OPUS_CHANNELS_AT)?), *header.get(OPUS_FAMILY_AT)?)
            }
            _ => (params.channels.as_ref()?.count(), 0),
        };
        let decoder = OpusMSDecoder::new(OPUS_RATE_HZ as i32, channels, family);
        Some(Self::Opus(Box::new(decoder.ok()?)))
    }

    /// A decoder of MP3 keeps to the rate and the channels of its first packet. Where files have been
    /// joined, a new one may read what it has refused.
    pub fn renew(&mut self) {
        if let Self::Symphonia(decoder) = self
            && decoder.codec_params().codec == CODEC_ID_MP3
            && let Some(Ok(new)) = Self::new(decoder.codec_params())
        {
            *self = new;
        }
    }

    /// Fills `samples`, with the channels side by side. Returns the rate and the count of channels,
    /// or `None` for a damaged packet.
    pub fn decode(&mut self, packet: &Packet, samples: &mut Vec<f32>) -> Option<(u32, usize)> {
        match self {
            Self::Symphonia(decoder) => {
                let sound = decoder.decode(packet).ok()?;
                samples.resize(sound.samples_interleaved(), 0.0);
                sound.copy_to_slice_interleaved(&mut *samples);
                Some((sound.spec().rate(), sound.spec().channels().count()))
            }
            Self::Opus(decoder) => {
                let channels = decoder.channels();
                samples.resize(MAX_PACKET_SAMPLES * channels, 0.0);
                let frames = decoder.decode(&packet.data, MAX_PACKET_SAMPLES, samples).ok()?;
                samples.truncate(frames * channels);
                Some((OPUS_RATE_HZ, channels))
            }
        }
    }
}
