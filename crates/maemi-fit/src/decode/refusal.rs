//! The true cause for a file that cannot be read, from the marks that its formats leave in it.

use anyhow::anyhow;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;
use symphonia::core::errors::Error;

const KINDS: &str = "Maemi reads WAV, FLAC, MP3, Ogg Vorbis, Opus, AIFF, CAF, WebM, \
                     and AAC, ALAC or PCM in M4A, MP4 and MOV";
/// A container's index stands at its start or at its end.
const SEARCHED_BYTES: u64 = 4 << 20;

const AMR: &str = "AMR, a codec for speech that keeps too little of a cicada";
/// What marks each codec that Maemi lacks, in one container or another.
const CODECS: [(&[u8], &str); 14] = [
    (b"#!AMR", AMR),
    (b"\0samr", AMR),
    (b"\0sawb", AMR),
    (b"damr", AMR),
    (b"#!SILK", "SILK, a codec for speech"),
    (b"Speex   ", "Speex, a codec for speech"),
    (b"dac3", "Dolby AC-3"),
    (b"dec3", "Dolby AC-3"),
    (b"A_AC3", "Dolby AC-3"),
    (b"A_EAC3", "Dolby AC-3"),
    (b"A_DTS", "DTS"),
    (b"\x30\x26\xB2\x75\x8E\x66\xCF\x11", "Windows Media"),
    (b".snd\0\0\0", "in Sun's AU format"),
    (b"wvpk", "WavPack"),
];

/// The start of the file, and then its end.
pub fn both_ends(path: &Path) -> std::io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    (&file).take(SEARCHED_BYTES).read_to_end(&mut bytes)?;
    let end = file.metadata()?.len().saturating_sub(SEARCHED_BYTES).max(SEARCHED_BYTES);
    file.seek(SeekFrom::Start(end))?;
    file.take(SEARCHED_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn has(bytes: &[u8], mark: &[u8]) -> bool {
    bytes.windows(mark.len()).any(|window| window == mark)
}

fn known_codec(bytes: &[u8]) -> Option<anyhow::Error> {
    let (_, name) = CODECS.iter().find(|(mark, _)| has(bytes, mark))?;
    Some(anyhow!("its sound is {name}, which is not supported: {KINDS}"))
}

/// For a file whose container cannot be opened.
pub fn of_container(path: &Path, error: &Error) -> anyhow::Error {
    let bytes = both_ends(path).unwrap_or_default();
    let is_mp4 = bytes.get(4..8) == Some(b"ftyp");
    known_codec(&bytes).unwrap_or_else(|| match error {
        _ if is_mp4 && !has(&bytes, b"moov") => {
            anyhow!("it is damaged or cut short: its index is missing, as when a recording is not stopped")
        }
        Error::Unsupported(what) if what.starts_with("wav") && what.contains("format") => {
            anyhow!("its WAV codec is not supported: only PCM, float, A-law, µ-law and ADPCM are")
        }
        Error::Unsupported(_) if is_mp4 || bytes.starts_with(b"fLaC") => {
            anyhow!("it is damaged or cut short, or of a rare kind ({error})")
        }
        Error::Unsupported(_) => anyhow!("it is no sound file of a known kind: {KINDS}"),
        error => damage(error),
    })
}

/// For a file with no track that can be decoded.
pub fn of_tracks(path: &Path, has_sound_track: bool) -> anyhow::Error {
    let bytes = both_ends(path).unwrap_or_default();
    known_codec(&bytes).unwrap_or_else(|| {
        if has_sound_track || has(&bytes, b"\0soun") {
            anyhow!("its codec is not supported: {KINDS}")
        } else {
            anyhow!("it has no sound track")
        }
    })
}

pub fn damage(error: &Error) -> anyhow::Error {
    match error {
        Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            anyhow!("it is damaged: it ends too soon")
        }
        Error::IoError(error) => anyhow!("{error}"),
        error => anyhow!("it is damaged: {error}"),
    }
}
