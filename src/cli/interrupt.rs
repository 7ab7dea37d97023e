//! Turns Ctrl-C, or the closing of the terminal, into an ordinary error, so that half-written files are removed on the way out.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Result, ensure};
use maemi_files::output::discard_drafts;

const GRACE: Duration = Duration::from_secs(2);

pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn watch() -> Result<Self> {
        let is_raised = Arc::new(AtomicBool::new(false));
        raise_on_ctrl_c(Arc::clone(&is_raised))?;
        Ok(Self(is_raised))
    }

    pub fn check(&self) -> Result<()> {
        ensure!(!self.0.load(Ordering::Relaxed), "interrupted");
        Ok(())
    }
}

/// A second signal ends the process, in case a write is blocked. It first leaves time to clean up, because
/// `timeout` and some shells send each signal twice.
fn is_insisted(is_raised: &AtomicBool) -> bool {
    let is_second = is_raised.swap(true, Ordering::Relaxed);
    if is_second {
        std::thread::sleep(GRACE);
        discard_drafts();
    }
    is_second
}

/// The signals that would end the process. Under `nohup` a hang-up does not.
#[cfg(not(windows))]
pub fn ending_signals() -> Vec<i32> {
    use libc::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    // SAFETY: the struct holds only numbers and pointers, and with a null action nothing is changed.
    let is_ignored = |signal| unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    };
    let others = [SIGHUP, SIGQUIT].into_iter().filter(|&signal| !is_ignored(signal));
    [SIGINT, SIGTERM].into_iter().chain(others).collect()
}

#[cfg(not(windows))]
fn raise_on_ctrl_c(is_raised: Arc<AtomicBool>) -> Result<()> {
    let mut signals = signal_hook::iterator::Signals::new(ending_signals())?;
    std::thread::Builder::new().spawn(move || {
        let signal = signals.forever().find(|_| is_insisted(&is_raised));
        signal.map(signal_hook::low_level::emulate_default_handler)
    })?;
    Ok(())
}

/// Windows has events of the console in place of signals, and signal-hook crashes under Wine.
#[cfg(windows)]
fn raise_on_ctrl_c(is_raised: Arc<AtomicBool>) -> Result<()> {
    Ok(ctrlc::set_handler(move || {
        if is_insisted(&is_raised) {
            std::process::exit(1);
        }
    })?)
}
