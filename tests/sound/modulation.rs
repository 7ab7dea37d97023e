//! Routes, measured mostly as the level of a steady note, which a route to `gain` draws in decibels.

use crate::cases::for_all;
use crate::measure::{Sound, assert_near, extremes};
use crate::take::{STEADY, Take, midi, patch};
use crate::zipper::top_peak;
use maemi::engine::modulation::{Cycle, moves_each_voice};
use maemi::engine::{Event, Note, Route, Source, params};
use maemi::models::ModelKind;
use proptest::{collection::vec, sample::select};

const KEY: u8 = 84;

fn steady(settings: &str) -> Take {
    Take::new(&format!("{STEADY} scoop=0 mae_shrink=0 gate_fade=8000 gain=-12 {settings}"))
}

/// How far the routes have moved the level at these times.
fn moved_db<const N: usize>(
    settings: &str,
    play: impl Fn(Take) -> Take,
    times_s: [f64; N],
) -> [f64; N] {
    let unrouted: Vec<_> = settings.split(' ').filter(|word| !word.contains(".gain")).collect();
    let [moved, plain] = [settings, &unrouted.join(" ")].map(|it| play(steady(it)).left);
    let level_db = |sound: &Sound, at_s: f64| sound.span(at_s - 0.004, at_s + 0.004).level_db();
    times_s.map(|at_s| level_db(&moved, at_s) - level_db(&plain, at_s))
}

#[track_caller]
fn assert_all_near<const N: usize>(values: [f64; N], expected: [f64; N]) {
    assert!(
        values.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.4),
        "{values:.2?} for {expected:?}"
    );
}

fn held(take: Take) -> Take {
    take.on(KEY, 100).wait(2.0)
}

#[test]
fn each_wave_has_its_shape() {
    for (wave, expected_db) in [
        ("sine", [7.07, 10.0, -7.07, 7.07]),
        ("triangle", [5.0, 10.0, -5.0, 5.0]),
        ("ramp", [-7.5, -5.0, 2.5, -7.5]),
        ("square", [10.0, 10.0, -10.0, 10.0]),
    ] {
        for lfo in ["lfo1", "lfo2"] {
            let settings = format!("{lfo}.gain=10dB {lfo}_rate=1 {lfo}_shape={wave}");
            assert_all_near(moved_db(&settings, held, [0.125, 0.25, 0.625, 1.125]), expected_db);
        }
    }
}

#[test]
fn the_random_waves_step_and_glide_through_the_same_values() {
    let track = |wave: &str| {
        let times_s: [f64; 12] = std::array::from_fn(|n| 0.03 + 0.15 * n as f64);
        moved_db(
            &format!("lfo1.gain=10dB lfo1_rate=3.3333 lfo1_shape={wave}_random"),
            held,
            times_s,
        )
    };
    let (stepped, smooth) = (track("stepped"), track("smooth"));
    let (lowest_db, highest_db) = extremes(stepped);
    assert!(highest_db - lowest_db > 5.0 && lowest_db > -10.1 && highest_db < 10.1);
    for at in (0..10).step_by(2) {
        assert_near(stepped[at], stepped[at + 1], 0.1);
        assert_near(smooth[at], stepped[at], 0.6);
        // At 0.6 of the cycle, a smoothstep has covered 0.63 of the way.
        assert_near(smooth[at + 1], 0.37 * stepped[at] + 0.63 * stepped[at + 2], 0.6);
    }
}

#[test]
fn a_synced_lfo_keeps_to_the_beat_wherever_the_note_starts() {
    let play = |take: Take| {
        held(take.event(Event::Transport { beats_per_minute: 150.0, beats: Some(-0.5) }).wait(0.1))
    };
    // The beats fall at 0.2, 0.6 and 1 s.
    let levels_db = moved_db(
        "lfo1.gain=10dB lfo1_sync=1/4 lfo1_shape=square",
        play,
        [0.18, 0.23, 0.38, 0.43, 1.03],
    );
    assert_all_near(levels_db, [-10.0, 10.0, 10.0, -10.0, 10.0]);
    for (cycle, name) in Cycle::ALL.iter().zip(Cycle::NAMES).skip(1) {
        let (fraction, kind) = name.split_once(' ').unwrap_or((name, ""));
        let (above, below) = fraction.split_once('/').unwrap();
        let ratio = [("", 1.0), ("dotted", 1.5), ("triplet", 2.0 / 3.0)]
            .iter()
            .find(|it| it.0 == kind)
            .unwrap()
            .1;
        let beats = 4.0 * ratio * above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap();
        assert_near(cycle.beats().unwrap(), beats, 1e-9);
    }
}

