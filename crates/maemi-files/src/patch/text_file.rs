//! Text files as editors really save them.

use crate::input::read_at_most;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_KR, Encoding, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fmt;
use std::path::Path;

/// The largest published scale takes under 100 KiB.
pub const MAX_TEXT_MIB: u64 = 1;

/// What is wrong with a file, and where.
#[derive(Clone, Debug, PartialEq)]
pub struct FileError {
    pub file: String,
    /// Counted from 1.
    pub line: Option<usize>,
    pub cause: String,
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}, line {line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}

impl std::error::Error for FileError {}

#[derive(Clone, Debug, PartialEq)]
pub struct TextFile {
    /// What messages call it.
    pub name: String,
    /// Its lines end in a line feed alone.
    pub text: String,
}

impl TextFile {
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let name = path.display().to_string();
        let cause = match read_at_most(path, MAX_TEXT_MIB) {
            Ok(Some(bytes)) => return Ok(Self::decode(&name, &bytes)),
            Ok(None) => format!("larger than the limit of {MAX_TEXT_MIB} MiB"),
            Err(error) => format!("cannot read it: {error}"),
        };
        Err(FileError { file: name, line: None, cause })
    }

    /// Takes UTF-8 and UTF-16 with or without a byte order mark, CP949, Shift-JIS and Latin-1.
    pub fn decode(name: &str, bytes: &[u8]) -> Self {
        let encoding: &Encoding = match bytes {
            [0, 1..=127, ..] => UTF_16BE,
            [1..=127, 0, ..] => UTF_16LE,
            _ if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
            _ => legacy_encoding(bytes),
        };
        let text = encoding.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n");
        // DOS ended files with Ctrl-Z, and word processors put in no-break spaces.
        let text = text.trim_end_matches('\u{1a}').replace('\u{a0}', " ");
        Self { name: name.to_owned(), text }
    }

    pub fn error(&self, line: impl Into<Option<usize>>, cause: impl ToString) -> FileError {
        FileError { file: self.name.clone(), line: line.into(), cause: cause.to_string() }
    }
}

/// A name is too short for the detector's statistics alone, so a text that spells nothing but
/// common Hangul, or has kana, goes by that.
fn legacy_encoding(bytes: &[u8]) -> &'static Encoding {
    let letters = |encoding: &'static Encoding| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        Some(text.chars().filter(|letter| !letter.is_ascii()).collect::<Vec<_>>())
    };
    let high_bytes = bytes.iter().filter(|&&byte| byte > 0xA0).count();
    let is_hangul = |letter: &char| ('가'..='힣').contains(letter);
    let is_kana = |letter: &char| ('ぁ'..='ー').contains(letter);
    // Signs such as × and ％ start with the byte 0x81, which Latin-1 does not use.
    let is_sign = |letter: &char| !letter.is_alphabetic() || ('！'..='～').contains(letter);
    if letters(SHIFT_JIS)
        .is_some_and(|it| it.iter().any(is_kana) || bytes.contains(&0x81) && it.iter().all(is_sign))
    {
        return SHIFT_JIS;
    }
    // Both bytes of a common syllable are high, where an accented letter stands beside a plain one.
    if letters(EUC_KR).is_some_and(|it| it.iter().all(is_hangul) && 2 * it.len() == high_bytes) {
        return EUC_KR;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guesses = [None, Some(&b"jp"[..])].map(|tld| detector.guess(tld, Utf8Detection::Deny));
    let has_high_pair = bytes.windows(2).any(|pair| !pair[0].is_ascii() && !pair[1].is_ascii());
    // Kanji read as CP949 spell only rare syllables. The common ones are in these rows.
    let is_common = |pair: &[u8]| matches!(pair, [0xB0..=0xC8, 0xA1..=0xFE]);
    match guesses {
        [guess, _] if guess == EUC_KR && bytes.windows(2).any(is_common) => EUC_KR,
        [guess, hinted] if has_high_pair && guess != WINDOWS_1252 && hinted == SHIFT_JIS => {
            SHIFT_JIS
        }
        _ => WINDOWS_1252,
    }
}
