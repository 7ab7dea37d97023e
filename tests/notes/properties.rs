//! Random playing: no note sticks, no held note is cut, and each note ends once.

use crate::cases::for_all;
use crate::oracle::Oracle;
use crate::player::Player;
use maemi::engine::{Address, Event, Expression, Note, POLYPHONY, cc};
use maemi::models::Phase;
use proptest::prelude::*;
use proptest::{collection::vec, option, sample::select};

const CHANNELS: [u8; 4] = [0, 1, 9, 15];
const SETTINGS: [&str; 12] = [
    "voice_mode=poly",
    "voice_mode=mono",
    "voice_mode=legato",
    "call=auto",
    "call=played",
    "call=manual",
    "latch=on",
    "latch=off",
    "mpe=on",
    "mpe=off",
    "sync=1/32",
    "sync=off",
];
/// Short phases, so that a brief run meets all of them.
const BRISK: &str = "mae_length=10ms mae_gap=5ms retrig_period=20ms mi_length=60ms";

#[derive(Clone, Copy, Debug)]
enum Act {
    Set(&'static str),
    Event(Event),
    Midi { channel: u8, message: [u8; 3] },
    Zone { manager: u8, members: u8 },
}

/// What happens between two acts: perhaps a jump to another beat and tempo, and perhaps a wait.
type Pause = (Option<(f64, f64)>, Option<u32>);

/// Few keys and channels, so that events often meet. An id counts back from the present step.
fn musical_event() -> impl Strategy<Value = Event> {
    let (channel, key, share) = (|| select(&CHANNELS[..]), || 60..63u8, || 0.0..1.0f32);
    let address = move || {
        (
            option::weighted(0.75, channel()),
            option::weighted(0.75, key()),
            option::weighted(0.25, 1..20),
        )
            .prop_map(|(channel, key, id)| Address { channel, key, id })
    };
    let number = prop_oneof![
        6 => select(&[cc::SUSTAIN, cc::SOSTENUTO][..]),
        3 => select(&[cc::ALL_SOUND_OFF, cc::RESET_CONTROLLERS, cc::ALL_NOTES_OFF][..]),
    ];
    prop_oneof![
        14 => (channel(), key(), share()).prop_map(|(channel, key, velocity_nrm)| {
            Event::NoteOn { note: Note { channel, key, id: Some(0) }, velocity_nrm }
        }),
        12 => address().prop_map(Event::NoteOff),
        1 => address().prop_map(Event::Choke),
        1 => select(&Phase::ALL[..]).prop_map(Event::Trigger),
        1 => (channel(), 0..16_384u16).prop_map(|(channel, value)| Event::PitchBend { channel, value }),
        1 => (channel(), share()).prop_map(|(channel, value_nrm)| Event::Pressure { channel, value_nrm }),
        1 => (address(), share()).prop_map(|(to, st)| Event::Expression(to, Expression::TuningSt(st))),
        9 => (channel(), number, 0..128u8).prop_map(|(channel, number, value)| {
            Event::Controller { channel, number, value }
        }),
    ]
}

/// Gives the event the id that it counts back to, or none if `step` is `None`.
fn with_ids(mut event: Event, step: Option<i32>) -> Event {
    if let Event::NoteOn { note: Note { id, .. }, .. }
    | Event::NoteOff(Address { id, .. })
    | Event::Choke(Address { id, .. })
    | Event::Expression(Address { id, .. }, _) = &mut event
    {
        *id = step.zip(*id).map(|(step, back)| step - back);
    }
    event
}

fn pause() -> impl Strategy<Value = Pause> {
    (option::weighted(0.1, (-8.0..92.0, 100.0..1000.0)), option::of(0..12u32))
}

fn pass_time(player: &mut Player, (jump, wait_ms): Pause) {
    if let Some(jump) = jump {
        (player.beats, player.beat_ms) = jump;
    }
    if let Some(wait_ms) = wait_ms {
        player.wait_ms(wait_ms);
    }
}

fn strike_off_ended(player: &mut Player, open: &mut Vec<Note>) {
    for note in player.ended() {
        let index = open.iter().position(|&other| other == note);
        open.swap_remove(index.unwrap_or_else(|| panic!("{note:?} ends twice")));
    }
}

/// Lets go as a player would, without All Notes Off.
fn assert_all_end(player: &mut Player, open: &mut Vec<Note>) {
    player.set("latch=off").event(Event::NoteOff(Address::default()));
    for channel in 0..16 {
        player.channel(channel).cc(cc::SUSTAIN, 0).cc(cc::SOSTENUTO, 0);
    }
    assert!(player.wait_ms(70).notes.is_empty(), "a voice is stuck");
    strike_off_ended(player, open);
    assert_eq!(*open, [], "never reported");
}

#[test]
fn the_voices_hold_what_the_rules_say() {
    let act = prop_oneof![1 => select(&SETTINGS[..]).prop_map(Act::Set), 11 => musical_event().prop_map(Act::Event)];
    for_all(600, (any::<bool>(), vec((act, pause()), 0..800)), |(has_ids, steps)| {
        let (mut player, mut oracle, mut open) =
            (Player::new(BRISK), Oracle::default(), Vec::new());
        for (step, (act, pause)) in (0..).zip(steps) {
            let before = player.held_notes();
            let (mut may_take_voice, mut is_struck) = (false, false);
            if let Act::Set(setting) = act {
                player.set(setting);
                oracle.set(setting);
            } else if let Act::Event(event) = act {
                let event = with_ids(event, has_ids.then_some(step));
                if let Event::NoteOn { note, .. } = event {
                    open.push(note);
                    is_struck = true;
                }
                // The newest key needs a voice when it is struck, or when a newer one is choked.
                may_take_voice = matches!(
                    event,
                    Event::NoteOn { .. }
                        | Event::Choke(_)
                        | Event::Controller { number: cc::ALL_SOUND_OFF, .. }
                );
                player.event(event);
                oracle.handle(event);
            }
            pass_time(&mut player, pause);
            strike_off_ended(&mut player, &mut open);

            let (held, wanted) = (player.held_notes(), oracle.held());
            let at = format!("step {step}");
            assert!(wanted.iter().all(|note| open.contains(note)), "{at}: reported early");
            let mut voices = player.notes.sounding().filter(|(_, voice)| voice.held);
            assert!(voices.all(|(_, voice)| voice.gate_nrm(f64::MAX) == 1.0), "{at}: fading");
            if !oracle.one_voice {
                assert_eq!(held, wanted, "{at}");
                continue;
            }
            assert_eq!(held.last(), wanted.last(), "{at}");
            assert!(held.iter().all(|note| wanted.contains(note)), "{at}: stuck");
            assert!(held.len() <= before.len().max(1), "{at}: a second voice");
            let cut = before.iter().filter(|note| wanted.contains(note) && !held.contains(note));
            let is_voiced_anew =
                held.last().is_some_and(|newest| !before.contains(newest) || is_struck);
            assert!(cut.count() <= usize::from(may_take_voice && is_voiced_anew), "{at}: cut");
        }
        assert_all_end(&mut player, &mut open);
    });
}

/// Any MIDI message on any channel, zones that move, and more notes than there are voices.
#[test]
fn a_flood_leaves_nothing_stuck_and_ends_each_note_once() {
    let (channel, byte) = (|| 0..16u8, || 0..128u8);
    let status = select(&[0x80u8, 0xa0, 0xb0, 0xd0, 0xe0][..]);
    let act = prop_oneof![
        1 => select(&SETTINGS[..]).prop_map(Act::Set),
        1 => (select(&[0u8, 15][..]), 0..17u8).prop_map(|(manager, members)| Act::Zone { manager, members }),
        48 => (channel(), status, byte(), byte()).prop_map(|(channel, status, first, second)| {
            Act::Midi { channel, message: [status, first, second] }
        }),
        50 => (channel(), byte(), option::of(Just(0))).prop_map(|(channel, key, id)| {
            Act::Event(Event::NoteOn { note: Note { channel, key, id }, velocity_nrm: 0.8 })
        }),
    ];
    for_all(60, (1..300, vec((act, pause()), 0..4000)), |(steps_to_a_pause, steps)| {
        let (mut player, mut open) = (Player::new(BRISK), Vec::new());
        for (step, (act, pause)) in (0..).zip(steps) {
            match act {
                Act::Set(setting) => player.set(setting),
                Act::Zone { manager, members } => player.channel(manager).rpn(6, members),
                Act::Midi { channel, message: [status, first, second] } => {
                    player.channel(channel).midi(status, first, second)
                }
                Act::Event(event) => {
                    let event = with_ids(event, Some(step));
                    if let Event::NoteOn { note, .. } = event {
                        open.push(note);
                    }
                    player.event(event)
                }
            };
            if step % steps_to_a_pause == 0 {
                pass_time(&mut player, pause);
            }
            strike_off_ended(&mut player, &mut open);
            assert!(player.voices() <= POLYPHONY);
        }
        assert_all_end(&mut player, &mut open);
    });
}