#[test]
fn the_envelope_keeps_its_four_settings() {
    let settings = "envelope.gain=20dB env_attack=400 env_decay=300 env_sustain=50 env_release=200";
    let levels_db =
        moved_db(settings, |take| held(take).off(KEY).wait(0.3), [0.205, 0.705, 1.9, 2.205]);
    assert_all_near(levels_db, [10.0, 11.0, 10.0, 1.0]);
}

#[test]
fn the_players_sources_and_the_macros_reach_their_routes() {
    for (source, message, expected_db) in [
        ("velocity", [0xb0, 3, 0], 10.0 * 100.0 / 127.0),
        ("key", [0xb0, 3, 0], 4.0),
        ("pressure", [0xd0, 127, 0], 10.0),
        ("pressure", [0xa0, KEY, 64], 5.0),
        ("wheel", [0xb0, 1, 64], 5.0),
        ("slide", [0xb0, 74, 127], 10.0),
        ("macro1", [0xb0, 3, 0], 1.0),
        ("macro4", [0xb0, 3, 0], 4.0),
    ] {
        let play = |take: Take| take.on(KEY, 100).wait(0.1).event(midi(message)).wait(0.2);
        assert_all_near(
            moved_db(&format!("{source}.gain=10dB macro1=10 macro4=40"), play, [0.25]),
            [expected_db],
        );
    }
    let twice = |take: Take| {
        take.on(KEY, 100).wait(0.3).event(midi([0xb0, 120, 0])).wait(0.1).on(KEY, 100).wait(0.2)
    };
    let [first_db, later_db, second_db] = moved_db("random.gain=10dB", twice, [0.1, 0.25, 0.5]);
    assert!((first_db - later_db).abs() < 0.01 && (first_db - second_db).abs() > 0.5);
}

#[test]
fn the_wheel_can_bring_in_an_lfo_and_leave_the_tone_clean() {
    let settings = "lfo1.gain=10dB lfo1_shape=square lfo1_rate=0.1 lfo1_depth=0 wheel.lfo1_depth=100% wheel_buzz=0";
    let play = |take: Take| take.on(KEY, 100).wait(0.2).event(midi([0xb0, 1, 127])).wait(0.2);
    assert_all_near(moved_db(settings, play, [0.15, 0.35]), [0.0, 10.0]);
    assert!(play(steady("wheel_buzz=0")).left == steady("").on(KEY, 100).wait(0.4).left);
}

/// A sound in which this parameter is heard.
fn sound_with(group: &str) -> &'static str {
    match group.split('/').next().unwrap() {
        "Tymbal" => "model=tymbal",
        "Subtractive" => "model=subtractive",
        "Dolphin" => "model=dolphin",
        _ => "vibrato=20 lfo1.gain=3dB lfo2.gain=3dB",
    }
}

#[test]
fn a_target_of_each_voice_gives_each_note_the_sound_of_its_own_knob() {
    let own: Vec<_> =
        params().iter().filter(|param| moves_each_voice(param, ModelKind::Cicada)).collect();
    assert_eq!(own.len(), 26);
    for param in own {
        let way = if param.normalize(param.default) > 0.5 { -1.0 } else { 1.0 };
        let sound = format!("{} gain=-12 rise=5 mae_length=60", sound_with(param.group));
        let routed = format!("{sound} velocity.{}={}%", param.id, 30.0 * way);
        let unheard = Event::NoteOn { note: Note::default(), velocity_nrm: 0.0 };
        // The silent note comes last, so it is the one that anything shared would follow.
        let both = Take::new(&routed).on(64, 127).event(unheard).wait(0.3).left;
        let alone = Take::new(&routed).on(64, 127).wait(0.3).left;
        assert!(both.minus(&alone).level_db() < alone.level_db() - 60.0, "{}", param.id);

        let from = if param.id == "gain" {
            -12.0
        } else if param.id == "vibrato" {
            20.0
        } else {
            param.default
        };
        let value = param.unnormalize(param.normalize(from) + 0.3 * way);
        let turned = Take::new(&sound).set(param.id, value).on(64, 127).wait(0.3).left;
        let unmoved = Take::new(&sound).on(64, 127).wait(0.3).left;
        let [error_db, change_db] = [&alone, &unmoved].map(|it| it.minus(&turned).level_db());
        assert!(error_db < change_db - 15.0, "{}: {error_db} against {change_db}", param.id);
    }
}

