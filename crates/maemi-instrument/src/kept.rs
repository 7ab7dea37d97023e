//! What a project had that this version cannot read. It is saved again, so that nothing is lost.

use super::state::{EXTRAS_FIELD, FORMAT_FIELD, MIDI_FIELD, REFUSED_STATE_FIELD};
use maemi_engine::engine::param_index;
use std::collections::BTreeMap;

pub type Fields = BTreeMap<String, String>;

/// Where damaged routes, songs and species go once the user has changed what was left of them.
const UNREAD_EXTRAS_FIELD: &str = "unread_extras";
/// These change without an edit of the sound.
const INCIDENTAL_FIELDS: [&str; 2] = ["window", MIDI_FIELD];

struct Unread {
    name: String,
    original: String,
    /// What would have been saved for it just after the load.
    as_read: Option<String>,
}

struct Refused {
    state: String,
    /// The sound that stayed in its place.
    values: Vec<f32>,
    fields: Fields,
}

#[derive(Default)]
pub struct Kept {
    unread: Vec<Unread>,
    has_damaged_extras: bool,
    refused: Option<Refused>,
}

impl Kept {
    /// `as_read` are the fields that the project has once `loaded` is loaded.
    pub fn of_fields(loaded: &Fields, as_read: &Fields, has_damaged_extras: bool) -> Self {
        let mut unread = Vec::new();
        for (name, original) in loaded {
            // Triggers pass through the fields, and are saved as parameters.
            let is_own = name == FORMAT_FIELD || param_index(name).is_some();
            let is_whole = name == EXTRAS_FIELD && !has_damaged_extras;
            let as_read = as_read.get(name).cloned();
            if !is_own && !is_whole && as_read.as_ref() != Some(original) {
                unread.push(Unread { name: name.clone(), original: original.clone(), as_read });
            }
        }
        Self { unread, has_damaged_extras, refused: None }
    }

    /// For the whole state of a later format.
    pub fn refuse(&mut self, state: String, values: Vec<f32>, fields: &Fields) {
        self.refused = Some(Refused { state, values, fields: without_incidentals(fields) });
    }

    /// Puts back all that the user has not changed since.
    pub fn restore(&self, values: &[f32], fields: &mut Fields) {
        if let Some(refused) = &self.refused
            && refused.values == values
            && refused.fields == without_incidentals(fields)
        {
            fields.insert(REFUSED_STATE_FIELD.to_owned(), refused.state.clone());
        }
        for Unread { name, original, as_read } in &self.unread {
            if fields.get(name) == as_read.as_ref() {
                fields.insert(name.clone(), original.clone());
            } else if name == EXTRAS_FIELD && self.has_damaged_extras {
                fields.insert(UNREAD_EXTRAS_FIELD.to_owned(), original.clone());
            }
        }
    }
}

fn without_incidentals(fields: &Fields) -> Fields {
    let mut fields = fields.clone();
    fields.retain(|name, _| !INCIDENTAL_FIELDS.contains(&name.as_str()));
    fields
}
