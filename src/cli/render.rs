//! `maemi render`: checks everything it can, then plays the song into its files.

use std::fs::File;
use std::io::IsTerminal;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::args::{RenderArgs, Setting};
use super::interrupt::Interrupt;
use super::player::{Ending, MAX_TAIL_S, Player};
use super::progress::Progress;
use super::{plot, print, tell, tuning};
use maemi_engine::engine::{Engine, Event, Speakers};
use maemi_files::midi::{Arrangement, Sequence, Tempo, Wishes, silence_cause, transport_and};
use maemi_files::output::{Kind, Output, cannot_write, is_same_file};
use maemi_files::patch::{Library, Patch, Preset, Programs, Tuning, find_param};
use maemi_files::sound::{
    Bits, Container, Excerpt, Format, Measures, SoundWriter, full_scale, wav,
};

const DEFAULT_VELOCITY: u8 = 100;
const MAX_SONG_S: f64 = 12.0 * 3600.0;
const MIN_LOOP_S: f64 = 0.1;
/// −120 dBFS.
const SILENT_PEAK: f32 = 1e-6;

/// All that is to be rendered, once it has been checked.
struct Job<'a> {
    args: &'a RenderArgs,
    format: Format,
    patch: Patch,
    /// The parameters that the command has set, which program changes leave alone.
    fixed: Vec<usize>,
    tuning: Tuning,
    sequence: Sequence,
    arrangement: Arrangement,
    /// With `--loop`, it takes the place of the sequence.
    looped: Option<Excerpt>,
}

pub fn run(args: &RenderArgs) -> Result<()> {
    let (song, settings) = args.song_and_settings()?;
    let job = Job::new(args, song, &settings)?;
    let engine = job.engine()?;
    job.check_length()
        .with_context(|| song.map_or("--hold".into(), |path| path.display().to_string()))?;
    check_paths(args, song)?;
    let (measures, ending) = job.write_files(engine)?;
    if let Some(song) = song {
        job.remark_on(song);
    }
    job.report(measures, ending)
}

