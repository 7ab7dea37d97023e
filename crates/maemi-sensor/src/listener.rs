//! The UDP socket, and the thread that reads it.

use super::Tracker;
use atomic_float::AtomicF32;
use maemi_engine::models::forest::breath::{Breaths, MAX_PEOPLE};
use parking_lot::Mutex;
use rosc::{OscPacket, OscType};
use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// How often the thread looks up from the socket, which is also how long stopping it can take.
const GLANCE: Duration = Duration::from_millis(40);
/// 2000 a second, where eight sensors at 100 Hz send 800.
const MAX_PACKETS_A_GLANCE: u32 = 80;
/// This also bounds how deep bundles can nest.
const MAX_PACKET_BYTES: usize = 2048;
/// How long a fault stays on show.
const FAULT_S: f64 = 3.0;

#[derive(Clone, Debug, PartialEq)]
pub struct OscSettings {
    pub is_on: bool,
    pub socket: SocketAddr,
    /// The first person's. Person 2 adds `/2`, and so on.
    pub address: String,
}

impl Default for OscSettings {
    fn default() -> Self {
        Self {
            is_on: false,
            socket: (Ipv4Addr::LOCALHOST, 9000).into(),
            address: "/maemi/breath".to_owned(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    /// Where it listens, once it does.
    pub socket: Option<SocketAddr>,
    /// How many sensors are sending.
    pub sensors: usize,
    pub fault: Option<String>,
}

/// What the listener hands to the other threads.
pub struct Readings {
    /// NaN for nobody.
    breaths: [AtomicF32; MAX_PEOPLE],
    status: Mutex<Status>,
}

impl Default for Readings {
    fn default() -> Self {
        Self {
            breaths: std::array::from_fn(|_| AtomicF32::new(f32::NAN)),
            status: Mutex::default(),
        }
    }
}

impl Readings {
    /// Safe on the audio thread.
    pub fn breaths(&self) -> Breaths {
        self.breaths.each_ref().map(|breath| Some(breath.load(Relaxed)).filter(|it| !it.is_nan()))
    }

    pub fn status(&self) -> Status {
        self.status.lock().clone()
    }

    fn publish(&self, breaths: Breaths, status: Status) {
        for (shared, breath) in self.breaths.iter().zip(breaths) {
            shared.store(breath.unwrap_or(f32::NAN), Relaxed);
        }
        *self.status.lock() = status;
    }

    fn fail(&self, fault: String) {
        self.publish(Breaths::default(), Status { fault: Some(fault), ..Status::default() });
    }
}

/// Listens until it is dropped.
pub struct Listener {
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Listener {
    pub fn start(settings: &OscSettings, readings: &Arc<Readings>) -> Self {
        let stop = Arc::new(AtomicBool::new(false));
        let (settings, shared, stopped) = (settings.clone(), readings.clone(), stop.clone());
        let thread = thread::Builder::new().name("maemi-osc".to_owned()).spawn(move || {
            // A busy port is tried again, since another instance may be about to let it go.
            while !stopped.load(Relaxed) {
                if let Err(error) = listen(&settings, &shared, &stopped) {
                    shared.fail(match error.kind() {
                        ErrorKind::AddrInUse => format!("Port {} is busy", settings.socket.port()),
                        _ => format!("Cannot listen on {}: {error}", settings.socket),
                    });
                    thread::park_timeout(Duration::from_millis(500));
                }
            }
            shared.publish(Breaths::default(), Status::default());
        });
        let thread = thread.map_err(|error| readings.fail(format!("Cannot start: {error}"))).ok();
        Self { stop, thread }
    }
}

impl Drop for Listener {
    /// Waits, so that the port is free and no code runs when a host unloads the library.
    fn drop(&mut self) {
        self.stop.store(true, Relaxed);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            let _has_ended = thread.join();
        }
    }
}

fn listen(settings: &OscSettings, readings: &Readings, stop: &AtomicBool) -> std::io::Result<()> {
    let socket = UdpSocket::bind(settings.socket)?;
    socket.set_read_timeout(Some(GLANCE))?;
    let (local, start) = (socket.local_addr()?, Instant::now());
    let mut desk =
        Desk { address: &settings.address, now_s: 0.0, people: Default::default(), fault: None };
    let (mut buffer, mut glanced, mut packets) = ([0; MAX_PACKET_BYTES + 1], start, 0);
    while !stop.load(Relaxed) {
        let received = socket.recv(&mut buffer);
        desk.now_s = start.elapsed().as_secs_f64();
        match received {
            Ok(length) => desk.open(&buffer[..length]),
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted
                ) => {}
            // Windows reports an oversized packet this way.
            Err(error) => desk.complain(format!("Dropped a packet: {error}")),
        }
        packets += 1;
        if glanced.elapsed() > GLANCE {
            (glanced, packets) = (Instant::now(), 0);
        } else if packets > MAX_PACKETS_A_GLANCE {
            desk.complain("Flooded: dropping packets".to_owned());
            thread::park_timeout(GLANCE);
        }
        let now_s = desk.now_s;
        let is_sending =
            |(_, heard_s): &&(Tracker, Option<f64>)| heard_s.is_some_and(|it| now_s < it + FAULT_S);
        desk.fault.take_if(|(_, at_s)| now_s > *at_s + FAULT_S);
        let status = Status {
            socket: Some(local),
            sensors: desk.people.iter().filter(is_sending).count(),
            fault: desk.fault.as_ref().map(|(text, _)| text.clone()),
        };
        readings
            .publish(desk.people.each_ref().map(|(tracker, _)| tracker.breath_nrm(now_s)), status);
    }
    Ok(())
}

/// Sorts packets to the people that they are for.
struct Desk<'a> {
    address: &'a str,
    now_s: f64,
    /// Each with the time of its last reading.
    people: [(Tracker, Option<f64>); MAX_PEOPLE],
    fault: Option<(String, f64)>,
}

impl Desk<'_> {
    fn complain(&mut self, fault: String) {
        let is_flooded = self.fault.as_ref().is_some_and(|(text, _)| text.starts_with("Flooded"));
        if !is_flooded || fault.starts_with("Flooded") {
            self.fault = Some((fault, self.now_s));
        }
    }

