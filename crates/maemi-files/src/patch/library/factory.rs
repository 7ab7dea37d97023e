//! The presets that are built in.

use super::{Entry, Library, key};
use crate::patch::{Preset, TextFile, nearest};
use std::sync::LazyLock;

pub const REAL_CICADAS: &str = "Real cicadas";
/// So many came with the first release. No preset of a user's can be older than these.
pub const FIRST_RELEASED: usize = 38;

macro_rules! factory {
    ($($stem:literal)+) => {
        &[$(($stem, include_str!(concat!("../../../presets/", $stem, ".toml")))),+]
    };
}

/// In the order of their program numbers, so a new one goes at the end.
const FACTORY: &[(&str, &str)] = factory! {
    "init" "soprano" "whole-call" "legato-lead" "breath-reed" "hard-buzz" "chord-pad" "glass-choir"
    "slow-tide" "hollow-bass" "growl-bass" "plucked-clicks" "wood-block" "music-box" "sixteenths"
    "triplet-pump" "heat-drone" "engine-drone" "falling-star" "cyclochila" "twin-tymbals"
    "tymbalimba" "minmin-synth" "higurashi-synth" "common-dolphin" "bottlenose" "orca"
    "warped-sonar" "minminzemi" "higurashi" "aburazemi" "cicada-orni" "breathing-forest"
    "summer-chorus" "noon" "higurashi-dusk" "synchronised-wave" "tuned-choir"
    "diva" "swarm-lead" "talking-tymbal" "square-wing" "porpoise-reed" "willow-flute" "canopy"
    "evening-strings" "morning-mist" "throat-choir" "deep-water" "moth-glass" "wobble-abdomen"
    "rubber-rib" "hive-bass" "acid-root" "whale-floor" "stepping-stones" "pumping-swarm"
    "cicada-hats" "three-against-four" "octave-hopper" "dew-harp" "rain-on-leaves" "far-ridge"
    "rising-swarm" "night-shrine" "flyby" "abyss" "heat-mirage"
    "meimuna-opalifera" "meimuna-mongolica" "platypleura-kaempferi" "magicicada-neotredecim"
    "neotibicen-linnei" "neotibicen-tibicen" "quesada-gigas" "lyristes-plebejus" "cicadetta-montana"
    "kikihia-muta" "myopsalta-mackinlayi" "pycna-semiclara" "platypleura-capensis" "seoul-noon"
    "japanese-dusk" "provence" "american-brood"
    "minmin-lead" "pharaoh-flute" "quesada-whistle" "tsukutsuku-riff" "higurashi-keys" "orni-chords"
    "pycna-choir" "niinii-strings" "aburazemi-bass" "matsumura-minmin"
};

pub static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| read(|_| true));
/// Read apart from the others, so that the factory's own forests can name them.
static SPECIES: LazyLock<Vec<Entry>> = LazyLock::new(|| read(|text| text.contains(REAL_CICADAS)));

/// A test makes sure that every file is read.
fn read(is_wanted: fn(&str) -> bool) -> Vec<Entry> {
    let entry = |&(stem, text): &(&str, &str)| {
        let (preset, tags) =
            Preset::parse_with_tags(&TextFile::decode(stem, text.as_bytes())).ok()?;
        Some(Entry { preset, tags, path: None })
    };
    FACTORY.iter().filter(|(_, text)| is_wanted(text)).filter_map(entry).collect()
}

/// Its preset's name, its Latin name, and its tags, which have its common names.
fn names(entry: &Entry) -> impl Iterator<Item = &str> {
    let own = [&entry.preset.name, &entry.tags.species];
    own.into_iter().chain(&entry.tags.words).map(String::as_str)
}

impl Library {
    pub(crate) fn is_factory_species(name: &str) -> bool {
        SPECIES.iter().any(|entry| key(&entry.preset.name) == key(name))
    }

    /// A real cicada, by any name that it alone has.
    pub(crate) fn factory_species(name: &str) -> Result<&'static Preset, String> {
        let spelt = |name: &str| key(&crate::patch::tags::as_katakana(name));
        let is_called = |entry: &&Entry| names(entry).any(|other| spelt(other) == spelt(name));
        let found: Vec<&Entry> = SPECIES.iter().filter(is_called).collect();
        match found[..] {
            [only] => Ok(&only.preset),
            [first, second, ..] => Err(format!(
                "{name:?} fits several species, such as {} and {}: name one",
                first.preset.name, second.preset.name
            )),
            [] => {
                let nearest = nearest(name, SPECIES.iter().flat_map(names)).unwrap_or_default();
                Err(format!(
                    "unknown species {name:?}: the nearest is {nearest:?}. Add one of your own in the editor"
                ))
            }
        }
    }
}
