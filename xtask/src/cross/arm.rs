//! The engine's tests on 64-bit ARM, under qemu.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::same_sound;
use crate::target::{LINUX_ARM, Target};
use crate::toolchain::Toolchain;
use crate::workspace::Workspace;
use crate::{jobs, programs, shell, system};

/// Emulated NEON is very slow, so the random tests try fewer cases than they do natively.
const RANDOM_CASES: &str = "8";
/// All the tests of the sound would take an hour. The forests' fingerprints alone take a quarter
/// of one, so that model is left to `same_sound`.
const SOUND_TESTS: [&str; 6] =
    ["released_solo", "denormals::", "not_a_number::", "organs::", "tymbal::", "block_size"];

pub fn run(workspace: &Workspace) -> Result<()> {
    system::ensure_debian_packages(&["qemu-user"])?;
    let toolchain = Toolchain::ensure(workspace, Target::parse(LINUX_ARM)?)?;
    shell::say("Building for ARM");
    let mut build = toolchain.cargo(["build", "--no-default-features", "--bins"]);
    build.args(["--package", "maemi", "--test", "sound", "--test", "notes"]);
    let mut programs = programs::build(&mut build)?;
    let mut units = toolchain.cargo(["build", "--package", "maemi-engine", "--tests"]);
    programs.extend(programs::build(&mut units)?);

    let maemi = toolchain.products("debug").join("maemi");
    same_sound::check(workspace, "ARM", || emulated(&maemi))?;
    let job = |(name, path): (String, std::path::PathBuf)| {
        let mut program = emulated(&path);
        program.arg("--quiet").env("PROPTEST_CASES", RANDOM_CASES);
        program.args(SOUND_TESTS.iter().filter(|_| name == "sound"));
        (format!("{name} on ARM"), program)
    };
    jobs::run_all(programs.into_iter().map(job).collect())
}

/// As a Cortex-A72, which has NEON and none of the later extensions that are slow to emulate.
fn emulated(program: &Path) -> Command {
    let mut qemu =
        shell::command("qemu-aarch64", ["-cpu", "cortex-a72", "-L", "/usr/aarch64-linux-gnu"]);
    qemu.arg(program);
    qemu
}
