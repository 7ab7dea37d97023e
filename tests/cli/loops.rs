//! `maemi render --loop`, measured across its seam.

use crate::support::{Folder, ONE_NOTE, song};

const RATE_HZ: usize = 48_000;

/// How far each sample lies from what the sixteen before it predict, all the way round the loop.
fn surprises(sound: &[f32]) -> Vec<f32> {
    const ORDER: usize = 16;
    let (mut weights, mut errors) = ([0.0f32; ORDER], Vec::new());
    let twice: Vec<f32> = [&sound[sound.len() - ORDER..], sound, sound].concat();
    // Normalised least mean squares, which learns in the first round.
    for window in twice.windows(ORDER + 1) {
        let predicted: f32 = weights.iter().zip(window).map(|(w, x)| w * x).sum();
        let power: f32 = window.iter().map(|x| x * x).sum();
        let error = window[ORDER] - predicted;
        weights.iter_mut().zip(window).for_each(|(w, x)| *w += 0.05 * error * x / (power + 1e-9));
        errors.push(error.abs());
    }
    errors
}

fn rms(samples: &[f32]) -> f32 {
    (samples.iter().map(|x| x * x).sum::<f32>() / samples.len() as f32).sqrt()
}

/// The greatest surprise at the seam, against the greatest in the 20 ms before it.
fn click_at_seam(sound: &[f32]) -> f32 {
    let (errors, seam) = (surprises(sound), sound.len());
    let most = |errors: &[f32]| errors.iter().copied().fold(0.0, f32::max);
    most(&errors[seam..seam + 8]) / most(&errors[seam - RATE_HZ / 50..seam])
}

#[test]
fn the_seam_of_a_forest_has_no_click_and_no_step_in_level() {
    let folder = Folder::new();
    for preset in ["breathing-forest", "higurashi-dusk", "noon --set individuals=40"] {
        let sound = folder.render(&format!("--loop --hold 8 --preset {preset}"));
        assert_eq!(sound.samples.len(), 2 * 8 * RATE_HZ);
        let left: Vec<f32> = sound.samples.into_iter().step_by(2).collect();
        let quarter = RATE_HZ / 4;
        let step_db = 20.0 * (rms(&left[..quarter]) / rms(&left[left.len() - quarter..])).log10();
        // The measure must notice the same sound when it is merely cut.
        let cuts = (1..=5).map(|n| click_at_seam(&left[n * 1001..7 * RATE_HZ]));
        let (click, cut) = (click_at_seam(&left), cuts.fold(0.0, f32::max));
        println!("{preset}: click {click:.2}, of a cut {cut:.1}, step {step_db:.1} dB");
        assert!(click < 1.0 && cut > 2.0 && step_db.abs() < 2.0, "{preset}");
    }
}

#[test]
fn the_crossfade_keeps_the_level() {
    let sound =
        Folder::new().render("--loop --hold 8 --preset noon --set individuals=60 closeness=0");
    let seconds: Vec<f32> = sound.samples.chunks(2 * RATE_HZ).map(rms).collect();
    let dip_db = 20.0 * (seconds[6] / rms(&seconds[..5])).log10();
    assert!(dip_db.abs() < 1.5, "{dip_db} dB");
}

#[test]
fn a_song_or_no_length_is_refused() {
    let folder = Folder::new();
    folder.write("song.mid", &song(&ONE_NOTE));
    assert!(folder.refusal("render song.mid --loop -o out.wav").contains("single note"));
    assert!(folder.refusal("render --loop --hold 0 -o out.wav").contains("0.1 s"));
}
