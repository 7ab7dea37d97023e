//! System Exclusive messages, spelt as their specifications have them.

use crate::player::{NO_KEYS, Player, assert_near};
use maemi::engine::{Event, SystemMessage, cc};

fn send<'a>(player: &'a mut Player, parts: &[&[u8]]) -> &'a mut Player {
    let bytes = [&[0xF0], &parts.concat()[..], &[0xF7]].concat();
    SystemMessage::parse(&bytes, |message| {
        player.event(Event::System { port: 0, message });
    });
    player
}

#[test]
fn each_tuning_message_raises_a4_by_half_a_semitone() {
    let name = &[b' '; 16][..];
    let dump: Vec<u8> =
        (0..128).flat_map(|key| if key == 69 { [69, 64, 0] } else { [127; 3] }).collect();
    let cents: Vec<u8> = (0..12).map(|class| if class == 9 { 114 } else { 64 }).collect();
    let fine: Vec<u8> = (0..12).flat_map(|class| [if class == 9 { 96 } else { 64 }, 0]).collect();
    let messages: [&[&[u8]]; 9] = [
        &[&[0x7E, 0, 8, 1, 0], name, &dump, &[0]],
        &[&[0x7F, 0x7F, 8, 2, 0, 1, 69, 69, 64, 0]],
        &[&[0x7E, 0, 8, 4, 0, 0], name, &dump, &[0]],
        &[&[0x7E, 0, 8, 5, 0, 0], name, &cents, &[0]],
        &[&[0x7E, 0, 8, 6, 0, 0], name, &fine, &[0]],
        &[&[0x7E, 0, 8, 7, 0, 0, 1, 69, 69, 64, 0]],
        &[&[0x7F, 0, 8, 8, 0, 0, 1], &cents],
        &[&[0x7E, 0, 8, 9, 3, 127, 127], &fine],
        &[&[0x41, 0x10, 0x42, 0x12, 0x40, 0x11, 0x40], &cents, &[0]],
    ];
    for message in messages {
        let mut player = Player::new("");
        assert_near(send(player.on(69).on(70), message).pitch_st(69), 69.5);
        assert_near(player.pitch_st(70), 70.0);
        assert_near(send(&mut player, &[&[0x7E, 0x7F, 9, 1]]).on(69).pitch_st(69), 69.0);
    }
}

#[test]
fn octave_tuning_keeps_to_its_channels_and_master_tuning_moves_them_all() {
    let mut player = Player::new("");
    send(&mut player, &[&[0x7F, 0, 8, 8, 2, 0, 0], &[74; 12]]).on(60).channel(15).on(61);
    assert_near(player.pitch_st(60), 60.0);
    assert_near(player.pitch_st(61), 61.1);
    send(&mut player, &[&[0x7F, 0x7F, 4, 3, 0, 32]]);
    assert_near(send(&mut player, &[&[0x7F, 0x7F, 4, 4, 0, 66]]).pitch_st(60), 61.5);
}

#[test]
fn a_reset_lifts_keys_and_pedals_but_spares_a_note_of_the_same_instant() {
    let reset: &[&[u8]] = &[&[0x7E, 0x7F, 9, 3]];
    let mut player = Player::new("");
    player.cc(cc::SUSTAIN, 127).rpn(2, 70).on(60).off(60).on(62).wait_ms(10).on(64);
    assert_eq!(send(&mut player, reset).held(), [64]);
    assert_near(player.pitch_st(64), 64.0);
    assert_eq!(player.off(64).held(), NO_KEYS);
}

#[test]
fn a_message_that_is_cut_short_or_foreign_leaves_the_pitch_alone() {
    let whole = [0x7F, 0x7F, 8, 2, 0, 1, 69, 70, 0, 0];
    let mut player = Player::new("");
    for length in 0..whole.len() {
        send(&mut player, &[&whole[..length]]);
    }
    assert_near(send(&mut player, &[&[0x42], &whole[1..]]).on(69).pitch_st(69), 69.0);
}
