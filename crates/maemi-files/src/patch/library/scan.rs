//! Reads the user's folder. All who look at one folder share one reading, until a file changes.

use super::factory::{self, FIRST_RELEASED};
use super::ledger::{Found, Ledger};
use super::{Entry, is_toml, key, numbered};
use crate::patch::{FileError, Preset, TextFile};
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, SystemTime};

/// A file's time moves in steps. One that is this new may yet change within its step.
const CLOCK_STEP: Duration = Duration::from_millis(20);

static LATEST: Mutex<Weak<Contents>> = Mutex::new(Weak::new());

/// A file, its length and the time of its last change.
type Stamp = (PathBuf, u64, Option<SystemTime>);

#[derive(Debug, Default)]
pub struct Contents {
    pub entries: Vec<Entry>,
    /// One for each entry.
    pub ids: Vec<String>,
    /// From the [`key`] of each name to its place in `entries`.
    pub by_name: HashMap<String, usize>,
    pub by_id: HashMap<String, usize>,
    /// The place of the user's preset with each program number.
    pub users: Vec<Option<usize>>,
    pub problems: Vec<FileError>,
    /// What it was read from, if that can tell whether it is up to date.
    stamps: Option<Vec<Stamp>>,
}

impl Contents {
    pub fn factory() -> Self {
        let mut contents = Self::default();
        for entry in factory::ENTRIES.iter() {
            contents.add(entry.clone(), format!("Factory/{}", entry.preset.name));
        }
        contents
    }

    pub fn shared(folder: &Path) -> Arc<Self> {
        let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
        let began = SystemTime::now();
        let stamps = list(folder);
        if let Some(contents) = latest.upgrade().filter(|it| it.stamps.as_ref() == Some(&stamps)) {
            return contents;
        }
        let mut contents = Self::read(folder, stamps.iter().map(|stamp| &stamp.0).collect());
        let is_new =
            |time: SystemTime| began.duration_since(time).is_ok_and(|age| age < CLOCK_STEP);
        let is_settled = !stamps.iter().any(|stamp| stamp.2.is_none_or(is_new));
        contents.stamps = is_settled.then_some(stamps);
        let contents = Arc::new(contents);
        *latest = Arc::downgrade(&contents);
        contents
    }

    /// For after a save, whose change a coarse clock may not show.
    pub fn forget_shared() {
        *LATEST.lock().unwrap_or_else(PoisonError::into_inner) = Weak::new();
    }

    fn read(folder: &Path, paths: Vec<&PathBuf>) -> Self {
        let mut contents = Self::factory();
        let mut found = Vec::new();
        let mut entries = Vec::new();
        for (at, path) in paths.into_iter().enumerate() {
            let read = TextFile::read(path).and_then(|file| Preset::parse_with_tags(&file));
            let written_name = read.as_ref().ok().map(|(preset, _)| preset.name.clone());
            found.push(Found { file: name_within(folder, path), written_name });
            match read {
                Ok((preset, tags)) => {
                    entries.push((at, Entry { preset, tags, path: Some(path.clone()) }))
                }
                Err(problem) => contents.problems.push(problem),
            }
        }
        let mut ledger = Ledger::of(folder);
        let numbers = ledger.number(&found);
        let first_names = contents.entries[..FIRST_RELEASED].iter().map(|it| key(&it.preset.name));
        ledger.name(entries.iter().map(|it| numbers[it.0]).collect(), first_names.collect());
        ledger.store();

        entries.sort_by_cached_key(|(at, _)| with_numbers_in_order(&found[*at].file));
        contents.users = vec![None; ledger.records.len()];
        for (at, mut entry) in entries {
            let record = &ledger.records[numbers[at]];
            entry.preset.name.clone_from(&record.name);
            contents.users[numbers[at]] = Some(contents.entries.len());
            contents.add(entry, format!("User/{}", record.id));
        }
        contents.add_released_names();
        contents
    }

    /// It takes the name from a preset that the factory added later.
    fn add(&mut self, entry: Entry, id: String) {
        self.by_name.insert(key(&entry.preset.name), self.entries.len());
        self.by_id.insert(id.clone(), self.entries.len());
        self.entries.push(entry);
        self.ids.push(id);
    }

    /// Up to format 2, a user's preset with a name of the factory's went by that name and a number.
    fn add_released_names(&mut self) {
        for (place, entry) in factory::ENTRIES.iter().enumerate() {
            let owner = self.by_name[&key(&entry.preset.name)];
            let mut names = numbered(&entry.preset.name).map(|name| key(&name));
            if owner != place
                && let Some(free) = names.find(|name| !self.by_name.contains_key(name))
            {
                self.by_name.insert(free, owner);
            }
        }
    }
}

/// The presets in `folder` and in the folders within it, in the order that format 2 numbered them.
fn list(folder: &Path) -> Vec<Stamp> {
    let inside = |folder: &Path| -> Vec<PathBuf> {
        fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()).collect()
    };
    let top = inside(folder);
    let deeper = top.iter().filter(|path| path.is_dir()).flat_map(|path| inside(path));
    let stamp = |path: PathBuf| {
        let is_hidden = path.file_name()?.as_encoded_bytes().starts_with(b".");
        let metadata = path.metadata().ok().filter(|it| it.is_file() && !is_hidden)?;
        Some((path, metadata.len(), metadata.modified().ok()))
    };
    let paths = deeper.chain(top.iter().cloned()).filter(|path| is_toml(path));
    let mut stamps: Vec<Stamp> = paths.filter_map(stamp).collect();
    stamps.sort_by_cached_key(|stamp| (stamp.0.to_string_lossy().to_lowercase(), stamp.0.clone()));
    stamps
}

/// The same on every system, and different for every file.
pub fn name_within(folder: &Path, path: &Path) -> String {
    let part = |part: &std::ffi::OsStr| match part.to_str() {
        Some(text) => text.to_owned(),
        None => part.as_encoded_bytes().escape_ascii().to_string(),
    };
    path.strip_prefix(folder).unwrap_or(path).iter().map(part).collect::<Vec<_>>().join("/")
}

/// A key for sorting, by which 2 comes before 10.
fn with_numbers_in_order(file: &str) -> String {
    let letters: Vec<char> = file.to_lowercase().chars().collect();
    let padded = |run: &[char]| match run.iter().collect::<String>() {
        digits if run[0].is_ascii_digit() => format!("{digits:0>12}"),
        text => text,
    };
    letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(padded).collect()
}
