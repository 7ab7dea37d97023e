//! The lines of a preset file, however they were typed.

use super::{FileError, TextFile, tidy_id, typed};
use maemi_engine::engine::Source;
use std::ops::Range;
use toml::de::{DeTable, DeValue};

/// Joins the items of a list in an [`Entry`]. No item has one.
pub const BETWEEN_ITEMS: &str = "\n";
const ROUTE_HINT: &str = "expected a line such as lfo1.brightness = \"30 %\" under [routes]";

#[derive(Clone)]
pub struct Entry {
    pub line: usize,
    /// The line that names its table. For a dotted key, that may be its own or an earlier one's.
    pub table_line: usize,
    /// Where its value stands in what [`typed::as_toml`] makes of the file.
    pub value: Range<usize>,
    /// For a route, whose key is its target.
    pub source: Option<String>,
    /// The species of a forest that it describes.
    pub species: Option<String>,
    /// The line on which the text of a long string starts.
    pub text_line: usize,
    pub key: String,
    pub text: String,
}

/// The table that a key stands in.
#[derive(Clone, PartialEq)]
enum Place {
    Values,
    Routes,
    Source(String),
    Forest,
    Species(String),
}

impl Place {
    fn enter(&self, table: String) -> Result<Self, String> {
        match (self, tidy_id(&table).as_str()) {
            (Self::Values, "params") => Ok(Self::Values),
            (Self::Values, "routes") => Ok(Self::Routes),
            (Self::Values, "forest") => Ok(Self::Forest),
            (Self::Forest, _) => Ok(Self::Species(table)),
            (Self::Species(_), _) => Err(format!("a species of a forest has no table [{table}]")),
            (Self::Values, id) if Source::NAMES.contains(&id) => {
                Err(format!("a route from {table} belongs below a line [routes]"))
            }
            (Self::Values, _) => Err(format!(
                "unknown table [{table}]: a preset has [params], [routes] and [forest]"
            )),
            (Self::Routes, _) => Ok(Self::Source(table)),
            (Self::Source(_), _) => Err(format!("{table} is no target: {ROUTE_HINT}")),
        }
    }
}

/// Every `key = value`, whether or not it stands under `[params]`, in the order of the file.
pub fn entries(file: &TextFile) -> Result<Vec<Entry>, FileError> {
    let whole = typed::as_toml(file)?;
    let starts: Vec<usize> = whole.match_indices('\n').map(|(at, _)| at).collect();
    let line_at = |offset: usize| 1 + starts.partition_point(|&start| start < offset);
    let document = DeTable::parse(&whole).map_err(|error| {
        let cause = format!("{}; expected a line such as sustain = \"50 %\"", error.message());
        file.error(error.span().map(|span| line_at(span.start)), cause)
    })?;
    let mut pending: Vec<_> =
        document.get_ref().iter().map(|pair| (Place::Values, 1, pair)).collect();
    let mut entries = Vec::new();
    while let Some((place, table_line, (key, value))) = pending.pop() {
        let (line, key) = (line_at(key.span().start), key.get_ref().to_string());
        let is_list =
            place == Place::Values && ["tags", "macros"].contains(&tidy_id(&key).as_str());
        let text = match value.get_ref() {
            DeValue::Table(table) => {
                let inner = place.enter(key).map_err(|cause| file.error(line, cause))?;
                pending.extend(table.iter().map(|pair| (inner.clone(), line, pair)));
                continue;
            }
            DeValue::Array(list) if is_list => {
                let words = list
                    .iter()
                    .map(|word| Some(word.get_ref().as_str()?.replace(BETWEEN_ITEMS, " ")));
                let words = words.collect::<Option<Vec<_>>>();
                words
                    .ok_or_else(|| file.error(line, format!("{key} takes words in quotes")))?
                    .join(BETWEEN_ITEMS)
            }
            DeValue::Array(_) => {
                return Err(file.error(line, format!("{key} takes one value, not a list")));
            }
            DeValue::String(text) if is_list => text.replace(',', BETWEEN_ITEMS),
            DeValue::String(text) => text.to_string(),
            DeValue::Integer(number) if number.radix() == 10 => number.as_str().to_owned(),
            DeValue::Float(number) => number.as_str().to_owned(),
            _ => whole.get(value.span()).unwrap_or_default().to_owned(),
        };
        // TOML leaves out a line break just after the opening quotes.
        let raw = whole.get(value.span()).unwrap_or_default();
        let text_line =
            line + usize::from(raw.get(3..).is_some_and(|it| it.starts_with(['\r', '\n'])));
        let table_line = if place == Place::Forest { line } else { table_line };
        let (key, source, species) = match place {
            Place::Values => (key, None, None),
            Place::Forest => ("share".to_owned(), None, Some(key)),
            Place::Species(name) => (key, None, Some(name)),
            Place::Routes => {
                return Err(file.error(line, format!("{key} is no route: {ROUTE_HINT}")));
            }
            Place::Source(source) => (key, Some(source), None),
        };
        entries.push(Entry {
            line,
            table_line,
            value: value.span(),
            source,
            species,
            text_line,
            key,
            text,
        });
    }
    entries.sort_by_key(|entry| entry.value.start);
    Ok(entries)
}
