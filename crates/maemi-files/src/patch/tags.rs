//! The words by which a preset is found.

use super::{Preset, folded};
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tags {
    /// The Latin name of the animal, if the preset is one.
    pub species: String,
    pub words: Vec<String>,
}

impl Tags {
    /// Takes words that are separated by commas.
    pub fn set_words(&mut self, text: &str) {
        let tidy = |word: &str| word.split_whitespace().collect::<Vec<_>>().join(" ");
        let words = text.split([',', '、', '，']).map(|word| tidy(word).nfc().collect::<String>());
        self.words = words.filter(|word| !word.is_empty()).collect();
    }

    /// Whether each word of a search is somewhere in these or in the preset's own words.
    pub fn match_search(&self, preset: &Preset, search: &str) -> bool {
        if search.is_empty() {
            return true;
        }
        let Preset { name, category, description, .. } = preset;
        let all = [name, category, description, &self.species].into_iter().chain(&self.words);
        let all = as_katakana(&all.map(String::as_str).collect::<Vec<_>>().join(" "));
        as_katakana(search).split_whitespace().all(|word| all.contains(word))
    }
}

/// Japanese names of animals are written in katakana, and typed in hiragana.
pub(super) fn as_katakana(text: &str) -> String {
    let shift = |letter| match letter {
        'ぁ'..='ゖ' => char::from_u32(letter as u32 + ('ァ' as u32 - 'ぁ' as u32)),
        _ => Some(letter),
    };
    folded(text).chars().filter_map(shift).collect()
}
