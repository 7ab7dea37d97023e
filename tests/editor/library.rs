//! Presets, MIDI learn and tuning files, worked as a user works them.

use crate::bench::Bench;
use egui::{Key, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use maemi::editor::Host;
use maemi::engine::{param_index, params};
use maemi::patch::{Binding, Library};
use std::fs;

#[test]
fn a_preset_sets_the_whole_sound_and_nothing_else() {
    let mut bench = Bench::new();
    bench.automate("mpe", "on");
    bench.automate("rib_q", "5");
    assert!(bench.shows("Init *"));
    bench.click("Next preset");
    let patch = bench.host.patch.lock().unwrap().clone();
    assert!(patch.sounds_like(&Library::factory().get("Soprano").unwrap().patch));
    assert_eq!((bench.value("mpe"), bench.value("rib_q")), (1.0, 18.6));
    assert!(bench.shows("Soprano") && !bench.shows("*") && !bench.gestures().contains("mi("));
    bench.click("Undo");
    assert_eq!(bench.value("rib_q"), 5.0);
    assert!(bench.shows("Init *"));
    // The seventeen real cicadas come before it.
    (0..18).for_each(|_| bench.click("Previous preset"));
    assert!(bench.shows(&Library::factory().animals_first().last().unwrap().preset.name));
}

#[test]
fn the_browser_searches_filters_and_saves() {
    let mut bench = Bench::new();
    bench.click("Presets");
    bench.click("Bass");
    assert!(bench.shows("Growl Bass") && !bench.shows("Chord Pad"));
    bench.fill_in("Search", "HOLLOW");
    assert!(!bench.shows("Growl Bass"));
    bench.click("Hollow Bass");
    bench.click("Save");
    bench.type_into("Name", "Soprano");
    assert!(bench.shows("factory preset"));
    bench.automate("jitter", "77");
    bench.type_into("Name", "Mine");
    let saved = |bench: &Bench| library(bench).get("mine").unwrap().patch.clone();
    assert_eq!(saved(&bench), bench.patch());

    bench.automate("jitter", "12");
    for (answer, is_replaced) in [("Keep it", false), ("Replace it", true)] {
        bench.click("Save");
        bench.click("Save preset");
        assert_ne!(saved(&bench), bench.patch());
        bench.click(answer);
        assert_eq!(saved(&bench) == bench.patch(), is_replaced);
        bench.press(Key::Escape);
    }
}

fn library(bench: &Bench) -> Library {
    Library::open(bench.host.preset_folder())
}

/// The names in the browser's list, from the top.
fn listed(bench: &Bench) -> Vec<String> {
    let stars = bench.ui.query_all_by_label_contains("Favourite: ");
    stars.map(|star| star.accesskit_node().label().unwrap().replace("Favourite: ", "")).collect()
}

#[test]
fn the_animals_come_first_and_are_found_in_four_languages() {
    let mut bench = Bench::new();
    bench.click("Presets");
    let animals = ["Minminzemi", "Higurashi", "Aburazemi", "Cicada orni"];
    assert_eq!(listed(&bench)[..4], animals);
    for search in ["real cicadas", "매미", "セミ", "蝉"] {
        bench.fill_in("Search", search);
        assert_eq!(listed(&bench)[..4], animals, "{search}");
    }
    for (search, first) in [
        ("tanna", "Higurashi"),
        ("evening cicada", "Higurashi"),
        ("ひぐらし", "Higurashi"),
        ("ｱﾌﾞﾗｾﾞﾐ", "Aburazemi"),
        ("참매미", "Minminzemi"),
        ("frying", "Aburazemi"),
        ("killer", "Orca"),
        ("summer ch", "Summer Chorus"),
    ] {
        bench.fill_in("Search", search);
        assert_eq!(listed(&bench)[0], first, "{search}");
    }
}

#[test]
fn the_browser_opens_ready_for_typing_and_the_arrows_load() {
    let mut bench = Bench::new();
    assert!(bench.shows("Hyalessa maculaticollis"));
    bench.click("Presets");
    bench.ui.event(egui::Event::Text("zemi".into()));
    for (key, name) in
        [(Key::ArrowDown, "Minminzemi"), (Key::ArrowDown, "Aburazemi"), (Key::Enter, "Aburazemi")]
    {
        bench.press(key);
        assert_eq!(bench.host.project().preset.as_deref(), Some(name));
    }
    assert!(listed(&bench).is_empty() && bench.shows("Graptopsaltria nigrofuscata"));
    bench.click("Presets");
    bench.press(Key::Escape);
    assert!(listed(&bench).is_empty());
}

#[test]
fn typing_searches_after_a_click_and_enter_takes_the_first_match_over_the_loaded_one() {
    let mut bench = Bench::new();
    bench.click("Presets");
    bench.click("Higurashi");
    // Higurashi has this among its tags.
    bench.ui.event(egui::Event::Text("セミ".into()));
    bench.settle();
    assert_eq!(listed(&bench)[0], "Minminzemi");
    assert!(listed(&bench).iter().any(|name| name == "Higurashi"));
    bench.press(Key::Enter);
    assert_eq!(bench.host.project().preset.as_deref(), Some("Minminzemi"));
}

#[test]
fn enter_takes_a_search_that_was_typed_in_the_same_frame() {
    let mut bench = Bench::new();
    bench.click("Presets");
    let (key, modifiers) = (Key::Enter, egui::Modifiers::NONE);
    bench.ui.input_mut().events.extend([
        egui::Event::Text("orca".into()),
        egui::Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers },
    ]);
    bench.settle();
    assert_eq!(bench.host.project().preset.as_deref(), Some("Orca"));
}

