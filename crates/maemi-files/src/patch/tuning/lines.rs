//! What scales and keymaps share: `!` comments, and one value a line with a label after it.

use crate::patch::{FileError, TextFile};
use std::ops::RangeInclusive;

/// Of pitches in a scale or keys in a mapping. Published scales stop at a few thousand.
pub const MAX_COUNT: i64 = 65_536;

#[derive(Clone, Copy)]
pub struct Line<'a> {
    file: &'a TextFile,
    /// Counted from 1.
    number: usize,
    /// Trimmed.
    pub text: &'a str,
}

/// Every line but the comments.
pub fn lines(file: &TextFile) -> Result<impl Iterator<Item = Line<'_>> + Clone, FileError> {
    let all = file.text.lines().enumerate();
    let all = all.map(move |(index, text)| Line { file, number: index + 1, text: text.trim() });
    match all.clone().find(|line| line.text.contains(|it| it < '\t')) {
        Some(line) => Err(line.error("not a text file: it holds binary data")),
        None => Ok(all.filter(|line| !line.text.starts_with('!'))),
    }
}

impl<'a> Line<'a> {
    pub fn error(&self, cause: impl ToString) -> FileError {
        self.file.error(self.number, cause)
    }

    pub fn expected(&self, what: &str) -> FileError {
        self.error(format!("expected {what}, found {:?}", shorten(self.text, 40)))
    }

    /// Splits off the signed decimal number that starts the line, which may be empty.
    pub fn split_number(&self) -> Result<(&'a str, &'a str), FileError> {
        let unsigned = self.text.strip_prefix(['+', '-']).unwrap_or(self.text);
        let rest = unsigned.trim_start_matches(|it: char| it.is_ascii_digit() || it == '.');
        if rest.strip_prefix(',').is_some_and(starts_with_digit) {
            return Err(self.expected("a number with a decimal point and no comma"));
        }
        Ok(self.text.split_at(self.text.len() - rest.len()))
    }

    pub fn integer(&self, what: &str, range: RangeInclusive<i64>) -> Result<i64, FileError> {
        let value = self.split_number().ok().filter(|(_, rest)| is_label(rest));
        let value = value.and_then(|(number, _)| number.parse().ok());
        value.filter(|value| range.contains(value)).ok_or_else(|| {
            self.expected(&format!("{what} from {} to {}", range.start(), range.end()))
        })
    }
}

/// Whether what follows a number can be ignored. Ignoring the end of `7\12`, `3:2`, `1.5/1` or
/// `1.2e3` would give a wrong pitch.
pub fn is_label(rest: &str) -> bool {
    let continues = |text: &str, signs: &[char]| {
        let operand = text.strip_prefix(signs).map(|it| it.trim_start_matches([' ', '+', '-']));
        operand.is_some_and(starts_with_digit)
    };
    match rest.chars().next() {
        None | Some('!') => true,
        Some(first) if first.is_whitespace() => {
            !continues(rest.trim_start(), &['/', '\\', ':', '*', '^'])
        }
        Some(first) if first.is_alphabetic() => !continues(rest, &['e', 'E', 'x']),
        Some(',' | ';') => !starts_with_digit(&rest[1..]),
        Some(first) => matches!(first, '¢' | '#' | '('),
    }
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|it: char| it.is_ascii_digit())
}

/// Fit to show on one line.
pub fn shorten(text: &str, max_chars: usize) -> String {
    let mut chars = text.chars().map(|it| if it.is_control() { ' ' } else { it });
    let mut short: String = chars.by_ref().take(max_chars).collect();
    short.extend(chars.next().map(|_| '…'));
    short
}
