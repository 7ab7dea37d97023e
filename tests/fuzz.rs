//! Damages good files at random: each must give a sane result or an error that says where.
//!
//! `PROPTEST_CASES=5000000 cargo test --test fuzz` searches for longer.

#[path = "support/cases.rs"]
mod cases;
#[path = "support/recordings.rs"]
mod recordings;

use std::cell::Cell;
use std::fs;

use maemi::cli::score::Score;
use maemi::engine::{Event, params};
use maemi::patch::{Extras, FileError, Library, Preset, TextFile, Tuning, parse_song, song_text};
use maemi_files::midi::{Arrangement, Sequence, Wishes};
use maemi_files::sound::{Bits, Format, SoundWriter};
use proptest::sample::{Index, select};
use proptest::{collection::vec, prelude::*};

const SCALES: [&str; 3] = [
    "! a.scl\nJust\n 4\n!\n 9/8 D\n 386.3137 cents\n 3 / 2\n 2\n",
    "\r\n2\r\n-35.5 ! E♭\r\n55340232221128654848/36893488147419103232\r\n",
    "Ä\n1\n78.\n",
];
const KEYMAPS: [&str; 3] = [
    "! a.kbm\n5\n0\n127\n60\n69\n440.0\n4\n0\nx\n-2\n7\n",
    "0\n21\n108\n60\n60\n261.6256 Hz\n0\n",
    "2\n0\n127\n59\n0\n8.\n0\nX\n1\n",
];

/// Parted by spaces. Random bytes seldom spell what lies at the edge of a parser.
const TEXT_SPLICES: &str = "\n \r \t \0 ! / . , - + 0 x % = \" [ ] # \\ é ♯ \u{feff} \u{2003} nan \
    inf 1e39 65536 1000000 -9223372036854775808 999999999999999999999999999999999999999999";
const MIDI_SPLICES: &[u8] = b"\0 \x2F \x51 \x7F \x80 \xF0 \xF7 \xFF MTrk \xFF\xFF\xFF\x7F";

/// Harm that is done at one place in a file.
#[derive(Clone, Debug)]
enum Damage {
    CutShare(Index),
    Cut(usize),
    Repeat(usize),
    Insert(Vec<u8>),
    Overwrite(Vec<u8>),
    FlipBit(u8),
}

impl Damage {
    fn any(splices: &[u8]) -> impl Strategy<Value = Self> + use<> {
        let splices: Vec<_> = splices.split(|&byte| byte == b' ').map(<[u8]>::to_vec).collect();
        prop_oneof![
            1 => any::<Index>().prop_map(Self::CutShare),
            1 => (1..4usize).prop_map(Self::Cut),
            1 => (1..24usize).prop_map(Self::Repeat),
            2 => select(splices.clone()).prop_map(Self::Insert),
            2 => select(splices).prop_map(Self::Overwrite),
            2 => any::<u8>().prop_map(|byte| Self::Overwrite(vec![byte])),
            3 => (0..8u8).prop_map(Self::FlipBit),
        ]
    }

    fn apply(self, file: &mut Vec<u8>, place: Index) {
        let start = place.index(file.len() + 1);
        let up_to = |length: usize| start..file.len().min(start + length);
        let (range, bytes) = match self {
            Self::CutShare(share) => (up_to(share.index(file.len() + 1)), Vec::new()),
            Self::Cut(length) => (up_to(length), Vec::new()),
            Self::Repeat(length) => (up_to(0), file[up_to(length)].to_vec()),
            Self::Insert(bytes) => (up_to(0), bytes),
            Self::Overwrite(bytes) => (up_to(bytes.len()), bytes),
            Self::FlipBit(bit) => {
                (up_to(1), file[up_to(1)].iter().map(|byte| byte ^ 1 << bit).collect())
            }
        };
        file.splice(range, bytes);
    }
}

/// `is_read` asserts what must hold, and tells whether the file was accepted.
fn fuzz(rounds: u32, seeds: &[Vec<u8>], splices: &[u8], is_read: impl Fn(&[u8]) -> bool) {
    assert!(seeds.iter().all(|seed| is_read(seed)), "an undamaged file is refused");
    let damages = vec((any::<Index>(), Damage::any(splices)), 1..=4);
    let files = (select(seeds.to_vec()), damages).prop_map(|(mut file, damages)| {
        damages.into_iter().for_each(|(place, damage)| damage.apply(&mut file, place));
        file
    });
    let (read, refused) = (Cell::new(0), Cell::new(0));
    cases::for_all(rounds, files, |file| {
        if is_read(&file) { &read } else { &refused }.update(|count| count + 1);
    });
    // A search that is always accepted or always refused reaches little.
    let (read, refused) = (read.get(), refused.get());
    assert!(read.min(refused) >= (read + refused) / 20, "{read} read, {refused} refused");
}

fn assert_placed(error: &FileError, file: &TextFile) {
    let lines = 1..=file.text.split('\n').count();
    assert!(error.file == file.name && error.line.is_none_or(|it| lines.contains(&it)), "{error}");
    assert!(!error.cause.is_empty() && !error.cause.contains('\n'), "{error}");
}

