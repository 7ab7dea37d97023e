//! A file that takes its name only once it is complete, so that a failure spoils nothing.

mod drafts;
mod kind;

pub use drafts::discard_drafts;
pub use kind::Kind;

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use drafts::Listed;
use tempfile::NamedTempFile;

/// Dropping it without [`Output::commit`] leaves no trace.
pub struct Output {
    /// As the user typed it.
    name: PathBuf,
    draft: Draft,
}

enum Draft {
    /// In the target's folder, because a rename is atomic only within one file system.
    Beside { file: NamedTempFile, target: PathBuf, _listed: Listed },
    /// For a pipe or a device, which cannot seek and must not be replaced.
    Spooled { file: File, stream: File },
}

impl Output {
    /// For a path that a user has given. It refuses to replace a file of another kind.
    pub fn of_kind(path: &Path, kind: Kind) -> Result<Self> {
        kind.check(path)?;
        Self::create(path)
    }

    /// For a file of Maemi's own.
    pub fn create(path: &Path) -> Result<Self> {
        let draft = Draft::create(path).map_err(|error| explain(error, path))?;
        Ok(Self { name: path.to_owned(), draft })
    }

    pub fn file(&self) -> &File {
        match &self.draft {
            Draft::Beside { file, .. } => file.as_file(),
            Draft::Spooled { file, .. } => file,
        }
    }

    pub fn commit(self) -> Result<()> {
        self.draft.commit().map_err(|error| explain(error, &self.name))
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
        Ok(Self::Beside { _listed: Listed::new(file.path()), file, target })
    }

    fn commit(self) -> io::Result<()> {
        match self {
            Self::Beside { file, target, _listed } => {
                file.persist(target).map(drop).map_err(Into::into)
            }
            Self::Spooled { mut file, mut stream } => {
                file.rewind()?;
                io::copy(&mut file, &mut stream).map(drop)
            }
        }
    }
}

/// Windows locks a file while it is open, and its own words for that name no remedy.
fn explain(error: io::Error, path: &Path) -> anyhow::Error {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    let may_be_open = matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION));
    let is_writable = path.metadata().is_ok_and(|it| it.is_file() && !it.permissions().readonly());
    let hint = if cfg!(windows) && may_be_open && is_writable {
        " (if it is open in another program, close it there)"
    } else {
        ""
    };
    anyhow::Error::new(error).context(cannot_write(path) + hint)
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
        // Windows cannot name the real folder on some drives, nor can Wine beyond 260 letters.
        let folder = folder_of(path);
        let real = fs::canonicalize(folder).or_else(|error| {
            if folder.is_dir() { std::path::absolute(folder) } else { Err(error) }
        });
        Ok(real?.join(name))
    })
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes a small file in one go, and makes its folder if need be.
pub fn write_whole(path: &Path, text: &str) -> Result<()> {
    fs::create_dir_all(folder_of(path)).with_context(|| cannot_write(path))?;
    let output = Output::create(path)?;
    let mut file = output.file();
    let written = file.write_all(text.as_bytes()).and_then(|()| file.sync_all());
    written.with_context(|| cannot_write(path))?;
    output.commit()
}
