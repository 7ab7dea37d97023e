//! Finds presets, and looks after the user's own.

use super::{Presets, tidy};
use crate::controls::Controls;
use crate::desk::{Desk, View};
use crate::layout::{cut_bottom, cut_left, cut_right, cut_top};
use crate::theme;
use crate::widgets::{self, Button};
use anyhow::Context;
use egui::{
    Event, Key, Label, Modifiers, Rect, Response, RichText, Role, ScrollArea, Sense, Shape, Ui,
    Vec2, WidgetInfo, vec2,
};
use maemi_files::patch::{Entry, Project, folded};
use std::f32::consts::PI;

#[derive(Clone, Default, PartialEq)]
enum Shelf {
    #[default]
    All,
    Favourites,
    Category(String),
}

/// What is being done to one of the user's presets, which it names.
enum Chore {
    Rename { name: String, typed: String, has_drawn: bool },
    Delete { name: String },
}

#[derive(Default)]
pub struct Browser {
    search: String,
    /// Whether the search has changed since a preset was last chosen.
    is_search_new: bool,
    shelf: Shelf,
    chore: Option<Chore>,
    has_drawn: bool,
    /// The preset that the list was last scrolled to.
    followed: Option<String>,
}

impl Browser {
    /// Within the search and the category while the browser shows them.
    pub fn listed<'a>(&self, presets: &'a Presets, desk: &Desk) -> Vec<&'a Entry> {
        let mut listed = presets.library.animals_first();
        if desk.view != View::Browser {
            return listed;
        }
        let favourites = favourites(presets, desk);
        listed.retain(|entry| match &self.shelf {
            Shelf::All => true,
            Shelf::Favourites => favourites.iter().any(|it| std::ptr::eq(*it, *entry)),
            Shelf::Category(category) => *category == entry.preset.category,
        });
        listed.retain(|entry| entry.tags.match_search(&entry.preset, &self.search));
        // So that Enter after a name, or a part of it, loads that preset.
        let named = presets.library.entry(&self.search);
        let search = folded(self.search.trim());
        listed.sort_by_cached_key(|entry| {
            let name = folded(&entry.preset.name);
            let is_named = named.is_some_and(|it| std::ptr::eq(it, *entry));
            let has_all = search.split_whitespace().all(|word| name.contains(word));
            (!is_named, !has_all, !name.starts_with(&search))
        });
        listed
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        presets: &mut Presets,
        controls: &mut Controls,
        desk: &mut Desk,
    ) {
        let (mut rest, is_closed) = widgets::sheet(ui, rect, "Presets");
        let ui = &mut widgets::region(ui, rest, "presets");
        let mut top = rest.translate(vec2(0.0, -30.0)).with_min_x(rest.left() + 104.0);
        top = cut_top(&mut top, 22.0).with_max_x(rest.right() - 68.0);
        let (search, hangul) = (widgets::field_id(ui, "Search"), cut_right(&mut top, 60.0));
        let has_keys = ui.memory(|memory| memory.focused().is_none_or(|id| id == search));
        // A click takes the keys from the search, and a letter brings them back. Space stays the host's.
        if has_keys && ui.input(|input| input.events.iter().any(is_letter)) {
            ui.memory_mut(|memory| memory.request_focus(search));
        }
        // Taken before the field sees them, and obeyed after it has the letters of the same frame.
        let keys = (has_keys && self.chore.is_none()).then(|| take_keys(ui));
        if widgets::name_field(ui, top, &mut self.search, "Search").changed() {
            (self.shelf, self.is_search_new) = (Shelf::All, !self.search.is_empty());
        }
        let is_accepted = keys.is_some_and(|keys| self.follow_keys(keys, presets, controls, desk));
        widgets::focus_at_first(ui, search, &mut self.has_drawn);
        widgets::hangul_button(ui, hangul, search);

        let mut side = widgets::region(ui, cut_left(&mut rest, 108.0), "categories");
        let chores = cut_bottom(&mut rest, 22.0);
        ScrollArea::vertical().show(&mut side, |ui| self.shelves(ui, presets));
        let mut main = widgets::region(ui, rest, "list");
        let area = ScrollArea::vertical().auto_shrink(false);
        area.show(&mut main, |ui| self.list(ui, presets, controls, desk));
        self.chores(ui, chores, presets, controls, desk);
        if is_closed || is_accepted {
            desk.view = View::Anatomy;
        }
    }

    /// Tells whether Enter has accepted a preset.
    fn follow_keys(
        &mut self,
        (step, is_entered): (isize, bool),
        presets: &Presets,
        controls: &mut Controls,
        desk: &Desk,
    ) -> bool {
        if step == 0 && !is_entered {
            return false;
        }
        let listed = self.listed(presets, desk);
        if std::mem::take(&mut self.is_search_new) && step == 0 {
            listed.iter().take(1).for_each(|first| presets.load(first, controls));
        } else if step != 0 || !presets.current(controls).is_some_and(|it| listed.contains(&it)) {
            presets.step(&listed, step, controls);
        }
        is_entered && !listed.is_empty()
    }

    fn shelves(&mut self, ui: &mut Ui, presets: &Presets) {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().button_padding.y = 2.0;
        ui.selectable_value(&mut self.shelf, Shelf::All, "All");
        ui.selectable_value(&mut self.shelf, Shelf::Favourites, "Favourites");
        let mut seen = Vec::new();
        for category in presets.library.animals_first().into_iter().map(|it| &it.preset.category) {
            if !seen.contains(&category) {
                seen.push(category);
                let shelf = Shelf::Category(category.clone());
                widgets::keep_in_view(&ui.selectable_value(&mut self.shelf, shelf, category));
            }
        }
    }

    fn list(&mut self, ui: &mut Ui, presets: &Presets, controls: &mut Controls, desk: &mut Desk) {
        let id_of = |entry| presets.library.id(entry).unwrap_or_default();
        let current = presets.current(controls).map(|entry| id_of(entry).to_owned());
        let favourites: Vec<&str> = favourites(presets, desk).into_iter().map(id_of).collect();
        let listed = self.listed(presets, desk);
        if listed.is_empty() {
            let has_none = self.shelf == Shelf::Favourites && self.search.is_empty();
            ui.weak(if has_none {
                "Click a preset's star to list it here."
            } else {
                "No preset matches."
            });
        }
        for entry in listed {
            let (preset, id) = (&entry.preset, id_of(entry));
            let (name, is_current) = (&preset.name, current.as_deref() == Some(id));
            ui.push_id(id, |ui| {
                ui.horizontal(|ui| {
                    let (mut row, _) = ui.allocate_exact_size(vec2(164.0, 20.0), Sense::hover());
                    let is_favourite = favourites.contains(&id);
                    if star(ui, cut_left(&mut row, 18.0), name, is_favourite).clicked() {
                        set_favourite(presets, id, !is_favourite, desk);
                    }
                    let button = Button::new(name).lit(is_current).show(ui, row);
                    // Until a preset is chosen, the list starts at the best-known cicadas.
                    if is_current && self.followed != current && controls.project.preset.is_some() {
                        button.scroll_to_me(None);
                    }
                    if button.clicked() {
                        presets.load(entry, controls);
                        self.is_search_new = false;
                    }
                    let about = RichText::new(&preset.description).font(theme::SMALL).weak();
                    ui.add(Label::new(about).truncate());
                })
            });
        }
        self.followed = current;
        let warnings = presets.library.presets().flat_map(|preset| &preset.warnings);
        for problem in presets.library.problems.iter().chain(warnings) {
            ui.colored_label(theme::CORAL, problem.to_string());
        }
    }

    fn chores(
        &mut self,
        ui: &mut Ui,
        mut row: Rect,
        presets: &mut Presets,
        controls: &mut Controls,
        desk: &mut Desk,
    ) {
        let outcome = match &mut self.chore {
            None => return self.offer_chores(ui, row, presets, controls, desk),
            Some(Chore::Delete { name }) => {
                let question = format!("Delete the file of {name}? This cannot be undone.");
                let Some(is_sure) = widgets::question(ui, row, &question, "Delete it") else {
                    return;
                };
                is_sure.then(|| {
                    let id = presets.library.entry(name).and_then(|it| presets.library.id(it));
                    let id = id.unwrap_or_default().to_owned();
                    presets.delete(name)?;
                    controls.host.presets_changed();
                    desk.prefer(|it| it.favourites.retain(|other| other != name && *other != id));
                    Ok(format!(
                        "Deleted {name}. Until you load another preset, Save brings it back."
                    ))
                })
            }
            Some(Chore::Rename { name, typed, has_drawn }) => {
                let [cancel, ok] = [70.0, 70.0].map(|width| cut_right(&mut row, width));
                let field = widgets::name_field(ui, row, typed, "New name");
                widgets::focus_at_first(ui, field.id, has_drawn);
                let is_sure =
                    Button::new("OK").show(ui, ok).clicked() || widgets::is_entered(&field);
                if !Button::new("Cancel").show(ui, cancel).clicked() && !is_sure {
                    return;
                }
                is_sure.then(|| rename(presets, name, &tidy(typed), controls, desk))
            }
        };
        self.chore = None;
        outcome.into_iter().for_each(|outcome| desk.report(outcome));
    }

    fn offer_chores(
        &mut self,
        ui: &Ui,
        mut row: Rect,
        presets: &Presets,
        controls: &Controls,
        desk: &mut Desk,
    ) {
        let own =
            presets.current(controls).filter(|it| it.path.is_some()).map(|it| &it.preset.name);
        let mut offer = |text| {
            let button =
                Button::new(text).enabled(own.is_some()).show(ui, cut_left(&mut row, 70.0));
            let button = button.on_hover_text("For the loaded preset, if it is one of your own.");
            own.filter(|_| button.clicked()).cloned()
        };
        let rename = offer("Rename").map(|name| Chore::Rename {
            typed: name.clone(),
            name,
            has_drawn: false,
        });
        self.chore = offer("Delete").map(|name| Chore::Delete { name }).or(rename);
        if Button::new("Show the folder").show(ui, cut_left(&mut row, 110.0)).clicked() {
            desk.report(show_folder(controls));
        }
    }
}

