//! Numbers and times as people type them. Presets, songs, flags and the editor's fields share this.

/// Each unit as Maemi writes it, its size among those of its kind, and its spellings in lower case.
type Unit = (&'static str, f64, &'static [&'static str]);

const TIMES: &[Unit] = &[
    ("µs", 1e-3, &["µs", "μs", "us", "µsec", "μsec", "usec", "microsecond", "microseconds"]),
    ("ms", 1.0, &["ms", "msec", "msecs", "millisecond", "milliseconds", "ミリ秒", "밀리초"]),
    ("s", 1e3, &["s", "sec", "secs", "second", "seconds", "秒", "초"]),
    ("min", 6e4, &["min", "mins", "minute", "minutes", "分", "분"]),
    ("h", 3.6e6, &["h", "hr", "hrs", "hour", "hours", "時間", "시간"]),
];
const KINDS: &[&[Unit]] = &[
    TIMES,
    &[("Hz", 1.0, &["hz", "hertz"]), ("kHz", 1e3, &["khz", "kilohertz"])],
    &[
        ("cents", 1.0, &["cents", "cent", "ct", "c"]),
        ("st", 100.0, &["st", "semitone", "semitones", "semi", "semis"]),
        ("oct", 1200.0, &["oct", "octave", "octaves"]),
    ],
    &[("%", 1.0, &["%", "percent", "per cent", "pct"])],
    &[("dB", 1.0, &["db", "decibel", "decibels"])],
    &[("mm²", 1.0, &["mm²", "mm2", "mm^2"]), ("cm²", 100.0, &["cm²", "cm2", "cm^2"])],
    &[("ml", 1.0, &["ml", "cc", "cm³", "cm3"])],
    &[("µg", 1.0, &["µg", "μg", "ug"]), ("mg", 1e3, &["mg"])],
    &[
        ("mm", 1.0, &["mm"]),
        ("cm", 10.0, &["cm"]),
        ("m", 1e3, &["m", "metre", "metres", "meter", "meters"]),
        ("km", 1e6, &["km"]),
    ],
    &[("cycles", 1.0, &["cycles", "cycle"])],
    &[("BPM", 1.0, &["bpm"])],
];

pub(super) enum Reading {
    One(f64),
    /// The digits, whose comma may mark decimals or thousands, and the value of each way.
    Two {
        digits: String,
        as_decimal: f64,
        as_thousands: f64,
    },
}

/// In lower case, with the wide letters of East Asian keyboards and typeset signs made plain.
pub(crate) fn plain(text: &str) -> String {
    let letter = |letter: char| match letter {
        '！'..='～' => char::from_u32(letter as u32 - '！' as u32 + '!' as u32).unwrap_or(letter),
        '−' | '–' | '‐' | '‑' => '-',
        '⁄' => '/',
        _ if letter.is_whitespace() => ' ',
        _ => letter,
    };
    let text: String = text.chars().map(letter).collect();
    text.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether a word is a spelling of any unit.
pub fn is_unit(word: &str) -> bool {
    let word = plain(word);
    KINDS.iter().copied().flatten().any(|(_, _, spellings)| spellings.contains(&word.as_str()))
}

/// The value of a [`plain`] text in this unit.
pub(super) fn read(text: &str, unit: &str) -> Option<Reading> {
    let (digits, rest) = split_number(text);
    let Some(factor) = factor(rest, unit) else {
        return time_ms(text).zip(factor("ms", unit)).map(|(ms, factor)| Reading::One(ms * factor));
    };
    let value = decimal(digits)? * factor;
    let Some(thousands) = could_mark_thousands(digits).then(|| digits.replace(',', "")) else {
        return Some(Reading::One(value));
    };
    let as_thousands = thousands.parse::<f64>().ok()? * factor;
    Some(Reading::Two { digits: digits.to_owned(), as_decimal: value, as_thousands })
}

/// The number at the start, and what follows it.
fn split_number(text: &str) -> (&str, &str) {
    let is_of_number = |letter: char| letter.is_ascii_digit() || "+-.,e' ".contains(letter);
    let (digits, rest) = text.split_at(text.find(|it| !is_of_number(it)).unwrap_or(text.len()));
    (digits.trim(), rest)
}

/// What converts from a unit as it was typed to one of Maemi's.
fn factor(typed: &str, unit: &str) -> Option<f64> {
    if typed.is_empty() || typed == unit.to_lowercase() {
        return Some(1.0);
    }
    let typed = typed.strip_suffix('.').unwrap_or(typed);
    KINDS.iter().find_map(|kind| {
        let (_, own_size, _) = kind.iter().find(|(name, ..)| *name == unit)?;
        let (_, size, _) = kind.iter().find(|(.., spellings)| spellings.contains(&typed))?;
        Some(size / own_size)
    })
}

/// Takes 0,5 like 0.5, and thousands that are marked beyond doubt, as in 4 300 and 4,300.5.
fn decimal(digits: &str) -> Option<f64> {
    let is_single = |mark: &char| digits.matches(*mark).count() == 1;
    let point = digits.chars().rfind(|letter| ".,".contains(*letter)).filter(is_single);
    let (whole, fraction) = point.and_then(|it| digits.split_once(it)).unwrap_or((digits, ""));
    let mut groups = whole.split(['.', ',', ' ', '\'']);
    let first = groups.next()?;
    let is_grouped = (1..=3).contains(&first.trim_start_matches(['+', '-']).len());
    let mut number = first.to_owned();
    for group in groups {
        if !is_grouped || group.len() != 3 {
            return None;
        }
        number += group;
    }
    if point.is_some() {
        number = format!("{number}.{fraction}");
    }
    number.parse().ok()
}

fn could_mark_thousands(digits: &str) -> bool {
    digits.trim_start_matches(['+', '-']).split_once(',').is_some_and(|(before, after)| {
        let is_first_group = (1..=3).contains(&before.len()) && !before.starts_with('0');
        is_first_group && after.len() == 3 && after.bytes().all(|byte| byte.is_ascii_digit())
    })
}

/// A time in several parts: 2:30, 1:02:30.5 or 2 min 30 s.
fn time_ms(text: &str) -> Option<f64> {
    if text.contains(':') { clock_s(text).map(|seconds| seconds * 1e3) } else { sum_ms(text) }
}

fn clock_s(text: &str) -> Option<f64> {
    let parts: Vec<&str> = text.split(':').collect();
    let (last, larger) = parts.split_last().filter(|_| parts.len() <= 3)?;
    let mut minutes = 0.0;
    for (at, part) in larger.iter().enumerate() {
        let count = part.parse::<u32>().ok().filter(|&count| at == 0 || count < 60)?;
        minutes = 60.0 * minutes + f64::from(count);
    }
    let seconds = decimal(last).filter(|seconds| (0.0..60.0).contains(seconds))?;
    Some(60.0 * minutes + seconds)
}

/// Each part needs a unit, smaller than the one before.
fn sum_ms(mut text: &str) -> Option<f64> {
    let mut total_ms = 0.0;
    let mut last_factor = f64::INFINITY;
    while !text.is_empty() {
        let (digits, rest) = split_number(text);
        let (unit, next) = rest.split_at(rest.find(char::is_numeric).unwrap_or(rest.len()));
        let factor =
            factor(unit.trim(), "ms").filter(|&it| !unit.is_empty() && it < last_factor)?;
        if could_mark_thousands(digits) {
            return None;
        }
        total_ms += decimal(digits).filter(|number| *number >= 0.0)? * factor;
        last_factor = factor;
        text = next;
    }
    Some(total_ms)
}
