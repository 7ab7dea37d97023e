//! The library's front, as another program uses it.

use crate::take::Take;
use maemi::{Phase, Preset, Synth};

const FRAMES: usize = 12_345;

fn left_of(synth: &mut Synth) -> Vec<f32> {
    let (mut left, mut right) = (vec![0.0; FRAMES], vec![0.0; FRAMES]);
    synth.render(&mut left, &mut right);
    left
}

#[test]
fn a_preset_by_name_or_file_plays_as_the_engine_does() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1/presets/orca.toml");
    for source in ["orca", file] {
        let (mut synth, preset) = (Synth::new(48_000.0), Preset::load(source).unwrap());
        synth.load(&preset);
        synth.set("gain", -3.0).unwrap();
        synth.set_text("mi_length", "0.1 s").unwrap();
        synth.note_on(preset.note(), 90);
        let mut left = left_of(&mut synth);
        synth.note_off(preset.note());
        left.extend(left_of(&mut synth));
        let take = Take::new("Orca gain=-3 mi_length=100").on(preset.note(), 90).frames(FRAMES);
        let take = take.off(preset.note()).frames(FRAMES);
        assert!(take.left.peak() > 0.01 && left == take.left.samples, "{source}");
    }
}

#[test]
fn interleaved_frames_are_left_then_right() {
    let (mut synth, mut samples) = (Synth::new(48_000.0), vec![f32::NAN; 2 * FRAMES + 1]);
    synth.midi([0xb0, 10, 30]);
    synth.note_on(76, 100);
    synth.render_interleaved(&mut samples);
    let take = Take::new("").event(crate::take::midi([0xb0, 10, 30])).on(76, 100).frames(FRAMES);
    let frames = take.left.samples.iter().zip(&take.right.samples);
    assert!(samples.into_iter().eq(frames.flat_map(|(&left, &right)| [left, right]).chain([0.0])));
}

#[test]
fn a_trigger_fires_by_its_phase_or_by_its_id() {
    let after = |act: fn(&mut Synth)| {
        let mut synth = Synth::new(48_000.0);
        synth.note_on(76, 100);
        left_of(&mut synth);
        act(&mut synth);
        left_of(&mut synth)
    };
    let fired = after(|synth| synth.trigger(Phase::Mi));
    assert!(fired == after(|synth| synth.set("mi", 1.0).unwrap()) && fired != after(|_| {}));
}

#[test]
fn a_preset_leaves_the_tuning_and_values_read_back_within_their_range() {
    let mut synth = Synth::new(48_000.0);
    synth.set("fine_tune", 500.0).unwrap();
    synth.load(&Preset::load("Minminzemi").unwrap());
    assert_eq!((synth.get("fine_tune"), synth.get("life_size")), (Ok(100.0), Ok(100.0)));
}

#[test]
fn errors_name_their_cause() {
    let mut synth = Synth::new(48_000.0);
    for (error, cause) in [
        (Preset::load("Minminzem").unwrap_err(), "the nearest is \"Minminzemi\""),
        (Preset::load("absent.toml").unwrap_err(), "absent.toml: cannot read it"),
        (synth.set("sustian", 1.0).unwrap_err(), "the nearest is \"sustain\""),
        (synth.set_text("model", "cricket").unwrap_err(), "expected cicada, tymbal"),
    ] {
        assert!(error.to_string().contains(cause), "{error}");
    }
}
