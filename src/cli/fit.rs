//! `maemi fit`: a recording in, a preset out.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::args::FitArgs;
use super::interrupt::Interrupt;
use super::{plot, print, progress, tell};
use maemi_files::output::{Kind, Output, cannot_write, is_same_file};
use maemi_fit::{Distance, Findings, Fit, Recording, Request};

const BAR_STEPS: f32 = 1000.0;

pub fn run(args: &FitArgs) -> Result<()> {
    let within_s = args.from_s.unwrap_or(0.0) as f32..args.to_s.unwrap_or(f64::INFINITY) as f32;
    ensure!(within_s.start < within_s.end, "--to must be later than --from");
    check_paths(args)?;
    let interrupt = Interrupt::watch()?;
    // Both files are opened before the work starts, and neither is replaced until both are whole.
    let preset = Output::of_kind(&args.output, Kind::Preset)?;
    let picture =
        args.plot.as_deref().map(|path| Output::of_kind(path, Kind::Picture)).transpose()?;
    let bar = progress::bar("Fitting", BAR_STEPS as u64);
    let watcher = |done_nrm: f32| {
        bar.set_position((done_nrm * BAR_STEPS) as u64);
        interrupt.check()
    };
    let recording = Recording::open_channel(
        &args.recording,
        args.channel.map(|it| usize::from(it) - 1),
        &watcher,
    )?;
    let request = Request {
        within_s,
        name: args.name.clone().unwrap_or_default(),
        patience: args.patience.into(),
        threads: 0,
    };
    let fit = maemi_fit::fit(&recording, &request, &watcher)?;
    drop(bar);
    preset
        .file()
        .write_all(fit.preset.to_toml().as_bytes())
        .with_context(|| cannot_write(&args.output))?;
    if let Some((picture, path)) = picture.as_ref().zip(args.plot.as_deref()) {
        plot::compare(&fit, picture.file()).with_context(|| cannot_write(path))?;
    }
    interrupt.check()?;
    preset.commit()?;
    picture.map(Output::commit).transpose()?;
    for warning in recording.warnings() {
        tell(&format!("warning: {warning}"));
    }
    print(
        &(if args.json { as_json(&fit, recording.channel()) } else { fit.report().join("\n") }
            + "\n"),
    )
}

fn check_paths(args: &FitArgs) -> Result<()> {
    let has_ending = |path: &Path, endings: &[&str]| {
        endings.iter().any(|it| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(it)))
    };
    for path in [Some(args.output.as_path()), args.plot.as_deref()].into_iter().flatten() {
        ensure!(
            !is_same_file(path, &args.recording),
            "{}: it is the recording being read",
            cannot_write(path)
        );
        // With the arguments mixed up, a recording would be replaced by a preset.
        ensure!(
            !has_ending(path, maemi_fit::EXTENSIONS),
            "{}: that is the name of a sound file",
            cannot_write(path)
        );
    }
    ensure!(
        !args.plot.as_ref().is_some_and(|plot| is_same_file(plot, &args.output)),
        "--output and --plot name the same file"
    );
    Ok(())
}

fn as_json(fit: &Fit, channel: usize) -> String {
    let Findings { peak_hz, pulse_hz, muscle_hz, syllable_hz, is_endless, is_chorus } =
        fit.findings;
    let Distance { spectrum, course, rhythm, dynamics, lines } = fit.distance;
    let number = |value: f32| (f64::from(value) * 1000.0).round() / 1000.0;
    let found = json!({
        "name": fit.preset.name,
        "channel": channel + 1,
        "from_s": number(fit.stretch_s.start),
        "to_s": number(fit.stretch_s.end),
        "peak_hz": number(peak_hz),
        "muscle_hz": number(muscle_hz),
        "pulse_hz": number(pulse_hz),
        "syllable_hz": syllable_hz.map(number),
        "endless": is_endless,
        "chorus": is_chorus,
        "note": fit.preset.note,
        "hold_s": number(fit.preset.hold_s),
        "distance": number(fit.distance.total()),
        "textures": {
            "spectrum": number(spectrum),
            "course": number(course),
            "rhythm": number(rhythm),
            "dynamics": number(dynamics),
            "lines": number(lines),
        },
        "verdict": fit.verdict(),
    });
    found.to_string()
}
