//! A Wine prefix in the target folder, with a silent audio device and Python for Windows.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::Result;

use crate::python::Venv;
use crate::shell::{self, command};
use crate::workspace::Workspace;
use crate::{conda, system};

const REQUIREMENTS: &str = "xtask/wine/requirements.txt";
const PYTHON_VERSION: &str = "3.11";

pub struct Wine {
    folder: PathBuf,
}

impl Wine {
    /// Needs MinGW's compiler.
    pub fn ensure(workspace: &Workspace) -> Result<Self> {
        system::ensure_debian_packages(&["wine", "wine64"])?;
        let wine = Self { folder: workspace.target_dir.join("wine") };
        // Made last, so that an interrupted set-up is done again.
        let random = wine.prefix().join("drive_c/windows/system32/bcryptprimitives.dll");
        if !random.exists() {
            shell::say("Making a Wine prefix");
            fs::create_dir_all(&wine.folder)?;
            wine.run_quietly(wine.command("wineboot").arg("--init"))?;
        }
        // Later versions of Wine have their own.
        if !random.exists() {
            let mut compile = command("x86_64-w64-mingw32-gcc", ["-shared", "-o"]);
            shell::run(compile.arg(random).arg("xtask/wine/bcryptprimitives.c"))?;
        }
        Ok(wine)
    }

    fn prefix(&self) -> PathBuf {
        self.folder.join("prefix")
    }

    /// Starts a Windows program with no screen and no sound card of the user's.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut wine = Command::new("wine");
        wine.arg(program).env("WINEPREFIX", self.prefix()).env("WINEDEBUG", "-all");
        wine.env(
            "WINEDLLOVERRIDES",
            "mscoree,mshtml,winedbg.exe,winemenubuilder.exe,winepulse.drv=d",
        );
        wine.env(
            "ALSA_CONFIG_PATH",
            std::path::absolute("xtask/wine/alsa.conf").unwrap_or_default(),
        );
        // Wine stores file names in the locale's encoding.
        wine.env("LC_ALL", "C.UTF-8").env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        wine
    }

    /// The scale of the screen for programs that start from now on. 96 is 100 %.
    pub fn set_dpi(&self, dpi: u32) -> Result<()> {
        self.set_number(r"HKCU\Control Panel\Desktop", "LogPixels", dpi)
    }

    /// Whether a program follows the main screen's scale (1) or each screen's (2).
    pub fn set_dpi_awareness(&self, program: &Path, awareness: u32) -> Result<()> {
        let name = program.file_name().unwrap_or_default().display();
        let options =
            r"HKLM\Software\Microsoft\Windows NT\CurrentVersion\Image File Execution Options";
        self.set_number(&format!(r"{options}\{name}"), "dpiAwareness", awareness)
    }

    fn set_number(&self, key: &str, name: &str, value: u32) -> Result<()> {
        let mut reg = self.command("reg");
        reg.args(["add", key, "/v", name, "/t", "REG_DWORD", "/f", "/d", &value.to_string()]);
        self.run_quietly(&mut reg)
    }

    fn run_quietly(&self, command: &mut Command) -> Result<()> {
        shell::run(command.stdout(Stdio::null()).stderr(Stdio::null()))?;
        self.stop();
        Ok(())
    }

    /// Wine's server lingers, and keeps the screen and the settings that it started with.
    pub fn stop(&self) {
        for action in ["--kill", "--wait"] {
            shell::succeeds(command("wineserver", [action]).env("WINEPREFIX", self.prefix()));
        }
    }

    /// Gets Python for Windows with pedalboard and pytest, and returns its interpreter.
    pub fn ensure_python(&self, venv: &Venv) -> Result<PathBuf> {
        let folder = self.folder.join("python");
        let receipt = folder.join("installed-requirements.txt");
        let wanted = fs::read(REQUIREMENTS)?;
        if !fs::read(&receipt).is_ok_and(|installed| installed == wanted) {
            shell::say("Installing Python for Windows");
            crate::uninstall::remove(&folder)?;
            conda::create(&folder, &["--platform", "win-64", &format!("python={PYTHON_VERSION}")])?;
            let mut pip = venv.module("pip");
            pip.args(["install", "--quiet", "--disable-pip-version-check", "--only-binary=:all:"]);
            pip.args(["--platform", "win_amd64", "--python-version", PYTHON_VERSION]);
            pip.args(["--requirement", REQUIREMENTS, "--target"]);
            shell::run(pip.arg(folder.join("Lib/site-packages")))?;
            fs::write(receipt, wanted)?;
        }
        Ok(folder.join("python.exe"))
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Wine shows the whole file system as drive Z.
pub fn windows_path(path: &Path) -> String {
    format!("Z:{}", path.display()).replace('/', "\\")
}
