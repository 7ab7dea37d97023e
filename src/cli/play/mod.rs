//! `maemi play`: chooses the audio and MIDI devices, then hands over to the framework's wrapper.
//!
//! Left to itself, the wrapper connects no keyboard, asks every device for the same rate and
//! period, runs without sound if it finds no device, and forgets all when it ends.

mod ctrl_c;
mod devices;
mod keyboards;
mod menus;
mod options;
mod timing;

use std::process::Command;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use nice_plug::prelude::nice_export_standalone_with_args;

use super::tell;
use devices::SYSTEM_BACKEND;
use keyboards::{JackPorts, Ports, SystemPorts};
use maemi_files::patch::Library;
use maemi_files::preferences::Preferences;
use maemi_instrument::Maemi;
use maemi_instrument::standalone::{MidiInput, ProjectFile, Standalone};
use menus::{AUTOMATIC, Menus};
use options::Options;

const WITHOUT_SOUND: &str = "`--backend dummy` opens the editor without sound";
/// How often keyboards are looked for, and the project is saved if it has changed.
const ROUND: Duration = Duration::from_millis(500);

enum Backend {
    Jack(JackPorts),
    System,
    Dummy,
}

pub fn run(words: Vec<String>) -> Result<()> {
    let (mut options, standalone) = (Options::parse(words)?, Standalone::default());
    let preferences_file = Preferences::file_beside(Library::user_folder());
    let project = preferences_file
        .as_ref()
        .map(|it| standalone.project_file(it.with_file_name("last-sound.json")));
    ctrl_c::quit_on_it()?;

    let preferences = Preferences::read(preferences_file.as_deref())
        .inspect_err(|it| warn(it))
        .unwrap_or_default();
    options.output = options.output.take().or_else(|| preferred_output(&options, &preferences));
    let has_tempo = options.rest.iter().any(|word| word.starts_with("--tempo="));
    if let Some(bpm) = preferences.tempo_bpm.filter(|_| !has_tempo) {
        options.rest.push(format!("--tempo={bpm}"));
    }
    let backend = choose_backend(&mut options)?;
    ensure!(
        !cfg!(target_os = "linux") || std::env::var_os("DISPLAY").is_some(),
        "no screen for the editor: DISPLAY is not set"
    );
    let _has_what_was_whole =
        project.iter().try_for_each(ProjectFile::load).inspect_err(|it| warn(it));

    let (name, playing, input) = match backend {
        Backend::Jack(_) => ("jack", "Maemi plays through JACK.".to_owned(), &options.jack_input),
        Backend::System => {
            let device = options.output.as_deref().unwrap_or("the system's usual output");
            (SYSTEM_BACKEND, format!("Maemi plays through {device}."), &options.midi_input)
        }
        Backend::Dummy => ("dummy", "Maemi was started without sound.".to_owned(), &None),
    };
    let output =
        options.output.as_deref().unwrap_or(if name == "dummy" { "None" } else { AUTOMATIC });
    let input = input.as_deref().or(preferences.midi_input.as_deref()).unwrap_or(keyboards::ALL);
    let menus = Arc::new(Menus::new(preferences_file, output, &playing, input));
    let words = wrapper_words(name, &options, &standalone.midi);

    let (running, stopped) = mpsc::channel::<()>();
    let (midi, shared) = (standalone.midi.clone(), menus.clone());
    let minder = std::thread::spawn(move || mind(backend, midi, &shared, &project, &stopped));
    standalone.hand_over(menus.clone());
    let has_played = nice_export_standalone_with_args::<Maemi, _>(words);
    // The wrapper never drops the editor, whose export may still be running.
    maemi_files::output::discard_drafts();
    drop(running);
    let _it_has_saved = minder.join();
    ensure!(has_played, "cannot play through {name}");
    if menus.must_restart() { restart(&options.rest) } else { Ok(()) }
}

fn warn(problem: &dyn std::fmt::Display) {
    tell(&format!("warning: {problem:#}"));
}

