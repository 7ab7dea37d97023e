//! Finds every control by working those that it has found, with pointer and key events alone.
//!
//! Nothing here lists a page or a control, so a new one is covered as soon as it is drawn.

use crate::bench::Bench;
use egui::accesskit::{NodeId, Toggled};
use egui::{Event, Key, Modifiers, MouseWheelUnit, Pos2, Rect, Role, pos2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use maemi::editor::Host;
use maemi::engine::params;
use maemi::params::{Kind, Param};
use std::collections::{BTreeSet, HashSet, VecDeque};
use std::iter::repeat_n;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// More than any view has controls.
const MOST_TABS: usize = 300;
const MOST_ENTRIES: usize = 16;
/// Inside every list that scrolls.
const LIST_MIDDLE_Y: f32 = 200.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Hand {
    Pointer,
    Keys,
}

#[derive(Clone, Debug)]
struct Control {
    id: NodeId,
    role: Role,
    label: String,
    rect: Rect,
}

impl Control {
    fn param(&self) -> Option<&'static Param> {
        let name = self.label.strip_suffix(" handle").unwrap_or(&self.label);
        // A page may have the name of a knob.
        let fits = |param: &Param| match self.role {
            Role::TextInput => false,
            Role::Button => !param.is_real(),
            _ => true,
        };
        params().iter().find(|param| param.label() == name && fits(param))
    }

    fn is_turned(&self) -> bool {
        matches!(self.role, Role::Slider | Role::SpinButton)
    }

    fn is_menu(&self) -> bool {
        self.role == Role::Button
            && self.param().is_some_and(|it| matches!(it.kind, Kind::Choice(_)))
    }

    /// Two models may each have a button of one name, and a handle moves with its value.
    fn identity(&self) -> (NodeId, String, i32) {
        let is_page = params().iter().any(|param| param.group.ends_with(&self.label));
        let place = if is_page && self.role == Role::Button { self.rect.center().x } else { 0.0 };
        (self.id, self.label.clone(), place as i32)
    }
}

/// Those on screen that can be worked, but for one that is chosen already.
fn controls(bench: &Bench) -> Vec<Control> {
    let control = |node: egui_kittest::Node| {
        let access = node.accesskit_node();
        let (role, label) = (access.role(), access.label().unwrap_or_default());
        let is_control = matches!(
            role,
            Role::Button | Role::Slider | Role::CheckBox | Role::SpinButton | Role::TextInput
        );
        let control = Control { id: access.locate().0, role, label, rect: Rect::NOTHING };
        let is_chosen = access.toggled() == Some(Toggled::True) && control.param().is_none();
        // The file chooser lists whatever this machine has.
        let is_file = control.label.contains('.') || control.label.ends_with('/');
        (is_control && !access.is_disabled() && !is_chosen && !is_file)
            .then(|| Control { rect: node.rect(), ..control })
    };
    bench.ui.query_all_by(|_| true).filter_map(control).collect()
}

fn find(bench: &Bench, control: &Control) -> Control {
    let found = controls(bench).into_iter().find(|other| other.id == control.id);
    found.unwrap_or_else(|| panic!("{control:?} has gone"))
}

/// Puts the pointer on a control, scrolling its list if need be.
fn point_at(bench: &mut Bench, control: &Control) -> Pos2 {
    let at = find(bench, control).rect.center();
    bench.ui.hover_at(at);
    bench.ui.step();
    let is_hit = |id: &egui::Id| id.accesskit_id() == control.id;
    if bench.ui.ctx.interaction_snapshot(|now| now.hovered.iter().any(is_hit)) {
        return at;
    }
    bench.ui.hover_at(pos2(at.x, LIST_MIDDLE_Y));
    bench.ui.event(Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta: vec2(0.0, LIST_MIDDLE_Y - at.y),
        modifiers: Modifiers::NONE,
        phase: egui::TouchPhase::Move,
        source: egui::MouseWheelSource::Unknown,
    });
    bench.ui.run_steps(20);
    find(bench, control).rect.center()
}

