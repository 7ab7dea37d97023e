//! A user's presets keep their names, their numbers and all that is written in their files.

use crate::support::{Folder, song};
use maemi::engine::Event;
use maemi::patch::{Bank, Library, Preset, Programs};
use std::fs;
use std::time::Instant;

const GARDEN: &str = "# tuned by ear, do not lose
name = \"Garden\"   # by the pond
song = '''
repeats   # the steady part
  sing chirp rest 80 ms x10
syllable chirp 60 ms
'''

[params]
sustain = 40 %   # no more
rib1_freq = 7777

[routes]
wheel.jitter = \"60 %\"   # rough
lfo1.brightness = \"30 %\"
wheel.gain = \"3 dB\"
";

fn with_presets(files: &[(&str, &str)]) -> (Folder, Library) {
    let folder = Folder::new();
    fs::create_dir_all(folder.presets()).unwrap();
    for (name, text) in files {
        fs::write(folder.presets().join(name), text).unwrap();
    }
    let library = Library::open(Some(folder.presets()));
    (folder, library)
}

fn text(folder: &Folder, file: &str) -> String {
    fs::read_to_string(folder.presets().join(file)).unwrap()
}

fn file_of(library: &Library, name: &str) -> String {
    let path = library.entry(name).unwrap().path.as_ref().unwrap();
    path.file_name().unwrap().to_string_lossy().into_owned()
}

/// The names of the first programs of bank 1.
fn numbers(folder: &Folder) -> [String; 4] {
    let programs = Programs::of(&Library::open(Some(folder.presets())));
    let mut bank = Bank::default();
    bank.follow(Event::from_midi([0xB0, 0, 1]).unwrap());
    [0, 1, 2, 3]
        .map(|number| programs.get(bank, number).map_or(String::new(), |it| it.name.clone()))
}

#[test]
fn the_original_keeps_its_name_beside_a_copy() {
    let reed = "name = 'Reed'";
    let (folder, mut library) = with_presets(&[("Reed.toml", reed), ("Reed copy.toml", reed)]);
    assert_eq!(["Reed", "Reed 2"].map(|it| file_of(&library, it)), ["Reed.toml", "Reed copy.toml"]);
    library.save(&Preset { name: "Reed".into(), note: 50, ..Preset::default() }).unwrap();
    assert_eq!(text(&folder, "Reed copy.toml"), reed);

    // A copy that comes later takes no name, whatever its file is called.
    let (folder, _) = with_presets(&[("z.toml", reed)]);
    fs::write(folder.presets().join("Reed.toml"), reed).unwrap();
    assert_eq!(file_of(&Library::open(Some(folder.presets())), "Reed"), "z.toml");
}

#[test]
fn a_later_factory_name_displaces_no_preset_of_the_users() {
    let (folder, library) =
        with_presets(&[("Abyss.toml", "hold = 0.1"), ("Init.toml", "hold = 1")]);
    assert!(library.is_users("Abyss") && !library.is_users("Init"));
    // Format 2 called it so.
    assert_eq!(library.entry("Abyss 2"), library.entry("Abyss"));
    assert_eq!(library.get("factory/abyss"), Library::factory().get("Abyss"));
    assert!(folder.render("--preset Abyss").length_s() < 1.0);
    assert!(folder.run("presets").contains("\nFactory/Abyss\n"));
}

#[test]
fn a_preset_keeps_its_number_and_its_id() {
    let (folder, mut library) =
        with_presets(&[("2 two.toml", "note = 2"), ("10 ten.toml", "note = 10")]);
    // These are the numbers that format 2 gave them.
    assert_eq!(numbers(&folder), ["10 ten", "2 two", "", ""]);
    assert!(folder.run("presets").ends_with("\n2 two\n10 ten\n"));
    let id = library.id(library.entry("2 two").unwrap()).unwrap().to_owned();

    library.save(&Preset { name: "Aaa".into(), ..Preset::default() }).unwrap();
    library.rename("2 two", "Zwei").unwrap();
    library.delete("10 ten").unwrap();
    fs::write(folder.presets().join("0.toml"), "note = 0").unwrap();
    assert_eq!(numbers(&folder), ["", "Zwei", "Aaa", "0"]);

    fs::create_dir(folder.presets().join("old")).unwrap();
    fs::rename(folder.presets().join("Zwei.toml"), folder.presets().join("old/b.toml")).unwrap();
    assert_eq!(numbers(&folder), ["", "Zwei", "Aaa", "0"]);
    assert_eq!(Library::open(Some(folder.presets())).get(&id).unwrap().name, "Zwei");
}

