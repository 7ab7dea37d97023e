//! A file chooser inside the window, for systems that have no dialog.

use super::{suits, with_ending};
use crate::host::FileRequest;
use crate::layout::{cut_bottom, cut_left, cut_right, cut_top};
use crate::theme;
use crate::widgets::{self, Button};
use egui::{Rect, ScrollArea, Ui};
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
    request: FileRequest,
    /// A file that would be replaced, while the user is asked.
    doomed: Option<PathBuf>,
    folder: PathBuf,
    typed: String,
    search: String,
    /// Folders first. Each has its label, which for a folder ends in a slash.
    entries: Vec<(String, PathBuf)>,
    error: Option<String>,
}

impl Chooser {
    pub fn new(request: FileRequest) -> Self {
        let folder = request.folder.clone().filter(|folder| folder.is_dir());
        let mut chooser = Self {
            request,
            doomed: None,
            folder: PathBuf::new(),
            typed: String::new(),
            search: String::new(),
            entries: Vec::new(),
            error: None,
        };
        chooser.enter(&folder.or_else(dirs::home_dir).unwrap_or_else(|| PathBuf::from("/")));
        chooser
    }

    /// Starts by asking whether to replace this file.
    pub fn about(path: &Path, request: FileRequest) -> Self {
        let (folder, new_name) = (path.parent().map(Path::to_owned), Some(name_of(path)));
        Self {
            doomed: Some(path.to_owned()),
            ..Self::new(FileRequest { folder, new_name, ..request })
        }
    }

    fn enter(&mut self, folder: &Path) {
        let listing = match fs::read_dir(folder) {
            Ok(listing) => listing,
            Err(error) => {
                return self.error = Some(format!("cannot open {}: {error}", folder.display()));
            }
        };
        let entry = |entry: fs::DirEntry| {
            let path = entry.path();
            match name_of(&path) {
                name if name.starts_with('.') => None,
                name if path.is_dir() => Some((name + "/", path)),
                name => suits(&path, &self.request).then_some((name, path)),
            }
        };
        self.entries = listing.flatten().filter_map(entry).collect();
        self.entries.sort_by_cached_key(|(label, _)| (!label.ends_with('/'), label.to_lowercase()));
        (self.folder, self.typed) = (folder.to_owned(), folder.display().to_string());
        (self.search, self.error) = (String::new(), None);
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect) -> Option<Choice> {
        let (mut rest, is_closed) = widgets::sheet(ui, rect, self.request.title);
        if is_closed {
            return Some(Choice::Closed);
        }
        let ui = &mut widgets::region(ui, rest, "files");
        let mut top = cut_top(&mut rest, 22.0);
        let mut picked = None;
        if Button::new("Up").show(ui, cut_left(&mut top, 40.0)).clicked() {
            picked = self.folder.parent().map(Path::to_owned);
        }
        widgets::text_field(ui, cut_right(&mut top, 130.0), &mut self.search, "Search");
        let field = widgets::text_field(ui, top, &mut self.typed, "Path");
        if widgets::is_entered(&field) {
            // Windows copies a path with its quotes.
            let typed = Path::new(self.typed.trim().trim_matches('"'));
            let at_home = typed.strip_prefix("~").ok().zip(dirs::home_dir());
            picked = Some(at_home.map_or(self.folder.join(typed), |(rest, home)| home.join(rest)));
        }
        let name_row = self.request.new_name.is_some().then(|| cut_bottom(&mut rest, 24.0));
        let picked = self.list(&mut widgets::region(ui, rest, "entries")).or(picked);
        match (picked, &mut self.request.new_name) {
            (Some(path), _) if !path.is_file() => self.enter(&path),
            (Some(path), Some(name)) => (*name, self.doomed) = (name_of(&path), None),
            (Some(path), None) => return Some(Choice::File(path)),
            (None, _) => {}
        }
        self.name_row(ui, name_row?).map(Choice::File)
    }

    fn list(&self, ui: &mut Ui) -> Option<PathBuf> {
        let (search, mut picked) = (folded(&self.search), None);
        let listed: Vec<_> =
            self.entries.iter().filter(|(label, _)| folded(label).contains(&search)).collect();
        if let Some(error) = &self.error {
            ui.colored_label(theme::CORAL, error);
        } else if listed.is_empty() {
            ui.weak(format!("No folder or .{} file here.", self.request.extensions[0]));
        }
        let area = ScrollArea::vertical().auto_shrink(false);
        area.show_rows(ui, ROW_HEIGHT, listed.len(), |ui, rows| {
            for (label, path) in listed.iter().take(rows.end).skip(rows.start) {
                if ui.selectable_label(false, label).clicked() {
                    picked = Some(path.clone());
                }
            }
        });
        picked
    }

    fn name_row(&mut self, ui: &mut Ui, mut row: Rect) -> Option<PathBuf> {
        if let Some(path) = &self.doomed {
            let question = format!("Replace {}? This cannot be undone.", name_of(path));
            let is_sure = widgets::question(ui, row, &question, "Replace it")?;
            return self.doomed.take().filter(|_| is_sure);
        }
        let (name, button) = (self.request.new_name.as_mut()?, cut_right(&mut row, 90.0));
        let field = widgets::name_field(ui, row, name, "File name");
        let has_name = !name.trim().is_empty();
        let button = Button::new("Save here").enabled(has_name).show(ui, button);
        if !has_name || !button.clicked() && !widgets::is_entered(&field) {
            return None;
        }
        let path = with_ending(self.folder.join(name.trim()), &self.request);
        self.doomed = path.exists().then(|| path.clone());
        self.doomed.is_none().then_some(path)
    }
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().nfc().collect()
}
