//! Songs and a forest's species in preset files.

use maemi::models::score::{MAX_POINTS, Step};
use maemi::patch::{Extras, Library, Preset, TextFile, parse_song, song_text};

fn read(text: &str) -> Result<Preset, String> {
    Preset::parse(&TextFile::decode("mine.toml", text.as_bytes()))
        .map_err(|error| error.to_string())
}

#[test]
fn every_factory_preset_comes_back_whole_from_its_text() {
    for preset in Library::factory().presets() {
        assert_eq!(read(&preset.to_toml()).unwrap().patch, preset.patch, "{}", preset.name);
        let extras = &preset.patch.extras;
        assert!(
            *extras == Extras::default() || Extras::parse(&extras.to_toml()).unwrap() == *extras,
            "{}",
            preset.name
        );
    }
}

#[test]
fn a_song_is_read_however_it_is_typed() {
    let tidy = "repeats forever\n  sing Chirp rest 500 ms x4-6\n    effort -3 to 0 dB\nsyllable Chirp 60.5 ms\n  rate 0:-1 50:2";
    let loose = "SYLLABLE Chirp 60,5ms # short\r\n\tRate 0 %: −1 st, 50: +2\r\nRepeats Forever\r\nsing chirp, rest 0.5 s ×4–6\r\neffort -3 dB to 0";
    let song = parse_song(tidy).unwrap();
    assert_eq!(song.parts[1][0].phrase, [Step::Syllable(0), Step::RestMs(500.0)]);
    assert_eq!(parse_song(loose).unwrap(), song);
    assert_eq!(parse_song(&tidy.replace("-1 50", "-1,50")).unwrap(), song);
    assert_eq!(parse_song(&song_text(&song)).unwrap(), song);
}

#[test]
fn a_wrong_song_gets_its_line_in_the_file_and_its_cause() {
    let too_many = format!("  effort{}", " 5:0".repeat(MAX_POINTS + 1));
    for (line, cause) in [
        ("  efort 0:0", "unknown word \"efort\": the nearest is \"effort\""),
        ("  effort 50:0 20:-3", "in order of time"),
        ("  effort 0:99", "effort: "),
        ("  effort 120:0", "the time of a point"),
        ("  sing chrip", "unknown syllable \"chrip\": the nearest is \"chirp\""),
        ("  sing chirp 4x", "write a count as x8"),
        ("  sing chirp x4 rest 80 ms", "must come last"),
        ("  rest 80 ms", "a rest stands in a phrase"),
        ("  rate 0 to 2", "a syllable takes points"),
        ("  pitch 0:0 100:2", "`rate`"),
        ("  sing chirp x0", "from 1 to 9999"),
        ("  sing chirp rest", "the length is missing"),
        ("  length 50 %", "below a line that starts with `sing`"),
        ("syllable chirp 9 ms", "already a syllable"),
        ("syllable rest 9 ms", "cannot name a syllable"),
        (&too_many, "8192 points at most"),
    ] {
        let error = read(&format!(
            "name = 'Mine'\nsong = '''\nrepeats\n  sing chirp\nsyllable chirp 50 ms\n{line}\n'''"
        ))
        .unwrap_err();
        assert!(error.starts_with("mine.toml, line 6: ") && error.contains(cause), "{error}");
    }
    assert!(read("song = '''\nrepeats").unwrap_err().contains("line 1: a song starts and ends"));
    assert!(
        read("song = 'syllable chirp 50 ms'")
            .unwrap_err()
            .contains("line 1: a song needs a line `repeats`")
    );
}

#[test]
fn a_forest_names_factory_species_and_is_saved_with_them_whole() {
    let forest = read("model = 'forest'\n[forest]\nhigurashi = '70 %'\n[forest.'My \"own\" 매미']\nshare = 5\nrib_q = 40").unwrap();
    let species = &forest.patch.extras.species;
    assert_eq!(
        species.iter().map(|it| (it.name.as_str(), it.share_pct)).collect::<Vec<_>>(),
        [("Higurashi", 70.0), ("My \"own\" 매미", 5.0)]
    );
    assert!(
        forest.to_toml().contains("syllable ")
            && read(&forest.to_toml()).unwrap().patch == forest.patch
    );
    assert!(
        read("[forest]\nHigurachi = 5")
            .unwrap_err()
            .contains("line 2: unknown species \"Higurachi\": the nearest is \"Higurashi\"")
    );
    let said = read("model = 'forest'\nsinger = 'cicada'\n[forest]\nHigurashi = 70").unwrap();
    assert!(read("[forest]\nHigurashi = 70").unwrap().patch == said.patch);
    let idle = read("model = 'cicada'\n[forest]\nHigurashi = 70").unwrap();
    assert!(read(&idle.to_toml()).unwrap().patch == idle.patch);
    let nine: String = (0..9).map(|n| format!("[forest.s{n}]\nnote = 70\n")).collect();
    assert!(read(&nine).unwrap_err().contains("room for 8 species"));
}
