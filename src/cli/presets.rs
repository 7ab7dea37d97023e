//! `maemi presets`: a table for people, and bare names for scripts.

use std::io::{IsTerminal, stdout};

use anyhow::Result;

use super::{print, tell};
use maemi_engine::params::key_name;
use maemi_files::patch::{Entry, Library, Preset};

pub fn run() -> Result<()> {
    let library = Library::open(Library::user_folder());
    for problem in &library.problems {
        tell(&format!("warning: {problem}"));
    }
    let columns = library.presets().map(|preset| preset.name.chars().count()).max().unwrap_or(0);
    let for_people = stdout().is_terminal();
    let line = |entry: &Entry| {
        let Preset { name, category, description, .. } = &entry.preset;
        // A factory preset whose name a user's has taken goes by its id.
        let has_name = library.entry(name).is_some_and(|other| std::ptr::eq(other, entry));
        let name = if has_name { name } else { library.id(entry).unwrap_or(name) };
        if for_people {
            format!("{name:columns$}  {category:12}  {description}\n")
        } else {
            format!("{name}\n")
        }
    };
    print(&library.entries().iter().map(line).collect::<String>())
}

pub fn as_markdown() -> String {
    let mut page =
        "# The factory presets\n\n`maemi presets --markdown` writes this page. **Play** \
                    holds each preset's home key for the time that is given here. \
                    [Program changes](playing.md#program-changes) count from 1 here, and from 0 in some hosts.\n"
            .to_owned();
    let library = Library::factory();
    for group in library.animals_first().chunk_by(|a, b| a.preset.category == b.preset.category) {
        page += &format!("\n## {}\n\n", group[0].preset.category);
        page += "| Preset | Use | Macros | Home key | Hold | Program |\n| --- | --- | --- | --- | --- | --- |\n";
        for Entry { preset: Preset { name, description, note, hold_s, patch, .. }, .. } in group {
            let names = patch.extras.macro_names.iter().filter(|name| !name.is_empty());
            let (macros, key) = (names.cloned().collect::<Vec<_>>().join(", "), key_name(*note));
            let program = library.presets().take_while(|other| other.name != *name).count() + 1;
            page += &format!(
                "| {name} | {description} | {macros} | {key} | {hold_s} s | {program} |\n"
            );
        }
    }
    page
}
