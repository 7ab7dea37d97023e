//! The command line, as clap reads it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, value_parser};

use maemi_engine::dsp::speakers::MAX_CHANNELS;
use maemi_engine::engine::{MAX_RATE_HZ, MIN_RATE_HZ};
use maemi_engine::params::{Param, TextError};
use maemi_files::midi::{Channels, tempo_param};
use maemi_files::sound::Bits;

const MAX_BLOCK_FRAMES: i64 = 1 << 20;

/// A physically modelled cicada
#[derive(Debug, Parser)]
#[command(name = "maemi", version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
#[allow(clippy::large_enum_variant, reason = "a run has only one; on Windows its paths are larger")]
pub enum Command {
    /// Render a MIDI file, or one note, to a WAV or FLAC file
    Render(RenderArgs),
    /// Make a playable species of a recording of a cicada
    Fit(FitArgs),
    /// List every parameter with its range, default and meaning
    Params {
        /// Print a JSON array instead
        #[arg(long)]
        json: bool,
        /// Print the manual's reference page instead
        #[arg(long, conflicts_with = "json")]
        markdown: bool,
    },
    /// List the presets: the factory's, then your own
    Presets {
        /// Print the manual's list of the factory's presets instead
        #[arg(long)]
        markdown: bool,
    },
    /// Print the frequency of each key in a Scala scale
    Tuning {
        #[arg(value_name = "FILE.scl")]
        scale: PathBuf,
        /// Lay the scale on the keys by this map [default: degree 0 on note 60, at 261.626 Hz]
        #[arg(long, value_name = "FILE.kbm")]
        keymap: Option<PathBuf>,
    },
    /// Open the editor with live audio and a MIDI keyboard
    #[command(after_help = PLAY_OPTIONS)]
    Play {
        /// See below
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        options: Vec<String>,
    },
}

/// The framework's wrapper reads these, so clap knows them only as words.
const PLAY_OPTIONS: &str = "\
Audio and MIDI:
  -b, --backend NAME          auto, jack, alsa, core-audio, wasapi, or dummy for no sound [default: auto]
      --output-device NAME    '' lists them [default: the choice under Devices, or the system's]
      --midi-input NAME       '' lists them [default: the choice under Devices, or all keyboards]
      --connect-jack-midi-input PORT
                              The same for JACK
  -r, --sample-rate HZ        JACK sets its own [default: the device's]
  -p, --period-size FRAMES    JACK sets its own [default: the device's nearest to 512]
      --tempo BPM             [default: the last one chosen in the window, or 120]";

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true, args_override_self = true)]
pub struct RenderArgs {
    /// A Standard MIDI File; without one, a single note is played
    #[arg(value_name = "SONG.mid")]
    song: Option<PathBuf>,

    /// The .wav or .flac file to write; it runs until the tail is silent
    #[arg(short, long, value_name = "OUT.wav")]
    pub output: PathBuf,

    /// Play only these channels of the song, such as 1-9,11-16 [default: all but General MIDI's drums]
    #[arg(long, value_name = "LIST")]
    pub midi_channels: Option<Channels>,

    /// The single note's key, 0 to 127; 60 is middle C [default: the preset's]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(0..=127))]
    pub note: Option<u8>,

    /// The single note's velocity, 1 to 127 [default: 100]
    #[arg(long, value_name = "V", value_parser = value_parser!(u8).range(1..=127))]
    pub velocity: Option<u8>,

    /// How long the single note is held [default: the preset's]
    #[arg(long = "hold", value_name = "SECONDS", value_parser = seconds)]
    pub hold_s: Option<f64>,

    /// Make a seamless loop of the single note, exactly as long as --hold; best for a forest
    #[arg(long = "loop")]
    pub is_loop: bool,

    /// The tempo for sync and note values; a song is played faster or slower to start at it [default: the song's, or 120]
    #[arg(long, value_name = "BPM", value_parser = tempo)]
    pub(super) tempo: Option<f64>,

    /// Start from this preset; `maemi presets` lists them [default: Init]
    #[arg(long, value_name = "NAME|FILE")]
    pub preset: Option<PathBuf>,

    /// Tune the keys to a Scala scale
    #[arg(long, value_name = "FILE.scl")]
    pub scale: Option<PathBuf>,

    /// Lay the scale on the keys by this map
    #[arg(long, value_name = "FILE.kbm")]
    pub keymap: Option<PathBuf>,

    /// Set parameters, such as sustain=100% call=manual; `maemi params` lists them
    #[arg(long, value_name = "ID=VALUE", num_args = 1..)]
    set: Vec<OsString>,

    /// Sample rate, 8000 to 768000
    #[arg(long = "rate", value_name = "HZ", default_value_t = 48_000)]
    #[arg(value_parser = value_parser!(u32).range(MIN_RATE_HZ as i64..=MAX_RATE_HZ as i64))]
    pub rate_hz: u32,

    /// Frames asked of the engine at a time; it never changes the sound
    #[arg(long = "block", value_name = "FRAMES", default_value_t = 512)]
    #[arg(value_parser = value_parser!(u32).range(1..=MAX_BLOCK_FRAMES))]
    pub block_frames: u32,

    /// Bits a sample; 32 is floating point [default: 32 for WAV, 24 for FLAC]
    #[arg(long, value_name = "BITS", value_parser = bits())]
    pub bits: Option<Bits>,

    /// 2 is stereo, 1 its mean, and 3 to 16 a ring of speakers for the forest
    #[arg(long, value_name = "N", default_value_t = 2)]
    #[arg(value_parser = value_parser!(u16).range(1..=MAX_CHANNELS as i64))]
    pub channels: u16,

    /// Write a signal from inside the model, such as muscle, in place of the output
    #[arg(long, value_name = "STAGE")]
    pub tap: Option<String>,

    /// Also draw the waveform and the spectrogram
    #[arg(long, value_name = "OUT.png")]
    pub plot: Option<PathBuf>,

    /// Print {"notes": note-ons read, "seconds": length, "peak_db": peak level}
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
pub struct FitArgs {
    /// WAV, FLAC, MP3, Ogg, Opus, AIFF, CAF, a voice memo or a video; 3 hours at most
    #[arg(value_name = "RECORDING")]
    pub recording: PathBuf,
    /// Look from this time on. Up to 30 s are fitted whole, and of more the clearest call
    #[arg(long = "from", value_name = "SECONDS", value_parser = seconds)]
    pub from_s: Option<f64>,
    /// Look up to this time
    #[arg(long = "to", value_name = "SECONDS", value_parser = seconds)]
    pub to_s: Option<f64>,
    /// The channel to fit; 1 is the left [default: the one with the song]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..))]
    pub(super) channel: Option<u8>,
    /// The preset to write
    #[arg(short, long, value_name = "OUT.toml")]
    pub output: PathBuf,
    /// The preset's name [default: the recording's]
    #[arg(long)]
    pub name: Option<String>,
    /// Also draw the recording and the model side by side
    #[arg(long, value_name = "OUT.png")]
    pub plot: Option<PathBuf>,
    /// Search so many times as long, for a slightly closer fit
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u8).range(1..=20))]
    pub patience: u8,
    /// Print the findings as JSON
    #[arg(long)]
    pub json: bool,
}

