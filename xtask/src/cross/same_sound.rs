//! Compares another system's command with this one's, in every model.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tempfile::TempDir;

use crate::shell;
use crate::workspace::Workspace;

const LARGEST_DIFFERENCE_DB: f64 = -80.0;

/// `other` starts the other system's `maemi`.
pub fn check(workspace: &Workspace, system: &str, other: impl Fn() -> Command) -> Result<()> {
    shell::run(&mut workspace.cargo([
        "build",
        "--quiet",
        "--no-default-features",
        "--bin",
        "maemi",
    ]))?;
    let own = || Command::new(workspace.command_path("debug"));
    let params: Value = serde_json::from_str(&shell::read(own().args(["params", "--json"]))?)?;
    let model = params.as_array().and_then(|all| all.iter().find(|param| param["id"] == "model"));
    let models = model.and_then(|model| model["choices"].as_array()).context("no models")?;

    let folder = TempDir::new()?;
    for model in models.iter().filter_map(Value::as_str) {
        let expected = render(own(), model, folder.path())?;
        let sound = render(other(), model, folder.path())?;
        ensure!(sound.len() == expected.len(), "{model} has another length on {system}");
        let error: f64 = sound.iter().zip(&expected).map(|(a, b)| (a - b).powi(2)).sum();
        let energy: f64 = expected.iter().map(|sample| sample.powi(2)).sum();
        let difference_db = 10.0 * (error / energy).log10();
        let figure =
            if error == 0.0 { "none".to_owned() } else { format!("{difference_db:.0} dB") };
        shell::say(&format!("Difference of {model} on {system}: {figure}"));
        ensure!(difference_db < LARGEST_DIFFERENCE_DB, "{model} sounds different on {system}");
    }
    Ok(())
}

fn render(mut maemi: Command, model: &str, folder: &Path) -> Result<Vec<f64>> {
    maemi.args(["render", "-o", "out.wav", "--set", &format!("model={model}")]);
    shell::read(maemi.current_dir(folder))?;
    let samples = hound::WavReader::open(folder.join("out.wav"))?.into_samples::<f32>();
    samples.map(|sample| Ok(sample?.into())).collect()
}
