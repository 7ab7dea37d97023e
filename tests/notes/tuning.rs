//! Key tables and a tuning master.

use crate::player::{Player, assert_near};
use maemi::engine::{KeyTable, TuningMaster};
use std::sync::{Arc, Mutex};

/// Every key is at one pitch, but for key 61, which is silent.
fn table(freq_hz: f32) -> KeyTable {
    std::array::from_fn(|key| (key != 61).then_some(freq_hz))
}

/// Present while it has a table. Each channel is an octave above the one before.
#[derive(Clone, Default)]
struct Master(Arc<Mutex<Option<KeyTable>>>);

impl Master {
    fn of(player: &mut Player) -> Self {
        let master = Self::default();
        player.notes.tuning.master = Some(Box::new(master.clone()));
        master
    }

    fn send(&self, table: Option<KeyTable>) {
        *self.0.lock().unwrap() = table;
    }
}

impl TuningMaster for Master {
    fn is_present(&self) -> bool {
        self.0.lock().unwrap().is_some()
    }

    fn key_hz(&self, channel: u8, key: u8) -> Option<f32> {
        Some(self.0.lock().unwrap().unwrap()[usize::from(key)]? * f32::from(channel).exp2())
    }
}

#[test]
fn a_table_tunes_sounding_notes_and_bend_stays_in_semitones() {
    let mut player = Player::new("");
    player.on(60).on(61).wait_ms(10).notes.tuning.table = Some(table(440.0));
    assert_near(player.set("").pitch_st(60), 69.0);
    assert_near(player.pitch_st(61), 61.0);
    assert_near(player.bend(0).pitch_st(60), 67.0);
    assert_eq!(player.off(61).on(61).held(), [60]);
}

#[test]
fn a_master_overrules_the_table_while_it_is_there_and_allowed() {
    let mut player = Player::new("");
    let master = Master::of(&mut player);
    player.notes.tuning.table = Some(table(440.0));
    assert_near(player.on(60).pitch_st(60), 69.0);
    master.send(Some(table(220.0)));
    assert_near(player.pitch_st(60), 57.0);
    assert_near(player.channel(2).on(62).pitch_st(62), 81.0);
    assert_near(player.set("mts_esp=off").pitch_st(60), 69.0);
    assert_near(player.set("mts_esp=on").pitch_st(60), 57.0);
    master.send(None);
    assert_near(player.pitch_st(60), 69.0);
}

#[test]
fn a_master_silences_keys_and_is_asked_only_for_real_ones() {
    let mut player = Player::new("");
    Master::of(&mut player).send(Some(table(220.0)));
    assert_eq!(player.on(60).on(61).on(200).held(), [60]);
    assert_eq!(player.ended().len(), 2);
}

#[test]
fn absurd_pitches_are_silent_or_limited() {
    for (freq_hz, voices) in [(f32::NAN, 0), (-1.0, 0), (0.0, 0), (1e-30, 1), (f32::INFINITY, 1)] {
        let mut player = Player::new("");
        player.notes.tuning.table = Some(table(freq_hz));
        assert_eq!(player.on(60).voices(), voices);
        assert!(voices == 0 || (1.0..=20_000.0).contains(&player.settled(60).freq_hz));
    }
}

#[test]
fn a_glide_back_to_a_retuned_key_starts_without_a_jump() {
    let mut player = Player::new("voice_mode=legato glide=200ms");
    player.on(60).on(72).wait_ms(10).notes.tuning.table = Some(table(440.0));
    assert_near(player.set("").pitch_st(72), 69.0);
    assert_near(player.off(72).wait_ms(1).pitch_now_st(60), 69.0);
}

#[test]
fn under_mpe_a_key_has_one_pitch_on_every_member() {
    let mut player = Player::new("mpe=on");
    Master::of(&mut player).send(Some(table(220.0)));
    for channel in 1..4 {
        assert_near(player.channel(channel).on(60).pitch_st(60), 57.0);
    }
}
