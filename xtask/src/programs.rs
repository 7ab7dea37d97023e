//! Builds tests without running them, so that the caller decides how they run.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::shell;

/// Started first, so that all end at about the same time.
pub const LONGEST: [&str; 4] = ["sound", "clap", "editor", "cli"];

/// Runs a `cargo build`, and returns the name and path of each program of tests, the longest first.
pub fn build(cargo: &mut Command) -> Result<Vec<(String, PathBuf)>> {
    cargo.arg("--message-format=json-render-diagnostics").stderr(Stdio::inherit());
    let mut programs = Vec::new();
    for line in shell::read(cargo)?.lines() {
        let message: Value = serde_json::from_str(line)?;
        if let Some(path) =
            message["executable"].as_str().filter(|_| message["profile"]["test"] == true)
        {
            let name = message["target"]["name"].as_str().context("a test has no name")?;
            programs.push((name.to_owned(), PathBuf::from(path)));
        }
    }
    let rank = |name: &str| LONGEST.iter().position(|long| *long == name).unwrap_or(usize::MAX);
    programs.sort_by_key(|(name, _)| rank(name));
    Ok(programs)
}
