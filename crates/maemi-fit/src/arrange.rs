//! Shares a composition's passages among the opening, the repeats and the ending.

use crate::FRAME_MS;
use crate::compose::Composition;
use crate::repeats::Passage;
use maemi_engine::models::score::{Score, Section, Step, Waver};

/// A key that is let go should not sing on for longer.
const LONGEST_ENDING_MS: f32 = 5200.0;
const SHORTEST_ENDING_MS: f32 = 400.0;
/// How much the count of a long section differs between calls, as it does in *Tanna*.
const COUNT_SPREAD: f32 = 0.06;

pub fn arrange(
    composition: &Composition,
    passages: &[Passage],
    waver: Waver,
    is_endless: bool,
) -> Score {
    let length_ms = |passages: &[Passage]| {
        passages.iter().map(|it| it.frames().len()).sum::<usize>() as f32 * FRAME_MS
    };
    let count = passages.len();
    let (first, last) = match (
        passages.iter().position(Passage::is_repeated),
        passages.iter().rposition(Passage::is_repeated),
    ) {
        (Some(first), Some(last)) => (first, last),
        _ if is_endless => (0, count - 1),
        _ => {
            let ending = (1..count).rfind(|&at| length_ms(&passages[at..]) > SHORTEST_ENDING_MS);
            let last = ending.map_or(count - 1, |at| at - 1);
            (usize::from(last > 0), last)
        }
    };
    let end = (last + 1..count)
        .find(|&at| length_ms(&passages[at..]) <= LONGEST_ENDING_MS)
        .unwrap_or(count);
    // An endless song was cut in the middle of a repeat at either end.
    let is_stub = |stub: &[Passage], run: &Passage| {
        is_endless
            && length_ms(stub)
                < 2.0 * FRAME_MS * run.frames().len() as f32 / run.repeats().len() as f32
    };
    let parts = match is_endless {
        true => {
            let start = if is_stub(&passages[..first], &passages[first]) { first } else { 0 };
            [
                0..0,
                start..if is_stub(&passages[last + 1..], &passages[last]) {
                    last + 1
                } else {
                    count
                },
                0..0,
            ]
        }
        false => [0..first, first..end, end..count],
    };
    let mut song = Score {
        waver,
        is_endless,
        parts: parts.map(|part| composition.passages[part].concat()),
        ..composition.song.clone()
    };
    for course in song.parts[1]
        .iter_mut()
        .map(|it| &mut it.course)
        .filter(|it| it.repeats[0] >= 5 && !is_endless)
    {
        let spread = (COUNT_SPREAD * course.repeats[0] as f32)
            .round()
            .max(f32::from(composition.passages[first..end].concat().len() <= 2))
            as u32;
        course.repeats = [course.repeats[0] - spread, course.repeats[0] + spread];
    }
    name_syllables(&mut song);
    song
}

/// Keeps those that are sung, in the order in which they come, and names them by their lengths.
fn name_syllables(song: &mut Score) {
    let (all, mut kept) = (std::mem::take(&mut song.syllables), Vec::new());
    for step in
        song.parts.iter_mut().flatten().flat_map(|section: &mut Section| &mut section.phrase)
    {
        let Step::Syllable(at) = step else { continue };
        if !kept.contains(at) {
            let mut syllable = all[*at].clone();
            let kind = match syllable.length_ms {
                ..40.0 => "tick",
                ..200.0 => "beat",
                ..900.0 => "note",
                _ => "buzz",
            };
            syllable.name = format!(
                "{kind}{}",
                1 + song.syllables.iter().filter(|it| it.name.starts_with(kind)).count()
            );
            song.syllables.push(syllable);
            kept.push(*at);
        }
        *at = kept.iter().position(|it| it == at).unwrap_or_default();
    }
}
