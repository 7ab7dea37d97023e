//! Scala scales and keymaps as people have them, and broken ones.

use std::f64::consts::TAU;

use maemi::patch::{FileError, TextFile, Tuning};

use crate::support::{Folder, peak};

const MIDDLE_C_HZ: f64 = 261.625_565_3;
const TRIAD: &str = "! triad.scl\nTriade à Orléans\n 3\n!\n 5/4\n 701.955\n 2/1\n";

/// Keys 57 to 66 take degrees 0, none, 2 and none in turn; key 60 is at 200 Hz.
const SPARSE: &str = "! sparse.kbm\n4\n57\n66\n60\n60\n200.0\n3\n! Mapping\n0\nx\n2\n";

fn tuning(scale: Option<&str>, keymap: Option<&str>) -> Result<Tuning, FileError> {
    let file = |name, text: &str| TextFile::decode(name, text.as_bytes());
    Tuning::new(scale.map(|it| file("a.scl", it)), keymap.map(|it| file("a.kbm", it)))
}

/// A keymap whose lines are these words.
fn mapped(scale: Option<&str>, words: &str) -> Result<Tuning, FileError> {
    tuning(scale, Some(&words.replace(' ', "\n")))
}

/// 0 Hz stands for a silent key.
#[track_caller]
fn assert_keys(tuning: &Tuning, first_key: usize, expected_hz: &[f64]) {
    for (key, expected_hz) in (first_key..).zip(expected_hz) {
        let found_hz = tuning.table().unwrap()[key].map_or(0.0, f64::from);
        let is_close = (found_hz - expected_hz).abs() <= expected_hz * 1e-6;
        assert!(is_close, "key {key}: {found_hz} Hz, not {expected_hz} Hz, in {tuning:?}");
    }
}

fn listed_hz(listing: &str) -> Vec<Option<f64>> {
    let rows = listing.lines().enumerate().map(|(key, line)| {
        let value = line.strip_prefix(&format!("{key} ")).unwrap();
        (value != "-").then(|| value.parse().unwrap())
    });
    rows.collect()
}

#[test]
fn no_files_leave_equal_temperament() {
    assert_eq!(tuning(None, None), Ok(Tuning::default()));
    assert_eq!(Tuning::default().table(), None);
}

#[test]
fn a_scale_starts_on_middle_c_and_repeats_at_its_last_pitch() {
    let ratios = [1.0 / 3.0, 2.0 / 3.0, 1.0, 2.0, 3.0, 6.0];
    let tritave = tuning(Some("Tritave\n2\n2\n3"), None).unwrap();
    assert_keys(&tritave, 58, &ratios.map(|ratio| ratio * MIDDLE_C_HZ));
    assert_eq!(tritave.summary(), "2 notes: Tritave");
}

#[test]
fn every_spelling_of_a_pitch_is_read() {
    let beyond_f64 = format!("3{0}/2{0}", "0".repeat(400));
    let cases = [
        ("3/2", 1.5),
        ("\t3 / 2  G", 1.5),
        ("3/2!G", 1.5),
        ("3/2 701.955 cents", 1.5),
        ("10/20", 0.5),
        ("3", 3.0),
        ("2 c", 2.0),
        ("1200.", 2.0),
        ("+1200.0 cents ! 1,5", 2.0),
        ("1200.0c", 2.0),
        ("-1200.0", 0.5),
        (".0", 1.0),
        ("55340232221128654848/36893488147419103232", 1.5),
        (&beyond_f64, 1.5),
    ];
    for (pitch, ratio) in cases {
        let tuning = tuning(Some(&format!("\n2\n{pitch}\n2/1\n")), None).unwrap();
        assert_keys(&tuning, 61, &[ratio * MIDDLE_C_HZ]);
        assert_eq!(tuning.warning(), None);
    }
}

#[test]
fn blank_lines_comments_and_prose_change_nothing() {
    for scale in [
        "!\n\n2\n3/2\n2/1",
        "\n! a.scl\nFifths\n2\n3/2\n2/1\n",
        "12\n\n 2 notes\n\n3/2\n  ! G\n2/1\n\nTuned by ear.\n",
        "Fifths\n2\n3/2 ! G♮\n2/1\n! @ABL NOTE_NAMES C G\n",
    ] {
        let expected_hz = [1.0, 1.5, 2.0].map(|ratio| ratio * MIDDLE_C_HZ);
        assert_keys(&tuning(Some(scale), None).unwrap(), 60, &expected_hz);
    }
}