impl<'a> Job<'a> {
    fn new(args: &'a RenderArgs, song: Option<&Path>, settings: &[Setting<'_>]) -> Result<Self> {
        let format = Format::for_file(&args.output, args.rate_hz, args.channels, args.bits)
            .with_context(|| cannot_write(&args.output))?;
        let Preset { mut patch, note, hold_s, .. } = preset(args)?;
        // Starting from off, this shows whether the user has asked for keyswitches.
        let mut asked = Patch::default();
        asked.set_text("keyswitches", "off")?;
        for setting in settings {
            patch.set_text(setting.id, setting.text)?;
            asked.set_text(setting.id, setting.text)?;
        }
        let tuning = tuning::read(args.scale.as_deref(), args.keymap.as_deref())?;
        let key = args.note.unwrap_or(note);
        let velocity = args.velocity.unwrap_or(DEFAULT_VELOCITY);
        let length_s = args.hold_s.unwrap_or(hold_s.into());
        let mut sequence = match song {
            Some(path) => Sequence::read(path)?,
            None => Sequence::single_note(key, velocity, length_s),
        };
        match (args.tempo, song) {
            (Some(beats_per_minute), Some(_)) => sequence.set_first_tempo(beats_per_minute),
            // The single note's hold is a time, and stays.
            (Some(beats_per_minute), None) => {
                sequence.tempo_map = vec![Tempo { time_s: 0.0, beats_per_minute }];
            }
            (None, _) => {}
        }
        let looped = args.is_loop.then_some(Excerpt { key, velocity, length_s, ending_s: None });
        ensure!(
            looped.is_none() || length_s >= MIN_LOOP_S,
            "a loop needs a --hold of {MIN_LOOP_S} s or more"
        );
        let keyswitches = asked.settings().playing.keyswitches;
        let wishes = Wishes { channels: args.midi_channels, keyswitches };
        let arrangement = Arrangement::new(&sequence, &patch.settings(), wishes);
        let mut fixed =
            settings.iter().map(|it| find_param(it.id)).collect::<Result<Vec<_>, _>>()?;
        if arrangement.is_general_midi {
            patch.set_text("keyswitches", "off")?;
            fixed.push(find_param("keyswitches")?);
        }
        Ok(Self { args, format, patch, fixed, tuning, sequence, arrangement, looped })
    }

    /// The sound after each program change that names a preset, with its time.
    fn programs(&self) -> impl Iterator<Item = (f64, Patch)> {
        let changes = &self.arrangement.programs;
        let programs =
            (!changes.is_empty()).then(|| Programs::of(&Library::open(Library::user_folder())));
        changes.iter().filter_map(move |&(time_s, bank, program)| {
            let mut patch = self.patch.clone();
            patch.load(&programs.as_ref()?.get(bank, program)?.patch);
            self.fixed.iter().for_each(|&index| patch.set(index, self.patch.values()[index]));
            Some((time_s, patch))
        })
    }

    fn engine(&self) -> Result<Engine> {
        let Format { rate_hz, channels, .. } = self.format;
        let speakers = if channels > 2 { Speakers::Ring(channels as u8) } else { Speakers::Stereo };
        let mut engine = Engine::with_speakers(rate_hz as f32, speakers);
        self.patch.apply(&mut engine);
        if let Some(beats_per_minute) = self.args.tempo {
            engine.handle(Event::Transport { beats_per_minute, beats: None });
        }
        engine.set_key_table(self.tuning.table());
        engine.set_general_midi(self.arrangement.is_general_midi);
        if let Some(stage) = &self.args.tap {
            let names: Vec<_> = engine.taps().iter().map(|tap| tap.name).collect();
            let index = names.iter().position(|name| name.eq_ignore_ascii_case(stage));
            engine.set_tap(Some(index.with_context(|| {
                format!("--tap: no stage '{stage}'; this model has {}", names.join(", "))
            })?));
        }
        Ok(engine)
    }

    fn check_length(&self) -> Result<()> {
        let (length_s, capacity_s) = (self.sequence.length_s, wav::capacity_s(self.format));
        ensure!(length_s <= MAX_SONG_S, "longer than the limit of {} hours", MAX_SONG_S / 3600.0);
        let needs_wav = self.format.container == Container::Wav || self.args.plot.is_some();
        ensure!(
            length_s <= capacity_s || !needs_wav,
            "{length_s:.0} s is too long: a WAV file ends at 4 GiB, which is {:.0} s in this format; \
             lower --rate, --bits or --channels, or write FLAC with no --plot",
            capacity_s.floor()
        );
        Ok(())
    }

    /// Both files are opened before the work starts, and neither is replaced until both are whole.
    fn write_files(&self, engine: Engine) -> Result<(Measures, Ending)> {
        let args = self.args;
        let interrupt = Interrupt::watch()?;
        let sound = Output::of_kind(&args.output, Kind::Sound)?;
        let picture =
            args.plot.as_deref().map(|path| Output::of_kind(path, Kind::Picture)).transpose()?;
        // The plot is drawn from a WAV file.
        let needs_copy = picture.is_some() && self.format.container != Container::Wav;
        let copy = needs_copy.then(tempfile::tempfile).transpose()?;

        let outcome = self
            .write_sound(engine, sound.file(), copy.as_ref(), &interrupt)
            .with_context(|| cannot_write(&args.output))?;
        if let Some((picture, path)) = picture.as_ref().zip(args.plot.as_deref()) {
            plot::draw(copy.as_ref().unwrap_or(sound.file()), picture.file())
                .with_context(|| cannot_write(path))?;
        }
        interrupt.check()?;
        sound.commit()?;
        picture.map(Output::commit).transpose()?;
        Ok(outcome)
    }

    fn write_sound(
        &self,
        engine: Engine,
        file: &File,
        wav_copy: Option<&File>,
        interrupt: &Interrupt,
    ) -> Result<(Measures, Ending)> {
        let Self { format, sequence: Sequence { length_s, ref tempo_map, .. }, .. } = *self;
        let as_wav = Format { container: Container::Wav, ..format };
        let mut writer = SoundWriter::new(file, format)?;
        let mut copy = wav_copy.map(|file| SoundWriter::new(file, as_wav)).transpose()?;
        let mut progress = Progress::new((length_s * f64::from(format.rate_hz)) as u64);
        let sink = |channels: &[&mut [f32]]| {
            interrupt.check()?;
            progress.advance(channels[0].len());
            copy.iter_mut().try_for_each(|copy| copy.write(channels))?;
            writer.write(channels)
        };
        let ending = if let Some(excerpt) = self.looped {
            excerpt.render(engine, format, sink, |_| interrupt.check())?;
            Ending::Looped
        } else {
            let events = transport_and(tempo_map, self.arrangement.events.iter().copied());
            Player::new(engine, format, self.args.block_frames as usize, sink).play(
                events,
                self.programs(),
                length_s,
            )?
        };
        copy.map(SoundWriter::finish).transpose()?;
        Ok((writer.finish()?, ending))
    }

    fn remark_on(&self, song: &Path) {
        if let [first, others @ ..] = &self.sequence.flaws[..] {
            let more = if others.is_empty() { "" } else { ", and other small flaws" };
            tell(&format!("warning: {}: {first}{more}; rendered all the same", song.display()));
        }
        if let Some(remark) = self.arrangement.remark() {
            tell(&format!("{}: {remark}", song.display()));
        }
    }

    fn report(&self, measures: Measures, ending: Ending) -> Result<()> {
        let peak_db = measures.peak_db();
        let least_peak = match self.format.bits {
            Bits::Float32 => SILENT_PEAK,
            bits => SILENT_PEAK.max(0.5 / full_scale(bits as u16)),
        };
        if measures.peak < least_peak {
            let cause = if self.patch.is_empty_forest() {
                "every species of the forest has a share of 0".to_owned()
            } else {
                silence_cause(&self.arrangement, &self.patch.settings(), self.tuning.table())
            };
            tell(&format!("warning: the sound is silent: {cause}"));
        }
        if ending == Ending::Cut {
            tell(&format!("warning: still sounding {MAX_TAIL_S} s after the song, and cut there"));
        }
        if let Some(over_db) = peak_db.filter(|&db| db > 0.0 && self.format.bits != Bits::Float32) {
            tell(&format!("warning: clipped by {over_db:.1} dB; lower gain, or use --bits 32"));
        }
        let seconds = measures.frames as f64 / f64::from(self.format.rate_hz);
        // To a script, a render that went well says nothing.
        if std::io::stderr().is_terminal() {
            tell(&format!("wrote {seconds:.1} s to {}", self.args.output.display()));
        }
        if !self.args.json {
            return Ok(());
        }
        let notes = self.sequence.note_count();
        print(&format!("{}\n", json!({ "notes": notes, "seconds": seconds, "peak_db": peak_db })))
    }
}

