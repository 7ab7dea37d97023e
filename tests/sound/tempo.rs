//! Songs on the beat: note values, late keys and bar lines.

use crate::measure::{Sound, assert_near};
use crate::songs::{sounds_ms, take};
use crate::take::Take;
use maemi::engine::Event;

const IN_TIMES: &str = "repeats forever
  sing a rest 150 ms a rest 150 ms a rest 450 ms
syllable a 150 ms";
const IN_NOTE_VALUES: &str = "repeats forever
  sing a rest 1/16 a rest 1/16 a rest 1/8 dotted
syllable a 1/16";

fn playing(take: Take, beats_per_minute: f64) -> Take {
    take.event(Event::Transport { beats_per_minute, beats: Some(0.0) })
}

#[track_caller]
fn assert_starts(sound: &Sound, beats_per_minute: f64, expected_beats: &[f64]) {
    let beats: Vec<f64> = sounds_ms(sound).iter().map(|it| it.0 * beats_per_minute / 6e4).collect();
    let is_near = |(found, expected): (&f64, &f64)| (found - expected).abs() < 0.03;
    assert!(beats.len() == expected_beats.len(), "{beats:.2?}");
    assert!(beats.iter().zip(expected_beats).all(is_near), "{beats:.2?}");
}

#[test]
fn a_key_that_is_a_little_late_loses_no_phrase() {
    let expected = [0.0, 0.5, 1.0, 2.0, 2.5, 3.0, 4.0, 4.5, 5.0, 6.0];
    for song in [IN_TIMES, IN_NOTE_VALUES] {
        // Without an opening, and with the same phrase as one.
        let opening = format!("opening\n{}\n", song.lines().nth(1).unwrap());
        for song in [song.to_owned(), opening + song] {
            let take = playing(take(&song, "sync=1/2"), 100.0);
            assert_starts(&take.wait(0.01).on(88, 100).wait(3.8).left, 100.0, &expected);
        }
    }
}

#[test]
fn note_values_follow_the_tempo_both_ways() {
    for bpm in [60.0, 80.0, 120.0, 180.0] {
        for sync in ["off", "1/2"] {
            let take = playing(take(IN_NOTE_VALUES, &format!("sync={sync}")), bpm);
            let sound = take.on(88, 100).wait(3.9 * 60.0 / bpm).left;
            assert_starts(&sound, bpm, &[0.0, 0.5, 1.0, 2.0, 2.5, 3.0]);
            assert_near(sounds_ms(&sound)[1].1, 15_000.0 / bpm, 9.0);
        }
    }
}

#[test]
fn a_tempo_that_changes_within_a_phrase_moves_the_rest_of_it() {
    let take = playing(take(IN_NOTE_VALUES, ""), 120.0).on(88, 100).wait(0.2);
    let take = take.event(Event::Transport { beats_per_minute: 60.0, beats: Some(0.4) });
    // These are seconds.
    assert_starts(&take.wait(2.0).left, 60.0, &[0.0, 0.3, 0.8, 1.8]);
}

#[test]
fn with_quick_notes_a_slowed_higurashi_is_on_the_grid_from_its_first_syllable() {
    let take = Take::new("Higurashi song_speed=40 sync=1/8 quick_notes=on reverb=0");
    let syllables = playing(take, 120.0).on(74, 100).wait(2.0).left.syllables(9.0);
    assert!(syllables.len() >= 7, "{syllables:?}");
    for (at, (start_s, _)) in syllables.iter().enumerate() {
        assert_near(start_s - syllables[0].0, 0.25 * at as f64, 0.02);
    }
}

/// A bar of 7/8, and then 4/4 from 1.75 s on.
fn after_an_odd_bar(take: Take) -> Take {
    let take = playing(take, 120.0).event(Event::Metre { bar_start_beats: 0.0, bar_beats: 3.5 });
    take.wait(1.75).event(Event::Metre { bar_start_beats: 3.5, bar_beats: 4.0 })
}

#[test]
fn sync_counts_from_the_bar_line() {
    let song = "repeats forever\n sing a rest 50 ms\nsyllable a 100 ms";
    let sound = after_an_odd_bar(take(song, "sync=1/4")).on(88, 100).wait(1.9).left;
    assert_starts(&sound, 120.0, &[3.5, 4.5, 5.5, 6.5]);
}

#[test]
fn a_synced_lfo_counts_from_the_bar_line() {
    let settings =
        "call=manual sustain=100 gain=-20 lfo1_shape=square lfo1_sync=1/4 lfo1.gain=20dB";
    let sound = after_an_odd_bar(Take::new(settings)).on(76, 100).wait(1.9).left;
    let starts_ms: Vec<f64> = sounds_ms(&sound).iter().map(|it| it.0).collect();
    assert_eq!(starts_ms.len(), 4);
    assert_near(starts_ms[2], 2750.0, 20.0);
}
