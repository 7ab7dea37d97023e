//! What can be done with the steps of a song. Each edit returns the step that is then selected.

use maemi_engine::models::score::{
    Control, Length, MAX_REPEATS, Point, SILENT_DB, Score, Section, Step, Syllable,
};

/// The place of a syllable or a rest.
#[derive(Clone, Copy, Debug, Default, Hash, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address {
    pub part: usize,
    pub section: usize,
    pub step: usize,
}

/// All of them, in the order of the song.
pub fn addresses(song: &Score) -> impl Iterator<Item = Address> {
    song.parts.iter().enumerate().flat_map(|(part, sections)| {
        let of_section = move |(section, it): (usize, &Section)| {
            (0..it.phrase.len()).map(move |step| Address { part, section, step })
        };
        sections.iter().enumerate().flat_map(of_section)
    })
}

impl Address {
    pub fn section(self, song: &Score) -> Option<&Section> {
        song.parts[self.part].get(self.section)
    }

    pub fn step(self, song: &Score) -> Option<Step> {
        self.section(song)?.phrase.get(self.step).copied()
    }

    /// The nearest that the song has.
    pub fn within(self, song: &Score) -> Self {
        addresses(song)
            .filter(|other| *other <= self)
            .last()
            .or_else(|| addresses(song).next())
            .unwrap_or_default()
    }
}

fn insert_after(song: &mut Score, at: Address, step: Step) -> Address {
    song.parts[at.part][at.section].phrase.insert(at.step + 1, step);
    Address { step: at.step + 1, ..at }
}

/// Gives the syllable the first free name that is its own with a number.
fn add(song: &mut Score, at: Address, syllable: Syllable) -> Address {
    let stem: String =
        syllable.name.trim_end_matches(|it: char| it.is_ascii_digit()).chars().take(24).collect();
    // An x with a number would read as a count.
    let stem = if stem.eq_ignore_ascii_case("x") { "note" } else { &stem };
    let is_free =
        |name: &String| !song.syllables.iter().any(|other| other.name.eq_ignore_ascii_case(name));
    let name = (1..=song.syllables.len() + 1)
        .map(|number| format!("{stem}{number}"))
        .find(is_free)
        .unwrap_or_default();
    song.syllables.push(Syllable { name, ..syllable });
    insert_after(song, at, Step::Syllable(song.syllables.len() - 1))
}

pub fn add_syllable(song: &mut Score, at: Address) -> Address {
    let mut syllable =
        Syllable { name: "note".to_owned(), length_ms: 200.0, ..Syllable::default() };
    syllable.curves[Control::Effort as usize] =
        [(0.0, SILENT_DB), (10.0, 0.0), (85.0, 0.0), (100.0, SILENT_DB)]
            .map(|(at_pct, value)| Point { at_pct, value })
            .into();
    add(song, at, syllable)
}

pub fn add_rest(song: &mut Score, at: Address) -> Address {
    insert_after(song, at, Step::RestMs(100.0))
}

pub fn copy(song: &mut Score, at: Address) -> Address {
    match at.step(song) {
        Some(Step::Syllable(index)) => add(song, at, song.syllables[index].clone()),
        Some(rest) => insert_after(song, at, rest),
        None => at,
    }
}

pub fn copy_section(song: &mut Score, at: Address) -> Address {
    let section = song.parts[at.part][at.section].clone();
    song.parts[at.part].insert(at.section + 1, section);
    Address { section: at.section + 1, ..at }
}

/// A syllable that no phrase has any more goes too.
pub fn remove(song: &mut Score, at: Address) -> Address {
    let step = song.parts[at.part][at.section].phrase.remove(at.step);
    song.parts[at.part].retain(|section| !section.phrase.is_empty());
    if let Step::Syllable(gone) = step
        && !song.parts.iter().flatten().any(|section| section.phrase.contains(&step))
    {
        song.syllables.remove(gone);
        for step in song.parts.iter_mut().flatten().flat_map(|section| &mut section.phrase) {
            if let Step::Syllable(index) = step {
                *index -= usize::from(*index > gone);
            }
        }
    }
    at
}

/// `to` is where it stands afterwards, in a section that is there or just past the last of its part.
pub fn shift(song: &mut Score, from: Address, mut to: Address) -> Address {
    let step = song.parts[from.part][from.section].phrase.remove(from.step);
    if to.section == song.parts[to.part].len() {
        song.parts[to.part].push(Section::default());
    }
    let phrase = &mut song.parts[to.part][to.section].phrase;
    to.step = to.step.min(phrase.len());
    phrase.insert(to.step, step);
    if song.parts[from.part][from.section].phrase.is_empty() {
        song.parts[from.part].remove(from.section);
        to.section -= usize::from(to.part == from.part && to.section > from.section);
    }
    to
}

pub fn move_earlier(song: &mut Score, at: Address) -> Address {
    let to = match (at.step, at.section, at.part) {
        (1.., ..) => Address { step: at.step - 1, ..at },
        (0, 1.., _) => Address { section: at.section - 1, step: usize::MAX, ..at },
        (0, 0, 1..) => Address {
            part: at.part - 1,
            section: song.parts[at.part - 1].len().saturating_sub(1),
            step: usize::MAX,
        },
        (0, 0, 0) => return at,
    };
    shift(song, at, to)
}

pub fn move_later(song: &mut Score, at: Address) -> Address {
    let later =
        [Address { step: at.step + 1, ..at }, Address { section: at.section + 1, step: 0, ..at }];
    let next_part = (at.part + 1 < song.parts.len()).then_some(Address {
        part: at.part + 1,
        section: 0,
        step: 0,
    });
    later
        .into_iter()
        .find(|it| it.step(song).is_some())
        .or(next_part)
        .map_or(at, |to| shift(song, at, to))
}

pub fn set_length(song: &mut Score, at: Address, length: Length) {
    let length_ms = length.to_stored();
    match &mut song.parts[at.part][at.section].phrase[at.step] {
        Step::Syllable(index) => song.syllables[*index].length_ms = length_ms,
        Step::RestMs(ms) => *ms = length_ms,
    }
}

/// The count keeps its spread as far as there is room.
pub fn set_repeats(song: &mut Score, at: Address, count: f32) {
    let (repeats, count) = (&mut song.parts[at.part][at.section].course.repeats, count as u32);
    let spread = ((repeats[1] - repeats[0]) / 2).min(count - 1).min(MAX_REPEATS - count);
    *repeats = [count - spread, count + spread];
}

pub fn set_last_length(song: &mut Score, at: Address, length_pct: f32) {
    song.parts[at.part][at.section].course.length_pct[1] = length_pct;
}
