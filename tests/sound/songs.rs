//! Written songs: what they sing, how they vary, and how every call mode plays them.

use crate::measure::{Sound, assert_near, cents, extremes};
use crate::take::{Take, midi, note_hz, patch};
use crate::zipper::top_peak;
use maemi::engine::Event;
use maemi::models::Phase;
use maemi::models::score::Score;
use maemi::patch::{Patch, parse_song};

const CHIRPS: &str = "
opening
  sing long rest 100 ms
repeats
  sing short rest 100 ms x4
  sing short rest 50 ms short rest 250 ms x2
ending
  sing fall
syllable long 400 ms
syllable short 100 ms
syllable fall 600 ms
  rate 0:0 100:-12
";

fn singing(song: &str, settings: &str) -> Patch {
    let mut patch = patch(&format!("jitter=0 decoherence=0 {settings}"));
    patch.extras.song = parse_song(song).unwrap();
    patch
}

pub fn take(song: &str, settings: &str) -> Take {
    Take::of(singing(song, settings).engine(48_000.0), 48_000.0)
}

/// When each sound starts and how long it lasts, in milliseconds.
pub fn sounds_ms(sound: &Sound) -> Vec<(f64, f64)> {
    let least = 0.2 * sound.peak() as f32;
    let is_loud: Vec<bool> =
        sound.samples.chunks(96).map(|it| it.iter().any(|x| x.abs() > least)).collect();
    let (mut sounds, mut start) = (Vec::new(), 0);
    for run in is_loud.chunk_by(|a, b| a == b) {
        sounds.extend(run[0].then_some((2.0 * start as f64, 2.0 * run.len() as f64)));
        start += run.len();
    }
    sounds
}

#[track_caller]
fn assert_sounds(sound: &Sound, expected_ms: &[(f64, f64)]) {
    let found = sounds_ms(sound);
    let is_near =
        |(a, b): (&(f64, f64), &(f64, f64))| (a.0 - b.0).abs() <= 6.0 && (a.1 - b.1).abs() <= 9.0;
    assert!(
        found.len() == expected_ms.len() && found.iter().zip(expected_ms).all(is_near),
        "{found:?}"
    );
}

#[test]
fn an_auto_call_is_sung_as_written_rests_and_starts_again() {
    let starts_ms = [500.0, 700.0, 900.0, 1100.0, 1300.0, 1450.0, 1800.0, 1950.0];
    let call = [
        &[(0.0, 400.0)],
        &starts_ms.map(|ms| (ms, 100.0))[..],
        &[(2300.0, 600.0), (3400.0, 400.0)],
    ]
    .concat();
    let song = CHIRPS.replace("rate 0:0 100:-12", "");
    assert_sounds(&take(&song, "rest=500").on(88, 100).wait(3.85).left, &call);
    let twice: Vec<_> = call.iter().map(|(start, length)| (start / 2.0, length / 2.0)).collect();
    assert_sounds(&take(&song, "rest=250 song_speed=200").on(88, 100).wait(1.925).left, &twice);
}

#[test]
fn triggers_and_restrikes_sing_one_phrase_each() {
    let manual = take(CHIRPS, "call=manual")
        .on(88, 100)
        .wait(1.0)
        .event(Event::Trigger(Phase::MaeRetrig))
        .wait(0.5);
    let manual =
        manual.event(midi([0x90, 26, 100])).wait(0.5).event(Event::Trigger(Phase::Mae)).wait(1.0);
    assert_sounds(&manual.left, &[(0.0, 400.0), (1000.0, 100.0), (1500.0, 100.0), (2000.0, 400.0)]);
    let played = take(CHIRPS, "call=played").on(88, 100).wait(1.0).off(88).on(88, 100).wait(1.0);
    assert_sounds(&played.left, &[(0.0, 400.0), (1000.0, 100.0)]);
    let ended = played.off(88).wait(0.7);
    assert!(ended.left.span(2.1, 2.5).peak() > 0.05 && ended.engine.is_silent());
}

#[test]
fn sync_puts_each_phrase_on_the_beat_and_makes_a_long_one_fit() {
    let song = |rest_ms| format!("repeats forever\n sing a rest {rest_ms} ms\nsyllable a 100 ms");
    let sing = |rest_ms| {
        let take = take(&song(rest_ms), "sync=1/8")
            .event(Event::Transport { beats_per_minute: 120.0, beats: Some(0.0) });
        take.on(88, 100).wait(0.99).left
    };
    assert_sounds(&sing(40), &[0.0, 250.0, 500.0, 750.0].map(|ms| (ms, 100.0)));
    assert_sounds(&sing(400), &[0.0, 250.0, 500.0, 750.0].map(|ms| (ms, 50.0)));
}

