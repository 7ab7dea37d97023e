//! `cargo xtask bench`: the bundled CLAP plug-in beside the paper's graph in SuperCollider and in Faust.

use std::path::Path;

use anyhow::Result;
use serde_json::json;
use tempfile::TempDir;

use crate::shell::{self, command};
use crate::workspace::Workspace;
use crate::{bundle, system};

/// Notes that start together and are held.
#[derive(Clone, Copy)]
struct Chord {
    first_note: u8,
    voices: u8,
    hold_s: u32,
}

/// The same as in `benches/support/work.rs`.
const FULL: Chord = Chord { first_note: 36, voices: 64, hold_s: 10 };
const ONE: Chord = Chord { first_note: 76, voices: 1, hold_s: 600 };

impl Chord {
    fn arguments(self) -> [String; 3] {
        [self.hold_s, self.first_note.into(), self.voices.into()].map(|number| number.to_string())
    }

    fn voice_seconds(self) -> f64 {
        f64::from(self.voices) * f64::from(self.hold_s)
    }
}

pub fn run(workspace: &Workspace) -> Result<()> {
    system::ensure_debian_packages(&[
        "faust",
        "g++",
        "supercollider-language",
        "supercollider-server",
    ])?;
    bundle::run(workspace, &["--release"])?;
    let bench = |name: &str| {
        let mut bench = workspace.cargo(["bench", "--quiet", "--bench", name]);
        bench.env("MAEMI_CLAP", workspace.clap_library());
        bench.env("MAEMI_NO_AVX512", "1");
        bench
    };
    let scratch = TempDir::new()?;
    let folder = scratch.path();
    let rivals = [
        ("SuperCollider, 64 voices", FULL, supercollider(folder, FULL)?),
        ("SuperCollider, one voice", ONE, supercollider(folder, ONE)?),
        ("Faust, 64 voices", FULL, faust(folder, FULL)?),
    ];
    let rivals = rivals.map(|(name, chord, command)| {
        json!({ "name": name, "voice_seconds": chord.voice_seconds(), "command": command })
    });
    shell::run(bench("speed").arg("--").arg(json!(rivals).to_string()))?;
    shell::run(&mut bench("real_time"))?;
    shell::run(&mut bench("editor_frames"))?;
    shell::run(bench("organs").args(["--no-default-features", "--features", "stopwatch"]))
}

/// The words of the command that plays the chord, and keeps none of its sound.
fn supercollider(folder: &Path, chord: Chord) -> Result<Vec<String>> {
    let score = folder.join(format!("{}.osc", chord.voices));
    // sclang hangs on an error in its script, and wants a screen unless it is told otherwise.
    let mut sclang = command("timeout", ["60", "sclang", "benches/cicada.scd"]);
    sclang
        .envs([("QT_QPA_PLATFORM", "offscreen"), ("QTWEBENGINE_DISABLE_SANDBOX", "1")])
        .env("HOME", folder);
    shell::read(sclang.arg(&score).args(chord.arguments()))?;
    let score = score.to_string_lossy();
    let server = ["scsynth", "-i", "0", "-o", "2", "-D", "0", "-N", &score];
    let sound = ["_", "/dev/null", "48000", "WAV", "float"];
    Ok(server.into_iter().chain(sound).map(String::from).collect())
}

fn faust(folder: &Path, chord: Chord) -> Result<Vec<String>> {
    let program = folder.join("faust");
    shell::read(
        command("faust", ["benches/cicada.dsp", "-ftz", "0", "-o"]).arg(folder.join("cicada.h")),
    )?;
    let mut compile =
        command("c++", ["-O3", "-ffast-math", "-march=native", "benches/faust_host.cpp", "-I"]);
    shell::read(compile.arg(folder).arg("-o").arg(&program))?;
    Ok([program.to_string_lossy().into_owned()].into_iter().chain(chord.arguments()).collect())
}
