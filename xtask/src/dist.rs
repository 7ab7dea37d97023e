//! `cargo xtask dist`: one archive with both bundles, the command, the licences and the manual.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use tempfile::TempDir;

use crate::install::install;
use crate::shell::{self, command};
use crate::workspace::Workspace;
use crate::{bundle, live_audio};

const MAC_TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];
/// The manual links to pictures and songs in `assets`.
const DOCUMENTS: [&str; 5] = ["LICENSE-APACHE", "LICENSE-MIT", "README.md", "assets", "docs"];

pub fn run(workspace: &Workspace) -> Result<()> {
    let (program, architecture) = if OS == "macos" {
        (build_universal(workspace)?, "universal")
    } else {
        live_audio::ensure_packages()?;
        bundle::run(workspace, &["--release", "--locked"])?;
        bundle::check_links(workspace)?;
        (workspace.command_path("release"), ARCH)
    };
    let version = shell::read(&mut command(&program, ["--version"]))?;
    let name = format!("{}-{OS}-{architecture}", version.trim().replace(' ', "-"));

    let staging = TempDir::new()?;
    let bundles = [bundle::CLAP, bundle::VST3].map(|bundle| workspace.bundled_dir().join(bundle));
    for source in bundles.into_iter().chain([program]).chain(DOCUMENTS.map(PathBuf::from)) {
        install(&source, &staging.path().join(&name))?;
    }
    let folder = workspace.target_dir.join("dist");
    fs::create_dir_all(&folder)?;
    // The tar of macOS and Windows also writes zip files.
    let archive = folder.join(format!("{name}.{}", if OS == "linux" { "tar.gz" } else { "zip" }));
    shell::run(
        command("tar", ["-a", "-c", "-f"]).arg(&archive).arg("-C").arg(staging.path()).arg(&name),
    )?;
    println!("{}", archive.display());
    Ok(())
}

/// Bundles both architectures as one, and returns the command likewise.
fn build_universal(workspace: &Workspace) -> Result<PathBuf> {
    shell::run(command("rustup", ["target", "add"]).args(MAC_TARGETS))?;
    for target in MAC_TARGETS {
        bundle::build(workspace, true, &["--release", "--locked", "--target", target])?;
    }
    nice_plug_xtask::bundle(
        &workspace.target_dir,
        bundle::PACKAGE,
        &["--release".to_owned()],
        true,
    )?;
    let program = workspace.bundled_dir().join(bundle::PACKAGE);
    let halves = MAC_TARGETS.map(|target| workspace.command_path(&format!("{target}/release")));
    shell::run(command("lipo", ["-create", "-output"]).arg(&program).args(halves))?;
    Ok(program)
}
