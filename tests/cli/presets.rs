//! Presets from the factory, from the user's folder, and as people type them.

use std::fs;

use maemi::engine::{param_index, params};
use maemi::patch::{Library, Patch, Preset, TextFile};

use crate::support::{Folder, TICKS_PER_BEAT, midi_file, peak};

const CLEAN: &str = "name = \"Été\"\nnote = 60\nhold = 0.5\n[params]\ncall = \"manual\"\n\
                     sustain = \"50 %\"\njitter = \"0.5 cents\"\nlatch = \"off\"\n";

fn parse(bytes: &[u8]) -> Result<Preset, String> {
    Preset::parse(&TextFile::decode("x.toml", bytes)).map_err(|error| error.to_string())
}

#[test]
fn every_factory_preset_is_listed_and_described() {
    let (folder, library) = (Folder::new(), Library::factory());
    assert_eq!(library.problems, []);
    let listed = folder.run("presets");
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/presets")).unwrap();
    assert_eq!(listed.lines().count(), files.count());
    assert!(listed.lines().count() > 16 && listed.starts_with("Init\n"));
    let init = folder.render("");
    assert_eq!(folder.render("--preset init").distance(&init), 0.0);
    for name in listed.lines() {
        let preset = library.get(name).unwrap();
        assert!(preset.warnings.is_empty() && preset.description.ends_with('.'), "{name}");
    }
}

#[test]
fn a_preset_reads_the_same_however_it_was_saved_or_typed() {
    let clean = parse(CLEAN.as_bytes()).unwrap();
    assert_eq!((clean.name.as_str(), clean.note, clean.hold_s), ("Été", 60, 0.5));
    assert_eq!(clean.patch.values()[param_index("jitter").unwrap()], 0.5);
    let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{bom}{CLEAN}").encode_utf16().flat_map(bytes).collect()
    };
    let forms: [Vec<u8>; 8] = [
        format!("\u{feff}{CLEAN}").into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        CLEAN.chars().map(|c| c as u8).collect(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        "Name=Été\nNOTE = '60'\nhold = 0,5 s\n[Params]\nCall = Manual # gate\nSustain = 50%\njitter = 0,5".into(),
        "name = “Été”\nnote = 60\nhold = \"0,5\"\ncall = 'MANUAL'\nsustain = 50\njitter = 5e-1\nlatch = false".into(),
    ];
    for (n, form) in forms.iter().enumerate() {
        assert_eq!(parse(form).as_ref(), Ok(&clean), "form {n}");
    }
}

