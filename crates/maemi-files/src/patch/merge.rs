//! Joins what the player has changed in a preset with what another program has changed in its file.

use super::song::merged_song;
use super::{Extras, Preset, Tags};
use maemi_engine::engine::params;

/// A preset with its tags.
pub type Tagged = (Preset, Tags);

/// Both come from `loaded`. Where both have changed the same thing, the player's counts.
pub fn merged(loaded: &Tagged, players: &Tagged, on_disk: &Tagged) -> Tagged {
    let [old, own, disk] = [&loaded.0, &players.0, &on_disk.0];
    let mut preset = Preset {
        name: own.name.clone(),
        category: pick(&old.category, &own.category, &disk.category),
        description: pick(&old.description, &own.description, &disk.description),
        note: pick(&old.note, &own.note, &disk.note),
        hold_s: pick(&old.hold_s, &own.hold_s, &disk.hold_s),
        ..Preset::default()
    };
    for (index, _) in params().iter().enumerate().filter(|(_, param)| param.is_sound()) {
        let [old, own, disk] = [old, own, disk].map(|it| it.patch.values()[index]);
        preset.patch.set(index, pick(&old, &own, &disk));
    }
    preset.patch.extras = merged_extras([old, own, disk].map(|it| &it.patch.extras));
    let [old, own, disk] = [&loaded.1, &players.1, &on_disk.1];
    let tags = Tags {
        species: pick(&old.species, &own.species, &disk.species),
        words: pick(&old.words, &own.words, &disk.words),
    };
    (preset, tags)
}

fn merged_extras([old, own, disk]: [&Extras; 3]) -> Extras {
    let macro_name =
        |at: usize| pick(&old.macro_names[at], &own.macro_names[at], &disk.macro_names[at]);
    Extras {
        routes: pick_each(&old.routes, &own.routes, &disk.routes, |a, b| a.joins_the_same(b)),
        macro_names: std::array::from_fn(macro_name),
        song: merged_song(&old.song, &own.song, &disk.song),
        song_comments: pick(&old.song_comments, &own.song_comments, &disk.song_comments),
        species: pick_each(&old.species, &own.species, &disk.species, |a, b| a.name == b.name),
    }
}

fn pick<T: Clone + PartialEq>(old: &T, own: &T, disk: &T) -> T {
    if own == old { disk.clone() } else { own.clone() }
}

/// The same for each item of a list, which either may have added or removed.
fn pick_each<T: Clone + PartialEq>(
    old: &[T],
    own: &[T],
    disk: &[T],
    is_same: impl Fn(&T, &T) -> bool,
) -> Vec<T> {
    if disk == old {
        return own.to_vec();
    }
    let added = own.iter().filter(|item| !disk.iter().any(|other| is_same(item, other)));
    let chosen = |item: &T| {
        let [old, own, disk] =
            [old, own, disk].map(|list| list.iter().find(|other| is_same(item, other)).cloned());
        pick(&old, &own, &disk)
    };
    disk.iter().chain(added).filter_map(chosen).collect()
}
