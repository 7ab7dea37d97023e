//! Play and Hold, which sing the preset's home key and leave the mouse free.

use super::controls::Controls;
use super::keyboard::{Finger, USUAL_VELOCITY_NRM};
use super::layout::columns;
use super::link::Feed;
use super::presets::Home;
use super::theme;
use super::widgets::Button;
use egui::{Rect, Ui};
use maemi_files::sound::ending_s;
use std::time::Duration;

/// Between the end of one call and the next.
const REST_S: f64 = 0.7;

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Play,
    Hold,
}

#[derive(Clone, Copy, Default)]
enum State {
    /// The key goes down once the host has the whole preset.
    #[default]
    Ready,
    Held {
        since_s: f64,
    },
    Resting {
        until_s: f64,
    },
}

#[derive(Default)]
pub struct Audition {
    mode: Option<Mode>,
    state: State,
    /// The preset and the key of the last note, which may still sound.
    last: Option<(Option<String>, u8)>,
    /// Whether the preset has been changed while it played.
    has_moved_on: bool,
}

impl Audition {
    pub fn buttons(&mut self, ui: &Ui, rect: Rect, controls: &Controls, feed: &mut Feed) {
        let buttons = [
            (
                Mode::Play,
                "Play",
                "Plays this sound as intended, again and again, until you stop it.",
            ),
            (Mode::Hold, "Hold", "Holds this sound's key down until you stop it."),
        ];
        for ((mode, name, hint), rect) in buttons.into_iter().zip(columns(rect, 2, 3.0)) {
            let is_on = self.mode == Some(mode);
            let button =
                Button::new(if is_on { "Stop" } else { name }).named(name).colour(theme::AMBER);
            if button.urgent().lit(is_on).show(ui, rect).on_hover_text(hint).clicked() {
                self.stop(controls, feed);
                self.mode = (!is_on).then_some(mode);
            }
        }
    }

    pub fn is_playing(&self) -> bool {
        self.mode.is_some()
    }

    pub fn play(&mut self, controls: &Controls, feed: &mut Feed) {
        self.stop(controls, feed);
        self.mode = Some(Mode::Play);
    }

    /// Stops with no ending.
    pub fn silence(&mut self, controls: &Controls, feed: &mut Feed) {
        self.stop(controls, feed);
        self.last.take().into_iter().for_each(|(_, key)| Finger::Audition.choke(feed, key));
    }

    pub fn stop(&mut self, controls: &Controls, feed: &mut Feed) {
        self.let_go(controls, feed);
        (self.mode, self.state) = (None, State::Ready);
        self.has_moved_on = false;
    }

    fn let_go(&self, controls: &Controls, feed: &mut Feed) {
        match (self.state, &self.last) {
            (State::Held { .. }, Some((_, key))) if controls.settings.playing.latch => {
                Finger::Audition.choke(feed, *key);
            }
            (State::Held { .. }, Some((_, key))) => Finger::Audition.lift(feed, *key),
            _ => {}
        }
    }

    /// Once a frame, after all edits.
    pub fn run(
        &mut self,
        ui: &Ui,
        controls: &Controls,
        home: Home,
        is_in_browser: bool,
        feed: &mut Feed,
    ) {
        feed.set_browsing(is_in_browser || self.has_moved_on);
        let Some(mode) = self.mode else { return };
        let (now_s, wanted) =
            (ui.input(|input| input.time), (controls.project.preset.clone(), home.key));
        let must_restart =
            self.last.as_ref() != Some(&wanted) || matches!(self.state, State::Ready);
        if let Some((_, key)) = self.last.take_if(|_| must_restart) {
            Finger::Audition.choke(feed, key);
            self.has_moved_on |= !matches!(self.state, State::Ready);
            self.state = State::Ready;
        }
        let wait_s = match self.state {
            State::Ready => {
                if controls.has_settled() {
                    feed.set_browsing(is_in_browser || self.has_moved_on);
                    Finger::Audition.press(feed, home.key, USUAL_VELOCITY_NRM);
                    (self.state, self.last) = (State::Held { since_s: now_s }, Some(wanted));
                }
                0.0
            }
            State::Held { .. } if mode == Mode::Hold => return,
            State::Held { since_s } => {
                if now_s >= since_s + home.hold_s {
                    self.let_go(controls, feed);
                    let until_s = now_s + ending_s(controls.patch(), home.hold_s) + REST_S;
                    self.state = State::Resting { until_s };
                }
                since_s + home.hold_s - now_s
            }
            State::Resting { until_s } => {
                if now_s >= until_s {
                    self.has_moved_on = false;
                    self.state = State::Ready;
                }
                until_s - now_s
            }
        };
        ui.ctx().request_repaint_after(Duration::from_secs_f64(wait_s.max(0.0)));
    }
}
