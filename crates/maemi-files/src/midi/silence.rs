//! Works out why a render came out silent.

use std::collections::BTreeSet;

use super::Arrangement;
use maemi_engine::engine::{Event, KeyTable, PressureMode, Settings, SystemMessage, cc};
use maemi_engine::models::ModelKind;

/// The controllers that silence a channel at 0.
const LEVELS: [(u8, &str); 3] =
    [(cc::BREATH, "breath"), (cc::VOLUME, "volume"), (cc::EXPRESSION, "expression")];

pub fn silence_cause(song: &Arrangement, settings: &Settings, table: Option<&KeyTable>) -> String {
    let events = || song.events.iter().map(|(_, event)| *event);
    let keys: Vec<u8> = events()
        .filter_map(|event| match event {
            Event::NoteOn { note, .. } => Some(note.key),
            _ => None,
        })
        .collect();
    let is_unmapped = |key: &u8| table.is_some_and(|table| table[usize::from(*key)].is_none());
    let is_pressure = |event| match event {
        Event::Pressure { value_nrm, .. } => value_nrm > 0.0,
        event => matches!(event, Event::Expression(..)),
    };
    let cause = if keys.is_empty() && song.left_out > 0 {
        "all its notes are on channels that are left out; --midi-channels chooses others"
    } else if keys.is_empty() {
        "the song has no notes"
    } else if song.keyswitches_fired == keys.len() {
        "keys 24, 26 and 28 are keyswitches; --set keyswitches=off makes them notes"
    } else if keys.iter().all(is_unmapped) {
        "the keymap gives its keys no pitch"
    } else if settings.playing.pressure == PressureMode::Breath && !events().any(is_pressure) {
        "pressure=breath needs pressure above 0, and none is sent; try --set pressure=auto"
    } else if let Some(levels) = levels_at_zero(events()) {
        return levels;
    } else if settings.models.selection.model == ModelKind::Dolphin {
        "the clicks lie above half the sample rate, or the notes are too short; try --rate 768000"
    } else {
        "the notes are too short, or the settings turn every source down"
    };
    cause.to_owned()
}

/// Names the levels that the song sets to 0.
fn levels_at_zero(events: impl Iterator<Item = Event>) -> Option<String> {
    let mut causes = BTreeSet::new();
    for event in events {
        match event {
            Event::Controller { channel, number, value: 0 } => {
                let level = LEVELS.iter().find(|(level, _)| *level == number);
                causes.extend(level.map(|(_, name)| {
                    format!("CC {number} ({name}) to 0 on channel {}", (channel & 15) + 1)
                }));
            }
            Event::System { message: SystemMessage::MasterVolumeNrm(0.0), .. } => {
                causes.insert("the master volume to 0".to_owned());
            }
            _ => {}
        }
    }
    let named: Vec<_> = causes.iter().take(3).map(String::as_str).collect();
    let more = if causes.len() > named.len() { ", and more" } else { "" };
    (!named.is_empty()).then(|| format!("the song sets {}{more}", named.join(", ")))
}
