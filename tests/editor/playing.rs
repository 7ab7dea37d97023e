//! The editor beside a running engine.

use crate::bench::Bench;
use egui::{Key, Modifiers, Role, vec2};
use egui_kittest::kittest::Queryable;
use maemi::engine::Event;

#[test]
fn the_keyboard_plays_and_the_picture_follows_the_call() {
    let mut bench = Bench::new();
    // E5 is the 31st of 50 white keys.
    let e5 = bench.ui.get_by_label("Keyboard").rect().lerp_inside(vec2(30.5 / 50.0, 0.9));
    bench.button(e5, true);
    assert!(bench.play(0.5).0 > 0.1);
    assert_eq!(bench.held_keys(), [76]);
    assert!(
        bench.shows("Opening: ") && bench.shows("1 voice") && bench.shows("at life size 4.60 kHz")
    );
    bench.play(0.4);
    // In the dip 60 % of the area is open, and the frequency goes as its fourth root.
    assert!(bench.shows("at life size 4.05 kHz"));
    bench.play(0.3);
    assert!(bench.shows("Repeat: "));
    bench.button(e5, false);
    bench.play(0.2);
    assert!(bench.shows("Ending: ") && bench.held_keys().is_empty());
}

#[test]
fn closing_the_window_lets_go_of_its_key_and_stops_the_feed() {
    let mut bench = Bench::new();
    bench.button(bench.ui.get_by_label("Keyboard").rect().center(), true);
    bench.play(0.2);
    bench.ui.state_mut().editor.close();
    bench.probe.play(&mut bench.engine);
    assert!(bench.held_keys().is_empty());
    assert!(!bench.engine.is_silent() && !bench.probe.publish(&bench.engine, &[0.5], &[0.5]));
}

#[test]
fn nothing_repaints_once_all_is_still() {
    let mut bench = Bench::new();
    bench.engine.handle(Event::from_midi([0x90, 76, 100]).unwrap());
    assert!(bench.play(0.2).1);
    bench.engine.handle(Event::ReleaseAll);
    bench.play(2.0);
    assert!(!bench.play(0.5).1);
    assert!(!bench.ui.ctx.has_requested_repaint());
}

#[test]
fn a_trigger_button_goes_on_and_off_in_one_gesture() {
    let mut bench = Bench::new();
    for (name, id) in [("Opening", "mae"), ("Repeat", "mae_retrig"), ("Ending", "mi")] {
        let at = bench.ui.get_by_role_and_label(Role::Button, name).rect().center();
        bench.button(at, true);
        bench.settle();
        assert_eq!(bench.value(id), 1.0);
        bench.button(at, false);
        bench.settle();
        assert_eq!((bench.value(id), bench.gestures()), (0.0, format!("{id}(s)")));
    }
}

#[test]
fn the_helmholtz_frequency_follows_volume_and_area() {
    let mut bench = Bench::new();
    bench.automate("abdomen_volume", "7.72");
    assert!(bench.shows("at life size 2.30 kHz, here 989 Hz"));
    bench.automate("tympanal_area", "435.4");
    assert!(bench.shows("at life size 3.45 kHz"));
}

#[test]
fn play_holds_the_home_key_for_the_home_time_again_and_again() {
    let mut bench = Bench::new();
    bench.load("Wood Block");
    bench.ui.get_by_label("Play").click();
    let held: String =
        (0..25).map(|_| (bench.play(0.1), bench.held_keys().len()).1.to_string()).collect();
    // Half a second held, then its release and a rest of 0.7 s.
    assert!(
        held.contains("1111000000") && held.contains("00001111") && !held.contains("1111111"),
        "{held}"
    );
    bench.click("Play");
    bench.play(0.5);
    assert_eq!(bench.play(2.0).0, 0.0);
}

#[test]
fn play_and_hold_last_through_presets_and_stop_even_a_latch() {
    for button in ["Play", "Hold"] {
        let mut bench = Bench::new();
        bench.click(button);
        for home_key in [76, 73, 80, 67, 76] {
            assert!(bench.play(0.4).0 > 0.001, "{button}");
            assert_eq!(bench.held_keys(), [home_key], "{button}");
            bench.click("Previous preset");
        }
        bench.load("Engine Drone");
        assert!(bench.play(0.5).0 > 0.001 && bench.value("latch") == 1.0);
        bench.click(button);
        bench.play(0.5);
        assert!(bench.engine.is_silent(), "{button}");
    }
}

#[test]
fn typing_keys_play_once_they_are_on_and_never_while_a_name_is_typed() {
    let mut bench = Bench::new();
    let down = |bench: &mut Bench, keys: &[Key]| {
        keys.iter().for_each(|&key| bench.ui.key_down(key));
        bench.play(0.1);
        let held = bench.held_keys();
        keys.iter().for_each(|&key| bench.ui.key_up(key));
        bench.play(0.1);
        assert!(bench.held_keys().is_empty());
        held
    };
    let claims = |bench: &Bench, key, modifiers| {
        bench.ui.state().editor.key_claims(&bench.ui.ctx).include(key, key, modifiers)
    };
    assert!(down(&mut bench, &[Key::A]).is_empty() && !claims(&bench, Key::S, Modifiers::NONE));
    bench.click("Typing keys");
    assert_eq!(down(&mut bench, &[Key::A, Key::E, Key::G]), [72, 75, 79]);
    assert_eq!(down(&mut bench, &[Key::Z, Key::A, Key::X, Key::S]), [60, 74]);
    assert!(claims(&bench, Key::S, Modifiers::NONE) && !claims(&bench, Key::S, Modifiers::COMMAND));
    assert!(
        !claims(&bench, Key::Space, Modifiers::NONE) && !claims(&bench, Key::R, Modifiers::NONE)
    );
    bench.click("Save");
    assert!(down(&mut bench, &[Key::A]).is_empty());
}

#[test]
fn the_wheels_sound_as_a_keyboards_do_and_only_the_pitch_springs_back() {
    let sound_of = |bench: &mut Bench, messages: &[[u8; 3]]| {
        bench.engine.clear_notes();
        bench.probe.play(&mut bench.engine);
        for &message in messages.iter().chain(&[[0x90, 76, 100]]) {
            bench.engine.handle(Event::from_midi(message).unwrap());
        }
        let [mut left, mut right] = [[0.0; 4800]; 2];
        bench.engine.render(&mut left, &mut right);
        left
    };
    let (mut bench, mut twin) = (Bench::new(), Bench::new());
    for (wheel, top, after) in [
        ("Pitch wheel", [0xE0, 127, 127], [0xE0, 0, 64]),
        ("Mod wheel", [0xB0, 1, 127], [0xB0, 1, 127]),
    ] {
        let (plain, at) = (sound_of(&mut bench, &[]), bench.slider(wheel).rect().center_top());
        bench.button(at + vec2(0.0, 1.0), true);
        bench.settle();
        let moved = sound_of(&mut bench, &[]);
        assert!(moved != plain && moved == sound_of(&mut twin, &[top]), "{wheel}");
        bench.button(at, false);
        bench.settle();
        assert!(sound_of(&mut bench, &[]) == sound_of(&mut twin, &[after]), "{wheel}");
    }
}

#[test]
fn the_keyboard_plays_with_the_arrows_and_enter() {
    let mut bench = Bench::new();
    bench.ui.get_by_label("Keyboard").focus();
    bench.settle();
    bench.press(Key::ArrowLeft);
    bench.ui.key_down(Key::Enter);
    bench.play(0.1);
    assert_eq!(bench.held_keys(), [75]);
}
