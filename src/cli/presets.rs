//! `maemi presets`: a table for people, and bare names for scripts.

use std::io::{IsTerminal, stdout};

use anyhow::Result;

use super::{print, tell};
use maemi_files::patch::{Library, Preset};

pub fn run() -> Result<()> {
    let library = Library::open(Library::user_folder());
    for problem in &library.problems {
        tell(&format!("warning: {problem}"));
    }
    let columns = library.presets().map(|preset| preset.name.chars().count()).max().unwrap_or(0);
    let for_people = stdout().is_terminal();
    let line = |Preset { name, category, description, .. }: &Preset| {
        if for_people {
            format!("{name:columns$}  {category:8}  {description}\n")
        } else {
            format!("{name}\n")
        }
    };
    print(&library.presets().map(line).collect::<String>())
}
