//! What only Windows does: files that are locked while open, and Ctrl-C as an event of a console.

use std::env;
use std::fs::{self, OpenOptions};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::Duration;

use maemi::patch::Library;
use windows_sys::Win32::System::Console::{
    CTRL_C_EVENT, GenerateConsoleCtrlEvent, SetConsoleCtrlHandler,
};
use windows_sys::Win32::System::Threading::CREATE_NO_WINDOW;

use crate::support::Folder;

const FILE_SHARE_READ: u32 = 1;
const FILE_SHARE_WRITE: u32 = 2;

#[test]
fn presets_are_kept_in_appdata() {
    let expected = env::var("APPDATA").unwrap() + r"\Maemi\Presets";
    assert_eq!(Library::user_folder().unwrap().to_str().unwrap(), expected);
}

#[test]
fn a_file_that_is_open_elsewhere_is_kept_and_the_cause_is_named() {
    // The second lets others write, but still not replace it.
    for sharing in [FILE_SHARE_READ, FILE_SHARE_READ | FILE_SHARE_WRITE] {
        let folder = Folder::new();
        folder.write("out.wav", b"precious");
        let player = OpenOptions::new().read(true).share_mode(sharing).open(folder.path("out.wav"));
        let line = folder.refusal("render --hold 0.1 -o out.wav");
        assert!(line.contains("out.wav") && line.contains("open in another program"), "{line}");
        assert_eq!((folder.read("out.wav"), folder.file_count()), (b"precious".to_vec(), 1));
        drop(player.unwrap());
        assert!(folder.render("--hold 0.1").length_s() > 0.1);
    }
}

/// A file and not a pipe, which Wine's own helpers would inherit and hold open.
fn new_log(folder: &Folder) -> fs::File {
    fs::File::create(folder.path("log")).unwrap()
}

fn log(folder: &Folder) -> String {
    String::from_utf8_lossy(&folder.read("log")).into_owned()
}

/// Ctrl-C reaches every program of a console, so the test runs again in a console of its own.
fn in_own_console(test: impl FnOnce()) {
    const MARK: &str = "MAEMI_OWN_CONSOLE";
    if env::var_os(MARK).is_some() {
        // SAFETY: no handler is passed. This lets Ctrl-C through, whatever was inherited.
        unsafe { SetConsoleCtrlHandler(None, 0) };
        return test();
    }
    let mut again = Command::new(env::current_exe().unwrap());
    again.args(["--exact", "--include-ignored", thread::current().name().unwrap()]);
    let folder = Folder::new();
    again.env(MARK, "1").creation_flags(CREATE_NO_WINDOW).stdout(new_log(&folder));
    let status = again.stdin(Stdio::null()).stderr(Stdio::null()).status().unwrap();
    assert!(status.success() && log(&folder).contains("1 passed"), "{}", log(&folder));
}

/// Presses Ctrl-C, and gives the child a minute to end.
fn interrupt(mut child: Child) -> ExitStatus {
    // SAFETY: both take only numbers. The first makes this process ignore what the second sends.
    unsafe {
        SetConsoleCtrlHandler(None, 1);
        assert_ne!(GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0), 0);
    }
    let has_ended = (0..600).any(|_| {
        thread::sleep(Duration::from_millis(100));
        child.try_wait().unwrap().is_some()
    });
    let _already_gone = child.kill();
    assert!(has_ended, "it ignored Ctrl-C");
    child.wait().unwrap()
}

#[test]
fn an_interrupted_render_leaves_no_trace() {
    in_own_console(|| {
        let (folder, remarks) = (Folder::new(), Folder::new());
        folder.write("out.wav", b"precious");
        let mut command = folder.command("render -o out.wav --hold 10000 --block 1");
        let mut child = command.stderr(new_log(&remarks)).spawn().unwrap();
        while folder.file_count() == 1 && child.try_wait().unwrap().is_none() {
            thread::sleep(Duration::from_millis(5));
        }
        assert!(!interrupt(child).success());
        assert!(log(&remarks).contains("interrupted"), "{}", log(&remarks));
        assert_eq!((folder.read("out.wav"), folder.file_count()), (b"precious".to_vec(), 1));
    });
}

#[cfg(feature = "standalone")]
#[test]
#[ignore = "it opens a window and the sound card; `cargo xtask cross` runs it under Wine"]
fn play_starts_with_its_defaults_and_ends_on_ctrl_c() {
    in_own_console(|| {
        let folder = Folder::new();
        let log = || log(&folder);
        let mut command = folder.command("play");
        let mut child = command.stderr(new_log(&folder)).spawn().unwrap();
        while !log().contains("Starting output stream") && child.try_wait().unwrap().is_none() {
            thread::sleep(Duration::from_millis(100));
        }
        thread::sleep(Duration::from_secs(5));
        assert!(child.try_wait().unwrap().is_none() && !log().contains("panicked"), "{}", log());
        assert_eq!(interrupt(child).code(), Some(130), "{}", log());
    });
}