#[test]
fn a_broken_preset_names_file_line_and_cause() {
    for (text, message) in [
        (
            "\n[params]\nsustian = 1",
            "x.toml, line 3: unknown parameter \"sustian\": the nearest is \"sustain\"",
        ),
        ("level = 0", "the nearest is \"gain\""),
        ("nmae = 'x'", "the nearest is \"name\""),
        ("sustain = 101", "line 1: sustain: \"101\" is out of range"),
        ("rib1_freq = 4,300", "line 1: rib1_freq: \"4,300\" is ambiguous"),
        ("gain = 1\n[params]\nGain = 2", "line 3: gain is already set on line 1"),
        ("gain = nan", "line 1: gain: cannot read"),
        ("gain = [1]", "line 1: gain takes one value"),
        ("[sound]\ngain = 1", "line 1: unknown table [sound]"),
        ("gain = 1\nname = \"open", "line 2: "),
        ("wings = 4\nformat = 99\n[feathers]\na = [[", "line 2: format 99 needs a newer Maemi"),
        ("[routes]\nlfo3.gain = 1", "line 2: unknown source \"lfo3\": the nearest is"),
        ("[routes]\nlfo1.gian = 1", "line 2: unknown parameter \"gian\": the nearest is \"gain\""),
        ("[routes]\nlfo1.call = 1", "line 2: call cannot be modulated"),
        ("[routes]\n\nlfo1.gain = 101 %", "line 3: the depth for gain: \"101 %\" is out of range"),
        ("[routes]\nlfo1.jitter = 5 cents", "line 2: the depth for jitter: cannot read"),
        ("[routes]\ngain = 1", "line 2: gain is no route"),
        ("[routes]\nlfo1.gain = 1\nLFO1.gain = 2", "line 3: lfo1 is already routed to gain"),
        ("macros = 'a, b, c, d, e'", "line 1: macros: there are only four"),
        ("note = 128", "line 1: note: "),
        ("", "x.toml: it holds no preset"),
    ] {
        let error = parse(text.as_bytes()).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    let folder = Folder::new();
    assert!(folder.refusal("render -o x.wav --preset sopranno").contains("nearest is \"Soprano\""));
    folder.write("big.toml", &vec![b'#'; 2 << 20]);
    assert!(folder.refusal("render -o x.wav --preset big.toml").contains("limit of 1 MiB"));
    folder.write("mine.toml", CLEAN.as_bytes());
    assert!(folder.refusal("render -o mine.toml --preset mine.toml").contains("preset being read"));
}

#[test]
fn a_preset_leaves_the_projects_settings_alone_and_says_so() {
    let preset = parse(b"mpe = 'on'\nmi = 'on'").unwrap();
    assert_eq!((preset.patch, preset.warnings.len()), (Patch::default(), 2));
}

#[test]
fn a_saved_preset_comes_back_whole_and_replaces_only_its_namesake() {
    let folder = Folder::new();
    let mut library = Library::open(Some(folder.presets()));
    let mut random = fastrand::Rng::with_seed(4);
    let mut preset = Preset { description: "It's \"so\" \\ odd".into(), ..Preset::default() };
    for name in ["a/b", "a:b", "a/b", "../Été", "con"] {
        preset.name = name.into();
        for (index, param) in params().iter().enumerate().filter(|(_, param)| param.is_sound()) {
            preset.patch.set(index, param.unnormalize(random.f32()));
        }
        library.save(&preset).unwrap();
        assert_eq!(library.get(name), Some(&preset));
    }
    assert_eq!(fs::read_dir(folder.presets()).unwrap().count(), 4);
    preset.name = "init".into();
    assert!(library.save(&preset).unwrap_err().to_string().contains("factory preset"));
    assert!(folder.run("presets").ends_with("a:b\na/b\ncon\n"), "{}", folder.run("presets"));
}

#[test]
fn routes_and_macros_come_back_whole_and_only_they_need_format_2() {
    let typed = "macros = Heat, , 그늘\n[Routes]\nLFO1.Transpose = -0,5 st\nmod_wheel.jitter = 12.5\n\
                 [routes.macro3]\ngain = '50 %'";
    let preset = parse(typed.as_bytes()).unwrap();
    let toml = preset.to_toml();
    assert!(
        toml.starts_with("format = 2\n") && toml.contains("macros = [\"Heat\", \"\", \"그늘\"]\n")
    );
    let routes = "[routes]\nlfo1.transpose = \"-0.5 st\"\nwheel.jitter = \"12.5 %\"\nmacro3.gain = \"42 dB\"\n";
    assert!(toml.ends_with(routes), "{toml}");
    for preset in Library::factory().presets().chain([&preset]) {
        assert_eq!(parse(preset.to_toml().as_bytes()).as_ref(), Ok(preset));
    }
    for (text, format) in
        [("jitter = 5", 1), ("reverb = 0", 1), ("reverb = 5", 2), ("macros = A", 2)]
    {
        assert!(
            parse(text.as_bytes()).unwrap().to_toml().starts_with(&format!("format = {format}\n"))
        );
    }
    let sources = ["lfo1", "lfo2", "key"];
    let targets = params().iter().filter(|param| param.is_real() && param.is_sound()).take(11);
    let lines: String = targets
        .flat_map(|it| sources.map(|source| format!("{source}.{} = 1 %\n", it.id)))
        .collect();
    assert!(
        parse(format!("[routes]\n{lines}").as_bytes())
            .unwrap_err()
            .contains("line 34: a sound has room for 32")
    );
}

#[test]
fn program_changes_load_presets_only_when_asked_to() {
    let folder = Folder::new();
    fs::create_dir_all(folder.presets()).unwrap();
    fs::write(folder.presets().join("mine.toml"), CLEAN).unwrap();
    let diva = Library::factory().presets().position(|preset| preset.name == "Diva").unwrap() as u8;
    for (bank, program, name) in [(0, diva, "Diva"), (1, 0, "Été"), (1, 1, "Init")] {
        // The program change comes after the note of its tick, as it may from another track.
        let track = [0, 0xB0, 32, bank, 0, 0x90, 72, 100, 0, 0xC0, program, 0x60, 0x80, 72, 0];
        folder.write("song.mid", &midi_file(0, TICKS_PER_BEAT, &[&track]));
        let changed = folder.render("song.mid --set program_change=on gain=-3");
        assert_eq!(
            changed.distance(&folder.render(&format!("song.mid --preset {name} --set gain=-3"))),
            0.0
        );
        assert_eq!(
            folder.render("song.mid").distance(&folder.render("song.mid --preset init")),
            0.0
        );
    }
}

#[test]
fn options_overrule_the_presets_note_and_values() {
    let folder = Folder::new();
    folder.write("mine.toml", CLEAN.as_bytes());
    let typed = "--set call=manual sustain=50 jitter=0.5";
    let home = folder.render(&format!("--note 60 --hold 0.5 {typed}"));
    assert_eq!(folder.render("--preset mine.toml").distance(&home), 0.0);
    let moved = folder.render(&format!("--note 70 --hold 0.2 {typed} gain=-3"));
    let overruled = folder.render("--set gain=-3 --preset mine.toml --note 70 --hold 0.2");
    assert_eq!(overruled.distance(&moved), 0.0);
}

#[test]
fn synced_repeats_follow_the_tempo_of_the_file() {
    let folder = Folder::new();
    // Four beats of 0.4 s, then four of 0.8 s, under one note.
    let track = [
        0, 0xFF, 0x51, 3, 0x06, 0x1A, 0x80, 0, 0x90, 76, 100, 0x83, 0, 0xFF, 0x51, 3, 0x0C, 0x35,
        0, 0x82, 0x70, 0x80, 76, 0,
    ];
    folder.write("song.mid", &midi_file(0, TICKS_PER_BEAT, &[&track]));
    let sound = folder.render("song.mid --channels 1 --preset sixteenths --set sync=1/4");
    let loud: Vec<bool> = sound.samples.chunks(240).map(|chunk| peak(chunk) > 0.05).collect();
    let onsets_ms: Vec<usize> =
        (1..900).filter(|&n| loud[n] && !loud[n - 1]).map(|n| n * 5).collect();
    let from_first_ms: Vec<usize> = onsets_ms.iter().map(|ms| ms - onsets_ms[0]).collect();
    let beats_ms = [0, 400, 800, 1200, 1600, 2400, 3200, 4000];
    // An onset is found to one chunk.
    let on_beat = from_first_ms.iter().zip(beats_ms).all(|(ms, beat_ms)| ms.abs_diff(beat_ms) <= 5);
    assert!(on_beat && from_first_ms.len() == beats_ms.len(), "{from_first_ms:?}");
}

#[test]
fn the_demo_song_renders() {
    let folder = Folder::new();
    folder.write("demo.mid", include_bytes!("../../assets/demo.mid"));
    let sound = folder.render("demo.mid --set call=manual sustain=30%");
    assert_eq!(sound.summary["notes"], 41);
    assert!((0.1..0.8).contains(&peak(&sound.samples)));
}

#[test]
fn the_manual_lists_every_factory_preset() {
    let page = include_str!("../../docs/factory-presets.md").replace("\r\n", "\n");
    assert!(Folder::new().run("presets --markdown") == page, "write docs/factory-presets.md again");
}
