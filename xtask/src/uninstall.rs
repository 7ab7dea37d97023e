//! `cargo xtask uninstall`: removes what `install` put in place, and nothing that the user made.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::bundle;
use crate::folders::Folders;
use crate::target::Target;

pub fn run() -> Result<()> {
    remove_from(&Folders::of_this_user()?)
}

/// One that cannot be removed does not keep the others.
fn remove_from(folders: &Folders) -> Result<()> {
    let (mut removed, mut failed) = (0, 0);
    let shared = folders.shared_vst3.as_ref().map(|folder| folder.join(bundle::VST3));
    let own = [
        folders.clap.join(bundle::CLAP),
        folders.vst3.join(bundle::VST3),
        folders.command.join(Target::host().command_file()),
    ];
    for path in own.into_iter().chain(shared) {
        match remove(&path).with_context(|| format!("cannot remove {}", path.display())) {
            Ok(false) => {}
            Ok(true) => {
                println!("Removed {}", path.display());
                removed += 1;
            }
            Err(error) => {
                eprintln!("error: {error:#}");
                failed += 1;
            }
        }
    }
    ensure!(
        failed == 0,
        "some of Maemi is still installed; close any host that has it loaded, or remove it as administrator"
    );
    println!("{}", if removed == 0 { "Maemi is not installed." } else { "Your presets are kept." });
    Ok(())
}

/// Tells whether it was there. A link is removed, and not what it leads to.
pub fn remove(path: &Path) -> io::Result<bool> {
    match path.symlink_metadata() {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path).map(|()| true),
        Ok(_) => fs::remove_file(path).map(|()| true),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_maemi_goes_and_a_second_run_is_no_error() {
        let dir = tempfile::tempdir().unwrap();
        let root = dir.path().to_owned();
        fs::create_dir_all(root.join("Maemi.vst3/Contents")).unwrap();
        fs::create_dir_all(root.join("own/Maemi.vst3")).unwrap();
        for name in [
            "Maemi.clap",
            "Maemi.vst3/Contents/Maemi.so",
            Target::host().command_file(),
            "Other.clap",
        ] {
            fs::write(root.join(name), "").unwrap();
        }
        let folders = Folders {
            clap: root.clone(),
            vst3: root.join("own"),
            shared_vst3: Some(root.clone()),
            command: root.clone(),
        };
        for _ in 0..2 {
            remove_from(&folders).unwrap();
            let entries = fs::read_dir(&root).unwrap();
            let mut left: Vec<_> = entries.map(|it| it.unwrap().file_name()).collect();
            left.sort();
            assert_eq!(left, ["Other.clap", "own"]);
            assert_eq!(fs::read_dir(root.join("own")).unwrap().count(), 0);
        }
    }
}
