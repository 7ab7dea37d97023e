//! Where the project and its build products are.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::target::Target;
use crate::{bundle, shell};

pub struct Workspace {
    pub target_dir: PathBuf,
}

impl Workspace {
    /// Makes the project's root the current directory, so jobs can name its files relatively.
    pub fn enter() -> Result<Self> {
        // Read at run time: checkouts that share a target folder may share this executable.
        let xtask_dir = env::var_os("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?;
        let root = Path::new(&xtask_dir).parent().context("xtask is not inside the project")?;

        // Asked before moving, because a relative CARGO_TARGET_DIR starts at the user's directory.
        let metadata = shell::read(
            shell::cargo(["metadata", "--no-deps", "--format-version=1"])
                .arg("--manifest-path")
                .arg(root.join("Cargo.toml")),
        )?;
        let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
        let target_dir = metadata["target_directory"]
            .as_str()
            .context("cargo did not name its target folder")?;

        env::set_current_dir(root).with_context(|| format!("cannot enter {}", root.display()))?;
        Ok(Self { target_dir: target_dir.into() })
    }

    /// A cargo command that builds into [`Self::target_dir`].
    pub fn cargo<const N: usize>(&self, args: [&str; N]) -> std::process::Command {
        let mut command = shell::cargo(args);
        command.env("CARGO_TARGET_DIR", &self.target_dir);
        command
    }

    pub fn bundled_dir(&self) -> PathBuf {
        self.target_dir.join("bundled")
    }

    pub fn clap_library(&self) -> PathBuf {
        self.bundled_dir().join(bundle::clap_library(Target::host()))
    }

    /// The `maemi` command in a profile's folder, `debug` or `release`.
    pub fn command_path(&self, profile_dir: &str) -> PathBuf {
        self.target_dir.join(profile_dir).join(Target::host().command_file())
    }
}
