//! Checks that what is built needs no library that a user's system may lack.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use object::LittleEndian;
use object::read::pe::PeFile64;

use crate::target::{System, Target};

/// Part of every Windows 10. So are the API sets, whose names start with `api-ms-win-`.
const WINDOWS_LIBRARIES: &str = "advapi32 avrt bcrypt bcryptprimitives combase gdi32 imm32 kernel32 \
    mmdevapi msvcrt ntdll ole32 oleaut32 opengl32 propsys rpcrt4 shcore shell32 shlwapi ucrtbase \
    user32 userenv winmm ws2_32";

/// `products` is the folder in which Cargo left the command and the plug-in's library.
pub fn check(target: Target, products: &Path) -> Result<()> {
    let library = products.join(target.library_file());
    match target.system {
        System::Linux => check_no_audio_libraries(&library),
        System::Windows if target.architecture != "x86" => {
            check_imports(&library)?;
            check_imports(&products.join(target.command_file()))
        }
        _ => Ok(()),
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// The plug-in is built beside the command's audio libraries, and the linker must have left them
/// out: a host on a system without them could not load it.
fn check_no_audio_libraries(path: &Path) -> Result<()> {
    let bytes = read(path)?;
    let text = String::from_utf8_lossy(&bytes);
    for library in ["libasound.so", "libjack.so"] {
        ensure!(!text.contains(library), "{} needs {library}", path.display());
    }
    Ok(())
}

fn check_imports(path: &Path) -> Result<()> {
    let bytes = read(path)?;
    let imports = PeFile64::parse(&*bytes)?.import_table()?.context("it imports nothing")?;
    let mut descriptors = imports.descriptors()?;
    while let Some(descriptor) = descriptors.next()? {
        let name = String::from_utf8_lossy(imports.name(descriptor.name.get(LittleEndian))?);
        ensure!(is_part_of_windows(&name), "{} needs {name}, which Windows lacks", path.display());
    }
    Ok(())
}

fn is_part_of_windows(library: &str) -> bool {
    let name = library.to_lowercase();
    let stem = name.trim_end_matches(".dll");
    stem.starts_with("api-ms-win-") || WINDOWS_LIBRARIES.split(' ').any(|known| known == stem)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_compilers_runtime_is_not_part_of_windows() {
        assert!(is_part_of_windows("KERNEL32.dll"));
        for name in ["libstdc++-6.dll", "libwinpthread-1.dll", "VCRUNTIME140.dll"] {
            assert!(!is_part_of_windows(name), "{name}");
        }
    }
}
