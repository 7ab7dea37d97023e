//! Where the time goes: each organ's inner loop, timed in its place in the engine.

#[path = "support/work.rs"]
mod work;

use maemi::engine::{Engine, Event, InstructionSet};
use maemi_engine::stopwatch::{self, Laps};
use work::Work;

const RATE_HZ: f32 = 48_000.0;
const BLOCK_FRAMES: usize = 512;
const BLOCKS: usize = 1000;

fn main() {
    let species = work::species().into_iter().filter(|work| work.name.ends_with("Aburazemi"));
    let works = [work::chords(), species.collect(), work::one_voice(), work::forests()];
    println!("Each part's ns for a voice and a sample");
    for work in works.iter().flatten() {
        let (laps, lap_ns) = (play(work), lap_ns());
        let ns = |laps: &Laps| {
            let own_ns = laps.time.as_secs_f64() * 1e9 - lap_ns * f64::from(laps.count);
            own_ns.max(0.0) / (BLOCKS * BLOCK_FRAMES * work.voices) as f64
        };
        let total_ns: f64 = laps.iter().map(ns).sum();
        println!("{:<40}{total_ns:>7.2}", work.name);
        for laps in laps.iter().filter(|laps| ns(laps) > 0.01 * total_ns) {
            println!(
                "    {:<36}{:>7.2}{:>5.0} %",
                laps.part,
                ns(laps),
                100.0 * ns(laps) / total_ns
            );
        }
    }
}

/// What the clock itself adds to each lap.
fn lap_ns() -> f64 {
    (0..100_000).for_each(|_| stopwatch::lap("nothing"));
    stopwatch::take().iter().map(|laps| laps.time.as_secs_f64() * 1e9 / f64::from(laps.count)).sum()
}

fn play(work: &Work) -> Vec<Laps> {
    let best = InstructionSet::new();
    #[cfg(target_arch = "x86_64")]
    let best = best.as_avx2().map_or(best, InstructionSet::Avx2);
    let mut engine = Engine::with_instruction_set(RATE_HZ, best);
    work.patch.apply(&mut engine);
    work.keys
        .clone()
        .filter_map(|key| Event::from_midi([0x90, key, 100]))
        .for_each(|it| engine.handle(it));
    let (mut left, mut right) = ([0.0; BLOCK_FRAMES], [0.0; BLOCK_FRAMES]);
    stopwatch::take();
    (0..BLOCKS).for_each(|_| engine.render(&mut left, &mut right));
    stopwatch::take()
}
