//! A song as text. `docs/songs.md` describes the language.

mod comments;
mod merge;
mod read;
mod words;
mod write;

pub use comments::SongComments;
pub(super) use merge::merged_song;
pub use read::{SongError, parse_song};
pub use write::song_text;

use maemi_engine::models::score::{Control, Variation, Waver};
use maemi_engine::params::Param;

/// In the order of the phases.
pub const PART_NAMES: [&str; 3] = ["opening", "repeats", "ending"];

/// A section's length, against that of its syllables and rests.
pub fn stretch_param() -> Param {
    Param::percent("length", "", 100.0).range(10.0, 1000.0)
}

/// What a section may add to a control.
fn shift_param(control: Control) -> Param {
    let param = control.param();
    Param { default: 0.0, ..param }.range(param.min - param.max, param.max - param.min)
}

fn spread(id: &'static str, unit: &'static str, most: f32) -> Param {
    Param::real(id, "", 0.0, unit).range(0.0, most)
}

/// The words of a `vary` line, with their values.
fn variation_fields(variation: &mut Variation) -> Vec<(Param, &mut f32)> {
    vec![
        (spread("length", "%", 30.0), &mut variation.length_pct),
        (spread("effort", "dB", 6.0), &mut variation.effort_db),
        (spread("rate", "st", 4.0), &mut variation.rate_st),
        (spread("pitch", "st", 4.0), &mut variation.pitch_st),
    ]
}

/// The same for a `waver` line.
fn waver_fields(waver: &mut Waver) -> Vec<(Param, &mut f32)> {
    vec![
        (spread("effort", "dB", 6.0), &mut waver.effort_db),
        (spread("rate", "st", 4.0), &mut waver.rate_st),
        (spread("speed", "Hz", 200.0), &mut waver.speed_hz),
    ]
}
