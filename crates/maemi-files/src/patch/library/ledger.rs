//! What each of the user's presets is known by: its id, its program number and its name.
//!
//! These are kept beside the folder and not in the presets, because a copy of a file would copy
//! them too, and because an older Maemi refuses a preset with a line that it does not know.

use super::key;
use crate::output::write_whole;
use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

/// A record stays when its file goes, so that no other preset takes its id or its number.
#[derive(Clone, Default, PartialEq)]
pub struct Record {
    /// The file that it had when it was first seen.
    pub id: String,
    /// From the folder of presets, with `/` between the parts.
    pub file: String,
    /// The name inside the file.
    written_name: String,
    /// The same, with a number if another preset had it first.
    pub name: String,
}

/// A file that is in the folder now.
pub struct Found {
    pub file: String,
    /// `None` if it cannot be read.
    pub written_name: Option<String>,
}

#[derive(Default)]
pub struct Ledger {
    path: PathBuf,
    /// In the order of the program numbers.
    pub records: Vec<Record>,
    stored: Vec<Record>,
}

impl Ledger {
    fn path_for(folder: &Path) -> PathBuf {
        folder.components().as_path().with_added_extension("numbers")
    }

    /// A line that cannot be read keeps its number, so that those after it keep theirs.
    pub fn of(folder: &Path) -> Self {
        let path = Self::path_for(folder);
        let bytes = fs::read(&path).unwrap_or_default();
        let record = |line: &str| {
            let [id, file, written_name, name] = serde_json::from_str(line).unwrap_or_default();
            Record { id, file, written_name, name }
        };
        let records: Vec<Record> = String::from_utf8_lossy(&bytes).lines().map(record).collect();
        Self { path, stored: records.clone(), records }
    }

    /// In a folder that cannot be written, the numbers follow the files' names.
    pub fn store(&self) {
        let line = |Record { id, file, written_name, name }: &Record| {
            format!("{}\n", serde_json::json!([id, file, written_name, name]))
        };
        if self.records != self.stored {
            let _ = write_whole(&self.path, &self.records.iter().map(line).collect::<String>());
        }
    }

    /// A file has been given another name, and another inside it too.
    pub fn follow_rename(folder: &Path, [from, to]: [String; 2]) {
        let mut ledger = Self::of(folder);
        for record in &mut ledger.records {
            if record.file == to {
                *record = Record { id: record.id.clone(), ..Record::default() };
            } else if record.file == from {
                record.file.clone_from(&to);
            }
        }
        ledger.store();
    }

    /// Returns each file's number. New files are numbered in the order in which they are given.
    pub fn number(&mut self, found: &[Found]) -> Vec<usize> {
        let files = self.records.iter().map(|it| it.file.clone());
        let mut gone: HashMap<String, usize> = files.zip(0..).collect();
        let known: Vec<Option<usize>> = found.iter().map(|it| gone.remove(&it.file)).collect();
        // A new file with the name of one that has gone is that one, moved or renamed.
        let mut gone: Vec<usize> = gone.into_values().collect();
        gone.sort();
        let name_of = |number: usize| (self.records[number].written_name.clone(), number);
        let mut moved: HashMap<String, usize> = gone.into_iter().map(name_of).collect();
        let mut ids: HashSet<String> = self.records.iter().map(|it| it.id.clone()).collect();
        let mut numbers = Vec::new();
        for (Found { file, written_name }, number) in found.iter().zip(known) {
            let number = number.or_else(|| moved.remove(written_name.as_ref()?));
            let number = number.unwrap_or_else(|| {
                let id = super::numbered(file).find(|id| ids.insert(id.clone()));
                self.records.push(Record { id: id.unwrap_or_default(), ..Record::default() });
                self.records.len() - 1
            });
            let record = &mut self.records[number];
            record.file.clone_from(file);
            if let Some(name) = written_name.as_ref().filter(|it| **it != record.written_name) {
                record.written_name.clone_from(name);
                record.name.clear();
            }
            numbers.push(number);
        }
        numbers
    }

    /// Gives each of these records a name that no other has, and that is not among `taken`.
    pub fn name(&mut self, mut numbers: Vec<usize>, mut taken: HashSet<String>) {
        // A preset keeps the name that it has. Among newcomers, the original is the one whose
        // file is called after it.
        numbers.sort_by_cached_key(|&number| {
            let Record { file, written_name, name, .. } = &self.records[number];
            let stem = Path::new(file).file_stem().unwrap_or_default().to_string_lossy();
            (name.is_empty(), key(&stem) != key(&super::file_stem(written_name)), number)
        });
        let mut copies = Vec::new();
        for number in numbers {
            let record = &mut self.records[number];
            if record.name.is_empty() {
                record.name.clone_from(&record.written_name);
            }
            if !taken.insert(key(&record.name)) {
                copies.push(number);
            }
        }
        let mut last_counts: HashMap<String, usize> = HashMap::new();
        for number in copies {
            let record = &mut self.records[number];
            let count = last_counts.entry(key(&record.written_name)).or_insert(1);
            loop {
                *count += 1;
                record.name = format!("{} {count}", record.written_name);
                if taken.insert(key(&record.name)) {
                    break;
                }
            }
        }
    }
}
