//! Packages from conda-forge, for what neither rustup nor Debian has.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::shell::{self, command};

/// Makes `folder` an environment with these options and packages.
pub fn create(folder: &Path, words: &[&str]) -> Result<()> {
    ensure!(
        shell::succeeds(&mut command("micromamba", ["--version"])),
        "micromamba is needed to get {} from conda-forge, and is not on the PATH",
        words.last().unwrap_or(&"packages")
    );
    let mut create = command("micromamba", ["create", "--yes", "--quiet", "--override-channels"]);
    shell::read(create.args(["--channel", "conda-forge", "--prefix"]).arg(folder).args(words))?;
    Ok(())
}
