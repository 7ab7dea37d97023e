//! A private X server, so that nothing touches the user's screen, mouse or keyboard.
//!
//! The plug-in finds its server in `DISPLAY`, which a process with threads cannot safely set. So
//! the program runs itself again, with the variable in place from the start.
//! Windows has no such server. There `cargo xtask cross` gives Wine a screen of its own.

use std::env;
use std::process::{Child, Command};

const MARK: &str = "MAEMI_PRIVATE_SCREEN";

pub struct Screen {
    /// With the name of its display.
    server: Option<(Child, String)>,
}

impl Screen {
    #[cfg(windows)]
    pub fn start(_: [u32; 2]) -> Self {
        Self { server: None }
    }

    #[cfg(not(windows))]
    pub fn start([width_px, height_px]: [u32; 2]) -> Self {
        use std::io::{BufRead, BufReader};
        use std::process::Stdio;

        let mut server = Command::new("Xvfb")
            .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0"])
            .arg(format!("{width_px}x{height_px}x24"))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("cannot start Xvfb, which `cargo xtask test` installs");
        // It picks a free number, and prints it once it accepts clients.
        let mut number = String::new();
        BufReader::new(server.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        let screen = Self { server: Some((server, format!(":{}", number.trim()))) };
        assert!(!number.is_empty(), "Xvfb stopped at once");
        screen
    }

    /// Whether this process was started by [`Self::this_program`].
    pub fn is_private() -> bool {
        env::var_os(MARK).is_some()
    }

    pub fn this_program(&self) -> Command {
        let mut command = Command::new(env::current_exe().unwrap());
        command.env(MARK, "1").env_remove("WAYLAND_DISPLAY");
        command.envs(self.server.as_ref().map(|(_, display)| ("DISPLAY", display)));
        command
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        let Some((server, _)) = &mut self.server else { return };
        // Asked politely, it removes its socket.
        let asked = Command::new("sh").arg("-c").arg(format!("kill {}", server.id())).status();
        if !asked.is_ok_and(|status| status.success()) {
            let _ = server.kill();
        }
        let _ = server.wait();
    }
}
