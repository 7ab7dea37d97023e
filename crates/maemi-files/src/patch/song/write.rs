//! From a song to text.

use super::{PART_NAMES, shift_param, stretch_param, variation_fields, waver_fields};
use maemi_engine::models::Phase;
use maemi_engine::models::score::{Control, Length, Point, Score, Section, Step, Syllable, Waver};
use maemi_engine::params::Param;

pub fn song_text(song: &Score) -> String {
    if song.is_empty() {
        return String::new();
    }
    let mut text = fields("vary", variation_fields(&mut { song.variation }));
    if song.waver != Waver::default() {
        text += &fields("waver", waver_fields(&mut { song.waver }));
    }
    for phase in Phase::ALL.into_iter().filter(|&phase| !song.part(phase).is_empty()) {
        let forever = if song.is_endless && phase == Phase::MaeRetrig { " forever" } else { "" };
        text += &format!("\n{}{forever}\n", PART_NAMES[phase as usize]);
        text.extend(song.part(phase).iter().map(|it| section(song, it)));
    }
    text + "\n" + &song.syllables.iter().map(syllable).collect::<String>()
}

/// Adding zero takes the sign off a zero.
fn plain(value: f32) -> f32 {
    value + 0.0
}

fn fields(first: &str, fields: Vec<(Param, &mut f32)>) -> String {
    let fields: Vec<_> = fields
        .iter()
        .map(|(param, value)| format!("{} {value} {}", param.id, param.unit))
        .collect();
    format!("{first} {}\n", fields.join(", "))
}

fn section(song: &Score, Section { phrase, course }: &Section) -> String {
    let step = |step: &Step| match *step {
        Step::Syllable(at) => format!(" {}", song.syllables.get(at).map_or("", |it| &it.name)),
        Step::RestMs(_) => format!(" rest {}", song.length(*step)),
    };
    let count = match course.repeats {
        [1, 1] => String::new(),
        [least, most] if least == most => format!(" x{least}"),
        [least, most] => format!(" x{least}-{most}"),
    };
    let line = |param: Param, ends: [f32; 2]| match ends.map(plain) {
        ends if ends == [param.default; 2] => String::new(),
        [from, to] if from == to => format!("    {} {from} {}\n", param.id, param.unit),
        [from, to] => format!("    {} {from} to {to} {}\n", param.id, param.unit),
    };
    let mut text = format!("  sing{}{count}\n", phrase.iter().map(step).collect::<String>());
    text += &line(stretch_param(), course.length_pct);
    text.extend(
        Control::ALL
            .iter()
            .map(|&it| line(shift_param(it), course.shifts.map(|end| end[it as usize]))),
    );
    text
}

fn syllable(Syllable { name, length_ms, curves }: &Syllable) -> String {
    let line = |(control, points): (&Control, &Vec<Point>)| match points[..] {
        [] => String::new(),
        [Point { at_pct: 0.0, value }] => format!("  {} {}\n", control.id(), plain(value)),
        _ => {
            let points: String =
                points.iter().map(|it| format!(" {}:{}", it.at_pct, plain(it.value))).collect();
            format!("  {}{points}\n", control.id())
        }
    };
    format!("syllable {name} {}\n", Length::from_stored(*length_ms))
        + &Control::ALL.iter().zip(curves).map(line).collect::<String>()
}
