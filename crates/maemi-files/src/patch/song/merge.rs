//! Joins two edits of one song, statement by statement.

use super::comments::Statements;
use super::{parse_song, song_text};
use maemi_engine::models::score::Score;

/// Each line with the name of its statement.
fn statements(song: &Score) -> Vec<(String, String)> {
    let mut names = Statements::default();
    song_text(song).lines().filter_map(|line| Some((names.name(line)?, line.to_owned()))).collect()
}

/// Where both have changed a line, the player's counts. So does the player's whole song if the
/// two do not make one together.
pub fn merged_song(old: &Score, own: &Score, disk: &Score) -> Score {
    if own == old || disk == old {
        return if own == old { disk.clone() } else { own.clone() };
    }
    let [old_lines, mut lines, disk_lines] = [old, own, disk].map(statements);
    let find = |lines: &[(String, String)], name: &str| lines.iter().position(|it| it.0 == name);
    let has_old = |line: &(String, String)| old_lines.contains(line);
    lines.retain(|line| !has_old(line) || find(&disk_lines, &line.0).is_some());
    // A new line of the file's follows the one that it follows there.
    let mut next = 0;
    for line in disk_lines {
        match find(&lines, &line.0) {
            Some(at) => {
                next = at + 1;
                if has_old(&lines[at]) {
                    lines[at] = line;
                }
            }
            None if find(&old_lines, &line.0).is_none() => {
                lines.insert(next, line);
                next += 1;
            }
            None => {}
        }
    }
    let text: String = lines.into_iter().map(|(_, line)| line + "\n").collect();
    parse_song(&text).unwrap_or_else(|_| own.clone())
}
