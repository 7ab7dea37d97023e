//! What the editor says about the sound is true of the sound.

use crate::bench::Bench;
use egui::Role;
use egui_kittest::kittest::Queryable;
use maemi::editor::idle_reason;
use maemi::engine::{Event, params};
use maemi::models::Phase;
use maemi::patch::{Library, Patch};
use std::collections::BTreeSet;

const RATE_HZ: f32 = 48_000.0;

/// Two overlapping keys, through every phase, with `step_s` between events.
fn phrase(patch: &Patch, key: u8, step_s: f32) -> Vec<f32> {
    let note = |status, key| Event::from_midi([status, key, 100]).unwrap();
    let events = [
        note(0x90, key),
        note(0x90, key + 3),
        Event::Trigger(Phase::MaeRetrig),
        note(0x80, key + 3),
        note(0x80, key),
    ];
    let (mut engine, frames, mut sound) =
        (patch.engine(RATE_HZ), (step_s * RATE_HZ) as usize, Vec::new());
    for event in events {
        let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
        engine.handle(event);
        engine.render(&mut left, &mut right);
        sound.extend(left);
    }
    sound
}

#[test]
fn a_grey_control_changes_no_sample() {
    // Quick enough for a whole call between two events.
    const QUICK: &str = "mae_length=20 mae_gap=10 retrig_length=15 retrig_period=30 mi_length=40 rise=5 fall=5 rest=10 individuals=8 swell_period=1";
    let mut wrong = BTreeSet::new();
    for setup in [
        "",
        "call=manual repeats=2 life_size=100",
        "call=played repeats=2",
        "model=tymbal tymbal_ribs=1",
        "model=dolphin",
        "model=dolphin ultrasound=linear",
        "model=forest",
        "model=forest singer=cicada call=manual",
    ] {
        let mut patch = Patch::default();
        for (id, text) in
            QUICK.split(' ').chain(setup.split_whitespace()).map(|it| it.split_once('=').unwrap())
        {
            patch.set_text(id, text).unwrap();
        }
        let (plain, settings) = (phrase(&patch, 64, 0.12), patch.settings());
        assert!(plain.iter().any(|sample| sample.abs() > 1e-4), "{setup}");
        let idle =
            params().iter().enumerate().filter(|(_, it)| idle_reason(it, &settings).is_some());
        for (index, param) in idle {
            let mut changed = patch.clone();
            changed.set(
                index,
                param.unnormalize((param.normalize(patch.values()[index]) + 0.5) % 1.0),
            );
            if phrase(&changed, 64, 0.12).iter().zip(&plain).any(|(a, b)| (a - b).abs() > 1e-5) {
                wrong.insert((param.id, setup));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_page_and_a_tooltip_say_why_a_control_is_grey() {
    let mut bench = Bench::new();
    bench.click("Song");
    assert!(bench.shows("endless") && bench.shows("What is grey needs a number of Repeats."));
    bench.click("Playing");
    bench.ui.get_by_role_and_label(Role::Slider, "Glide").hover();
    bench.ui.run_steps(60);
    assert!(bench.shows("No effect now: it needs mono or legato."));
}

/// The root of the mean square frequency, from the power of the sound and of its differences.
fn centre_hz(sound: &[f32]) -> f32 {
    let slope: f32 = sound.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum();
    let power: f32 = sound.iter().map(|sample| sample * sample).sum();
    (0.5 * (slope / power).sqrt()).asin() * RATE_HZ / std::f32::consts::PI
}

#[test]
fn darker_lowers_the_spectrum_of_every_model_and_brighter_brings_it_back() {
    let mut bench = Bench::new();
    for name in [
        "Minminzemi",
        "Higurashi",
        "Init",
        "Cyclochila",
        "Minmin Synth",
        "Bottlenose",
        "Breathing Forest",
        "Noon",
    ] {
        bench.load(name);
        let key = Library::factory().get(name).unwrap().note;
        let mut centre_after = |button| {
            (0..2).for_each(|_| bench.click(button));
            centre_hz(&phrase(&bench.patch(), key, 0.2))
        };
        let (dark_hz, back_hz) = (centre_after("Darker"), centre_after("Brighter"));
        println!("{name}: {dark_hz:.0} Hz, and {back_hz:.0} Hz");
        // The species in a forest keep their pitch, and only lose their upper band.
        let ratio = if name == "Noon" { 0.97 } else { 0.85 };
        assert!(dark_hz < ratio * back_hz, "{name}: {dark_hz} against {back_hz} Hz");
    }
}

#[test]
fn slower_stretches_the_call_and_the_time_that_play_holds_it() {
    let mut bench = Bench::new();
    bench.click("Slower");
    assert_eq!(["retrig_period", "mi_length"].map(|id| bench.value(id)), [606.0, 2400.0]);
    bench.load("Minminzemi");
    bench.click("Slower");
    assert_eq!(bench.value("song_speed"), 83.333);
    bench.click("Save");
    assert!(bench.shows("5.5"), "4.6 s and a fifth");
}

#[test]
fn no_two_controls_share_a_label() {
    let labels: BTreeSet<_> = params().iter().map(|param| param.label()).collect();
    assert_eq!(labels.len(), params().len());
}
