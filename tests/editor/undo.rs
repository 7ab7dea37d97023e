//! Every edit can be taken back, in the order in which it was made.

use crate::bench::Bench;
use egui::{Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use maemi::editor::Host;
use std::fs;

#[test]
fn edits_of_the_project_and_of_the_sound_share_one_history() {
    let mut bench = Bench::new();
    let scale = bench.host.folder.path().join("fifths.scl");
    fs::write(&scale, "Fifths\n1\n3/2\n").unwrap();
    bench.click("MIDI");
    let edits: [&dyn Fn(&mut Bench); 7] = [
        &|bench| bench.drag("Sustain", vec2(0.0, -110.0), Modifiers::NONE),
        &|bench| bench.click("Map a sensor glove"),
        &|bench| bench.click("Darker"),
        &|bench| bench.click("Forget all"),
        &|bench| bench.ui.state_mut().editor.drop_files([scale.clone()]),
        &|bench| bench.load("Noon"),
        &|bench| {
            bench.click("Anatomy");
            bench
                .ui
                .get_all_by_role_and_label(egui::Role::Button, "Breath")
                .next()
                .unwrap()
                .click();
            bench.settle();
            bench.ui.get_by_label("Listen for OSC").click();
        },
    ];
    let state = |bench: &Bench| (bench.patch(), bench.host.project());
    let mut states = vec![state(&bench)];
    for edit in edits {
        edit(&mut bench);
        bench.settle();
        assert_ne!(states.last(), Some(&state(&bench)));
        states.push(state(&bench));
    }
    let back = states.iter().rev().skip(1).map(|state| ("Undo", state));
    for (n, (button, expected)) in back.chain(states[1..].iter().map(|it| ("Redo", it))).enumerate()
    {
        bench.click(button);
        assert!(state(&bench) == *expected, "step {n}");
    }
}

#[test]
fn a_copy_over_the_other_side_can_be_undone() {
    let mut bench = Bench::new();
    bench.click("B");
    bench.automate("sustain", "60");
    for button in ["A", "Copy to B", "Undo", "B"] {
        bench.click(button);
    }
    assert_eq!(bench.value("sustain"), 60.0);
}

#[test]
fn undo_names_a_change_that_is_out_of_view() {
    let mut bench = Bench::new();
    for button in ["MIDI", "Map a sensor glove", "Anatomy", "Undo"] {
        bench.click(button);
    }
    assert!(bench.shows("Undid a change to the MIDI mappings."));
    bench.drag("Sustain", vec2(0.0, -110.0), Modifiers::NONE);
    bench.click("Undo");
    bench.click("Redo");
    assert!(bench.shows("Redid a change to Sustain."));
}
