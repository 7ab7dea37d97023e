//! Bend, registered parameters, continuous controllers and pressure.

use crate::player::{Player, assert_near};
use maemi::engine::cc;

#[test]
fn bend_reaches_its_whole_range_on_its_own_channel() {
    for channel in 0..16 {
        let mut player = Player::new("bend_range=7");
        player.channel((channel + 1) % 16).on(70).channel(channel).on(60);
        for (value, pitch_st) in [(16_383, 67.0), (0, 53.0), (4096, 56.5), (8192, 60.0)] {
            assert_near(player.bend(value).pitch_st(60), pitch_st);
            assert_near(player.pitch_now_st(70), 70.0);
        }
    }
}

#[test]
fn a_note_starts_where_the_controllers_stand() {
    let mut player = Player::new("");
    player.bend(0).cc(cc::BREATH, 127).on(60).wait_ms(1);
    assert_near(player.pitch_now_st(60), 58.0);
    assert_near(player.voice(60).loudness_nrm, 1.0);
}

#[test]
fn rpn_0_sets_the_range_until_the_parameter_moves() {
    let mut player = Player::new("");
    assert_near(player.on(60).bend(16_383).rpn(0, 12).cc(cc::DATA_FINE, 50).pitch_st(60), 72.5);
    assert_near(player.cc(cc::DATA_UP, 0).pitch_st(60), 72.51);
    assert_near(player.cc(cc::DATA, 3).cc(cc::DATA_DOWN, 0).pitch_st(60), 62.99);
    assert_near(player.set("gain=-3").pitch_st(60), 62.99);
    assert_near(player.set("bend_range=5").pitch_st(60), 65.0);
}

#[test]
fn rpn_1_and_2_add_to_the_fine_tune() {
    let mut player = Player::new("fine_tune=10");
    assert_near(player.on(60).rpn(1, 96).pitch_st(60), 60.6);
    assert_near(player.cc(cc::DATA_FINE, 64).pitch_st(60), 60.6 + 1.0 / 128.0);
    assert_near(player.rpn(1, 0).rpn(2, 52).cc(cc::DATA_FINE, 99).pitch_st(60), 47.1);
}

#[test]
fn data_for_an_nrpn_or_the_null_rpn_changes_nothing() {
    let mut player = Player::new("");
    player.on(60).bend(0).cc(cc::DATA, 9).rpn(0, 4).cc(cc::NRPN, 0).cc(cc::NRPN_FINE, 0);
    assert_near(player.cc(cc::DATA, 9).pitch_st(60), 56.0);
    player.rpn(0, 4).cc(cc::RPN, 127).cc(cc::RPN_FINE, 127);
    assert_near(player.cc(cc::DATA, 9).pitch_st(60), 56.0);
}

#[test]
fn breath_replaces_velocity_and_expression_scales_either() {
    let mut player = Player::new("");
    assert_near(player.midi(0x90, 60, 100).loudness_nrm(60), 100.0 / 127.0);
    assert_near(player.cc(cc::EXPRESSION, 50).loudness_nrm(60), 5000.0 / 127.0 / 127.0);
    assert_near(player.cc(cc::BREATH, 127).loudness_nrm(60), 50.0 / 127.0);
    assert_near(player.cc(cc::BREATH, 0).loudness_nrm(60), 0.0);
}

#[test]
fn wheel_brightness_volume_and_pan_reach_the_voice() {
    let mut player = Player::new("");
    let shifts = player.on(60).cc(cc::MOD_WHEEL, 127).cc(cc::BRIGHTNESS, 127).settled(60).shifts;
    assert_eq!((shifts.slack_nrm, shifts.open_nrm), (1.0, 1.0));
    assert_eq!(player.cc(cc::VOLUME, 50).cc(cc::PAN, 64).settled(60).gain, [0.25; 2]);
    let side = 0.25 * 2f32.sqrt();
    assert_eq!(player.cc(cc::PAN, 0).settled(60).gain, [side, 0.0]);
    assert_eq!(player.cc(cc::PAN, 127).settled(60).gain, [0.0, side]);
}

#[test]
fn pressure_is_breath_or_swell_by_its_mode_whenever_it_comes() {
    for (mode, delay_ms, rest_nrm) in [
        ("auto", 0, 0.5),
        ("auto", 10, 0.5),
        ("auto", 25, 0.5),
        ("breath", 5, 0.0),
        ("breath", 100, 0.0),
        ("swell", 5, 0.5),
    ] {
        for is_polyphonic in [false, true] {
            let mut player = Player::new(&format!("pressure={mode}"));
            player.on(60).wait_ms(delay_ms);
            for (value, expected_nrm) in [(127, 1.0), (0, rest_nrm)] {
                if is_polyphonic {
                    player.midi(0xa0, 60, value)
                } else {
                    player.press(value)
                };
                assert_near(player.loudness_nrm(60), expected_nrm);
            }
        }
    }
}

#[test]
fn pressure_that_is_left_from_the_last_note_mutes_nothing() {
    assert_near(Player::new("").press(8).on(60).wait_ms(50).press(0).loudness_nrm(60), 0.5);
}

#[test]
fn the_ending_is_sung_at_the_recent_level() {
    let by_pressure: fn(&mut Player, u8) -> &mut Player = Player::press;
    let by_breath: fn(&mut Player, u8) -> &mut Player =
        |player, value| player.cc(cc::BREATH, value);
    for (settings, blow, expected_nrm) in [
        ("pressure=breath", by_pressure, 80.0 / 127.0),
        ("pressure=auto", by_pressure, 0.5 + 40.0 / 127.0),
        ("pressure=auto", by_breath, 80.0 / 127.0),
    ] {
        let mut player = Player::new(settings);
        blow(player.on(60), 127).wait_ms(500);
        blow(&mut player, 80).wait_ms(1000);
        blow(&mut player, 30).wait_ms(50);
        assert_near(blow(&mut player, 0).wait_ms(50).off(60).loudness_nrm(60), expected_nrm);
    }
    let mut player = Player::new("pressure=breath mpe=on");
    player
        .cc(cc::SUSTAIN, 127)
        .channel(1)
        .on(60)
        .press(80)
        .wait_ms(900)
        .press(0)
        .wait_ms(5)
        .off(60);
    assert_near(player.wait_ms(2000).channel(0).cc(cc::SUSTAIN, 0).loudness_nrm(60), 80.0 / 127.0);
}

#[test]
fn a_note_that_was_let_die_or_has_no_mi_does_not_come_back() {
    for (settings, silent_ms) in
        [("pressure=breath", 700), ("pressure=breath call=manual gate_fade=900", 100)]
    {
        let mut player = Player::new(settings);
        player.on(60).press(100).wait_ms(500).press(0).wait_ms(silent_ms);
        assert_near(player.off(60).loudness_nrm(60), 0.0);
    }
}

#[test]
fn one_who_still_blows_shapes_the_ending() {
    let mut player = Player::new("");
    player.cc(cc::BREATH, 100).on(60).wait_ms(1000).off(60).wait_ms(10);
    assert_near(player.cc(cc::BREATH, 20).loudness_nrm(60), 20.0 / 127.0);
}

#[test]
fn key_pressure_moves_one_key() {
    let mut player = Player::new("");
    assert_near(player.on(60).on(64).midi(0xa0, 64, 127).loudness_nrm(64), 1.0);
    assert_near(player.loudness_nrm(60), 0.5);
}