    fn open(&mut self, bytes: &[u8]) {
        if bytes.len() > MAX_PACKET_BYTES {
            return self.complain(format!("Dropped a packet of over {MAX_PACKET_BYTES} bytes"));
        }
        match rosc::decoder::decode_udp(bytes) {
            Ok((rest, packet)) => {
                self.deliver(packet);
                if rest.iter().any(|&byte| byte != 0) {
                    self.complain("Dropped part of a malformed packet".to_owned());
                }
            }
            Err(_) => self.complain("Dropped a malformed packet".to_owned()),
        }
    }

    fn deliver(&mut self, packet: OscPacket) {
        let message = match packet {
            OscPacket::Bundle(bundle) => {
                return bundle.content.into_iter().for_each(|it| self.deliver(it));
            }
            OscPacket::Message(message) => message,
        };
        let person = message.addr.strip_prefix(self.address).and_then(|rest| match rest {
            "" => Some(0),
            _ => rest.strip_prefix('/')?.parse::<usize>().ok()?.checked_sub(1),
        });
        let Some((tracker, heard_s)) = person.and_then(|person| self.people.get_mut(person)) else {
            let address: String =
                message.addr.chars().filter(|c| !c.is_control()).take(40).collect();
            return self.complain(format!("Ignored a message to {address}"));
        };
        let raw = match message.args.first() {
            Some(&OscType::Int(raw)) => raw.into(),
            Some(&OscType::Long(raw)) => raw as f64,
            Some(&OscType::Float(raw)) => raw.into(),
            Some(&OscType::Double(raw)) => raw,
            _ => f64::NAN,
        };
        if !raw.is_finite() {
            return self.complain("Dropped a message with no number".to_owned());
        }
        tracker.read(self.now_s, raw);
        *heard_s = Some(self.now_s);
    }
}
