//! The factory presets as a player meets them: each answers its controls, and none is another's twin.

use crate::fingerprint::RATE_HZ;
use crate::take::{Take, midi};
use maemi::engine::param_index;
use maemi::patch::{Library, Preset};
use rustfft::{FftPlanner, num_complex::Complex};

const FRAME: usize = 2048;
const BANDS: usize = 50;
/// What lies further below the loudest cell is not heard.
const RANGE_DB: f32 = 40.0;
/// More singers only take longer.
const MOST_INDIVIDUALS: f32 = 40.0;

/// The levels in sixths of an octave from 50 Hz, for each 43 ms and each side.
struct Picture(Vec<f32>);

impl Picture {
    fn of(preset: &Preset, velocity: u8, play: impl Fn(Take) -> Take) -> Self {
        let (mut patch, individuals) = (preset.patch.clone(), param_index("individuals").unwrap());
        patch.set(individuals, patch.values()[individuals].min(MOST_INDIVIDUALS));
        let (rate_hz, hold_s) = (RATE_HZ as f32, f64::from(preset.hold_s).min(2.5));
        let take = play(Take::of(patch.engine(rate_hz), rate_hz)).on(preset.note, velocity);
        let take = take.wait(hold_s).off(preset.note).wait(3.0 - hold_s);
        let (fft, mut cells) = (FftPlanner::new().plan_fft_forward(FRAME), Vec::new());
        for frame in
            [&take.left, &take.right].into_iter().flat_map(|it| it.samples.chunks_exact(FRAME))
        {
            let window =
                |at: usize| (std::f32::consts::PI * at as f32 / FRAME as f32).sin().powi(2);
            let mut bins: Vec<_> =
                frame.iter().enumerate().map(|(at, x)| Complex::from(x * window(at))).collect();
            fft.process(&mut bins);
            let mut powers = [1e-12; BANDS];
            for (bin, value) in bins[..FRAME / 2].iter().enumerate().skip(2) {
                let band = 6.0 * (bin as f32 * rate_hz / FRAME as f32 / 50.0).log2();
                powers[(band as usize).min(BANDS - 1)] += value.norm_sqr();
            }
            cells.extend(powers.map(|power| 10.0 * power.log10()));
        }
        Self(cells)
    }

    /// The mean difference over the cells that are heard in either.
    fn distance_db(&self, other: &Self) -> f32 {
        let floor_db = self.0.iter().chain(&other.0).fold(f32::MIN, |a, &b| a.max(b)) - RANGE_DB;
        let heard = self.0.iter().zip(&other.0).filter(|(a, b)| a.max(**b) > floor_db);
        let differences: Vec<_> =
            heard.map(|(a, b)| (a.max(floor_db) - b.max(floor_db)).abs()).collect();
        differences.iter().sum::<f32>() / differences.len() as f32
    }
}

/// A listener notices about 1 dB.
const PLAIN_DB: f32 = 2.0;

#[test]
fn every_preset_answers_velocity_and_the_wheel_and_has_four_named_macros() {
    let (library, released, mut faults) =
        (Library::factory(), crate::released::released(), Vec::new());
    for preset in library.presets().skip(1) {
        let plain = Picture::of(preset, 100, |take| take);
        let mut changes = vec![
            ("velocity".to_owned(), Picture::of(preset, 35, |take| take)),
            (
                "the wheel".to_owned(),
                Picture::of(preset, 100, |take| take.event(midi([0xb0, 1, 127]))),
            ),
        ];
        for (at, name) in preset.patch.extras.macro_names.iter().enumerate() {
            assert!(!name.is_empty(), "{}", preset.name);
            let turned =
                Picture::of(preset, 100, |take| take.set(&format!("macro{}", at + 1), 100.0));
            changes.push((name.clone(), turned));
        }
        // The released presets keep what the wheel did in them, which in a forest is nothing.
        let is_released = released.iter().any(|it| it.format == 1 && it.preset.name == preset.name);
        for (control, picture) in changes.iter().filter(|it| !is_released || it.0 != "the wheel") {
            let distance_db = picture.distance_db(&plain);
            faults.extend(
                (distance_db < PLAIN_DB)
                    .then(|| format!("{}, {control}: {distance_db:.1} dB", preset.name)),
            );
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_bank_has_64_presets_and_no_two_are_near_copies() {
    let library = Library::factory();
    // On one key, so that a copy cannot hide behind another home key.
    let picture = |preset: &Preset| {
        Picture::of(&Preset { note: 69, hold_s: 2.5, ..preset.clone() }, 100, |take| take)
    };
    let pictures: Vec<_> =
        library.presets().map(|preset| (&preset.name, picture(preset))).collect();
    assert!(pictures.len() >= 64);
    let mut pairs = Vec::new();
    for (at, (name, picture)) in pictures.iter().enumerate() {
        pairs.extend(
            pictures[..at].iter().map(|(other, theirs)| (picture.distance_db(theirs), name, other)),
        );
    }
    // The released presets must stay as they are, and Whole Call is Init at the animal's pace.
    pairs.retain(|&(_, name, other)| (name.as_str(), other.as_str()) != ("Whole Call", "Init"));
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    println!("the nearest presets: {:.1?}", &pairs[..5]);
    assert!(pairs[0].0 > 2.0 * PLAIN_DB, "{:?}", &pairs[..5]);
}
