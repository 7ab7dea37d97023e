//! Nothing that a user has made is lost, and the editor asks before it replaces anything.

use crate::bench::Bench;
use egui::{Event, Role};
use egui_kittest::kittest::Queryable;
use maemi::editor::Host;
use maemi::patch::{Library, Preset};
use std::fs;
use std::path::PathBuf;

fn write_preset(bench: &Bench, file: &str, text: &str) -> PathBuf {
    let folder = bench.host.preset_folder().unwrap();
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(file), text).unwrap();
    folder.join(file)
}

#[test]
fn a_name_that_another_window_has_just_saved_is_asked_about_with_its_file() {
    let mut bench = Bench::new();
    bench.click("Save");
    let path = write_preset(&bench, "other.toml", "name = 'Reed'\nsustain = 9");
    bench.type_into("Name", "Reed");
    assert!(bench.shows("Replace your preset in other.toml?"));
    bench.click("Replace it");
    assert!(Preset::read(&path).unwrap().patch.sounds_like(&bench.patch()));
}

#[test]
fn an_edit_in_a_text_editor_survives_a_save_and_joins_the_sound() {
    let mut bench = Bench::new();
    let path = write_preset(&bench, "Reed.toml", "sustain = 9 # soft\n");
    bench.load("Reed");
    fs::write(&path, "sustain = 20 # soft\n").unwrap();
    // Another day, with only the project to go by.
    let (_, feed) = maemi::editor::link();
    bench.ui.state_mut().editor = maemi::editor::Editor::new(bench.host.clone(), feed);
    bench.ui.state_mut().editor.open(&egui::Context::default());
    bench.automate("jitter", "77");
    for button in ["Save", "Save preset", "Replace it"] {
        bench.click(button);
    }
    assert_eq!(fs::read_to_string(path).unwrap(), "sustain = 20 # soft\njitter = \"77 cents\"\n");
    assert_eq!([bench.value("sustain"), bench.value("jitter")], [20.0, 77.0]);
}

#[test]
fn a_star_stays_on_the_factorys_preset_when_the_user_brings_a_namesake() {
    let mut bench = Bench::new();
    bench.click("Presets");
    bench.fill_in("Search", "Abyss");
    bench.ui.get_by_label("Favourite: Abyss").click();
    bench.settle();
    bench.click("Close");
    write_preset(&bench, "Abyss.toml", "sustain = 9");
    for button in ["Presets", "Favourites", "Abyss"] {
        bench.click(button);
    }
    assert!(bench.patch().sounds_like(&Library::factory().get("Abyss").unwrap().patch));
}

#[test]
fn matches_in_the_name_come_first() {
    let mut bench = Bench::new();
    write_preset(&bench, "a.toml", "name = '여름 매미'");
    bench.click("Presets");
    bench.type_into("Search", "매미");
    assert_eq!(bench.host.project().preset.as_deref(), Some("여름 매미"));
}

#[test]
fn undo_after_a_program_change_brings_back_the_whole_old_sound() {
    let mut bench = Bench::new();
    bench.load("Higurashi");
    bench.click("Darker");
    let (old, new) = (bench.patch(), Library::factory().get("Diva").unwrap().patch.clone());
    bench.host.patch.lock().unwrap().load(&new);
    bench.host.edit_project(&mut |project| project.preset = Some("Diva".into()));
    bench.settle();
    for (button, sound, name) in [("Undo", &old, "Higurashi"), ("Redo", &new, "Diva")] {
        bench.click(button);
        assert!(bench.patch().sounds_like(sound), "{button}");
        assert_eq!(bench.host.project().preset.as_deref(), Some(name));
    }
}

#[test]
fn typed_text_with_a_mistake_comes_back_with_its_sound_and_comments_stay() {
    let mut bench = Bench::new();
    bench.click("Edit the song");
    bench.click("Text");
    bench.ui.get_by_role_and_label(Role::MultilineTextInput, "The song as text").focus();
    for text in ["repeats # mine\nsing a\nsyllable a 90 ms\n", "oops, and more"] {
        bench.settle();
        bench.ui.event(Event::Text(text.into()));
    }
    bench.settle();
    assert!(bench.patch().extras.to_toml().contains("# not read: oops, and more"));
    bench.click("Next preset");
    assert!(!bench.shows("and more"));
    bench.click("Undo");
    assert!(bench.shows("syllable a 90 ms\noops, and more"));
    bench.click("Drawing");
    bench.click("+ Rest");
    assert!(bench.patch().extras.song_text().contains("repeats   # mine"));
}

#[test]
fn a_forest_with_no_shares_says_why_it_is_silent() {
    let mut bench = Bench::new();
    bench.load("Provence");
    bench.host.patch.lock().unwrap().extras.species.iter_mut().for_each(|it| it.share_pct = 0.0);
    bench.settle();
    assert!(bench.shows("every species has a share of 0"));
}

#[test]
fn a_panic_stops_the_editor_with_a_message_and_it_can_start_again() {
    let mut bench = Bench::new();
    bench.automate("jitter", "77");
    // The host's next answer panics, in the middle of a frame.
    let host = bench.host.clone();
    let poison = move || {
        let _held = host.room.lock();
        panic!("a fault");
    };
    assert!(std::thread::spawn(poison).join().is_err());
    bench.settle();
    assert!(bench.shows("has stopped the editor"));
    bench.host.room.clear_poison();
    bench.click("Start the editor again");
    assert!(bench.shows("Init *"));
}