fn preset(args: &RenderArgs) -> Result<Preset> {
    let Some(name) = &args.preset else { return Ok(Preset::default()) };
    let preset = Library::open(Library::user_folder()).find(name)?;
    for warning in &preset.warnings {
        tell(&format!("warning: {warning}"));
    }
    Ok(preset)
}

fn check_paths(args: &RenderArgs, song: Option<&Path>) -> Result<()> {
    let plot = args.plot.as_deref();
    for path in [Some(args.output.as_path()), plot].into_iter().flatten() {
        let inputs = [
            ("song", song),
            ("preset", args.preset.as_deref().filter(|preset| preset.is_file())),
            ("scale", args.scale.as_deref()),
            ("keymap", args.keymap.as_deref()),
        ];
        for (role, input) in inputs {
            let is_read = input.is_some_and(|input| is_same_file(input, path));
            ensure!(!is_read, "{}: it is the {role} being read", cannot_write(path));
        }
        // `-o song.mid` with the WAV's name forgotten would replace a song by one note.
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        ensure!(
            !matches!(extension.to_str(), Some("mid" | "midi" | "kar" | "rmi")),
            "{}: that is the name of a MIDI file",
            cannot_write(path)
        );
    }
    ensure!(
        !plot.is_some_and(|plot| is_same_file(plot, &args.output)),
        "--output and --plot name the same file"
    );
    Ok(())
}