fn focused(bench: &Bench) -> Option<NodeId> {
    bench.ui.ctx.memory(|memory| memory.focused()).map(|id| id.accesskit_id())
}

/// Those of `controls` that a whole round of Tab does not stop at.
fn missed_by_tab(bench: &mut Bench, mut controls: Vec<Control>) -> Vec<Control> {
    for _ in 0..MOST_TABS {
        controls.retain(|control| Some(control.id) != focused(bench));
        if controls.is_empty() {
            break;
        }
        press(bench, Key::Tab);
    }
    controls
}

/// Tab makes one round of each view when that is found, so here it is pressed only in an open list.
fn focus(bench: &mut Bench, control: &Control) {
    if !egui::Popup::is_any_open(&bench.ui.ctx) {
        bench.ui.get_by(|node| node.locate().0 == control.id).focus();
        return bench.ui.run_steps(2);
    }
    // An open list starts at its chosen entry, so those before it are reached by the arrow.
    for key in repeat_n(Key::ArrowUp, MOST_ENTRIES).chain(repeat_n(Key::Tab, MOST_TABS)) {
        if focused(bench) == Some(control.id) {
            return bench.ui.step();
        }
        press(bench, key);
        if key == Key::ArrowUp {
            // An arrow moves the focus a frame late.
            bench.ui.step();
        }
    }
    panic!("no key reaches {control:?}");
}

/// Down and up within one frame.
fn press(bench: &mut Bench, key: Key) {
    let modifiers = Modifiers::NONE;
    let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
    bench.ui.input_mut().events.extend([event(true), event(false)]);
    bench.ui.step();
}

/// `way` is 1 for up and to the right, and −1 for the reverse. Tells whether the control's own value
/// moved, which for a sprung wheel lasts only while it is held.
fn work(bench: &mut Bench, control: &Control, hand: Hand, way: f32) -> bool {
    let is_turned = control.is_turned();
    let value = |bench: &Bench| {
        let node = is_turned.then(|| bench.ui.query_by(|node| node.locate().0 == control.id));
        node.flatten().and_then(|node| node.accesskit_node().numeric_value())
    };
    let (before, mut held) = (value(bench), None);
    match hand {
        Hand::Pointer => {
            let from = point_at(bench, control);
            let to = from + if is_turned { vec2(45.0, -45.0) * way } else { vec2(0.0, 0.0) };
            bench.button(from, true);
            if is_turned {
                bench.ui.hover_at(from.lerp(to, 0.5));
                bench.ui.hover_at(to);
                bench.ui.step();
                held = value(bench);
            }
            bench.button(to, false);
        }
        Hand::Keys => {
            focus(bench, control);
            let keys: &[Key] = match control.role {
                Role::TextInput => &[],
                _ if !is_turned => &[Key::Enter],
                _ if way > 0.0 => &[Key::ArrowUp, Key::ArrowRight],
                _ => &[Key::ArrowDown, Key::ArrowLeft],
            };
            keys.iter().for_each(|&key| press(bench, key));
        }
    }
    if control.role == Role::TextInput {
        bench.ui.event(Event::Text("x".into()));
    }
    bench.ui.run_steps(3);
    held.or_else(|| value(bench)) != before
}

