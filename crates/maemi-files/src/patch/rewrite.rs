//! Changes a preset's text in place, so that comments, order and spelling outlast a save.
//!
//! It replaces values at the places that the TOML parser reports. A document of toml_edit would
//! regroup dotted keys, which changes the order of the routes, and cannot hold a bare `50 %`.

use super::entries::{Entry, entries};
use super::merge::Tagged;
use super::preset::stated_format;
use super::write::{field_values, line, quoted, route_line, species_table};
use super::{FileError, Patch, Preset, Species, TextFile, folded, tidy_id, typed};
use maemi_engine::engine::{Route, params};
use std::collections::HashMap;
use std::ops::Range;

/// The text of `file`, with no more changes than make it read as `wanted`.
pub fn rewritten(file: &TextFile, wanted: &Tagged) -> Result<String, FileError> {
    let whole = wanted.0.to_toml_with_tags(&wanted.1);
    // The format decides what some lines mean, so it is raised before they are compared.
    let raised = TextFile { text: with_format(file, wanted.0.patch.format())?, ..file.clone() };
    let edited = TextFile { text: with_values(&raised, wanted)?, ..file.clone() };
    let read = Preset::parse_with_tags(&edited);
    if read.is_ok_and(|(preset, tags)| preset.to_toml_with_tags(&tags) == whole) {
        return Ok(edited.text);
    }
    // Tables within one line cannot be edited by lines. Their file at least keeps its comments.
    let comments = file.text.lines().filter_map(|line| Some(&line[line.find('#')?..]));
    let comments = comments.filter(|comment| !whole.contains(comment));
    Ok(comments.map(|comment| format!("{comment}\n")).collect::<String>() + &whole)
}

/// A format is never lowered, since lines that have no effect may still need it.
fn with_format(file: &TextFile, format: u32) -> Result<String, FileError> {
    let mut edit = Edit::new(file)?;
    let stated = if edit.value("format").is_some() { stated_format(file)? } else { 2 };
    if stated < format {
        edit.set("format", &format.to_string(), false);
    }
    Ok(edit.finish())
}

fn with_values(file: &TextFile, (preset, tags): &Tagged) -> Result<String, FileError> {
    let (old, old_tags) = Preset::parse_with_tags(file)?;
    let mut edit = Edit::new(file)?;
    for (new, old) in field_values(preset, tags).into_iter().zip(field_values(&old, &old_tags)) {
        if new != old {
            edit.set(new.0, &new.1, false);
        }
    }
    edit.set_params(&old.patch, &preset.patch);
    edit.set_routes(&old.patch.extras.routes, &preset.patch.extras.routes);
    edit.set_species(&old.patch.extras.species, &preset.patch.extras.species);
    Ok(edit.finish())
}

struct Edit<'a> {
    file: &'a TextFile,
    /// The file as TOML. It has the same lines.
    toml: String,
    entries: Vec<Entry>,
    /// What goes in place of each range of `toml`. At one place they keep this order.
    splices: Vec<(Range<usize>, String)>,
}

impl<'a> Edit<'a> {
    fn new(file: &'a TextFile) -> Result<Self, FileError> {
        let mut toml = typed::as_toml(file)?;
        if !toml.ends_with('\n') {
            toml.push('\n');
        }
        Ok(Self { file, toml, entries: entries(file)?, splices: Vec::new() })
    }

