//! Gives the plug-in a whole patch, as a saved project would.

use crate::host::{Host, params};
use maemi::patch::Patch;
use serde_json::{Map, json};

pub fn load(host: &mut Host, patch: &Patch) {
    let values = params().iter().zip(patch.values());
    let values: Map<_, _> =
        values.map(|(param, value)| (param.id.to_owned(), json!({ "f32": value }))).collect();
    let mut fields = json!({ "format": patch.format().to_string() });
    if patch.extras != Default::default() {
        fields["extras"] = patch.extras.to_toml().into();
    }
    let state = json!({ "version": "", "params": values, "fields": fields }).to_string();
    // nice-plug's CLAP state is JSON after its length in eight bytes.
    assert!(host.load(&[&(state.len() as u64).to_le_bytes()[..], state.as_bytes()].concat()));
}
