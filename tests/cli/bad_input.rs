//! Bad input gets one clear line, and every file stays as it was.

use crate::support::{Folder, ONE_NOTE, song};

#[test]
fn each_mistake_is_named_and_spoils_nothing() {
    let folder = Folder::new();
    folder.write("out.wav", b"precious");
    folder.write("song.mid", &song(&ONE_NOTE));
    folder.write("cut.mid", &song(&ONE_NOTE)[..25]);
    folder.write("weeks.mid", &song(&[0xFF, 0xFF, 0xFF, 0x7F, 0x90, 60, 100]));
    std::fs::File::create(folder.path("huge.mid")).unwrap().set_len(33 << 20).unwrap();
    let files = folder.file_count();

    for (words, expected) in [
        ("absent.mid", "cannot read absent.mid"),
        ("cut.mid", "cut.mid: track 1, byte 22: the track is cut short"),
        ("huge.mid", "32 MiB"),
        ("weeks.mid", "weeks.mid: longer than the limit of 12 hours"),
        ("song.mid --note 60", "single note"),
        ("song.mid --midi-channels 0-9", "1 to 16"),
        ("--midi-channels 1", "no song"),
        ("--hold 1e300", "12 hours"),
        ("--hold 1000 --rate 768000", "4 GiB"),
        ("--hold -1", "0 or more"),
        ("--hold nan", "seconds"),
        ("--note 128", "--note"),
        ("--velocity 0", "--velocity"),
        ("--rate 7999", "8000"),
        ("--rate 768001", "768000"),
        ("--block 0", "--block"),
        ("--bits 8", "16, 24, 32"),
        ("--channels 0", "--channels"),
        ("--tap wings", "muscle"),
        ("--set sustain", "ID=VALUE"),
        ("--set sustian=5", "sustain"),
        ("--set sustain=loud", "loud"),
        ("--plto out.png", "--plot"),
        ("--plot absent/out.png", "cannot write absent/out.png"),
        ("--plot absent/", "cannot write absent/"),
        ("--plot .", "cannot write ."),
        ("--plot ./out.wav", "same file"),
    ] {
        let line = folder.refusal(&format!("render -o out.wav {words}"));
        assert!(line.contains(expected), "{words}: {line}");
        assert_eq!(folder.read("out.wav"), b"precious", "{words}");
        assert_eq!(folder.file_count(), files, "{words}");
    }
    assert!(folder.refusal("render").contains("--output"));
    assert!(folder.refusal("rendre").contains("'render'"));
}

#[test]
fn a_song_is_never_overwritten() {
    let folder = Folder::new();
    let file = song(&ONE_NOTE);
    folder.write("song", &file);
    folder.write("song.MID", &file);
    assert!(folder.refusal("render song -o ./song").contains("being read"));
    assert!(folder.refusal("render song -o out.wav --plot song").contains("being read"));
    assert!(folder.refusal("render -o song.MID").contains("MIDI file"));
    assert_eq!([folder.read("song"), folder.read("song.MID")], [file.clone(), file]);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = Folder::new();
    for words in ["params", "params --json", "--help", "render -o out.wav --hold 0.1 --json"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(words).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{words}: {output:?}");
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_render_or_fit_leaves_no_trace() {
    interrupt("out.wav", "render -o out.wav --hold 10000 --block 1");
    interrupt("out.toml", "fit call.wav -o out.toml --plot out.png --patience 20");
}

#[cfg(unix)]
fn interrupt(output_name: &str, words: &str) {
    use std::process::{Command, Stdio};

    let folder = Folder::new();
    folder.run("render -o call.wav --preset Minminzemi");
    folder.write(output_name, b"precious");
    let mut child = folder.command(words).stderr(Stdio::piped()).spawn().unwrap();
    while folder.file_count() == 2 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status().unwrap();

    let output = child.wait_with_output().unwrap();
    assert!(!output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("interrupted"));
    assert_eq!((folder.read(output_name), folder.file_count()), (b"precious".to_vec(), 2));
}
