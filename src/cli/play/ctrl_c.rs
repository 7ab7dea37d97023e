//! Ends `maemi play` on Ctrl-C, which the wrapper's own handler swallows while a window is open.

use anyhow::Result;
use signal_hook::consts::SIGINT;

/// Without exit handlers, which would unload OpenGL under the thread that draws.
fn quit() -> ! {
    signal_hook::low_level::exit(128 + SIGINT)
}

/// A blocked signal never reaches the wrapper. Threads inherit the block, so this must come before
/// any is started.
#[cfg(unix)]
pub fn quit_on_it() -> Result<()> {
    use nix::sys::signal::{SigSet, Signal};

    let ctrl_c = SigSet::from(Signal::SIGINT);
    ctrl_c.thread_block()?;
    std::thread::spawn(move || {
        if ctrl_c.wait().is_ok() {
            quit();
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
        quit()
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
