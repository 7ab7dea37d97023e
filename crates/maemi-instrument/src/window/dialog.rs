//! The system's file dialog, on a thread of its own so that neither the editor nor the host waits.

use maemi_editor::FileRequest;
use rfd::AsyncFileDialog;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

/// rfd answers alike for Cancel and for a Linux with neither a portal nor zenity, but nobody
/// cancels this soon.
const SOONEST_CANCEL: Duration = Duration::from_millis(700);

pub fn open(request: FileRequest) -> Option<Receiver<Option<PathBuf>>> {
    if !keep_library_loaded() {
        return None;
    }
    let (answers, receiver) = mpsc::channel();
    let ask = move || {
        let start = Instant::now();
        let path = pollster::block_on(choose(request));
        if path.is_some() || start.elapsed() > SOONEST_CANCEL {
            let _the_editor_may_be_gone = answers.send(path);
        }
    };
    std::thread::Builder::new().name("maemi-dialog".into()).spawn(ask).ok().map(|_| receiver)
}

async fn choose(
    FileRequest { title, extensions, folder, new_name }: FileRequest,
) -> Option<PathBuf> {
    let mut dialog = AsyncFileDialog::new().set_title(title);
    // Linux's patterns heed case, and recorders write ZOOM0001.WAV.
    let spellings =
        |it: &&str| [it.to_string(), it.to_uppercase(), it[..1].to_uppercase() + &it[1..]];
    let count = if cfg!(target_os = "linux") { 3 } else { 1 };
    let patterns: Vec<_> =
        extensions.iter().flat_map(|it| spellings(it).into_iter().take(count)).collect();
    dialog = dialog.add_filter(extensions.join(", "), &patterns);
    if let Some(folder) = folder {
        dialog = dialog.set_directory(folder);
    }
    let file = match new_name {
        Some(name) => dialog.set_file_name(name).save_file().await,
        None => dialog.pick_file().await,
    };
    Some(file?.path().to_owned())
}

/// A dialog cannot be closed from outside, so its thread may outlive the plug-in. Its code must
/// then stay in memory.
#[cfg(unix)]
fn keep_library_loaded() -> bool {
    // SAFETY: the struct holds only pointers, and the name that dladdr puts there lives as long as
    // this library. With NOLOAD, dlopen runs no code.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        let is_found = libc::dladdr(keep_library_loaded as *const _, &mut info) != 0;
        if is_found {
            // This finds nothing in `maemi play`, which is never unloaded.
            libc::dlopen(info.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE);
        }
        is_found
    }
}

#[cfg(windows)]
fn keep_library_loaded() -> bool {
    use windows_sys::Win32::System::LibraryLoader::{
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
    };

    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the second argument is any address in the module, and is not read.
    unsafe {
        GetModuleHandleExW(flags, keep_library_loaded as *const _, &mut std::ptr::null_mut()) != 0
    }
}
