//! Turns Ctrl-C into an ordinary error, so that half-written files are removed on the way out.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Result, ensure};

pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn watch() -> Result<Self> {
        let is_raised = Arc::new(AtomicBool::new(false));
        raise_on_ctrl_c(&is_raised)?;
        Ok(Self(is_raised))
    }

    pub fn check(&self) -> Result<()> {
        ensure!(!self.0.load(Ordering::Relaxed), "interrupted");
        Ok(())
    }
}

/// A second signal ends the process at once, in case a write is blocked.
#[cfg(not(windows))]
fn raise_on_ctrl_c(is_raised: &Arc<AtomicBool>) -> Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::flag;

    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_default(signal, Arc::clone(is_raised))?;
        flag::register(signal, Arc::clone(is_raised))?;
    }
    Ok(())
}

/// Windows has events of the console in place of signals, and signal-hook crashes under Wine.
#[cfg(windows)]
fn raise_on_ctrl_c(is_raised: &Arc<AtomicBool>) -> Result<()> {
    let is_raised = Arc::clone(is_raised);
    Ok(ctrlc::set_handler(move || {
        if is_raised.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
    })?)
}
