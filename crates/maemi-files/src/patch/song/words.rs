//! The words of one line of a song, however they were typed.

use maemi_engine::models::score::Length;
use maemi_engine::params::{Param, is_unit};
use std::collections::VecDeque;
use unicode_normalization::UnicodeNormalization;

/// After a number, these are units even if a syllable has such a name.
const UNITS: [&str; 6] = ["ms", "s", "%", "db", "st", "hz"];
const NOTE_VALUE_WORDS: [&str; 2] = ["dotted", "triplet"];

pub struct Words(VecDeque<String>);

impl Words {
    /// A unit stays with its number, and a point's two numbers stay together.
    pub fn of(line: &str, syllable_names: &[String]) -> Self {
        let line: String = line.split('#').next().unwrap_or_default().nfkc().collect();
        let mut words: VecDeque<String> = VecDeque::new();
        let line = line.replace(['−', '–'], "-").replace('⁄', "/").replace("%:", ":");
        // A comma is a decimal point, unless it stands between points.
        let parts = line.split_whitespace().flat_map(|word| {
            let has_points = word.matches(':').count() > 1;
            word.split(move |letter| has_points && letter == ',')
        });
        for word in parts {
            let word = word.trim_matches([',', ';']);
            let is_word = |other: &str| other.eq_ignore_ascii_case(word);
            let follows_number = is_unit(word) || NOTE_VALUE_WORDS.into_iter().any(is_word);
            let is_unit = UNITS.into_iter().any(is_word)
                || follows_number && !syllable_names.iter().any(|name| is_word(name));
            match words.back_mut() {
                Some(last) if last.ends_with(':') || word.starts_with(':') => *last += word,
                Some(last) if is_unit && is_number(last) && last.ends_with(char::is_numeric) => {
                    *last += word
                }
                _ if word.is_empty() => {}
                _ => words.push_back(word.to_owned()),
            }
        }
        Self(words)
    }

    pub fn next(&mut self) -> Option<String> {
        self.0.pop_front()
    }

    /// Takes the next word if it is this one.
    pub fn takes(&mut self, word: &str) -> bool {
        self.0.pop_front_if(|next| next.eq_ignore_ascii_case(word)).is_some()
    }

    pub fn number(&mut self, param: &Param) -> Result<f32, String> {
        let word =
            self.next().ok_or_else(|| format!("the {} is missing, in {}", param.id, param.unit))?;
        number(param, &word)
    }

    /// A time or a note value, as a song stores it.
    pub fn length(&mut self) -> Result<f32, String> {
        let word =
            self.next().ok_or("the length is missing, in ms or as a note value such as 1/8")?;
        word.parse().map(Length::to_stored).map_err(|cause| format!("length: {cause}"))
    }

    /// One value, or `A to B`.
    pub fn course(&mut self, param: &Param) -> Result<[f32; 2], String> {
        let from = self.number(param)?;
        Ok([from, if self.takes("to") { self.number(param)? } else { from }])
    }

    pub fn end(mut self) -> Result<(), String> {
        self.next().map_or(Ok(()), |word| Err(format!("{word:?} is too much for this line")))
    }
}

fn is_number(word: &str) -> bool {
    word.starts_with(|letter: char| letter.is_ascii_digit() || "+-.".contains(letter))
}

pub fn number(param: &Param, word: &str) -> Result<f32, String> {
    param.parse(word).map_err(|cause| format!("{}: {cause}", param.id))
}
