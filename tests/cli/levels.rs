//! How loud the factory presets are against each other, on their home keys.

use crate::spectrum::power_spectrum;
use crate::support::{Folder, Sound, peak};
use maemi::patch::{Library, Preset};

/// The K-weighting of ITU-R BS.1770 at 48 kHz: a shelf and a high-pass, each as b0, b1, b2, a1, a2.
const K_WEIGHTING: [[f64; 5]; 2] = [
    [1.535_124_86, -2.691_696_19, 1.198_392_81, -1.690_659_29, 0.732_480_77],
    [1.0, -2.0, 1.0, -1.990_047_45, 0.990_072_25],
];
/// Where the limiter starts: −6 dBFS.
const LIMITER_PEAK: f32 = 0.5;

fn side(sound: &Sound, channel: usize) -> impl Iterator<Item = f64> {
    sound.samples.iter().skip(channel).step_by(2).map(|&sample| f64::from(sample))
}

fn weighted(sound: &Sound, channel: usize) -> Vec<f64> {
    let mut samples: Vec<f64> = side(sound, channel).collect();
    for [b0, b1, b2, a1, a2] in K_WEIGHTING {
        let mut state = [0.0; 2];
        for sample in &mut samples {
            let output = b0 * *sample + state[0];
            state = [b1 * *sample - a1 * output + state[1], b2 * *sample - a2 * output];
            *sample = output;
        }
    }
    samples
}

/// The highest momentary loudness, whose window is 400 ms.
fn loudness_lufs(sound: &Sound) -> f64 {
    const WINDOW: usize = 19_200;
    let sides = [0, 1].map(|channel| weighted(sound, channel));
    let energy = |start: usize| -> f64 {
        sides.iter().flat_map(|side| side[start..].iter().take(WINDOW)).map(|x| x * x).sum()
    };
    let most = (0..sides[0].len()).step_by(4800).map(energy).fold(0.0, f64::max);
    10.0 * (most / WINDOW as f64).log10() - 0.691
}

/// Whether most of its power lies above 2 kHz.
fn is_piercing(sound: &Sound) -> bool {
    let power = power_spectrum(side(sound, 0).chain(std::iter::repeat(0.0)).take(1 << 18));
    let (low, high) = power.split_at(power.len() / 12);
    high.iter().sum::<f64>() > low.iter().sum()
}

#[test]
fn piercing_presets_are_quieter_than_basses_and_none_reaches_the_limiter() {
    let (folder, library) = (Folder::new(), Library::factory());
    let mut quietest_bass = (f64::INFINITY, "");
    let mut loudest_piercing = (f64::NEG_INFINITY, "");
    for Preset { name, category, hold_s, .. } in library.presets() {
        let sound = folder.render(&format!("--preset {}", name.replace(' ', "-")));
        assert!(sound.length_s() >= f64::from(*hold_s), "{name}");
        assert!(peak(&sound.samples) < LIMITER_PEAK, "{name}: {}", peak(&sound.samples));
        let lufs = loudness_lufs(&sound);
        // Init and its two variations keep the level of the defaults.
        let most_lufs = if category == "Voice" { -14.5 } else { -15.5 };
        // Sparse clicks have their peaks at the limit, and cannot be louder.
        let least_lufs = if peak(&sound.samples) > 0.4 { -25.0 } else { -21.5 };
        assert!((least_lufs..most_lufs).contains(&lufs), "{name}: {lufs:.1} LUFS");
        if (category == "Bass" || name.ends_with("Bass")) && lufs < quietest_bass.0 {
            quietest_bass = (lufs, name);
        }
        if is_piercing(&sound) && lufs > loudest_piercing.0 {
            loudest_piercing = (lufs, name);
        }
    }
    assert!(loudest_piercing.0 < quietest_bass.0, "{loudest_piercing:?}, {quietest_bass:?}");
}
