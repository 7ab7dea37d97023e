//! Looks for an audio output and a MIDI keyboard, without the libraries' chatter.

use super::timing::{Mode, Output};
use cpal::SupportedBufferSize;
use cpal::traits::{DeviceTrait, HostTrait};
use jack::{Client, ClientOptions, LoggerType, MidiOut, PortFlags, PortSpec};

/// The wrapper's name for the operating system's own audio.
pub const SYSTEM_BACKEND: &str = if cfg!(target_os = "macos") {
    "core-audio"
} else if cfg!(windows) {
    "wasapi"
} else {
    "alsa"
};

const CLIENT_NAME: &str = "maemi-search";
/// Ports that systems provide with nothing plugged in, and which they list first.
const LOOPBACKS: [&str; 5] = ["midi through", "midi-through", "virmidi", "iac driver", "pipewire-"];

/// A connection to the JACK server, if one is running.
pub fn jack() -> Option<Client> {
    // Without the library, setting its logger would panic.
    jack::jack_sys::library().ok()?;
    jack::set_logger(LoggerType::None);
    let client = Client::new(CLIENT_NAME, ClientOptions::NO_START_SERVER);
    jack::set_logger(LoggerType::default());
    client.ok().map(|(client, _)| client)
}

pub fn jack_keyboard(server: &Client) -> Option<String> {
    let flags = PortFlags::IS_OUTPUT | PortFlags::IS_PHYSICAL;
    let ports = server.ports(None, Some(MidiOut::default().jack_port_type()), flags);
    ports.into_iter().find(|name| {
        // JACK 2 numbers its ports, and keeps the device's name in an alias.
        let aliases = server.port_by_name(name).and_then(|port| port.aliases().ok());
        !is_loopback(name) && !aliases.iter().flatten().any(|alias| is_loopback(alias))
    })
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

pub fn system_keyboard() -> Option<String> {
    silence_alsa();
    let midi = midir::MidiInput::new(CLIENT_NAME).ok()?;
    let ports = midi.ports();
    ports.iter().filter_map(|port| midi.port_name(port).ok()).find(|name| !is_loopback(name))
}

fn is_loopback(port_name: &str) -> bool {
    let name = port_name.to_lowercase();
    LOOPBACKS.iter().any(|loopback| name.contains(loopback))
}

/// ALSA prints a screenful for each device that is absent. This keeps it in memory instead.
fn silence_alsa() {
    #[cfg(target_os = "linux")]
    let _ = alsa::Output::local_error_handler();
}
