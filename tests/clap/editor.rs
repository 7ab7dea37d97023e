//! The real editor in a host's window, worked with a real mouse and keyboard.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, thread};

use maemi::patch::Library;

use crate::heap::HeapUse;
use crate::host::{Host, Instance, RATE_HZ};
use crate::live::{Edit, Progress};
use crate::score::{E5, Message, Score, Stereo, clap_id, note_off, note_on};
use crate::screen::Screen;
use crate::window::{Action, Window};

const SUSTAIN_KNOB_PX: [u32; 2] = [60, 128];
/// Part of the window with no control on it.
const BACKGROUND_PX: [u32; 2] = [3, 3];
const ZOOM_MENU_PX: [u32; 2] = [1160, 22];
const SMALLEST_ZOOM_PX: [u32; 2] = [1150, 52];
const SCREEN_PX: [u32; 2] = [2560, 1440];
const SECOND_WINDOW_LEFT_PX: i16 = 1280;
const REOPENINGS: usize = 20;
/// A test that takes longer than this has hung.
const LONGEST_S: u64 = 600;

/// Declares a test that runs in a process of its own, on a screen of its own.
macro_rules! window_test {
    ($name:ident) => {
        #[test]
        #[cfg_attr(windows, ignore = "it takes the mouse; `cargo xtask cross` runs it under Wine")]
        fn $name() {
            if Screen::is_private() {
                super::$name();
            } else {
                super::run_on_private_screen(concat!("editor::window::", stringify!($name)));
            }
        }
    };
}

mod window {
    use super::Screen;

    window_test!(a_musician_picks_a_model_and_a_preset_plays_turns_a_knob_and_saves);
    window_test!(a_drag_reaches_the_host_as_one_gesture);
    window_test!(opening_and_closing_leaves_the_sound_alone);
    window_test!(two_instances_open_and_close_side_by_side);
    window_test!(a_project_keeps_the_size);
    window_test!(a_size_that_the_host_refuses_is_kept_for_the_next_window);
    window_test!(keys_that_the_editor_has_no_use_for_reach_the_host);
    window_test!(a_new_mapping_marks_the_project_as_modified);
}

fn run_on_private_screen(test: &str) {
    // Software OpenGL takes every core, so several at once would only starve each other.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);

    let screen = Screen::start(SCREEN_PX);
    let log = tempfile::NamedTempFile::new().unwrap();
    let output = || log.as_file().try_clone().unwrap();
    let mut command = screen.this_program();
    let presets = tempfile::tempdir().unwrap();
    command.envs(["XDG_DATA_HOME", "APPDATA"].map(|name| (name, presets.path())));
    command
        .args(["--exact", test, "--include-ignored", "--nocapture"])
        .stdout(output())
        .stderr(output());
    let mut child = command.spawn().unwrap();
    let deadline = Instant::now() + Duration::from_secs(LONGEST_S);
    while child.try_wait().unwrap().is_none() && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(100));
    }
    child.kill().unwrap();
    let status = child.wait().unwrap();

    let log = fs::read_to_string(log.path()).unwrap();
    // A panic on the editor's own thread does not fail the test by itself.
    assert!(
        status.success() && log.contains("1 passed") && !log.contains("panicked"),
        "{status}\n{log}"
    );
}

/// Overlapping notes from `lowest_key` up, for as long as any test lasts.
fn notes(lowest_key: u8) -> Vec<(usize, Message)> {
    let second = RATE_HZ as usize;
    let mut score = Vec::new();
    for index in 0..LONGEST_S as usize {
        let key = lowest_key + (index % 5) as u8;
        score.push((index * second, note_on(key)));
        score.push((index * second + second * 3 / 2, note_off(key)));
    }
    score.sort_by_key(|(frame, _)| *frame);
    score
}

fn let_play(window: &mut Window, audio: &Progress, length_s: f64) {
    let end_s = audio.played_s() + length_s;
    window.wait_until("the audio has moved on", |_| audio.played_s() >= end_s);
}

#[track_caller]
fn assert_undisturbed(host: &Host, sound: &Stereo, score: &Score) {
    sound.assert_same(&Host::with(&[]).render(score, sound.left.len()), "with no editor");
    assert_eq!(host.audio_heap_use, HeapUse::default());
}

