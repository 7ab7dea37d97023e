//! `cargo xtask bundle`: one build of the command and the plug-in, and the bundles round that.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::target::{System, Target};
use crate::toolchain::Toolchain;
use crate::workspace::Workspace;
use crate::{live_audio, mac, shell};

pub const PACKAGE: &str = "maemi";
pub const CLAP: &str = "Maemi.clap";
pub const VST3: &str = "Maemi.vst3";

pub fn run(workspace: &Workspace, cargo_options: &[&str]) -> Result<()> {
    let mut options = cargo_options.to_vec();
    let target = take(&mut options, "--target").map_or(Ok(Target::host()), Target::parse)?;
    let profile_dir = match take(&mut options.clone(), "--profile") {
        None if options.contains(&"--release") || options.contains(&"-r") => "release",
        None | Some("dev") => "debug",
        Some(profile) => profile,
    };
    let toolchain = Toolchain::ensure(workspace, target)?;
    build(&toolchain, &options)?;
    let (products, folder) = (toolchain.products(profile_dir), workspace.bundled_dir());
    wrap(target, &products.join(target.library_file()), &folder)?;
    let command = target.command_file();
    copy(&products.join(command), &folder.join(command.replace(PACKAGE, "Maemi")))?;
    eprintln!("Made {CLAP} and {VST3} in {}", folder.display());
    Ok(())
}

/// Removes an option in either of its spellings, and returns its value.
fn take<'a>(options: &mut Vec<&'a str>, name: &str) -> Option<&'a str> {
    let index = options.iter().position(|word| word.split('=').next() == Some(name))?;
    let joined = options.remove(index).split_once('=').map(|(_, value)| value);
    joined.or_else(|| (index < options.len()).then(|| options.remove(index)))
}

/// Both in one call, because Cargo then compiles all that they share only once. The command has
/// live audio wherever that can be built.
pub fn build(toolchain: &Toolchain, cargo_options: &[&str]) -> Result<()> {
    let mut build = toolchain.cargo(["build", "--package", PACKAGE, "--package", "maemi-plugin"]);
    if live_audio::can_be_built(toolchain.target) {
        build.args(live_audio::FEATURE);
    }
    shell::run(build.args(cargo_options))
}

/// Makes both bundles in `folder`, in place of any earlier ones.
pub fn wrap(target: Target, library: &Path, folder: &Path) -> Result<()> {
    for (bundle, inside) in [(CLAP, clap_library(target)), (VST3, vst3_library(target))] {
        let bundle = folder.join(bundle);
        crate::uninstall::remove(&bundle)
            .with_context(|| format!("cannot replace {}", bundle.display()))?;
        copy(library, &folder.join(inside))?;
        if target.system == System::Mac {
            mac::describe(&bundle)?;
            mac::sign(&bundle)?;
        }
    }
    Ok(())
}

fn copy(source: &Path, destination: &Path) -> Result<()> {
    let cannot = || format!("cannot copy {} to {}", source.display(), destination.display());
    fs::create_dir_all(destination.parent().with_context(cannot)?).with_context(cannot)?;
    fs::copy(source, destination).map(drop).with_context(cannot)
}

/// The library itself, which on macOS lies inside a folder.
pub fn clap_library(target: Target) -> PathBuf {
    if target.system == System::Mac { Path::new(CLAP).join(mac::EXECUTABLE) } else { CLAP.into() }
}

/// The names are those of the VST3 specification's plug-in format structure.
fn vst3_library(target: Target) -> PathBuf {
    Path::new(VST3).join(match (target.system, target.architecture) {
        (System::Mac, _) => mac::EXECUTABLE.to_owned(),
        (System::Linux, "x86") => "Contents/i386-linux/Maemi.so".to_owned(),
        (System::Linux, other) => format!("Contents/{other}-linux/Maemi.so"),
        (System::Windows, "aarch64") => format!("Contents/arm64-win/{VST3}"),
        (System::Windows, other) => format!("Contents/{other}-win/{VST3}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_finds_the_library_where_its_specification_says() {
        for (triple, inside) in [
            ("x86_64-unknown-linux-gnu", "x86_64-linux/Maemi.so"),
            ("i686-unknown-linux-gnu", "i386-linux/Maemi.so"),
            ("aarch64-unknown-linux-gnu", "aarch64-linux/Maemi.so"),
            ("x86_64-pc-windows-gnu", "x86_64-win/Maemi.vst3"),
            ("aarch64-pc-windows-msvc", "arm64-win/Maemi.vst3"),
            ("aarch64-apple-darwin", "MacOS/Maemi"),
        ] {
            let expected = Path::new("Maemi.vst3/Contents").join(inside);
            assert_eq!(vst3_library(Target::parse(triple).unwrap()), expected);
        }
    }

    #[test]
    fn a_target_is_taken_in_either_spelling_and_the_rest_is_left() {
        for words in ["--target-dir d --target t -r", "--target-dir d --target=t -r"] {
            let mut options = words.split(' ').collect();
            assert_eq!(take(&mut options, "--target"), Some("t"));
            assert_eq!(options, ["--target-dir", "d", "-r"]);
        }
    }
}
