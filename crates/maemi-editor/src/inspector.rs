//! The constants of the selected organ, or of one of the pages that all models share.

use super::controls::Controls;
use super::desk::{Desk, View};
use super::layout::{columns, cut_left, cut_top};
use super::stages::{Part, Scene, Stage};
use super::widgets::{self, Button, CELL_HEIGHT};
use super::{idle, learn, osc, song, theme, tuning};
use egui::{Align2, Rect, RichText, ScrollArea, Sense, Ui, vec2};
use maemi_engine::engine::params;
use maemi_engine::params::{Kind, Param};

const COLUMNS: usize = 3;
/// The most that any page has. All pages get knobs of the size that fits this many.
const ROWS: f32 = 4.0;

/// Each is named after the group of parameters that it shows.
const PAGES: &[Part] = &[
    Part::new(
        "Call",
        theme::AMBER,
        "The rhythm of the song: one long syllable, repeats, and a final buzz.",
    ),
    Part::new(
        "Song",
        theme::AMBER,
        "Whole calls in auto mode: how many repeats, how they slow and drift, and the rest between.",
    ),
    Part::new("Playing", theme::SKY, "How the instrument answers the keyboard."),
    Part::new(
        "MIDI",
        theme::SKY,
        "Your controllers. The project keeps these, and presets leave them alone.",
    ),
    Part::new(
        "Tuning",
        theme::SKY,
        "The pitch of each key. The project keeps the files whole, and presets leave them alone.",
    ),
    Part::new(
        "Movement",
        theme::JADE,
        "Vibrato, transposition, and several individuals on each key.",
    ),
    Part::new(
        "Modulation",
        theme::JADE,
        "Two LFOs and an envelope for each voice. Drag their names from below onto any knob.",
    ),
    Part::new(
        "Outdoors",
        theme::JADE,
        "The air, the ground and the trees between the singer and you.",
    ),
];
/// The first pages have a tab here, and the others in the panel below.
const TABS: usize = 5;

#[derive(Default)]
pub struct Inspector {
    /// The group of the part that was clicked last. Another model starts at its first part.
    part: &'static str,
    page: Option<usize>,
    osc: osc::Form,
}

impl Inspector {
    pub fn selected_part(&self, stage: &Stage) -> Option<usize> {
        let part = stage.parts.iter().position(|part| part.group == self.part);
        self.page.is_none().then_some(part.unwrap_or_default())
    }

    pub fn select_part(&mut self, part: &Part) {
        (self.part, self.page) = (part.group, None);
    }

    pub fn shows_page(&self, group: &str) -> bool {
        self.page.is_some_and(|page| PAGES[page].group == group)
    }

    pub fn select_page(&mut self, group: &str) {
        self.page = PAGES.iter().position(|page| page.group == group);
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        controls: &mut Controls,
        stage: &Stage,
        scene: &Scene,
        desk: &mut Desk,
    ) {
        let mut rest = theme::panel(ui, rect);
        let ui = &mut widgets::region(ui, rest, "inspector");
        let tabs = std::iter::once(None).chain((0..TABS).map(Some));
        let name_of = |page: Option<usize>| page.map_or("Anatomy", |page| PAGES[page].name());
        let mut row = cut_top(&mut rest, 22.0);
        let width = |page| {
            ui.painter().layout_no_wrap(name_of(page).into(), theme::BODY, theme::TEXT).size().x
        };
        let padding =
            (row.width() + 3.0 - tabs.clone().map(width).sum::<f32>()) / (TABS + 1) as f32;
        for page in tabs {
            let name = name_of(page);
            let rect = cut_left(&mut row, width(page) + padding - 3.0);
            row.min.x = rect.right() + 3.0;
            if Button::new(name).lit(page == self.page).show(ui, rect).clicked() {
                self.page = page;
            }
        }
        let part = match self.selected_part(stage) {
            Some(part) => &stage.parts[part],
            None => &PAGES[self.page.unwrap_or_default()],
        };
        let (line, painter) = (cut_top(&mut rest, 40.0), ui.painter());
        painter.text(
            line.left_top() - vec2(0.0, 3.0),
            Align2::LEFT_TOP,
            part.name(),
            theme::TITLE,
            part.colour,
        );
        let about = painter.layout(part.about.to_owned(), theme::SMALL, theme::DIM, line.width());
        painter.galley(line.left_top() + vec2(0.0, 19.0), about, theme::DIM);
        let mut list = widgets::region(ui, rest.with_max_y(rect.bottom() - 4.0), part.group);
        ScrollArea::vertical().show(&mut list, |ui| {
            ui.scope(|ui| cells(ui, controls, part));
            match part.group {
                "Forest/Breath" => self.osc.show(ui, controls),
                "Forest/Singers" => {
                    let (rect, _) =
                        ui.allocate_exact_size(vec2(ui.available_width(), 24.0), Sense::hover());
                    if Button::new("Choose the species")
                        .lit(desk.view == View::Species)
                        .show(ui, rect)
                        .clicked()
                    {
                        desk.toggle(View::Species);
                    }
                }
                "Song" if scene.extras.song.is_empty() => song::show(ui, &scene.settings.models),
                "MIDI" => {
                    if scene.snapshot.mpe && !scene.settings.midi.mpe {
                        ui.colored_label(theme::JADE, "A controller has turned MPE on.");
                    }
                    learn::list(ui, controls);
                }
                "Tuning" => tuning::show(ui, controls, scene, desk),
                _ => {}
            }
        });
    }
}

fn cells(ui: &mut Ui, controls: &mut Controls, part: &Part) {
    let belongs = |param: &Param| param.group == part.group && param.kind != Kind::Trigger;
    let mut members: Vec<usize> =
        (0..params().len()).filter(|&index| belongs(&params()[index])).collect();
    if part.group == "Modulation" {
        // A column for each source.
        let rows = members.len() / COLUMNS;
        members =
            (0..members.len()).map(|at| members[at % COLUMNS * rows + at / COLUMNS]).collect();
    }
    let height = (ui.available_height() / ROWS).floor().clamp(CELL_HEIGHT, 96.0);
    ui.spacing_mut().item_spacing.y = if members.len() > 3 * COLUMNS { 0.0 } else { 6.0 };
    ui.add_space(ui.spacing().item_spacing.y);
    for row in members.chunks(COLUMNS) {
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
        for (&index, cell) in row.iter().zip(columns(rect, COLUMNS, 0.0)) {
            widgets::cell(ui, cell, controls, index, part.colour);
        }
    }
    // A full page leaves the reason to the tooltips.
    let reasons = members.iter().filter_map(|&it| idle::reason_now(&params()[it], controls));
    if let Some(reason) = reasons.min().filter(|_| ui.available_height() > 20.0) {
        ui.label(RichText::new(format!("What is grey {reason}.")).font(theme::SMALL).weak());
    }
}
