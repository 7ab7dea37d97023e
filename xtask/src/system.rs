//! Getting toolchain components and system packages that a job lacks.

use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{self, command};

/// What the editor loads when its window opens. Mesa draws it where there is no graphics card.
pub const WINDOW_PACKAGES: [&str; 11] = [
    "libegl-mesa0",
    "libegl1",
    "libgl1",
    "libgl1-mesa-dri",
    "libglx-mesa0",
    "libx11-6",
    "libx11-xcb1",
    "libxcb1",
    "libxcursor1",
    "libxkbcommon-x11-0",
    "libxkbcommon0",
];

/// A screen in memory, its window manager, a hand to work its mouse and keyboard, and a font with
/// Korean and Japanese.
const VIRTUAL_SCREEN_PACKAGES: [&str; 6] =
    ["fonts-wqy-microhei", "openbox", "xauth", "xdotool", "xkb-data", "xvfb"];

/// Installs what it takes to open and work the editor on a machine with no screen.
pub fn ensure_virtual_screen() -> Result<()> {
    ensure_debian_packages(&[&WINDOW_PACKAGES[..], &VIRTUAL_SCREEN_PACKAGES].concat())
}

/// The MTS-ESP client is written in C++.
pub fn ensure_cxx_compiler() -> Result<()> {
    if shell::succeeds(&mut command("c++", ["--version"])) {
        return Ok(());
    }
    ensure_debian_packages(&["g++"])
}

/// Adds a rustup component unless `cargo SUBCOMMAND` already works.
pub fn ensure_rust_component(component: &str, subcommand: &str) -> Result<()> {
    if shell::succeeds(&mut shell::cargo([subcommand, "--version"])) {
        return Ok(());
    }
    shell::say(&format!("{component} is missing: adding it with rustup"));
    shell::run(&mut command("rustup", ["component", "add", component]))
        .with_context(|| format!("install {component} the way you installed Rust"))
}

/// Installs those of the Debian packages that are missing, through sudo unless run as root.
///
/// Other systems name their packages differently, so there this only says what is wanted.
pub fn ensure_debian_packages(packages: &[&str]) -> Result<()> {
    if !cfg!(target_os = "linux") {
        return Ok(());
    }
    if !shell::succeeds(&mut command("apt-get", ["--version"])) {
        let names = packages.join(" ");
        shell::say(&format!(
            "No apt-get here: assuming that the equivalents of Debian's {names} are installed"
        ));
        return Ok(());
    }

    let missing: Vec<&str> =
        packages.iter().copied().filter(|package| !is_installed(package)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let names = missing.join(" ");
    shell::say(&format!("Installing missing system packages: {names}"));
    // One unreachable source fails the update, though the others may well have the packages.
    if let Err(error) = shell::run(apt_get().arg("update")) {
        eprintln!("warning: {error:#}; trying with the package lists at hand");
    }
    shell::run(apt_get().args(["install", "--yes", "--no-install-recommends"]).args(&missing))
        .with_context(|| format!("install these packages, then try again: {names}"))
}

pub fn is_installed(package: &str) -> bool {
    let format = "--showformat=${db:Status-Status}\n";
    // One line for each architecture.
    shell::read(&mut command("dpkg-query", ["--show", format, package]))
        .is_ok_and(|statuses| statuses.lines().any(|status| status == "installed"))
}

fn apt_get() -> Command {
    // Set through `env`, because sudo clears the environment.
    let words = ["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"];
    if shell::read(&mut command("id", ["-u"])).is_ok_and(|user_id| user_id.trim() == "0") {
        return command("env", words);
    }
    let mut sudo = command("sudo", ["env"]);
    sudo.args(words);
    sudo
}