fn a_musician_picks_a_model_and_a_preset_plays_turns_a_knob_and_saves() {
    const MODEL_MENU_PX: [u32; 2] = [150, 22];
    const SECOND_MODEL_PX: [u32; 2] = [130, 68];
    const BROWSER_PX: [u32; 2] = [335, 22];
    const FIRST_PRESET_PX: [u32; 2] = [410, 96];
    const SAVE_PX: [u32; 2] = [663, 22];
    const KEY_PX: [u32; 2] = [720, 660];
    let is_set = |audio: &Progress, id| {
        audio.edits().iter().filter(|edit| **edit == Edit::End(clap_id(id))).count()
    };
    let mut host = Host::with(&[]);
    let sound = host.play_during(&[], |instance, audio| {
        let mut window = Window::open(instance, 0);
        click(&mut window, audio, MODEL_MENU_PX);
        click(&mut window, audio, SECOND_MODEL_PX);
        window.wait_until("the model is chosen", |_| is_set(audio, "model") == 1);
        click(&mut window, audio, BROWSER_PX);
        window.act(Action::Type("Soprano"));
        let_play(&mut window, audio, 0.5);
        click(&mut window, audio, FIRST_PRESET_PX);
        window.wait_until("a cicada preset is loaded", |_| is_set(audio, "model") == 2);

        let turns = is_set(audio, "sustain");
        let turned_px = [SUSTAIN_KNOB_PX[0], SUSTAIN_KNOB_PX[1] + 30];
        for (from_px, to_px) in [(KEY_PX, KEY_PX), (SUSTAIN_KNOB_PX, turned_px)] {
            for (point_px, action) in [(from_px, Action::Press), (to_px, Action::Release)] {
                window.point_at(point_px);
                let_play(&mut window, audio, 0.5);
                window.act(action);
                let_play(&mut window, audio, 0.5);
            }
        }
        window.wait_until("the knob is turned", |_| is_set(audio, "sustain") > turns);
        click(&mut window, audio, SAVE_PX);
        window.act(Action::Type("mine\r"));
        let folder = Library::user_folder();
        window.wait_until("it is saved", |_| Library::open(folder.clone()).is_users("mine"));
    });
    assert!(sound.peak() > 0.01, "the key made no sound");
    let library = Library::open(Library::user_folder());
    let sustain_pct = |name| library.get(name).unwrap().patch.settings().models.call.sustain_pct;
    assert!(sustain_pct("mine") < sustain_pct("Soprano"));
    assert!((f64::from(sustain_pct("mine")) - 100.0 * host.value("sustain")).abs() < 0.01);
}

fn a_drag_reaches_the_host_as_one_gesture() {
    let mut host = Host::with(&[]);
    let (sustain, before) = (clap_id("sustain"), host.value("sustain"));
    let mut edits = Vec::new();
    host.play_during(&notes(E5), |instance, audio| {
        let mut window = Window::open(instance, 0);
        window.point_at(SUSTAIN_KNOB_PX);
        let_play(&mut window, audio, 0.3);
        window.act(Action::Press);
        let_play(&mut window, audio, 0.3);
        for step in 1..=3 {
            let seen = audio.edits().len();
            window.point_at([SUSTAIN_KNOB_PX[0], SUSTAIN_KNOB_PX[1] - 25 * step]);
            window.wait_until("the drag sets a value", |_| {
                audio.edits()[seen..].iter().any(|edit| matches!(edit, Edit::Set(..)))
            });
        }
        window.act(Action::Release);
        window.wait_until("the gesture ends", |_| audio.edits().contains(&Edit::End(sustain)));
        // Anything that the editor sends late would be a second gesture.
        let_play(&mut window, audio, 0.5);
        edits = audio.edits();
    });

    let [first, sets @ .., last] = &edits[..] else { panic!("{edits:?}") };
    assert_eq!((*first, *last), (Edit::Begin(sustain), Edit::End(sustain)));
    let value = |edit: &Edit| match *edit {
        Edit::Set(id, value) if id == sustain => value,
        _ => panic!("more than one gesture: {edits:?}"),
    };
    let values: Vec<f64> = sets.iter().map(value).collect();
    let after = host.value("sustain");
    assert!(values.len() >= 3 && values.is_sorted() && after > before, "{edits:?}");
    assert!((after - values[values.len() - 1]).abs() < 1e-6, "{after} after {edits:?}");
    assert_eq!(host.audio_heap_use, HeapUse::default());
}

fn opening_and_closing_leaves_the_sound_alone() {
    let (mut host, score) = (Host::with(&[]), notes(E5));
    let sound = host.play_during(&score, |instance, audio| {
        for _ in 0..REOPENINGS {
            let_play(&mut Window::open(instance, 0), audio, 0.1);
        }
        // Once for long enough that the editor sees a whole call.
        let_play(&mut Window::open(instance, 0), audio, 3.0);
        assert_eq!(audio.edits(), []);
    });
    assert_undisturbed(&host, &sound, &score);
}

