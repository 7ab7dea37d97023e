//! `cargo xtask sounds`: renders the manual's examples into `assets/sounds`.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::shell;
use crate::workspace::Workspace;

const FOLDER: &str = "assets/sounds";
/// They are part of every clone and every archive.
const MAX_BYTES: u64 = 2_000_000;
/// Each file's name, its channels, and what `maemi render` is told.
const SOUNDS: [(&str, u8, &str); 8] = [
    ("minminzemi", 1, "--preset minminzemi --hold 3.5"),
    ("higurashi", 1, "--preset higurashi --hold 4"),
    ("cicada-orni", 1, "--preset cicada-orni --hold 2"),
    ("soprano-call", 1, "--preset init --hold 2"),
    ("melody", 1, "assets/demo.mid --rate 24000"),
    ("falling-star", 1, "--preset falling-star --hold 1.5"),
    ("bottlenose", 1, "--preset bottlenose"),
    ("summer-chorus", 2, "--preset summer-chorus --loop --hold 3"),
];

pub fn run(workspace: &Workspace) -> Result<()> {
    shell::run(&mut workspace.cargo(["build", "--no-default-features", "--bin", "maemi"]))?;
    fs::create_dir_all(FOLDER)?;
    let mut total_bytes = 0;
    for (name, channels, words) in SOUNDS {
        let path = Path::new(FOLDER).join(name).with_extension("flac");
        let mut render = shell::command(
            workspace.command_path("debug"),
            ["render", "--bits=16", "--rate=44100"],
        );
        render.arg(format!("--channels={channels}")).args(words.split(' '));
        shell::run(render.arg("--output").arg(&path))?;
        total_bytes += path.metadata()?.len();
    }
    ensure!(total_bytes < MAX_BYTES, "{total_bytes} bytes are more than the limit of {MAX_BYTES}");
    shell::say(&format!("{} sounds in {FOLDER}, {} kB together", SOUNDS.len(), total_bytes / 1000));
    Ok(())
}