fn rename(
    presets: &mut Presets,
    name: &str,
    new_name: &str,
    controls: &mut Controls,
    desk: &mut Desk,
) -> anyhow::Result<String> {
    let is_current = presets.current(controls).is_some_and(|it| it.preset.name == name);
    presets.library.rename(name, new_name)?;
    let renamed = presets.library.entry(new_name);
    if let Some(entry) = renamed.filter(|_| is_current) {
        // The sound has not been loaded again, so it still comes from the text that it came from.
        let preset_text = controls.project.preset_text.clone();
        controls.name_preset(&Project { preset_text, ..presets.library.project_of(entry) });
    }
    controls.host.presets_changed();
    // A star from before format 3 went by the name.
    if let Some(id) = renamed.and_then(|entry| presets.library.id(entry))
        && desk.preferences.favourites.contains(name)
    {
        desk.prefer(|it| _ = it.favourites.remove(name));
        set_favourite(presets, id, true, desk);
    }
    Ok(format!("Renamed {name} to {new_name}."))
}

fn favourites<'a>(presets: &'a Presets, desk: &Desk) -> Vec<&'a Entry> {
    desk.preferences.favourites.iter().filter_map(|id| presets.library.entry(id)).collect()
}

fn set_favourite(presets: &Presets, id: &str, is_favourite: bool, desk: &mut Desk) {
    let library = &presets.library;
    desk.prefer(|it| {
        it.favourites
            .retain(|other| library.entry(other).and_then(|it| library.id(it)) != Some(id));
        it.favourites.extend(is_favourite.then(|| id.to_owned()));
    });
}

