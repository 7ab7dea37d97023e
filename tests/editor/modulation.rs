//! Making, seeing, changing and undoing routes.

use crate::bench::Bench;
use egui::{Event, Key, Modifiers, Role, Shape, vec2};
use egui_kittest::kittest::Queryable;
use maemi::engine::params;

/// Each as its source, its target and its depth in per cent.
fn routes(bench: &Bench) -> Vec<String> {
    let text = |it: &maemi::engine::Route| {
        format!("{} {} {:.0}", it.source.id(), params()[it.target].id, 100.0 * it.depth_nrm)
    };
    bench.patch().extras.routes.iter().map(text).collect()
}

fn drop_source(bench: &mut Bench, source: &str, knob: &'static str) {
    let from = bench.ui.get_by_label(&format!("{source} source")).rect().center();
    let to = bench.slider(knob).rect().center();
    bench.button(from, true);
    for step in 1..=4 {
        bench.ui.event(Event::PointerMoved(from.lerp(to, step as f32 / 4.0)));
        bench.ui.step();
    }
    bench.button(to, false);
    bench.settle();
}

#[test]
fn a_source_is_dropped_on_a_knob_and_each_step_can_be_undone() {
    let mut bench = Bench::new();
    drop_source(&mut bench, "LFO 1", "Brightness");
    drop_source(&mut bench, "Macro 2", "Scoop");
    bench.drag("LFO 1 to Brightness", vec2(0.0, 110.0), Modifiers::NONE);
    assert_eq!(routes(&bench), ["lfo1 brightness -25", "macro2 scoop 25"]);
    assert_eq!(bench.gestures(), "");
    bench.slider("Macro 2 to Scoop").focus();
    bench.press(Key::Delete);
    assert_eq!(routes(&bench).len(), 1);
    for expected in [
        &["lfo1 brightness -25", "macro2 scoop 25"][..],
        &["lfo1 brightness 25", "macro2 scoop 25"],
        &["lfo1 brightness 25"],
        &[],
    ] {
        bench.click("Undo");
        assert_eq!(routes(&bench), expected);
    }
    bench.click("Redo");
    assert_eq!(routes(&bench), ["lfo1 brightness 25"]);
}

#[test]
fn a_knobs_menu_makes_and_removes_a_route_and_says_whom_it_moves() {
    let mut bench = Bench::new();
    for (knob, scope) in [("Jitter", "each voice"), ("Scoop", "all voices")] {
        for expected in [1, 0] {
            bench.slider(knob).click_secondary();
            bench.settle();
            assert!(bench.shows(&format!("Move it for {scope} by")));
            bench.click("Velocity");
            assert_eq!(routes(&bench).len(), expected);
        }
    }
}

#[test]
fn the_list_names_macros_and_removes_routes_and_a_b_keeps_both() {
    let mut bench = Bench::new();
    bench.load("Diva");
    let diva = routes(&bench);
    bench.click("B");
    bench.click("Chest source");
    bench.type_into("Name of macro 1", "Big  lungs ");
    bench.ui.get_all_by_role_and_label(Role::Button, "Remove").next().unwrap().click();
    bench.settle();
    assert!(routes(&bench) == diva[1..] && bench.shows("Diva *"));
    assert_eq!(bench.patch().extras.macro_names[0], "Big lungs");
    bench.click("A");
    assert!(routes(&bench) == diva && bench.shows("Chest") && !bench.shows("Diva *"));
    bench.click("B");
    assert!(routes(&bench) == diva[1..] && bench.shows("Big lungs"));
}

#[test]
fn a_dot_follows_the_live_value_while_a_note_sounds() {
    let mut bench = Bench::new();
    drop_source(&mut bench, "LFO 1", "Brightness");
    let knob = bench.slider("Brightness").rect();
    let dot = |bench: &Bench| {
        bench.ui.output().shapes.iter().find_map(|clipped| match &clipped.shape {
            Shape::Circle(circle) if circle.radius == 3.0 && knob.contains(circle.center) => {
                Some(circle.center.x - knob.center().x)
            }
            _ => None,
        })
    };
    assert_eq!(dot(&bench), None);
    bench.engine.handle(maemi::engine::Event::from_midi([0x90, 60, 100]).unwrap());
    // A quarter and three quarters of a cycle at 2 Hz.
    let places = [0.13, 0.27].map(|seconds| {
        bench.play(seconds);
        dot(&bench).unwrap()
    });
    assert!(places[0] > 12.0 && places[1] < -12.0, "{places:?}");
}

#[test]
fn transpose_turns_in_semitones() {
    let mut bench = Bench::new();
    bench.click("Movement");
    bench.drag("Transpose", vec2(0.0, -17.0), Modifiers::NONE);
    assert_eq!(bench.value("transpose"), 6.0);
    bench.slider("Transpose").focus();
    bench.settle();
    bench.press(Key::ArrowUp);
    assert_eq!(bench.value("transpose"), 7.0);
}