#[test]
fn a_preset_is_named_in_hangul_starred_renamed_and_deleted() {
    let mut bench = Bench::new();
    bench.load("Higurashi");
    bench.click("Save");
    bench.click("Hangul");
    // With a compound vowel, a double consonant, and finals that stay and that move on.
    "dnlT ekfrdl ekfrl aoal 2"
        .chars()
        .for_each(|key| bench.ui.event(egui::Event::Text(key.into())));
    bench.press(Key::Enter);
    let name = "윘 닭이 달기 매미 2";
    assert_eq!(library(&bench).entry(name).unwrap().tags.species, "Tanna japonensis");

    bench.click("Presets");
    bench.click("Hangul");
    bench.ui.get_by_label(&format!("Favourite: {name}")).click();
    bench.settle();
    bench.click("Rename");
    bench.type_into("New name", "Orca");
    assert!(bench.shows("is taken"));
    bench.click("Rename");
    bench.type_into("New name", "저녁");
    assert!(library(&bench).entry("저녁").unwrap().path.as_ref().unwrap().ends_with("저녁.toml"));
    bench.click("Close");
    bench.click("Presets");
    bench.click("Favourites");
    assert_eq!(listed(&bench), ["저녁"]);
    for (answer, is_left) in [("Keep it", true), ("Delete it", false)] {
        bench.click("Delete");
        bench.click(answer);
        assert_eq!(library(&bench).is_users("저녁"), is_left);
    }
    assert_eq!(fs::read_dir(bench.host.preset_folder().unwrap()).unwrap().count(), 0);
}

#[test]
fn a_deleted_preset_is_saved_again_as_it_was() {
    let mut bench = Bench::new();
    bench.load("Minminzemi");
    bench.click("Slower");
    bench.click("Save");
    bench.type_into("Name", "Mine");
    let saved = library(&bench).entry("Mine").cloned();
    for _ in 0..2 {
        for button in ["Presets", "Delete", "Delete it"] {
            bench.click(button);
        }
        assert!(!library(&bench).is_users("Mine"));
        bench.click("Save");
        bench.click("Save preset");
        assert!(saved.is_some() && library(&bench).entry("Mine") == saved.as_ref());
    }
}

#[test]
fn preferences_that_cannot_be_read_are_named_and_kept() {
    let mut bench = Bench::new();
    let path = bench.host.folder.path().join("preferences.toml");
    fs::write(&path, "\nfavourites = [\"Orca\" \"Noon\"]").unwrap();
    bench.click("Typing keys");
    assert!(bench.shows("preferences.toml, line 2"));
    assert!(fs::read_to_string(path).unwrap().contains("Orca"));
}