#[test]
fn a_doubtful_pitch_is_refused_with_its_line_and_cause() {
    let cases: [(&[&str], &str); 4] = [
        (&["701,955", "1,200.0"], "no comma"),
        (&["700 cents", "700c", "700 ¢", "1 200.0"], "cents with a decimal point"),
        (&["0", "0/1", "3/0", "-3/2", "3/-2", "-3/-2", "-2"], "above zero"),
        (&["G", ".", "3/", "3//2", "1.5/1", "3/2.0", "7\\12", "3:2", "7.0e2", "1.2.3"], "a pitch"),
    ];
    for (pitches, cause) in cases {
        for pitch in pitches {
            let error = tuning(Some(&format!("!\nA\n2\n{pitch}\n2/1")), None).unwrap_err();
            assert!(error.line == Some(4) && error.cause.contains(cause), "{pitch}: {error}");
        }
    }
}

#[test]
fn a_broken_scale_is_refused_with_its_line_and_cause() {
    let cases = [
        ("", "line 1: the file ends before the number of notes"),
        ("A\n3\n3/2\n2/1", "line 2: the number of notes is 3, but the file lists 2"),
        ("A\n1\n3/2\n2/1", "line 2: the number of notes is 1, but the file lists 2"),
        ("A\n0\n", "line 2: expected the number of notes"),
        ("A\n4000000000\n2/1", "line 2: expected the number of notes from 1 to 65536"),
        ("! no description\n2\n700.0\n2/1", "line 3: expected the number of notes"),
        ("MThd\0\0\0\u{6}", "line 1: not a text file"),
    ];
    for (scale, expected) in cases {
        let message = tuning(Some(scale), None).unwrap_err().to_string();
        assert!(message.starts_with(&format!("a.scl, {expected}")), "{message}");
    }
}

#[test]
fn cents_without_a_point_are_a_ratio_with_a_warning() {
    let tuning = tuning(Some("A\n2\n700\n2/1"), None).unwrap();
    assert_keys(&tuning, 61, &[700.0 * MIDDLE_C_HZ]);
    assert_eq!(tuning.warning().unwrap().line, Some(3));
}

#[test]
fn pitches_beyond_any_number_are_silent() {
    assert_keys(&tuning(Some("A\n1\n9999999.0"), None).unwrap(), 59, &[0.0, MIDDLE_C_HZ, 0.0]);
}

#[test]
fn keymaps_place_the_degrees() {
    let cases = [
        ("0 0 127 60 62 300 7", [100.0, 125.0, 150.0, 200.0, 250.0, 300.0, 400.0]),
        ("0 58 61 60 54 50 0", [0.0, 125.0, 150.0, 200.0, 250.0, 0.0, 0.0]),
        ("2 0 127 60 60 200 0 0 2", [75.0, 100.0, 150.0, 200.0, 300.0, 400.0, 600.0]),
        ("3 0 127 60 60 200 3 0 4 -1", [100.0, 250.0, 75.0, 200.0, 500.0, 150.0, 400.0]),
        ("3 0 127 60 60 200 3 0 X", [100.0, 0.0, 0.0, 200.0, 0.0, 0.0, 400.0]),
        // Each repeat is a major third above the last, though the scale's next step is a minor one.
        ("1 0 127 60 60 200 1 0", [102.4, 128.0, 160.0, 200.0, 250.0, 312.5, 390.625]),
    ];
    for (words, expected_hz) in cases {
        assert_keys(&mapped(Some(TRIAD), words).unwrap(), 57, &expected_hz);
    }
}

#[test]
fn a_keymap_alone_maps_equal_temperament() {
    let tuning = mapped(None, "0 0 127 60 69 432Hz 0").unwrap();
    assert_keys(&tuning, 81, &[864.0, 864.0 * (1.0_f64 / 12.0).exp2()]);
}

#[test]
fn a_broken_keymap_is_refused_with_its_line_and_cause() {
    let cases = [
        ("0 0 127 60", "line 4: the file ends before the reference key"),
        ("4000000000 0 127 60 69 440 0", "line 1: expected the size of the map"),
        ("0 70 60 60 69 440 0", "line 3: expected the last key from 70 to 127"),
        ("0 0 127 60 690 440 0", "line 5: expected the reference key"),
        ("0 0 127 60 69 440,5 0", "line 6: expected a number with a decimal point"),
        ("0 0 127 60 69 0 0", "line 6: expected the reference frequency"),
        ("0 0 127 60 69 NaN 0", "line 6: expected the reference frequency"),
        ("2 0 127 60 69 440 0 0 1.5", "line 9: expected x or a scale degree"),
        ("1 0 127 60 69 440 0 0 1", "line 9: the size of the map is 1, but it lists more"),
        ("2 0 127 60 69 440 0 x x", "line 1: no key"),
    ];
    for (words, expected) in cases {
        let message = mapped(None, words).unwrap_err().to_string();
        assert!(message.starts_with(&format!("a.kbm, {expected}")), "{message}");
    }
}

