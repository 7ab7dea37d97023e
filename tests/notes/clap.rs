//! Note ids, wildcards, choke, note-end, note expressions and polyphonic modulation.

use crate::player::{Player, assert_near};
use maemi::engine::{Address, Event, Expression, MODULATED, Note, cc};
use maemi::models::Shifts;

const NOTES: [Note; 3] = [
    Note { channel: 0, key: 60, id: Some(1) },
    Note { channel: 0, key: 60, id: Some(2) },
    Note { channel: 5, key: 64, id: Some(3) },
];
const ANY: Address = Address { channel: None, key: None, id: None };

fn by_id(id: i32) -> Address {
    Address { id: Some(id), ..ANY }
}

fn chord(settings: &str) -> Player {
    let mut player = Player::new(settings);
    player.strike(NOTES[0]).strike(NOTES[1]).strike(NOTES[2]).wait_ms(100);
    player
}

#[test]
fn note_off_and_choke_match_ids_and_wildcards() {
    for (address, left) in [
        (by_id(1), &NOTES[1..]),
        (by_id(9), &NOTES[..]),
        (Address { key: Some(64), ..by_id(1) }, &NOTES[..]),
        (Address { key: Some(60), ..ANY }, &NOTES[2..]),
        (Address { channel: Some(5), ..ANY }, &NOTES[..2]),
        (ANY, &[]),
    ] {
        for event in [Event::NoteOff(address), Event::Choke(address)] {
            assert_eq!(chord("").event(event).held_notes(), left, "{event:?}");
        }
    }
}

#[test]
fn a_note_is_reported_when_its_ending_is_over() {
    let mut player = chord("");
    assert_eq!(player.event(Event::NoteOff(by_id(2))).wait_ms(95).ended(), []);
    assert_eq!(player.wait_ms(10).ended(), [NOTES[1]]);
    assert_eq!(player.wait_ms(500).ended(), []);
}

#[test]
fn choke_overrules_the_pedal_and_cuts_an_ending_short() {
    let mut player = chord("");
    player.event(Event::NoteOff(by_id(3))).cc(cc::SUSTAIN, 127).event(Event::Choke(ANY));
    assert_eq!(player.wait_ms(9).ended(), NOTES);
    assert!(player.notes.is_empty());
}

#[test]
fn a_note_that_waits_in_mono_is_reported_at_its_note_off() {
    let mut player = chord("voice_mode=mono");
    assert_eq!(player.ended(), []);
    assert_eq!(player.event(Event::NoteOff(by_id(1))).ended(), [NOTES[0]]);
}

#[test]
fn a_note_that_cannot_sound_is_reported_at_once() {
    for (key, velocity_nrm) in [(24, 0.5), (200, 0.5), (60, f32::NAN)] {
        let (mut player, note) = (Player::new(""), Note { key, ..NOTES[0] });
        assert_eq!(player.event(Event::NoteOn { note, velocity_nrm }).ended(), [note]);
        assert!(player.notes.is_empty());
    }
}

#[test]
fn expressions_move_one_note_and_not_its_successor() {
    let mut player = chord("");
    let plain = player.voice(60);
    for expression in [
        Expression::TuningSt(-0.5),
        Expression::TuningSt(f32::NAN),
        Expression::Gain(2.0),
        Expression::Pan(1.0),
        Expression::PressureNrm(0.5),
        Expression::ExpressionNrm(0.5),
        Expression::BrightnessNrm(0.25),
        Expression::VibratoNrm(9.0),
    ] {
        player.event(Event::Expression(by_id(3), expression));
    }
    assert_near(player.pitch_st(64), 63.5);
    let voice = player.voice(64);
    assert_eq!((voice.gain, voice.loudness_nrm), ([0.0, 8f32.sqrt()], 0.375));
    assert_eq!((voice.shifts.open_nrm, voice.shifts.slack_nrm), (0.25, 1.0));
    for key in [60, 64] {
        let other = player.strike(NOTES[2]).settled(key);
        assert_eq!((other.gain, other.loudness_nrm, other.shifts), (plain.gain, 0.5, plain.shifts));
    }
}

#[test]
fn modulation_moves_each_constant_of_one_note_as_far_as_its_range() {
    let mut player = chord("");
    for target in 0..=MODULATED.len() {
        let modulation = Expression::Modulation { target, offset_nrm: 1.0 };
        player.event(Event::Expression(by_id(3), modulation));
    }
    let voice = player.wait_ms(100).settled(64);
    let top = Player::new("gain=24").on(64).settled(64);
    assert_near(voice.gain[0], top.gain[0]);
    let base = maemi::engine::Settings::default().models.cicada.abdomen;
    assert_near(voice.shifts.sustain_pct, 100.0);
    assert_near(voice.shifts.brightness_pct, 50.0);
    assert_near(voice.shifts.volume_ml, 20.0 - base.volume_ml);
    assert_near(voice.shifts.area_mm2, 600.0 - base.area_mm2);
    assert_near(voice.shifts.jitter_cents, 590.0);
    assert_eq!(player.voice(60).shifts, Shifts::default());
}

#[test]
fn modulation_is_an_offset_from_wherever_the_parameter_stands() {
    let target = MODULATED.iter().position(|(id, _)| *id == "sustain").unwrap();
    let modulation = Event::Expression(ANY, Expression::Modulation { target, offset_nrm: 0.25 });
    let mut player = chord("");
    assert_near(player.event(modulation).event(modulation).settled(64).shifts.sustain_pct, 25.0);
    assert_near(player.set("sustain=90%").settled(64).shifts.sustain_pct, 10.0);
}

#[test]
fn an_id_that_is_used_again_means_the_new_note() {
    let mut player = Player::new("");
    player.strike(NOTES[0]).wait_ms(1000).event(Event::NoteOff(by_id(1)));
    player.strike(Note { key: 64, ..NOTES[0] });
    player.event(Event::Expression(by_id(1), Expression::TuningSt(1.0)));
    assert_near(player.pitch_st(64), 65.0);
    assert_near(player.pitch_st(60), 60.0);
}
