//! `maemi fit`, on Maemi's own renders and on what is no cicada.

use crate::support::Folder;
use maemi::patch::{Library, Preset};
use serde_json::Value;
use std::f32::consts::TAU;
use std::fs;

fn write(folder: &Folder, name: &str, rate_hz: u32, samples: impl Iterator<Item = f32>) {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: rate_hz,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut writer = hound::WavWriter::create(folder.path(name), spec).unwrap();
    samples.for_each(|sample| writer.write_sample((sample * 32_767.0) as i16).unwrap());
    writer.finalize().unwrap();
}

fn noise(seed: u64) -> impl FnMut() -> f32 {
    let mut random = fastrand::Rng::with_seed(seed);
    move || random.f32() - random.f32()
}

#[test]
fn it_finds_a_call_in_a_long_noisy_recording_and_recovers_its_figures() {
    let folder = Folder::new();
    // This preset was made by hand: 174.6 contractions and, as set here, 5 syllables a second.
    fs::copy(
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1/presets/minminzemi.toml"),
        folder.path("own.toml"),
    )
    .unwrap();
    let settings = "mae_length=100 mae_gap=100 retrig_length=100 retrig_period=200 repeats=0 mi_length=10 rise=10 fall=10 scoop=0 drift=0 variation=0";
    let call = folder.render(&format!("--preset own.toml --hold 1.6 --rate 44100 --channels 1 --set {settings} arch=0 band_closed=0 reverb=15"));
    let (mut hiss, mut wind) = (noise(1), 0.0);
    let recorded = (0..44_100 * 50).map(|at: usize| {
        wind = 0.995 * wind + 0.01 * hiss();
        0.05 + wind
            + 0.002 * hiss()
            + at.checked_sub(44_100 * 33).and_then(|at| call.samples.get(at)).unwrap_or(&0.0)
    });
    write(&folder, "garden.wav", 44_100, recorded);

    let found: Value =
        serde_json::from_str(&folder.run("fit garden.wav -o out.toml --json --plot out.png"))
            .unwrap();
    let figure = |name: &str| found[name].as_f64().expect(name);
    assert!(
        (32.0..33.1).contains(&figure("from_s")) && (34.4..36.0).contains(&figure("to_s")),
        "{found}"
    );
    // The middle of the clean call's main band.
    let powers = crate::spectrum::power_spectrum(call.samples.iter().map(|&it| f64::from(it)));
    let bin_hz = 44_100.0 / call.samples.len() as f64;
    let band = || {
        (0..)
            .map(|bin| f64::from(bin) * bin_hz)
            .zip(&powers)
            .filter(|(hz, _)| (4000.0..6500.0).contains(hz))
    };
    let peak_hz =
        band().map(|(hz, power)| hz * power).sum::<f64>() / band().map(|it| it.1).sum::<f64>();
    for (name, expected) in [("muscle_hz", 174.6), ("peak_hz", peak_hz), ("syllable_hz", 5.0)] {
        assert!((figure(name) / expected - 1.0).abs() < 0.03, "{name}: {found}");
    }
    assert!(figure("distance") < 1.0, "{found}");
    let preset = Preset::read(&folder.path("out.toml")).unwrap();
    assert!(preset.name == "garden" && preset.to_toml().len() < 8000);
    let repeats = preset.patch.extras.song.parts[1].iter().map(|it| it.course.repeats[1]).max();
    assert!(
        repeats >= Some(5) && fs::read(folder.path("out.png")).unwrap().starts_with(b"\x89PNG")
    );
    let [one, other] =
        [0, 1].map(|seed| folder.render(&format!("--preset out.toml --set seed={seed}")));
    assert!(one.samples.iter().zip(&other.samples).any(|(a, b)| (a - b).abs() > 0.01));
}

#[test]
fn the_same_recording_gives_the_same_preset_on_any_number_of_threads() {
    let folder = Folder::new();
    folder.run("render --preset Cicada-orni --hold 0.45 -o orni.flac");
    let recording = maemi_fit::Recording::open(&folder.path("orni.flac"), &|_| Ok(())).unwrap();
    let fit = |threads| {
        maemi_fit::fit(&recording, &maemi_fit::Request { threads, ..Default::default() }, &|_| {
            Ok(())
        })
        .unwrap()
        .preset
    };
    assert_eq!(fit(1), fit(3));
}

#[test]
fn the_distance_parts_two_calls_of_one_species_from_two_species() {
    let library = Library::factory();
    let sing = |name, seed| maemi_fit::render(library.get(name).unwrap(), seed);
    let distance =
        |other: Vec<f32>| maemi_fit::Distance::between(&sing("Minminzemi", 0), &other).total();
    assert!(distance(sing("Minminzemi", 0)) < 0.01);
    assert!((0.05..0.67).contains(&distance(sing("Minminzemi", 1))));
    assert!(distance(sing("Kikihia muta", 0)) > 1.4);
}

#[test]
fn what_is_no_cicada_is_refused_with_its_cause_and_writes_nothing() {
    let folder = Folder::new();
    let (mut hiss, mut rumble) = (noise(2), 0.0);
    write(&folder, "silence.wav", 48_000, std::iter::repeat_n(0.0, 96_000));
    write(
        &folder,
        "blip.wav",
        48_000,
        (0..96_000).map(|at| if at < 9000 { 0.5 * (at as f32).sin() } else { 0.0 }),
    );
    write(
        &folder,
        "traffic.wav",
        48_000,
        (0..96_000).map(|_| {
            rumble = 0.98 * rumble + 0.03 * hiss();
            rumble
        }),
    );
    // Syllables of a gliding pulse train, whose harmonics fall as a voice's do.
    let voice = |at: usize| {
        let time_s = at as f32 / 16_000.0;
        let turns = 130.0 * time_s + 2.0 * (TAU * 1.3 * time_s).sin();
        let vowel: f32 = (1..30)
            .map(|n| {
                (TAU * n as f32 * turns).sin() / n as f32
                    * if (17..21).contains(&n) { 3.0 } else { 1.0 }
            })
            .sum();
        0.2 * vowel * (TAU * 3.0 * time_s).sin().max(0.0)
    };
    write(&folder, "speech.wav", 16_000, (0..48_000).map(voice));
    let whole = fs::read(folder.path("traffic.wav")).unwrap();
    for (name, bytes) in
        [("empty.mp3", &[][..]), ("text.wav", b"not a sound"), ("cut.wav", &whole[..30])]
    {
        fs::write(folder.path(name), bytes).unwrap();
    }
    for (arguments, cause) in [
        ("silence.wav", "it is silent"),
        ("blip.wav", "under 0.3 s of sound"),
        ("traffic.wav", "wind, traffic or other noise"),
        ("speech.wav", "speech"),
        ("empty.mp3", "it is empty"),
        ("text.wav", "no sound file of a known kind"),
        ("cut.wav", "damaged"),
        ("missing.wav", "cannot read missing.wav"),
        ("traffic.wav --from 9", "ends at 2.0 s"),
        ("traffic.wav --from 1 --to 0.5", "--to must be later"),
        ("traffic.wav --plot traffic.wav", "the recording being read"),
    ] {
        let error = folder.refusal(&format!("fit -o out.toml {arguments}"));
        assert!(error.contains(cause), "{arguments}: {error}");
    }
    assert_eq!(folder.file_count(), 7);
}
