//! The seventeen species against the figures measured on recordings of them.

use crate::measure::{assert_near, cents};
use crate::take::Take;
use maemi::patch::Library;

/// The preset, the band in kHz that has the middle half of the recording's power,
/// and the length of the recorded call in seconds.
pub const SPECIES: [(&str, [f64; 2], Option<f64>); 17] = [
    ("Minminzemi", [4.5, 5.4], Some(5.6)),
    ("Higurashi", [4.2, 8.3], Some(10.6)),
    ("Aburazemi", [5.9, 13.1], None),
    ("Cicada orni", [4.7, 5.3], None),
    ("Meimuna opalifera", [3.5, 15.3], Some(8.3)),
    ("Meimuna mongolica", [4.7, 10.0], None),
    ("Platypleura kaempferi", [7.2, 8.2], None),
    ("Magicicada neotredecim", [1.8, 1.8], Some(3.8)),
    ("Neotibicen linnei", [6.0, 7.2], Some(20.8)),
    ("Neotibicen tibicen", [5.5, 6.7], Some(15.0)),
    ("Quesada gigas", [2.3, 2.3], Some(19.0)),
    ("Lyristes plebejus", [5.3, 6.9], Some(15.0)),
    ("Cicadetta montana", [13.4, 15.2], Some(23.0)),
    ("Kikihia muta", [4.8, 13.1], Some(3.3)),
    ("Myopsalta mackinlayi", [12.7, 15.0], Some(6.1)),
    ("Pycna semiclara", [5.0, 5.1], None),
    ("Platypleura capensis", [8.0, 9.3], None),
];

#[test]
fn each_has_the_band_and_the_length_of_its_animal_and_a_small_preset() {
    let (library, mut faults) = (Library::factory(), Vec::new());
    for (name, [low_khz, high_khz], length_s) in SPECIES {
        let entry = library.entry(name).unwrap();
        assert!(
            entry.preset.to_toml_with_tags(&entry.tags).len() < 8000 && entry.tags.words.len() >= 2,
            "{name}"
        );
        assert_eq!(entry.preset.patch.extras.song.is_endless, length_s.is_none(), "{name}");
        let sound = Take::home(&name.replace(' ', "-"), "reverb=0");
        let share = sound.spectrum().share(|hz| (960.0 * low_khz..1040.0 * high_khz).contains(&hz));
        let sung_s = sound.samples.iter().rposition(|it| it.abs() > 1e-3).unwrap() as f64 / 48e3;
        let is_as_long = (0.8..1.6).contains(&(sung_s / length_s.unwrap_or(10.0)));
        faults.extend(
            (share < 0.4 || !is_as_long)
                .then(|| format!("{name}: {share:.2} of the power, {sung_s:.1} s")),
        );
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_beats_come_at_the_animals_rates() {
    for (name, [from_s, to_s], rate_hz) in [
        ("Aburazemi", [1.0, 9.0], 15.0),
        ("Cicada-orni", [0.0, 9.0], 7.0),
        ("Neotibicen-linnei", [7.0, 12.0], 8.8),
        ("Lyristes-plebejus", [2.0, 10.0], 11.0),
        ("Platypleura-capensis", [1.0, 9.0], 22.0),
    ] {
        let sound = Take::home(name, "variation=0").span(from_s, to_s);
        let mut envelope = sound.clone();
        envelope.samples.iter_mut().for_each(|sample| *sample = sample.abs());
        let found_hz = envelope.spectrum().within(0.6 * rate_hz, 1.5 * rate_hz).peak_hz();
        assert!((found_hz / rate_hz - 1.0).abs() < 0.07, "{name}: {found_hz:.1} Hz");
    }
}

#[test]
fn higurashi_has_some_seventy_syllables_and_narrow_harmonics() {
    let sound = Take::home("Higurashi", "variation=0");
    assert!((63..=75).contains(&sound.syllables(9.0).len()));
    let spectrum = sound.span(2.0, 3.0).spectrum();
    let tone_hz = spectrum.within(3500.0, 5000.0).peak_hz() / 2.0;
    assert_near(cents(tone_hz / 2120.0), 0.0, 70.0);
    let on_harmonics = spectrum.share(|hz| (hz - (hz / tone_hz).round() * tone_hz).abs() < 120.0);
    // The recording has 0.78.
    assert!(on_harmonics > 0.6, "{on_harmonics}");
}

#[test]
fn aburazemi_has_its_second_band_and_orni_is_silent_between_chirps() {
    let high = Take::home("Aburazemi", "").spectrum().share(|hz| (11e3..17e3).contains(&hz));
    assert!((0.2..0.5).contains(&high), "{high}");
    let mut levels_db = Take::home("Cicada-orni", "").span(0.0, 9.0).envelope_db(0.005);
    levels_db.sort_by(f64::total_cmp);
    assert!(levels_db[levels_db.len() / 3] < levels_db[levels_db.len() * 9 / 10] - 40.0);
}

#[test]
fn minminzemi_has_the_animals_pair_of_tymbals_and_no_two_syllables_alike() {
    crate::life_size::assert_two_tymbals_close_up_and_loosen("Minminzemi variation=0");
    let syllables = Take::home("Minminzemi", "band_open=0").syllables(9.0);
    let periods_s: Vec<f64> =
        syllables[1..5].windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
    assert!(periods_s.iter().all(|it| (0.40..0.62).contains(it)), "{periods_s:?}");
    assert!(periods_s.windows(2).all(|pair| (pair[1] - pair[0]).abs() > 0.002), "{periods_s:?}");
}
