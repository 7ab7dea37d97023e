//! Fitting a recording in the editor.

use crate::bench::Bench;
use egui_kittest::kittest::Queryable;
use maemi::editor::Host;
use maemi::patch::{Library, Patch, Preset};
use std::time::{Duration, Instant};

/// With half a second of chirps dropped on it.
fn with_recording() -> Bench {
    let mut bench = Bench::new();
    let (path, orni) = (
        bench.host.folder.path().join("My garden.wav"),
        Library::factory().get("Cicada orni").unwrap().clone(),
    );
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 48_000,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut writer = hound::WavWriter::create(&path, spec).unwrap();
    maemi_fit::render(&Preset { hold_s: 0.4, ..orni }, 0)
        .into_iter()
        .for_each(|sample| writer.write_sample(sample).unwrap());
    writer.finalize().unwrap();
    bench.ui.state_mut().editor.drop_files([path]);
    wait_for(&mut bench, "Drag to select");
    bench
}

fn wait_for(bench: &mut Bench, text: &str) {
    wait_until(bench, |bench| bench.shows(text));
}

#[track_caller]
fn wait_until(bench: &mut Bench, is_done: impl Fn(&Bench) -> bool) {
    let start = Instant::now();
    while !is_done(bench) {
        assert!(start.elapsed() < Duration::from_secs(240));
        std::thread::sleep(Duration::from_millis(20));
        bench.ui.step();
    }
    bench.settle();
}

#[test]
fn a_fit_outlasts_its_window_is_heard_beside_its_recording_and_is_kept_or_undone() {
    let mut bench = with_recording();
    bench.click("Fit it");
    bench.ui.state_mut().editor.close();
    bench.ui.state_mut().editor.open(&egui::Context::default());
    wait_for(&mut bench, "Keep it");
    assert!(!bench.patch().extras.song.is_empty() && bench.shows("syllable"));
    assert_eq!(bench.host.project().preset.as_deref(), Some("My garden"));

    let recording_peak = |bench: &mut Bench| {
        let (mut left, mut right) = ([0.0; 9600], [0.0; 9600]);
        bench.probe.add_recording(&mut left, &mut right, 44_100.0);
        left[1000..].iter().fold(0.0, |peak: f32, it| peak.max(*it))
    };
    bench.click("Hear the recording");
    assert!(recording_peak(&mut bench) > 0.05 && bench.play(0.1).0 == 0.0);
    bench.click("Hear the model");
    assert!(recording_peak(&mut bench) == 0.0 && bench.play(0.3).0 > 0.05);

    let (fitted, home) = (bench.patch(), bench.host.project().home);
    bench.click("Undo it");
    assert!(bench.patch() == Patch::default() && bench.host.project().home.is_none());
    bench.click("Undo");
    assert!(bench.patch() == fitted && bench.host.project().home == home && home.is_some());
}

#[test]
fn a_fit_is_cancelled_by_its_button_and_by_the_end_of_the_plug_in() {
    let mut bench = with_recording();
    bench.click("Fit it");
    bench.click("Cancel");
    wait_until(&mut bench, |bench| bench.ui.query_by_label("Fit it").is_some());
    assert_eq!(bench.patch(), Patch::default());
    bench.click("Fit it");
    let start = Instant::now();
    drop(bench);
    assert!(start.elapsed() < Duration::from_secs(3));
}

#[test]
fn a_second_recording_replaces_a_running_fit_only_when_the_user_agrees() {
    let mut bench = with_recording();
    bench.click("Fit it");
    let path = bench.host.folder.path().join("other.mp3");
    std::fs::write(&path, "no sound").unwrap();
    for answer in ["Keep it", "Give it up"] {
        assert!(!bench.shows("no sound file"));
        bench.ui.state_mut().editor.drop_files([path.clone()]);
        bench.settle();
        assert!(bench.shows("Give up this fit for other.mp3?"));
        bench.click(answer);
    }
    wait_for(&mut bench, "no sound file");
}

#[test]
fn quitting_during_a_fit_is_asked_about() {
    let mut bench = with_recording();
    bench.click("Fit it");
    for (answer, may_quit) in [("Keep it", false), ("Give it up", true)] {
        assert!(bench.ui.state_mut().editor.ask_before_quitting());
        bench.settle();
        bench.click(answer);
        assert_eq!(bench.ui.state().editor.may_quit(), may_quit);
    }
    assert!(!bench.ui.state_mut().editor.ask_before_quitting());
}

#[test]
fn a_bad_file_gets_its_cause() {
    let mut bench = Bench::new();
    let path = bench.host.folder.path().join("broken.mp3");
    std::fs::write(&path, "no sound").unwrap();
    bench.ui.state_mut().editor.drop_files([path]);
    wait_for(&mut bench, "no sound file of a known kind");
    assert_eq!(bench.patch(), Patch::default());
}
