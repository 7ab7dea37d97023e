//! Names and files that each system treats in its own way.

use std::fs;

use crate::support::{Folder, ONE_NOTE, song};

#[test]
fn korean_names_and_paths_beyond_260_letters_are_read_and_written() {
    let folder = Folder::new();
    folder.write("song.mid", &song(&ONE_NOTE));
    folder.run("render song.mid -o plain.wav");
    for path in ["매미/여름".to_owned(), ["참매미-cicada"; 30].join("/")] {
        fs::create_dir_all(folder.path(&path)).unwrap();
        folder.write(&format!("{path}/노래.mid"), &song(&ONE_NOTE));
        // The second time replaces the file.
        for _ in 0..2 {
            folder.run(&format!("render {path}/노래.mid -o {path}/울음.wav"));
            assert!(folder.read(&format!("{path}/울음.wav")) == folder.read("plain.wav"));
        }
        assert_eq!(fs::read_dir(folder.path(&path)).unwrap().count(), 2);
    }
}

#[test]
fn a_preset_in_the_users_folder_is_found_by_its_korean_name() {
    let folder = Folder::new();
    fs::create_dir_all(folder.presets()).unwrap();
    fs::write(folder.presets().join("참매미.toml"), "sustain = 50").unwrap();
    assert!(folder.run("presets").ends_with("참매미\n"));
    let typed = folder.render("--hold 0.5 --set sustain=50");
    assert_eq!(folder.render("--hold 0.5 --preset 참매미").distance(&typed), 0.0);
}
