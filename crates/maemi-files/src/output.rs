//! A file that takes its name only once it is complete, so that a failure spoils nothing.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

/// Dropping it without [`Output::commit`] leaves no trace.
pub struct Output {
    /// As the user typed it.
    name: PathBuf,
    draft: Draft,
}

enum Draft {
    /// In the target's folder, because a rename is atomic only within one file system.
    Beside { file: NamedTempFile, target: PathBuf },
    /// For a pipe or a device, which cannot seek and must not be replaced.
    Spooled { file: File, stream: File },
}

impl Output {
    pub fn create(path: &Path) -> Result<Self> {
        let draft = Draft::create(path).with_context(|| cannot_write(path))?;
        Ok(Self { name: path.to_owned(), draft })
    }

    pub fn file(&self) -> &File {
        match &self.draft {
            Draft::Beside { file, .. } => file.as_file(),
            Draft::Spooled { file, .. } => file,
        }
    }

    pub fn commit(self) -> Result<()> {
        self.draft.commit().with_context(|| cannot_write(&self.name))
    }
}

impl Draft {
    fn create(path: &Path) -> io::Result<Self> {
        // A rename would replace even a read-only file, so first ask whether it may be written.
        let permissions = match OpenOptions::new().write(true).open(path) {
            Ok(stream) => {
                let metadata = stream.metadata()?;
                if !metadata.is_file() {
                    return Ok(Self::Spooled { file: tempfile::tempfile()?, stream });
                }
                Some(metadata.permissions())
            }
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let target = resolve(path)?;
        // Opened here because tempfile's own files are readable by their owner alone.
        let file = tempfile::Builder::new()
            .prefix("maemi-")
            .suffix(".part")
            .make_in(folder_of(&target), |draft| File::create_new(draft))?;
        if let Some(permissions) = permissions {
            // Some file systems have no permissions, which is no reason to refuse the file.
            let _ = file.as_file().set_permissions(permissions);
        }
        Ok(Self::Beside { file, target })
    }

    fn commit(self) -> io::Result<()> {
        match self {
            Self::Beside { file, target } => file.persist(target).map(drop).map_err(Into::into),
            Self::Spooled { mut file, mut stream } => {
                file.rewind()?;
                io::copy(&mut file, &mut stream).map(drop)
            }
        }
    }
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// Whether two names lead to one file, which need not exist yet.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((resolve(one), resolve(other)), (Ok(one), Ok(other)) if one == other)
}

/// Follows links, so that writing through one changes its target and keeps the link.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|error| {
        let is_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let name = path.file_name().filter(|_| !is_folder).ok_or(error)?;
        Ok(fs::canonicalize(folder_of(path))?.join(name))
    })
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
