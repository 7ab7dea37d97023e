//! The built plug-in in the tests' CLAP host, beside other programs. All take turns for several
//! rounds, so that a busy machine slows them alike.
//!
//! The argument is a JSON list of the others, with SuperCollider's 64 voices and its one voice
//! first. Each has a `name`, its `voice_seconds` and the words of its `command`.

#![expect(dead_code, reason = "the tests use more of their host")]

#[path = "../tests/clap/heap.rs"]
mod heap;
#[path = "../tests/clap/host.rs"]
mod host;
#[path = "support/project.rs"]
mod project;
#[path = "../tests/clap/score.rs"]
mod score;
#[path = "support/work.rs"]
mod work;

use host::{Host, RATE_HZ};
use score::{Stereo, note_on};
use serde_json::Value;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use work::Work;

const ROUNDS: usize = 9;
const BLOCK_FRAMES: usize = 512;
/// In each turn, for 64 voices.
const CHORD_S: f64 = 10.0;

struct Player {
    work: Work,
    host: Host,
}

fn main() {
    let rivals = std::env::args().nth(1).filter(|word| word != "--bench");
    let rivals: Vec<Value> = rivals.map_or(vec![], |text| serde_json::from_str(&text).unwrap());
    let works = [work::chords(), work::one_voice(), work::forests(), work::species()];
    let mut players: Vec<_> = works.into_iter().flatten().map(Player::new).collect();
    let mut round = || {
        let others: Vec<_> = rivals.iter().map(rival_ns).collect();
        (others, players.iter_mut().map(Player::turn_ns).collect::<Vec<_>>())
    };
    let rounds = [(); ROUNDS].map(|()| round());
    let median = |figure: &dyn Fn(&[f64], &[f64]) -> f64| {
        let mut figures = rounds.each_ref().map(|(others, own)| figure(others, own));
        figures.sort_by(f64::total_cmp);
        figures[ROUNDS / 2]
    };

    println!(
        "For a voice and a sample{:>20}{:>24}{:>14}",
        "ns", "SuperCollider's cost", "Own cost"
    );
    for (at, rival) in rivals.iter().enumerate() {
        println!("{:<36}{:>8.2}", rival["name"].as_str().unwrap(), median(&|others, _| others[at]));
    }
    for (at, Player { work, .. }) in players.iter().enumerate() {
        let rival = usize::from(work.voices == 1);
        let speed = median(&|others, own| others.get(rival).unwrap_or(&f64::NAN) / own[at]);
        let (ns, cost) = (median(&|_, own| own[at]), median(&|_, own| own[at] / own[0]));
        let core_pct = ns * work.voices as f64 * RATE_HZ / 1e7;
        println!(
            "{:<36}{ns:>8.2}{speed:>23.1}×{cost:>13.2}×{core_pct:>8.2} % of a core",
            work.name
        );
    }
}

impl Player {
    fn new(work: Work) -> Self {
        let mut host = Host::with(&[]);
        project::load(&mut host, &work.patch);
        let notes: Vec<_> = work.keys.clone().map(|key| (0, note_on(key))).collect();
        assert!(host.render(&notes, 48_000).peak() > 0.0, "{} is silent", work.name);
        Self { work, host }
    }

    /// Counts only the time inside the plug-in.
    fn turn_ns(&mut self) -> f64 {
        let seconds = (CHORD_S * 64.0 / self.work.voices as f64).clamp(3.0, 100.0);
        let blocks = (seconds * RATE_HZ) as usize / BLOCK_FRAMES;
        let play = |processor: &mut host::Processor, heap_use: &mut heap::HeapUse| {
            let mut sound = Stereo::filled(BLOCK_FRAMES, 0.0);
            let replies = &mut clack_host::prelude::OutputEvents::void();
            let block =
                |_| host::process(processor, &[], 0..BLOCK_FRAMES, &mut sound, replies, heap_use);
            (0..blocks).map(block).sum::<Duration>()
        };
        let took = self.host.on_both_threads(play, |_| ());
        took.as_secs_f64() * 1e9 / (blocks * BLOCK_FRAMES * self.work.voices) as f64
    }
}

/// Its start is counted too, which is about 4 % of SuperCollider's time.
fn rival_ns(rival: &Value) -> f64 {
    let words: Vec<String> = serde_json::from_value(rival["command"].clone()).unwrap();
    let start = Instant::now();
    let status = Command::new(&words[0]).args(&words[1..]).stdout(Stdio::null()).status();
    assert!(status.unwrap().success(), "{words:?} failed");
    start.elapsed().as_secs_f64() * 1e9 / (rival["voice_seconds"].as_f64().unwrap() * RATE_HZ)
}
