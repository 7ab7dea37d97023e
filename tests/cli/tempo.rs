//! `--tempo`, and the metre of a MIDI file.

use crate::support::{Folder, ONE_NOTE, Sound, peak, song};

const TICKS: &str = "song = '''\nrepeats forever\n sing a rest 1/8 dotted\nsyllable a 1/16\n'''";

/// When each tick starts, to a hundredth of a second.
fn starts_s(sound: &Sound) -> Vec<f64> {
    let is_loud: Vec<bool> = sound.samples.chunks(2 * 480).map(|it| peak(it) > 0.02).collect();
    let starts = (0..is_loud.len()).filter(|&at| is_loud[at] && (at == 0 || !is_loud[at - 1]));
    starts.map(|at| at as f64 / 100.0).collect()
}

#[test]
fn a_single_note_keeps_its_hold_and_takes_the_tempo() {
    let folder = Folder::new();
    folder.write("ticks.toml", TICKS.as_bytes());
    let render = |words| folder.render(&format!("--preset ticks.toml --hold 1.9 {words}"));
    assert_eq!(starts_s(&render("")), [0.0, 0.5, 1.0, 1.5]);
    assert_eq!(starts_s(&render("--tempo 75")), [0.0, 0.8, 1.6]);
    assert_eq!(starts_s(&render("--tempo 75bpm")), [0.0, 0.8, 1.6]);
}

#[test]
fn a_song_is_played_at_the_tempo() {
    let folder = Folder::new();
    folder.write("in.mid", &song(&ONE_NOTE));
    let length_s = |words| folder.render(&format!("in.mid --set call=manual {words}")).length_s();
    assert!((length_s("--tempo 60") - length_s("") - 0.5).abs() < 0.01);
}

#[test]
fn a_tempo_that_is_none_is_refused() {
    for tempo in ["0", "fast", "NaN", "100000"] {
        let refusal = Folder::new().refusal(&format!("render -o out.wav --tempo {tempo}"));
        assert!(refusal.contains("--tempo"), "{refusal}");
    }
}

#[test]
fn sync_follows_the_time_signatures() {
    let folder = Folder::new();
    let seven_eight = [0, 0xFF, 0x58, 4, 7, 3, 24, 8];
    // After 336 ticks, which are seven eighths.
    let four_four = [0x82, 0x50, 0xFF, 0x58, 4, 4, 2, 24, 8];
    let note = [0, 0x90, 76, 100, 0x82, 0x10, 0x80, 76, 0];
    folder.write("in.mid", &song(&[&seven_eight[..], &four_four, &note].concat()));
    folder.write(
        "a.toml",
        b"song = '''\nrepeats forever\n sing a rest 50 ms\nsyllable a 100 ms\n'''",
    );
    let sound = folder.render("in.mid --preset a.toml --set sync=1/4");
    assert_eq!(starts_s(&sound), [1.75, 2.25, 2.75]);
}
