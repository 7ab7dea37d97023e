//! `cargo xtask install`: puts the plug-ins and the command where the user's programs look.

use std::env;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::folders::Folders;
use crate::workspace::{Workspace, command_file_name};
use crate::{bundle, live_audio, shell};

const DEMO: &str = "maemi-demo.wav";

pub fn run(workspace: &Workspace) -> Result<()> {
    let folders = Folders::of_this_user()?;
    let live_audio = live_audio::ensure_packages();

    shell::say("Building Maemi; the first time takes a few minutes");
    bundle::run(workspace, &["--release"])?;

    let bundled = workspace.bundled_dir();
    let clap = install(&bundled.join(bundle::CLAP), &folders.clap)?;
    let vst3 = install(&bundled.join(bundle::VST3), &folders.vst3)?;
    let command = install(&workspace.command_path("release"), &folders.command)?;

    shell::say("Rendering a demo call");
    let demo = env::current_dir()?.join(DEMO);
    shell::run(shell::command(&command, ["render", "-o"]).arg(&demo))?;

    println!("\nMaemi is installed.");
    println!("  CLAP     {}", clap.display());
    println!("  VST3     {}", vst3.display());
    println!("  Command  {}", command.display());
    println!("  Demo     {}", demo.display());
    println!("Rescan plug-ins in your host, load Maemi and hold E5 (note 76).");
    let path = env::var_os("PATH").unwrap_or_default();
    if !env::split_paths(&path).any(|dir| dir == folders.command) {
        println!(
            "To run `{}` by name, add {} to your PATH.",
            command_file_name(),
            folders.command.display()
        );
    }
    match live_audio {
        Ok(()) => println!("`maemi play` opens it without a host."),
        Err(cause) => {
            println!("`maemi play` was left out: {cause}. Install those and run this again.")
        }
    }
    Ok(())
}

/// Copies a file or a bundle into `folder`, in place of any earlier one, and returns its new path.
pub fn install(source: &Path, folder: &Path) -> Result<PathBuf> {
    let name = source.file_name().context("nothing to install")?;
    let destination = folder.join(name);
    replace(source, folder, &destination).with_context(|| {
        format!(
            "cannot copy {} to {} (if a host has it loaded, close the host)",
            source.display(),
            destination.display()
        )
    })?;
    Ok(destination)
}

/// Copies beside the destination and then renames. Writing over a library would crash a host
/// that has it loaded, and a failed copy must leave the earlier version working.
fn replace(source: &Path, folder: &Path, destination: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let staging = tempfile::tempdir_in(folder)?;
    let (new, old) = (staging.path().join("new"), staging.path().join("old"));
    copy_tree(source, &new)?;

    let had_old = destination.symlink_metadata().is_ok();
    if had_old {
        fs::rename(destination, &old)?;
    }
    let renamed = fs::rename(&new, destination);
    if renamed.is_err() && had_old {
        fs::rename(&old, destination)?;
    }
    renamed
}

fn copy_tree(source: &Path, destination: &Path) -> io::Result<()> {
    if !source.is_dir() {
        return fs::copy(source, destination).map(drop);
    }
    fs::create_dir(destination)?;
    for entry in fs::read_dir(source)? {
        let entry = entry?;
        copy_tree(&entry.path(), &destination.join(entry.file_name()))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(path: &Path, text: &str) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    #[test]
    fn a_bundle_replaces_its_earlier_version_and_nothing_else() {
        let dir = tempfile::tempdir().unwrap();
        let (source, folder) = (dir.path().join("Maemi.vst3"), dir.path().join("plugins"));
        write(&source.join("Contents/arch/Maemi.so"), "new");
        write(&folder.join("Maemi.vst3/Contents/stale"), "old");
        write(&folder.join("Other.vst3"), "other");

        let installed = install(&source, &folder).unwrap();

        assert_eq!(installed, folder.join("Maemi.vst3"));
        let library = installed.join("Contents/arch/Maemi.so");
        assert_eq!(fs::read(library).unwrap(), b"new");
        assert!(!installed.join("Contents/stale").exists());
        assert_eq!(fs::read(folder.join("Other.vst3")).unwrap(), b"other");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    }

    #[test]
    fn a_failed_copy_leaves_the_earlier_version() {
        let dir = tempfile::tempdir().unwrap();
        let folder = dir.path().join("plugins");
        write(&folder.join("Maemi.clap"), "old");

        assert!(install(&dir.path().join("Maemi.clap"), &folder).is_err());

        assert_eq!(fs::read(folder.join("Maemi.clap")).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_file_in_use_is_not_written_over_and_stays_executable() {
        use std::os::unix::fs::PermissionsExt;

        let dir = tempfile::tempdir().unwrap();
        let (source, folder) = (dir.path().join("maemi"), dir.path().join("not/yet/made"));
        write(&source, "old");
        fs::set_permissions(&source, fs::Permissions::from_mode(0o755)).unwrap();
        let in_use = fs::File::open(install(&source, &folder).unwrap()).unwrap();

        write(&source, "new");
        let installed = install(&source, &folder).unwrap();

        assert_eq!(io::read_to_string(in_use).unwrap(), "old");
        assert_eq!(fs::read(&installed).unwrap(), b"new");
        let mode = installed.metadata().unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o755);
    }
}
