//! Which notes should be held, from the rules alone. It knows no voices.

use maemi::engine::{Address, Event, Note, cc};

struct Key {
    note: Note,
    down: bool,
    caught: bool,
    in_last_chord: bool,
}

#[derive(Default)]
pub struct Oracle {
    keys: Vec<Key>,
    sustain: [bool; 16],
    sostenuto: [bool; 16],
    latch: bool,
    mpe: bool,
    pub one_voice: bool,
}

fn is_addressed(note: Note, Address { channel, key, id }: Address) -> bool {
    channel.unwrap_or(note.channel) == note.channel
        && key.unwrap_or(note.key) == note.key
        && (id.is_none() || id == note.id)
}

impl Oracle {
    pub fn set(&mut self, setting: &str) {
        match setting.split_once('=').unwrap() {
            ("voice_mode", mode) => self.one_voice = mode != "poly",
            ("latch", value) => self.latch = value == "on",
            ("mpe", value) => self.mpe = value == "on",
            _ => {}
        }
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::NoteOn { note, .. } => self.strike(note),
            Event::NoteOff(to) => {
                self.keys.iter_mut().for_each(|key| key.down &= !is_addressed(key.note, to));
            }
            Event::Choke(to) => self.keys.retain(|key| !is_addressed(key.note, to)),
            Event::Controller { channel, number, value } => self.control(channel, number, value),
            _ => {}
        }
    }

    fn strike(&mut self, note: Note) {
        let new_chord = self.keys.iter().all(|key| !key.down);
        let mut caught = false;
        self.keys.retain_mut(|key| {
            key.in_last_chord &= !new_chord;
            let same_key = (key.note.channel, key.note.key) == (note.channel, note.key);
            let stays = !same_key || key.down && key.note.id != note.id;
            caught |= !stays && key.caught;
            stays
        });
        self.keys.push(Key { note, down: true, caught, in_last_chord: true });
    }

    fn control(&mut self, channel: u8, number: u8, value: u8) {
        let (to_all, index, is_down) =
            (self.mpe && channel == 0, usize::from(channel), value >= 64);
        let hears = |other: u8| to_all || other == channel;
        let hearers = self.keys.iter_mut().filter(|key| hears(key.note.channel));
        match number {
            cc::SUSTAIN => self.sustain[index] = is_down,
            cc::SOSTENUTO if self.sostenuto[index] != is_down => {
                self.sostenuto[index] = is_down;
                hearers.for_each(|key| key.caught = is_down && key.down);
            }
            cc::ALL_SOUND_OFF => self.keys.retain(|key| !hears(key.note.channel)),
            cc::RESET_CONTROLLERS => {
                hearers.for_each(|key| key.caught = false);
                for other in (0..16).filter(|&other| hears(other)).map(usize::from) {
                    (self.sustain[other], self.sostenuto[other]) = (false, false);
                }
            }
            cc::ALL_NOTES_OFF => {
                hearers.for_each(|key| (key.down, key.in_last_chord) = (false, false))
            }
            _ => {}
        }
    }

    /// Forgets the notes that nothing holds, and lists the others from the oldest.
    pub fn held(&mut self) -> Vec<Note> {
        self.keys.retain(|key| {
            let pedal = |of: [bool; 16]| of[usize::from(key.note.channel)] || self.mpe && of[0];
            key.down
                || self.latch && key.in_last_chord
                || pedal(self.sustain)
                || key.caught && pedal(self.sostenuto)
        });
        self.keys.iter().map(|key| key.note).collect()
    }
}
