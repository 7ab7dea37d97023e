//! ODDSound's MTS-ESP, through which one plug-in tunes all the others.

use maemi_engine::engine::TuningMaster;
use mts_client_rs::Client;

pub struct MtsEsp(pub Client);

impl TuningMaster for MtsEsp {
    fn is_present(&self) -> bool {
        self.0.has_master()
    }

    fn key_hz(&self, channel: u8, key: u8) -> Option<f32> {
        pitch_hz(&self.0, Some(channel), key)
    }

    fn key_hz_on_no_channel(&self, key: u8) -> Option<f32> {
        pitch_hz(&self.0, None, key)
    }
}

fn pitch_hz(client: &Client, channel: Option<u8>, key: u8) -> Option<f32> {
    let sounds = key < 128 && !client.should_filter_note(key, channel);
    sounds.then(|| client.note_to_frequency(key, channel) as f32)
}
