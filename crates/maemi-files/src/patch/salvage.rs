//! Reads what it can of a project's routes, song and species when some of their lines are damaged.

use super::{Extras, FileError};

/// Each takes one reading of its table, so this bounds the time.
const MOST_BAD_LINES: usize = 64;

impl Extras {
    /// As [`Self::parse`], but it leaves out each line that is wrong. The error is of the first.
    pub fn salvage(text: &str) -> (Self, Option<FileError>) {
        let error = match Self::parse(text) {
            Ok(extras) => return (extras, None),
            Err(_) if text.trim().is_empty() => return (Self::default(), None),
            Err(error) => error,
        };
        let lines: Vec<&str> = text.lines().collect();
        let mut extras = Self::default();
        // One table at a time, so that the lines of a broken one never join the one before.
        for table in lines.chunk_by(|_, next| !next.starts_with('[')) {
            let Some(part) = salvage_table(table.to_vec()) else { continue };
            if !table[0].starts_with('[') {
                extras = part;
                continue;
            }
            part.routes.into_iter().for_each(|route| _ = extras.connect(route));
            part.species.into_iter().for_each(|species| _ = extras.add_species(species));
        }
        (extras, Some(error))
    }
}

fn salvage_table(mut lines: Vec<&str>) -> Option<Extras> {
    for _ in 0..MOST_BAD_LINES {
        let at = match Extras::parse(&lines.join("\n")) {
            Ok(extras) => return Some(extras),
            Err(error) => error.line?.checked_sub(1).filter(|&at| at < lines.len())?,
        };
        let bad = lines.remove(at);
        if bad.starts_with('[') {
            return None;
        }
        // What is indented below it would pass for part of the statement before.
        let indent = |line: &str| line.len() - line.trim_start().len();
        let below = lines[at..].iter().take_while(|line| indent(line) > indent(bad)).count();
        let is_song = bad.contains("'''");
        let song = lines[at..].iter().position(|line| line.contains("'''")).map(|end| end + 1);
        lines.drain(at..at + if is_song { song.unwrap_or(lines.len() - at) } else { below });
    }
    None
}
