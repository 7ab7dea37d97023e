//! `cargo xtask play`: gets what live audio needs, then starts `maemi play`.

use anyhow::Result;

use crate::target::Target;
use crate::toolchain::Toolchain;
use crate::workspace::Workspace;
use crate::{bundle, live_audio, shell, system};

pub fn run(workspace: &Workspace, options: &[&str]) -> Result<()> {
    live_audio::ensure_packages()?;
    system::ensure_debian_packages(&system::WINDOW_PACKAGES)?;
    shell::say("Building Maemi; the first time takes a few minutes");
    bundle::build(&Toolchain::ensure(workspace, Target::host())?, &["--release"])?;
    shell::run(shell::command(workspace.command_path("release"), ["play"]).args(options))
}
