//! An output never replaces a file of another kind, and leaves no stray file.

use crate::recording_files::{tone, wav};
use crate::support::Folder;

#[test]
fn a_file_of_another_kind_is_kept() {
    let folder = Folder::new();
    let recording = wav(&tone(48_000), 1, 96_000);
    folder.write("in.wav", &recording);
    let cases: [(&str, &str, &[u8]); 9] = [
        ("render -o", "mine.toml", b"sustain = 40"),
        ("render -o", "fifths.scl", b"Fifths\n1\n3/2\n"),
        ("render -o", "notes", b"Buy milk."),
        ("render -o", "really-a-picture.wav", b"\x89PNG\r\n\x1a\n"),
        ("render -o x.wav --plot", "rec.wav", &recording),
        ("render -o x.wav --plot", "photo.png", b"\xFF\xD8\xFF\xE0"),
        ("fit in.wav -o x.toml --plot", "mine.toml", b"sustain = 40"),
        ("fit in.wav -o", "preferences.toml", b"favourites = ['Orca']"),
        ("fit in.wav -o", "song.mid", b"MThd\0\0\0\x06"),
    ];
    for (words, name, bytes) in cases {
        folder.write(name, bytes);
        let count = folder.file_count();
        let refusal = folder.refusal(&format!("{words} {name}"));
        assert!(refusal.contains(name) && refusal.contains("would be replaced"), "{refusal}");
        assert_eq!((&folder.read(name)[..], folder.file_count()), (bytes, count), "{name}");
    }
}

#[test]
fn a_file_of_the_same_kind_is_replaced_whatever_its_name() {
    let folder = Folder::new();
    for hold_s in [0.1, 0.2] {
        folder.run(&format!("render -o take.1 --plot take.2 --hold {hold_s}"));
    }
    assert_eq!(folder.file_count(), 2);
}

#[cfg(unix)]
#[test]
fn a_terminal_that_closes_leaves_no_stray_file() {
    let folder = Folder::new();
    let mut render = folder.command("render -o out.wav --hold 9000");
    let mut render = render.stderr(std::process::Stdio::null()).spawn().unwrap();
    while folder.file_count() == 0 {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    // Under `nohup` the tests themselves ignore a hang-up, and so the command rightly does.
    for signal in [libc::SIGHUP, libc::SIGTERM] {
        // SAFETY: this only sends a signal, to the child that is still ours.
        unsafe { libc::kill(render.id() as i32, signal) };
    }
    assert_eq!(render.wait().unwrap().code(), Some(1));
    assert_eq!(folder.file_count(), 0);
}
