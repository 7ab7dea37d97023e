//! MIDI Polyphonic Expression. Channels count from 0, so the managers are 0 and 15.

use crate::player::{NO_KEYS, Player, assert_near};
use maemi::engine::cc;

const CONFIGURATION: u8 = 6;

#[test]
fn members_bend_48_semitones_and_the_manager_adds_2_to_all() {
    let mut by_message = Player::new("");
    assert!(!by_message.notes.is_mpe());
    by_message.rpn(CONFIGURATION, 15);
    for mut player in [Player::new("mpe=on"), by_message] {
        assert!(player.notes.is_mpe());
        player.channel(1).bend(6144).on(60).channel(15).on(70).channel(0).bend(16_383);
        assert_near(player.pitch_st(60), 50.0);
        assert_near(player.pitch_st(70), 72.0);
    }
}

#[test]
fn a_range_sent_to_one_member_holds_for_all() {
    let mut player = Player::new("mpe=on");
    player.channel(15).on(60).bend(0).channel(1).rpn(0, 24);
    assert_near(player.pitch_st(60), 36.0);
    // Controllers turn the other zone off, on a channel that is a member of this one.
    assert_near(player.channel(15).rpn(CONFIGURATION, 0).bend(0).pitch_st(60), 36.0);
}

#[test]
fn pressure_and_cc_74_belong_to_one_note() {
    let mut player = Player::new("mpe=on");
    player.channel(1).cc(cc::BRIGHTNESS, 127).press(127).on(60).channel(2).on(64);
    let [first, second] = [60, 64].map(|key| player.settled(key));
    assert_eq!((first.loudness_nrm, first.shifts.open_nrm), (1.0, 1.0));
    assert_eq!((second.loudness_nrm, second.shifts.open_nrm), (0.5, 0.0));
}

#[test]
fn the_managers_pressure_combines_with_a_members() {
    let mut player = Player::new("mpe=on pressure=breath");
    player.channel(1).on(60).press(100).channel(0).press(20);
    assert_near(player.loudness_nrm(60), 100.0 / 127.0);
    assert_near(player.channel(2).on(64).loudness_nrm(64), 20.0 / 127.0);
}

#[test]
fn a_released_note_ignores_the_next_note_on_its_channel() {
    let mut player = Player::new("mpe=on");
    player.channel(1).bend(6144).on(60).wait_ms(1000).off(60);
    player.bend(8192).cc(cc::BRIGHTNESS, 127).press(127).on(64);
    player.cc(cc::VOLUME, 0).cc(cc::EXPRESSION, 0).cc(cc::PAN, 0).cc(cc::MOD_WHEEL, 127);
    assert_near(player.pitch_st(60), 48.0);
    assert_eq!((player.voice(60).loudness_nrm, player.voice(60).shifts.open_nrm), (0.5, 0.0));
    assert_eq!((player.voice(60).gain, player.voice(60).shifts.slack_nrm), ([1.0; 2], 0.0));
    assert_near(player.pitch_st(64), 64.0);
}

#[test]
fn each_manager_acts_on_its_own_zone() {
    let mut player = Player::new("");
    player.rpn(CONFIGURATION, 7).channel(15).rpn(CONFIGURATION, 7).cc(cc::SUSTAIN, 127);
    assert_eq!(player.channel(7).on(60).off(60).channel(8).on(70).off(70).held(), [70]);
    assert_eq!(player.channel(7).on(60).channel(0).cc(cc::ALL_NOTES_OFF, 0).held(), [70]);
    assert_eq!(player.channel(15).cc(cc::RESET_CONTROLLERS, 0).held(), NO_KEYS);
}

#[test]
fn a_new_zone_takes_channels_and_ends_only_their_notes() {
    let mut player = Player::new("mpe=on");
    player.channel(2).on(60).channel(13).on(70).bend(0);
    assert_eq!(player.channel(15).rpn(CONFIGURATION, 3).held(), [60]);
    assert_near(player.channel(13).on(72).channel(15).bend(0).pitch_st(72), 70.0);
    assert_near(player.pitch_st(60), 60.0);
}

#[test]
fn only_a_manager_configures_and_no_members_is_off() {
    assert!(!Player::new("").channel(3).rpn(CONFIGURATION, 5).notes.is_mpe());
    assert!(!Player::new("mpe=on").rpn(CONFIGURATION, 0).notes.is_mpe());
}

#[test]
fn the_parameter_keeps_held_notes_and_their_controllers() {
    let mut player = Player::new("");
    player.channel(1).on(60).cc(cc::BRIGHTNESS, 127);
    assert_near(player.set("mpe=on").settled(60).shifts.open_nrm, 1.0);
    assert_near(player.bend(4096).pitch_st(60), 36.0);
    assert_near(player.set("mpe=off").pitch_st(60), 59.0);
    assert_eq!((player.held(), player.voice(60).shifts.open_nrm), (vec![60], 1.0));
}

#[test]
fn a_reset_keeps_zones_and_ranges() {
    let mut player = Player::new("");
    player.rpn(CONFIGURATION, 15).channel(1).rpn(0, 24).notes.reset();
    assert_near(player.on(60).bend(0).pitch_st(60), 36.0);
}

#[test]
fn a_members_slide_is_at_rest_in_the_middle() {
    for (value, open_nrm) in [(0, 0.0), (64, 0.0), (85, 1.0 / 3.0), (127, 1.0)] {
        let mut player = Player::new("mpe=on");
        assert_near(
            player.channel(1).cc(cc::BRIGHTNESS, value).on(60).settled(60).shifts.open_nrm,
            open_nrm,
        );
    }
}

#[test]
fn a_new_configuration_resets_the_manager() {
    for (settings, members) in [("", 15), ("mpe=on", 7), ("mpe=on", 0)] {
        let mut player = Player::new(settings);
        player.bend(16_383).rpn(CONFIGURATION, members).channel(members.min(1)).on(60);
        assert_near(player.pitch_st(60), 60.0);
    }
}
