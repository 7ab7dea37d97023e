//! `cargo xtask bundle`: one build of the command and the plug-in, and the bundles round that.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::workspace::Workspace;
use crate::{live_audio, shell, system};

pub const PACKAGE: &str = "maemi";
pub const CLAP: &str = "Maemi.clap";
pub const VST3: &str = "Maemi.vst3";

/// The command has live audio if this system has what that needs, and the build is for this system.
pub fn run(workspace: &Workspace, cargo_options: &[&str]) -> Result<()> {
    let is_cross = cargo_options.iter().any(|word| word.split('=').next() == Some("--target"));
    build(workspace, !is_cross && live_audio::missing().is_empty(), cargo_options)?;
    wrap(workspace, cargo_options)
}

/// Both in one call, because Cargo then compiles all that they share only once.
pub fn build(workspace: &Workspace, has_live_audio: bool, cargo_options: &[&str]) -> Result<()> {
    system::ensure_cxx_compiler()?;
    let mut build = workspace.cargo(["build", "--package", PACKAGE, "--package", "maemi-plugin"]);
    if has_live_audio {
        build.args(live_audio::FEATURE);
    }
    shell::run(build.args(cargo_options))
}

/// Makes the bundles from the last build with these options.
pub fn wrap(workspace: &Workspace, cargo_options: &[&str]) -> Result<()> {
    let options: Vec<String> = cargo_options.iter().map(ToString::to_string).collect();
    nice_plug_xtask::bundle(&workspace.target_dir, PACKAGE, &options, false)
}

/// The library itself, which on macOS lies inside a folder.
pub fn clap_library(workspace: &Workspace) -> PathBuf {
    let bundle = workspace.bundled_dir().join(CLAP);
    if cfg!(target_os = "macos") { bundle.join("Contents/MacOS/Maemi") } else { bundle }
}

/// The plug-in is built beside the command's audio libraries, and the linker must have left them
/// out: a host on a system without them could not load it.
pub fn check_links(workspace: &Workspace) -> Result<()> {
    let path = clap_library(workspace);
    let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let text = String::from_utf8_lossy(&bytes);
    for library in ["libasound.so", "libjack.so"] {
        ensure!(!text.contains(library), "{} needs {library}", path.display());
    }
    Ok(())
}
