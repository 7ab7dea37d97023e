//! `cargo xtask dist`: one archive with both bundles, the command, a read-me and the manual.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use tempfile::TempDir;

use crate::install::install;
use crate::shell::{self, command};
use crate::target::{MAC_ARM, MAC_INTEL, System, Target};
use crate::toolchain::{self, Toolchain};
use crate::workspace::Workspace;
use crate::{bundle, links, live_audio, mac, system};

const BUILD: [&str; 2] = ["--release", "--locked"];
/// The manual links to pictures and songs in `assets`.
const DOCUMENTS: [&str; 5] = ["LICENSE-APACHE", "LICENSE-MIT", "README.md", "assets", "docs"];

pub fn run(workspace: &Workspace, target: Target) -> Result<()> {
    toolchain::ensure_can_link(target)?;
    if target.system == System::Windows {
        system::ensure_debian_packages(&["zip"])?;
    }
    let (target, products) = if target.system == System::Mac && target.triple.is_none() {
        (Target { architecture: "universal", ..target }, build_universal(workspace)?)
    } else {
        (target, build(workspace, target)?)
    };
    let archive = pack(target, &products, &workspace.target_dir.join("dist"))?;
    if target.system == System::Mac {
        mac::notarise(&archive)?;
    }
    println!("{}", archive.display());
    Ok(())
}

/// Returns the folder with the command and the plug-in's library.
fn build(workspace: &Workspace, target: Target) -> Result<PathBuf> {
    if !target.is_foreign() {
        live_audio::ensure_packages()?;
    }
    let toolchain = Toolchain::ensure(workspace, target)?;
    bundle::build(&toolchain, &BUILD)?;
    Ok(toolchain.products("release"))
}

fn build_universal(workspace: &Workspace) -> Result<PathBuf> {
    let [arm, intel] = [MAC_ARM, MAC_INTEL].map(|triple| build(workspace, Target::parse(triple)?));
    let (halves, products) = ([arm?, intel?], workspace.target_dir.join("universal"));
    fs::create_dir_all(&products)?;
    for file in [Target::host().command_file(), Target::host().library_file()] {
        let mut lipo = command("lipo", ["-create", "-output"]);
        shell::run(lipo.arg(products.join(file)).args(halves.iter().map(|half| half.join(file))))?;
    }
    Ok(products)
}

/// Makes the archive in `folder` from what Cargo left in `products`, and returns its path.
pub fn pack(target: Target, products: &Path, folder: &Path) -> Result<PathBuf> {
    links::check(target, products)?;
    let version = env!("CARGO_PKG_VERSION");
    let name = format!("maemi-{version}-{}-{}", target.system_name(), target.architecture);
    fs::create_dir_all(folder)?;
    let staging = TempDir::new_in(folder)?;
    let contents = staging.path().join(&name);
    fill(target, products, &contents)?;

    let file = name.clone() + if target.system == System::Linux { ".tar.gz" } else { ".zip" };
    let mut archiver = match target.system {
        System::Mac => command("ditto", ["-c", "-k", "--keepParent", &name, &file]),
        System::Windows if !cfg!(windows) => command("zip", ["-q", "-r", &file, &name]),
        // The tar of Windows also writes zip files.
        _ => command("tar", ["-a", "-c", "-f", &file, &name]),
    };
    shell::run(archiver.current_dir(&staging))?;
    fs::rename(staging.path().join(&file), folder.join(&file))?;
    Ok(folder.join(file))
}

fn fill(target: Target, products: &Path, contents: &Path) -> Result<()> {
    bundle::wrap(target, &products.join(target.library_file()), contents)?;
    let program = install(&products.join(target.command_file()), contents)?;
    if target.system == System::Mac {
        mac::sign(&program)?;
    }
    for document in DOCUMENTS {
        install(document.as_ref(), contents)?;
    }
    for entry in fs::read_dir(Path::new("xtask/archive").join(target.system_name()))? {
        let path = install(&entry?.path(), contents)?;
        if target.system == System::Windows {
            fs::write(&path, fs::read_to_string(&path)?.replace('\n', "\r\n"))?;
        }
    }
    Ok(())
}