/// One `ID=VALUE` of `--set`.
#[derive(Debug)]
pub struct Setting<'a> {
    pub id: &'a str,
    pub text: &'a str,
}

impl RenderArgs {
    /// `--set` takes every word up to the next option, so the song may be among its values.
    pub fn song_and_settings(&self) -> Result<(Option<&Path>, Vec<Setting<'_>>)> {
        let mut song = self.song.as_deref();
        let mut settings = Vec::new();
        for word in &self.set {
            let path = Path::new(word);
            let pair = word.to_str().and_then(|word| word.split_once('='));
            if song.is_none() && !settings.is_empty() && (pair.is_none() || path.is_file()) {
                song = Some(path);
                continue;
            }
            let (id, text) = pair.with_context(|| {
                format!("--set takes ID=VALUE, such as sustain=100%, not '{}'", path.display())
            })?;
            settings.push(Setting { id: id.trim(), text: text.trim() });
        }
        if let Some(song) = song {
            ensure!(
                !self.is_loop,
                "--loop makes a loop of a single note and cannot go with the song '{}'",
                song.display()
            );
            ensure!(
                self.note.is_none() && self.velocity.is_none() && self.hold_s.is_none(),
                "--note, --velocity and --hold describe a single note and cannot go with the song '{}'",
                song.display()
            );
        }
        ensure!(
            song.is_some() || self.midi_channels.is_none(),
            "--midi-channels chooses among the channels of a song, and no song is given"
        );
        Ok((song, settings))
    }
}

fn seconds(text: &str) -> Result<f64, String> {
    match Param::real("", "", 0.0, "s").range(0.0, f32::MAX).parse_exactly(text) {
        Ok(seconds) => Ok(seconds),
        Err(cause @ TextError::Ambiguous { .. }) => Err(cause.to_string()),
        // Each use has a limit of its own, and names it.
        Err(_) if text.parse::<f64>().is_ok_and(|it| it.is_finite() && it > 0.0) => {
            Ok(f32::MAX.into())
        }
        Err(_) => {
            Err("expected a number of seconds, 0 or more, or a time such as 2:30 or 10 min".into())
        }
    }
}

pub(super) fn tempo(text: &str) -> Result<f64, TextError> {
    tempo_param().parse_exactly(text)
}

/// Clap's complaint and its tips as one line, without the usage that follows them.
pub fn complaint(error: &clap::Error) -> String {
    let text = error.to_string();
    let paragraphs: Vec<String> = text
        .trim_start_matches("error: ")
        .split("\n\n")
        .take_while(|part| !part.starts_with("Usage:") && !part.starts_with("For more"))
        .map(|part| part.lines().map(str::trim).collect::<Vec<_>>().join(" "))
        .collect();
    paragraphs.join("; ")
}

fn bits() -> impl TypedValueParser<Value = Bits> {
    PossibleValuesParser::new(["16", "24", "32"]).map(|text| match text.as_str() {
        "16" => Bits::Int16,
        "24" => Bits::Int24,
        _ => Bits::Float32,
    })
}
