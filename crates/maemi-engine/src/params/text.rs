//! A parameter's value as text, and back.

use super::number::{self, Reading};
use super::{Kind, Param};
use std::fmt;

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
        self.parse_exactly(text).map(|value| value as f32)
    }

    /// The same with all its figures, for a time that must land on a sample.
    pub fn parse_exactly(&self, text: &str) -> Result<f64, TextError> {
        let text = text.trim();
        let plain = number::plain(text);
        let value = match self.kind {
            Kind::Choice(names) => names.iter().position(|name| *name == plain).map(|i| i as f64),
            Kind::Switch | Kind::Trigger => match plain.as_str() {
                "on" | "true" | "yes" | "1" => Some(1.0),
                "off" | "false" | "no" | "0" => Some(0.0),
                _ => None,
            },
            Kind::Integer => self.parse_number(&plain)?.filter(|value| value.fract() == 0.0),
            Kind::Real { .. } => self.parse_number(&plain)?,
        };
        let (text, expected) = (text.to_owned(), self.range_text());
        match value {
            Some(value) if (self.min..=self.max).contains(&(value as f32)) => Ok(value),
            Some(value) => {
                Err(TextError::OutOfRange { text, expected, nearest: self.constrain(value as f32) })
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

    fn parse_number(&self, plain: &str) -> Result<Option<f64>, TextError> {
        match number::read(plain, self.unit) {
            Some(Reading::Two { digits, as_thousands, .. })
                if as_thousands.abs() <= self.max.into() =>
            {
                Err(TextError::Ambiguous { text: digits })
            }
            Some(Reading::One(value) | Reading::Two { as_decimal: value, .. }) => Ok(Some(value)),
            None => Ok(None),
        }
    }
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
    fn times_read_in_any_unit_and_as_on_a_clock() {
        let time = Param::real("t", "T", 1.0, "s").range(0.0, 5000.0);
        for (text, seconds) in [
            ("10 min", 600.0),
            ("2:30", 150.0),
            ("1:02:03,5", 3723.5),
            ("1 min 30 s", 90.0),
            ("1h", 3600.0),
            ("2,5", 2.5),
            ("1.5 sec", 1.5),
            ("250 msec", 0.25),
            ("３０　秒", 30.0),
            ("1 800", 1800.0),
            ("1,800.5", 1800.5),
            ("1.800,5", 1800.5),
            ("1e2", 100.0),
        ] {
            assert_eq!(time.parse_exactly(text), Ok(seconds), "{text}");
        }
        assert!(matches!(time.parse("1,800"), Err(TextError::Ambiguous { .. })));
        for text in ["2:75", "1:2:3:4", "2:", "-1:30", "1 min 30", "30 s 1 min", "10 m", "1 2"] {
            assert!(matches!(time.parse(text), Err(TextError::Unreadable { .. })), "{text}");
        }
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
