//! The presets there are: those built in, and those in the user's folder.

mod changes;
mod factory;
mod ledger;
mod scan;

use super::{FileError, MAX_TEXT_MIB, Preset, Project, Tags, folded, nearest};
use crate::input::read_at_most;
use anyhow::{Result, bail};
use scan::Contents;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};
use unicode_normalization::UnicodeNormalization;

/// Leaves room in the 255 bytes of a file's name.
const MAX_STEM_CHARS: usize = 56;
const FIRST_CATEGORIES: [&str; 3] = [factory::REAL_CICADAS, "Voice", "Singing cicadas"];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entry {
    pub preset: Preset,
    pub tags: Tags,
    /// Its file, if it is the user's.
    pub path: Option<PathBuf>,
}

#[derive(Clone, Debug, Default)]
pub struct Library {
    folder: Option<PathBuf>,
    contents: Arc<Contents>,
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
        static CONTENTS: LazyLock<Arc<Contents>> = LazyLock::new(|| Arc::new(Contents::factory()));
        Self { contents: CONTENTS.clone(), ..Self::default() }
    }

    /// The factory's presets, then those in `folder` and in the folders within it.
    pub fn open(folder: Option<PathBuf>) -> Self {
        match folder.as_deref().filter(|folder| folder.is_dir()).map(Contents::shared) {
            Some(contents) => Self { folder, problems: contents.problems.clone(), contents },
            None => Self { folder, ..Self::factory() },
        }
    }

    pub fn entries(&self) -> &[Entry] {
        &self.contents.entries
    }

    /// The order for browsing: the cicadas, the factory's other categories, and the user's.
    pub fn animals_first(&self) -> Vec<&Entry> {
        let mut entries: Vec<_> = self.entries().iter().collect();
        let factory = entries.partition_point(|entry| entry.path.is_none());
        let mut places = HashMap::new();
        for category in FIRST_CATEGORIES.into_iter().chain(self.presets().map(|it| &*it.category)) {
            let next = places.len();
            places.entry(category).or_insert(next);
        }
        entries[..factory].sort_by_key(|entry| places[&*entry.preset.category]);
        entries
    }

    pub fn presets(&self) -> impl Iterator<Item = &Preset> {
        self.entries().iter().map(|entry| &entry.preset)
    }

    pub fn get(&self, name: &str) -> Option<&Preset> {
        self.entry(name).map(|entry| &entry.preset)
    }

    pub fn is_users(&self, name: &str) -> bool {
        self.entry(name).is_some_and(|entry| entry.path.is_some())
    }

    /// By its id or its name. A name that the factory and the user both have is the user's.
    pub fn entry(&self, name: &str) -> Option<&Entry> {
        let Contents { entries, by_id, by_name, .. } = &*self.contents;
        if let Some(&place) = by_id.get(name).or_else(|| by_name.get(&key(name))) {
            return entries.get(place);
        }
        let name = key(name);
        let name = name.strip_prefix("factory/")?;
        entries.iter().find(|it| it.path.is_none() && key(&it.preset.name) == name)
    }

    /// The one that has just this name now, and that saving under it would replace.
    pub fn named(&self, name: &str) -> Option<&Entry> {
        self.entry(name).filter(|entry| key(&entry.preset.name) == key(name))
    }

    /// What one of its entries is known by for ever, whatever it is named and whatever is added.
    pub fn id(&self, entry: &Entry) -> Option<&str> {
        Some(&self.contents.ids[self.entries().element_offset(entry)?])
    }

    /// A project that names this preset, and has nothing else.
    pub fn project_of(&self, entry: &Entry) -> Project {
        let Entry { preset, tags, path } = entry;
        Project {
            preset: Some(preset.name.clone()),
            preset_id: self.id(entry).map(str::to_owned),
            preset_text: path.as_ref().map(|_| preset.to_toml_with_tags(tags)),
            ..Project::default()
        }
    }

    /// By its program number, from the start of the user's banks.
    pub(super) fn users_entry(&self, number: usize) -> Option<&Entry> {
        self.entries().get((*self.contents.users.get(number)?)?)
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
        let read = self.entries().iter().filter_map(|entry| entry.path.as_deref());
        let refused = self.problems.iter().map(|problem| Path::new(&problem.file));
        refused.chain(read).find(|path| {
            let bytes = read_at_most(path, MAX_TEXT_MIB).ok().flatten().unwrap_or_default();
            // UTF-16 has zeros.
            path.to_str().is_none() || (str::from_utf8(&bytes).is_err() && !bytes.contains(&0))
        })
    }
}

/// Names with the same key are the same name.
fn key(name: &str) -> String {
    folded(name.trim()).replace(['-', '_'], " ")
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
