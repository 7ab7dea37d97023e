//! Ends `maemi play` on Ctrl-C, which the wrapper's own handler swallows while a window is open.

use anyhow::Result;

/// Without exit handlers, which would unload OpenGL under the thread that draws.
fn quit(signal: i32) -> ! {
    maemi_files::output::discard_drafts();
    signal_hook::low_level::exit(128 + signal)
}

/// A blocked signal never reaches the wrapper. Threads inherit the block, so this must come before
/// any is started.
#[cfg(unix)]
pub fn quit_on_it() -> Result<()> {
    use nix::sys::signal::{SigSet, Signal};

    let signals = crate::cli::interrupt::ending_signals().into_iter();
    let ctrl_c: SigSet = signals.flat_map(Signal::try_from).collect();
    ctrl_c.thread_block()?;
    std::thread::spawn(move || {
        if let Ok(signal) = ctrl_c.wait() {
            quit(signal as i32);
        }
    });
    Ok(())
}

/// Windows asks the newest handler first, and the wrapper adds its own at a moment that it does
/// not tell. So ours keeps moving to the front.
#[cfg(windows)]
pub fn quit_on_it() -> Result<()> {
    use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;

    extern "system" fn handler(_: u32) -> i32 {
        quit(signal_hook::consts::SIGINT)
    }
    std::thread::Builder::new().spawn(|| {
        loop {
            for is_added in [false, true] {
                // SAFETY: the handler is a plain function, which any thread may run at any time.
                unsafe { SetConsoleCtrlHandler(Some(handler), is_added.into()) };
            }
            std::thread::sleep(std::time::Duration::from_millis(500));
        }
    })?;
    Ok(())
}
