//! A bar on the terminal, for work that keeps someone waiting.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

/// Anything quicker needs no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// Reading the clock costs more than rendering a small block.
const UPDATE_FRAMES: u64 = 8192;

/// It draws nothing unless standard error is a terminal, and clears itself when it is dropped.
pub fn bar(doing: &str, length: u64) -> ProgressBar {
    let template = format!("{doing} {{wide_bar}} {{percent:>3}}%, {{eta}} left");
    let style = ProgressStyle::with_template(&template).expect("the template is valid");
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}

pub struct Progress {
    bar: ProgressBar,
    frames: u64,
    is_due: bool,
}

impl Progress {
    pub fn new(song_frames: u64) -> Self {
        let bar = bar("Rendering", song_frames);
        bar.set_draw_target(ProgressDrawTarget::hidden());
        Self { bar, frames: 0, is_due: false }
    }

    pub fn advance(&mut self, frames: usize) {
        self.frames += frames as u64;
        if self.frames - self.bar.position() < UPDATE_FRAMES {
            return;
        }
        if !self.is_due && self.bar.elapsed() > PATIENCE {
            self.is_due = true;
            // This target draws nothing unless stderr is a terminal.
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.set_position(self.frames);
    }
}
