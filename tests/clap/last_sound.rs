//! The file in which `maemi play` keeps its project.

use maemi::plugin::standalone::Standalone;
use std::fs;

/// Starts with this file, and saves. Returns the warning, the file as it then is, and its copy.
fn reopened(text: Option<&str>) -> (Option<String>, String, Option<String>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("last-sound.json");
    text.inspect(|text| fs::write(&path, text).unwrap());
    let file = Standalone::default().project_file(path.clone());
    let warning = file.load().err().map(|error| format!("{error:#}"));
    file.save().unwrap();
    let copy = fs::read_to_string(path.with_added_extension("unread")).ok();
    (warning, fs::read_to_string(path).unwrap(), copy)
}

#[test]
fn the_first_sound_is_a_singing_cicada_and_comes_back() {
    let (warning, first, _) = reopened(None);
    assert!(warning.is_none() && first.contains("\"preset\": \"Minmin Lead\""));
    assert_eq!(reopened(Some(&first)), (None, first, None));
}

#[test]
fn one_bad_line_loses_nothing_else_and_the_original_is_kept() {
    let (_, first, _) = reopened(None);
    let broken = first.replacen("\"sustain\": {", "\"sustain\" oops {", 1);
    let (warning, saved, copy) = reopened(Some(&broken));
    assert!(warning.unwrap().contains("last-sound.json.unread"));
    assert_eq!((saved, copy), (first.clone(), Some(broken)));

    let bad_route = first.replacen("wheel.pitch_focus", "wings.pitch_focus", 1);
    let (_, saved, copy) = reopened(Some(&bad_route));
    assert_eq!((&saved, copy.as_ref()), (&bad_route, Some(&bad_route)));
}

#[test]
fn a_later_format_stays_in_its_place() {
    let later = reopened(None).1.replace("\"format\": \"3\"", "\"format\": \"99\"");
    let (warning, saved, _) = reopened(Some(&later));
    assert!(warning.unwrap().contains("needs a newer Maemi"));
    assert_eq!(saved, later);
}
