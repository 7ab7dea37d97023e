//! The habits of every good plug-in.

use crate::bench::Bench;
use egui::{Event, Key, Modifiers, MouseWheelUnit, Role, vec2};
use egui_kittest::kittest::Queryable;

#[test]
fn a_drag_is_one_gesture_and_shift_makes_it_fine() {
    let mut bench = Bench::new();
    bench.drag("Sustain", vec2(0.0, -110.0), Modifiers::NONE);
    assert_eq!((bench.value("sustain"), bench.gestures().as_str()), (50.0, "sustain(s)"));
    bench.drag("Sustain", vec2(0.0, -110.0), Modifiers::SHIFT);
    assert_eq!((bench.value("sustain"), bench.gestures().as_str()), (55.0, "sustain(s)"));
}

#[test]
fn a_double_click_resets() {
    let mut bench = Bench::new();
    bench.automate("brightness", "80");
    let at = bench.slider("Brightness").rect().center();
    for pressed in [true, false, true, false] {
        bench.button(at, pressed);
    }
    assert_eq!((bench.value("brightness"), bench.gestures().as_str()), (50.0, "brightness(s)"));
}

#[test]
fn notches_of_the_wheel_are_undone_together() {
    let mut bench = Bench::new();
    bench.slider("Sustain").hover();
    for _ in 0..3 {
        bench.ui.event(Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta: vec2(0.0, 1.0),
            modifiers: Modifiers::NONE,
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
        });
    }
    bench.settle();
    assert_eq!(bench.value("sustain"), 3.0);
    bench.click("Undo");
    assert_eq!(bench.value("sustain"), 0.0);
}

#[test]
fn tab_moves_on_and_arrows_turn() {
    let mut bench = Bench::new();
    bench.slider("Sustain").focus();
    for key in [Key::ArrowUp, Key::ArrowRight, Key::Tab, Key::ArrowDown] {
        bench.settle();
        bench.ui.key_press(key);
    }
    bench.settle();
    assert_eq!((bench.value("sustain"), bench.value("brightness")), (2.0, 49.0));
    assert_eq!(bench.gestures(), "sustain(s)sustain(s)brightness(s)");
}

#[test]
fn typed_values_take_a_comma_or_a_point_and_nonsense_changes_nothing() {
    for (text, end, expected) in [
        ("0,5", Key::Enter, 0.5),
        ("0.5 ml", Key::Tab, 0.5),
        ("900", Key::Enter, 20.0),
        ("7", Key::Escape, 1.93),
        ("big", Key::Enter, 1.93),
    ] {
        let mut bench = Bench::new();
        bench.ui.get_by_label("Body size: 1.93 ml").click();
        bench.settle();
        bench.ui.event(Event::Text(text.into()));
        bench.ui.key_press(end);
        bench.settle();
        assert_eq!(bench.value("abdomen_volume"), expected, "{text}");
        assert_eq!(bench.shows("cannot read"), text == "big");
    }
}

#[test]
fn a_digit_or_enter_on_a_focused_knob_starts_typing() {
    let mut bench = Bench::new();
    bench.slider("Sustain").focus();
    let enter = Event::Key {
        key: Key::Enter,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    };
    for (start, expected) in [(Event::Text("4".into()), 42.0), (enter.clone(), 2.0)] {
        for event in [start, Event::Text("2".into()), enter.clone()] {
            bench.settle();
            bench.ui.event(event);
            bench.ui.key_up(Key::Enter);
        }
        bench.settle();
        assert_eq!(bench.value("sustain"), expected);
        assert!(!bench.ui.ctx.text_edit_focused());
    }
}

#[test]
fn undo_and_redo_walk_the_edits_and_leave_automation_alone() {
    let mut bench = Bench::new();
    bench.drag("Sustain", vec2(0.0, -110.0), Modifiers::NONE);
    bench.click("manual");
    bench.automate("gain", "-6");
    assert!(bench.shows("-6.00 dB"));
    let mut press = |modifiers| {
        bench.ui.key_press_modifiers(modifiers, Key::Z);
        bench.settle();
        ["sustain", "call", "gain"].map(|id| bench.value(id))
    };
    assert_eq!(press(Modifiers::COMMAND), [50.0, 0.0, -6.0]);
    assert_eq!(press(Modifiers::COMMAND), [0.0, 0.0, -6.0]);
    assert_eq!(press(Modifiers::COMMAND | Modifiers::SHIFT), [50.0, 0.0, -6.0]);
    assert_eq!(bench.gestures(), "sustain(s)call(s)call(s)sustain(s)sustain(s)");
}

