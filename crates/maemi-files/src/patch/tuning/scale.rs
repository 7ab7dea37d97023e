//! Reads a scale: `.scl`, or Ableton's `.ascl`, whose additions are all comments.

use super::lines::{Line, MAX_COUNT, is_label, lines, shorten};
use crate::patch::{FileError, TextFile};
use std::f64::consts::LOG2_10;

const OCTAVE_CENTS: f64 = 1200.0;

/// A bare whole number this large is more likely cents that lack their point than a harmonic.
const DOUBTFUL_RATIO: u32 = 100;

pub struct Scale {
    description: String,
    /// From degree 1 to the period, so never empty. Degree 0 is at 0 cents.
    pitches_cents: Vec<f64>,
    pub warning: Option<FileError>,
}

impl Scale {
    pub fn equal_temperament() -> Self {
        let pitches_cents = (1..=12).map(|step| f64::from(step) * 100.0).collect();
        Self { description: String::new(), pitches_cents, warning: None }
    }

    pub fn parse(file: &TextFile) -> Result<Self, FileError> {
        let mut lines = lines(file)?;
        let first = lines.next().map_or("", |line| line.text);
        let mut values = lines.filter(|line| !line.text.is_empty());
        Self::parse_values(file, first, values.clone()).or_else(|error| match values.next() {
            // A blank first line is the description, unless it proves to be a stray before it.
            Some(next) if first.is_empty() && count(next).is_err() => {
                Self::parse_values(file, next.text, values).map_err(|_| error)
            }
            _ => Err(error),
        })
    }

    fn parse_values<'a>(
        file: &TextFile,
        description: &str,
        mut values: impl Iterator<Item = Line<'a>>,
    ) -> Result<Self, FileError> {
        let count_line = values.next().ok_or_else(|| {
            file.error(file.text.lines().count().max(1), "the file ends before the number of notes")
        })?;
        let count = count(count_line)?;
        let (mut pitches_cents, mut warning) = (Vec::new(), None);
        for line in values.by_ref().take(count) {
            pitches_cents.push(pitch_cents(line)?);
            warning = warning.or_else(|| doubt(line));
        }
        // Prose may follow the pitches, but one more pitch means that the count is wrong.
        let found = pitches_cents.len() + values.take_while(|&it| pitch_cents(it).is_ok()).count();
        if found != count {
            let cause = format!("the number of notes is {count}, but the file lists {found}");
            return Err(count_line.error(cause));
        }
        Ok(Self { description: shorten(description, 60), pitches_cents, warning })
    }

    pub fn size(&self) -> i64 {
        self.pitches_cents.len() as i64
    }

    /// Degrees outside the scale repeat it at its last pitch.
    pub fn degree_cents(&self, degree: i64) -> f64 {
        let period_cents = self.pitches_cents[self.pitches_cents.len() - 1];
        let step = degree.rem_euclid(self.size()) as usize;
        let step_cents = step.checked_sub(1).map_or(0.0, |index| self.pitches_cents[index]);
        degree.div_euclid(self.size()) as f64 * period_cents + step_cents
    }

    pub fn summary(&self) -> String {
        let plural = if self.size() == 1 { "" } else { "s" };
        let colon = if self.description.is_empty() { "" } else { ": " };
        format!("{} note{plural}{colon}{}", self.size(), self.description)
    }
}

/// The format allows 0, but such a scale has no period to fill a keyboard with.
fn count(line: Line) -> Result<usize, FileError> {
    Ok(line.integer("the number of notes", 1..=MAX_COUNT)? as usize)
}

/// A number with a point is cents; any other is a ratio.
fn pitch_cents(line: Line) -> Result<f64, FileError> {
    let not_a_pitch = || line.expected("a pitch, such as 701.955 or 3/2");
    let (number, rest) = line.split_number()?;
    if number.contains('.') {
        let cents = number.parse().ok().filter(|cents: &f64| cents.is_finite() && is_label(rest));
        return cents.ok_or_else(not_a_pitch);
    }
    let (denominator, label) = match rest.trim_start().strip_prefix('/').map(str::trim_start) {
        Some(below) => below.split_at(below.find(|it| !is_integer_char(it)).unwrap_or(below.len())),
        None if !number.is_empty() && suggests_cents(rest) => {
            return Err(line.expected("cents with a decimal point, such as 700.0, or a ratio"));
        }
        None => ("1", rest),
    };
    match (log2(number), log2(denominator)) {
        (Some(above), Some(below)) if is_label(label) => Some(OCTAVE_CENTS * (above - below))
            .filter(|cents| cents.is_finite())
            .ok_or_else(|| line.expected("a ratio of two numbers above zero")),
        _ => Err(not_a_pitch()),
    }
}

fn is_integer_char(it: char) -> bool {
    it.is_ascii_digit() || it == '-'
}

/// What follows the whole number in `700 cents`, `700c` or `1 200.0`. In `2 c` it names a note.
fn suggests_cents(rest: &str) -> bool {
    let word = rest.trim_start().split([' ', '\t', '!']).next().unwrap_or_default().to_lowercase();
    let is_number = word.starts_with(|it: char| it.is_ascii_digit()) && word.parse::<f64>().is_ok();
    let is_unit = matches!(word.as_str(), "cent" | "cents" | "ct" | "cts" | "¢");
    is_number || is_unit || (word == "c" && rest.starts_with('c'))
}

/// Of a whole number of any length. Not finite unless the number is above zero.
fn log2(number: &str) -> Option<f64> {
    let digits = number.strip_prefix(['+', '-']).unwrap_or(number);
    if digits.is_empty() || !digits.bytes().all(|it| it.is_ascii_digit()) {
        return None;
    }
    let digits = digits.trim_start_matches('0');
    // An f64 holds no more digits than these.
    let (head, tail) = digits.split_at(digits.len().min(18));
    let sign = if number.starts_with('-') { -1.0 } else { 1.0 };
    Some((sign * head.parse().unwrap_or(0.0_f64)).log2() + tail.len() as f64 * LOG2_10)
}

fn doubt(line: Line) -> Option<FileError> {
    let (number, rest) = line.split_number().ok()?;
    let ratio: u32 = number.parse().ok()?;
    (ratio >= DOUBTFUL_RATIO && !rest.trim_start().starts_with('/')).then(|| {
        line.error(format!("{ratio} is read as the ratio {ratio}/1: for cents, write {ratio}.0"))
    })
}
