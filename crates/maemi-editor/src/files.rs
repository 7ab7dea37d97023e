//! A file chooser inside the window, since a system dialog would block the host.

use super::layout::{cut_left, cut_right, cut_top};
use super::theme;
use super::widgets::{self, Button};
use egui::{Key, Rect, ScrollArea, Ui};
use maemi_files::patch::folded;
use std::fs;
use std::path::{Path, PathBuf};
use unicode_normalization::UnicodeNormalization;

const ROW_HEIGHT: f32 = 20.0;

pub enum Choice {
    File(PathBuf),
    Closed,
}

pub struct Chooser {
    extensions: &'static [&'static str],
    pub folder: PathBuf,
    typed: String,
    search: String,
    /// Folders first. Each has its label, which for a folder ends in a slash.
    entries: Vec<(String, PathBuf)>,
    error: Option<String>,
}

impl Chooser {
    pub fn new(folder: Option<PathBuf>, extensions: &'static [&'static str]) -> Self {
        let mut chooser = Self {
            extensions,
            folder: PathBuf::new(),
            typed: String::new(),
            search: String::new(),
            entries: Vec::new(),
            error: None,
        };
        chooser.enter(&folder.or_else(dirs::home_dir).unwrap_or_else(|| PathBuf::from("/")));
        chooser
    }

    fn enter(&mut self, folder: &Path) {
        let listing = match fs::read_dir(folder) {
            Ok(listing) => listing,
            Err(error) => {
                return self.error = Some(format!("cannot open {}: {error}", folder.display()));
            }
        };
        let entry = |entry: fs::DirEntry| {
            let (name, path) =
                (entry.file_name().to_string_lossy().nfc().collect::<String>(), entry.path());
            let suits =
                |wanted: &&str| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(wanted));
            match name {
                name if name.starts_with('.') => None,
                name if path.is_dir() => Some((name + "/", path)),
                name => self.extensions.iter().any(suits).then_some((name, path)),
            }
        };
        self.entries = listing.flatten().filter_map(entry).collect();
        self.entries.sort_by_cached_key(|(label, _)| (!label.ends_with('/'), label.to_lowercase()));
        (self.folder, self.typed) = (folder.to_owned(), folder.display().to_string());
        (self.search, self.error) = (String::new(), None);
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect) -> Option<Choice> {
        let mut rest = theme::panel(ui, rect);
        let ui = &mut widgets::region(ui, rest, "files");
        let mut top = cut_top(&mut rest, 22.0);
        let mut picked = None;
        if Button::new("Close").show(ui, cut_right(&mut top, 60.0)).clicked() {
            return Some(Choice::Closed);
        }
        if Button::new("Up").show(ui, cut_left(&mut top, 40.0)).clicked() {
            picked = self.folder.parent().map(Path::to_owned);
        }
        widgets::text_field(ui, cut_right(&mut top, 130.0), &mut self.search, "Search");
        let field = widgets::text_field(ui, top, &mut self.typed, "Path");
        if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            // Windows copies a path with its quotes.
            let typed = Path::new(self.typed.trim().trim_matches('"'));
            let at_home = typed.strip_prefix("~").ok().zip(dirs::home_dir());
            picked = Some(at_home.map_or(self.folder.join(typed), |(rest, home)| home.join(rest)));
        }
        let ui = &mut widgets::region(ui, rest, "entries");
        let search = folded(&self.search);
        let listed: Vec<_> =
            self.entries.iter().filter(|(label, _)| folded(label).contains(&search)).collect();
        if let Some(error) = &self.error {
            ui.colored_label(theme::CORAL, error);
        } else if listed.is_empty() {
            ui.weak(format!("No folder or .{} file here.", self.extensions[0]));
        }
        ScrollArea::vertical().auto_shrink(false).show_rows(
            ui,
            ROW_HEIGHT,
            listed.len(),
            |ui, rows| {
                for (label, path) in listed.iter().take(rows.end).skip(rows.start) {
                    if ui.selectable_label(false, label).clicked() {
                        picked = Some(path.clone());
                    }
                }
            },
        );
        let path = picked?;
        if path.is_file() {
            return Some(Choice::File(path));
        }
        self.enter(&path);
        None
    }
}