#[test]
fn a_and_b_each_keep_a_sound() {
    let mut bench = Bench::new();
    bench.automate("sustain", "10");
    bench.click("B");
    bench.drag("Sustain", vec2(0.0, -110.0), Modifiers::NONE);
    for (button, expected) in [("A", 10.0), ("B", 60.0), ("Copy to A", 60.0), ("A", 60.0)] {
        bench.click(button);
        assert_eq!(bench.value("sustain"), expected, "{button}");
    }
}

#[test]
fn timeline_handles_move_their_parameters() {
    let mut bench = Bench::new();
    let before = bench.slider("Opening length handle").rect().center();
    bench.drag("Opening length handle", vec2(28.0, 0.0), Modifiers::NONE);
    assert!((900.0..1000.0).contains(&bench.value("mae_length")));
    assert!(bench.slider("Opening length handle").rect().center().x > before.x + 18.0);
    bench.drag("Ending fall handle", vec2(0.0, -12.0), Modifiers::NONE);
    assert!(bench.value("mi_fall") < 9.0);
    assert_eq!(bench.gestures(), "mae_length(s)mi_fall(s)");
}

#[test]
fn closing_the_window_ends_a_gesture() {
    let mut bench = Bench::new();
    let at = bench.slider("Sustain").rect().center();
    bench.button(at, true);
    bench.ui.hover_at(at - vec2(0.0, 30.0));
    bench.ui.step();
    bench.ui.state_mut().editor.close();
    assert_eq!(bench.gestures(), "sustain(s)");
}

#[test]
fn space_presses_nothing() {
    let mut bench = Bench::new();
    bench.ui.get_by_role_and_label(Role::Button, "manual").focus();
    bench.settle();
    bench.ui.key_press(Key::Space);
    bench.settle();
    assert_eq!(bench.gestures(), "");
}

#[test]
fn the_zoom_menu_asks_for_a_window_that_gives_that_zoom() {
    for zoom_pct in [75.0, 125.0, 175.0, 200.0] {
        let mut bench = Bench::new();
        bench.click("Zoom");
        bench.ui.get_by_label(&format!("{zoom_pct} %")).click();
        bench.settle();
        let zoom = maemi::editor::zoom_for(bench.ui.state().asked_size.unwrap());
        assert!((zoom * 100.0 - zoom_pct).abs() < 0.01, "{zoom}");
    }
}

#[test]
fn no_zoom_exceeds_the_screen_and_keys_step_through_those_that_fit() {
    let mut bench = Bench::new();
    *bench.host.room.lock().unwrap() = Some([1592.0, 955.0]);
    bench.click("Zoom");
    assert!(bench.shows("130 %") && !bench.shows("150 %") && !bench.shows("200 %"));
    bench.press(Key::Escape);
    for (key, size) in [
        (Key::Plus, [1500.0, 844.0]),
        (Key::Minus, [900.0, 506.0]),
        (Key::Equals, [1500.0, 844.0]),
        (Key::Num0, [1200.0, 675.0]),
    ] {
        bench.ui.key_press_modifiers(Modifiers::COMMAND, key);
        bench.settle();
        assert_eq!(bench.ui.state().asked_size, Some(size), "{key:?}");
    }
    bench.button(egui::pos2(1195.0, 670.0), true);
    bench.ui.hover_at(egui::pos2(3000.0, 2000.0));
    bench.settle();
    assert_eq!(bench.ui.state().asked_size, Some([1592.0, 955.0]));
}

#[test]
fn the_keys_alone_reset_a_knob_and_learn_a_controller() {
    let mut bench = Bench::new();
    bench.automate("sustain", "30");
    bench.slider("Sustain").focus();
    bench.settle();
    bench.press(Key::Delete);
    assert_eq!(bench.value("sustain"), 0.0);
    bench.ui.key_press_modifiers(Modifiers::SHIFT, Key::F10);
    bench.settle();
    bench.press(Key::Enter);
    assert!(bench.shows("Move a controller for Sustain"));
}
