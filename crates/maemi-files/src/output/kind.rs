//! The one check that keeps an output from replacing a file of another kind.

use crate::patch::{Preset, TextFile};
use anyhow::{Result, bail};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// What is to be written.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    Sound,
    Picture,
    Preset,
}

const SOUND: &str = "a sound file";
const PICTURE: &str = "a picture";
const PRESET: &str = "a preset";
const MIDI: &str = "a MIDI file";
const OTHER: &str = "a file of another kind";

/// The first bytes of each kind, where `?` is any byte.
const SIGNATURES: [(&[u8], &str); 14] = [
    (b"RIFF????WAVE", SOUND),
    (b"RF64", SOUND),
    (b"fLaC", SOUND),
    (b"\x89PNG", PICTURE),
    (b"MThd", MIDI),
    (b"RIFF????RMID", MIDI),
    (b"ID3", "an MP3 file"),
    (b"OggS", "an Ogg file"),
    (b"FORM", "an AIFF file"),
    (b"caff", "a CAF file"),
    (b"????ftyp", "a voice memo or a video"),
    (b"\xFF\xD8\xFF", "a JPEG picture"),
    (b"%PDF", "a PDF document"),
    (b"PK\x03\x04", "an archive or a document"),
];
/// A preset that has a mistake still has one of these.
const PRESET_LINES: [&str; 5] = ["format", "category", "song", "[params]", "[routes]"];

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Sound => SOUND,
            Self::Picture => PICTURE,
            Self::Preset => PRESET,
        }
    }

    fn endings(self) -> &'static [&'static str] {
        match self {
            Self::Sound => &["wav", "flac"],
            Self::Picture => &["png"],
            Self::Preset => &["toml"],
        }
    }

    /// Fails if `path` is a file that holds something else.
    pub(super) fn check(self, path: &Path) -> Result<()> {
        // Reading a pipe would take what is meant for another.
        if !path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0) {
            return Ok(());
        }
        let ending = path.extension().unwrap_or_default();
        let has_own_ending = self.endings().iter().any(|it| ending.eq_ignore_ascii_case(it));
        match recognise(path) {
            Some(kind) if kind == self.name() => Ok(()),
            // What a failed program has left under such a name is nobody's work.
            None if has_own_ending => Ok(()),
            kind => bail!(
                "{}: it is {}, and would be replaced by {}; choose another name, or delete it first",
                super::cannot_write(path),
                kind.unwrap_or(OTHER),
                self.name()
            ),
        }
    }
}

fn recognise(path: &Path) -> Option<&'static str> {
    let mut start = Vec::new();
    File::open(path).ok()?.take(12).read_to_end(&mut start).ok()?;
    let fits = |signature: &[u8]| {
        start.len() >= signature.len()
            && signature.iter().zip(&start).all(|(a, b)| *a == b'?' || a == b)
    };
    if let Some((_, kind)) = SIGNATURES.iter().find(|(signature, _)| fits(signature)) {
        return Some(kind);
    }
    let file = TextFile::read(path).ok()?;
    let is_presets =
        |line: &str| PRESET_LINES.contains(&line.split('=').next().unwrap_or(line).trim());
    if Preset::parse(&file).is_ok() || file.text.lines().any(is_presets) {
        return Some(PRESET);
    }
    file.text.parse::<toml::Table>().is_ok_and(|it| !it.is_empty()).then_some("a file of settings")
}
