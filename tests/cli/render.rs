//! What `maemi render` writes.

use maemi::engine::Event;
use maemi::patch::Patch;

use crate::support::{Folder, ONE_NOTE, peak, song};

#[test]
fn the_default_is_one_whole_call_in_float_stereo() {
    let folder = Folder::new();
    let sound = folder.render("");
    let spec = sound.spec;
    assert_eq!((spec.channels, spec.sample_rate, spec.bits_per_sample), (2, 48_000, 32));
    assert_eq!(spec.sample_format, hound::SampleFormat::Float);
    assert!(sound.length_s() > 3.0 && sound.length_s() < 15.0);
    assert!(peak(&sound.samples[sound.samples.len() - 32..]) < 1e-3);
    assert_eq!(sound.distance(&folder.render("--note 76 --velocity 100 --hold 3")), 0.0);

    let figure = |key: &str| sound.summary[key].as_f64().unwrap();
    assert_eq!(sound.summary["notes"], 1);
    assert!((figure("seconds") - sound.length_s()).abs() < 1e-9);
    assert!((figure("peak_db") - 20.0 * f64::from(peak(&sound.samples)).log10()).abs() < 1e-6);
}

#[test]
fn events_reach_the_engine_on_their_exact_frame() {
    let folder = Folder::new();
    // A tick is 250 frames, so neither event falls on the edge of a block.
    folder.write("song.mid", &song(&[7, 0x90, 69, 90, 50, 0x80, 69, 64]));
    let sound = folder.render("song.mid");

    let frames = sound.samples.len() / 2;
    let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
    let mut engine = Patch::default().engine(48_000.0);
    engine.render(&mut left[..1750], &mut right[..1750]);
    engine.handle(Event::from_midi([0x90, 69, 90]).unwrap());
    engine.render(&mut left[1750..14_250], &mut right[1750..14_250]);
    engine.handle(Event::from_midi([0x80, 69, 64]).unwrap());
    engine.render(&mut left[14_250..], &mut right[14_250..]);
    assert!(engine.is_silent() && peak(&left) > 0.01);

    let expected = left.iter().zip(&right).flat_map(|(left, right)| [left, right]);
    assert!(expected.zip(&sound.samples).all(|(a, b)| (a - b).abs() < 1e-5));
}

#[test]
fn the_block_size_changes_neither_length_nor_samples() {
    let folder = Folder::new();
    let usual = folder.render("--hold 0.4");
    for block in [1, 37, 100_000] {
        let distance = usual.distance(&folder.render(&format!("--hold 0.4 --block {block}")));
        assert!(distance < 1e-5, "block {block}: {distance}");
    }
}

#[test]
fn integer_files_are_the_float_file_rounded() {
    let folder = Folder::new();
    let float = folder.render("--hold 0.3");
    for bits in [16, 24] {
        let sound = folder.render(&format!("--hold 0.3 --bits {bits}"));
        assert_eq!(i32::from(sound.spec.bits_per_sample), bits);
        assert!(sound.distance(&float) <= 0.5_f32.powi(bits));
    }
}

#[test]
fn mono_is_the_mean_of_stereo_at_any_rate() {
    let folder = Folder::new();
    for rate_hz in [8000, 768_000] {
        let stereo = folder.render(&format!("--hold 0.1 --rate {rate_hz}"));
        let mono = folder.render(&format!("--hold 0.1 --rate {rate_hz} --channels 1"));
        assert_eq!((mono.spec.channels, mono.spec.sample_rate), (1, rate_hz));
        let means = stereo.samples.chunks(2).map(|frame| 0.5 * (frame[0] + frame[1]));
        assert!(means.eq(mono.samples));
    }
}

#[test]
fn a_song_without_notes_is_exact_silence_of_its_own_length() {
    let folder = Folder::new();
    for (ticks, length_s) in [(0, 0.0), (96, 0.5)] {
        folder.write("song.mid", &song(&[ticks, 0xFF, 1, 0]));
        let (sound, _) = folder.render_with_remarks("song.mid --bits 16 --plot out.png");
        assert_eq!((sound.length_s(), peak(&sound.samples)), (length_s, 0.0));
        assert_eq!(sound.summary["notes"], 0);
        assert!(sound.summary["peak_db"].is_null());
    }
}

