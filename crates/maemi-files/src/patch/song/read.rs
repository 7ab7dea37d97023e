//! From text to a song.

use super::words::{Words, number};
use super::{PART_NAMES, shift_param, stretch_param, variation_fields, waver_fields};
use crate::patch::nearest;
use maemi_engine::models::Phase;
use maemi_engine::models::score::{Control, MAX_REPEATS, Point, Score, Section, Step, Syllable};
use maemi_engine::params::Param;
use std::fmt;
use unicode_normalization::char::is_combining_mark;

const OTHER_WORDS: [&str; 5] = ["syllable", "sing", "length", "vary", "waver"];
/// The last two are invisible, and part of the spelling of Hindi and Persian words.
const JOINERS: &str = "-_\u{200c}\u{200d}";
const MAX_NAME_CHARS: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub struct SongError {
    /// From 1.
    pub line: usize,
    pub cause: String,
}

impl fmt::Display for SongError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.cause)
    }
}

impl std::error::Error for SongError {}

/// What a line of a control belongs to.
#[derive(Clone, Copy, Default)]
enum Subject {
    #[default]
    Nothing,
    Syllable,
    Section(usize),
}

#[derive(Default)]
struct Parser {
    score: Score,
    /// Of all syllables, since a phrase may come before them.
    names: Vec<String>,
    part: Option<usize>,
    subject: Subject,
    /// The first words of the subject's lines.
    given: Vec<String>,
}

/// Text with nothing but comments is no song.
pub fn parse_song(text: &str) -> Result<Score, SongError> {
    let name = |line: &str| {
        let mut words = Words::of(line, &[]);
        words.takes("syllable").then(|| words.next().unwrap_or_default())
    };
    let mut parser = Parser { names: text.lines().filter_map(name).collect(), ..Parser::default() };
    let mut last_line = None;
    for (line, text) in (1..).zip(text.lines()) {
        // Only a phrase has names after its numbers.
        let is_phrase = Words::of(text, &[]).takes("sing");
        let mut words = Words::of(text, if is_phrase { &parser.names } else { &[] });
        if let Some(first) = words.next() {
            parser.take(&first.to_lowercase(), words).map_err(|cause| SongError { line, cause })?;
            last_line = Some(line);
        }
    }
    match last_line.filter(|_| parser.score.is_empty()) {
        Some(line) => Err(SongError {
            line,
            cause: "a song needs a line `repeats`, and below it a line such as `sing chirp x8`"
                .into(),
        }),
        None => Ok(parser.score),
    }
}

impl Parser {
    fn take(&mut self, first: &str, mut words: Words) -> Result<(), String> {
        let control = Control::ALL.iter().copied().find(|control| control.id() == first);
        if control.is_some() || first == "length" {
            if self.given.iter().any(|given| given == first) {
                return Err(format!("{first} is already given here"));
            }
            self.given.push(first.to_owned());
            self.control(control, &mut words)?;
        } else {
            (self.subject, self.given) = Default::default();
            self.statement(first, &mut words)?;
        }
        words.end()?;
        self.score
            .excess()
            .map_or(Ok(()), |(what, most)| Err(format!("a song has {most} {what} at most")))
    }

    fn statement(&mut self, first: &str, words: &mut Words) -> Result<(), String> {
        if let Some(part) = PART_NAMES.iter().position(|name| *name == first) {
            self.part = Some(part);
            self.score.is_endless |= part == Phase::MaeRetrig as usize && words.takes("forever");
            return Ok(());
        }
        match first {
            "syllable" => self.syllable(words),
            "sing" => self.section(words),
            "vary" => fields(words, variation_fields(&mut self.score.variation)),
            "waver" => fields(words, waver_fields(&mut self.score.waver)),
            "rest" => Err("a rest stands in a phrase, such as `sing chirp rest 80 ms`".into()),
            "pitch" => {
                Err("the muscle's pitch is `rate`, and the body's are `plate` and `abdomen`".into())
            }
            _ => Err(unknown(
                "word",
                first,
                [&OTHER_WORDS[..], &PART_NAMES, Control::NAMES].concat().into_iter(),
            )),
        }
    }

