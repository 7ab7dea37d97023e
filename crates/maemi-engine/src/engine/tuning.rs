//! Which pitch each key has.

use super::system::SystemMessage;
use super::zones::{PORTS, port_of};

/// Whatever a scale or a bend asks for, voices stay between these.
pub const PITCH_RANGE_HZ: [f32; 2] = [1.0, 20_000.0];

/// For each key, its frequency, or `None` if it is silent.
pub type KeyTable = [Option<f32>; 128];

/// Another program that sets the pitches, as an MTS-ESP master does. Called on the audio thread.
pub trait TuningMaster: Send {
    fn is_present(&self) -> bool;
    /// `None` for a key that it has silenced.
    fn key_hz(&self, channel: u8, key: u8) -> Option<f32>;

    /// The same from its general table, for a note whose channel means nothing.
    fn key_hz_on_no_channel(&self, key: u8) -> Option<f32> {
        self.key_hz(0, key)
    }
}

/// What System Exclusive messages have done to one port's keys.
#[derive(Clone, Copy)]
struct Retuning {
    /// Each in place of the scale's pitch, in semitones from 440 Hz.
    keys_st: [Option<f32>; 128],
    /// For each channel and pitch class.
    offsets_st: [[f32; 12]; 16],
    fine_st: f32,
    coarse_st: f32,
}

impl Default for Retuning {
    fn default() -> Self {
        Self { keys_st: [None; 128], offsets_st: [[0.0; 12]; 16], fine_st: 0.0, coarse_st: 0.0 }
    }
}

pub struct KeyPitches {
    /// `None` is equal temperament.
    pub table: Option<KeyTable>,
    pub master: Option<Box<dyn TuningMaster>>,
    retunings: Box<[Retuning]>,
}

impl Default for KeyPitches {
    fn default() -> Self {
        Self { table: None, master: None, retunings: vec![Retuning::default(); PORTS].into() }
    }
}

impl KeyPitches {
    pub fn master(&self, allowed: bool) -> Option<&dyn TuningMaster> {
        self.master.as_deref().filter(|master| allowed && master.is_present())
    }

    pub(super) fn retune(&mut self, port: u8, message: SystemMessage) {
        let retuning = &mut self.retunings[usize::from(port)];
        match message {
            SystemMessage::Reset => *retuning = Retuning::default(),
            SystemMessage::MasterFineTuningSt(offset_st) => retuning.fine_st = offset_st,
            SystemMessage::MasterCoarseTuningSt(offset_st) => retuning.coarse_st = offset_st,
            SystemMessage::KeyTuning { key, pitch_st } => {
                retuning.keys_st[usize::from(key & 127)] = Some(pitch_st - 69.0);
            }
            SystemMessage::OctaveTuning { channels, pitch_class, offset_st } => {
                for channel in (0..16).filter(|channel| channels >> channel & 1 == 1) {
                    retuning.offsets_st[channel][usize::from(pitch_class % 12)] = offset_st;
                }
            }
            SystemMessage::MasterVolumeNrm(_) => {}
        }
    }

    pub(super) fn copy_retunings(&mut self, other: &Self) {
        self.retunings.copy_from_slice(&other.retunings);
    }

    /// In semitones from 440 Hz.
    pub fn key_st(&self, channel: u8, key: u8, follow_master: bool) -> Option<f32> {
        self.pitch_st(channel, key, follow_master, false)
    }

    /// An MPE note's channel is chance, so it must not choose among a master's tables.
    pub(super) fn pitch_st(
        &self,
        channel: u8,
        key: u8,
        follow_master: bool,
        is_mpe: bool,
    ) -> Option<f32> {
        let (retuning, place) = (&self.retunings[port_of(channel)], channel & 15);
        let retuned_st = *retuning.keys_st.get(usize::from(key))?;
        let key_st = match self.master(follow_master) {
            Some(master) if is_mpe => semitones(master.key_hz_on_no_channel(key)?)?,
            Some(master) => semitones(master.key_hz(place, key)?)?,
            None => {
                retuned_st.or_else(|| self.scale_st(key))?
                    + retuning.offsets_st[usize::from(place)][usize::from(key % 12)]
            }
        };
        Some(key_st + retuning.fine_st + retuning.coarse_st).filter(|st| st.is_finite())
    }

    fn scale_st(&self, key: u8) -> Option<f32> {
        match &self.table {
            Some(table) => semitones((*table.get(usize::from(key))?)?),
            None => Some(f32::from(key) - 69.0),
        }
    }
}

fn semitones(freq_hz: f32) -> Option<f32> {
    let [low_hz, high_hz] = PITCH_RANGE_HZ;
    (freq_hz > 0.0).then(|| 12.0 * (freq_hz.clamp(low_hz, high_hz) / 440.0).log2())
}