#[test]
fn a_note_that_never_ends_is_released_with_the_song() {
    let folder = Folder::new();
    folder.write("endless.mid", &song(&[0, 0x90, 76, 100, 96, 0xFF, 1, 0]));
    folder.write("pedal.mid", &song(&[&[0, 0xB0, 64, 127], &ONE_NOTE[..]].concat()));
    let released = folder.render("--hold 0.5");
    assert!(folder.render("endless.mid").distance(&released) < 1e-5);
    assert!(folder.render("pedal.mid").distance(&released) < 1e-5);
}

#[test]
fn settings_go_anywhere_around_the_song() {
    let folder = Folder::new();
    folder.write("song.mid", &song(&ONE_NOTE));
    folder.write("bpm=120.mid", &song(&ONE_NOTE));
    let expected = folder.render("song.mid --set call=manual --set sustain=100%");
    assert!(expected.samples != folder.render("song.mid").samples);
    for words in [
        "song.mid --set call=manual sustain=100%",
        "--set call=manual sustain=100% song.mid",
        "--set call=manual bpm=120.mid --set sustain=0% sustain=100%",
    ] {
        assert_eq!(folder.render(words).distance(&expected), 0.0, "{words}");
    }
}

#[test]
fn every_tap_is_a_signal_of_its_own() {
    let folder = Folder::new();
    let mut heard = vec![folder.render("--hold 0.2").samples];
    for stage in ["muscle", "ribs", "plate", "abdomen"] {
        let samples = folder.render(&format!("--hold 0.2 --tap {stage}")).samples;
        assert!(peak(&samples) > 1e-3 && !heard.contains(&samples), "{stage}");
        heard.push(samples);
    }
}

#[test]
fn the_plot_shows_the_sound() {
    let folder = Folder::new();
    let picture = |words: &str| {
        folder.run(&format!("render -o out.wav --plot out.png {words}"));
        let file = std::io::Cursor::new(folder.read("out.png"));
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut pixels).unwrap();
        assert_eq!((frame.width, frame.height), (1500, 900));
        pixels
    };
    let (high, low) = (picture("--hold 0.5"), picture("--hold 0.5 --note 52"));
    let changed = high.iter().zip(&low).filter(|(a, b)| a != b).count();
    assert!(changed > high.len() / 20, "{changed}");
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_as_for_any_written_file() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new();
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    folder.write("old.wav", b"old");
    folder.run("render --hold 0.1 -o new.wav");
    assert_eq!(mode("new.wav"), mode("old.wav"));

    fs::set_permissions(folder.path("old.wav"), Permissions::from_mode(0o640)).unwrap();
    symlink("old.wav", folder.path("link.wav")).unwrap();
    folder.run("render --hold 0.1 -o link.wav");
    assert!(folder.path("link.wav").is_symlink());
    assert!(folder.read("old.wav") == folder.read("new.wav"));
    assert_eq!(mode("old.wav"), 0o640);
}

#[cfg(unix)]
#[test]
fn a_pipe_receives_the_whole_file() {
    let folder = Folder::new();
    let pipe = folder.path("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let reader = std::thread::spawn(|| std::fs::read(pipe).unwrap());
    folder.run("render --hold 0.1 -o pipe");
    assert!(!folder.path("pipe").is_file());
    folder.run("render --hold 0.1 -o out.wav");
    assert!(reader.join().unwrap() == folder.read("out.wav"));
}

#[test]
fn the_forest_fills_a_ring_and_a_drone_ends_with_the_song() {
    let folder = Folder::new();
    let ring = folder
        .render("--preset breathing-forest --hold 2 --channels 5 --set drone=on gate_fade=50");
    assert!(ring.spec.channels == 5 && ring.length_s() < 6.0);
    for channel in 0..5 {
        assert!(ring.samples.iter().skip(channel).step_by(5).any(|sample| sample.abs() > 0.01));
    }
    assert!(folder.refusal("render -o x.wav --channels 17").contains("--channels"));
}
