//! Reads a keyboard mapping (`.kbm`), and lays a scale over the keys with it.

use super::lines::{Line, MAX_COUNT, is_label, lines};
use super::scale::Scale;
use crate::patch::{FileError, TextFile};
use maemi_engine::engine::KeyTable;
use std::ops::RangeInclusive;

const KEYS: RangeInclusive<i64> = 0..=127;
const DEGREES: RangeInclusive<i64> = -1_000_000..=1_000_000;
const MIDDLE_C_HZ: f64 = 261.625_565_3;
/// How far from its reference pitch an Ableton scale is searched for middle C.
const MAX_PERIODS_FROM_MIDDLE_C: i64 = 8;

pub struct Keymap {
    /// How many keys the pattern spans; 0 gives each key the next degree.
    size: i64,
    sounding_keys: RangeInclusive<i64>,
    /// Where the pattern starts.
    middle_key: i64,
    reference_key: i64,
    reference_hz: f64,
    /// Its pitch is the interval from one pattern to the next; 0 is the scale's period.
    octave_degree: i64,
    /// Unmapped keys at the end may be left out, so this can be shorter than `size`.
    degrees: Vec<Option<i64>>,
    pub warning: Option<FileError>,
}

impl Default for Keymap {
    fn default() -> Self {
        Self {
            size: 0,
            sounding_keys: KEYS,
            middle_key: 60,
            reference_key: 60,
            reference_hz: MIDDLE_C_HZ,
            octave_degree: 0,
            degrees: Vec::new(),
            warning: None,
        }
    }
}

impl Keymap {
    pub fn parse(file: &TextFile) -> Result<Self, FileError> {
        let mut values = lines(file)?.filter(|line| !line.text.is_empty());
        let mut next = |what: &str| {
            values.next().ok_or_else(|| {
                file.error(file.text.lines().count().max(1), format!("the file ends before {what}"))
            })
        };
        let mut integer =
            |what: &str, range| next(what).and_then(|line| Ok((line, line.integer(what, range)?)));
        let (size_line, size) = integer("the size of the map", 0..=MAX_COUNT)?;
        let (_, first_key) = integer("the first key", KEYS)?;
        let (_, last_key) = integer("the last key", first_key..=*KEYS.end())?;
        let (_, middle_key) = integer("the middle key", KEYS)?;
        let (reference_line, reference_key) = integer("the reference key", KEYS)?;
        let reference_hz = frequency_hz(next("the reference frequency")?)?;
        let octave_degree = next("the octave degree")?.integer("the octave degree", DEGREES)?;

        let degrees = values.by_ref().take(size as usize).map(degree);
        let degrees: Vec<_> = degrees.collect::<Result<_, _>>()?;
        // Some programs pad the map with `x`, which changes nothing.
        if let Some(extra) = values.find(|&line| size > 0 && matches!(degree(line), Ok(Some(_)))) {
            return Err(extra.error(format!("the size of the map is {size}, but it lists more")));
        }
        if size > 0 && degrees.iter().all(Option::is_none) {
            return Err(size_line.error("no key of the map has a scale degree"));
        }
        let mut keymap = Self {
            size,
            sounding_keys: first_key..=last_key,
            middle_key,
            reference_key,
            reference_hz,
            octave_degree,
            degrees,
            warning: None,
        };
        keymap.warning = keymap.place(reference_key).is_none().then(|| {
            reference_line.error(format!(
                "reference key {reference_key} is unmapped: its pitch is taken between its neighbours"
            ))
        });
        Ok(keymap)
    }