#[test]
fn a_rename_changes_only_the_name_of_what_is_on_the_disk_now() {
    let (folder, mut library) = with_presets(&[("Garden.toml", GARDEN)]);
    let edited = format!("\u{feff}{}", GARDEN.replace("7777", "6000").replace('\n', "\r\n"));
    fs::write(folder.presets().join("Garden.toml"), &edited).unwrap();
    library.rename("Garden", "Pond").unwrap();
    assert_eq!(text(&folder, "Pond.toml"), edited.replace("Garden", "Pond"));
}

#[test]
fn a_save_keeps_comments_order_and_what_another_program_has_changed() {
    let (folder, mut library) = with_presets(&[("Garden.toml", GARDEN)]);
    let mut preset = library.get("Garden").unwrap().clone();
    let outside = GARDEN.replace("7777", "6000").replace("60 ms\n", "140 ms\n  rate 2\n")
        + "lfo2.pan = \"9 %\"\n";
    fs::write(folder.presets().join("Garden.toml"), &outside).unwrap();

    preset.patch.set_text("sustain", "0").unwrap();
    preset.patch.set_text("pitch_focus", "50").unwrap();
    preset.patch.extras.song.parts[1][0].course.repeats = [3, 3];
    preset.patch.extras.routes.remove(0);
    library.save(&preset).unwrap();
    let expected = outside
        .replace("40 %   #", "\"0 %\" #")
        .replace("6000\n", "6000\npitch_focus = \"50 %\"\n")
        .replace("wheel.jitter = \"60 %\"   ", "");
    let saved = text(&folder, "Garden.toml");
    assert!(saved.ends_with(&expected[expected.find("[params]").unwrap()..]), "{saved}");
    for kept in [
        "# tuned by ear",
        "# by the pond",
        "repeats   # the steady part",
        "x3",
        "chirp 140 ms\n  rate 2",
        "format = 3",
    ] {
        assert!(saved.contains(kept), "{kept}: {saved}");
    }
}

#[test]
fn any_sound_can_be_saved_over_any_file_and_its_comments_stay() {
    let factory = Library::factory();
    let inline = "name = 'Garden' # tuned by ear\nroutes = { lfo1 = { gain = 3 } }";
    let forest = "# tuned by ear\nname = 'Garden'\n[forest]\nHigurashi = 70 # dusk\n[forest.Aburazemi]\ngain = 1";
    for start in [GARDEN, inline, forest] {
        let (folder, mut library) = with_presets(&[("Garden.toml", start)]);
        for name in ["Minmin Lead", "Seoul Noon", "Provence", "Diva", "Init", "Higurashi"] {
            let preset = Preset { name: "Garden".into(), ..factory.get(name).unwrap().clone() };
            library.save(&preset).unwrap();
            assert_eq!(library.get("Garden"), Some(&preset), "{name}");
            assert!(text(&folder, "Garden.toml").contains("# tuned by ear"));
        }
    }
}

#[test]
fn thousands_of_namesakes_are_read_in_linear_time_and_once_for_all() {
    let read_s = |count: usize| {
        let (folder, _) = with_presets(&[]);
        for number in 0..count {
            fs::write(folder.presets().join(format!("{number}.toml")), "name = 'Same'").unwrap();
        }
        let began = Instant::now();
        let library = Library::open(Some(folder.presets()));
        let programs = Programs::of(&library);
        let seconds = began.elapsed().as_secs_f64();
        assert!(library.is_users(&format!("Same {count}")));
        let first = programs.get(Bank::default(), 0).unwrap();
        assert!(std::ptr::eq(first, library.get("Init").unwrap()), "the programs are a copy");
        seconds
    };
    let best_s = |count| (0..3).map(|_| read_s(count)).fold(f64::INFINITY, f64::min);
    // Quadratic time would be a hundred times as long.
    assert!(best_s(3000) < 40.0 * best_s(300));
}

#[test]
fn each_channel_has_its_own_bank() {
    let folder = Folder::new();
    let note = [0, 0xC0, 12, 0, 0x90, 69, 100, 96, 0x80, 69, 64];
    folder.write("plain.mid", &song(&note));
    folder.write("bank.mid", &song(&[&[0, 0xB8, 0, 5][..], &note].concat()));
    let render = |file| folder.render(&format!("{file} --set program_change=on"));
    assert_eq!(render("bank.mid").distance(&render("plain.mid")), 0.0);
}
