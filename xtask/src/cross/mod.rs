//! `cargo xtask cross`: what a Linux machine can check of the other systems.

mod arm;
mod same_sound;
mod windows;
mod wine;

use anyhow::{Result, bail, ensure};

use crate::shell;
use crate::target::{MAC_ARM, Target};
use crate::toolchain::Toolchain;
use crate::workspace::Workspace;

const PARTS: [&str; 3] = ["macos", "arm", "windows"];

/// Runs the parts that are named, or all of them.
pub fn run(workspace: &Workspace, parts: &[&str]) -> Result<()> {
    ensure!(
        cfg!(all(target_os = "linux", target_arch = "x86_64")),
        "this job needs Linux on x86-64; elsewhere `cargo xtask test` tests the system at hand"
    );
    for &part in if parts.is_empty() { &PARTS } else { parts } {
        match part {
            "macos" => {
                lint(Toolchain::ensure(workspace, Target::parse(MAC_ARM)?)?.without_linking())?
            }
            "arm" => arm::run(workspace)?,
            "windows" => windows::run(workspace)?,
            _ => bail!("`{part}` is not one of {}", PARTS.join(", ")),
        }
    }
    shell::say("All checks of other systems passed");
    Ok(())
}

fn lint(toolchain: Toolchain) -> Result<()> {
    crate::system::ensure_rust_component("clippy", "clippy")?;
    shell::say(&format!("clippy for {}", toolchain.target.system_name()));
    let mut clippy = toolchain.cargo(["clippy", "--workspace", "--all-targets", "--all-features"]);
    shell::run(clippy.args(["--", "--deny", "warnings"]))
}
