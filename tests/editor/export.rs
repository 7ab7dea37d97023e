//! Sound files from the editor, and the standalone's devices.

use crate::bench::Bench;
use egui::Key;
use maemi::editor::{DeviceMenu, Devices};
use std::fs;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

fn set_length(bench: &mut Bench, text: &str) {
    bench.type_number("Length", text);
}

fn wait_for(bench: &mut Bench, text: &str) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !bench.shows(text) {
        assert!(Instant::now() < deadline, "no {text}");
        std::thread::sleep(Duration::from_millis(20));
        bench.ui.step();
    }
}

fn files(bench: &Bench) -> Vec<String> {
    let entries = fs::read_dir(bench.host.folder.path()).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn ten_seconds_are_the_present_sound_and_end_in_silence() {
    let mut bench = Bench::new();
    bench.load("Minminzemi");
    bench.click("Darker");
    bench.click("Export");
    bench.click("Choose the file");
    wait_for(&mut bench, "Exported 10 s");
    let mut wav = hound::WavReader::open(bench.host.folder.path().join("Minminzemi.wav")).unwrap();
    let samples = wav.samples::<i32>().step_by(2).map(|it| it.unwrap() as f32 / 8_388_608.0);
    let left: Vec<f32> = samples.collect();
    assert_eq!((left.len(), left[479_999]), (480_000, 0.0));

    let (mut engine, mut expected) =
        (bench.patch().engine(48_000.0), [vec![0.0; 48_000], vec![0.0; 48_000]]);
    engine.handle(maemi::engine::Event::from_midi([0x90, 77, 100]).unwrap());
    let [expected, other] = &mut expected;
    engine.render(expected, other);
    assert!(expected.iter().any(|&it| it > 0.05));
    assert!(expected.iter().zip(&left).all(|(a, b)| (a - b).abs() < 1e-6));
}

#[test]
fn a_forest_loops_into_a_flac_of_the_length_asked_for() {
    let mut bench = Bench::new();
    bench.load("Breathing Forest");
    bench.click("Export");
    set_length(&mut bench, "2,5");
    for button in ["FLAC", "Seamless loop", "Choose the file"] {
        bench.click(button);
    }
    wait_for(&mut bench, "Exported 2.5 s");
    let path = bench.host.folder.path().join("Breathing Forest.flac");
    let mut samples = Vec::new();
    flac_codec::decode::FlacSampleReader::open(path).unwrap().read_to_end(&mut samples).unwrap();
    assert_eq!(samples.len(), 2 * 120_000);
    // A loop has no attack and no fade.
    for end in [&samples[..200], &samples[samples.len() - 200..]] {
        assert!(end.iter().any(|sample| sample.abs() > 80_000));
    }
}

#[test]
fn it_has_the_tempo_that_is_playing_or_one_of_its_own() {
    let mut bench = Bench::new();
    let song = "repeats forever\n sing a rest 1/8\nsyllable a 1/8";
    bench.host.patch.lock().unwrap().extras.song = maemi::patch::parse_song(song).unwrap();
    *bench.host.devices.lock().unwrap() = Some(Arc::<Chosen>::default());
    bench.settle();
    bench.type_number("Tempo", "60");
    bench.play(0.1);
    bench.click("Export");
    for (length_s, beat_s) in [(3, 1.0), (4, 0.8)] {
        set_length(&mut bench, &length_s.to_string());
        bench.click("Choose the file");
        wait_for(&mut bench, &format!("Exported {length_s} s"));
        let mut wav = hound::WavReader::open(bench.host.folder.path().join("Maemi.wav")).unwrap();
        let left: Vec<i32> = wav.samples().step_by(2).map(Result::unwrap).collect();
        let rest = (0.75 * beat_s * 48_000.0) as usize;
        let second = rest + left[rest..].iter().position(|it| it.abs() > 50_000).unwrap();
        assert!((second as f64 / 48_000.0 - beat_s).abs() < 0.01, "{second}");
        bench.type_number("Tempo of the export", "75");
    }
}

#[test]
fn a_length_is_read_as_any_time_is() {
    let mut bench = Bench::new();
    bench.click("Export");
    for (typed, shown) in [("10 min", "600 s"), ("2:30", "150 s"), ("1,800", "ambiguous")] {
        set_length(&mut bench, typed);
        assert!(bench.shows(shown), "{typed}");
    }
    assert!(bench.shows("150 s"));
}

#[test]
fn silence_replaces_a_file_only_when_the_user_agrees() {
    let mut bench = Bench::new();
    let path = bench.host.folder.path().join("Maemi.wav");
    fs::write(&path, "good").unwrap();
    bench.automate("pressure", "breath");
    bench.click("Export");
    set_length(&mut bench, "1");
    for answer in ["Keep it", "Replace it"] {
        bench.click("Choose the file");
        wait_for(&mut bench, "This sound is silent");
        assert_eq!(fs::read(&path).unwrap(), b"good");
        bench.click(answer);
    }
    wait_for(&mut bench, "sings nothing");
    assert_eq!(hound::WavReader::open(path).unwrap().duration(), 48_000);
}

#[test]
fn quitting_during_an_export_is_asked_about() {
    let mut bench = Bench::new();
    bench.click("Export");
    set_length(&mut bench, "3600");
    bench.click("Choose the file");
    bench.click("Close");
    assert!(bench.ui.state_mut().editor.ask_before_quitting());
    bench.settle();
    assert!(bench.shows("still running") && !bench.ui.state().editor.may_quit());
    bench.click("Give it up");
    wait_for(&mut bench, "cancelled");
    assert!(bench.ui.state().editor.may_quit() && files(&bench).is_empty());
}

#[test]
fn cancelling_or_removing_the_plug_in_leaves_no_file() {
    let mut bench = Bench::new();
    bench.click("Export");
    set_length(&mut bench, "3600");
    bench.click("Choose the file");
    bench.click("Cancel");
    wait_for(&mut bench, "cancelled");
    assert_eq!(files(&bench), [""; 0]);

    bench.click("Choose the file");
    let host = bench.host.clone();
    drop(bench);
    assert_eq!(fs::read_dir(host.folder.path()).unwrap().count(), 0);
}

#[test]
fn with_no_dialog_the_window_asks_and_asks_again_before_replacing() {
    let mut bench = Bench::new();
    let folder = bench.host.folder.path().to_owned();
    *bench.host.lacks_dialog.lock().unwrap() = true;
    fs::write(folder.join("old.wav"), "old").unwrap();
    bench.click("Export");
    set_length(&mut bench, "1");
    bench.click("Choose the file");
    bench.type_into("Path", folder.to_str().unwrap());
    bench.type_into("File name", "old");
    bench.click("Keep it");
    assert_eq!(fs::read(folder.join("old.wav")).unwrap(), b"old");
    bench.click("Save here");
    bench.click("Replace it");
    wait_for(&mut bench, "Exported 1 s");
    assert_eq!(hound::WavReader::open(folder.join("old.wav")).unwrap().duration(), 48_000);
}

#[derive(Default)]
struct Chosen(Mutex<Vec<String>>);

fn menu(entries: [&str; 2]) -> DeviceMenu {
    DeviceMenu {
        entries: entries.map(str::to_owned).into(),
        chosen: entries[0].into(),
        status: String::new(),
    }
}

impl Devices for Chosen {
    fn audio_outputs(&self) -> DeviceMenu {
        menu(["Automatic", "Headphones"])
    }

    fn midi_inputs(&self) -> DeviceMenu {
        menu(["All keyboards", "Pads"])
    }

    fn choose_audio_output(&self, entry: &str) -> anyhow::Result<()> {
        anyhow::bail!("{entry} is unplugged")
    }

    fn choose_midi_input(&self, entry: &str) -> anyhow::Result<()> {
        self.0.lock().unwrap().push(entry.to_owned());
        Ok(())
    }
}

#[test]
fn the_standalone_has_devices_and_its_typing_keys_are_on() {
    let (mut bench, chosen) = (Bench::new(), Arc::<Chosen>::default());
    assert!(!bench.shows("Devices"));
    *bench.host.devices.lock().unwrap() = Some(chosen.clone());
    bench.ui.key_down(Key::D);
    bench.play(0.1);
    assert_eq!(bench.held_keys(), [76]);
    for button in ["Devices", "MIDI input", "Pads", "Audio output", "Headphones"] {
        bench.click(button);
    }
    assert_eq!(*chosen.0.lock().unwrap(), ["Pads"]);
    assert!(bench.shows("Headphones is unplugged"));
}
