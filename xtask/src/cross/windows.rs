//! The Windows build under Wine: its tests, and the plug-ins and the command from its archive.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use tempfile::TempDir;

use super::same_sound;
use super::wine::{Wine, windows_path};
use crate::python::Venv;
use crate::shell::{self, command};
use crate::target::{Target, WINDOWS};
use crate::toolchain::Toolchain;
use crate::workspace::Workspace;
use crate::{bundle, dist, jobs, live_audio, programs, screen, system};

/// The engine's and the editor's own tests have no branch for Windows.
const TESTS: [&str; 3] = ["clap", "cli", "sensor"];
/// Holds the tests' largest editor at 200 %. On a smaller screen the editor would shrink to fit.
const SCREEN_PX: [u32; 2] = [3440, 2000];
/// The tests that open windows: their program, its filters, the screen's dpi and the program's
/// awareness of it. The editor has a way to 200 % for each awareness.
const WINDOW_TESTS: [(&str, &[&str], u32, u32); 4] = [
    ("clap", &["a_musician", "keeps_the_size"], 192, 1),
    ("clap", &["a_musician"], 192, 2),
    ("clap", &[], 96, 2),
    ("cli", &[], 96, 2),
];

pub fn run(workspace: &Workspace) -> Result<()> {
    let target = Target::parse(WINDOWS)?;
    let toolchain = Toolchain::ensure(workspace, target)?;
    system::ensure_virtual_screen()?;
    system::ensure_debian_packages(&["unzip", "zip"])?;
    let wine = Wine::ensure(workspace)?;
    let python = wine.ensure_python(&Venv::ensure(workspace)?)?;

    shell::say("Building for Windows");
    let mut build = toolchain.cargo(["build", "--lib", "--bins"]);
    build.args(live_audio::FEATURE).args(TESTS.map(|name| format!("--test={name}")));
    let programs = programs::build(&mut build)?;
    let folder = TempDir::new()?;
    let unpacked = unpack(&dist::pack(target, &toolchain.products("debug"), folder.path())?)?;
    let maemi = unpacked.join(target.command_file());

    same_sound::check(workspace, "Windows", || wine.command(&maemi))?;
    let test = |path: &Path| {
        let mut test = wine.command(path);
        test.env("MAEMI_CLAP", windows_path(&unpacked.join(bundle::CLAP)));
        test
    };
    let quietly = |(name, path): &(String, PathBuf)| {
        let mut test = test(path);
        test.arg("--quiet");
        (format!("{name} under Wine"), test)
    };
    jobs::run_all(programs.iter().map(quietly).collect())?;

    let mut pytest = wine.command(python);
    pytest.args(["-B", "-m", "pytest", "--quiet", "--tb=short", "-p", "no:cacheprovider"]);
    pytest.arg("tests/vst3/test_pedalboard.py").env("MAEMI_UNPACKED", windows_path(&unpacked));
    wine.stop();
    on_screen(&wine, "VST3 under Wine", pytest)?;

    for (name, filters, dpi, awareness) in WINDOW_TESTS {
        let (_, path) = programs.iter().find(|it| it.0 == name).context("a test is missing")?;
        wine.set_dpi(dpi)?;
        wine.set_dpi_awareness(path, awareness)?;
        // A plain `cargo test` leaves these out.
        let mut test = test(path);
        test.args(["--ignored", "--test-threads=1"])
            .args(filters)
            .env("MAEMI_DPI", dpi.to_string());
        on_screen(&wine, &format!("{name} in a window at {dpi} dpi, awareness {awareness}"), test)?;
    }
    super::lint(toolchain)
}

/// Unpacks the zip beside itself, and returns the folder that it held.
fn unpack(archive: &Path) -> Result<PathBuf> {
    let folder = archive.parent().context("the archive is in no folder")?;
    shell::run(command("unzip", ["-q", "-d"]).arg(folder).arg(archive))?;
    Ok(archive.with_extension(""))
}

fn on_screen(wine: &Wine, name: &str, command: Command) -> Result<()> {
    let outcome = jobs::run_all(vec![(name.to_owned(), screen::wrap(command, SCREEN_PX))]);
    wine.stop();
    outcome
}
