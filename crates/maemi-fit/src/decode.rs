//! Reads a sound file from start to end, a packet at a time.

use anyhow::{Context, Result, anyhow, bail, ensure};
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use symphonia::core::codecs::audio::AudioDecoderOptions;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatOptions, TrackType, probe::Hint};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::meta::MetadataOptions;

pub const MAX_HOURS: f64 = 3.0;
pub const EXTENSIONS: &[&str] =
    &["wav", "flac", "mp3", "ogg", "oga", "aif", "aiff", "m4a", "aac", "mp4", "mov", "3gp"];
const RATES_HZ: std::ops::RangeInclusive<u32> = 4000..=768_000;
const KINDS: &str =
    "Maemi reads WAV, FLAC, MP3, Ogg Vorbis, AIFF, and AAC or ALAC in M4A, MP4 and MOV";

/// Some frames, with the samples of their channels side by side.
pub struct Packet<'a> {
    pub samples: &'a [f32],
    pub channels: usize,
    pub rate_hz: u32,
}

/// `take` may end the reading early. Returns how many packets were damaged and left out.
pub fn decode(path: &Path, take: impl FnMut(Packet) -> Result<ControlFlow<()>>) -> Result<usize> {
    // A decoder that trips over a damaged file must not take a host with it.
    catch_unwind(AssertUnwindSafe(|| read(path, take)))
        .unwrap_or_else(|_| Err(anyhow!("it is damaged, and cannot be decoded")))
}

fn read(path: &Path, mut take: impl FnMut(Packet) -> Result<ControlFlow<()>>) -> Result<usize> {
    let metadata = path.metadata()?;
    ensure!(metadata.is_file(), "it is not a file");
    ensure!(metadata.len() > 0, "it is empty");
    let stream = MediaSourceStream::new(Box::new(File::open(path)?), Default::default());
    let mut format = symphonia::default::get_probe()
        .probe(&Hint::new(), stream, FormatOptions::default(), MetadataOptions::default())
        .map_err(|error| match error {
            Error::Unsupported(_) if starts_as_sound(path) => anyhow!("it is damaged or cut short"),
            Error::Unsupported(_) => anyhow!("it is no sound file of a known kind: {KINDS}"),
            error => damage(&error),
        })?;
    let track = format.default_track(TrackType::Audio).context("it has no sound track")?;
    let unknown = || format!("its codec is not supported, as Opus and AMR are not: {KINDS}");
    let params = track.codec_params.as_ref().and_then(|it| it.audio()).with_context(unknown)?;
    if let Some((frames, rate_hz)) = track.num_frames.zip(params.sample_rate) {
        check_length(frames, rate_hz)?;
    }
    let decoder = symphonia::default::get_codecs()
        .make_audio_decoder(params, &AudioDecoderOptions::default());
    let refusal = |error: Error| match error {
        Error::Unsupported(what) if what.starts_with("aac") => anyhow!(
            "its kind of AAC is not supported: only plain AAC with one or two channels is, so convert it to WAV"
        ),
        error => anyhow!("{} ({error})", unknown()),
    };
    let (mut decoder, id) = (decoder.map_err(refusal)?, track.id);
    let (mut samples, mut frames, mut damaged, mut first_rate_hz) = (Vec::<f32>::new(), 0, 0, None);
    loop {
        let packet = match format.next_packet() {
            Ok(Some(packet)) if packet.track_id != id => continue,
            Ok(Some(packet)) => packet,
            Ok(None) | Err(Error::ResetRequired) => break,
            Err(error) if frames == 0 => return Err(damage(&error)),
            Err(_) => return Ok(damaged + 1),
        };
        let Ok(sound) = decoder.decode(&packet) else {
            damaged += 1;
            continue;
        };
        let (rate_hz, channels) = (sound.spec().rate(), sound.spec().channels().count());
        ensure!(
            RATES_HZ.contains(&rate_hz) && channels > 0,
            "its sample rate of {rate_hz} Hz is not between 4 and 768 kHz"
        );
        ensure!(
            *first_rate_hz.get_or_insert(rate_hz) == rate_hz,
            "its sample rate changes on the way"
        );
        samples.resize(sound.samples_interleaved(), 0.0);
        sound.copy_to_slice_interleaved(&mut samples);
        samples.iter_mut().for_each(|it| *it = if it.abs() < 1e10 { *it } else { 0.0 });
        frames += (samples.len() / channels) as u64;
        check_length(frames, rate_hz)?;
        if take(Packet { samples: &samples, channels, rate_hz })?.is_break() {
            break;
        }
    }
    match (frames, damaged) {
        (0, 0) => bail!("it holds no sound"),
        (0, _) => bail!("it is damaged: none of its sound can be decoded"),
        _ => Ok(damaged),
    }
}

/// Whether the file has the signature of MP4 or FLAC. The first keeps its index at its very end.
fn starts_as_sound(path: &Path) -> bool {
    let mut start = [0; 8];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && (start.ends_with(b"ftyp") || start.starts_with(b"fLaC"))
}

fn damage(error: &Error) -> anyhow::Error {
    match error {
        Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            anyhow!("it is damaged: it ends too soon")
        }
        Error::IoError(error) => anyhow!("{error}"),
        error => anyhow!("it is damaged: {error}"),
    }
}

fn check_length(frames: u64, rate_hz: u32) -> Result<()> {
    let hours = frames as f64 / f64::from(rate_hz.max(1)) / 3600.0;
    ensure!(
        hours <= MAX_HOURS,
        "it is longer than {MAX_HOURS} hours, which is the limit: cut out the part with the cicada"
    );
    Ok(())
}