fn is_tuned(tuning: Result<Tuning, FileError>, file: &TextFile) -> bool {
    match &tuning {
        Ok(tuning) => {
            assert!(tuning.table().unwrap().iter().flatten().all(|&hz| hz.is_finite() && hz > 0.0));
            let summary = tuning.summary();
            assert!(summary.chars().count() <= 80 && !summary.contains(char::is_control));
        }
        Err(error) => {
            assert!(error.line.is_some(), "{error}");
            assert_placed(error, file);
        }
    }
    tuning.is_ok()
}

#[test]
fn scales_give_playable_pitches_or_a_placed_error() {
    let mut seeds = SCALES.map(Vec::from).to_vec();
    seeds.push(SCALES[0].encode_utf16().flat_map(u16::to_le_bytes).collect());
    fuzz(50_000, &seeds, TEXT_SPLICES.as_bytes(), |bytes| {
        let file = TextFile::decode("a.scl", bytes);
        let keymap = TextFile::decode("a.kbm", KEYMAPS[bytes.len() % KEYMAPS.len()].as_bytes());
        is_tuned(Tuning::new(Some(file.clone()), Some(keymap)), &file)
    });
}

#[test]
fn keymaps_give_playable_pitches_or_a_placed_error() {
    fuzz(50_000, &KEYMAPS.map(Vec::from), TEXT_SPLICES.as_bytes(), |bytes| {
        let file = TextFile::decode("a.kbm", bytes);
        let scale = TextFile::decode("a.scl", SCALES[bytes.len() % SCALES.len()].as_bytes());
        is_tuned(Tuning::new(Some(scale), Some(file.clone())), &file)
    });
}

#[test]
fn presets_give_legal_values_or_a_placed_error() {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/presets")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "toml"));
    paths.sort();
    let seeds: Vec<_> = paths.iter().map(|path| fs::read(path).unwrap()).collect();
    fuzz(10_000, &seeds, TEXT_SPLICES.as_bytes(), |bytes| {
        let file = TextFile::decode("a.toml", bytes);
        let preset = Preset::parse(&file).inspect_err(|error| assert_placed(error, &file));
        let Ok(preset) = preset else { return false };
        for (param, &value) in params().iter().zip(preset.patch.values()) {
            assert!(value.is_finite() && param.constrain(value) == value, "{}: {value}", param.id);
        }
        assert!(preset.note < 128 && preset.hold_s.is_finite() && preset.hold_s >= 0.0);
        true
    });
}

#[test]
fn songs_give_finite_sound_and_come_back_from_their_text_or_a_placed_error() {
    let library = Library::factory();
    let seeds = ["Cicada orni", "Kikihia muta", "Minminzemi"]
        .map(|name| song_text(&library.get(name).unwrap().patch.extras.song));
    // Comments catch some of the damage, so that enough songs are read and sung.
    let seeds =
        seeds.map(|text| text.replace('\n', " # as it was recorded in the field\n").into_bytes());
    let engine = std::cell::RefCell::new(library.get("Minminzemi").unwrap().patch.engine(48_000.0));
    fuzz(4_000, &seeds, format!("{TEXT_SPLICES} : x9999 rest sing to").as_bytes(), |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let song = parse_song(&text).inspect_err(|error| {
            assert!((1..=text.lines().count()).contains(&error.line), "{error}")
        });
        let Ok(song) = song else { return false };
        assert!(song.is_empty() || parse_song(&song_text(&song)).unwrap() == song, "{text}");
        let (engine, mut left) = (&mut *engine.borrow_mut(), [0.0; 600]);
        engine.set_song(&song);
        engine.handle(Event::from_midi([0x90 - bytes.len() as u8 % 2 * 0x10, 77, 100]).unwrap());
        engine.render(&mut left, &mut [0.0; 600]);
        assert!(left.iter().all(|sample| sample.abs() < 1.0));
        true
    });
}

#[test]
fn sound_files_give_a_finite_survey_or_an_error_that_names_them() {
    let folder = tempfile::tempdir().unwrap();
    let seeds = ["a.wav", "a.flac"].map(|name| {
        let path = folder.path().join(name);
        let format = Format::for_file(&path, 8000, 2, Some(Bits::Int16)).unwrap();
        let file = fs::File::create(&path).unwrap();
        let (mut writer, mut sound) = (SoundWriter::new(&file, format).unwrap(), [0.25; 40]);
        writer.write(&[&mut sound.clone(), &mut sound]).unwrap();
        writer.finish().unwrap();
        fs::read(path).unwrap()
    });
    let tone = recordings::tone(40);
    let mut seeds = seeds.to_vec();
    seeds.extend([
        recordings::wav(&tone, 1, 0),
        recordings::rf64(&tone),
        recordings::aiff(&tone, 0),
        recordings::caf(&tone, -1),
        recordings::ogg_opus(&recordings::tone(1920)),
    ]);
    let path = folder.path().join("damaged");
    fuzz(6_000, &seeds, MIDI_SPLICES, |bytes| {
        fs::write(&path, bytes).unwrap();
        let recording = maemi_fit::Recording::open(&path, &|_| Ok(()));
        let Ok(recording) =
            recording.inspect_err(|error| assert!(error.to_string().contains("damaged")))
        else {
            return false;
        };
        assert!(
            recording.length_s > 0.0
                && recording.columns.as_flattened().iter().all(|power| power.is_finite())
        );
        true
    });
}

