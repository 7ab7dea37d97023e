//! Whatever a host does to any model, the sound is bounded, ends, and stays off the heap.

use maemi::models::ModelKind;
use proptest::{collection::vec, prelude::*};

use crate::cases::for_all;
use crate::chaos::Chaos;
use crate::heap::HeapUse;
use crate::host::{Host, MAX_BLOCK_FRAMES};
use crate::score::{E5, Message, note_on};

/// Each seed is one round: something that the host does, then a stretch of random events.
fn survive(model: &str, changes_model: bool, seeds: Vec<u64>) {
    let mut host = Host::with(&[("model", model)]);
    let mut chaos = Chaos::new(0, &mut host, if changes_model { &[] } else { &["model"] });
    let mut states = vec![host.save()];
    let mut loudest = host.render(&[(0, note_on(E5))], 9600).peak();
    for seed in seeds {
        chaos.random.seed(seed);
        let random = &mut chaos.random;
        match random.u8(..12) {
            0 => host.activate(
                [8e3, 22_050.0, 44_100.0, 48e3, 96e3, 192e3, 12_345.6][random.usize(..7)],
            ),
            1 => host.reset(),
            2 => states.push(host.save()),
            3 => assert!(host.load(&states[random.usize(..states.len())])),
            4 => {
                let mut damaged = host.save();
                let at = random.usize(..damaged.len());
                damaged[at] = random.digit(10) as u8;
                host.load(&damaged[..damaged.len() - random.usize(..2) * at]);
            }
            _ => {}
        }
        let (frames, count) = (random.usize(1..6000), random.usize(..120));
        let blocks =
            [random.usize(1..40), random.usize(1..600), random.usize(1..=MAX_BLOCK_FRAMES)];
        let score = chaos.score(frames, count, Chaos::message);
        loudest = loudest.max(host.render_in_blocks(&score, frames, &blocks).peak());
    }
    assert!(loudest > 0.0 && loudest < 0.8, "peak {loudest}");

    let off = (0..16)
        .map(|channel| Message::Midi([0xb0 | channel, 120, 0]))
        .chain([Message::Param("drone", 0.0)]);
    host.render(&off.map(|message| (0, message)).collect::<Vec<_>>(), 64);
    // At the highest rate this is 4 s, which is longer than any echo or ring.
    assert!((0..96).any(|_| host.render(&[], 8_000).peak() == 0.0), "it does not end");
    assert_eq!(host.audio_heap_use, HeapUse::default());
}

#[test]
fn every_model_survives_a_random_host() {
    for model in ModelKind::NAMES {
        let case = (any::<bool>(), vec(any::<u64>().no_shrink(), 0..80));
        for_all(6, case, |(changes_model, seeds)| survive(model, changes_model, seeds));
    }
}
