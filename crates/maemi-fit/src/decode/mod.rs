//! Reads a sound file from start to end, a packet at a time. Its own word for its length is not
//! trusted.

mod chunks;
mod codec;
mod iso_pcm;
mod refusal;

use anyhow::{Result, anyhow, bail, ensure};
use chunks::Mended;
use codec::Codec;
use std::fs::File;
use std::io::ErrorKind;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType, probe::Hint};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::meta::MetadataOptions;

pub const MAX_HOURS: f64 = 3.0;
pub const EXTENSIONS: &[&str] = &[
    "wav", "flac", "mp3", "ogg", "oga", "aif", "aiff", "m4a", "aac", "mp4", "mov", "3gp", "opus",
    "webm", "weba", "mka", "mkv", "caf", "aifc", "rf64", "w64", "bwf", "m4v",
];
const RATES_HZ: std::ops::RangeInclusive<u32> = 4000..=768_000;
/// No codec keeps a sound in less. A file that would have less has a wrong length in its header.
const LEAST_BYTES_PER_S: u64 = 700;

/// Some frames, with the samples of their channels side by side.
pub struct Packet<'a> {
    pub samples: &'a [f32],
    pub channels: usize,
    pub rate_hz: u32,
}

/// What was wrong with a file that could be read all the same.
#[derive(Default)]
pub struct Flaws {
    /// They were left out.
    pub has_damaged_packets: bool,
    pub has_wrong_length: bool,
    /// A part has another sample rate than the start, and was left out.
    pub has_other_rate: bool,
    /// Another WAV or FLAC file follows the first, and was left out.
    pub has_more: bool,
}

/// `take` may end the reading early.
pub fn decode(path: &Path, take: impl FnMut(Packet) -> Result<ControlFlow<()>>) -> Result<Flaws> {
    // A decoder that trips over a damaged file must not take a host with it.
    catch_unwind(AssertUnwindSafe(|| read(path, take)))
        .unwrap_or_else(|_| Err(anyhow!("it is damaged, and cannot be decoded")))
}

fn read(path: &Path, mut take: impl FnMut(Packet) -> Result<ControlFlow<()>>) -> Result<Flaws> {
    let mut flaws = Flaws::default();
    let mut format = open(path, &mut flaws)?;
    let (mut track, mut codec) = choose_track(&*format, path)?;
    let is_streamed = format.media_info().duration.is_none_or(|it| it.is_zero());
    let mut samples = Vec::<f32>::new();
    let mut frames = 0;
    let mut first_rate_hz = None;
    loop {
        let packet = match format.next_packet() {
            Ok(Some(packet)) if packet.track_id != track => continue,
            Ok(Some(packet)) => packet,
            Ok(None) => {
                flaws.has_more |= chunks::has_second_flac(File::open(path)?).unwrap_or(false);
                break;
            }
            // Another recording has been joined to this one.
            Err(Error::ResetRequired) => {
                (track, codec) = choose_track(&*format, path)?;
                continue;
            }
            Err(error) if frames == 0 => return Err(refusal::damage(&error)),
            // A browser's recorder states no length, and its file just ends.
            Err(Error::IoError(error))
                if error.kind() == ErrorKind::UnexpectedEof && is_streamed =>
            {
                break;
            }
            Err(_) => return Ok(Flaws { has_damaged_packets: true, ..flaws }),
        };
        let decoded = codec.decode(&packet, &mut samples).or_else(|| {
            codec.renew();
            codec.decode(&packet, &mut samples)
        });
        let Some((rate_hz, channels)) = decoded else {
            flaws.has_damaged_packets = true;
            continue;
        };
        ensure!(
            RATES_HZ.contains(&rate_hz) && channels > 0,
            "its sample rate of {rate_hz} Hz is not between 4 and 768 kHz"
        );
        flaws.has_other_rate |= *first_rate_hz.get_or_insert(rate_hz) != rate_hz;
        if first_rate_hz != Some(rate_hz) {
            continue;
        }
        samples.iter_mut().for_each(|it| *it = if it.abs() < 1e10 { *it } else { 0.0 });
        frames += (samples.len() / channels) as u64;
        check_length(frames, rate_hz)?;
        if take(Packet { samples: &samples, channels, rate_hz })?.is_break() {
            break;
        }
    }
    match (frames, flaws.has_damaged_packets) {
        (0, false) => bail!("it holds no sound"),
        (0, true) => bail!("it is damaged: none of its sound can be decoded"),
        _ => Ok(flaws),
    }
}

fn open(path: &Path, flaws: &mut Flaws) -> Result<Box<dyn FormatReader>> {
    let metadata = path.metadata()?;
    ensure!(metadata.is_file(), "it is not a file");
    ensure!(metadata.len() > 0, "it is empty");
    let source: Box<dyn MediaSource> = match Mended::of(File::open(path)?) {
        Some(mended) => {
            flaws.has_wrong_length = mended.had_wrong_length;
            flaws.has_more = mended.has_more;
            Box::new(mended)
        }
        None => Box::new(File::open(path)?),
    };
    let stream = MediaSourceStream::new(source, Default::default());
    symphonia::default::get_probe()
        .probe(&Hint::new(), stream, FormatOptions::default(), MetadataOptions::default())
        .map_err(|error| refusal::of_container(path, &error))
}

/// The file's own choice if that can be decoded, or else the first that can.
fn choose_track(format: &dyn FormatReader, path: &Path) -> Result<(u32, Codec)> {
    let mut refusal = None;
    let mut has_sound_track = false;
    for track in format.default_track(TrackType::Audio).into_iter().chain(format.tracks()) {
        let Some(params) = track.codec_params.as_ref().and_then(|it| it.audio()) else { continue };
        has_sound_track = true;
        match Codec::new(params) {
            Some(Ok(codec)) => {
                // A file that really is too long is refused before hours of it are read.
                if let Some((frames, rate_hz)) = track.num_frames.zip(params.sample_rate)
                    && frames / u64::from(rate_hz.max(1))
                        < path.metadata()?.len() / LEAST_BYTES_PER_S
                {
                    check_length(frames, rate_hz)?;
                }
                return Ok((track.id, codec));
            }
            Some(Err(error)) => refusal = refusal.or(Some(error)),
            None => {}
        }
    }
    if let Some((id, params)) = iso_pcm::track_in(&refusal::both_ends(path)?)
        && let Some(codec) = Codec::new(&params)
    {
        return Ok((id, codec?));
    }
    Err(refusal.unwrap_or_else(|| refusal::of_tracks(path, has_sound_track)))
}

fn check_length(frames: u64, rate_hz: u32) -> Result<()> {
    let hours = frames as f64 / f64::from(rate_hz.max(1)) / 3600.0;
    ensure!(
        hours <= MAX_HOURS,
        "it is longer than {MAX_HOURS} hours, which is the limit: cut out the part with the cicada"
    );
    Ok(())
}