#[test]
fn the_key_transposes_a_song_in_every_pitched_model_and_sustain_steadies_it() {
    let song = "repeats forever\n sing a\nsyllable a 3 s\n rate 3";
    for model in ["cicada", "tymbal", "subtractive"] {
        let line_hz = |song: &str, key, near_hz: f64| {
            take(song, &format!("model={model} synth_noise=0"))
                .settled(key, 100)
                .spectrum()
                .within(0.99 * near_hz, 1.01 * near_hz)
                .peak_hz()
        };
        let near_hz = take(&song.replace("rate 3", ""), &format!("model={model}"))
            .settled(72, 100)
            .spectrum()
            .peak_hz();
        assert_near(cents(line_hz(song, 69, near_hz) / near_hz), 0.0, 0.5);
    }
    let steady = take(CHIRPS, "sustain=100").on(76, 100).wait(2.2).left.span(0.1, 2.2);
    let (low_db, high_db) = extremes(steady.envelope_db(0.05));
    assert!(high_db - low_db < 1.0);
    assert_near(cents(steady.spectrum().peak_hz() / (3.0 * note_hz(76))), 0.0, 1.0);
}

#[test]
fn each_control_moves_its_organ_by_its_value() {
    let sing = |line: &str, settings: &str| {
        let song = format!("repeats forever\n sing a\nsyllable a 3 s\n {line}");
        take(
            &song,
            &format!(
                "life_size=100 brightness=0 closed_area=100 band_closed=0 dip_jitter=0 {settings}"
            ),
        )
        .settled(60, 100)
    };
    let level_db = |line, settings| sing(line, settings).level_db() - sing("", settings).level_db();
    assert_near(level_db("effort -12", ""), -12.0, 0.4);
    assert_near(level_db("opercula 50", "opercula_depth=20 band_open=0"), -10.0, 0.1);
    let band_db = |line| sing(line, "").minus(&sing(line, "band_open=0")).level_db();
    assert_near(band_db("band 6") - band_db(""), 6.0, 0.1);
    let moved_cents = |line, settings| {
        cents(
            sing(line, settings).spectrum().centroid_hz()
                / sing("", settings).spectrum().centroid_hz(),
        )
    };
    assert_near(
        moved_cents(
            "abdomen -3",
            "abdomen_q=30 plate_ring=0 plate_bypass=0 band_open=0 jitter=300",
        ),
        -300.0,
        30.0,
    );
    assert_near(moved_cents("plate 3\n abdomen 3", "band_open=0"), 300.0, 30.0);
    let coherence = |line| sing(line, "").coherence(0.014, 0.017);
    assert!(coherence("") > 0.9 && coherence("coherence 0") < 0.4);
}

#[test]
fn a_section_speeds_up_swells_and_drifts() {
    let song = "repeats\n sing a rest 100 ms x10\n length 150 to 50 %\n effort -10 to 0 dB\nsyllable a 100 ms";
    let sound = take(song, "brightness=0").on(88, 100).wait(2.0).left;
    let starts_ms: Vec<f64> = sounds_ms(&sound).iter().map(|it| it.0).collect();
    assert_near(starts_ms[1] - starts_ms[0], 290.0, 6.0);
    assert_near(starts_ms[9] - starts_ms[8], 130.0, 6.0);
    assert_near(sound.span(1.9, 1.935).level_db() - sound.span(0.02, 0.13).level_db(), 9.0, 0.6);
}

#[test]
fn syllables_vary_as_much_as_the_song_says_and_no_two_calls_are_alike() {
    let song = "vary length 8 %\nrepeats\n sing a rest 100 ms x100-120\nsyllable a 100 ms";
    let periods_ms = |seed: u32| -> Vec<f64> {
        let sounds = sounds_ms(
            &take(song, &format!("variation=50 rest=9000 seed={seed}")).on(88, 100).wait(26.0).left,
        );
        sounds.windows(2).map(|pair| pair[1].0 - pair[0].0).collect()
    };
    let calls = [0, 1, 2].map(periods_ms);
    for periods in &calls {
        let mean = periods.iter().sum::<f64>() / periods.len() as f64;
        let spread = (periods.iter().map(|it| (it / mean - 1.0).powi(2)).sum::<f64>()
            / periods.len() as f64)
            .sqrt();
        assert_near(100.0 * spread, 8.0, 1.6);
        assert!((99..120).contains(&periods.len()));
    }
    assert!(calls[0].len() != calls[1].len() || calls[1].len() != calls[2].len());
}

