//! The presets there are: those built in, and those in the user's folder.

use super::{FileError, MAX_TEXT_MIB, Preset, Tags, TextFile, folded, nearest};
use crate::input::read_at_most;
use crate::output::write_whole;
use anyhow::{Context, Result, bail, ensure};
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use unicode_normalization::UnicodeNormalization;

/// Leaves room in the 255 bytes of a file's name.
const MAX_STEM_CHARS: usize = 56;

const REAL_CICADAS: &str = "Real cicadas";
const FIRST_CATEGORIES: [&str; 3] = [REAL_CICADAS, "Voice", "Singing cicadas"];

macro_rules! factory {
    ($($stem:literal)+) => {
        &[$(($stem, include_str!(concat!("../../presets/", $stem, ".toml")))),+]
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

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entry {
    pub preset: Preset,
    pub tags: Tags,
    /// Its file, if it is the user's.
    pub path: Option<PathBuf>,
}

#[derive(Clone, Default)]
pub struct Library {
    folder: Option<PathBuf>,
    entries: Vec<Entry>,
    /// From the [`key`] of each name to its place in `entries`.
    places: HashMap<String, usize>,
    /// All the user's files, in order.
    pub(super) files: Vec<PathBuf>,
    /// The user's files that cannot be read.
    pub problems: Vec<FileError>,
}

impl Library {
    /// `Maemi/Presets` in the platform's folder for application data.
    pub fn user_folder() -> Option<PathBuf> {
        // `dirs` heeds the variable of Linux, and not that of Windows.
        let chosen = std::env::var_os("APPDATA").map(PathBuf::from);
        let chosen = chosen.filter(|folder| cfg!(windows) && folder.is_absolute());
        Some(chosen.or_else(dirs::data_dir)?.join("Maemi").join("Presets"))
    }

    pub fn factory() -> Self {
        static PARSED: LazyLock<Library> = LazyLock::new(|| Library::built_in(|_| true));
        PARSED.clone()
    }

    /// Reads only the real cicadas, so that the factory's own forests can name them.
    pub(super) fn factory_species(name: &str) -> Result<Preset, String> {
        static SPECIES: LazyLock<Library> =
            LazyLock::new(|| Library::built_in(|text| text.contains(REAL_CICADAS)));
        SPECIES.get(name).cloned().ok_or_else(|| {
            let nearest = nearest(name, SPECIES.presets().map(|it| it.name.as_str())).unwrap_or_default();
            format!("unknown species {name:?}: the nearest is {nearest:?}. Add one of your own in the editor")
        })
    }

    fn built_in(is_wanted: fn(&str) -> bool) -> Self {
        let mut library = Self::default();
        for (stem, text) in FACTORY.iter().filter(|(_, text)| is_wanted(text)) {
            library.add(Ok(TextFile::decode(stem, text.as_bytes())), None);
        }
        library
    }

    /// The factory's presets, then those in `folder` and in the folders within it.
    pub fn open(folder: Option<PathBuf>) -> Self {
        let mut library = Self::factory();
        let list = |folder: &Path| {
            fs::read_dir(folder)
                .into_iter()
                .flatten()
                .flatten()
                .map(|it| it.path())
                .collect::<Vec<_>>()
        };
        let top = folder.as_deref().map(list).unwrap_or_default();
        let mut paths: Vec<_> = top.iter().flat_map(|path| list(path)).chain(top.clone()).collect();
        let is_hidden = |path: &Path| {
            path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."))
        };
        paths.retain(|path| is_toml(path) && !is_hidden(path) && path.is_file());
        paths.sort_by_key(|path| path.to_string_lossy().to_lowercase());
        for path in &paths {
            library.add(TextFile::read(path), Some(path.clone()));
        }
        Self { folder, files: paths, ..library }
    }

    /// A copied file keeps the name inside it, so a name that is taken gets a number.
    fn add(&mut self, file: Result<TextFile, FileError>, path: Option<PathBuf>) {
        match file.and_then(|file| Preset::parse_with_tags(&file)) {
            Ok((mut preset, tags)) => {
                let name = numbered(&preset.name).find(|name| self.get(name).is_none());
                preset.name = name.unwrap_or_default();
                self.places.insert(key(&preset.name), self.entries.len());
                self.entries.push(Entry { preset, tags, path });
            }
            Err(problem) => self.problems.push(problem),
        }
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The order for browsing: the cicadas, the factory's other categories, and the user's.
    pub fn animals_first(&self) -> Vec<&Entry> {
        let mut entries: Vec<_> = self.entries.iter().collect();
        entries.sort_by_cached_key(|entry| {
            let category = &entry.preset.category;
            let first = self.presets().position(|other| other.category == *category);
            let place = (FIRST_CATEGORIES.map(|it| it != category), first);
            (entry.path.is_some(), entry.path.is_none().then_some(place))
        });
        entries
    }

    pub fn presets(&self) -> impl Iterator<Item = &Preset> {
        self.entries.iter().map(|entry| &entry.preset)
    }

    pub fn get(&self, name: &str) -> Option<&Preset> {
        self.entry(name).map(|entry| &entry.preset)
    }

    pub fn is_users(&self, name: &str) -> bool {
        self.entry(name).is_some_and(|entry| entry.path.is_some())
    }

    pub fn entry(&self, name: &str) -> Option<&Entry> {
        self.entries.get(*self.places.get(&key(name))?)
    }

    /// A preset by its name, or from a file.
    pub fn find(&self, name_or_file: &Path) -> Result<Preset> {
        let name = name_or_file.to_string_lossy();
        if let Some(preset) = self.get(&name) {
            return Ok(preset.clone());
        }
        if is_toml(name_or_file) || name_or_file.exists() {
            return Ok(Preset::read(name_or_file)?);
        }
        let is_meant = |problem: &&FileError| {
            Path::new(&problem.file)
                .file_stem()
                .is_some_and(|stem| folded(&stem.to_string_lossy()) == folded(&name))
        };
        if let Some(problem) = self.problems.iter().find(is_meant) {
            bail!(problem.clone());
        }
        let nearest = nearest(&name, self.presets().map(|preset| preset.name.as_str()));
        let hint = self.file_in_old_encoding().map(|path| {
            format!("; {} may be misread, so save it and name it in UTF-8", path.display())
        });
        bail!(
            "unknown preset {name:?}: the nearest is {:?}{}",
            nearest.unwrap_or_default(),
            hint.unwrap_or_default()
        )
    }

    /// One of the user's files whose encoding had to be guessed. A short name can be guessed wrong.
    fn file_in_old_encoding(&self) -> Option<&Path> {
        let read = self.entries.iter().filter_map(|entry| entry.path.as_deref());
        let refused = self.problems.iter().map(|problem| Path::new(&problem.file));
        refused.chain(read).find(|path| {
            let bytes = read_at_most(path, MAX_TEXT_MIB).ok().flatten().unwrap_or_default();
            // UTF-16 has zeros.
            path.to_str().is_none() || (str::from_utf8(&bytes).is_err() && !bytes.contains(&0))
        })
    }

    /// Replaces the user's preset of that name, if any. A failure leaves the old file whole.
    pub fn save(&mut self, preset: &Preset) -> Result<PathBuf> {
        let tags = self.entry(&preset.name).map(|entry| entry.tags.clone());
        self.save_with_tags(preset, &tags.unwrap_or_default())
    }

    pub fn save_with_tags(&mut self, preset: &Preset, tags: &Tags) -> Result<PathBuf> {
        ensure!(!preset.name.trim().is_empty(), "a preset needs a name");
        let folder = self.folder.clone().context("this system has no folder for presets")?;
        let path = match self.entry(&preset.name) {
            Some(Entry { path: Some(path), .. }) => path.clone(),
            Some(taken) => {
                bail!("{:?} is a factory preset: choose another name", taken.preset.name)
            }
            None => free_path(&folder, &preset.name),
        };
        write_whole(&path, &preset.to_toml_with_tags(tags))?;
        *self = Self::open(Some(folder));
        Ok(path)
    }

    /// The file stays in its folder, and takes the new name too.
    pub fn rename(&mut self, name: &str, new_name: &str) -> Result<()> {
        let (entry, path) = self.users_entry(name)?;
        ensure!(!new_name.trim().is_empty(), "a preset needs a name");
        let is_taken = self.entry(new_name).is_some_and(|other| other != entry);
        ensure!(!is_taken, "{new_name:?} is taken: choose another name");
        let preset = Preset { name: new_name.to_owned(), ..entry.preset.clone() };
        write_whole(path, &preset.to_toml_with_tags(&entry.tags))?;
        if self.entry(new_name).is_none() {
            // The name inside the file is the one that counts.
            let _ = fs::rename(path, free_path(path.parent().unwrap_or(path), new_name));
        }
        *self = Self::open(self.folder.take());
        Ok(())
    }

    pub fn delete(&mut self, name: &str) -> Result<()> {
        let (_, path) = self.users_entry(name)?;
        fs::remove_file(path).with_context(|| format!("cannot delete {}", path.display()))?;
        *self = Self::open(self.folder.take());
        Ok(())
    }

    fn users_entry(&self, name: &str) -> Result<(&Entry, &Path)> {
        let found = self.entry(name).and_then(|entry| Some((entry, entry.path.as_deref()?)));
        found.with_context(|| format!("{name:?} is not one of your own presets"))
    }
}

/// Names with the same key are the same name.
fn key(name: &str) -> String {
    folded(name.trim()).replace(['-', '_'], " ")
}

fn free_path(folder: &Path, name: &str) -> PathBuf {
    let stem = file_stem(name);
    let mut paths = numbered(&stem).map(|stem| folder.join(stem + ".toml"));
    paths.find(|path| !path.exists()).unwrap_or_default()
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn numbered(name: &str) -> impl Iterator<Item = String> {
    std::iter::once(name.to_owned()).chain((2..).map(move |n| format!("{name} {n}")))
}

/// Legal on every system, where Windows reserves some short names for devices.
pub fn file_stem(name: &str) -> String {
    let safe = |c: char| if c.is_alphanumeric() || " -'()&+,".contains(c) { c } else { '_' };
    let stem: String = name.trim().nfc().take(MAX_STEM_CHARS).map(safe).collect();
    let device = stem.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
    if ["con", "prn", "aux", "nul", "com", "lpt"].contains(&device.as_str()) {
        stem + "_"
    } else {
        stem
    }
}