#[test]
fn dropped_presets_and_scales_load_and_other_files_are_named() {
    let mut bench = Bench::new();
    for (name, text, shown) in [
        ("reed.toml", "sustain = 40\ntags = ['a', 'b']", "Loaded reed"),
        ("fifths.scl", "Fifths\n1\n3/2\n", "Tuning: fifths.scl"),
        ("song.txt", "", "song.txt is no preset"),
        ("bad.toml", "sustian = 1", "bad.toml, line 1"),
    ] {
        let path = bench.host.folder.path().join(name);
        fs::write(&path, text).unwrap();
        bench.ui.state_mut().editor.drop_files([path]);
        bench.settle();
        assert!(bench.shows(shown), "{name}");
    }
    assert_eq!(bench.value("sustain"), 40.0);
}

#[test]
fn mutate_makes_a_near_relative() {
    let mut bench = Bench::new();
    bench.click("Mutate");
    let moves: Vec<f32> = params()
        .iter()
        .map(|param| {
            (param.normalize(bench.value(param.id)) - param.normalize(param.default)).abs()
        })
        .collect();
    assert!(moves.iter().filter(|&&step| step > 0.0).count() > 15);
    assert!(moves.iter().all(|&step| step < 0.1));
    assert_eq!(["gain", "sustain", "fine_tune"].map(|id| bench.value(id)), [0.0; 3]);
}

#[test]
fn a_right_click_learns_the_next_controller_and_the_list_edits_it() {
    let mut bench = Bench::new();
    assert!(!bench.probe.offer_controller(2, 21));
    bench.slider("Sustain").click_secondary();
    bench.settle();
    bench.click("MIDI learn: Sustain");
    assert!(bench.shows("Move a controller") && bench.probe.offer_controller(2, 21));
    bench.settle();
    assert!(!bench.probe.offer_controller(2, 22));
    assert_eq!(
        bench.host.project().bindings,
        [Binding::new(2, 21, param_index("sustain").unwrap())]
    );
    bench.click("MIDI");
    assert!(bench.shows("CC 21, channel 3"));
    bench.click("Invert");
    assert_eq!(bench.host.project().bindings[0].range_nrm, [1.0, 0.0]);
    bench.click("Forget");
    assert_eq!(bench.host.project().bindings, []);
}

#[test]
fn a_scale_is_chosen_in_the_window_and_a_broken_one_changes_nothing() {
    let mut bench = Bench::new();
    let folder = bench.host.folder.path().to_owned();
    fs::write(folder.join("fifths.SCL"), "Fifths\n1\n3/2\n").unwrap();
    fs::write(folder.join("broken.scl"), "Broken\n1\nhalf\n").unwrap();
    bench.click("Tuning");
    bench.click("Load scale");
    bench.type_into("Path", folder.to_str().unwrap());
    bench.click("fifths.SCL");
    bench.click("broken.scl");
    assert!(bench.shows("broken.scl, line 3"));
    let key_hz = bench.host.project().tuning.table().unwrap()[61].unwrap();
    assert!((key_hz - 392.438).abs() < 0.01);
    bench.click("×");
    assert_eq!(bench.host.project().tuning.table(), None);
}

#[test]
fn only_the_user_turns_osc_on_and_its_faults_are_shown() {
    let mut bench = Bench::new();
    bench.load("Tuned Choir");
    assert!(bench.shows("OSC is off") && !bench.host.project().osc.is_on);
    bench.ui.get_all_by_role_and_label(Role::Button, "Breath").next().unwrap().click();
    bench.settle();
    bench.type_into("OSC address", "no slash");
    assert!(bench.shows("An address looks like"));
    bench.type_into("OSC address", "/belt/");
    bench.host.osc_status.lock().unwrap().fault = Some("Port 9000 is busy".into());
    bench.ui.get_by_label("Listen for OSC").click();
    bench.settle();
    let osc = bench.host.project().osc.clone();
    assert!(osc.is_on && osc.socket.ip().is_loopback() && osc.address == "/belt");
    assert!(bench.shows("OSC: Port 9000 is busy"));
}
