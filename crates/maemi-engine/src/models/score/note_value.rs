//! A length as text: `60 ms`, or a note value such as `1/8`, `1/8 dotted` or `1/8 triplet`.

use super::{Length, length_param};
use crate::params::{TextError, plain_text};
use std::fmt;
use std::str::FromStr;

const WHOLE_NOTE_BEATS: f32 = 4.0;
const MAX_NUMERATOR: u16 = 256;
const MAX_DENOMINATOR: u16 = 128;
/// Each with its factor and its spellings, of which Maemi writes the first.
const KINDS: [(f32, &[&str]); 3] =
    [(1.0, &[""]), (1.5, &["dotted", "dot", "d", "."]), (2.0 / 3.0, &["triplet", "trip", "t"])];

impl FromStr for Length {
    type Err = TextError;

    fn from_str(text: &str) -> Result<Self, TextError> {
        let plain = plain_text(text);
        let Some((numerator, rest)) = plain.split_once('/') else {
            return length_param().parse(text).map(Self::Ms).map_err(|error| match error {
                TextError::Unreadable { text, expected } => TextError::Unreadable {
                    text,
                    expected: format!("{expected}, or a note value such as 1/8 or 1/8 dotted"),
                },
                error => error,
            });
        };
        beats(numerator.trim(), rest.trim()).map(Self::Beats).ok_or_else(|| TextError::Unreadable {
            text: text.trim().to_owned(),
            expected: format!(
                "a note value such as 1/8, 3/4, 1/8 dotted or 1/8 triplet, down to 1/{MAX_DENOMINATOR}"
            ),
        })
    }
}

fn beats(numerator: &str, rest: &str) -> Option<f32> {
    let digits = rest.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(rest.len());
    let (denominator, kind) = rest.split_at(digits);
    let numerator = numerator.parse().ok().filter(|it| (1..=MAX_NUMERATOR).contains(it))?;
    let denominator = denominator.parse().ok().filter(|it| (1..=MAX_DENOMINATOR).contains(it))?;
    let (factor, _) = KINDS.iter().find(|(_, spellings)| spellings.contains(&kind.trim()))?;
    Some(WHOLE_NOTE_BEATS * f32::from(numerator) / f32::from(denominator) * factor)
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Beats(beats) if let Some(text) = note_value(beats) => f.write_str(&text),
            _ => write!(f, "{} ms", self.ms(super::USUAL_BEAT_MS)),
        }
    }
}

/// The spelling that a musician would choose.
fn note_value(beats: f32) -> Option<String> {
    let mut spellings = Vec::new();
    for (factor, words) in KINDS {
        for denominator in 1..=MAX_DENOMINATOR {
            let numerator = beats / WHOLE_NOTE_BEATS / factor * f32::from(denominator);
            let whole = numerator.round();
            if (numerator - whole).abs() < 1e-6 * whole && whole <= f32::from(MAX_NUMERATOR) {
                let oddness = (!denominator.is_power_of_two(), whole > 1.0);
                spellings.push((oddness, format!("{whole}/{denominator} {}", words[0])));
            }
        }
    }
    let (_, text) = spellings.into_iter().min_by_key(|(oddness, _)| *oddness)?;
    Some(text.trim_end().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_note_value_has_its_beats_and_is_written_as_a_musician_would() {
        for (typed, beats, written) in [
            ("1/8", 0.5, "1/8"),
            ("1/8 Dotted", 0.75, "1/8 dotted"),
            ("3/16", 0.75, "1/8 dotted"),
            ("1/8T", 1.0 / 3.0, "1/8 triplet"),
            ("1/12", 1.0 / 3.0, "1/8 triplet"),
            ("１／４", 1.0, "1/4"),
            ("5/8", 2.5, "5/8"),
            ("2/1", 8.0, "2/1"),
            ("1/5", 0.8, "1/5"),
        ] {
            let stored = Length::from_stored(typed.parse::<Length>().unwrap().to_stored());
            assert!((stored.ms(1.0) - beats).abs() < 1e-6, "{typed}");
            assert_eq!(stored.to_string(), written);
        }
        for typed in ["1/0", "0/8", "1/256", "1/8 ms", "-1/8", "1.5/8", "1/8/2"] {
            assert!(typed.parse::<Length>().unwrap_err().to_string().contains("1/8 dotted"));
        }
    }
}
