//! The built plug-in in the tests' CLAP host: its slowest blocks, and its memory.

#![expect(dead_code, reason = "the tests use more of their host")]

#[path = "../tests/clap/heap.rs"]
mod heap;
#[path = "../tests/clap/host.rs"]
mod host;
#[path = "support/memory.rs"]
mod memory;
#[path = "../tests/clap/score.rs"]
mod score;

use host::{Host, RATE_HZ, params};
use maemi::models::ModelKind;
use memory::resident_mb;
use score::{Message, Stereo, note_off, note_on};

const BLOCK_FRAMES: usize = 64;
const BLOCKS: usize = 30_000;
/// The chord is struck this often, so that its first blocks are among the slowest thousandth.
const CHORD_BLOCKS: usize = 375;
/// The last chord still sounds when the next is struck, so each new note steals a voice.
const RELEASE_BLOCK: usize = 370;

fn main() {
    drop(Host::inactive());
    let before_mb = resident_mb();
    let mut forest =
        Host::with(&[("model", "forest"), ("singer", "cicada"), ("individuals", "1000")]);
    forest.render(&[(0, note_on(76))], 96_000);
    if let Some((before_mb, after_mb)) = before_mb.zip(resident_mb()) {
        println!(
            "One instance with 1000 cicadas adds {:.0} MB, and the whole process has {after_mb:.0}",
            after_mb - before_mb
        );
    }
    println!(
        "Blocks of {BLOCK_FRAMES} frames, 64 notes, every parameter automated: % of the deadline"
    );
    for model in ModelKind::NAMES {
        let runs = [(); 3].map(|()| block_shares_pct(model));
        // The work of a block is the same in each run, and what the system takes from it is not.
        let own =
            (0..BLOCKS).map(|block| runs.iter().map(|run| run[block]).fold(f64::MAX, f64::min));
        let own_worst = own.fold(0.0, f64::max);
        let mut shares_pct = runs.concat();
        shares_pct.sort_by(f64::total_cmp);
        let [median, slow, worst] = [0.5, 0.999, 1.0]
            .map(|rank| shares_pct[(rank * (shares_pct.len() - 1) as f64) as usize]);
        println!(
            "{model:<12} median {median:>5.1}, 99.9th percentile {slow:>5.1}, worst {worst:>5.1}, \
             worst that recurs {own_worst:>5.1}"
        );
    }
}

/// Every knob sweeps its whole travel. Choices and switches are sent too, and keep their values,
/// since another model or voice mode would end the 64 notes.
fn block_shares_pct(model: &str) -> Vec<f64> {
    let mut host = Host::with(&[("model", model)]);
    let lanes: Vec<_> = params().iter().map(|param| (param, host.value(param.id))).collect();
    let play = |processor: &mut host::Processor, heap_use: &mut heap::HeapUse| {
        let mut sound = Stereo::filled(BLOCK_FRAMES, 0.0);
        let share_pct = |block: usize| {
            let sweep =
                |lane: usize| 0.5 - 0.5 * (block as f64 * (0.004 + 0.000_03 * lane as f64)).cos();
            let automation = lanes.iter().enumerate().map(|(lane, (param, value))| {
                (0, Message::Param(param.id, if param.is_real() { sweep(lane) } else { *value }))
            });
            let mut score: Vec<_> = automation.collect();
            match block % CHORD_BLOCKS {
                0 => score.extend((36..100).map(|key| (0, note_on(key)))),
                RELEASE_BLOCK => score.extend((36..100).map(|key| (0, note_off(key)))),
                _ => {}
            }

            let replies = &mut clack_host::prelude::OutputEvents::void();
            let took =
                host::process(processor, &score, 0..BLOCK_FRAMES, &mut sound, replies, heap_use);
            100.0 * took.as_secs_f64() * RATE_HZ / BLOCK_FRAMES as f64
        };
        (0..BLOCKS).map(share_pct).collect()
    };
    host.on_both_threads(play, |_| ())
}
