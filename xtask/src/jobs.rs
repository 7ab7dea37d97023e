//! Runs commands side by side, so that one that waits or has a single long test leaves no core idle.

use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::thread;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::shell;

/// More would starve the tests that play in real time.
const AT_ONCE: usize = 2;

/// Runs all of them, in this order, and shows the output of each when it ends.
pub fn run_all(jobs: Vec<(String, Command)>) -> Result<()> {
    let (waiting, failed) = (Mutex::new(jobs.into_iter()), Mutex::new(Vec::new()));
    let next = || waiting.lock().ok()?.next();
    thread::scope(|scope| {
        for _ in 0..AT_ONCE {
            scope.spawn(|| {
                while let Some((name, command)) = next() {
                    if !succeeds(&name, command)
                        && let Ok(mut failed) = failed.lock()
                    {
                        failed.push(name);
                    }
                }
            });
        }
    });
    let failed = failed.into_inner()?;
    ensure!(failed.is_empty(), "these failed: {}", failed.join(", "));
    Ok(())
}

fn succeeds(name: &str, mut command: Command) -> bool {
    let start = Instant::now();
    let output = command.stdin(Stdio::null()).output();
    let text = match &output {
        Ok(output) => {
            String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned()
        }
        Err(error) => format!("cannot start it: {error}"),
    };
    shell::say(&format!("{name}, {} s\n{}\n", start.elapsed().as_secs(), text.trim()));
    output.is_ok_and(|output| output.status.success())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_failure_is_named() {
        let jobs = [("good", "--version"), ("bad", "--no-such-flag"), ("worse", "--nor-this")];
        let jobs = jobs.map(|(name, flag)| (name.to_owned(), shell::cargo([flag])));
        let error = run_all(jobs.into()).unwrap_err().to_string();
        assert!(
            error.contains("bad") && error.contains("worse") && !error.contains("good"),
            "{error}"
        );
    }
}
