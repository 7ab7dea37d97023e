//! `maemi tuning`, and the tuning files of `maemi render`.

use std::path::Path;

use anyhow::Result;

use super::{print, tell};
use maemi_files::patch::{TextFile, Tuning};

pub fn read(scale: Option<&Path>, keymap: Option<&Path>) -> Result<Tuning> {
    let [scale, keymap] = [scale, keymap].map(|path| path.map(TextFile::read).transpose());
    let tuning = Tuning::new(scale?, keymap?)?;
    if let Some(warning) = tuning.warning() {
        tell(&format!("warning: {warning}"));
    }
    Ok(tuning)
}

pub fn run(scale: &Path, keymap: Option<&Path>) -> Result<()> {
    let tuning = read(Some(scale), keymap)?;
    let line = |(key, freq_hz): (usize, &Option<f32>)| match freq_hz {
        Some(freq_hz) => format!("{key} {freq_hz}\n"),
        None => format!("{key} -\n"),
    };
    print(&tuning.table().into_iter().flatten().enumerate().map(line).collect::<String>())
}