#[test]
fn the_command_lists_every_key_in_any_encoding() {
    let folder = Folder::new();
    let encodings: [fn(&str) -> Vec<u8>; 8] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.chars().map(|it| it as u8).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let mut expected_hz = vec![None; 128];
    for (key, freq_hz) in [(58, 150.0), (60, 200.0), (62, 300.0), (64, 400.0), (66, 600.0)] {
        expected_hz[key] = Some(freq_hz);
    }
    for (index, encode) in encodings.iter().enumerate() {
        folder.write("a.scl", &encode(TRIAD));
        folder.write("a.kbm", &encode(SPARSE));
        let listing = folder.run("tuning a.scl --keymap a.kbm");
        assert_eq!(listed_hz(&listing), expected_hz, "encoding {index}");
        let tuning = Tuning::new(TextFile::read(&folder.path("a.scl")).ok(), None).unwrap();
        assert_eq!(tuning.summary(), "3 notes: Triade à Orléans", "encoding {index}");
    }
}

#[test]
fn an_unmapped_reference_key_lies_between_its_neighbours_with_a_warning() {
    let folder = Folder::new();
    folder.write("a.scl", b"Three octaves\n1\n8/1\n");
    folder.write("a.kbm", b"3\n0\n127\n60\n61\n200\n1\n0\nx\nx\n");
    let output = folder.command("tuning a.scl --keymap a.kbm").output().unwrap();
    let warning = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{warning}");
    assert!(warning.contains("a.kbm, line 5: reference key 61 is unmapped"), "{warning}");
    let keys_hz = listed_hz(str::from_utf8(&output.stdout).unwrap());
    assert_eq!(keys_hz[60..64], [Some(100.0), None, None, Some(800.0)]);
}

#[test]
fn the_command_names_a_bad_file_and_writes_nothing() {
    let folder = Folder::new();
    folder.write("good.scl", TRIAD.as_bytes());
    folder.write("comma.scl", b"A\n1\n1200,0\n");
    folder.write("huge.scl", (TRIAD.to_owned() + &"!".repeat(1 << 20)).as_bytes());
    for (words, expected) in [
        ("tuning comma.scl", "comma.scl, line 3: "),
        ("tuning huge.scl", "huge.scl: larger than the limit of 1 MiB"),
        ("tuning absent.scl", "absent.scl: cannot read"),
        ("tuning good.scl --keymap comma.scl", "comma.scl, line 1: "),
        ("render -o out.wav --scale comma.scl", "comma.scl, line 3: "),
    ] {
        let message = folder.refusal(words);
        assert!(message.contains(expected), "{words}: {message}");
    }
    assert_eq!(folder.file_count(), 3);
}

#[test]
fn a_rendered_note_has_the_pitch_of_its_key() {
    let folder = Folder::new();
    folder.write("a.scl", TRIAD.as_bytes());
    folder.write("a.kbm", SPARSE.as_bytes());
    let render = |words: &str| {
        let steady = "--channels 1 --hold 2 --set jitter=0 --set sustain=100% --set call=manual";
        folder.render_with_remarks(&format!("{steady} --scale a.scl {words}")).0.samples
    };
    for (words, expected_hz) in
        [("--note 64", 2.5 * MIDDLE_C_HZ), ("--note 66 --keymap a.kbm", 600.0)]
    {
        let samples = render(words);
        let level_at = |cents: i32| {
            level(&samples[60_000..90_000], expected_hz * (f64::from(cents) / 1200.0).exp2())
        };
        let levels = (-600..=600).step_by(2).map(|cents| (cents, level_at(cents)));
        assert_eq!(levels.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0, 0, "{words}");
    }
    assert_eq!(peak(&render("--note 65 --keymap a.kbm")), 0.0);
}

/// One bin of a Fourier transform at 48 kHz.
fn level(samples: &[f32], freq_hz: f64) -> f64 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (frame, &sample) in samples.iter().enumerate() {
        let (sin, cos) = (TAU * freq_hz * frame as f64 / 48_000.0).sin_cos();
        real += cos * f64::from(sample);
        imaginary += sin * f64::from(sample);
    }
    real.hypot(imaginary)
}

#[test]
fn an_ableton_scale_keeps_its_reference_pitch() {
    let table = |reference: &str| {
        let text = format!("Three\n3\n5/4\n3/2\n2/1\n! @ABL REFERENCE_PITCH {reference}\n");
        let tuning = Tuning::new(Some(TextFile::decode("a.ascl", text.as_bytes())), None);
        tuning.map(|tuning| [60, 61, 62].map(|key| tuning.table().unwrap()[key].unwrap()))
    };
    assert_eq!(table("3 0 320.0"), Ok([240.0, 320.0, 400.0]));
    assert_eq!(table("4 2 750"), Ok([250.0, 312.5, 375.0]));
    assert_eq!(table("3 0 loud").unwrap_err().line, Some(6));
}
