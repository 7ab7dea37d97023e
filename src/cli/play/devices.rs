//! Looks for audio outputs and a JACK server, without the libraries' chatter.

use super::timing::{Mode, Output};
use cpal::SupportedBufferSize;
use cpal::traits::{DeviceTrait, HostTrait};
use jack::{Client, ClientOptions, LoggerType};

/// The wrapper's name for the operating system's own audio.
pub const SYSTEM_BACKEND: &str = if cfg!(target_os = "macos") {
    "core-audio"
} else if cfg!(windows) {
    "wasapi"
} else {
    "alsa"
};

pub const CLIENT_NAME: &str = "maemi-search";

/// A connection to the JACK server, if one is running.
pub fn jack() -> Option<Client> {
    // Without the library, setting its logger would panic.
    jack::jack_sys::library().ok()?;
    jack::set_logger(LoggerType::None);
    let client = Client::new(CLIENT_NAME, ClientOptions::NO_START_SERVER);
    jack::set_logger(LoggerType::default());
    client.ok().map(|(client, _)| client)
}

/// The output of this name, or the system's default.
pub fn output(name: Option<&str>) -> Option<Output> {
    silence_alsa();
    let host = cpal::default_host();
    let device = match name {
        Some(name) => host
            .output_devices()
            .ok()?
            .find(|device| device.description().is_ok_and(|it| it.name() == name)),
        None => host.default_output_device(),
    }?;
    // ALSA always names a default device. Only opening it shows whether it is there.
    let own_rate_hz = device.default_output_config().ok()?.sample_rate();
    let modes = device.supported_output_configs().ok()?.filter_map(|config| {
        let SupportedBufferSize::Range { min, max } = *config.buffer_size() else { return None };
        let rates_hz = config.min_sample_rate()..=config.max_sample_rate();
        Some(Mode { rates_hz, periods_frames: min..=max })
    });
    Some(Output { own_rate_hz, modes: modes.collect() })
}

pub fn output_names() -> Vec<String> {
    silence_alsa();
    let devices = cpal::default_host().output_devices().into_iter().flatten();
    let mut names: Vec<_> =
        devices.filter_map(|it| Some(it.description().ok()?.name().to_owned())).collect();
    names.sort();
    names.dedup();
    names
}

/// ALSA prints a screenful for each device that is absent. This keeps it in memory instead.
pub fn silence_alsa() {
    #[cfg(target_os = "linux")]
    let _ = alsa::Output::local_error_handler();
}
