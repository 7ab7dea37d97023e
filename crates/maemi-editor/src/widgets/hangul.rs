//! Types Korean on the standard two-set layout, since no input method reaches a plug-in's window.

use super::Button;
use egui::{Event, Id, Key, Modifiers, Rect, Ui};

/// On the keys A to Z, plain and with Shift.
const LAYOUT: [&str; 2] = [
    "ㅁㅠㅊㅇㄷㄹㅎㅗㅑㅓㅏㅣㅡㅜㅐㅔㅂㄱㄴㅅㅕㅍㅈㅌㅛㅋ",
    "ㅁㅠㅊㅇㄸㄹㅎㅗㅑㅓㅏㅣㅡㅜㅒㅖㅃㄲㄴㅆㅕㅍㅉㅌㅛㅋ",
];
/// In the order of Unicode's syllables, which start at 가. A space stands for no final.
const INITIALS: &str = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ";
const VOWELS: &str = "ㅏㅐㅑㅒㅓㅔㅕㅖㅗㅘㅙㅚㅛㅜㅝㅞㅟㅠㅡㅢㅣ";
const FINALS: &str = " ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ";
/// Two letters, and the one that they make.
const CLUSTERS: &str = "ㅗㅏㅘㅗㅐㅙㅗㅣㅚㅜㅓㅝㅜㅔㅞㅜㅣㅟㅡㅣㅢㄱㅅㄳㄴㅈㄵㄴㅎㄶㄹㄱㄺㄹㅁㄻㄹㅂㄼㄹㅅㄽㄹㅌㄾㄹㅍㄿㄹㅎㅀㅂㅅㅄ";

fn mode_id() -> Id {
    Id::unique("hangul")
}

fn is_on(ui: &Ui) -> bool {
    ui.data(|data| data.get_temp(mode_id())).unwrap_or(false)
}

/// Hands the focus back to `field`, so that typing can go on.
pub fn hangul_button(ui: &Ui, rect: Rect, field: Id) {
    let was_on = is_on(ui);
    let button = Button::new("Hangul").lit(was_on).show(ui, rect);
    if button.on_hover_text("Types Korean with the usual two-set layout.").clicked() {
        ui.data_mut(|data| data.insert_temp(mode_id(), !was_on));
        ui.memory_mut(|memory| memory.request_focus(field));
    }
}

/// Rewrites the frame's typing for a field that has the focus.
pub fn compose_typing(ui: &Ui, field: Id) {
    let memory = field.with("syllable");
    let mut open: Option<char> = ui.data_mut(|data| data.remove_temp(memory));
    if !is_on(ui) || !ui.memory(|memory| memory.has_focus(field)) {
        return;
    }
    let (key, modifiers) = (Key::Backspace, Modifiers::NONE);
    let erase = Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers };
    ui.input_mut(|input| {
        for event in std::mem::take(&mut input.events) {
            let Some(letter) = typed_letter(&event) else {
                open = open.filter(|_| !ends_syllable(&event));
                input.events.push(event);
                continue;
            };
            let joined = open.and_then(|last| join(last, letter));
            input.events.extend(joined.is_some().then(|| erase.clone()));
            let text = joined.unwrap_or_else(|| letter.into());
            open = text.chars().last();
            input.events.push(Event::Text(text));
        }
    });
    open.inspect(|&last| ui.data_mut(|data| _ = data.insert_temp(memory, last)));
}

fn typed_letter(event: &Event) -> Option<char> {
    let Event::Text(text) = event else { return None };
    let &[key] = text.as_bytes() else { return None };
    let place = key.to_ascii_lowercase().checked_sub(b'a')?;
    LAYOUT[usize::from(key.is_ascii_uppercase())].chars().nth(place.into())
}

fn ends_syllable(event: &Event) -> bool {
    match event {
        Event::Key { key, modifiers, .. } => modifiers.command || key.name().len() > 1,
        Event::Text(_) | Event::Paste(_) | Event::Cut | Event::PointerButton { .. } => true,
        _ => false,
    }
}

/// What takes the place of `last` when `letter` follows, if they join.
fn join(last: char, letter: char) -> Option<String> {
    let cluster = |first| clusters().find(|it| it[..2] == [first, letter]).map(|it| it[2]);
    let Some([initial, vowel, end]) = letters_of(last) else {
        return syllable([last, letter, ' ']).map(String::from);
    };
    match (VOWELS.contains(letter), end) {
        (true, ' ') => syllable([initial, cluster(vowel)?, ' ']).map(String::from),
        // The final consonant, or the second of two, moves on to start the next syllable.
        (true, _) => {
            let [stays, moves, _] = clusters().find(|it| it[2] == end).unwrap_or([' ', end, end]);
            [[initial, vowel, stays], [moves, letter, ' ']].map(syllable).into_iter().collect()
        }
        (false, ' ') => syllable([initial, vowel, letter]).map(String::from),
        (false, _) => syllable([initial, vowel, cluster(end)?]).map(String::from),
    }
}

fn clusters() -> impl Iterator<Item = [char; 3]> {
    let mut letters = CLUSTERS.chars();
    std::iter::from_fn(move || Some([letters.next()?, letters.next()?, letters.next()?]))
}

fn syllable([initial, vowel, end]: [char; 3]) -> Option<char> {
    let place = |letters: &str, letter| letters.chars().position(|it| it == letter);
    let number =
        (place(INITIALS, initial)? * 21 + place(VOWELS, vowel)?) * 28 + place(FINALS, end)?;
    char::from_u32('가' as u32 + number as u32)
}

fn letters_of(syllable: char) -> Option<[char; 3]> {
    let number = (syllable as usize).checked_sub('가' as usize)?;
    let letter = |letters: &str, place| letters.chars().nth(place);
    Some([
        letter(INITIALS, number / (21 * 28))?,
        letter(VOWELS, number / 28 % 21)?,
        letter(FINALS, number % 28)?,
    ])
}
