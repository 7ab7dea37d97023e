//! What the forest takes from outside the notes: breath, its drone, and the mixer's controllers.

use super::{Address, Event, Notes, Settings, SystemMessage, cc};
use crate::dsp::db_to_gain;
use crate::models::forest::breath::Breaths;
use crate::models::{Environment, ModelKind};

pub struct ForestControls {
    pub sensed: Breaths,
    /// The last CC 2, and the `breath` parameter as it then stood. Whichever moved last counts.
    controller: Option<(f32, f32)>,
    /// The drone belongs to no channel, so it follows the latest volume and pan on any.
    volume_gain: f32,
    master_gain: f32,
    pub pan: f32,
    /// A panic or the end of the song has stopped the drone.
    is_stopped: bool,
    /// All sound is to stop, echoes included.
    pub is_muted: bool,
    is_transport_playing: bool,
}

impl Default for ForestControls {
    fn default() -> Self {
        Self {
            sensed: Breaths::default(),
            controller: None,
            volume_gain: 1.0,
            master_gain: 1.0,
            pan: 0.0,
            is_stopped: false,
            is_muted: false,
            is_transport_playing: false,
        }
    }
}

impl ForestControls {
    /// Call after `notes` has handled the event.
    pub fn handle(&mut self, event: Event, settings: &Settings, notes: &Notes) {
        let zones = notes.zones();
        match event {
            Event::Controller { number: cc::BREATH, value, .. } => {
                let breath_pct = settings.models.forest.breath.breath_pct;
                self.controller = Some((f32::from(value.min(127)) / 127.0, breath_pct));
            }
            Event::Controller { number: cc::RESET_CONTROLLERS, .. } => self.controller = None,
            Event::Controller { channel, number: cc::VOLUME, value }
                if zones.manager(channel).is_none() =>
            {
                self.volume_gain = zones.get(channel).gain;
                self.is_muted |= value == 0 && notes.sounding().next().is_none();
            }
            Event::Controller { channel, number: cc::PAN, .. }
                if zones.manager(channel).is_none() =>
            {
                self.pan = zones.get(channel).pan;
            }
            Event::Controller { number: cc::ALL_SOUND_OFF, .. }
            | Event::Choke(Address { key: None, id: None, .. }) => {
                (self.is_stopped, self.is_muted) = (true, notes.sounding().next().is_none());
            }
            Event::NoteOn { note, .. } => {
                self.resume(zones.get(zones.manager(note.channel).unwrap_or(note.channel)).gain);
                self.is_muted = false;
            }
            Event::System { port, message: SystemMessage::MasterVolumeNrm(_) } => {
                self.master_gain = zones.master_gain(port << 4);
            }
            Event::System { message: SystemMessage::Reset, .. } => {
                (self.controller, self.volume_gain, self.master_gain, self.pan) =
                    (None, 1.0, 1.0, 0.0);
            }
            Event::ReleaseAll => self.is_stopped = true,
            _ => {}
        }
    }

    pub fn follow_transport(&mut self, is_playing: bool) {
        if !std::mem::replace(&mut self.is_transport_playing, is_playing) && is_playing {
            self.resume(1.0);
        }
    }

    pub fn is_droning(&mut self, settings: &Settings) -> bool {
        let models = &settings.models;
        let is_on = models.selection.model == ModelKind::Forest && models.forest.singers.drone;
        if !is_on {
            self.resume(1.0);
        }
        let is_droning = is_on && !self.is_stopped && self.volume_gain * self.master_gain > 0.0;
        self.is_muted &= !is_droning;
        is_droning
    }

    pub fn environment(&mut self, settings: &Settings) -> Environment {
        self.controller
            .take_if(|(_, then_pct)| *then_pct != settings.models.forest.breath.breath_pct);
        Environment {
            breaths: self
                .sensed
                .map(|sensed| sensed.or(self.controller.map(|(breath_nrm, _)| breath_nrm))),
            drone_gain: if self.is_droning(settings) {
                db_to_gain(settings.playing.gain_db) * self.volume_gain * self.master_gain
            } else {
                0.0
            },
            seed: settings.playing.seed,
        }
    }

    /// A drone that a volume of 0 had silenced comes back at this gain.
    fn resume(&mut self, volume_gain: f32) {
        self.is_stopped = false;
        if self.volume_gain == 0.0 {
            self.volume_gain = volume_gain;
        }
    }
}
