//! `maemi play`: chooses the audio and MIDI devices, then hands over to the framework's wrapper.
//!
//! Left to itself, the wrapper connects no keyboard, asks every device for the same rate and
//! period, and runs without sound if it finds no device.

mod ctrl_c;
mod devices;
mod timing;

use anyhow::{Context, Result, bail, ensure};
use nice_plug::prelude::nice_export_standalone_with_args;

use super::tell;
use devices::SYSTEM_BACKEND;
use maemi_instrument::Maemi;
use timing::Timing;

const BACKEND: [&str; 2] = ["-b", "--backend"];
const WITHOUT_SOUND: &str = "`--backend dummy` opens the editor without sound";

pub fn run(mut options: Vec<String>) -> Result<()> {
    ctrl_c::quit_on_it()?;
    let asked = take(&mut options, BACKEND)?.unwrap_or_else(|| "auto".to_owned());
    let mut timing = Timing {
        rate_hz: take_number(&mut options, ["-r", "--sample-rate"])?,
        period_frames: take_number(&mut options, ["-p", "--period-size"])?,
    };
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
            match devices::output(device_name(&options)) {
                Some(output) => timing = timing.fitted_to(&output)?,
                // The wrapper lists the devices that there are.
                None if has("--output-device") => {}
                None => bail!("no audio device found; {WITHOUT_SOUND}"),
            }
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
    words.extend(timing.rate_hz.map(|hz| format!("--sample-rate={hz}")));
    words.extend(timing.period_frames.map(|frames| format!("--period-size={frames}")));
    words.extend(options);
    ensure!(nice_export_standalone_with_args::<Maemi, _>(words), "cannot play through {backend}");
    Ok(())
}

/// Removes an option, in each of its spellings, and returns its last value.
fn take(options: &mut Vec<String>, [short, long]: [&str; 2]) -> Result<Option<String>> {
    let starts = [format!("{long}="), format!("{short}="), short.to_owned()];
    let (mut words, mut value) = (std::mem::take(options).into_iter(), None);
    while let Some(word) = words.next() {
        if word == long || word == short {
            let kind = if long == BACKEND[1] { "a name, such as auto" } else { "a number" };
            value = Some(words.next().with_context(|| format!("{long} needs {kind}"))?);
        } else if let Some(rest) = starts.iter().find_map(|start| word.strip_prefix(start)) {
            value = Some(rest.to_owned());
        } else {
            options.push(word);
        }
    }
    Ok(value)
}

fn take_number(options: &mut Vec<String>, names: [&str; 2]) -> Result<Option<u32>> {
    let parse = |text: String| {
        let number = text.parse::<f64>().ok().filter(|number| (1.0..1e7).contains(number));
        number.with_context(|| format!("{} takes a positive number, not '{text}'", names[1]))
    };
    Ok(take(options, names)?.map(parse).transpose()?.map(|number| number as u32))
}

/// The value of `--output-device`, which stays among the options.
fn device_name(options: &[String]) -> Option<&str> {
    let index =
        options.iter().position(|word| word.split('=').next() == Some("--output-device"))?;
    let joined = options[index].split_once('=').map(|(_, name)| name);
    joined.or(options.get(index + 1).map(String::as_str))
}
