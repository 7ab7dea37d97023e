//! MPE zones and registered parameters, as a project stores them.

use maemi_engine::engine::{MidiSetup, Registered};

/// A line for the zones and the parameters that they were set under, then one for each channel.
pub fn midi_setup_to_text(setup: &MidiSetup) -> String {
    let MidiSetup { members: [lower, upper], channels, mpe, ranges_st: [range, mpe_range] } = setup;
    let channel = |&Registered { bend_range_cents, fine_tuning, coarse_tuning }: &Registered| {
        let bend_range = bend_range_cents.map_or("-".to_owned(), |cents| cents.to_string());
        format!("{bend_range} {fine_tuning} {coarse_tuning}\n")
    };
    let channels: String = channels.iter().map(channel).collect();
    format!("{lower} {upper} {mpe} {range} {mpe_range}\n{channels}")
}

/// `None` unless all of it is readable and in range.
pub fn midi_setup_from_text(text: &str) -> Option<MidiSetup> {
    let mut lines = text.lines().map(|line| line.split(' ').collect::<Vec<_>>());
    let [lower, upper, mpe, range, mpe_range] = *lines.next()? else { return None };
    let up_to = |text: &str, max: u16| text.parse().ok().filter(|&value: &u16| value <= max);
    let members = [up_to(lower, 15)? as u8, up_to(upper, 15)? as u8];
    if !members.contains(&0) && members[0] + members[1] > 14 {
        return None;
    }
    let channel = |words: Vec<&str>| {
        let [bend_range, fine, coarse] = *words else { return None };
        Some(Registered {
            bend_range_cents: if bend_range == "-" {
                None
            } else {
                Some(up_to(bend_range, 12_799)?)
            },
            fine_tuning: up_to(fine, 16_383)?,
            coarse_tuning: up_to(coarse, 127)? as u8,
        })
    };
    let range_st = |text: &str| text.parse().ok().filter(|st: &f32| st.is_finite());
    Some(MidiSetup {
        members,
        channels: lines.map(channel).collect::<Option<Vec<_>>>()?.try_into().ok()?,
        mpe: mpe.parse().ok()?,
        ranges_st: [range_st(range)?, range_st(mpe_range)?],
    })
}
