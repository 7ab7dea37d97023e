//! Builds, installs and tests Maemi. One job a file.

mod bench;
mod bundle;
mod conda;
mod cross;
mod dist;
mod folders;
mod install;
mod jobs;
mod links;
mod live_audio;
mod mac;
mod play;
mod programs;
mod python;
mod screen;
mod screenshot;
mod shell;
mod sounds;
mod system;
mod target;
mod test;
mod toolchain;
mod uninstall;
mod workspace;

use std::process::ExitCode;

use anyhow::{Result, bail};

use target::Target;
use workspace::Workspace;

const USAGE: &str = "\
Usage: cargo xtask JOB

  install                   build, copy the plug-ins and the command into place, render a demo
  uninstall                 remove the plug-ins and the command; presets are kept
  test                      get any missing tools, then run the format checks, lints and all tests
  bundle maemi [--release]  build Maemi.clap and Maemi.vst3 into target/bundled; further options
                            go to `cargo build`
  cross [PART...]           on Linux, check the other systems: macos (a lint), arm and windows
  dist [--target TRIPLE]    make an archive of the bundles, the command and the manual in target/dist;
                            x86_64-pc-windows-gnu builds for Windows on Linux
  bench                     time Maemi beside SuperCollider and Faust (Linux)
  play [OPTIONS]            get any missing system packages, then build and start `maemi play`
  sounds                    render the manual's sound examples into assets/sounds
  screenshot [OPTIONS]      picture the editor during a call (Linux); `screenshot --help` says more";

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    match run(&args) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &[&str]) -> Result<()> {
    match args {
        ["play", options @ ..] => play::run(&Workspace::enter()?, options),
        ["screenshot", options @ ..] => screenshot::run(options),
        [] | ["help" | "-h" | "--help"] | [_, "-h" | "--help"] => {
            println!("{USAGE}");
            Ok(())
        }
        ["install"] => install::run(&Workspace::enter()?),
        ["uninstall"] => uninstall::run(),
        ["sounds"] => sounds::run(&Workspace::enter()?),
        ["bench"] => bench::run(&Workspace::enter()?),
        ["cross", parts @ ..] => cross::run(&Workspace::enter()?, parts),
        ["dist"] => dist::run(&Workspace::enter()?, Target::host()),
        ["dist", "--target", triple] => dist::run(&Workspace::enter()?, Target::parse(triple)?),
        ["dist", option] if let Some(triple) = option.strip_prefix("--target=") => {
            run(&["dist", "--target", triple])
        }
        ["test"] => test::run(&Workspace::enter()?),
        ["bundle", bundle::PACKAGE, options @ ..] => bundle::run(&Workspace::enter()?, options),
        _ => bail!("`{}` is not a job\n\n{USAGE}", args.join(" ")),
    }
}
