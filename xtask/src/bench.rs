//! `cargo xtask bench`: Maemi beside the paper's graph in SuperCollider and in Faust.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::Result;
use tempfile::TempDir;

use crate::shell::{self, command};
use crate::workspace::Workspace;
use crate::{bundle, system};

const RATE_HZ: f64 = 48_000.0;
const RUNS: usize = 3;

/// Notes that start together and are held.
#[derive(Clone, Copy)]
struct Chord {
    first_note: u8,
    voices: u8,
    hold_s: u32,
}

const FULL: Chord = Chord { first_note: 36, voices: 64, hold_s: 60 };
const ONE: Chord = Chord { first_note: 76, voices: 1, hold_s: 300 };
const FOREST_S: u32 = 30;
const EIGHT_ROUTES: &str = "[routes]
lfo1.brightness = 30
lfo1.transpose = 0.2
lfo2.abdomen_volume = 10
lfo2.pan = 30
envelope.plate_ring = 20
velocity.gain = -3
key.jitter = 10
random.tympanal_area = 10";

impl Chord {
    fn arguments(self) -> [String; 3] {
        [self.hold_s, self.first_note.into(), self.voices.into()].map(|number| number.to_string())
    }

    fn voice_seconds(self) -> f64 {
        f64::from(self.voices) * f64::from(self.hold_s)
    }

    /// With one tick a beat, and two beats a second.
    fn midi_file(self) -> Vec<u8> {
        let notes = (0..self.voices).flat_map(|n| [0, 0x90, self.first_note + n, 100]);
        let ticks = 2 * self.hold_s;
        let track: Vec<u8> =
            notes.chain([0x80 | (ticks >> 7) as u8, ticks as u8 & 0x7f, 0xff, 0x2f, 0]).collect();
        [b"MThd\0\0\0\x06\0\0\0\x01\0\x01MTrk", &(track.len() as u32).to_be_bytes()[..], &track]
            .concat()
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
    let scratch = TempDir::new()?;
    let (folder, maemi) = (scratch.path(), workspace.command_path("release"));
    let render = || {
        let mut render = command(&maemi, ["render", "-o"]);
        render.arg(folder.join("maemi.wav"));
        render
    };
    let play_with = |chord: Chord, sound: &str| {
        let (song, preset) = (folder.join("song.mid"), folder.join("preset.toml"));
        fs::write(&song, chord.midi_file())?;
        fs::write(&preset, format!("name = 'Bench'\n{sound}"))?;
        nanoseconds(render().arg(song).arg("--preset").arg(preset), chord.voice_seconds())
    };
    let play = |chord| play_with(chord, "");

    shell::say("Measuring");
    let reference = supercollider(folder, FULL)?;
    let row = |work: &str, ns: f64| println!("{work:<36}{ns:>9.2}{:>12.1}×", reference / ns);
    println!("{:<36}{:>9}{:>13}", "ns for one voice and one sample", "ns", "speed");
    row("SuperCollider, 64 voices", reference);
    row("SuperCollider, one voice", supercollider(folder, ONE)?);
    row("Faust, 64 voices", faust(folder, FULL)?);
    row("Maemi, 64 voices", play(FULL)?);
    row("Maemi, 64 voices, eight routes", play_with(FULL, EIGHT_ROUTES)?);
    let one_ns = play(ONE)?;
    row("Maemi, one voice", one_ns);
    let outdoors_ns = play_with(ONE, "distance = 100\nreverb = 50")? - one_ns;
    println!("The outdoors takes {:.2} % of one core", outdoors_ns * RATE_HZ / 1e7);
    let forest = ["--preset", "Summer Chorus", "--set", "gate_fade=5", "--hold"];
    let forest_ns =
        nanoseconds(render().args(forest).arg(FOREST_S.to_string()), 1000.0 * f64::from(FOREST_S))?;
    row("Maemi, Summer Chorus", forest_ns);
    println!("Summer Chorus takes {:.0} % of one core", forest_ns * RATE_HZ / 1e4);
    shell::run(
        workspace
            .cargo(["bench", "--quiet", "--bench", "real_time"])
            .env("MAEMI_CLAP", workspace.clap_library()),
    )
}

/// The quickest of a few whole runs, for one voice and one sample.
fn nanoseconds(command: &mut Command, voice_seconds: f64) -> Result<f64> {
    let mut best_s = f64::INFINITY;
    for _ in 0..RUNS {
        let start = Instant::now();
        shell::read(command)?;
        best_s = best_s.min(start.elapsed().as_secs_f64());
    }
    Ok(best_s * 1e9 / (voice_seconds * RATE_HZ))
}

fn supercollider(folder: &Path, chord: Chord) -> Result<f64> {
    let score = folder.join("score.osc");
    // sclang hangs on an error in its script, and wants a screen unless it is told otherwise.
    let mut sclang = command("timeout", ["60", "sclang", "benches/cicada.scd"]);
    sclang
        .envs([("QT_QPA_PLATFORM", "offscreen"), ("QTWEBENGINE_DISABLE_SANDBOX", "1")])
        .env("HOME", folder);
    shell::read(sclang.arg(&score).args(chord.arguments()))?;
    let mut scsynth = command("scsynth", ["-i", "0", "-o", "2", "-D", "0", "-N"]);
    scsynth
        .arg(score)
        .arg("_")
        .arg(folder.join("supercollider.wav"))
        .args(["48000", "WAV", "float"]);
    nanoseconds(&mut scsynth, chord.voice_seconds())
}

fn faust(folder: &Path, chord: Chord) -> Result<f64> {
    let program = folder.join("faust");
    shell::read(
        command("faust", ["benches/cicada.dsp", "-ftz", "0", "-o"]).arg(folder.join("cicada.h")),
    )?;
    let mut compile =
        command("c++", ["-O3", "-ffast-math", "-march=native", "benches/faust_host.cpp", "-I"]);
    shell::read(compile.arg(folder).arg("-o").arg(&program))?;
    nanoseconds(Command::new(program).args(chord.arguments()), chord.voice_seconds())
}
