//! Checks saved state before the framework applies it, since the framework checks nothing.

use maemi_engine::engine::params;
use maemi_engine::params::{Kind, Param};
use maemi_files::patch::FORMAT;
use nice_plug::plugin::{ParamValue, PluginState};
use std::collections::BTreeMap;

pub const FORMAT_FIELD: &str = "format";
pub const EXTRAS_FIELD: &str = "extras";
/// All that [`filter`] leaves of state from a later format: that format's number.
pub const REFUSED_FIELD: &str = "refused_format";
pub const MIDI_FIELD: &str = "midi_setup";

/// Leaves a legal value for every parameter, or nothing at all if the format is not one that
/// this version knows, which keeps the current sound.
pub fn filter(state: &mut PluginState) {
    let saved = std::mem::take(&mut state.params);
    let format = state.fields.get(FORMAT_FIELD).and_then(|text| text.parse::<u32>().ok());
    if !format.is_some_and(|format| (1..=FORMAT).contains(&format)) {
        let later = format.filter(|&format| format > FORMAT);
        state.fields = later
            .map(|format| (REFUSED_FIELD.to_owned(), format.to_string()))
            .into_iter()
            .collect();
        return;
    }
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
