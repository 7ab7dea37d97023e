//! The `maemi` command.

mod args;
mod fit;
mod interrupt;
mod params;
#[cfg(feature = "standalone")]
mod play;
mod player;
mod plot;
mod presets;
mod progress;
mod render;
pub mod score;
pub mod smf;
mod tuning;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;

use args::{Cli, Command};

const BAD_USAGE: u8 = 2;

pub fn main() -> ExitCode {
    use clap::error::ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand as Bare;
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(help) if !help.use_stderr() || help.kind() == Bare => help.exit(),
        Err(error) => {
            tell(&args::complaint(&error));
            return ExitCode::from(BAD_USAGE);
        }
    };
    match run(cli.command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell(&format!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Render(args) => render::run(&args),
        Command::Fit(args) => fit::run(&args),
        Command::Params { markdown: true, .. } => {
            print(&params::as_markdown(maemi_engine::engine::params()))
        }
        Command::Params { json: false, .. } => {
            print(&params::as_text(maemi_engine::engine::params()))
        }
        Command::Params { json: true, .. } => {
            print(&params::as_json(maemi_engine::engine::params()))
        }
        Command::Presets { markdown: false } => presets::run(),
        Command::Presets { markdown: true } => print(&presets::as_markdown()),
        Command::Tuning { scale, keymap } => tuning::run(&scale, keymap.as_deref()),
        #[cfg(feature = "standalone")]
        Command::Play { options } => play::run(options),
        #[cfg(not(feature = "standalone"))]
        Command::Play { .. } => anyhow::bail!(
            "this build has no live audio: in Maemi's source folder, run `cargo xtask play`, \
             or build with `--features standalone`"
        ),
    }
}

/// A reader that has seen enough, such as `head`, is no error.
fn print(text: &str) -> Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// One line on standard error, whatever a file's name or a bad value holds.
fn tell(message: &str) {
    let line = message.trim().replace(char::is_control, " ");
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(io::stderr(), "maemi: {line}");
}