    /// The map that a scale has by itself. An Ableton scale may give one degree a frequency, in a
    /// line `! @ABL REFERENCE_PITCH octave degree Hz`. Live then puts the pitch that is nearest
    /// to middle C on key 60, so the octave only names the notes.
    pub fn of_scale(file: &TextFile, scale: &Scale) -> Result<Self, FileError> {
        let directive = |(index, line): (usize, &str)| {
            let words = line.trim().strip_prefix('!')?.trim_start().strip_prefix("@ABL")?;
            let mut words = words.split_whitespace().map(str::to_owned);
            (words.next()? == "REFERENCE_PITCH").then(|| (index + 1, words.collect::<Vec<_>>()))
        };
        let Some((line, words)) = file.text.lines().enumerate().find_map(directive) else {
            return Ok(Self::default());
        };
        let degree = words.get(1).and_then(|it| it.parse().ok()).filter(|it| DEGREES.contains(it));
        let hz = words.get(2).and_then(|it| it.parse().ok());
        let usable = degree.zip(hz.filter(|&hz: &f64| hz > 0.0 && (hz as f32).is_normal()));
        let (degree, reference_hz): (i64, f64) = usable.ok_or_else(|| {
            file.error(
                line,
                "expected REFERENCE_PITCH with an octave, a degree and Hz, such as 3 0 261.6",
            )
        })?;
        let from_middle_c_hz = |other: i64| {
            let octaves = (scale.degree_cents(other) - scale.degree_cents(degree)) / 1200.0;
            (reference_hz * octaves.exp2() - MIDDLE_C_HZ).abs()
        };
        let reach = MAX_PERIODS_FROM_MIDDLE_C * scale.size() + *KEYS.end();
        let nearest = (degree - reach..=degree + reach)
            .min_by(|&a, &b| from_middle_c_hz(a).total_cmp(&from_middle_c_hz(b)));
        let middle_key = 60 - nearest.unwrap_or(degree);
        Ok(Self { middle_key, reference_key: middle_key + degree, reference_hz, ..Self::default() })
    }

    pub fn table(&self, scale: &Scale) -> KeyTable {
        let reference_cents = self.reference_cents(scale);
        std::array::from_fn(|key| {
            let key = Some(key as i64).filter(|key| self.sounding_keys.contains(key))?;
            let octaves = (self.key_cents(key, scale)? - reference_cents?) / 1200.0;
            Some((self.reference_hz * octaves.exp2()) as f32).filter(|hz| hz.is_normal())
        })
    }

    /// Which repeat of the pattern a key is in, and its degree there.
    fn place(&self, key: i64) -> Option<(i64, i64)> {
        let steps = key - self.middle_key;
        if self.size == 0 {
            return Some((0, steps));
        }
        let degree = (*self.degrees.get(steps.rem_euclid(self.size) as usize)?)?;
        Some((steps.div_euclid(self.size), degree))
    }

    fn key_cents(&self, key: i64, scale: &Scale) -> Option<f64> {
        let (repeat, degree) = self.place(key)?;
        let octave_degree = if self.octave_degree == 0 { scale.size() } else { self.octave_degree };
        Some(repeat as f64 * scale.degree_cents(octave_degree) + scale.degree_cents(degree))
    }

    /// An unmapped reference key lies on the line between the nearest mapped keys.
    fn reference_cents(&self, scale: &Scale) -> Option<f64> {
        let nearest = |direction: i64| {
            (0..=self.size).find_map(|keys| {
                Some((keys as f64, self.key_cents(self.reference_key + direction * keys, scale)?))
            })
        };
        let ((keys_down, low_cents), (keys_up, high_cents)) = (nearest(-1)?, nearest(1)?);
        Some(low_cents + (high_cents - low_cents) * keys_down / (keys_down + keys_up).max(1.0))
    }
}

fn frequency_hz(line: Line) -> Result<f64, FileError> {
    let (number, rest) = line.split_number()?;
    let is_usable = |&hz: &f64| hz > 0.0 && (hz as f32).is_normal() && is_label(rest);
    let freq_hz = number.parse().ok().filter(is_usable);
    freq_hz.ok_or_else(|| line.expected("the reference frequency, in Hz above zero"))
}

fn degree(line: Line) -> Result<Option<i64>, FileError> {
    match line.text.strip_prefix(['x', 'X']) {
        Some(rest) if !rest.starts_with(char::is_alphanumeric) => Ok(None),
        _ => line.integer("x or a scale degree", DEGREES).map(Some),
    }
}
