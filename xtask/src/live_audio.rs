//! What it takes to build `maemi play`.

use anyhow::{Result, ensure};

use crate::target::{System, Target};
use crate::{shell, system};

pub const FEATURE: [&str; 2] = ["--features", "maemi/standalone"];

/// Only Linux needs libraries for it, and only this machine's own are at hand.
pub fn can_be_built(target: Target) -> bool {
    target.system != System::Linux || !target.is_foreign() && missing().is_empty()
}

/// The Debian packages that are missing.
fn missing() -> Vec<&'static str> {
    if !cfg!(target_os = "linux") {
        return Vec::new();
    }
    // Asked by library, not by package: JACK 1, JACK 2 and PipeWire each provide `jack`, and
    // installing one removes another.
    let jack = if system::is_installed("libjack0") { "libjack-dev" } else { "libjack-jackd2-dev" };
    let needs = [("pkg-config", "pkg-config"), ("alsa", "libasound2-dev"), ("jack", jack)];
    let lacks = |name| !shell::succeeds(&mut shell::command("pkg-config", ["--exists", name]));
    needs.into_iter().filter_map(|(name, package)| lacks(name).then_some(package)).collect()
}

/// Installs what is missing, or names it.
pub fn ensure_packages() -> Result<()> {
    if missing().is_empty() {
        return Ok(());
    }
    if let Err(error) = system::ensure_debian_packages(&missing()) {
        eprintln!("warning: {error:#}");
    }
    let names = missing().join(", ");
    ensure!(names.is_empty(), "live audio needs {names}, or your system's equivalents");
    Ok(())
}
