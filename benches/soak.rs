//! `cargo bench --bench soak -- [HOURS] [MODEL]`: holds one note for ten hours in each model, among
//! random other notes, automation, songs, routes and places, and compares pitch and memory before and after.

#![expect(dead_code, reason = "the tests use more of their host")]

#[path = "../tests/clap/chaos.rs"]
mod chaos;
#[path = "../tests/clap/heap.rs"]
mod heap;
#[path = "../tests/clap/host.rs"]
mod host;
#[path = "../tests/sound/measure.rs"]
mod measure;
#[path = "support/memory.rs"]
mod memory;
#[path = "support/project.rs"]
mod project;
#[path = "../tests/clap/score.rs"]
mod score;
#[path = "../tests/support/spectrum.rs"]
mod spectrum;
#[path = "support/work.rs"]
mod work;

use chaos::Chaos;
use host::{Host, RATE_HZ};
use maemi::models::ModelKind;
use maemi::patch::{Library, Patch};
use score::{Message, note_off, note_on};

const ROUND_FRAMES: usize = 480_000;
/// A new song, new routes and new species come every two minutes.
const SCENE_ROUNDS: usize = 12;
/// What would end the held note, or only make the run slow.
const SPARED: [&str; 7] = ["model", "voice_mode", "mpe", "latch", "drone", "individuals", "singer"];
const STEADY: [(&str, &str); 9] = [
    ("call", "manual"),
    ("sustain", "100"),
    ("jitter", "0"),
    ("synth_noise", "0"),
    // Several would swell at different times, and the phase of their sum would wander.
    ("individuals", "1"),
    ("choir", "100"),
    ("randomness", "0"),
    ("carrier_randomness", "0"),
    ("diversity", "0"),
];

fn main() {
    let mut arguments = std::env::args().skip(1).filter(|word| word != "--bench");
    let hours: f64 = arguments.next().map_or(10.0, |text| text.parse().expect("a number of hours"));
    let only = arguments.next();
    for model in
        ModelKind::NAMES.iter().filter(|model| only.as_ref().is_none_or(|only| only == *model))
    {
        soak(model, hours);
    }
}

/// A factory species outdoors in this model, with the routes of any factory sound.
fn scene(model: &str, library: &Library, random: &mut fastrand::Rng) -> Patch {
    let presets: Vec<_> = library.presets().map(|preset| &preset.patch).collect();
    let singers: Vec<_> = presets.iter().filter(|patch| !patch.extras.song.is_empty()).collect();
    let mut patch = Patch::clone(random.choice(singers).unwrap());
    patch.extras.routes.clone_from(&random.choice(presets).unwrap().extras.routes);
    patch.extras.species = work::patch(work::EIGHT_SPECIES).extras.species;
    patch.extras.species.truncate(random.usize(..=8));
    let singer = if random.u8(..4) == 0 { "pulse" } else { "cicada" };
    let place = [("distance", "40"), ("reverb", "40"), ("individuals", "12"), ("singer", singer)];
    for (id, text) in place.into_iter().chain([("model", model)]) {
        patch.set_text(id, text).unwrap();
    }
    patch
}

fn soak(model: &str, hours: f64) {
    let mut host = Host::with(&[&STEADY[..], &[("model", model)]].concat());
    let (steady, mut chaos) = (host.save(), Chaos::new(1, &mut host, &SPARED));
    let pitch_hz = |host: &mut Host, score: &score::Score, near_hz: Option<f64>| {
        host.render(score, 2 * ROUND_FRAMES);
        let samples = host
            .render(
                &[(0, Message::Midi([0xb0, 80, 127])), (1, Message::Midi([0xb0, 80, 0]))],
                ROUND_FRAMES,
            )
            .left;
        let spectrum = measure::Sound { samples, rate_hz: RATE_HZ }.span(2.0, 10.0).spectrum();
        near_hz.map_or(spectrum.peak_hz(), |hz| spectrum.within(0.99 * hz, 1.01 * hz).peak_hz())
    };
    let before_hz = pitch_hz(&mut host, &[(0, note_on(69))], None);
    let library = Library::factory();
    let (mut peak, mut before_mb) = (0.0f32, None);
    for round in 0..(hours * 3600.0 * RATE_HZ) as usize / ROUND_FRAMES {
        if round % SCENE_ROUNDS == 0 {
            project::load(&mut host, &scene(model, &library, &mut chaos.random));
        }
        let mut score = chaos.score(ROUND_FRAMES, 20, Chaos::param);
        let (key, at) = (chaos.random.u8(..128), chaos.random.usize(1..ROUND_FRAMES));
        score.extend([(0, Message::Midi([0x91, key, 127])), (at, Message::Midi([0x81, key, 0]))]);
        score.sort_by_key(|(frame, _)| *frame);
        let blocks = [chaos.random.usize(1..500), chaos.random.usize(500..8192)];
        peak = peak.max(host.render_in_blocks(&score, ROUND_FRAMES, &blocks).peak());
        before_mb = before_mb.or(memory::resident_mb().filter(|_| round > 10 * SCENE_ROUNDS));
    }
    let grown_mb = memory::resident_mb().zip(before_mb).map(|(after, before)| after - before);
    assert!(host.load(&steady));
    let drift_cents = measure::cents(pitch_hz(&mut host, &[], Some(before_hz)) / before_hz);
    host.render(&[(0, note_off(69))], ROUND_FRAMES);
    let rest = host.render(&[], 4800).peak();
    println!(
        "{model}: {hours} h, peak {peak:.2}, drift {drift_cents:.4} cents, memory {grown_mb:+.1?} MB, then {rest}"
    );
    assert!(
        peak < 0.8
            && drift_cents.abs() < 0.1
            && rest == 0.0
            && host.audio_heap_use == Default::default()
    );
}