#[test]
fn a_macro_moves_any_other_parameter_as_its_knob_does() {
    for (index, param) in params().iter().enumerate() {
        if Route::can_move(param)
            && !moves_each_voice(param, ModelKind::Forest)
            && param.id != "macro1"
        {
            let mut routed = patch("model=forest individuals=1 macro1=50");
            routed
                .extras
                .connect(Route { source: Source::Macro1, target: index, depth_nrm: -0.4 })
                .unwrap();
            routed.set(index, param.unnormalize(0.7));
            let mut engine = routed.engine(48_000.0);
            engine.handle(midi([0x90, 60, 100]));
            let mut take = Take::of(engine, 48_000.0).frames(64);
            let heard = |take: &Take| format!("{:.1?}", take.engine.settings());
            let with_route = heard(&take);
            let mut snapshot = maemi::engine::Snapshot::default();
            take.engine.inspect(&mut snapshot);
            let (moved, value) = snapshot.moved[0].unwrap();
            assert!(
                usize::from(moved) == index && (param.normalize(value) - 0.5).abs() < 1e-3,
                "{}",
                param.id
            );
            take.engine.set_routes(&[]);
            take = take.wait(0.2);
            assert!(
                *take.engine.settings() == routed.settings() && heard(&take) != with_route,
                "{}",
                param.id
            );
        }
    }
}

#[test]
fn a_shared_target_follows_the_newest_note_and_a_drone_follows_the_wheel() {
    let take = steady("velocity.abdomen_q=50%").on(60, 127).wait(0.2);
    let hard_q = take.engine.settings().models.cicada.abdomen.q;
    let soft_q = take.on(64, 1).wait(0.2).engine.settings().models.cicada.abdomen.q;
    assert!(hard_q > 10.0 && soft_q < 3.6, "{hard_q} {soft_q}");
    let play = |take: Take| take.wait(0.3).event(midi([0xb3, 1, 127])).wait(0.5);
    assert_all_near(
        moved_db("model=forest drone=on diffusion=0 wheel.gain=-10dB", play, [0.25, 0.7]),
        [0.0, -10.0],
    );
}

#[test]
fn a_square_wave_and_an_edit_of_the_routes_do_not_zip() {
    const DARK: &str = "plate_bypass=10 lfo1_shape=square lfo1_rate=9 macro1=100";
    let targets = [
        "gain",
        "pan",
        "transpose",
        "abdomen_volume",
        "plate_ring",
        "plate_bypass",
        "abdomen_q",
        "rib1_freq",
    ];
    for target in targets {
        let mut take = steady(&format!("{DARK} lfo1.{target}=15%")).on(52, 60).wait(0.4);
        for routes in ["", "macro1.gain=-20dB", "macro1.gain=6dB", ""] {
            take.engine.set_routes(&patch(routes).extras.routes);
            take = take.wait(0.07);
        }
        let sound = take.left.span(0.05, 0.68);
        let top_db = 20.0 * (top_peak(&sound) / sound.peak()).log10();
        assert!(top_db < -55.0, "{target}: {top_db} dB");
    }
}

#[test]
fn any_routes_leave_the_sound_finite_and_the_same_at_any_block_size() {
    let route = (select(Source::ALL), 0..params().len(), -1.1..1.1f32);
    let routes = || vec(route.clone(), 0..40);
    let sound = (select(ModelKind::NAMES), 1..=8u8, 0..6usize, 0.0..100.0f32);
    for_all(
        100,
        (sound, routes(), routes()),
        |((model, unison, wave, macros_pct), first, second)| {
            let render = |block_frames| {
                let settings = format!(
                    "model={model} unison={unison} lfo1_rate=40 lfo2_sync=1/32 vibrato=30 reverb=30 distance=20"
                );
                let mut take =
                    Take { block_frames, ..Take::new(&settings) }.set("lfo1_shape", wave as f32);
                for (key, routes) in [(40, &first), (90, &second)] {
                    let routes: Vec<_> = routes
                        .iter()
                        .map(|&(source, target, depth_nrm)| Route { source, target, depth_nrm })
                        .collect();
                    take.engine.set_routes(&routes);
                    take = take
                        .on(key, 110)
                        .frames(3001)
                        .set("macro2", macros_pct)
                        .event(midi([0xb0, 1, key]))
                        .frames(2002)
                        .off(key);
                }
                take.frames(3000)
            };
            let (take, other) = (render(512), render(7));
            assert!(
                take.left
                    .samples
                    .iter()
                    .chain(&take.right.samples)
                    .all(|sample| sample.abs() < 1.0)
            );
            assert!(take.left == other.left && take.right == other.right);
        },
    );
}