fn two_instances_open_and_close_side_by_side() {
    let reopen = |left: &mut Instance, right: &mut Instance, audio: &Progress| {
        for round in 0..REOPENINGS {
            let mut windows =
                vec![Window::open(left, 0), Window::open(right, SECOND_WINDOW_LEFT_PX)];
            // Each in turn outlives the other, and must go on drawing.
            windows.remove(round % 2);
            let survivor = &mut windows[0];
            let picture = survivor.picture();
            survivor.wait_until("the other editor moves", |window| window.picture() != picture);
        }
        assert_eq!(audio.edits(), []);
    };

    let (mut left, left_score) = (Host::with(&[]), notes(E5));
    let (mut right, right_score) = (Host::with(&[]), notes(E5 - 12));
    let mut right_sound = None;
    let left_sound = left.play_during(&left_score, |left, _| {
        right_sound =
            Some(right.play_during(&right_score, |right, audio| reopen(left, right, audio)));
    });
    assert_undisturbed(&left, &left_sound, &left_score);
    assert_undisturbed(&right, &right_sound.unwrap(), &right_score);
}

fn a_project_keeps_the_size() {
    let default_px = maemi::editor::DEFAULT_SIZE.map(|length| length as u32);
    for size_px in [[1600, 900], [960, 540]] {
        let mut original = Host::with(&[]);
        let mut window = Window::open(&mut original.instance, 0);
        assert_eq!(window.size_px(), default_px);
        window.resize(size_px);
        assert_eq!(window.size_px(), size_px);
        drop(window);
        let project = original.save();

        let mut restored = Host::with(&[]);
        assert!(restored.load(&project));
        for host in [&mut restored, &mut original] {
            let mut window = Window::open(&mut host.instance, 0);
            assert_eq!((window.size_px(), window.reported_size_px()), (size_px, size_px));
        }
    }
}

fn a_size_that_the_host_refuses_is_kept_for_the_next_window() {
    let [default_px, smallest_px] = [[1200, 675], [900, 506]];
    Host::with(&[]).play_during(&[], |instance, audio| {
        let mut window = Window::open(instance, 0);
        for point_px in [ZOOM_MENU_PX, SMALLEST_ZOOM_PX] {
            let picture = window.picture();
            window.point_at(point_px);
            window.wait_until("the control lights up", |window| window.picture() != picture);
            window.act(Action::Click);
            let_play(&mut window, audio, 1.0);
        }
        window.wait_until("the editor shrinks", |window| window.size_px() == smallest_px);
        window.resize(default_px);
        drop(window);
        assert_eq!(Window::open(instance, 0).size_px(), smallest_px);
    });
}

fn click(window: &mut Window, audio: &Progress, point_px: [u32; 2]) {
    window.point_at(point_px);
    let_play(window, audio, 0.3);
    window.act(Action::Click);
    let_play(window, audio, 0.6);
}

fn keys_that_the_editor_has_no_use_for_reach_the_host() {
    const TYPING_KEYS_PX: [u32; 2] = [118, 622];
    let sound = Host::with(&[]).play_during(&[], |instance, audio| {
        let mut window = Window::open(instance, 0);
        // The click gives the editor the keyboard, and the keys go to it.
        click(&mut window, audio, BACKGROUND_PX);
        window.act(Action::WithCtrl('z'));
        let (space, save) = (Action::Type(" "), Action::WithCtrl('s'));
        let keys = [
            Action::Type("s"),
            space,
            save,
            Action::WithCtrl('q'),
            Action::Type("sr"),
            save,
            space,
        ];
        for (index, key) in keys.into_iter().enumerate() {
            if index == 4 {
                click(&mut window, audio, TYPING_KEYS_PX);
            }
            window.act(key);
            window.wait_until("the host has the key", |window| window.keys.len() > index);
            let_play(&mut window, audio, 0.3);
        }
        let [s, q, r, space] = [31, 16, 19, 57];
        let plain = |code| (code, false);
        assert_eq!(
            window.keys,
            [plain(s), plain(space), (s, true), (q, true), plain(r), (s, true), plain(space)]
        );
        assert_eq!(window.size_px(), [1200, 675], "the editor is still there");
        assert_eq!(audio.edits(), []);
    });
    assert!(sound.peak() > 0.0, "the typing key made no sound");
}

fn a_new_mapping_marks_the_project_as_modified() {
    const MIDI_PAGE_PX: [u32; 2] = [1106, 67];
    const GLOVE_PX: [u32; 2] = [1035, 222];
    Host::with(&[]).play_during(&[], |instance, audio| {
        let mut window = Window::open(instance, 0);
        click(&mut window, audio, MIDI_PAGE_PX);
        assert!(!window.is_dirty());
        click(&mut window, audio, GLOVE_PX);
        window.wait_until("the host is told", |window| window.is_dirty());
    });
}
