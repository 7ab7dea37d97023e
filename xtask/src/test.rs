//! `cargo xtask test`: every check, the quickest first.

use std::path::Path;
use std::process::Command;
use std::thread;

use anyhow::{Result, anyhow};

use crate::python::Venv;
use crate::target::Target;
use crate::workspace::Workspace;
use crate::{bundle, jobs, links, live_audio, programs, screen, shell, system};

pub fn run(workspace: &Workspace) -> Result<()> {
    system::ensure_rust_component("rustfmt", "fmt")?;
    system::ensure_rust_component("clippy", "clippy")?;
    shell::say("rustfmt");
    shell::run(&mut workspace.cargo(["fmt", "--all", "--check"]))?;

    system::ensure_cxx_compiler()?;
    live_audio::ensure_packages()?;
    // The tools that only the tests need are fetched while the compiler works.
    let (venv, programs) = thread::scope(|scope| {
        let tools =
            scope.spawn(|| system::ensure_virtual_screen().and_then(|()| Venv::ensure(workspace)));
        let programs = lint_rust(workspace).and_then(|()| build_tests(workspace));
        let venv = tools.join().map_err(|_| anyhow!("fetching the tools failed"));
        anyhow::Ok((venv??, programs?))
    })?;
    lint_python(workspace, &venv)?;
    let (host, products) = (Target::host(), workspace.target_dir.join("debug"));
    links::check(host, &products)?;
    bundle::wrap(host, &products.join(host.library_file()), &workspace.bundled_dir())?;

    shell::say("Tests");
    // DawDreamer opens the editor to load a state.
    let mut pytest = screen::wrap(venv.module("pytest"), [1280, 720]);
    pytest.args(["--quiet", "-p", "no:cacheprovider", "tests/vst3"]);
    pytest.env("CARGO_TARGET_DIR", &workspace.target_dir);
    let mut jobs = programs;
    jobs.insert(programs::LONGEST.len().min(jobs.len()), ("VST3".to_owned(), pytest));
    jobs::run_all(jobs)?;

    shell::say("Tests of the documentation, of xtask, and of a command without live audio");
    shell::run(workspace.cargo(["test", "--quiet", "--doc"]).args(live_audio::FEATURE))?;
    shell::run(&mut workspace.cargo(["test", "--quiet", "--package", "xtask"]))?;
    shell::run(&mut workspace.cargo([
        "test",
        "--quiet",
        "--no-default-features",
        "--test",
        "cli",
        "play::",
    ]))?;
    shell::say("All checks passed");
    Ok(())
}

/// Every call takes the whole workspace, so that they share their dependencies.
fn lint_rust(workspace: &Workspace) -> Result<()> {
    shell::say("clippy");
    for features in ["--all-features", "--no-default-features"] {
        let mut clippy = workspace.cargo(["clippy", "--workspace", "--all-targets", features]);
        shell::run(clippy.args(["--", "--deny", "warnings"]))?;
    }
    shell::say("rustdoc");
    let mut doc = workspace.cargo(["doc", "--workspace", "--no-deps", "--all-features"]);
    shell::run(doc.env("RUSTDOCFLAGS", "--deny warnings"))
}

fn lint_python(workspace: &Workspace, venv: &Venv) -> Result<()> {
    shell::say("ruff");
    shell::run(venv.module("ruff").args(["check", "--no-cache"]))?;
    shell::run(venv.module("ruff").args(["format", "--diff", "--no-cache"]))?;

    let files = shell::read(venv.module("ruff").args(["check", "--show-files"]))?;
    let tests = std::env::current_dir()?.join("tests");
    let is_tool = |file: &&str| file.ends_with(".py") && !Path::new(file).starts_with(&tests);
    let tools: Vec<&str> = files.lines().filter(is_tool).collect();
    if tools.is_empty() {
        shell::say("mypy: all the Python is tests");
        return Ok(());
    }
    shell::say("mypy");
    let cache = workspace.target_dir.join("mypy");
    shell::run(venv.module("mypy").args(["--strict", "--cache-dir"]).arg(cache).args(tools))
}

/// Builds the tests, the command and the plug-in in one call, and returns each program of tests.
fn build_tests(workspace: &Workspace) -> Result<Vec<(String, Command)>> {
    shell::say("Building the tests");
    let mut build = workspace.cargo(["build", "--lib", "--bins", "--tests"]);
    let job = |(name, path)| {
        let mut program = shell::command(path, ["--quiet"]);
        program.env("MAEMI_CLAP", workspace.clap_library());
        (name, program)
    };
    Ok(programs::build(build.args(live_audio::FEATURE))?.into_iter().map(job).collect())
}
