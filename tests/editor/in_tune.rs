//! The In tune switch.

use crate::bench::Bench;

#[test]
fn it_sets_pitch_focus_and_quick_notes_as_one_step_of_undo() {
    let mut bench = Bench::new();
    let values = |bench: &Bench| [bench.value("pitch_focus"), bench.value("quick_notes")];
    bench.load("Higurashi");
    for (button, expected) in [
        ("In tune", [100.0, 1.0]),
        ("In tune", [0.0, 0.0]),
        ("Undo", [100.0, 1.0]),
        ("Undo", [0.0, 0.0]),
    ] {
        bench.click(button);
        assert_eq!(values(&bench), expected, "{button}");
    }
}

#[test]
fn in_a_forest_it_calls_the_choir_too() {
    let mut bench = Bench::new();
    bench.load("Seoul Noon");
    bench.click("In tune");
    assert_eq!(["choir", "pitch_focus"].map(|id| bench.value(id)), [100.0, 100.0]);
}
