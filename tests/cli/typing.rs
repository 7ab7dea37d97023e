//! Presets as people type them: each is read as the clean one, or refused with its line and cause.

use maemi::patch::{Extras, Library, Preset, TextFile};

const CLEAN: &str = "life_size = \"100 %\"
song = '''
repeats
  sing chirp rest 80 ms x10-14
syllable chirp 300 ms
  rate 2 st
'''";

fn parse(bytes: impl AsRef<[u8]>) -> Result<Preset, String> {
    Preset::parse(&TextFile::decode("x.toml", bytes.as_ref())).map_err(|error| error.to_string())
}

#[test]
fn other_spellings_are_read_as_the_clean_file() {
    let clean = parse(CLEAN).unwrap();
    for (from, to) in
        [("300 ms", "0.3 sec"), ("100 %", "100％"), ("2 st", "2 semitones"), ("e = ", "e ＝ ")]
    {
        assert_eq!(parse(CLEAN.replace(from, to)).as_ref(), Ok(&clean), "{to}");
    }
    assert_eq!(parse(format!("```toml\n{CLEAN}\n```")).as_ref(), Ok(&clean));
    for (from, to) in [("x10", "×10"), ("100 %", "１００％")] {
        let text = CLEAN.replace(from, to);
        assert_eq!(parse(encoding_rs::SHIFT_JIS.encode(&text).0).as_ref(), Ok(&clean), "{to}");
    }
    for name in ["จิ้งหรีด", "झींगुर"] {
        assert_eq!(
            parse(CLEAN.replace("chirp", name)).unwrap().patch.extras.song.syllables[0].name,
            name
        );
    }
}

#[test]
fn a_mistake_is_named_on_its_own_line() {
    for (text, message) in [
        (CLEAN.replace("'''", "’’’"), "line 2: ’’’ has curly quotes"),
        (CLEAN.replace("st\n'''", "st\n‘’’"), "line 7: ‘’’ has curly quotes"),
        ("hold = 1\n[forest]\nMeimuna opalifera = 20".into(), "line 3: a name with a space"),
        ("hold = 1\n[forest.Cicada orni]\nshare = 1".into(), "line 2: a name with a space"),
        ("[routes]\n\nLFO 1.Brightness = 30 %".into(), "line 3: LFO 1.Brightness is no route"),
        (
            "hold = 1\nLife size = 100".into(),
            "line 2: Life size is no id, which has no spaces or signs; write life_size",
        ),
        ("[forest]\n\"セミ\" = 1".into(), "line 2: \"セミ\" fits several species"),
    ] {
        let error = parse(text).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_forests_species_goes_by_any_of_its_names_and_takes_changes() {
    let species = |table: &str| parse(table).unwrap().patch.extras.species.remove(0);
    let mut higurashi = species("[forest]\nHigurashi = 50");
    for name in ["Tanna japonensis", "ヒグラシ", "ひぐらし", "Evening cicada"] {
        assert_eq!(species(&format!("[forest]\n\"{name}\" = 50")), higurashi, "{name}");
    }
    higurashi.patch.set_text("gain", "-9").unwrap();
    assert_eq!(species("[forest.Higurashi]\nshare = 50\ngain = \"-9 dB\""), higurashi);
}

#[test]
fn a_users_species_with_a_factory_name_comes_back_as_itself() {
    let own = Preset { name: "Higurashi".into(), ..Preset::default() };
    let mut extras = Extras::default();
    extras.add_species(maemi::patch::Species::of(&own, 50.0).unwrap()).unwrap();
    assert_eq!(Extras::parse(&extras.to_toml()), Ok(extras));
}

#[test]
fn the_format_counts_what_routes_and_species_refer_to() {
    let format = |text: &str| parse(text).unwrap().patch.format();
    assert_eq!(format("[routes]\nwheel.jitter = 10"), 2);
    assert_eq!(format("[routes]\nwheel.pitch_focus = 10"), 3);
    assert_eq!(format("[forest.Higurashi]\nquick_notes = true"), 3);
    assert_eq!(format(&CLEAN.replace("300 ms", "1/8")), 3);
}

#[test]
fn a_songs_comments_stay_with_their_statements() {
    let mut extras = Extras::default();
    let text =
        "# ''' from memory\nrepeats\n sing a x2 # twice\nsyllable a 9 ms\n rate 1 # sharp\n# end";
    extras.set_song_text(text).unwrap();
    assert_eq!(Extras::parse(&extras.to_toml()).as_ref(), Ok(&extras));
    extras.song.parts[1][0].course.repeats = [5, 5];
    extras.song.syllables[0].curves = Default::default();
    let text = extras.song_text();
    assert!(text.contains("# ''' from memory\nrepeats\n  sing a x5   # twice\n"), "{text}");
    assert!(text.contains("# sharp") && text.contains("# end"), "{text}");
}

#[test]
fn one_bad_line_of_a_project_takes_nothing_else_with_it() {
    let library = Library::factory();
    let mut whole = library.get("Higurashi").unwrap().patch.extras.clone();
    whole.species.clone_from(&library.get("Provence").unwrap().patch.extras.species);
    let salvaged = |from: &str, to: &str| {
        let (extras, fault) = Extras::salvage(&whole.to_toml().replacen(from, to, 1));
        assert!(fault.is_some(), "{to}");
        extras
    };
    assert_eq!(salvaged("wheel.transpose", "wings.transpose").routes, whole.routes[1..]);
    assert_eq!(salvaged("[routes]\n", "[routes]\n= ?\n"), whole);
    assert_eq!(salvaged("opening\n", "opening\n  dance 3\n"), whole);
    assert_eq!(salvaged("[forest.\"Cicada", "[forest.Cicada").species, whole.species[1..]);
    let songless = salvaged("song = '''", "song = ''");
    assert_eq!((&songless.routes, &songless.species), (&whole.routes, &whole.species));
}
