//! `cargo xtask sounds`: renders the manual's examples into `assets/sounds`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use flac_codec::encode::{FlacSampleWriter, Options};

use crate::shell;
use crate::workspace::Workspace;

const FOLDER: &str = "assets/sounds";
/// They are part of every clone and every archive.
const MAX_BYTES: u64 = 2_000_000;
/// Each file's name, its channels, and what `maemi render` is told.
const SOUNDS: [(&str, u8, &str); 8] = [
    ("minminzemi", 1, "--preset minminzemi --hold 2.8"),
    ("higurashi", 1, "--preset higurashi --hold 3"),
    ("cicada-orni", 1, "--preset cicada-orni --hold 2"),
    ("soprano-call", 1, "--preset init --hold 2"),
    ("melody", 1, "assets/demo.mid --rate 12000"),
    ("falling-star", 1, "--preset falling-star --hold 1.5"),
    ("bottlenose", 1, "--preset bottlenose"),
    ("summer-chorus", 2, "--preset summer-chorus --loop --hold 3"),
];
/// The folk tune of docs/recipes.md, one part for each channel of its MIDI file.
const ARIRANG: [&str; 3] = [
    "--preset minmin-lead",
    "--preset higurashi-keys --set gain=-6",
    "--preset aburazemi-bass --set gain=-10",
];
const ARIRANG_RATE_HZ: u32 = 24_000;

pub fn run(workspace: &Workspace) -> Result<()> {
    shell::run(&mut workspace.cargo(["build", "--no-default-features", "--bin", "maemi"]))?;
    fs::create_dir_all(FOLDER)?;
    for (name, channels, words) in SOUNDS {
        render(workspace, &format!("--channels={channels} {words}"), &path_of(name))?;
    }
    write_arirang(workspace)?;
    let mut total_bytes = 0;
    for entry in fs::read_dir(FOLDER)? {
        total_bytes += entry?.metadata()?.len();
    }
    ensure!(total_bytes < MAX_BYTES, "{total_bytes} bytes are more than the limit of {MAX_BYTES}");
    shell::say(&format!("The sounds in {FOLDER} have {} kB together", total_bytes / 1000));
    Ok(())
}

fn path_of(name: &str) -> PathBuf {
    Path::new(FOLDER).join(name).with_extension("flac")
}

fn render(workspace: &Workspace, words: &str, output: &Path) -> Result<()> {
    let mut render =
        shell::command(workspace.command_path("debug"), ["render", "--bits=16", "--rate=44100"]);
    shell::run(render.args(words.split(' ')).arg("--output").arg(output))
}

fn write_arirang(workspace: &Workspace) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let part = scratch.path().join("part.wav");
    let mut mix: Vec<i32> = Vec::new();
    for (channel, words) in (1..).zip(ARIRANG) {
        let song = format!("assets/arirang.mid --midi-channels={channel}");
        render(workspace, &format!("{song} --channels=1 --rate={ARIRANG_RATE_HZ} {words}"), &part)?;
        let mut reader = hound::WavReader::open(&part)?;
        mix.resize(mix.len().max(reader.len() as usize), 0);
        for (sum, sample) in mix.iter_mut().zip(reader.samples::<i32>()) {
            *sum += sample?;
        }
    }
    ensure!(mix.iter().all(|&sample| i16::try_from(sample).is_ok()), "the folk tune clips");
    let options = Options::best().overwrite();
    let mut writer =
        FlacSampleWriter::create(path_of("arirang"), options, ARIRANG_RATE_HZ, 16, 1, None)?;
    writer.write(&mix)?;
    Ok(writer.finalize()?)
}
