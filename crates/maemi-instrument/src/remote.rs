//! CLAP's remote-control pages: eight knobs for playing, then a page for each group.

use super::HostParams;
use maemi_engine::engine::{param_index, params};
use nice_plug::prelude::*;

const PERFORM: [&str; 8] =
    ["sustain", "brightness", "abdomen_volume", "jitter", "mae", "mae_retrig", "mi", "gain"];

/// The framework splits a page of more than eight.
pub fn declare(host_params: &HostParams, context: &mut impl RemoteControlsContext) {
    context.add_section("Maemi", |section| {
        section.add_page("Perform", |page| {
            for index in PERFORM.into_iter().filter_map(param_index) {
                host_params.add_to_page(index, page);
            }
        });
        let indices: Vec<usize> =
            (0..params().len()).filter(|&index| params()[index].is_sound()).collect();
        for group in indices.chunk_by(|&a, &b| params()[a].group == params()[b].group) {
            section.add_page(params()[group[0]].group.replace('/', ": "), |page| {
                group.iter().for_each(|&index| host_params.add_to_page(index, page));
            });
        }
    });
}
