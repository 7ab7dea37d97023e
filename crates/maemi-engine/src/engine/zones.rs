//! The channels of all ports, and how MPE divides each port's into managers and members.
//!
//! A channel's number is 16 times its port plus its place in that port.

use super::channel::{BEND_RANGE, Channel, MPE_CONFIGURATION, Registered, cc};
use super::settings::Settings;

pub const PORTS: usize = 16;
/// The managers of the lower and the upper zone.
const MANAGERS: [u8; 2] = [0, 15];

pub fn port_of(channel: u8) -> usize {
    usize::from(channel >> 4)
}

/// Some channels of one port, or all the channels of every port.
#[derive(Clone, Copy)]
pub struct ChannelSet {
    port: Option<u8>,
    bits: u16,
}

impl ChannelSet {
    pub const NONE: Self = Self { port: None, bits: 0 };
    pub const ALL: Self = Self { port: None, bits: u16::MAX };

    pub fn port(port: u8) -> Self {
        Self { port: Some(port), bits: u16::MAX }
    }

    /// Those on this channel's port that pass the test.
    fn beside(channel: u8, test: impl Fn(u8) -> bool) -> Self {
        let places = (0..16).filter(|&place| test(channel & 0xf0 | place));
        Self { port: Some(channel >> 4), bits: places.fold(0, |bits, place| bits | 1 << place) }
    }

    pub fn is_empty(self) -> bool {
        self.bits == 0
    }

    pub fn has(self, channel: u8) -> bool {
        self.port.is_none_or(|port| port == channel >> 4) && self.bits >> (channel & 15) & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = u8> {
        (0..=u8::MAX).filter(move |&channel| self.has(channel))
    }
}

/// What a controller sends only once, and so must outlast a restart: the zones and the registered
/// parameters of the first port.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MidiSetup {
    /// How many members the lower and the upper zone have.
    pub members: [u8; 2],
    pub channels: [Registered; 16],
    /// The parameters `mpe`, `bend_range` and `mpe_bend_range` as they then stood. One that has
    /// moved since overrules the controller.
    pub mpe: bool,
    pub ranges_st: [f32; 2],
}

#[derive(Clone, Copy)]
struct Port {
    channels: [Channel; 16],
    members: [u8; 2],
    master_gain: f32,
}

pub struct Zones {
    ports: Box<[Port; PORTS]>,
    /// The parameters as last seen: a change in one overrules what a controller has set.
    mpe: bool,
    ranges_st: [f32; 2],
    /// The controllers mean what General MIDI says, and not what Maemi adds.
    pub is_general_midi: bool,
}

fn members_by_parameter(mpe: bool) -> [u8; 2] {
    [if mpe { 15 } else { 0 }, 0]
}

impl Zones {
    pub fn new(settings: &Settings) -> Self {
        let port = Port { channels: [Channel::NEW; 16], members: [0; 2], master_gain: 1.0 };
        let mut zones = Self {
            ports: Box::new([port; PORTS]),
            mpe: false,
            ranges_st: [0.0; 2],
            is_general_midi: false,
        };
        zones.follow(settings);
        zones
    }

    /// Tells whether a zone or a range may have changed.
    pub fn follow(&mut self, settings: &Settings) -> bool {
        let is_rezoned = std::mem::replace(&mut self.mpe, settings.midi.mpe) != self.mpe;
        if is_rezoned {
            self.ports.iter_mut().for_each(|port| port.members = members_by_parameter(self.mpe));
        }
        let ranges_st = [settings.playing.bend_range_st, settings.midi.mpe_bend_range_st];
        let before_st = std::mem::replace(&mut self.ranges_st, ranges_st);
        if before_st != ranges_st {
            for channel in ChannelSet::ALL.iter() {
                let role = usize::from(self.manager(channel).is_some());
                let range_cents = &mut self.get_mut(channel).registered.bend_range_cents;
                range_cents.take_if(|_| before_st[role] != ranges_st[role]);
            }
        }
        is_rezoned || before_st != ranges_st
    }

    pub fn get(&self, channel: u8) -> &Channel {
        &self.ports[port_of(channel)].channels[usize::from(channel & 15)]
    }

    pub fn get_mut(&mut self, channel: u8) -> &mut Channel {
        &mut self.ports[port_of(channel)].channels[usize::from(channel & 15)]
    }

    /// Of the first port, which is the only one that a host has.
    pub fn is_mpe(&self) -> bool {
        self.ports[0].members != [0; 2]
    }

    /// `None` unless the channel is a member of a zone.
    pub fn manager(&self, channel: u8) -> Option<u8> {
        let within = |&(manager, members): &(u8, u8)| {
            (1..=members).contains(&manager.abs_diff(channel & 15))
        };
        let mut zones = MANAGERS.into_iter().zip(self.ports[port_of(channel)].members);
        zones.find(within).map(|(manager, _)| channel & 0xf0 | manager)
    }

    /// The channels on which a message acts: its own, and a manager's members.
    pub fn reach(&self, channel: u8) -> ChannelSet {
        ChannelSet::beside(channel, |other| {
            other == channel || self.manager(other) == Some(channel)
        })
    }

    /// Whether a pedal is down on the channel or on its manager.
    pub fn pedal(&self, channel: u8, is_down: fn(&Channel) -> bool) -> bool {
        is_down(self.get(channel)) || self.manager(channel).is_some_and(|it| is_down(self.get(it)))
    }

