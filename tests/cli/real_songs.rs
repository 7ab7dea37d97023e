//! Songs that were written for other instruments, or by programs with habits of their own.

use maemi_files::midi::Sequence;

use crate::support::{Folder, Sound, midi_file, peak};

const STEADY: &str = "--set call=manual sustain=100% jitter=0";
const GM_ON: &[u8] = &[0xF0, 5, 0x7E, 0x7F, 9, 1, 0xF7];
const GS_RESET: &[u8] = &[0xF0, 10, 0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7F, 0, 0x41, 0xF7];
const XG_ON: &[u8] = &[0xF0, 8, 0x43, 0x10, 0x4C, 0, 0, 0x7E, 0, 0xF7];
const MPE_ON: &[u8] = &[0xB0, 101, 0, 0, 0xB0, 100, 6, 0, 0xB0, 6, 15];

/// Events, each at its time in tenths of a second.
type Track<'a> = &'a [(u8, &'a [u8])];

fn file(tracks: &[Track]) -> Vec<u8> {
    let bytes = |track: &Track| {
        let mut now = 0;
        let event =
            |&(at, bytes): &(u8, &[u8])| [&[at - std::mem::replace(&mut now, at)], bytes].concat();
        track.iter().flat_map(event).collect::<Vec<u8>>()
    };
    let tracks: Vec<_> = tracks.iter().map(bytes).collect();
    midi_file(1, [0, 5], &tracks.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

/// The sound, and what was said on stderr.
fn play(tracks: &[Track], words: &str) -> (Sound, String) {
    let folder = Folder::new();
    folder.write("song.mid", &file(tracks));
    folder.render_with_remarks(&format!("song.mid {words}"))
}

#[track_caller]
fn assert_same(tracks: &[Track], words: &str, plain: Track, plain_words: &str) -> String {
    let ((sound, said), (expected, _)) = (play(tracks, words), play(&[plain], plain_words));
    assert!(peak(&expected.samples) > 0.01 && sound.distance(&expected) == 0.0, "{tracks:?}");
    said
}

/// Of a tenth of a second, against one steady note.
fn level_db(tracks: &[Track], tenth: usize) -> f32 {
    let level_db = |tracks: &[Track], tenth: usize| {
        let samples = play(tracks, STEADY).0.samples;
        let power: f32 = samples.iter().skip(9600 * tenth).take(9600).map(|x| x * x).sum();
        10.0 * (power + 1e-12).log10()
    };
    level_db(tracks, tenth) - level_db(&[&[(0, ON), (10, OFF)]], 5)
}

const ON: &[u8] = &[0x90, 69, 100];
const OFF: &[u8] = &[0x80, 69, 64];
const BASS: Track =
    &[(0, &[0x90, 72, 100]), (2, &[0x91, 28, 100]), (4, &[0x81, 28, 0]), (9, &[0x80, 72, 0])];
const HI_HAT: Track = &[(5, &[0x99, 42, 100]), (6, &[0x89, 42, 0])];

#[test]
fn a_general_midi_file_keeps_its_bass_and_loses_its_drums() {
    let programs: &[u8] = &[0xC0, 73, 0, 0xC1, 33];
    let neutral: Track = &[(0, &[0xB0, 74, 64]), (3, &[0xB0, 82, 127])];
    for mark in [GM_ON, GS_RESET, XG_ON, programs] {
        let said =
            assert_same(&[&[(0, mark)], BASS, HI_HAT, neutral], "", BASS, "--set keyswitches=off");
        assert!(said.lines().count() == 1 && said.contains("General MIDI"), "{said}");
    }
}

#[test]
fn the_user_overrules_what_is_assumed() {
    let band = [&[(0, GM_ON)], BASS, HI_HAT];
    let whole = [&BASS[..3], HI_HAT, &BASS[3..]].concat();
    assert_same(&band, "--set keyswitches=on", BASS, "");
    assert_same(&band, "--midi-channels 1-16", &whole, "--set keyswitches=off");
    assert_same(&band, "--set mpe=on", &whole, "--set keyswitches=off mpe=on");
    assert_same(
        &[band[0], &[(0, MPE_ON)], BASS, HI_HAT],
        "",
        &whole,
        "--set keyswitches=off mpe=on",
    );
    assert_same(&[BASS, HI_HAT], "--midi-channels 1-9,11-16", BASS, "");
}

#[test]
fn in_any_other_file_keyswitches_fire_and_are_mentioned() {
    let by_controller: Track = &[BASS[0], (2, &[0xB0, 82, 127]), BASS[3]];
    let said = assert_same(&[&[(0, &[0xC0, 73])], BASS], "", by_controller, "");
    assert!(said.lines().count() == 1 && said.contains("keyswitches took 1 note"), "{said}");
    assert_eq!(play(&[by_controller, HI_HAT], "").1, "");
}

#[test]
fn a_note_off_ends_only_its_own_note() {
    let cases: [&[Track]; 5] = [
        &[&[(10, ON), (20, OFF)], &[(0, ON), (10, OFF)]],
        &[&[(0, ON), (10, ON), (10, OFF), (20, OFF)]],
        &[&[(0, ON), (9, ON), (10, OFF), (20, OFF)]],
        &[&[(0, ON), (20, OFF)], &[(5, &[0x90, 69, 20]), (10, OFF)]],
        &[&[(0, ON), (9, ON)], &[(10, OFF), (20, OFF)]],
    ];
    for tracks in cases {
        assert!(level_db(tracks, 15).abs() < 0.5, "{tracks:?}");
    }
}

#[test]
fn a_doubled_note_on_ends_at_its_single_off() {
    let later: Track = &[(20, ON), (25, OFF)];
    let cases: [&[Track]; 3] = [
        &[&[&[(0, ON), (0, ON), (10, OFF)], later].concat()],
        &[&[&[(0, ON), (3, ON), (10, OFF)], later].concat()],
        &[&[(0, ON), (10, OFF)], &[(0, ON)], later],
    ];
    for tracks in cases {
        assert!(level_db(tracks, 8) > -0.5 && level_db(tracks, 15) < -100.0, "{tracks:?}");
        assert!(level_db(tracks, 22).abs() < 0.5, "{tracks:?}");
    }
}

#[test]
fn each_port_has_channels_of_its_own() {
    let names: [[&[u8]; 2]; 2] =
        [[&[0xFF, 0x21, 1, 0], &[0xFF, 0x21, 1, 1]], [&[0xFF, 9, 1, b'A'], &[0xFF, 9, 1, b'B']]];
    for [first, second] in names {
        let other: Track = &[(0, second), (2, &[0xB0, 7, 0]), (3, &[0xE0, 0, 0]), (4, OFF)];
        assert_same(&[&[(0, first), (0, ON), (9, OFF)], other], "", &[(0, ON), (9, OFF)], "");
    }
}

#[test]
fn resets_master_volume_and_tuning_messages_act() {
    let note: Track = &[(2, ON), (9, OFF)];
    for reset in [GM_ON, GS_RESET, XG_ON] {
        assert_same(
            &[&[(0, &[0xE0, 127, 127]), (0, &[0xB0, 7, 9]), (1, reset)], note],
            "",
            note,
            "",
        );
    }
    // In two packets, key 69 gets the pitch of key 71.
    let retuned: Track =
        &[(0, &[0xF0, 6, 0x7F, 0x7F, 8, 2, 0, 1]), (1, &[0xF7, 5, 69, 71, 0, 0, 0xF7])];
    assert_same(&[retuned, note], "", &[(2, &[0x90, 71, 100]), (9, &[0x80, 71, 0])], "");
    let half: Track = &[(0, &[0xF0, 7, 0x7F, 0x7F, 4, 1, 0, 64, 0xF7])];
    assert!((level_db(&[half, note], 6) + 12.04).abs() < 0.1);
}

#[test]
fn a_small_flaw_gets_a_warning_and_the_whole_song() {
    let good =
        file(&[&[(0, &[0x90, 69, 127]), (5, OFF)], &[(2, &[0x91, 72, 90]), (7, &[0x81, 72, 0])]]);
    let with = |at: usize, byte: u8| [&good[..at], &[byte], &good[at + 1..]].concat();
    let (first_length, last_length) = (21, good.len() - 13);
    let folder = Folder::new();
    folder.write("song.mid", &good);
    let expected = folder.render("song.mid");
    let mut flawed = vec![with(25, 0x90), with(last_length, 4), with(last_length, 200)];
    flawed.extend([0, 4, 8, 11, 13, 20, 32, 200].map(|length| with(first_length, length)));
    flawed.extend((1..=4).map(|lost| good[..good.len() - lost].to_vec()));
    for bytes in flawed {
        folder.write("song.mid", &bytes);
        let (sound, said) = folder.render_with_remarks("song.mid");
        assert!(
            said.lines().count() == 1 && said.contains("warning: song.mid: track "),
            "{bytes:?}: {said}"
        );
        assert_eq!(sound.distance(&expected), 0.0, "{bytes:?}");
    }
    for untrusted in [with(24, 0x90), good[..good.len() - 9].to_vec(), good[..30].to_vec()] {
        folder.write("song.mid", &untrusted);
        assert!(folder.refusal("render song.mid -o out.wav").contains("byte "));
    }
}

#[test]
fn a_song_that_has_lost_a_byte_is_refused_or_keeps_its_length() {
    let scale = (0..8).map(|step| [[0x90, 60 + step, 100], [0x80, 60 + step, 64]]);
    let messages: Vec<[u8; 3]> = scale.flatten().collect();
    let track: Vec<(u8, &[u8])> =
        (1..).zip(&messages).map(|(at, bytes)| (at, &bytes[..])).collect();
    let good = file(&[&track, &track]);
    let length_s = Sequence::parse(&good).unwrap().length_s;
    for lost in 0..good.len() {
        if let Ok(song) = Sequence::parse(&[&good[..lost], &good[lost + 1..]].concat()) {
            assert_eq!((song.length_s, song.note_count()), (length_s, 16), "byte {lost}");
        }
    }
}

#[test]
fn a_reset_leaves_what_another_track_sets_at_the_same_time() {
    let quiet: Track = &[(0, &[0xB0, 7, 40]), (0, ON), (9, OFF)];
    assert_same(&[quiet, &[(0, GM_ON)]], "", quiet, "");
}

#[test]
fn a_silent_render_names_its_cause() {
    let note: Track = &[(1, ON), (5, OFF)];
    let cases: [(&[Track], &str, &str); 9] = [
        (&[&[(0, &[0xB0, 2, 0])], note], "", "CC 2 (breath) to 0 on channel 1"),
        (&[&[(0, &[0xB0, 7, 0])], note], "", "CC 7"),
        (&[&[(0, &[0xB0, 11, 0])], note], "", "CC 11"),
        (&[&[(0, &[0xF0, 7, 0x7F, 0x7F, 4, 1, 0, 0, 0xF7])], note], "", "master volume"),
        (&[note], "--set pressure=breath", "pressure=breath"),
        (&[&[(0, GM_ON)], HI_HAT], "", "--midi-channels"),
        (&[&BASS[1..3]], "", "keyswitches=off"),
        (&[&[(1, &[0x90, 69, 1]), (5, OFF)]], "--bits 16 --set gain=-60", "settings"),
        (&[&[(5, &[0xB0, 1, 0])]], "", "no notes"),
    ];
    for (tracks, words, cause) in cases {
        let (sound, said) = play(tracks, words);
        let warning = said.lines().find(|line| line.contains("silent"));
        assert!(
            peak(&sound.samples) == 0.0 && warning.is_some_and(|it| it.contains(cause)),
            "{said}"
        );
    }
}
