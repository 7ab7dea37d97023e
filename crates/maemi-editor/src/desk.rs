//! What the panels share beside the sound: the view in the middle, the choice of a file, the latest
//! message and the user's preferences.

use super::files::Picker;
use super::host::Host;
use super::theme;
use egui::{Align2, Area, Frame, Id, Order, Rect, RichText, Ui, vec2};
use maemi_files::preferences::Preferences;
use std::path::PathBuf;
use std::time::Duration;

const NEWS_S: f64 = 5.0;
const FAULT_S: f64 = 15.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum View {
    #[default]
    Anatomy,
    Browser,
    Save,
    Export,
    Devices,
    Routes,
    Song,
    Species,
    Fit,
}

struct Notice {
    text: String,
    is_fault: bool,
    /// It is about an entry, and the next edit ends it.
    is_refusal: bool,
    /// Set when it is first drawn.
    until_s: Option<f64>,
}

#[derive(Default)]
pub struct Desk {
    pub view: View,
    pub picker: Picker,
    pub preferences: Preferences,
    preferences_file: Option<PathBuf>,
    notice: Option<Notice>,
}

impl Desk {
    pub fn read_preferences(&mut self, host: &dyn Host) {
        self.preferences_file = Preferences::file_beside(host.preset_folder());
        match Preferences::read(self.preferences_file.as_deref()) {
            Ok(preferences) => self.preferences = preferences,
            Err(error) => self.report(Err(error.into())),
        }
    }

    /// Each window has a clock of its own.
    pub fn forget_time(&mut self) {
        self.notice.take_if(|notice| notice.until_s.is_some());
    }

    /// A choice that cannot be stored still holds while this editor lasts.
    pub fn prefer(&mut self, change: impl Fn(&mut Preferences)) {
        change(&mut self.preferences);
        if let Err(error) = Preferences::change(self.preferences_file.as_deref(), change) {
            self.report(Err(error));
        }
    }

    /// Opens a view, or closes it if it is open. Tells whether it has opened.
    pub fn toggle(&mut self, view: View) -> bool {
        let opens = self.view != view || self.picker.covers_view();
        self.view = if opens { view } else { View::Anatomy };
        self.picker.close_chooser();
        opens
    }

    pub fn report(&mut self, outcome: anyhow::Result<String>) {
        let is_fault = outcome.is_err();
        let text = outcome.unwrap_or_else(|error| format!("{error:#}"));
        self.notice = Some(Notice { text, is_fault, is_refusal: false, until_s: None });
    }

    pub fn refuse(&mut self, text: String) {
        self.notice = Some(Notice { text, is_fault: true, is_refusal: true, until_s: None });
    }

    pub fn forget_refusal(&mut self) {
        self.notice.take_if(|notice| notice.is_refusal);
    }

    /// Below the middle panel, where it hides nothing that is being worked. `prompt` comes first.
    pub fn show_notice(&mut self, ui: &Ui, stage: Rect, prompt: Option<String>) {
        let now_s = ui.input(|input| input.time);
        self.notice.take_if(|notice| notice.until_s.is_some_and(|until_s| until_s <= now_s));
        let (text, colour) = match (prompt, &mut self.notice) {
            (Some(prompt), _) => (prompt, theme::AMBER),
            (None, Some(Notice { text, is_fault, until_s, .. })) => {
                let (length_s, colour) =
                    if *is_fault { (FAULT_S, theme::CORAL) } else { (NEWS_S, theme::JADE) };
                let left_s = *until_s.get_or_insert(now_s + length_s) - now_s;
                ui.ctx().request_repaint_after(Duration::from_secs_f64(left_s));
                (text.clone(), colour)
            }
            (None, None) => return,
        };
        let area =
            Area::new(Id::unique(("notice", &text))).order(Order::Foreground).interactable(false);
        let area = area.pivot(Align2::CENTER_TOP).fixed_pos(stage.center_bottom() + vec2(0.0, 4.0));
        area.default_width(stage.width()).show(ui.ctx(), |ui| {
            let frame = Frame::popup(ui.style()).stroke((1.0, colour));
            frame.show(ui, |ui| ui.label(RichText::new(text).color(colour)));
        });
    }
}