/// The output that was chosen in the editor, unless an option says otherwise or it has gone.
fn preferred_output(options: &Options, preferences: &Preferences) -> Option<String> {
    let is_free = options.backend.as_deref().is_none_or(|it| it == SYSTEM_BACKEND)
        && options.jack_input.is_none();
    let name = preferences.audio_output.clone().filter(|_| is_free)?;
    let is_there = devices::output(Some(&name)).is_some();
    if !is_there {
        warn(&format!("cannot open {name}, so the usual output is used"));
    }
    is_there.then_some(name)
}

/// Also fits the rate and the period to the device.
fn choose_backend(options: &mut Options) -> Result<Backend> {
    let asked = options.backend.as_deref().unwrap_or("auto");
    // These mean nothing to JACK, so they choose the system's backend.
    let names_device = options.output.is_some() || options.midi_input.is_some();
    let jack = (asked == "jack" || asked == "auto" && !names_device).then(devices::jack).flatten();
    Ok(match (asked, jack) {
        (_, Some(server)) => Backend::Jack(JackPorts::new(server)),
        ("jack", None) => bail!("no JACK server is running; {WITHOUT_SOUND}"),
        ("auto" | SYSTEM_BACKEND, None) => {
            match devices::output(options.output.as_deref()) {
                Some(output) => options.timing = options.timing.fitted_to(&output)?,
                // The wrapper lists the devices that there are.
                None if options.output.is_some() => {}
                None => bail!("no audio device found; {WITHOUT_SOUND}"),
            }
            Backend::System
        }
        ("dummy", None) => Backend::Dummy,
        _ => bail!("--backend takes auto, jack, {SYSTEM_BACKEND} or dummy, not '{asked}'"),
    })
}

fn wrapper_words(backend: &str, options: &Options, midi: &MidiInput) -> Vec<String> {
    // The wrapper answers a name that is not there with a list of those that are.
    let is_absent =
        |name: &String| !SystemPorts::new(midi.clone()).list().iter().any(|it| it.name == *name);
    let values = [
        ("backend", Some(backend.to_owned())),
        ("output-device", options.output.clone()),
        ("midi-input", options.midi_input.clone().filter(is_absent)),
        ("sample-rate", options.timing.rate_hz.map(|hz| hz.to_string())),
        ("period-size", options.timing.period_frames.map(|frames| frames.to_string())),
    ];
    let named = values.into_iter().filter_map(|(name, value)| Some(format!("--{name}={}", value?)));
    ["maemi play".to_owned()].into_iter().chain(named).chain(options.rest.clone()).collect()
}

/// Looks after the devices and the project's file, and saves once more when `stopped` closes.
fn mind(
    backend: Backend,
    midi: MidiInput,
    menus: &Menus,
    project: &Option<ProjectFile>,
    stopped: &Receiver<()>,
) {
    let mut ports: Option<Box<dyn Ports>> = match backend {
        Backend::Jack(ports) => Some(Box::new(ports)),
        Backend::System => Some(Box::new(SystemPorts::new(midi))),
        Backend::Dummy => None,
    };
    let (mut connected, mut has_warned, mut is_running) = (Vec::new(), false, true);
    while is_running {
        menus.refresh_inputs(ports.as_deref_mut(), &mut connected);
        menus.refresh_outputs();
        is_running = stopped.recv_timeout(ROUND) == Err(RecvTimeoutError::Timeout);
        let saved = project.iter().try_for_each(ProjectFile::save);
        if let Some(error) = saved.err().filter(|_| !has_warned) {
            warn(&error);
            has_warned = true;
        }
    }
}

/// The wrapper cannot change its device, and does not let go of all that it holds when it ends.
fn restart(options: &[String]) -> Result<()> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("play").args(options);
    #[cfg(unix)]
    let started = Err(std::os::unix::process::CommandExt::exec(&mut command));
    #[cfg(not(unix))]
    let started = command.spawn().map(drop);
    started.context("cannot start again on the new output")
}
