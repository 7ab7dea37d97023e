//! What the benchmarks play.

use maemi::patch::{Library, Patch, Preset, TextFile};
use std::ops::Range;

const CHORD: Range<u8> = 36..100;
const E5: Range<u8> = 76..77;
const EIGHT_ROUTES: &str = "[routes]
lfo1.brightness = 30
lfo1.transpose = 0.2
lfo2.abdomen_volume = 10
lfo2.pan = 30
envelope.plate_ring = 20
velocity.gain = -3
key.jitter = 10
random.tympanal_area = 10";
pub const EIGHT_SPECIES: &str = "[forest]
Minminzemi = 12
Higurashi = 12
Aburazemi = 12
'Cicada orni' = 12
'Meimuna opalifera' = 12
'Platypleura kaempferi' = 12
'Neotibicen linnei' = 12
'Quesada gigas' = 12";

/// Keys that are struck together and held.
pub struct Work {
    pub name: String,
    pub patch: Patch,
    pub keys: Range<u8>,
    pub voices: usize,
}

impl Work {
    fn new(name: &str, patch: Patch, keys: Range<u8>) -> Self {
        Self { name: name.to_owned(), patch, voices: keys.len(), keys }
    }
}

/// From the text of a preset.
pub fn patch(text: &str) -> Patch {
    let file = TextFile::decode("bench.toml", format!("name = 'Bench'\n{text}").as_bytes());
    Preset::parse(&file).unwrap().patch
}

pub fn one_voice() -> Vec<Work> {
    vec![
        Work::new("One voice", Patch::default(), E5),
        Work::new("One voice, outdoors", patch("distance = 100\nreverb = 50"), E5),
    ]
}

/// The default comes first.
pub fn chords() -> Vec<Work> {
    let sounds = [
        ("64 default voices", ""),
        ("64 voices, eight routes", EIGHT_ROUTES),
        ("64 tymbal voices", "model = 'tymbal'"),
        ("64 subtractive voices", "model = 'subtractive'"),
        ("64 life-size voices", "life_size = 100"),
    ];
    sounds.map(|(name, text)| Work::new(name, patch(text), CHORD)).into()
}

/// Each factory species, whole. They sing on for as long as the keys are held.
pub fn species() -> Vec<Work> {
    let library = Library::factory();
    let work = |preset: &Preset| {
        let mut patch = preset.patch.clone();
        patch.extras.song.is_endless = true;
        Work::new(&format!("64 of {}", preset.name), patch, CHORD)
    };
    library.presets().filter(|preset| preset.category == "Real cicadas").map(work).collect()
}

pub fn forests() -> Vec<Work> {
    let mut four = Library::factory().get("Summer Chorus").unwrap().patch.clone();
    four.set_text("gate_fade", "5").unwrap();
    let mut eight = four.clone();
    eight.extras.species = patch(EIGHT_SPECIES).extras.species;
    [("1000 cicadas, Summer Chorus", four), ("1000 cicadas, eight species", eight)]
        .map(|(name, patch)| Work { voices: 1000, ..Work::new(name, patch, E5) })
        .into()
}