#[test]
fn a_new_song_takes_over_without_a_click() {
    let songs = [
        CHIRPS,
        "repeats forever\n sing a\nsyllable a 90 ms\n opercula 0\n abdomen 9\n rate -5",
        "",
    ];
    let songs: [Score; 3] = songs.map(|text| parse_song(text).unwrap());
    let sing = |order: [usize; 3]| {
        let mut take = take(CHIRPS, "").on(57, 75);
        for &song in order.iter().cycle().take(30) {
            take.engine.set_song(&songs[song]);
            take = take.frames(1777);
        }
        take.left
    };
    let own = [0, 1, 2].map(|song| top_peak(&sing([song; 3]))).into_iter().fold(0.0, f64::max);
    for order in [[0, 1, 2], [2, 1, 0]] {
        let changed = sing(order);
        assert!(
            top_peak(&changed) < (2.0 * own).max(10f64.powf(-55.0 / 20.0) * changed.peak()),
            "{order:?}"
        );
    }
}

#[test]
fn a_species_has_the_same_samples_at_any_block_size_and_with_its_song_loaded_again() {
    for name in ["Higurashi unison=3", "Kikihia-muta sync=1/8", "Seoul-Noon individuals=24"] {
        let sing = |block_frames, reloads| {
            let mut take = Take { block_frames, ..Take::new(name) }.on(76, 100).wait(0.7);
            if reloads {
                patch(name).extras.apply(&mut take.engine);
            }
            take.wait(0.6).off(76).wait(0.2).left.samples
        };
        let usual = sing(512, false);
        assert!(usual.iter().any(|it| it.abs() > 0.01));
        assert!(usual == sing(7, false) && usual == sing(512, true), "{name}");
    }
}

#[test]
fn the_wall_and_the_tympana_ring_where_they_are_set_and_stature_scales_all() {
    let sound = |settings: &str| {
        Take::new(&format!("call=manual sustain=100 life_size=100 arch=0 jitter=300 {settings}"))
            .settled(60, 60)
    };
    for (part, freq_hz) in [("wall", 1500.0), ("tympana", 9000.0)] {
        let own =
            sound(&format!("{part}_freq={freq_hz} {part}_level=300 {part}_q=8")).minus(&sound(""));
        assert_near(cents(own.spectrum().centroid_hz() / freq_hz), 0.0, 40.0);
    }
    let centre_hz = |settings| {
        sound(&format!("wall_level=50 band_open=0 {settings}"))
            .spectrum()
            .within(0.0, 20_000.0)
            .centroid_hz()
    };
    assert_near(cents(centre_hz("body_scale=50") / centre_hz("")), 1200.0, 60.0);
}

#[test]
fn a_forest_has_its_species_in_their_shares() {
    let forest = |lines: &str| {
        let mut patch =
            patch("model=forest singer=cicada individuals=200 call=manual diversity=10 dullness=0");
        patch.extras = maemi::patch::Extras::parse(&format!("[forest]\n{lines}")).unwrap();
        Take::of(patch.engine(48_000.0), 48_000.0).on(76, 100).wait(1.5)
    };
    let low_share = |take: &Take| take.left.spectrum().share(|hz| hz < 2500.0);
    assert!(low_share(&forest("'Magicicada neotredecim' = 50")) > 0.95);
    assert!(low_share(&forest("'Magicicada neotredecim' = 0\n'Platypleura capensis' = 50")) < 0.01);
    let names = [
        "Minminzemi",
        "Higurashi",
        "Aburazemi",
        "'Cicada orni'",
        "'Kikihia muta'",
        "'Quesada gigas'",
        "'Pycna semiclara'",
    ];
    let mut snapshot = maemi::engine::Snapshot::default();
    forest(&(names.map(|name| format!("{name} = 10\n")).concat() + "'Neotibicen linnei' = 30"))
        .engine
        .inspect(&mut snapshot);
    let dots = &snapshot.view.forest.dots[..snapshot.view.forest.count];
    let counts: Vec<_> = dots.chunk_by(|a, b| a.kind == b.kind).map(<[_]>::len).collect();
    assert_eq!(counts, [20, 20, 20, 20, 20, 20, 20, 60]);
}
