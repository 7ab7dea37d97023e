//! The comments of a song. Each belongs to a statement, and stays with it when the song is edited.

use super::PART_NAMES;
use super::words::Words;
use std::collections::HashMap;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SongComments(Vec<Comment>);

#[derive(Clone, Debug, PartialEq)]
struct Comment {
    /// What [`Statements`] calls its statement. Empty for one after the last.
    statement: String,
    /// Otherwise it has a line of its own, above the statement.
    is_beside: bool,
    /// With its `#`.
    text: String,
}

/// Names each statement by what it is about, so that the name outlasts a change of its numbers.
#[derive(Default)]
pub(super) struct Statements {
    part: String,
    subject: String,
    seen: HashMap<String, usize>,
}

impl Statements {
    pub fn name(&mut self, line: &str) -> Option<String> {
        let mut words = Words::of(line, &[]);
        let first = words.next()?.to_lowercase();
        let second = words.next().unwrap_or_default().to_lowercase();
        let name = match first.as_str() {
            "sing" => format!("{} sing {second}", self.part),
            "syllable" => format!("syllable {second}"),
            "vary" | "waver" => first,
            part if PART_NAMES.contains(&part) => {
                self.part.clone_from(&first);
                first
            }
            control => return Some(format!("{} {control}", self.subject)),
        };
        let count = self.seen.entry(name.clone()).or_default();
        *count += 1;
        self.subject = format!("{name} {count}");
        Some(self.subject.clone())
    }
}

impl SongComments {
    pub(crate) fn of(song_text: &str) -> Self {
        let mut comments: Vec<Comment> = Vec::new();
        let mut statements = Statements::default();
        let mut first_unplaced = 0;
        for line in song_text.lines() {
            let statement = statements.name(line);
            if let Some(start) = line.find('#') {
                let text = line[start..].trim_end().replace(char::is_control, " ");
                let is_beside = statement.is_some();
                comments.push(Comment { statement: String::new(), is_beside, text });
            }
            if let Some(statement) = statement {
                for comment in &mut comments[first_unplaced..] {
                    comment.statement.clone_from(&statement);
                }
                first_unplaced = comments.len();
            }
        }
        // So that the order in which the statements were typed makes no difference.
        comments.sort_by(|a, b| a.statement.cmp(&b.statement));
        Self(comments)
    }

    /// Puts them into a song's text. One whose statement is gone goes to the end.
    pub(crate) fn added_to(&self, song_text: &str) -> String {
        let mut left: Vec<&Comment> = self.0.iter().collect();
        let mut statements = Statements::default();
        let mut text = String::new();
        for line in song_text.lines() {
            let statement = statements.name(line);
            let indent = &line[..line.len() - line.trim_start().len()];
            let mut line = line.to_owned();
            for comment in left.extract_if(.., |it| Some(&it.statement) == statement.as_ref()) {
                if comment.is_beside {
                    line += &format!("   {}", comment.text);
                } else {
                    text += &format!("{indent}{}\n", comment.text);
                }
            }
            text += &format!("{line}\n");
        }
        text.extend(left.iter().map(|comment| format!("{}\n", comment.text)));
        text
    }
}
