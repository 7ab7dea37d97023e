//! Writing a song, and choosing a forest's species.

use crate::bench::Bench;
use egui::{Key, Modifiers, Role, vec2};
use egui_kittest::kittest::Queryable;
use maemi::models::score::{Control, Length, Score, Step};

fn song(bench: &Bench) -> Score {
    bench.patch().extras.song
}

fn written() -> Bench {
    let mut bench = Bench::new();
    bench.click("Edit the song");
    bench.click("Write it out");
    bench
}

#[test]
fn a_call_that_is_written_out_sounds_as_it_did() {
    let levels_db = |bench: &Bench| {
        let preset = maemi::patch::Preset { patch: bench.patch(), ..Default::default() };
        let level_db =
            |it: &[f32]| 10.0 * (it.iter().map(|x| x * x).sum::<f32>() / 4800.0 + 1e-5).log10();
        maemi_fit::render(&preset, 0).chunks_exact(4800).map(level_db).take(49).collect::<Vec<_>>()
    };
    let (before, after) = (levels_db(&Bench::new()), levels_db(&written()));
    assert!(
        before.iter().zip(&after).all(|(a, b)| (a - b).abs() < 1.0),
        "{before:.1?} {after:.1?}"
    );
}

#[test]
fn a_length_is_a_time_or_a_note_value_and_anything_else_is_refused_visibly() {
    let mut bench = written();
    let length = |bench: &Bench| song(bench).length(Step::Syllable(0));
    for (text, expected) in [
        ("1/8", Length::Beats(0.5)),
        ("1/8 dotted", Length::Beats(0.75)),
        ("1,5 s", Length::Ms(1500.0)),
        ("soon", Length::Ms(1500.0)),
    ] {
        bench.type_number("Length in the song", text);
        assert_eq!(length(&bench), expected);
    }
    assert!(bench.shows("soon"));
}

#[test]
fn syllables_are_added_copied_dragged_and_removed_with_undo() {
    let mut bench = written();
    let first = song(&bench);
    for button in ["+ Rest", "+ Syllable", "Copy"] {
        bench.click(button);
    }
    assert_eq!(
        song(&bench).parts[0][0].phrase,
        [Step::Syllable(0), Step::RestMs(100.0), Step::Syllable(3), Step::Syllable(4)]
    );
    let [from, to] = ["note2", "short"]
        .map(|name| bench.ui.get_by_role_and_label(Role::Button, name).rect().center());
    bench.button(from, true);
    for at in [from.lerp(to, 0.5), to] {
        bench.ui.hover_at(at);
        bench.ui.step();
    }
    bench.button(to, false);
    bench.settle();
    assert_eq!(song(&bench).parts[1][0].phrase, [Step::Syllable(4), Step::Syllable(1)]);
    bench.click("Remove");
    assert_eq!(song(&bench).syllables.len(), 4);
    bench.click("Remove");
    assert!(bench.shows("A song needs something to repeat."));
    (0..5).for_each(|_| bench.click("Undo"));
    assert_eq!(song(&bench), first);
}

#[test]
fn points_are_added_dragged_copied_and_removed_with_undo() {
    let mut bench = written();
    let points = |bench: &Bench| song(bench).syllables[0].curves[Control::Effort as usize].clone();
    bench.click("Add point");
    bench.drag("Point 1", vec2(-40.0, 40.0), Modifiers::NONE);
    let dragged = points(&bench)[0];
    assert!(dragged.at_pct < 45.0 && dragged.value < -5.0, "{dragged:?}");
    bench.click("Copy point");
    assert_eq!(points(&bench)[1].value, dragged.value);
    bench.slider("Point 1").focus();
    bench.settle();
    bench.press(Key::Delete);
    assert_eq!(points(&bench).len(), 1);
    (0..3).for_each(|_| bench.click("Undo"));
    assert_eq!(points(&bench)[0].value, 0.0);
}

#[test]
fn typed_text_becomes_the_song_and_wrong_text_leaves_it() {
    let mut bench = written();
    bench.click("Text");
    let type_in = |bench: &mut Bench, text: &str| {
        bench.ui.get_by_label("The song as text").focus();
        bench.ui.step();
        bench.ui.key_press_modifiers(Modifiers::COMMAND, Key::A);
        bench.ui.event(egui::Event::Paste(text.into()));
        bench.settle();
    };
    type_in(&mut bench, "repeats\n sing zip x3\nsyllable zip 40 ms");
    type_in(&mut bench, "repeats\n sing zap x3\nsyllable zip 40 ms");
    assert!(
        bench.shows("Line 2 (sing zap x3): unknown syllable")
            && song(&bench).syllables[0].name == "zip"
    );
}

#[test]
fn the_drawing_follows_the_species_size() {
    let width = |preset: &str| {
        let mut bench = Bench::new();
        bench.load(preset);
        let is_in_stage = |rect: &egui::Rect| {
            rect.left() > 206.0
                && rect.right() < 874.0
                && rect.top() > 46.0
                && rect.bottom() < 400.0
        };
        let meshes =
            bench.ui.output().shapes.iter().filter(|it| matches!(it.shape, egui::Shape::Mesh(_)));
        meshes
            .map(|it| it.shape.visual_bounding_rect())
            .filter(is_in_stage)
            .map(|it| it.width())
            .filter(|&it| it < 420.0)
            .fold(0.0, |sum, it| sum + it)
    };
    assert!(width("Kikihia muta") < 0.8 * width("Minminzemi"));
}

#[test]
fn species_join_and_leave_a_forest_with_undo() {
    let mut bench = Bench::new();
    bench.automate("model", "forest");
    for button in ["Choose the species", "Add Higurashi", "Add Cicada orni"] {
        bench.click(button);
    }
    let names = |bench: &Bench| {
        bench.patch().extras.species.into_iter().map(|it| it.name).collect::<Vec<_>>()
    };
    assert_eq!(
        (names(&bench), bench.value("singer")),
        (vec!["Higurashi".to_owned(), "Cicada orni".to_owned()], 1.0)
    );
    bench.ui.get_all_by_role_and_label(Role::Button, "Remove").next().unwrap().click();
    bench.settle();
    assert_eq!(names(&bench), ["Cicada orni"]);
    bench.click("Undo");
    assert_eq!(names(&bench).len(), 2);
}
