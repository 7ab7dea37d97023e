//! The framework's note events as the engine's.

use super::sysex::SysEx;
use maemi_engine::engine::{Address, Event, Expression, Note, cc};
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use nice_plug::prelude::PluginApi;

pub fn translate(event: &NoteEvent<SysEx>, api: PluginApi) -> Option<Event> {
    if api == PluginApi::Vst3 && is_default_sent_back(event) {
        return None;
    }
    let address = Address {
        channel: event.channel().and_then(|channel| channel.number()),
        key: key(event).and_then(|key| key.number()),
        id: event.voice_id().and_then(|voice_id| voice_id.id()),
    };
    // The framework hands over VST3's brightness as expression, and the reverse.
    let swapped = api == PluginApi::Vst3;
    // A VST3 expression has only an id. The framework adds the key that the id had first, which
    // is wrong once the host has used the id again.
    let is_by_id = api == PluginApi::Vst3
        && address.id.is_some_and(|id| id >= 0)
        && !matches!(event, NoteEvent::PolyPressure { .. });
    let expressed =
        if is_by_id { Address { id: address.id, ..Address::default() } } else { address };
    let express = |expression| Event::Expression(expressed, expression);
    let timbre = |is_brightness: bool, value_nrm| {
        express(if is_brightness != swapped {
            Expression::BrightnessNrm(value_nrm)
        } else {
            Expression::ExpressionNrm(value_nrm)
        })
    };
    Some(match *event {
        NoteEvent::NoteOn { velocity, .. } => Event::NoteOn {
            note: Note { channel: address.channel.unwrap_or(0), key: address.key?, id: address.id },
            velocity_nrm: velocity,
        },
        NoteEvent::NoteOff { .. } => Event::NoteOff(address),
        NoteEvent::Choke { .. } => Event::Choke(address),
        NoteEvent::PolyPressure { pressure, .. } => express(Expression::PressureNrm(pressure)),
        NoteEvent::PolyVolume { gain, .. } => express(Expression::Gain(gain)),
        NoteEvent::PolyPan { pan, .. } => express(Expression::Pan(pan)),
        NoteEvent::PolyTuning { tuning, .. } => express(Expression::TuningSt(tuning)),
        NoteEvent::PolyVibrato { vibrato, .. } => express(Expression::VibratoNrm(vibrato)),
        NoteEvent::PolyExpression { expression, .. } => timbre(false, expression),
        NoteEvent::PolyBrightness { brightness, .. } => timbre(true, brightness),
        NoteEvent::PolyModulation { poly_modulation_id, normalized_offset, .. } => {
            let target = poly_modulation_id as usize;
            express(Expression::Modulation { target, offset_nrm: normalized_offset })
        }
        NoteEvent::MidiChannelPressure { channel, pressure, .. } => {
            Event::Pressure { channel, value_nrm: pressure }
        }
        NoteEvent::MidiPitchBend { channel, value, .. } => {
            Event::PitchBend { channel, value: (value * 16_383.0).round() as u16 }
        }
        NoteEvent::MidiCC { channel, cc, value, .. } => Event::Controller {
            channel,
            number: cc,
            value: ((value * 127.0).round() as u8).min(127),
        },
        _ => return None,
    })
}

/// VST3 has no program change. Ours comes as this controller, Local Control, which means nothing here.
pub const VST3_PROGRAM_CC: u8 = 122;

/// The channel and the program.
pub fn program(event: &NoteEvent<SysEx>, api: PluginApi) -> Option<(u8, u8)> {
    match (event, translate(event, api)) {
        (NoteEvent::MidiProgramChange { channel, program, .. }, _) => Some((*channel, *program)),
        (_, Some(Event::Controller { channel, number: VST3_PROGRAM_CC, value })) => {
            (api == PluginApi::Vst3).then_some((channel, value))
        }
        _ => None,
    }
}

pub fn is_controller(event: &NoteEvent<SysEx>) -> bool {
    matches!(
        event,
        NoteEvent::MidiCC { .. }
            | NoteEvent::MidiPitchBend { .. }
            | NoteEvent::MidiChannelPressure { .. }
    )
}

/// VST3 carries controllers as parameters, which the framework always reports as 0.5. Ardour sends
/// those back when it opens a session. No controller value, being 127ths, is exactly that; for pan,
/// which a lane may well set so, it is the middle anyway.
fn is_default_sent_back(event: &NoteEvent<SysEx>) -> bool {
    match *event {
        NoteEvent::MidiCC { cc: number, value, .. } => value == 0.5 && number != cc::PAN,
        NoteEvent::MidiChannelPressure { pressure, .. } => pressure == 0.5,
        _ => false,
    }
}

fn key(event: &NoteEvent<SysEx>) -> Option<Key> {
    match *event {
        NoteEvent::NoteOn { key, .. }
        | NoteEvent::NoteOff { key, .. }
        | NoteEvent::Choke { key, .. }
        | NoteEvent::PolyPressure { key, .. }
        | NoteEvent::PolyVolume { key, .. }
        | NoteEvent::PolyPan { key, .. }
        | NoteEvent::PolyTuning { key, .. }
        | NoteEvent::PolyVibrato { key, .. }
        | NoteEvent::PolyExpression { key, .. }
        | NoteEvent::PolyBrightness { key, .. } => Some(key),
        _ => None,
    }
}

pub fn note_end(note: Note, timing: u32) -> NoteEvent<SysEx> {
    NoteEvent::VoiceTerminated {
        timing,
        voice_id: note.id.map_or(VoiceID::Wildcard, VoiceID::ID),
        channel: Channel::Number(note.channel),
        key: Key::Number(note.key),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn heard(event: NoteEvent<SysEx>, api: PluginApi) -> Option<Event> {
        translate(&event, api)
    }

    #[test]
    fn vst3_controllers_that_a_host_only_read_back_are_no_movement() {
        let volume = |value| NoteEvent::MidiCC { timing: 0, channel: 0, cc: cc::VOLUME, value };
        assert_eq!(heard(volume(0.5), PluginApi::Vst3), None);
        assert_eq!(heard(volume(64.0 / 127.0), PluginApi::Vst3), Event::from_midi([0xb0, 7, 64]));
        let pressure = NoteEvent::MidiChannelPressure { timing: 0, channel: 0, pressure: 0.5 };
        assert_eq!(heard(pressure, PluginApi::Vst3), None);
    }

    #[test]
    fn a_vst3_expression_goes_by_its_id_and_not_by_the_key_that_the_id_once_had() {
        let (voice_id, channel, key) = (VoiceID::ID(1), Channel::Number(0), Key::Number(60));
        let stale = NoteEvent::PolyTuning { timing: 0, voice_id, channel, key, tuning: 2.0 };
        let address = Address { id: Some(1), ..Address::default() };
        assert_eq!(
            heard(stale, PluginApi::Vst3),
            Some(Event::Expression(address, Expression::TuningSt(2.0)))
        );
    }

    #[test]
    fn the_frameworks_swap_of_vst3_brightness_and_expression_is_undone() {
        let (voice_id, channel, key) = (VoiceID::ID(1), Channel::Wildcard, Key::Wildcard);
        let swapped =
            NoteEvent::PolyExpression { timing: 0, voice_id, channel, key, expression: 0.25 };
        let address = Address { id: Some(1), ..Address::default() };
        assert_eq!(
            heard(swapped, PluginApi::Vst3),
            Some(Event::Expression(address, Expression::BrightnessNrm(0.25)))
        );
    }
}
