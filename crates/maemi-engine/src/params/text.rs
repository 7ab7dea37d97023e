//! A parameter's value as text, and back.

use super::{Kind, Param};
use std::fmt;

/// Other spellings of a unit, in lower case, with the factor that converts from them.
const UNIT_ALIASES: &[(&str, &str, f32)] = &[
    ("ms", "s", 1000.0),
    ("s", "ms", 0.001),
    ("Hz", "khz", 1000.0),
    ("kHz", "hz", 0.001),
    ("mm²", "mm2", 1.0),
    ("µs", "us", 1.0),
    ("µs", "μs", 1.0),
    ("µs", "ms", 1000.0),
    ("µg", "ug", 1.0),
    ("µg", "μg", 1.0),
    ("mm²", "mm^2", 1.0),
    ("cents", "cent", 1.0),
    ("cents", "ct", 1.0),
    ("cents", "c", 1.0),
    ("st", "semitone", 1.0),
    ("st", "semitones", 1.0),
];

/// Why a text is not a value of a parameter.
#[derive(Clone, Debug, PartialEq)]
pub enum TextError {
    Unreadable {
        text: String,
        expected: String,
    },
    /// Such as 4,300, where the comma may mark decimals or thousands.
    Ambiguous {
        text: String,
    },
    OutOfRange {
        text: String,
        expected: String,
        nearest: f32,
    },
}

impl fmt::Display for TextError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unreadable { text, expected } => {
                write!(f, "cannot read {text:?}: expected {expected}")
            }
            Self::Ambiguous { text } => {
                let (whole, decimal) = (text.replace(',', ""), text.replace(',', "."));
                write!(f, "{text:?} is ambiguous: write {whole} or {decimal}")
            }
            Self::OutOfRange { text, expected, .. } => {
                write!(f, "{text:?} is out of range: expected {expected}")
            }
        }
    }
}

impl std::error::Error for TextError {}

impl Param {
    /// The value as the editor shows it, with its unit.
    pub fn format(&self, value: f32) -> String {
        let value = self.constrain(value);
        let number = match self.kind {
            Kind::Real { .. } => three_figures(value),
            Kind::Integer => format!("{}", value as i32),
            Kind::Switch | Kind::Trigger => ["off", "on"][value as usize].to_owned(),
            Kind::Choice(names) => names[value as usize].to_owned(),
        };
        format!("{number} {}", self.unit).trim_end().to_owned()
    }

    /// As [`Self::format`], with all its figures.
    pub fn format_exactly(&self, value: f32) -> String {
        if !self.is_real() {
            return self.format(value);
        }
        format!("{} {}", self.constrain(value), self.unit).trim_end().to_owned()
    }

    pub fn range_text(&self) -> String {
        match self.kind {
            Kind::Switch | Kind::Trigger => "off, on".to_owned(),
            Kind::Choice(names) => names.join(", "),
            _ => format!("{} to {} {}", self.min, self.max, self.unit).trim_end().to_owned(),
        }
    }

    /// Reads a value as a person types it: any letter case, the unit optional, 0,5 like 0.5.
    pub fn parse(&self, text: &str) -> Result<f32, TextError> {
        let text = text.trim();
        let lower = text.to_lowercase();
        let value = match self.kind {
            Kind::Choice(names) => names.iter().position(|name| *name == lower).map(|i| i as f32),
            Kind::Switch | Kind::Trigger => match lower.as_str() {
                "on" | "true" | "yes" | "1" => Some(1.0),
                "off" | "false" | "no" | "0" => Some(0.0),
                _ => None,
            },
            Kind::Integer => self.parse_number(&lower)?.filter(|value| value.fract() == 0.0),
            Kind::Real { .. } => self.parse_number(&lower)?,
        };
        let (text, expected) = (text.to_owned(), self.range_text());
        match value {
            Some(value) if (self.min..=self.max).contains(&value) => Ok(value),
            Some(value) => {
                Err(TextError::OutOfRange { text, expected, nearest: self.constrain(value) })
            }
            None if self.kind == Kind::Integer => {
                Err(TextError::Unreadable { text, expected: format!("a whole number, {expected}") })
            }
            None => Err(TextError::Unreadable { text, expected }),
        }
    }

    /// For a field on screen, where a value past the end means the end.
    pub fn parse_nearest(&self, text: &str) -> Result<f32, TextError> {
        match self.parse(text) {
            Err(TextError::OutOfRange { nearest, .. }) => Ok(nearest),
            other => other,
        }
    }

    fn parse_number(&self, lower: &str) -> Result<Option<f32>, TextError> {
        let lower = lower.replace(['−', '–'], "-");
        let is_digit = |c: char| c.is_ascii_digit() || "+-.,e".contains(c);
        let (number, unit) = lower.split_at(lower.find(|c| !is_digit(c)).unwrap_or(lower.len()));
        let unit = unit.trim();
        let factor = if unit.is_empty() || unit == self.unit.to_lowercase() {
            Some(1.0)
        } else {
            let alias = UNIT_ALIASES.iter().find(|alias| (alias.0, alias.1) == (self.unit, unit));
            alias.map(|alias| alias.2)
        };
        let read = |number: String| Some(number.parse::<f32>().ok()? * factor?);
        let as_thousands = read(number.replace(',', ""));
        if could_mark_thousands(number) && as_thousands.is_some_and(|v| v.abs() <= self.max) {
            return Err(TextError::Ambiguous { text: number.to_owned() });
        }
        Ok(read(number.replace(',', ".")).filter(|value| !value.is_nan()))
    }
}

fn could_mark_thousands(number: &str) -> bool {
    number.trim_start_matches(['+', '-']).split_once(',').is_some_and(|(before, after)| {
        (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3
    })
}

/// The thresholds lie where rounding carries, so that a text read back prints the same.
fn three_figures(value: f32) -> String {
    let decimals = match value.abs() {
        ..0.005 => return "0.00".to_owned(),
        ..9.995 => 2,
        ..99.95 => 1,
        _ => 0,
    };
    format!("{value:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_read_as_people_type_them() {
        let time = Param::real("t", "T", 1.0, "ms").range(-5.0, 9000.0);
        for (text, value) in
            [("0,5", 0.5), (" 0.5MS ", 0.5), ("2 s", 2000.0), ("−3", -3.0), ("0,125 s", 125.0)]
        {
            assert_eq!(time.parse(text), Ok(value), "{text}");
        }
        assert_eq!(time.parse_nearest("1e39"), Ok(9000.0));
    }

    #[test]
    fn a_bad_value_names_its_cause() {
        let pitch = Param::real("f", "F", 1.0, "Hz").range(1.0, 9000.0);
        let error = |text| pitch.parse(text).unwrap_err().to_string();
        assert_eq!(error("4,300"), r#""4,300" is ambiguous: write 4300 or 4.300"#);
        assert_eq!(error("10 kHz"), r#""10 kHz" is out of range: expected 1 to 9000 Hz"#);
        for text in ["", "nan", "inf", "5 ml", "1.2.3"] {
            assert!(error(text).starts_with("cannot read"), "{text}");
        }
    }
}
