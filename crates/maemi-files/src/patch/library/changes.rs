//! Saves, renames and deletes the user's presets. Each starts from what is on the disk now.

use super::ledger::Ledger;
use super::scan::{Contents, name_within};
use super::{Entry, Library, file_stem, key, numbered};
use crate::input::read_at_most;
use crate::output::{cannot_write, write_whole};
use crate::patch::merge::{Tagged, merged};
use crate::patch::rewrite::rewritten;
use crate::patch::{MAX_TEXT_MIB, Preset, Tags, TextFile};
use anyhow::{Context, Result, bail, ensure};
use std::fs;
use std::path::{Path, PathBuf};

impl Library {
    /// Replaces the user's preset of that name, if any. A failure leaves the old file whole.
    pub fn save(&mut self, preset: &Preset) -> Result<PathBuf> {
        let tags = self.entry(&preset.name).map(|entry| entry.tags.clone());
        self.save_with_tags(preset, &tags.unwrap_or_default())
    }

    pub fn save_with_tags(&mut self, preset: &Preset, tags: &Tags) -> Result<PathBuf> {
        let known = self.named(&preset.name).cloned();
        self.save_changes(known.as_ref(), preset, tags)
    }

    /// `loaded` is the preset that the sound was made from, as it was then. If that is the one which
    /// is replaced, what another program has changed in its file since is kept.
    pub fn save_changes(
        &mut self,
        loaded: Option<&Entry>,
        preset: &Preset,
        tags: &Tags,
    ) -> Result<PathBuf> {
        ensure!(!preset.name.trim().is_empty(), "a preset needs a name");
        let folder = self.folder.clone().context("this system has no folder for presets")?;
        self.read_again();
        let players = (preset.clone(), tags.clone());
        let path = match self.named(&preset.name) {
            Some(Entry { path: Some(path), .. }) => {
                let loaded = loaded.filter(|it| it.path.as_ref() == Some(path));
                let loaded = loaded.map(|it| (it.preset.clone(), it.tags.clone()));
                edit_file(path, |on_disk| {
                    merged(loaded.as_ref().unwrap_or(&on_disk), &players, &on_disk)
                })?;
                path.clone()
            }
            Some(taken) => {
                bail!("{:?} is a factory preset: choose another name", taken.preset.name)
            }
            None => {
                let path = free_path(&folder, &preset.name);
                write_whole(&path, &preset.to_toml_with_tags(tags))?;
                path
            }
        };
        self.read_again();
        Ok(path)
    }

    /// The file stays in its folder, and takes the new name too.
    pub fn rename(&mut self, name: &str, new_name: &str) -> Result<()> {
        let path = self.users_file(name)?;
        ensure!(!new_name.trim().is_empty(), "a preset needs a name");
        self.read_again();
        let owner = self.named(new_name);
        let is_taken = owner.is_some_and(|other| other.path.as_ref() != Some(&path));
        ensure!(!is_taken, "{new_name:?} is taken: choose another name");
        edit_file(&path, |(preset, tags)| (Preset { name: new_name.to_owned(), ..preset }, tags))?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let new_path = free_path(path.parent().unwrap_or(&path), new_name);
        // The name inside the file is the one that counts, so the file's own may fail to change.
        if key(&stem) != key(&file_stem(new_name))
            && fs::rename(&path, &new_path).is_ok()
            && let Some(folder) = &self.folder
        {
            Ledger::follow_rename(folder, [&path, &new_path].map(|it| name_within(folder, it)));
        }
        self.read_again();
        Ok(())
    }

    pub fn delete(&mut self, name: &str) -> Result<()> {
        let path = self.users_file(name)?;
        fs::remove_file(&path).with_context(|| format!("cannot delete {}", path.display()))?;
        self.read_again();
        Ok(())
    }

    fn read_again(&mut self) {
        Contents::forget_shared();
        *self = Self::open(self.folder.take());
    }

    fn users_file(&self, name: &str) -> Result<PathBuf> {
        let path = self.entry(name).and_then(|entry| entry.path.clone());
        path.with_context(|| format!("{name:?} is not one of your own presets"))
    }
}

/// The file keeps its line endings and its byte order mark. An older encoding becomes UTF-8.
fn edit_file(path: &Path, change: impl FnOnce(Tagged) -> Tagged) -> Result<()> {
    let bytes = read_at_most(path, MAX_TEXT_MIB).with_context(|| cannot_write(path))?;
    let bytes = bytes.with_context(|| format!("{} has grown too large", path.display()))?;
    let file = TextFile::decode(&path.display().to_string(), &bytes);
    let mut text = rewritten(&file, &change(Preset::parse_with_tags(&file)?))?;
    if bytes.contains(&b'\r') {
        text = text.replace('\n', "\r\n");
    }
    if bytes.starts_with("\u{feff}".as_bytes()) {
        text.insert(0, '\u{feff}');
    }
    write_whole(path, &text)
}

fn free_path(folder: &Path, name: &str) -> PathBuf {
    let stem = file_stem(name);
    let mut paths = numbered(&stem).map(|stem| folder.join(stem + ".toml"));
    paths.find(|path| !path.exists()).unwrap_or_default()
}
