//! Reads a whole file, up to a limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// `None` if the file is larger. Counting what is read also bounds a pipe, which has no size.
pub fn read_at_most(path: &Path, max_mib: u64) -> io::Result<Option<Vec<u8>>> {
    let (max_bytes, mut bytes) = (max_mib << 20, Vec::new());
    File::open(path)?.take(max_bytes + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= max_bytes).then_some(bytes))
}
