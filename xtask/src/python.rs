//! The Python environment that holds ruff, mypy, pytest and the VST3 hosts.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{self, command};
use crate::system;
use crate::workspace::Workspace;

const REQUIREMENTS: &str = "tests/vst3/requirements.txt";
/// What the wheels link to and do not carry: pedalboard libatomic, DawDreamer libGL.
const DEBIAN_PACKAGES: [&str; 2] = ["libatomic1", "libgl1"];
const INTERPRETERS: [&str; 6] =
    ["python3", "python", "python3.14", "python3.13", "python3.12", "python3.11"];

pub struct Venv {
    interpreter: PathBuf,
}

impl Venv {
    /// Finds the environment in the target folder, or makes it if it is absent or out of date.
    pub fn ensure(workspace: &Workspace) -> Result<Self> {
        system::ensure_debian_packages(&DEBIAN_PACKAGES)?;

        let dir = workspace.target_dir.join("venv");
        let interpreter = if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" };
        let venv = Self { interpreter: dir.join(interpreter) };

        // Written last, so that an interrupted installation is done again.
        let receipt = dir.join("installed-requirements.txt");
        let wanted =
            fs::read(REQUIREMENTS).with_context(|| format!("cannot read {REQUIREMENTS}"))?;
        if fs::read(&receipt).is_ok_and(|installed| installed == wanted)
            && shell::succeeds(&mut command(&venv.interpreter, ["-c", "import pytest"]))
        {
            return Ok(venv);
        }

        let python = ensure_interpreter()?;
        shell::say(&format!("Installing {REQUIREMENTS} into {}", dir.display()));
        shell::run(command(python, ["-m", "venv", "--clear"]).arg(&dir))?;
        shell::run(
            venv.module("pip")
                .args(["install", "--quiet", "--disable-pip-version-check"])
                .args(["--requirement", REQUIREMENTS]),
        )?;
        fs::write(&receipt, wanted)?;
        Ok(venv)
    }

    /// `python -m MODULE` in this environment.
    pub fn module(&self, module: &str) -> Command {
        command(&self.interpreter, ["-m", module])
    }
}

fn ensure_interpreter() -> Result<&'static str> {
    // Debian's python3 lacks ensurepip, and so cannot make an environment, without python3-venv.
    let probe = "import ensurepip, sys, venv; sys.exit(sys.version_info < (3, 11))";
    let find = || {
        INTERPRETERS.into_iter().find(|python| shell::succeeds(&mut command(python, ["-c", probe])))
    };
    if let Some(python) = find() {
        return Ok(python);
    }
    system::ensure_debian_packages(&["python3", "python3-venv"])?;
    find().context("the VST3 tests need Python 3.11 or later on the PATH")
}
