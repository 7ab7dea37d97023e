//! `cargo xtask install`: puts the plug-ins and the command where the user's programs look.

use std::env;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::folders::Folders;
use crate::workspace::Workspace;
use crate::{bundle, live_audio, shell, uninstall};

const DEMO: &str = "maemi-demo.wav";

pub fn run(workspace: &Workspace) -> Result<()> {
    let folders = Folders::of_this_user()?;
    let live_audio = live_audio::ensure_packages();

    shell::say("Building Maemi; the first time takes a few minutes");
    bundle::run(workspace, &["--release"])?;

    let bundled = workspace.bundled_dir();
    let clap = install(&bundled.join(bundle::CLAP), &folders.clap)?;
    let (vst3, advice) = install_vst3(&bundled.join(bundle::VST3), &folders)?;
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
    if let Some(advice) = advice {
        println!("{advice}");
    }
    let path = env::var_os("PATH").unwrap_or_default();
    if !env::split_paths(&path).any(|dir| dir == folders.command) {
        println!("To run `maemi` by name, add {} to your PATH.", folders.command.display());
    }
    match live_audio {
        Ok(()) => println!("`maemi play` opens it without a host."),
        Err(cause) => {
            println!("`maemi play` was left out: {cause}. Install those and run this again.")
        }
    }
    Ok(())
}

/// Prefers the folder of all users. Returns the new path, and any advice for the user.
fn install_vst3(source: &Path, folders: &Folders) -> Result<(PathBuf, Option<String>)> {
    let Some(shared) = &folders.shared_vst3 else {
        return Ok((install(source, &folders.vst3)?, None));
    };
    if let Ok(installed) = install(source, shared) {
        // A host that scans both would go on loading the older one.
        let older = folders.vst3.join(bundle::VST3);
        let advice = uninstall::remove(&older)
            .err()
            .map(|error| format!("Delete the older copy, {}: {error}", older.display()));
        return Ok((installed, advice));
    }
    let installed = install(source, &folders.vst3)?;
    let advice = format!(
        "Some hosts look only in {}, which could not be written. If yours finds no Maemi or an \
         older one, close it and copy {} there in File Explorer, or run this as administrator.",
        shared.display(),
        installed.display()
    );
    Ok((installed, Some(advice)))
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
    fn the_vst3_goes_to_the_shared_folder_if_it_may_and_otherwise_says_what_to_do() {
        let dir = tempfile::tempdir().unwrap();
        let [source, own, common] = ["Maemi.vst3", "own", "common"].map(|it| dir.path().join(it));
        write(&source.join("Contents/library"), "new");
        let shared = common.join("VST3");
        let folders = Folders {
            clap: own.clone(),
            vst3: own.clone(),
            shared_vst3: Some(shared.clone()),
            command: own.clone(),
        };
        // A file in the way stops even an administrator.
        write(&common, "");
        let (installed, advice) = install_vst3(&source, &folders).unwrap();
        assert_eq!(installed, own.join("Maemi.vst3"));
        assert!(advice.unwrap().contains(shared.to_str().unwrap()));

        fs::remove_file(&common).unwrap();
        assert_eq!(install_vst3(&source, &folders).unwrap(), (shared.join("Maemi.vst3"), None));
        assert!(!installed.exists());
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
