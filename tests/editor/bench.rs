//! An editor, its host and its engine on one thread.

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role, Vec2};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};
use maemi::editor::{self, DEFAULT_SIZE, Devices, Editor, FileRequest, Host, Probe};
use maemi::engine::{Engine, Snapshot, param_index, params};
use maemi::patch::{Extras, Patch, Project};
use maemi::sensor::Status;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex};
use tempfile::TempDir;

pub struct Recorder {
    pub folder: TempDir,
    project: Mutex<Project>,
    pub osc_status: Mutex<Status>,
    pub patch: Mutex<Patch>,
    pub room: Mutex<Option<[f32; 2]>>,
    pub devices: Mutex<Option<Arc<dyn Devices>>>,
    /// Without this, a file to write is chosen at once, in `folder`.
    pub lacks_dialog: Mutex<bool>,
    log: Mutex<Vec<(usize, char)>>,
}

impl Default for Recorder {
    fn default() -> Self {
        let (project, osc_status, patch, room, devices, lacks_dialog, log) = Default::default();
        Self {
            folder: TempDir::new().unwrap(),
            project,
            osc_status,
            patch,
            room,
            devices,
            lacks_dialog,
            log,
        }
    }
}

impl Host for Recorder {
    fn project(&self) -> Arc<Project> {
        Arc::new(self.project.lock().unwrap().clone())
    }

    fn edit_project(&self, edit: &mut dyn FnMut(&mut Project)) {
        edit(&mut self.project.lock().unwrap());
    }

    fn extras(&self) -> Arc<Extras> {
        Arc::new(self.patch.lock().unwrap().extras.clone())
    }

    fn set_extras(&self, extras: Arc<Extras>) {
        self.patch.lock().unwrap().extras.clone_from(&extras);
    }

    fn osc_status(&self) -> Status {
        self.osc_status.lock().unwrap().clone()
    }

    fn preset_folder(&self) -> Option<PathBuf> {
        Some(self.folder.path().join("Presets"))
    }

    fn screen_room(&self) -> Option<[f32; 2]> {
        *self.room.lock().unwrap()
    }

    fn devices(&self) -> Option<Arc<dyn Devices>> {
        self.devices.lock().unwrap().clone()
    }

    fn file_dialog(&self, request: &FileRequest) -> Option<Receiver<Option<PathBuf>>> {
        let (answers, receiver) = mpsc::channel();
        if let Some(name) =
            request.new_name.as_ref().filter(|_| !*self.lacks_dialog.lock().unwrap())
        {
            answers.send(Some(self.folder.path().join(name))).unwrap();
        }
        Some(receiver)
    }

    fn value(&self, index: usize) -> f32 {
        self.patch.lock().unwrap().values()[index]
    }

    fn begin(&self, index: usize) {
        self.log.lock().unwrap().push((index, '('));
    }

    fn set(&self, index: usize, value: f32) {
        self.patch.lock().unwrap().set(index, value);
        self.log.lock().unwrap().push((index, 's'));
    }

    fn end(&self, index: usize) {
        self.log.lock().unwrap().push((index, ')'));
    }
}

pub struct State {
    pub editor: Editor,
    pub asked_size: Option<[f32; 2]>,
}

pub struct Bench {
    pub ui: Harness<'static, State>,
    pub host: Arc<Recorder>,
    pub probe: Probe,
    pub engine: Engine,
}

impl Bench {
    pub fn new() -> Self {
        Self::sized(DEFAULT_SIZE.into())
    }

    pub fn sized(points: Vec2) -> Self {
        let (host, (probe, feed)) = (Arc::<Recorder>::default(), editor::link());
        let state = State { editor: Editor::new(host.clone(), feed), asked_size: None };
        let draw = |ui: &mut egui::Ui, state: &mut State| {
            // The harness puts a margin around its `ui`, and a window does not.
            let whole = egui::UiBuilder::new().max_rect(ui.ctx().content_rect());
            state.asked_size = state.editor.ui(&mut ui.new_child(whole)).or(state.asked_size);
        };
        let builder = Harness::builder().with_size(points).with_step_dt(0.02).with_max_steps(200);
        let mut ui = builder.build_ui_state(draw, state);
        let ctx = ui.ctx.clone();
        ui.state_mut().editor.open(&ctx);
        ui.run();
        Self { ui, host, probe, engine: Engine::new(48_000.0) }
    }

    /// The same as a new one, but that it keeps its glyphs, which take most of the time.
    pub fn renew(&mut self) {
        let (host, (probe, feed)) = (Arc::<Recorder>::default(), editor::link());
        *self.ui.state_mut() = State { editor: Editor::new(host.clone(), feed), asked_size: None };
        (self.host, self.probe) = (host, probe);
        self.engine.reset();
        let ctx = self.ui.ctx.clone();
        ctx.memory_mut(|memory| {
            let old = std::mem::take(memory);
            memory.options = old.options;
        });
        ctx.input_mut(|input| input.pointer = Default::default());
        // Opening it on the real context would set up the fonts again.
        self.ui.state_mut().editor.open(&egui::Context::default());
        self.ui.run();
    }