    pub fn bend_st(&self, channel: u8) -> f32 {
        self.get(channel).bend_st(self.default_range_st(channel))
    }

    /// How far CC 74 holds the opercula open. MPE members and General MIDI have it at rest at 64.
    pub fn open_nrm(&self, channel: u8) -> f32 {
        let rest = if self.is_general_midi || self.manager(channel).is_some() { 64 } else { 0 };
        f32::from(self.get(channel).brightness.saturating_sub(rest)) / f32::from(127 - rest)
    }

    pub fn master_gain(&self, channel: u8) -> f32 {
        self.ports[port_of(channel)].master_gain
    }

    /// General MIDI 2 gives it the same curve as CC 7.
    pub fn set_master_volume(&mut self, port: u8, volume_nrm: f32) {
        self.ports[usize::from(port)].master_gain = volume_nrm * volume_nrm;
    }

    /// Returns the channels that have entered or left a zone, whose notes must end.
    pub fn control(&mut self, channel: u8, number: u8, value: u8) -> ChannelSet {
        let range_st = self.default_range_st(channel);
        self.get_mut(channel).control(number, value, range_st);
        match (number, self.get(channel).rpn) {
            (cc::DATA, MPE_CONFIGURATION) => return self.configure(channel, value.min(15)),
            (cc::DATA | cc::DATA_FINE | cc::DATA_UP | cc::DATA_DOWN, BEND_RANGE) => {
                self.share_bend_range(channel);
            }
            (cc::RESET_CONTROLLERS, _) => {
                for member in self.reach(channel).iter() {
                    self.get_mut(member).control(number, value, range_st);
                }
            }
            _ => {}
        }
        ChannelSet::NONE
    }

    /// Controllers start afresh. Zones and registered parameters stay.
    pub fn reset(&mut self) {
        for port in self.ports.iter_mut() {
            port.master_gain = 1.0;
            for channel in &mut port.channels {
                *channel = Channel { registered: channel.registered, ..Channel::NEW };
            }
        }
    }

    /// As after a System Exclusive reset. The zones stay, since no such standard knows of them.
    pub fn reset_port(&mut self, port: u8) {
        let port = &mut self.ports[usize::from(port)];
        (port.channels, port.master_gain) = ([Channel::NEW; 16], 1.0);
    }

    /// `None` while the parameters alone say all.
    pub fn setup(&self) -> Option<MidiSetup> {
        let Port { members, ref channels, .. } = self.ports[0];
        let channels = channels.each_ref().map(|channel| channel.registered);
        (members != members_by_parameter(self.mpe) || channels != [Registered::NEW; 16])
            .then_some(MidiSetup { members, channels, mpe: self.mpe, ranges_st: self.ranges_st })
    }

    /// Call [`Self::follow`] afterwards.
    pub fn restore(&mut self, setup: Option<MidiSetup>) {
        let port = &mut self.ports[0];
        port.members = members_by_parameter(self.mpe);
        port.channels.iter_mut().for_each(|channel| channel.registered = Registered::NEW);
        if let Some(MidiSetup { members, channels, mpe, ranges_st }) = setup {
            (port.members, self.mpe, self.ranges_st) = (members, mpe, ranges_st);
            for (channel, registered) in port.channels.iter_mut().zip(channels) {
                channel.registered = registered;
            }
        }
    }

    fn default_range_st(&self, channel: u8) -> f32 {
        self.ranges_st[usize::from(self.manager(channel).is_some())]
    }

    /// All the members of a zone have one range.
    fn share_bend_range(&mut self, channel: u8) {
        let Some(manager) = self.manager(channel) else { return };
        let range_cents = self.get(channel).registered.bend_range_cents;
        for member in self.reach(manager).iter().filter(|&other| other != manager) {
            self.get_mut(member).registered.bend_range_cents = range_cents;
        }
    }

    /// For each channel of this one's port, the manager of the zone that it is in or manages.
    fn zone_of_each(&self, channel: u8) -> [Option<u8>; 16] {
        let members = self.ports[port_of(channel)].members;
        std::array::from_fn(|place| {
            let (place, other) = (place as u8, channel & 0xf0 | place as u8);
            let manages = MANAGERS.into_iter().zip(members).any(|it| it.0 == place && it.1 > 0);
            self.manager(other).or(manages.then_some(other))
        })
    }

    /// MPE 1.1, section 2.2.3. The newer zone takes the channels that both want.
    fn configure(&mut self, manager: u8, count: u8) -> ChannelSet {
        let Some(zone) = MANAGERS.iter().position(|&place| place == manager & 15) else {
            return ChannelSet::NONE;
        };
        let before = self.zone_of_each(manager);
        let members = &mut self.ports[port_of(manager)].members;
        members[zone] = count;
        if count > 0 {
            members[1 - zone] = members[1 - zone].min(14u8.saturating_sub(count));
        }
        let after = self.zone_of_each(manager);
        let moved = ChannelSet::beside(manager, |channel| {
            before[usize::from(channel & 15)] != after[usize::from(channel & 15)]
        });
        for channel in moved.iter() {
            let channel = self.get_mut(channel);
            *channel = Channel { rpn: channel.rpn, ..Channel::NEW };
        }
        // With its own zone off, a manager may be a member of the other, whose range it shares.
        if self.manager(manager).is_none() {
            for channel in self.reach(manager).iter() {
                let channel = self.get_mut(channel);
                (channel.registered.bend_range_cents, channel.bend_nrm) = (None, 0.0);
            }
        }
        moved
    }
}
