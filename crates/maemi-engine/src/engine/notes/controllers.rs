//! What controllers, bend, pressure and system messages do to the notes.

use super::{Notes, touches};
use crate::engine::channel::cc;
use crate::engine::touch::Touch;
use crate::engine::zones::ChannelSet;
use crate::engine::{Address, Event, Expression, Settings, SystemMessage};
use crate::models::Phase;

impl Notes {
    /// Tells whether it may have ended a note or fired a phase.
    pub(super) fn controller(
        &mut self,
        channel: u8,
        number: u8,
        value: u8,
        settings: &Settings,
        now_ms: f64,
    ) -> bool {
        let before = *self.zones.get(channel);
        let rezoned = self.zones.control(channel, number, value);
        let (after, reach) = (*self.zones.get(channel), self.zones.reach(channel));
        self.follow_members();
        if !rezoned.is_empty() {
            self.release_all(rezoned);
            return true;
        }
        let reached = self.presses.iter_mut().filter(|press| reach.has(press.touch.note.channel));
        match number {
            cc::SUSTAIN => return before.sustain && !after.sustain,
            cc::SOSTENUTO if after.sostenuto != before.sostenuto => {
                reached.for_each(|press| press.caught = after.sostenuto && press.touch.down);
            }
            cc::MAE..=cc::MI if !self.zones.is_general_midi => {
                let index = usize::from(number - cc::MAE);
                if before.triggers_high[index] || !after.triggers_high[index] {
                    return false;
                }
                self.fire(Phase::ALL[index], settings, now_ms);
            }
            cc::ALL_SOUND_OFF => self.choke(|note| reach.has(note.channel), now_ms),
            cc::RESET_CONTROLLERS => {
                reached.for_each(|press| press.caught = false);
                self.each_on(reach, |touch| touch.pressure_nrm = 0.0);
            }
            // The four mode messages end notes too. As for any note-off, pedals still hold.
            cc::ALL_NOTES_OFF..=127 => {
                reached.for_each(|press| press.latest = false);
                self.each_on(reach, |touch| touch.down = false);
            }
            _ => return false,
        }
        true
    }

    /// Tells whether it may have ended a note.
    pub(super) fn system(&mut self, port: u8, message: SystemMessage, now_ms: f64) -> bool {
        self.tuning.retune(port, message);
        match message {
            SystemMessage::MasterVolumeNrm(volume_nrm) if !volume_nrm.is_nan() => {
                self.zones.set_master_volume(port, volume_nrm.clamp(0.0, 1.0));
            }
            SystemMessage::Reset => {
                self.zones.reset_port(port);
                // A file may have its reset in a later track than its first notes.
                let ends = |touch: &Touch| {
                    ChannelSet::port(port).has(touch.note.channel) && touch.struck_ms < now_ms
                };
                self.each_touch(|touch| touch.down &= !ends(touch));
                self.drop_presses(|press| ends(&press.touch));
            }
            _ => {}
        }
        self.follow_members();
        message == SystemMessage::Reset
    }

    pub(super) fn express(&mut self, event: Event) {
        match event {
            Event::PitchBend { channel, value } => {
                self.zones.get_mut(channel).bend(value);
                self.follow_members();
            }
            Event::Pressure { channel, value_nrm } if !value_nrm.is_nan() => {
                let value_nrm = value_nrm.clamp(0.0, 1.0);
                self.zones.get_mut(channel).pressure_nrm = value_nrm;
                self.each_touch(|touch| {
                    if touch.down && touch.note.channel == channel {
                        touch.pressure_nrm = value_nrm;
                    }
                });
            }
            Event::Expression(address, expression) => self.express_notes(address, expression),
            _ => {}
        }
    }

    /// A host may use an id again while its last note is still ending. The id then means the new one.
    fn express_notes(&mut self, address: Address, expression: Expression) {
        let newest = touches(&mut self.presses, &mut self.pool)
            .filter(|touch| address.id.is_some() && touch.note.id == address.id)
            .filter(|touch| address.matches(touch.note))
            .map(|touch| touch.order)
            .max();
        self.each_touch(|touch| {
            if address.matches(touch.note) && newest.is_none_or(|order| order == touch.order) {
                touch.express(expression);
            }
        });
    }

    pub(super) fn follow_members(&mut self) {
        self.stale = true;
        touches(&mut self.presses, &mut self.pool).for_each(|it| it.follow_member(&self.zones));
    }

    fn each_on(&mut self, channels: ChannelSet, mut change: impl FnMut(&mut Touch)) {
        self.each_touch(|touch| {
            if channels.has(touch.note.channel) {
                change(touch);
            }
        });
    }
}