    pub fn value(&self, id: &str) -> f32 {
        self.host.value(param_index(id).unwrap())
    }

    /// As the host's automation would.
    pub fn automate(&mut self, id: &str, text: &str) {
        self.host.patch.lock().unwrap().set_text(id, text).unwrap();
        self.settle();
    }

    /// What the host was told since the last call, with a run of sets as one: `sustain(s)`.
    pub fn gestures(&self) -> String {
        let mut log = std::mem::take(&mut *self.host.log.lock().unwrap());
        log.dedup_by(|a, b| a == b && a.1 == 's');
        let word = |&(index, step): &(usize, char)| match step {
            '(' => format!("{}(", params()[index].id),
            step => step.to_string(),
        };
        log.iter().map(word).collect()
    }

    /// Long enough that the next click is no double-click.
    pub fn settle(&mut self) {
        self.ui.run_steps(3);
        self.wait(0.68);
    }

    /// Lets the editor's clock run on, and draws the frames that follow.
    pub fn wait(&mut self, seconds: f64) {
        self.ui.input_mut().time = Some(self.ui.ctx.time() + seconds);
        self.ui.step();
        self.ui.input_mut().time = None;
        self.ui.run_steps(2);
    }

    pub fn slider(&self, name: &'static str) -> Node<'_> {
        self.ui.get_all_by_role_and_label(Role::Slider, name).next().unwrap()
    }

    pub fn click(&mut self, button: &str) {
        self.ui.get_by_role_and_label(Role::Button, button).click();
        self.settle();
    }

    pub fn press(&mut self, key: Key) {
        self.ui.key_press(key);
        self.settle();
    }

    /// Replaces what a field holds, and presses Enter.
    pub fn type_into(&mut self, field: &str, text: &str) {
        self.fill_in(field, text);
        self.press(Key::Enter);
    }

    pub fn type_number(&mut self, field: &str, text: &str) {
        self.ui.get_by_role_and_label(Role::SpinButton, field).click();
        self.settle();
        self.ui.event(Event::Text(text.into()));
        self.press(Key::Enter);
    }

    pub fn fill_in(&mut self, field: &str, text: &str) {
        self.ui.get_by_role_and_label(Role::TextInput, field).focus();
        self.ui.step();
        self.ui.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.ui.step();
        self.ui.event(Event::Text(text.into()));
        self.settle();
    }

    /// By way of the browser's search.
    pub fn load(&mut self, preset: &str) {
        self.click("Presets");
        self.fill_in("Search", preset);
        self.ui.get_all_by_role_and_label(Role::Button, preset).last().unwrap().click();
        self.settle();
        self.click("Close");
    }

    pub fn patch(&self) -> Patch {
        self.host.patch.lock().unwrap().clone()
    }

    pub fn held_keys(&self) -> Vec<u8> {
        let mut snapshot = Snapshot::default();
        self.engine.inspect(&mut snapshot);
        (0..128).filter(|key| snapshot.held_keys >> key & 1 == 1).collect()
    }

    pub fn button(&mut self, pos: Pos2, pressed: bool) {
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        self.ui.event(Event::PointerMoved(pos));
        self.ui.event(Event::PointerButton { pos, button, pressed, modifiers });
        self.ui.step();
    }

    pub fn drag(&mut self, name: &'static str, by: Vec2, modifiers: Modifiers) {
        let from = self.slider(name).rect().center();
        self.button(from, true);
        for step in 1..=4 {
            self.ui.event_modifiers(Event::PointerMoved(from + by * step as f32 / 4.0), modifiers);
            self.ui.step();
        }
        self.button(from + by, false);
        self.settle();
    }

    /// Runs audio and editor side by side. Returns the peak, and whether a repaint was asked for.
    pub fn play(&mut self, seconds: f32) -> (f32, bool) {
        let (mut peak, mut repaint) = (0.0f32, false);
        for _ in 0..(seconds * 50.0) as usize {
            let (mut left, mut right) = ([0.0; 960], [0.0; 960]);
            self.host.patch.lock().unwrap().apply(&mut self.engine);
            self.probe.play(&mut self.engine);
            self.engine.render(&mut left, &mut right);
            repaint |= self.probe.publish(&self.engine, &left, &right);
            peak = left.iter().fold(peak, |peak, sample| peak.max(sample.abs()));
            self.ui.step();
        }
        (peak, repaint)
    }

    /// Every text on screen, with its place and the region that clips it.
    pub fn texts(&self) -> Vec<(String, egui::Rect, egui::Rect)> {
        let text = |clipped: &egui::epaint::ClippedShape| match &clipped.shape {
            egui::Shape::Text(text) if !text.galley.text().is_empty() => Some((
                text.galley.text().to_owned(),
                text.visual_bounding_rect(),
                clipped.clip_rect,
            )),
            _ => None,
        };
        self.ui.output().shapes.iter().filter_map(text).collect()
    }

    pub fn shows(&self, part: &str) -> bool {
        self.texts().iter().any(|(text, ..)| text.contains(part))
    }
}
