//! Pictures the real editor during a call, in the host that the tests use.

#![cfg_attr(target_os = "linux", expect(dead_code, reason = "the tests use more of their host"))]

#[cfg(target_os = "linux")]
#[path = "../../tests/clap/heap.rs"]
mod heap;
#[cfg(target_os = "linux")]
#[path = "../../tests/clap/host.rs"]
mod host;
#[cfg(target_os = "linux")]
#[path = "../../tests/clap/live.rs"]
mod live;
#[cfg(target_os = "linux")]
#[path = "../../tests/clap/score.rs"]
mod score;
#[cfg(target_os = "linux")]
#[path = "../../tests/clap/screen.rs"]
mod screen;
#[cfg(target_os = "linux")]
mod shoot;
#[cfg(target_os = "linux")]
#[path = "../../tests/clap/window/mod.rs"]
mod window;

#[cfg(target_os = "linux")]
fn main() -> anyhow::Result<std::process::ExitCode> {
    shoot::run()
}

#[cfg(not(target_os = "linux"))]
fn main() -> anyhow::Result<()> {
    anyhow::bail!("screenshots are made under Xvfb, which needs Linux")
}
