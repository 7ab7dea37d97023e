//! Whatever the host does, the sound stays the same, finite and bounded, and ends.

use crate::cases::for_all;
use crate::take::{STEADY, Take, midi, note_hz, patch};
use maemi::engine::{Engine, Event, InstructionSet, params};
use maemi::models::ModelKind;
use maemi::params::Param;
use proptest::{collection::vec, sample::select};

fn phrase(take: Take) -> Take {
    let take =
        take.frames(77).on(76, 127).frames(5003).on(52, 40).set("abdomen_volume", 4.0).frames(9001);
    let take = take.on(26, 1).frames(333).off(76).set("gain", 12.0).frames(7777).off(52).wait(1.0);
    take.on(90, 100).wait(0.1)
}

#[test]
fn block_size_changes_nothing() {
    for model in ModelKind::NAMES.iter().map(|name| format!("model={name}")) {
        let reference = phrase(Take::new(&model)).left;
        for block_frames in [1, 7, 64, 4096] {
            let mut take = Take { block_frames, ..Take::new(&model) };
            take.engine.render(&mut [], &mut []);
            assert!(phrase(take).left == reference, "{model}, {block_frames} frames");
        }
    }
}

#[test]
fn the_seed_alone_decides_the_random_numbers() {
    for model in ModelKind::NAMES {
        let seeded = |seed: u32| {
            format!("model={model} tymbal_jitter=10 click_jitter=10 variation=30 seed={seed}")
        };
        let mut first = phrase(Take::new(&seeded(7)));
        assert!(first.left != phrase(Take::new(&seeded(8))).left, "{model}");
        first.engine.reset();
        patch(&seeded(7)).apply(&mut first.engine);
        assert!(phrase(Take::of(first.engine, 48_000.0)).left == first.left, "{model}");
    }
}

#[test]
fn every_instruction_set_of_this_processor_sounds_the_same() {
    let best = InstructionSet::new();
    #[allow(unused_mut, reason = "only x86 has more than two")]
    let mut sets = vec![InstructionSet::baseline()];
    #[cfg(target_arch = "x86_64")]
    sets.extend(
        [best.as_sse4_2().map(InstructionSet::Sse4_2), best.as_avx2().map(InstructionSet::Avx2)]
            .into_iter()
            .flatten(),
    );
    let others = ["Minminzemi", "Aburazemi", "Summer-Chorus individuals=20 mix_higurashi=0"]
        .map(String::from);
    for model in ModelKind::NAMES.iter().map(|name| format!("model={name}")).chain(others) {
        let render = |set| {
            let mut engine = Engine::with_instruction_set(48_000.0, set);
            patch(&model).apply(&mut engine);
            phrase(Take::of(engine, 48_000.0)).left
        };
        let reference = render(best);
        for &set in &sets {
            // Only rounding differs: older sets have no fused multiply-add.
            let difference_db = render(set).minus(&reference).level_db() - reference.level_db();
            println!("{model}, {set:?}: {difference_db:.0} dB from {best:?}");
            // In a chorus, rounding now and then moves a syllable to the next control point.
            assert!(difference_db < if model.contains("Chorus") { -52.0 } else { -80.0 });
        }
    }
}

#[test]
fn every_value_reads_back_from_its_text() {
    for (index, param) in params().iter().enumerate() {
        assert!(
            params()[..index].iter().all(|other| other.id != param.id && other.name != param.name),
            "{}",
            param.id
        );
        assert!(param.help.ends_with('.') && param.constrain(param.default) == param.default);
        for value in (0..=1000).map(|step| param.unnormalize(step as f32 / 1000.0)) {
            let text = param.format(value);
            let read = param.parse(&text).unwrap();
            assert_eq!(param.format(read), text);
            assert_eq!(param.unnormalize(param.normalize(read)), read, "{}", param.id);
            assert!((read - value).abs() <= 0.0051 * value.abs().max(1.0), "{}: {text}", param.id);
        }
    }
}

#[test]
fn every_key_sounds_in_tune_at_the_extreme_rates() {
    for (rate_hz, keys) in [(8_000.0, 36..80), (768_000.0, 60..128)] {
        for key in keys.step_by(7) {
            let sound = Take::at_rate(STEADY, rate_hz).on(key, 100).wait(1.0).left.span(0.3, 1.0);
            // Above C8 the plate stays behind, and may favour any harmonic of the muscle.
            let fundamental_hz = note_hz(key) / if key > 108 { 4.0 } else { 1.0 };
            let harmonic = sound.spectrum().peak_hz() / fundamental_hz;
            assert!((harmonic / harmonic.round() - 1.0).abs() < 6e-4, "key {key} at {rate_hz} Hz");
            assert!(sound.level_db() > -40.0);
        }
    }
}

/// A wild value, or else a place on the control.
fn wild_value(param: &Param, (kind, travel_nrm): (usize, f32)) -> f32 {
    let values = [param.unnormalize(travel_nrm), f32::NAN, f32::INFINITY, -1e30];
    values[if param.id == "model" { 0 } else { kind }]
}

#[test]
fn no_settings_and_no_events_blow_up_or_leave_a_voice_stuck() {
    let (count, value) = (params().len(), || (0..4usize, 0.0..1.0f32));
    let rate_hz = select(&[8_000.0f32, 11_025.0, 44_100.0, 88_200.0, 192_000.0, 768_000.0][..]);
    let message = (select(&[0x90u8, 0x90, 0x80, 0xb0][..]), 0..16u8, 0..128u8, 0..128u8);
    let round = (vec((0..count, value()), 0..count / 4), vec(message, 0..8), 0..1500usize);
    for_all(240, (rate_hz, vec(value(), count), vec(round, 0..80)), |(rate_hz, start, rounds)| {
        let mut take = Take::at_rate("", rate_hz);
        let set = |take: &mut Take, (index, value): (usize, _)| {
            take.engine.set(index, wild_value(&params()[index], value));
        };
        start.into_iter().enumerate().for_each(|change| set(&mut take, change));
        for (changes, messages, frames) in rounds {
            changes.into_iter().for_each(|change| set(&mut take, change));
            for (status, channel, first, second) in messages {
                take = take.event(midi([status | channel, first, second]));
            }
            take = take.frames(frames);
        }
        // With the shortest endings, so that the test need not render the longest.
        for (index, param) in params().iter().enumerate() {
            if param.unit == "ms" || ["individuals", "reverb_time"].contains(&param.id) {
                take.engine.set(index, param.min);
            }
        }
        take = take.wait(0.15).event(Event::ReleaseAll);
        // The longest mi that may be under way, and the forest's echoes after it.
        for _ in 0..82 + 23 {
            if !take.engine.is_silent() {
                take = take.wait(0.1);
            }
        }
        assert!(take.engine.is_silent());
        assert!(take.left.peak() < 1.0 && take.right.peak() < 1.0);
    });
}
