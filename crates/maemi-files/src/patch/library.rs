//! The presets there are: those built in, and those in the user's folder.

use super::{FileError, MAX_TEXT_MIB, Preset, TextFile, folded, nearest};
use crate::input::read_at_most;
use crate::output::{Output, cannot_write};
use anyhow::{Context, Result, bail, ensure};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use unicode_normalization::UnicodeNormalization;

/// Leaves room in the 255 bytes of a file's name.
const MAX_STEM_CHARS: usize = 56;

macro_rules! factory {
    ($($stem:literal)+) => {
        &[$(($stem, include_str!(concat!("../../presets/", $stem, ".toml")))),+]
    };
}

/// In the order in which they are listed.
const FACTORY: &[(&str, &str)] = factory! {
    "init" "soprano" "whole-call" "legato-lead" "breath-reed" "hard-buzz" "chord-pad" "glass-choir"
    "slow-tide" "hollow-bass" "growl-bass" "plucked-clicks" "wood-block" "music-box" "sixteenths"
    "triplet-pump" "heat-drone" "engine-drone" "falling-star" "cyclochila" "twin-tymbals"
    "tymbalimba" "minmin-synth" "higurashi-synth" "common-dolphin" "bottlenose" "orca"
    "warped-sonar" "minminzemi" "higurashi" "aburazemi" "cicada-orni" "breathing-forest"
    "summer-chorus" "noon" "higurashi-dusk" "synchronised-wave" "tuned-choir"
};

#[derive(Default)]
pub struct Library {
    folder: Option<PathBuf>,
    /// Each with its file, if it is the user's.
    entries: Vec<(Preset, Option<PathBuf>)>,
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
        let mut library = Self::default();
        for (stem, text) in FACTORY {
            library.add(Preset::parse(&TextFile::decode(stem, text.as_bytes())), None);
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
        for path in paths {
            library.add(Preset::read(&path), Some(path));
        }
        Self { folder, ..library }
    }

    /// A copied file keeps the name inside it, so a name that is taken gets a number.
    fn add(&mut self, preset: Result<Preset, FileError>, path: Option<PathBuf>) {
        match preset {
            Ok(preset) => {
                let name = numbered(&preset.name).find(|name| self.get(name).is_none());
                self.entries.push((Preset { name: name.unwrap_or_default(), ..preset }, path));
            }
            Err(problem) => self.problems.push(problem),
        }
    }

    pub fn presets(&self) -> impl Iterator<Item = &Preset> {
        self.entries.iter().map(|(preset, _)| preset)
    }

    pub fn get(&self, name: &str) -> Option<&Preset> {
        self.entry(name).map(|(preset, _)| preset)
    }

    pub fn is_users(&self, name: &str) -> bool {
        self.entry(name).is_some_and(|(_, path)| path.is_some())
    }

    fn entry(&self, name: &str) -> Option<&(Preset, Option<PathBuf>)> {
        let key = |name: &str| folded(name.trim()).replace(['-', '_'], " ");
        let wanted = key(name);
        self.entries.iter().find(|(preset, _)| key(&preset.name) == wanted)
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
        let read = self.entries.iter().filter_map(|(_, path)| path.as_deref());
        let refused = self.problems.iter().map(|problem| Path::new(&problem.file));
        refused.chain(read).find(|path| {
            let bytes = read_at_most(path, MAX_TEXT_MIB).ok().flatten().unwrap_or_default();
            // UTF-16 has zeros.
            path.to_str().is_none() || (str::from_utf8(&bytes).is_err() && !bytes.contains(&0))
        })
    }

    /// Replaces the user's preset of that name, if any. A failure leaves the old file whole.
    pub fn save(&mut self, preset: &Preset) -> Result<PathBuf> {
        ensure!(!preset.name.trim().is_empty(), "a preset needs a name");
        let folder = self.folder.clone().context("this system has no folder for presets")?;
        let path = match self.entry(&preset.name) {
            Some((_, Some(path))) => path.clone(),
            Some((taken, None)) => {
                bail!("{:?} is a factory preset: choose another name", taken.name)
            }
            None => {
                let stem = file_stem(&preset.name);
                let mut paths = numbered(&stem).map(|stem| folder.join(stem + ".toml"));
                paths.find(|path| !path.exists()).unwrap_or_default()
            }
        };
        let cannot_write = || cannot_write(&path);
        fs::create_dir_all(&folder).with_context(cannot_write)?;
        let output = Output::create(&path)?;
        let mut file = output.file();
        file.write_all(preset.to_toml().as_bytes())
            .and_then(|()| file.sync_all())
            .with_context(cannot_write)?;
        output.commit()?;
        *self = Self::open(Some(folder));
        Ok(path)
    }
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn numbered(name: &str) -> impl Iterator<Item = String> {
    std::iter::once(name.to_owned()).chain((2..).map(move |n| format!("{name} {n}")))
}

/// Legal on every system, where Windows reserves some short names for devices.
fn file_stem(name: &str) -> String {
    let safe = |c: char| if c.is_alphanumeric() || " -'()&+,".contains(c) { c } else { '_' };
    let stem: String = name.trim().nfc().take(MAX_STEM_CHARS).map(safe).collect();
    let device = stem.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
    if ["con", "prn", "aux", "nul", "com", "lpt"].contains(&device.as_str()) {
        stem + "_"
    } else {
        stem
    }
}
