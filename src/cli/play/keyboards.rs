//! Keeps the chosen MIDI inputs connected, as they are plugged in and out.

use super::devices::{CLIENT_NAME, silence_alsa};
use jack::{Client, MidiOut, PortFlags, PortSpec};
use maemi_engine::engine::cc;
use maemi_instrument::standalone::MidiInput;
use std::collections::HashMap;

pub const ALL: &str = "All keyboards";
pub const NONE: &str = "None";
/// Ports that systems provide with nothing plugged in.
const LOOPBACKS: [&str; 5] = ["midi through", "midi-through", "virmidi", "iac driver", "pipewire-"];

#[derive(Clone)]
pub struct Port {
    pub name: String,
    /// It stands for a device, and is no loopback or other program.
    pub is_keyboard: bool,
}

pub trait Ports {
    fn list(&mut self) -> Vec<Port>;
    /// Tells whether it has worked.
    fn connect(&mut self, name: &str) -> bool;
    fn disconnect(&mut self, name: &str);
}

/// Brings `connected` in line with the choice, which is [`ALL`], [`NONE`] or a port's name. Returns
/// the names of all ports.
pub fn follow(ports: &mut dyn Ports, choice: &str, connected: &mut Vec<String>) -> Vec<String> {
    let listed = ports.list();
    let is_wanted = |port: &&Port| port.name == choice || choice == ALL && port.is_keyboard;
    let wanted: Vec<_> = listed.iter().filter(is_wanted).map(|port| &port.name).collect();
    connected
        .extract_if(.., |name| !wanted.contains(&&*name))
        .for_each(|name| ports.disconnect(&name));
    for name in wanted {
        if !connected.contains(name) && ports.connect(name) {
            connected.push(name.clone());
        }
    }
    listed.into_iter().map(|port| port.name).collect()
}

fn is_loopback(port_name: &str) -> bool {
    let name = port_name.to_lowercase();
    LOOPBACKS.iter().any(|loopback| name.contains(loopback))
}

/// The operating system's own MIDI.
pub struct SystemPorts {
    input: MidiInput,
    finder: Option<midir::MidiInput>,
    connections: HashMap<String, midir::MidiInputConnection<()>>,
}

impl SystemPorts {
    pub fn new(input: MidiInput) -> Self {
        silence_alsa();
        Self { input, finder: midir::MidiInput::new(CLIENT_NAME).ok(), connections: HashMap::new() }
    }

    fn open(&self, name: &str) -> Option<midir::MidiInputConnection<()>> {
        let (midi, input) = (midir::MidiInput::new("Maemi").ok()?, self.input.clone());
        let port = midi
            .ports()
            .into_iter()
            .find(|port| midi.port_name(port).is_ok_and(|it| it == name))?;
        midi.connect(&port, "MIDI input", move |_, message, ()| input.send(message), ()).ok()
    }
}

impl Ports for SystemPorts {
    fn list(&mut self) -> Vec<Port> {
        let Some(finder) = &self.finder else { return Vec::new() };
        let names = finder.ports().into_iter().filter_map(|port| finder.port_name(&port).ok());
        names.map(|name| Port { is_keyboard: !is_loopback(&name), name }).collect()
    }

    fn connect(&mut self, name: &str) -> bool {
        self.open(name).map(|it| self.connections.insert(name.to_owned(), it)).is_some()
    }

    fn disconnect(&mut self, name: &str) {
        self.connections.remove(name);
        // A keyboard that is pulled out sends no note-offs.
        for status in 0xB0..=0xBF {
            for controller in [cc::SUSTAIN, cc::ALL_NOTES_OFF] {
                self.input.send(&[status, controller, 0]);
            }
        }
    }
}

/// Patches JACK's ports to the one that the framework's wrapper makes.
pub struct JackPorts {
    server: Client,
    /// The inputs of other Maemis, which were there first.
    others: Vec<String>,
}

impl JackPorts {
    /// Call before the wrapper starts.
    pub fn new(server: Client) -> Self {
        Self { others: Self::inputs(&server), server }
    }

    fn inputs(server: &Client) -> Vec<String> {
        server.ports(Some("^[Mm]aemi.*:midi_input$"), None, PortFlags::IS_INPUT)
    }

    fn own_input(&self) -> Option<String> {
        Self::inputs(&self.server).into_iter().find(|name| !self.others.contains(name))
    }
}

impl Ports for JackPorts {
    fn list(&mut self) -> Vec<Port> {
        let port = |name: String| {
            let port = self.server.port_by_name(&name)?;
            // JACK 2 numbers its ports, and keeps the device's name in an alias.
            let is_loopback =
                port.aliases().iter().flatten().chain([&name]).any(|it| is_loopback(it));
            Some(Port {
                is_keyboard: port.flags().contains(PortFlags::IS_PHYSICAL) && !is_loopback,
                name,
            })
        };
        let names = self.server.ports(
            None,
            Some(MidiOut::default().jack_port_type()),
            PortFlags::IS_OUTPUT,
        );
        names.into_iter().filter_map(port).collect()
    }

    fn connect(&mut self, name: &str) -> bool {
        let outcome = self.own_input().map(|own| self.server.connect_ports_by_name(name, &own));
        matches!(outcome, Some(Ok(()) | Err(jack::Error::PortAlreadyConnected(..))))
    }

    fn disconnect(&mut self, name: &str) {
        if let Some(own) = self.own_input().filter(|_| self.server.port_by_name(name).is_some()) {
            let _the_user_may_have_done_it = self.server.disconnect_ports_by_name(name, &own);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Default)]
    struct Mock {
        present: Vec<&'static str>,
        calls: Vec<String>,
    }

    impl Ports for Mock {
        fn list(&mut self) -> Vec<Port> {
            let port =
                |name: &&str| Port { name: name.to_string(), is_keyboard: !is_loopback(name) };
            self.present.iter().map(port).collect()
        }

        fn connect(&mut self, name: &str) -> bool {
            self.calls.push(format!("+{name}"));
            true
        }

        fn disconnect(&mut self, name: &str) {
            self.calls.push(format!("-{name}"));
        }
    }

    #[test]
    fn keyboards_are_connected_as_they_come_and_as_they_are_chosen() {
        let (mut mock, mut connected) = (Mock::default(), Vec::new());
        for (present, choice, calls) in [
            (&["Midi Through"][..], ALL, ""),
            (&["Midi Through", "Keys"], ALL, "+Keys"),
            (&["Midi Through", "Keys", "Pads"], ALL, "+Pads"),
            (&["Midi Through", "Pads"], ALL, "-Keys"),
            (&["Midi Through", "Pads"], "Keys", "-Pads"),
            (&["Midi Through", "Keys", "Pads"], "Keys", "+Keys"),
            (&["Midi Through", "Keys"], "Midi Through", "-Keys +Midi Through"),
            (&["Midi Through", "Keys"], NONE, "-Midi Through"),
        ] {
            mock.present = present.to_vec();
            assert_eq!(follow(&mut mock, choice, &mut connected), present);
            assert_eq!(std::mem::take(&mut mock.calls).join(" "), calls);
        }
    }
}
