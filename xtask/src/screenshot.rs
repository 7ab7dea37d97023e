//! `cargo xtask screenshot`: builds and runs the host in `xtask/screenshot`.

use std::env;

use anyhow::{Result, ensure};

use crate::workspace::Workspace;
use crate::{shell, system};

pub fn run(options: &[&str]) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "screenshots are made under Xvfb, which needs Linux");
    let users_dir = env::current_dir()?;
    let workspace = Workspace::enter()?;
    system::ensure_virtual_screen()?;
    shell::run(&mut workspace.cargo(["build", "--example", "screenshot"]))?;

    let host = workspace.target_dir.join("debug/examples/screenshot");
    shell::run(shell::command(host, []).args(options).current_dir(users_dir))
}