/// Works a path from the start, checks what its last control does, and returns its gestures.
fn try_last(bench: &mut Bench, path: &[Control], hand: Hand) -> String {
    let [before @ .., control] = path else { panic!("an empty path") };
    let menu = before.last().filter(|it| it.is_menu()).and_then(Control::param);
    bench.renew();
    for (step, earlier) in before.iter().enumerate() {
        let is_its_menu = earlier.is_menu() && step + 1 == before.len();
        work(bench, earlier, if is_its_menu { hand } else { Hand::Pointer }, 1.0);
    }
    let state = |bench: &Bench| {
        let texts: Vec<String> = bench.texts().into_iter().map(|(text, ..)| text).collect();
        let labels: Vec<String> = controls(bench).into_iter().map(|it| it.label).collect();
        (texts, labels, bench.host.project(), bench.host.extras(), bench.ui.state().asked_size)
    };
    let (was, mut gestures) = (state(bench), bench.gestures());
    let mut has_moved = false;
    for way in [1.0, -1.0] {
        has_moved |= work(bench, control, hand, way);
        gestures = bench.gestures();
        // The focus alone makes a handle show its value.
        let needs_gesture = control.is_turned() && control.param().is_some();
        if !gestures.is_empty() || !needs_gesture && state(bench) != was {
            break;
        }
    }
    let at = format!("{:?} by {hand:?}", path.iter().map(|it| &it.label).collect::<Vec<_>>());
    if let Some(param) = menu {
        assert_eq!(param.format(bench.value(param.id)), control.label, "{at}");
    } else if control.is_menu() {
        let shown = controls(bench);
        let Some(Kind::Choice(names)) = control.param().map(|it| it.kind) else { panic!() };
        let listed = names.iter().filter(|name| shown.iter().any(|it| it.label == **name));
        assert!(listed.count() >= names.len() - 1, "{at} does not open");
    } else if let Some(param) = control.param()
        // A category of presets may have the name of a switch.
        && (control.is_turned() || !gestures.is_empty() || state(bench) == was)
    {
        assert!(gestures.contains(&format!("{}(s", param.id)), "{at} leaves its parameter alone");
    } else {
        // A copy shows only on the other side, which has a test of its own.
        let has_acted = has_moved || !gestures.is_empty() || state(bench) != was;
        assert!(has_acted || control.label.starts_with("Copy to"), "{at} does nothing");
    }
    gestures
}

fn walk(hand: Hand) {
    let (mut paths, mut seen, mut moved) = (VecDeque::new(), HashSet::new(), BTreeSet::new());
    let mut unreached = Vec::new();
    let mut explore = |bench: &mut Bench, path: &[Control], paths: &mut VecDeque<Vec<Control>>| {
        let mut new = controls(bench);
        // An export ends on its own thread, and takes its button with it. It has tests of its own.
        let is_exporting = path.last().is_some_and(|it| it.label == "Choose the file");
        new.retain(|control| !is_exporting && seen.insert(control.identity()));
        paths.extend(new.iter().map(|control| [path, std::slice::from_ref(control)].concat()));
        if hand == Hand::Keys && !egui::Popup::is_any_open(&bench.ui.ctx) {
            unreached.extend(missed_by_tab(bench, new));
        }
    };
    let mut bench = Bench::new();
    explore(&mut bench, &[], &mut paths);
    let mut failures = 0;
    while let Some(path) = paths.pop_front() {
        // The walk goes on past a failure, so that one run names them all.
        let Ok(gestures) = catch_unwind(AssertUnwindSafe(|| try_last(&mut bench, &path, hand)))
        else {
            bench = Bench::new();
            failures += 1;
            continue;
        };
        // A preset moves many, and must not stand in for their own controls.
        if gestures.matches('(').count() <= 2 {
            moved.extend(
                gestures.split(')').filter_map(|it| Some(it.split_once('(')?.0.to_owned())),
            );
        }
        explore(&mut bench, &path, &mut paths);
    }
    let missed: Vec<_> =
        params().iter().map(|it| it.id).filter(|id| !moved.contains(*id)).collect();
    assert!(missed.is_empty(), "no control moved {missed:?}");
    assert!(unreached.is_empty(), "Tab never reaches {unreached:?}");
    assert_eq!(failures, 0);
}

#[test]
fn every_control_works_by_pointer() {
    walk(Hand::Pointer);
}

#[test]
fn every_control_works_by_keys() {
    walk(Hand::Keys);
}