#[test]
fn a_save_over_any_preset_gives_the_sound_and_never_panics() {
    let folder = tempfile::tempdir().unwrap();
    let presets = folder.path().join("Presets");
    fs::create_dir(&presets).unwrap();
    let seeds = [
        "# a\nsustain = 40 % # b\nsong = '''\nrepeats # c\nsing a\nsyllable a 9\n'''\n[routes] # d\nlfo1.gain = 3 # e\n",
        "# a\n[routes.wheel] # b\njitter = 5 # c\n[forest] # d\nHigurashi = 70 # e\n[forest.Aburazemi] # f\ngain = 1\n",
    ];
    let sounds =
        ["Diva", "Orni Chords", "Provence"].map(|it| Library::factory().get(it).unwrap().clone());
    fuzz(300, &seeds.map(Vec::from), TEXT_SPLICES.as_bytes(), |bytes| {
        // The record of the program numbers is read too, whatever is in it.
        fs::write(folder.path().join("Presets.numbers"), bytes).unwrap();
        fs::write(presets.join("Mine.toml"), bytes).unwrap();
        let mut library = Library::open(Some(presets.clone()));
        if !library.is_users("Mine") {
            return false;
        }
        let preset = Preset { name: "Mine".into(), ..sounds[bytes.len() % sounds.len()].clone() };
        library.save(&preset).unwrap();
        assert_eq!(library.get("Mine").unwrap().to_toml(), preset.to_toml());
        true
    });
}

#[test]
fn what_is_salvaged_of_a_project_can_be_saved_and_read() {
    let seeds = ["Orni Chords", "Provence"]
        .map(|name| Library::factory().get(name).unwrap().patch.extras.to_toml())
        .map(|text| text.replace('\n', "\n# as it was saved in a project long ago\n").into_bytes());
    fuzz(500, &seeds, TEXT_SPLICES.as_bytes(), |bytes| {
        let (extras, fault) = Extras::salvage(&String::from_utf8_lossy(bytes));
        assert_eq!(Extras::salvage(&extras.to_toml()), (extras, None));
        fault.is_none()
    });
}

#[test]
fn an_unclosed_string_is_reported_on_a_line_that_exists() {
    let file = TextFile::decode("a.toml", b"name = \"\"\"A\nnote = 60");
    assert_placed(&Preset::parse(&file).unwrap_err(), &file);
}

#[test]
fn midi_files_give_an_orderly_score_or_a_placed_error() {
    // A tempo; notes on running status around text and SysEx; a program change; a bend.
    let events = b"\0\xFF\x51\x03\x0F\x42\x40\0\x90\x3C\x64\0\xFF\x01\x01a\x60\x3E\x64\
        \0\xF0\x02\x7E\xF7\x81\x40\x3C\0\0\xC1\x05\x10\xE2\0\x50\0\xFF\x2F\0";
    let track = [b"MTrk", &(events.len() as u32).to_be_bytes(), &events[..]].concat();
    let single = [&b"MThd\0\0\0\x06\0\0\0\x01\0\x60"[..], &track].concat();
    let seeds = [
        [&b"MThd\0\0\0\x06\0\x01\0\x02\x01\xE0"[..], &track, b"Junk\0\0\0\x01?", &track].concat(),
        [&b"MThd\0\0\0\x06\0\x02\0\x02\xE3\x50"[..], &track, &track].concat(),
        [&b"RIFF\0\0\0\0RMIDdata"[..], &(single.len() as u32).to_le_bytes(), &single].concat(),
        single,
    ];
    fuzz(200_000, &seeds, MIDI_SPLICES, |bytes| {
        // The command reads past small flaws, where a `Score` allows none.
        if let Ok(sequence) = Sequence::parse(bytes) {
            let song = Arrangement::new(&sequence, &Default::default(), Wishes::default());
            assert!(song.events.is_sorted_by_key(|(time_s, _)| *time_s));
        }
        let score = Score::parse(bytes).inspect(assert_orderly);
        score.inspect_err(|error| assert!(error.to_string().contains("byte "), "{error}")).is_ok()
    });
}

fn assert_orderly(score: &Score) {
    let times_s = score.cues.iter().map(|cue| cue.time_s);
    assert!(score.length_s.is_finite());
    assert!([0.0].into_iter().chain(times_s).chain([score.length_s]).is_sorted());
    assert!(score.cues.iter().all(|cue| matches!(cue.midi, [0x80..0xF0, ..0x80, ..0x80])));
    assert_eq!(score.tempo_map[0].time_s, 0.0);
    assert!(score.tempo_map.is_sorted_by_key(|tempo| tempo.time_s));
    assert!(score.tempo_map.iter().all(|tempo| tempo.beats_per_minute.is_normal()));
}