    fn syllable(&mut self, words: &mut Words) -> Result<(), String> {
        let name = words
            .next()
            .ok_or("a syllable needs a name and a length, such as `syllable chirp 60 ms`")?;
        let is_plain = name.starts_with(char::is_alphabetic)
            && name.chars().all(|letter| {
                letter.is_alphanumeric() || is_combining_mark(letter) || JOINERS.contains(letter)
            });
        if !is_plain
            || name.chars().count() > MAX_NAME_CHARS
            || name.eq_ignore_ascii_case("rest")
            || count(&name).is_some()
        {
            return Err(format!(
                "{name:?} cannot name a syllable: take a letter and up to {} more letters or digits, but not `rest` or a count",
                MAX_NAME_CHARS - 1
            ));
        }
        if self.find(&name) != Some(self.score.syllables.len()) {
            return Err(format!("there is already a syllable {name:?}"));
        }
        let length_ms = words.length()?;
        self.score.syllables.push(Syllable { name, length_ms, ..Syllable::default() });
        self.subject = Subject::Syllable;
        Ok(())
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known.eq_ignore_ascii_case(name))
    }

    fn section(&mut self, words: &mut Words) -> Result<(), String> {
        let part =
            self.part.ok_or("`sing` needs a line `opening`, `repeats` or `ending` above it")?;
        let mut section = Section::default();
        while let Some(word) = words.next() {
            if let Some(repeats) = count(&word) {
                section.course.repeats = repeats?;
                if words.next().is_some() {
                    return Err(format!("the count {word} must come last in its line"));
                }
                break;
            }
            section.phrase.push(match self.find(&word) {
                _ if word.eq_ignore_ascii_case("rest") => Step::RestMs(words.length()?),
                Some(at) => Step::Syllable(at),
                None if word.eq_ignore_ascii_case("x") || word.starts_with(char::is_numeric) => {
                    return Err(format!(
                        "{word} is no syllable: write a count as x8, and a rest as `rest 80 ms`"
                    ));
                }
                None if self.names.is_empty() => {
                    return Err(format!("{word:?} needs a line such as `syllable {word} 60 ms`"));
                }
                None => {
                    return Err(unknown("syllable", &word, self.names.iter().map(String::as_str)));
                }
            });
        }
        if section.phrase.is_empty() {
            return Err(
                "`sing` needs a syllable or a rest, such as `sing chirp rest 80 ms x8`".into()
            );
        }
        self.score.parts[part].push(section);
        self.subject = Subject::Section(part);
        Ok(())
    }

    /// `None` stands for the length.
    fn control(&mut self, control: Option<Control>, words: &mut Words) -> Result<(), String> {
        let (syllable, section) = match self.subject {
            Subject::Nothing => (None, None),
            Subject::Syllable => (self.score.syllables.last_mut(), None),
            Subject::Section(part) => (None, self.score.parts[part].last_mut()),
        };
        match (control, syllable, section) {
            (Some(control), Some(syllable), _) => {
                syllable.curves[control as usize] = points(control, words)?
            }
            (Some(control), _, Some(Section { course, .. })) => {
                let ends = words.course(&shift_param(control))?;
                course
                    .shifts
                    .iter_mut()
                    .zip(ends)
                    .for_each(|(shifts, end)| shifts[control as usize] = end);
            }
            (None, _, Some(section)) => {
                section.course.length_pct = words.course(&stretch_param())?
            }
            (None, ..) => {
                return Err("`length` belongs below a line that starts with `sing`".into());
            }
            (Some(control), ..) => {
                return Err(format!(
                    "`{}` belongs below a line that starts with `syllable` or `sing`",
                    control.id()
                ));
            }
        }
        Ok(())
    }
}

fn unknown<'a>(what: &str, word: &str, known: impl Iterator<Item = &'a str>) -> String {
    format!(
        "unknown {what} {word:?}: the nearest is {:?}",
        nearest(word, known).unwrap_or_default()
    )
}

/// A word such as `x8` or `x4-6`.
fn count(word: &str) -> Option<Result<[u32; 2], String>> {
    let numbers = word
        .strip_prefix(['x', 'X', '×'])
        .filter(|rest| rest.starts_with(|it: char| it.is_ascii_digit()))?;
    let (least, most) = numbers.split_once('-').unwrap_or((numbers, numbers));
    Some(match [least, most].map(str::parse) {
        [Ok(least @ 1..), Ok(most)] if (least..=MAX_REPEATS).contains(&most) => Ok([least, most]),
        _ => Err(format!("{word} is no count: write it as x8 or x4-6, from 1 to {MAX_REPEATS}")),
    })
}

fn fields(words: &mut Words, mut fields: Vec<(Param, &mut f32)>) -> Result<(), String> {
    while let Some(word) = words.next() {
        match fields.iter_mut().find(|(param, _)| param.id.eq_ignore_ascii_case(&word)) {
            Some((param, value)) => **value = words.number(param)?,
            None => return Err(unknown("word", &word, fields.iter().map(|(param, _)| param.id))),
        }
    }
    Ok(())
}

/// One value, or pairs of a time in per cent and a value.
fn points(control: Control, words: &mut Words) -> Result<Vec<Point>, String> {
    let (param, time, mut points) =
        (control.param(), Param::percent("the time of a point", "", 0.0), Vec::<Point>::new());
    while let Some(word) = words.next() {
        let point = match word.split_once(':') {
            Some((at, value)) => {
                Point { at_pct: number(&time, at)?, value: number(&param, value)? }
            }
            None if words.takes("to") => {
                return Err(format!("a syllable takes points, such as `{} 0:0 100:-3`", param.id));
            }
            None if points.is_empty() => {
                return Ok(vec![Point { at_pct: 0.0, value: number(&param, &word)? }]);
            }
            None => {
                return Err(format!(
                    "{word:?} is no point: write a time in per cent and a value, such as 50:-3"
                ));
            }
        };
        if let Some(last) = points.last().filter(|last| last.at_pct > point.at_pct) {
            return Err(format!(
                "the point {word} comes before the one at {} %: put them in order of time",
                last.at_pct
            ));
        }
        points.push(point);
    }
    if points.is_empty() {
        Err(format!("{} needs a value, or points such as 0:0 100:-3", param.id))
    } else {
        Ok(points)
    }
}
