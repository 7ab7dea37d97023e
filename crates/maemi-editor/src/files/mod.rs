//! Asks for a file: in the system's dialog where there is one, and otherwise inside the window.

mod chooser;

use crate::host::{FileRequest, Host};
use chooser::{Choice, Chooser};
use egui::{Rect, Ui};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Scale,
    Keymap,
    Export,
    Recording,
}

enum Asking {
    System(Receiver<Option<PathBuf>>, FileRequest),
    InWindow(Box<Chooser>),
}

#[derive(Default)]
pub struct Picker {
    asking: Option<(Purpose, Asking)>,
    /// For each purpose.
    last_folders: [Option<PathBuf>; 4],
}

impl Picker {
    /// Does nothing while the system's dialog is open.
    pub fn ask(&mut self, purpose: Purpose, mut request: FileRequest, host: &dyn Host) {
        if self.waits_for_dialog() {
            return;
        }
        request.folder = self.last_folders[purpose as usize].clone().or(request.folder);
        let asking = match host.file_dialog(&request) {
            Some(answers) => Asking::System(answers, request),
            None => Asking::InWindow(Box::new(Chooser::new(request))),
        };
        self.asking = Some((purpose, asking));
    }

    pub fn waits_for_dialog(&self) -> bool {
        matches!(self.asking, Some((_, Asking::System(..))))
    }

    pub fn covers_view(&self) -> bool {
        matches!(self.asking, Some((_, Asking::InWindow(_))))
    }

    pub fn close_chooser(&mut self) {
        self.asking.take_if(|(_, asking)| matches!(asking, Asking::InWindow(_)));
    }

    /// Once a frame. The chooser stays open after a file to read, so that scales can be tried in turn.
    pub fn show(&mut self, ui: &mut Ui, rect: Rect) -> Option<(Purpose, PathBuf)> {
        let (purpose, asking) = self.asking.as_mut()?;
        let (purpose, mut is_over) = (*purpose, true);
        let path = match asking {
            Asking::System(answers, request) => match answers.try_recv() {
                Ok(Some(path)) if request.new_name.is_some() && !suits(&path, request) => {
                    let path = with_ending(path, request);
                    if !path.exists() {
                        Some(path)
                    } else {
                        // The dialog has not asked about replacing the file with this ending.
                        *asking =
                            Asking::InWindow(Box::new(Chooser::about(&path, request.clone())));
                        return None;
                    }
                }
                Ok(answer) => answer,
                Err(waiting) => {
                    if waiting == TryRecvError::Disconnected {
                        *asking = Asking::InWindow(Box::new(Chooser::new(request.clone())));
                    }
                    ui.ctx().request_repaint_after(POLL);
                    return None;
                }
            },
            Asking::InWindow(chooser) => match chooser.show(ui, rect)? {
                Choice::File(path) => {
                    is_over = matches!(purpose, Purpose::Export | Purpose::Recording);
                    Some(path)
                }
                Choice::Closed => None,
            },
        };
        self.asking.take_if(|_| is_over);
        let path = path?;
        self.last_folders[purpose as usize] = path.parent().map(Path::to_owned);
        Some((purpose, path))
    }
}

pub fn has_ending(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|it| extensions.iter().any(|wanted| it.eq_ignore_ascii_case(wanted)))
}

fn suits(path: &Path, request: &FileRequest) -> bool {
    has_ending(path, request.extensions)
}

fn with_ending(path: PathBuf, request: &FileRequest) -> PathBuf {
    if suits(&path, request) { path } else { path.with_added_extension(request.extensions[0]) }
}
