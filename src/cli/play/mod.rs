//! `maemi play`: chooses the audio and MIDI devices, then hands over to the framework's wrapper.
//!
//! Left to itself, the wrapper connects no keyboard, and runs without sound if it finds no device.

mod devices;

use anyhow::{Result, bail, ensure};
use nice_plug::prelude::nice_export_standalone_with_args;

use super::tell;
use devices::SYSTEM_BACKEND;
use maemi_instrument::Maemi;

const WITHOUT_SOUND: &str = "`--backend dummy` opens the editor without sound";

pub fn run(mut options: Vec<String>) -> Result<()> {
    #[cfg(unix)]
    quit_on_ctrl_c()?;
    let asked = take_backend(&mut options)?;
    let has = |name: &str| options.iter().any(|word| word.split('=').next() == Some(name));
    // These mean nothing to JACK, so they choose the system's backend.
    let names_device = has("--output-device") || has("--midi-input");

    let jack = (asked == "jack" || asked == "auto" && !names_device).then(devices::jack).flatten();
    let (backend, midi) = match (asked.as_str(), jack) {
        (_, Some(server)) => {
            ("jack", Some(("--connect-jack-midi-input", devices::jack_keyboard(&server))))
        }
        ("jack", None) => bail!("no JACK server is running; {WITHOUT_SOUND}"),
        ("auto" | SYSTEM_BACKEND, None) => {
            ensure!(
                has("--output-device") || devices::has_default_output(),
                "no audio device found; {WITHOUT_SOUND}"
            );
            (SYSTEM_BACKEND, Some(("--midi-input", devices::system_keyboard())))
        }
        ("dummy", None) => ("dummy", None),
        _ => bail!("--backend takes auto, jack, {SYSTEM_BACKEND} or dummy, not '{asked}'"),
    };
    ensure!(
        !cfg!(target_os = "linux") || std::env::var_os("DISPLAY").is_some(),
        "no screen for the editor: DISPLAY is not set"
    );

    let mut words = vec!["maemi play".to_owned(), format!("--backend={backend}")];
    match midi.filter(|(option, _)| !has(option)) {
        Some((option, Some(keyboard))) => {
            tell(&format!("MIDI from {keyboard}"));
            words.push(format!("{option}={keyboard}"));
        }
        Some((_, None)) => tell("no MIDI keyboard found; play the one in the editor"),
        None => {}
    }
    words.extend(options);
    ensure!(nice_export_standalone_with_args::<Maemi, _>(words), "cannot play through {backend}");
    Ok(())
}

/// The wrapper's own handler swallows Ctrl-C while a window is open. A blocked signal never
/// reaches it. Threads inherit the block, so this must come before any is started.
#[cfg(unix)]
fn quit_on_ctrl_c() -> Result<()> {
    use nix::sys::signal::{SigSet, Signal};

    let ctrl_c = SigSet::from(Signal::SIGINT);
    ctrl_c.thread_block()?;
    std::thread::spawn(move || {
        if let Ok(signal) = ctrl_c.wait() {
            // Without exit handlers, which would unload OpenGL under the thread that draws.
            signal_hook::low_level::exit(128 + signal as i32);
        }
    });
    Ok(())
}

/// Removes `--backend`, in each of its spellings, and returns its last value.
fn take_backend(options: &mut Vec<String>) -> Result<String> {
    let mut backend = "auto".to_owned();
    let mut words = std::mem::take(options).into_iter();
    while let Some(word) = words.next() {
        if word == "--backend" || word == "-b" {
            let Some(value) = words.next() else { bail!("--backend needs a name, such as auto") };
            backend = value;
        } else if let Some(value) =
            ["--backend=", "-b=", "-b"].iter().find_map(|start| word.strip_prefix(start))
        {
            backend = value.to_owned();
        } else {
            options.push(word);
        }
    }
    Ok(backend)
}
