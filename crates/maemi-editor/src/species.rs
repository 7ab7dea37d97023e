//! The species of a forest's mix.

use crate::controls::{Controls, index_of};
use crate::desk::{Desk, View};
use crate::layout::{cut_bottom, cut_left, cut_right};
use crate::stages::species_colour;
use crate::theme;
use crate::widgets::{self, Button};
use egui::{Grid, Rect, ScrollArea, Ui};
use maemi_engine::models::forest::{MAX_SPECIES, Singer};
use maemi_files::patch::{Entry, Library, Species};

pub fn show(ui: &mut Ui, rect: Rect, controls: &mut Controls, library: &Library, desk: &mut Desk) {
    let (mut rest, is_closed) = widgets::sheet(ui, rect, "Species of the forest");
    if is_closed {
        desk.view = View::Anatomy;
    }
    let (ui, extras) = (&mut widgets::region(ui, rest, "species"), controls.extras());
    let about = format!(
        "Click a cicada on the right to add it, up to {MAX_SPECIES}. Your own saved cicadas are there too. The project keeps \
         each whole. With none, the forest has the four of the Singers page."
    );
    widgets::paragraph(ui, &mut rest, &about, theme::DIM);
    if controls.patch().is_empty_forest() {
        let mut foot = cut_bottom(&mut rest, 18.0);
        widgets::paragraph(ui, &mut foot, "Silent: every species has a share of 0.", theme::CORAL);
    }
    ScrollArea::vertical().auto_shrink(false).show(
        &mut widgets::region(ui, cut_right(&mut rest, 220.0), "choice"),
        |ui| {
            let is_animal = |entry: &&Entry| {
                entry.path.is_some()
                    || entry.preset.patch.settings().models.cicada.life.life_pct == 100.0
                        && !entry.tags.species.is_empty()
            };
            for Entry { preset, .. } in
                library.entries().iter().filter(is_animal).filter(|it| Species::can_be(&it.preset))
            {
                if extras.species.iter().all(|it| it.name != preset.name) {
                    let (rect, _) = ui.allocate_exact_size(
                        egui::vec2(ui.available_width(), 20.0),
                        egui::Sense::hover(),
                    );
                    if Button::new(&preset.name)
                        .named(&format!("Add {}", preset.name))
                        .show(ui, rect)
                        .clicked()
                    {
                        controls.edit_extras(|extras| {
                            extras.add_species(Species::of(preset, Species::share_param().default)?)
                        });
                        controls.set(index_of("singer"), Singer::Cicada as usize as f32);
                    }
                }
            }
        },
    );
    Grid::new("mix").striped(true).show(
        &mut widgets::region(ui, cut_left(&mut rest, 400.0), "mix"),
        |ui| {
            for (at, species) in extras.species.iter().enumerate() {
                ui.colored_label(
                    species_colour(at),
                    species.name.chars().take(32).collect::<String>(),
                );
                let mut share_pct = f64::from(species.share_pct);
                let rect = widgets::field_room(ui, 56.0);
                let field =
                    widgets::number_field(ui, rect, &mut share_pct, &Species::share_param(), 1.0);
                controls.refuse(field.refusal);
                ui.ctx().accesskit_node_builder(field.response.id, |node| {
                    node.set_label(format!("Share {}", at + 1))
                });
                if field.response.on_hover_text("Its weight against the others.").changed() {
                    controls.nudge_extras(|extras| {
                        extras.species[at].share_pct = share_pct.round() as f32;
                        Ok(())
                    });
                }
                let total_pct: f32 = extras.species.iter().map(|it| it.share_pct).sum();
                let of_singers_pct = 100.0 * species.share_pct / total_pct.max(1.0);
                ui.colored_label(theme::DIM, format!("{of_singers_pct:.0} % of all"));
                if ui.button("Remove").clicked() {
                    controls.edit_extras(|extras| {
                        extras.species.remove(at);
                        Ok(())
                    });
                }
                ui.end_row();
            }
        },
    );
}
