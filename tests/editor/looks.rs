//! Every view at several sizes: all is there, and nothing is clipped or overlaps.

use crate::bench::Bench;
use egui::{Color32, Rect, Rgba, Role, Vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use maemi::editor::{DEFAULT_SIZE, MIN_SIZE, theme, zoom_for};
use maemi::engine::params;
use maemi::models::ModelKind;
use maemi::params::Kind;
use std::collections::BTreeSet;

/// Opens each group of parameters in each model.
fn tour(bench: &mut Bench, mut look: impl FnMut(&Bench, &str)) {
    let names: BTreeSet<_> =
        params().iter().filter_map(|param| param.group.rsplit('/').next()).collect();
    for model in ModelKind::NAMES {
        bench.automate("model", model);
        for name in &names {
            let button = bench.ui.query_all_by_role_and_label(Role::Button, name).next();
            if button.map(|button| button.click_accesskit()).is_some() {
                bench.ui.run_steps(4);
                look(bench, &format!("{model}, {name}"));
            }
        }
    }
    for view in ["Save", "Export", "Routes"] {
        bench.click(view);
        look(bench, view);
    }
}

#[test]
fn every_parameter_has_a_control() {
    let (mut bench, mut labels) = (Bench::new(), BTreeSet::new());
    tour(&mut bench, |bench, _| {
        labels.extend(
            bench.ui.query_all_by(|_| true).filter_map(|node| node.accesskit_node().label()),
        );
    });
    for param in params().iter().filter(|param| param.kind != Kind::Trigger) {
        assert!(labels.contains(param.label()), "{}", param.id);
    }
}

#[test]
fn no_text_is_clipped_or_overlaps_at_any_size() {
    for size in [
        MIN_SIZE,
        DEFAULT_SIZE,
        [1259.0, 675.0],
        [1900.0, 700.0],
        [950.0, 1000.0],
        [3840.0, 2160.0],
    ] {
        let points = Vec2::from(size) / zoom_for(size);
        let window = Rect::from_min_size(egui::Pos2::ZERO, points);
        tour(&mut Bench::sized(points), |bench, view| {
            let texts = bench.texts();
            for (n, (text, rect, clip)) in texts.iter().enumerate() {
                assert!(
                    clip.intersect(window).contains_rect(rect.shrink(1.0)),
                    "{view}: {text} is clipped at {size:?}"
                );
                // A lit button prints its text twice.
                for (other, place, _) in texts[..n].iter().filter(|other| other.0 != *text) {
                    assert!(
                        !rect.shrink(1.0).intersects(place.shrink(1.0)),
                        "{view}: {text} meets {other} at {size:?}"
                    );
                }
            }
        });
    }
}

#[test]
fn text_has_the_contrast_that_wcag_aaa_asks_for() {
    let luminance = |colour: Color32| {
        let linear = Rgba::from(colour);
        0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b() + 0.05
    };
    for ink in [theme::TEXT, theme::DIM, theme::JADE, theme::AMBER, theme::CORAL, theme::SKY] {
        assert!(luminance(ink) / luminance(theme::PANEL) > 7.0, "{ink:?}");
    }
}

#[test]
fn korean_and_japanese_are_drawn_with_the_systems_fonts() {
    let mut bench = Bench::new();
    // As in a real window, where the harness would panic.
    bench.ui.ctx.set_missing_glyph_policy(egui::MissingGlyphPolicy::Tofu);
    bench.ui.step();
    // A letter that no font has is drawn as a box, the same for all.
    let picture_of = |letter: &str| {
        let layout = |fonts: &mut egui::epaint::FontsView| {
            fonts.layout_no_wrap(letter.into(), theme::BODY, theme::TEXT)
        };
        format!("{:?}", bench.ui.ctx.fonts_mut(layout).rows[0].glyphs[0].uv_rect)
    };
    let pictures = BTreeSet::from(["참", "매", "ミ", "の", "蝉", "\u{10FFFD}"].map(picture_of));
    assert_eq!(pictures.len(), 6, "`cargo xtask test` installs such a font");
}

#[test]
fn knobs_keep_their_size_from_page_to_page() {
    let (mut bench, mut sizes) = (Bench::new(), BTreeSet::new());
    tour(&mut bench, |bench, _| {
        let knobs = bench.ui.get_all_by_role(Role::Slider).map(|knob| knob.rect());
        sizes.extend(
            knobs
                .filter(|rect| rect.left() > 880.0 && rect.top() < 420.0)
                .map(|rect| rect.height() as u32),
        );
    });
    assert_eq!(sizes.len(), 1, "{sizes:?}");
}

#[test]
fn a_tooltip_leaves_the_value_in_view() {
    let mut bench = Bench::new();
    for (knob, help) in [("Sustain", "How loud the sound"), ("Jitter", "The most that each")] {
        bench.slider(knob).hover();
        bench.ui.run_steps(60);
        let cell = bench.slider(knob).rect();
        let (_, tooltip, _) = bench.texts().into_iter().find(|it| it.0.contains(help)).unwrap();
        assert!(!tooltip.intersects(cell.with_max_y(cell.bottom() + 16.0)), "{knob}");
    }
}

#[test]
fn a_handle_stays_on_its_syllable_when_its_time_is_longer() {
    let mut bench = Bench::new();
    bench.automate("scoop_time", "4000");
    let [scoop, gap] =
        ["Scoop time handle", "Opening gap handle"].map(|it| bench.slider(it).rect());
    assert!((scoop.center().x - gap.center().x).abs() < 0.5);
}
