//! A recording in, a preset out.

mod anatomy;
mod arrange;
mod booth;
mod channel;
mod compose;
mod decode;
mod distance;
mod echo;
mod findings;
mod finish;
mod fitting;
mod follow;
mod frames;
mod outcome;
mod polyline;
mod progress;
mod pulses;
mod recording;
mod repeats;
mod search;
mod spectrum;
mod statistics;
mod surroundings;
mod texture;

pub use decode::{EXTENSIONS, MAX_HOURS};
pub use distance::Distance;
pub use findings::Findings;
pub use finish::render;
pub use outcome::Fit;
pub use progress::Watcher;
pub use recording::{MAX_FIT_S, Recording, SURVEY_BANDS, SURVEY_HZ};

use anyhow::{Context, Result, ensure};
use fitting::Measured;
use progress::Progress;
use rayon::ThreadPoolBuilder;
use std::ops::Range;
use surroundings::Surroundings;
use texture::Ear;

/// Every sound here has this rate.
pub const RATE_HZ: f32 = 48_000.0;
/// No cicada that we know of sings lower.
const LOW_HZ: f32 = 1000.0;
/// The song is followed in steps of so many samples.
const FRAME: usize = 256;
const FRAME_MS: f32 = 1000.0 * FRAME as f32 / RATE_HZ;
const VELOCITY: u8 = 100;

const SHORTEST_S: f32 = 0.3;
/// −100 dBFS.
const SILENT: f32 = 1e-5;
/// Against the peak.
const FAINTEST: f32 = 0.003;

#[derive(Clone, Debug)]
pub struct Request {
    /// Where in the recording to look. The clearest call is taken from more than [`MAX_FIT_S`].
    pub within_s: Range<f32>,
    /// Empty for the name of the file.
    pub name: String,
    /// Multiplies the length of the search.
    pub patience: usize,
    /// 0 for all cores. The result is the same with any number.
    pub threads: usize,
}

impl Default for Request {
    fn default() -> Self {
        Self { within_s: 0.0..f32::INFINITY, name: String::new(), patience: 1, threads: 0 }
    }
}

/// Its threads have ended when it returns, so a plug-in can then be unloaded.
pub fn fit(recording: &Recording, request: &Request, watcher: Watcher) -> Result<Fit> {
    let (Range { start, end }, length_s) = (request.within_s.clone(), recording.length_s);
    ensure!(
        start < length_s,
        "{} ends at {length_s:.1} s, before the stretch starts",
        recording.path.display()
    );
    let stretch_s = recording.choose(start..end.min(length_s));
    let samples = recording.samples(&stretch_s, watcher)?;
    let threads = ThreadPoolBuilder::new().num_threads(request.threads);
    let fitted = threads.build_scoped(
        |thread| thread.run(),
        |pool| pool.install(|| fit_samples(samples, request.patience, watcher)),
    )?;
    let refusal = || match (recording.path.display(), recording.rate_hz / 2000.0) {
        (path, top_khz @ ..12.0) => {
            format!("cannot fit {path}, whose sample rate leaves out all above {top_khz:.0} kHz")
        }
        (path, _) => format!("cannot fit {path}"),
    };
    let mut fit = Fit { stretch_s, ..fitted.with_context(refusal)? };
    let stem = recording.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    fit.preset.name = if request.name.trim().is_empty() { &stem } else { &request.name }
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    fit.preset.description = fit.description();
    Ok(fit)
}

fn fit_samples(recording: Vec<f32>, patience: usize, watcher: Watcher) -> Result<Fit> {
    let too_short =
        || format!("it has under {SHORTEST_S} s of sound, which is too little to measure");
    ensure!(recording.len() as f32 >= SHORTEST_S * RATE_HZ, too_short());
    let peak = recording.iter().fold(0.0, |peak, it| it.abs().max(peak));
    ensure!(peak > SILENT, "it is silent");
    let recording: Vec<f32> = recording.iter().map(|it| it / peak).collect();
    // Where a short sound lies in a long silence, the usual level is that of the silence.
    let is_heard = |sample: &f32| sample.abs() > FAINTEST;
    let first = recording.iter().position(is_heard).unwrap_or(0);
    let heard = &recording[first..=recording.iter().rposition(is_heard).unwrap_or(first)];
    let sounding = Ear::of(heard).sounding(heard);
    ensure!(sounding.len() as f32 >= SHORTEST_S * RATE_HZ, too_short());
    let surroundings = Surroundings::of(&heard[sounding.clone()]);
    surroundings.check()?;
    let cleaned = surroundings.cleaned(&heard[sounding])?;
    let song = &cleaned[Ear::of(&cleaned).sounding(&cleaned)];
    ensure!(song.len() as f32 >= SHORTEST_S * RATE_HZ, too_short());
    let measured = Measured::of(song);
    let (anatomy, score) = measured.fit(patience, watcher)?;
    let preset = finish::preset(&anatomy, score, song.len() as f32 / RATE_HZ);
    let rendering = render(&preset, 0);
    let (findings, distance) =
        (Findings::of(&measured, &anatomy), Distance::between(&recording, &rendering));
    Ok(Fit { preset, stretch_s: 0.0..0.0, findings, distance, recording, rendering })
}
