//! Preset names in Korean, Japanese and accented Latin, however a system stores them.

use encoding_rs::{EUC_KR, SHIFT_JIS, WINDOWS_1252};
use maemi::patch::{Library, Preset, TextFile};

use crate::support::Folder;

#[test]
fn older_windows_encodings_are_told_apart() {
    for (encoding, names) in [
        (EUC_KR, &["참매미", "매", "여름 숲 2", "똠방각하 매미", "Bass 말매미"][..]),
        (SHIFT_JIS, &["ミンミンのソロ", "セミ", "ひぐらし", "蝉時雨", "油蝉", "夏の森 Pad"]),
        (
            WINDOWS_1252,
            &[
                "Été",
                "Flûte légère",
                "Größe",
                "Bach’s “air”",
                "Ação",
                "Ångström",
                "50 µs ±2°",
                "Jää",
                "Süß",
            ],
        ),
    ] {
        for name in names {
            let text = format!("name = \"{name}\"\r\nsustain = 50\r\n");
            let file = TextFile::decode("a.toml", &encoding.encode(&text).0);
            assert_eq!(Preset::parse(&file).unwrap().name, *name);
        }
    }
}

#[test]
fn a_name_is_found_whether_it_is_composed_or_not() {
    let (composed, decomposed) = ("애매미", "\u{110B}\u{1162}\u{1106}\u{1162}\u{1106}\u{1175}");
    for (stored, typed) in [(decomposed, composed), (composed, decomposed)] {
        let folder = Folder::new();
        folder.write(&format!("{stored}.toml"), b"sustain = 50");
        let library = Library::open(Some(folder.path("")));
        assert_eq!(library.find(typed.as_ref()).unwrap().name, composed);
    }
}

#[test]
fn a_name_too_short_to_tell_its_encoding_gets_the_advice_to_use_utf_8() {
    for name in ["夏空", "表", "ｾﾐ"] {
        let folder = Folder::new();
        folder.write("a.toml", &SHIFT_JIS.encode(&format!("name = \"{name}\"\nsustain = 50")).0);
        match Library::open(Some(folder.path(""))).find(name.as_ref()) {
            Ok(preset) => assert_eq!(preset.name, name),
            Err(error) => assert!(error.to_string().contains("UTF-8"), "{error}"),
        }
    }
}
