//! A screen in memory with a window manager, so that no test touches the user's own.

use std::process::Command;

use crate::shell;

/// Openbox ends when the screen does.
const UNDER_OPENBOX: &str = r#"
    openbox >/dev/null 2>&1 &
    timeout 60 sh -c 'until xdotool get_num_desktops >/dev/null 2>&1; do sleep 0.1; done' &&
    exec "$@""#;

/// On Linux, the same command on a screen of its own. Other systems have no such thing.
pub fn wrap(command: Command, [width_px, height_px]: [u32; 2]) -> Command {
    if !cfg!(target_os = "linux") {
        return command;
    }
    let server_args = format!("--server-args=-noreset -screen 0 {width_px}x{height_px}x24");
    let mut xvfb_run = shell::command("xvfb-run", ["--auto-servernum", &server_args]);
    xvfb_run.args(["sh", "-c", UNDER_OPENBOX, "sh"]);
    xvfb_run.arg(command.get_program()).args(command.get_args());
    xvfb_run.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    xvfb_run
}
