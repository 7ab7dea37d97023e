//! A scratch folder to run the command in, and MIDI files built byte by byte.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const TICKS_PER_BEAT: [u8; 2] = [0, 96];
pub const END_OF_TRACK: [u8; 4] = [0, 0xFF, 0x2F, 0];

/// E5 for one beat.
pub const ONE_NOTE: [u8; 8] = [0, 0x90, 76, 100, 96, 0x80, 76, 64];

pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_be_bytes(), body].concat()
}

/// Each track is given its End of Track.
pub fn midi_file(format: u8, division: [u8; 2], tracks: &[&[u8]]) -> Vec<u8> {
    let header = [0, format, 0, tracks.len() as u8, division[0], division[1]];
    let tracks = tracks.iter().flat_map(|&track| chunk(b"MTrk", &[track, &END_OF_TRACK].concat()));
    chunk(b"MThd", &header).into_iter().chain(tracks).collect()
}

pub fn song(track: &[u8]) -> Vec<u8> {
    midi_file(0, TICKS_PER_BEAT, &[track])
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Where the commands that run here keep the user's presets.
    pub fn presets(&self) -> PathBuf {
        let data = if cfg!(target_os = "macos") { "Library/Application Support" } else { "" };
        self.path(data).join("Maemi/Presets")
    }

    pub fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn file_count(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_maemi"));
        command.args(words.split_whitespace()).current_dir(&self.0);
        // The presets of whoever runs the tests stay out of them.
        command.envs(["HOME", "XDG_DATA_HOME", "APPDATA"].map(|name| (name, self.0.path())));
        command
    }

    /// Expects success with nothing on stderr, and returns stdout.
    pub fn run(&self, words: &str) -> String {
        let [stdout, stderr] = self.run_with_remarks(words);
        assert_eq!(stderr, "", "{words}");
        stdout
    }

    /// Expects success, and returns stdout and stderr.
    fn run_with_remarks(&self, words: &str) -> [String; 2] {
        let output = self.command(words).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert!(output.status.success(), "{words}: {stderr}");
        [stdout, stderr]
    }

    /// Expects failure with one line on stderr, and returns that line.
    pub fn refusal(&self, words: &str) -> String {
        let output = self.command(words).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(matches!(output.status.code(), Some(1 | 2)), "{words}: {}", output.status);
        assert!(output.stdout.is_empty() && stderr.lines().count() == 1, "{words}: {stderr}");
        stderr
    }

    pub fn render(&self, words: &str) -> Sound {
        let (sound, stderr) = self.render_with_remarks(words);
        assert_eq!(stderr, "", "{words}");
        sound
    }

    pub fn render_with_remarks(&self, words: &str) -> (Sound, String) {
        let [summary, stderr] = self.run_with_remarks(&format!("render -o out.wav --json {words}"));
        let mut reader = hound::WavReader::open(self.path("out.wav")).unwrap();
        let spec = reader.spec();
        let samples = match spec.sample_format {
            hound::SampleFormat::Float => reader.samples().map(Result::unwrap).collect(),
            hound::SampleFormat::Int => {
                let scale = 2_f32.powi(i32::from(spec.bits_per_sample) - 1);
                reader.samples::<i32>().map(|sample| sample.unwrap() as f32 / scale).collect()
            }
        };
        (Sound { spec, samples, summary: serde_json::from_str(&summary).unwrap() }, stderr)
    }
}

pub struct Sound {
    pub spec: hound::WavSpec,
    /// Interleaved; 1 is full scale.
    pub samples: Vec<f32>,
    pub summary: Value,
}

impl Sound {
    pub fn length_s(&self) -> f64 {
        let frames = self.samples.len() / usize::from(self.spec.channels);
        frames as f64 / f64::from(self.spec.sample_rate)
    }

    /// The largest difference between two sounds, which must be equally long.
    pub fn distance(&self, other: &Self) -> f32 {
        assert_eq!(self.samples.len(), other.samples.len());
        self.samples.iter().zip(&other.samples).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
    }
}

pub fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}
