//! Checks saved state before the framework applies it, since the framework checks nothing.

use maemi_engine::engine::params;
use maemi_engine::params::{Kind, Param};
use maemi_files::patch::FORMAT;
use nice_plug::plugin::{ParamValue, PluginState};
use serde_json::{Value, json};
use std::collections::BTreeMap;

pub const FORMAT_FIELD: &str = "format";
pub const EXTRAS_FIELD: &str = "extras";
/// What [`filter`] leaves of state from a later format: that format's number.
pub const REFUSED_FIELD: &str = "refused_format";
/// And that state itself, as it came from the host. It never reaches the host as a field.
pub const REFUSED_STATE_FIELD: &str = "refused_state";
pub const MIDI_FIELD: &str = "midi_setup";
/// Eight species with the longest songs take a few megabytes.
pub const MAX_BYTES: u64 = 256 << 20;

/// For state of a later format: what the framework is to load in its place. That state may have
/// anything in it, so the framework itself might not even parse it.
pub fn refusal_of(state: &[u8]) -> Option<Vec<u8>> {
    let json: Value = serde_json::from_slice(state).ok()?;
    let format = json["fields"][FORMAT_FIELD].as_str()?;
    format.parse::<u32>().ok().filter(|&format| format > FORMAT)?;
    let fields = json!({ FORMAT_FIELD: format, REFUSED_STATE_FIELD: str::from_utf8(state).ok()? });
    serde_json::to_vec(&json!({ "version": "", "params": {}, "fields": fields })).ok()
}

/// The state of a later format that is to be saved in place of what the framework has written.
pub fn refused_within(saved: &[u8]) -> Option<Vec<u8>> {
    let json: Value = serde_json::from_slice(saved).ok()?;
    Some(json["fields"][REFUSED_STATE_FIELD].as_str()?.into())
}

/// Leaves a legal value for every parameter, or nothing at all if the format is not one that
/// this version knows, which keeps the current sound.
pub fn filter(state: &mut PluginState) {
    let saved = std::mem::take(&mut state.params);
    let format = state.fields.get(FORMAT_FIELD).and_then(|text| text.parse::<u32>().ok());
    if !format.is_some_and(|format| (1..=FORMAT).contains(&format)) {
        let later = format.filter(|&format| format > FORMAT);
        state.fields.retain(|name, _| name == REFUSED_STATE_FIELD && later.is_some());
        state.fields.extend(later.map(|format| (REFUSED_FIELD.to_owned(), format.to_string())));
        return;
    }
    state.fields.remove(REFUSED_STATE_FIELD);
    for param in params() {
        let saved = saved.get(param.id).map_or(param.default, |saved| value(param, saved));
        let value = param.constrain(saved);
        let value = match param.kind {
            // Not rounded, so that the host finds the very value that it saved.
            Kind::Real { .. } if (param.min..=param.max).contains(&saved) => ParamValue::F32(saved),
            Kind::Real { .. } => ParamValue::F32(value),
            Kind::Integer | Kind::Choice(_) => ParamValue::I32(value as i32),
            Kind::Switch => ParamValue::Bool(value > 0.0),
            // Passed on as a field, so that the instance can set it without firing it.
            Kind::Trigger => {
                state.fields.insert(param.id.to_owned(), (value > 0.0).to_string());
                continue;
            }
        };
        state.params.insert(param.id.to_owned(), value);
    }
}

pub fn value(param: &Param, saved: &ParamValue) -> f32 {
    match saved {
        ParamValue::F32(value) => *value,
        ParamValue::I32(value) => *value as f32,
        ParamValue::Bool(on) => f32::from(*on),
        ParamValue::String(text) => param.parse_nearest(text).unwrap_or(param.default),
    }
}

/// The saved position of a trigger, from fields that went through [`filter`].
pub fn trigger(fields: &BTreeMap<String, String>, param: &Param) -> Option<bool> {
    fields.get(param.id).filter(|_| param.kind == Kind::Trigger)?.parse().ok()
}