    fn values(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|it| it.source.is_none() && it.species.is_none())
    }

    fn value(&self, id: &str) -> Option<Range<usize>> {
        self.values().find(|it| tidy_id(&it.key) == id).map(|it| it.value.clone())
    }

    /// A new line follows the last of its kind.
    fn set(&mut self, id: &str, value: &str, is_param: bool) {
        if let Some(range) = self.value(id) {
            return self.splices.push((range, value.to_owned()));
        }
        let is_alike = |it: &&Entry| super::find_param(&it.key).is_ok() == is_param;
        let last = self.values().filter(is_alike).last();
        let last = last.or_else(|| self.values().last().filter(|_| is_param));
        let at = last.map_or(0, |it| self.line_end(it.value.end));
        self.splices.push((at..at, format!("{id} = {value}\n")));
    }

    /// One that goes back to its default keeps its line, and so its comment.
    fn set_params(&mut self, old: &Patch, new: &Patch) {
        let forest_comes_or_goes = old.extras.species.is_empty() != new.extras.species.is_empty();
        for (index, param) in params().iter().enumerate().filter(|(_, it)| it.is_sound()) {
            let value = new.values()[index];
            let may_be_implied = forest_comes_or_goes && ["model", "singer"].contains(&param.id);
            if value != old.values()[index] || may_be_implied {
                self.set(param.id, &quoted(&param.format_exactly(value)), true);
            }
        }
    }

    fn set_routes(&mut self, old: &[Route], new: &[Route]) {
        let lines: Vec<Entry> =
            self.entries.iter().filter(|it| it.source.is_some()).cloned().collect();
        let (kept, added) = kept_in_order(old, new, Route::joins_the_same);
        for ((entry, old), new) in lines.iter().zip(old).zip(kept) {
            match new {
                Some(new) if new == old => {}
                Some(new) => self.splices.push((entry.value.clone(), route_line(new).1)),
                None => self.remove(entry),
            }
        }
        let added: String =
            added.iter().map(route_line).map(|it| format!("{} = {}\n", it.0, it.1)).collect();
        let has_header = self.toml.lines().any(|line| tidy_id(line).starts_with("[routes]"));
        let is_dotted =
            |it: &&Entry| self.toml[self.line_start(it.value.start)..it.value.start].contains('.');
        let last = lines.iter().rfind(is_dotted).filter(|_| has_header);
        match last {
            _ if added.is_empty() => {}
            Some(last) => self.insert(self.line_end(last.value.end), added),
            None if has_header => {
                let header = self.toml.to_ascii_lowercase().find("[routes]").unwrap_or(0);
                self.insert(self.line_end(header), added);
            }
            None => self.insert(self.toml.len(), format!("\n[routes]\n{added}")),
        }
    }

    fn set_species(&mut self, old: &[Species], new: &[Species]) {
        let is_same =
            |a: &Species, b: &Species| *a == Species { share_pct: a.share_pct, ..b.clone() };
        let (kept, added) = kept_in_order(old, new, is_same);
        let mut left: Vec<Entry> =
            self.entries.iter().filter(|it| it.species.is_some()).cloned().collect();
        for (old, new) in old.iter().zip(kept) {
            let Some(first) = left.first().cloned() else { break };
            let name = first.species.as_deref().map(folded);
            let own: Vec<Entry> =
                left.extract_if(.., |it| it.species.as_deref().map(folded) == name).collect();
            match new {
                Some(new) if new == old => {}
                Some(new) => self.set_share(&own, new.share_pct),
                None => {
                    self.remove_header(&first);
                    own.iter().for_each(|entry| self.remove(entry));
                }
            }
        }
        self.insert(self.toml.len(), added.iter().map(species_table).collect());
    }

    fn set_share(&mut self, own: &[Entry], share_pct: f32) {
        let share = Species::share_param().format_exactly(share_pct);
        match own.iter().find(|it| tidy_id(&it.key) == "share") {
            Some(entry) => self.splices.push((entry.value.clone(), quoted(&share))),
            None => self.insert(self.line_end(own[0].value.end), line("share", &share)),
        }
    }

    fn insert(&mut self, at: usize, text: String) {
        self.splices.push((at..at, text));
    }

    /// A comment on its line stays.
    fn remove(&mut self, entry: &Entry) {
        self.remove_up_to(self.line_start(entry.value.start), entry.value.end);
    }

    fn remove_header(&mut self, entry: &Entry) {
        let start: usize =
            self.toml.split_inclusive('\n').take(entry.table_line - 1).map(str::len).sum();
        let header = &self.toml[start..self.line_end(start)];
        if let Some(end) = header.split('#').next().and_then(|it| it.rfind(']'))
            && header.trim_start().starts_with('[')
            && entry.table_line != entry.line
        {
            self.remove_up_to(start, start + end + 1);
        }
    }

    fn remove_up_to(&mut self, start: usize, end: usize) {
        let line_end = self.line_end(end);
        let rest = self.toml[end..line_end].trim_start();
        self.splices.push((start..line_end - rest.len(), String::new()));
    }

    fn line_start(&self, at: usize) -> usize {
        self.toml[..at].rfind('\n').map_or(0, |before| before + 1)
    }

    /// Past the line break.
    fn line_end(&self, at: usize) -> usize {
        self.toml[at..].find('\n').map_or(self.toml.len(), |length| at + length + 1)
    }

    fn finish(mut self) -> String {
        self.splices.sort_by_key(|(range, _)| (range.start, range.end));
        let mut text = String::new();
        let mut done = 0;
        for (range, new) in &self.splices {
            text += &self.toml[done..range.start.max(done)];
            text += new;
            done = range.end.max(done);
        }
        text += &self.toml[done..];
        // The lines that have not changed go back to how they were typed.
        let typed: HashMap<&str, &str> = self.toml.lines().zip(self.file.text.lines()).collect();
        text.lines().map(|line| format!("{}\n", typed.get(line).unwrap_or(&line))).collect()
    }
}

/// For each old item, the new one that can stay in its place. The other new ones must follow them.
fn kept_in_order<'a, T>(
    old: &[T],
    mut new: &'a [T],
    is_same: impl Fn(&T, &T) -> bool,
) -> (Vec<Option<&'a T>>, &'a [T]) {
    let mut kept = Vec::new();
    for item in old {
        let stays = new.first().is_some_and(|next| is_same(item, next));
        kept.push(if stays { new.split_off_first() } else { None });
    }
    (kept, new)
}