fn is_letter(event: &Event) -> bool {
    matches!(event, Event::Text(text) if !text.trim().is_empty())
}

/// How far the arrows lead down the list, and whether Enter was pressed.
fn take_keys(ui: &Ui) -> (isize, bool) {
    let presses = |key| ui.input_mut(|it| it.count_and_consume_key(Modifiers::NONE, key)) as isize;
    (presses(Key::ArrowDown) - presses(Key::ArrowUp), presses(Key::Enter) > 0)
}

fn show_folder(controls: &Controls) -> anyhow::Result<String> {
    let folder = controls.host.preset_folder().context("this system has no folder for presets")?;
    let place = format!("Your presets are in {}", folder.display());
    let shown = std::fs::create_dir_all(&folder).and_then(|()| controls.host.show_folder(&folder));
    shown.with_context(|| format!("{place}, which cannot be shown"))?;
    Ok(place)
}

fn star(ui: &Ui, rect: Rect, name: &str, is_lit: bool) -> Response {
    let label = format!("Favourite: {name}");
    let response = ui.interact(rect, ui.scope_id().with(&label), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_lit, &label));
    widgets::keep_in_view(&response);
    let point =
        |n: usize| rect.center() + Vec2::angled(PI * (n as f32 / 5.0 - 0.5)) * [7.0, 3.0][n % 2];
    let is_active = response.hovered() || response.has_focus();
    let ink = if is_lit { theme::AMBER } else { theme::DIM.gamma_multiply(0.55) };
    if is_lit {
        for tip in (0..10).step_by(2) {
            let kite = vec![rect.center(), point(tip + 9), point(tip), point(tip + 1)];
            ui.painter().add(Shape::convex_polygon(kite, ink, (0.0, ink)));
        }
    }
    let edge = if is_active { theme::TEXT } else { ink };
    ui.painter().add(Shape::closed_line((0..10).map(point).collect(), (1.0, edge)));
    response
}
