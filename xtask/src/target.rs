//! The system and processor that a build is for.

use std::env::consts::{ARCH, OS};

use anyhow::{Result, bail};

pub const WINDOWS: &str = "x86_64-pc-windows-gnu";
pub const LINUX_ARM: &str = "aarch64-unknown-linux-gnu";
pub const MAC_ARM: &str = "aarch64-apple-darwin";
pub const MAC_INTEL: &str = "x86_64-apple-darwin";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    Linux,
    Mac,
    Windows,
}

#[derive(Clone, Copy, Debug)]
pub struct Target<'a> {
    /// Absent for a plain build, which Cargo keeps at the top of the target folder.
    pub triple: Option<&'a str>,
    pub system: System,
    pub architecture: &'a str,
}

impl<'a> Target<'a> {
    pub fn host() -> Self {
        let system = match OS {
            "macos" => System::Mac,
            "windows" => System::Windows,
            _ => System::Linux,
        };
        Self { triple: None, system, architecture: ARCH }
    }

    pub fn parse(triple: &'a str) -> Result<Self> {
        let (architecture, system) = match triple.split('-').collect::<Vec<_>>()[..] {
            [architecture, _, "linux", _] => (architecture, System::Linux),
            [architecture, "apple", "darwin"] => (architecture, System::Mac),
            [architecture, _, "windows", _] => (architecture, System::Windows),
            _ => bail!("`{triple}` is not a target for Linux, macOS or Windows, such as {WINDOWS}"),
        };
        let architecture = match architecture {
            "i686" => "x86",
            "riscv64gc" => "riscv64",
            other => other,
        };
        Ok(Self { triple: Some(triple), system, architecture })
    }

    /// Whether it needs a compiler other than this machine's own.
    pub fn is_foreign(self) -> bool {
        let host = Self::host();
        self.system != host.system
            || self.system == System::Linux && self.architecture != host.architecture
    }

    pub fn system_name(self) -> &'static str {
        match self.system {
            System::Linux => "linux",
            System::Mac => "macos",
            System::Windows => "windows",
        }
    }

    pub fn command_file(self) -> &'static str {
        if self.system == System::Windows { "maemi.exe" } else { "maemi" }
    }

    pub fn library_file(self) -> &'static str {
        match self.system {
            System::Linux => "libmaemi.so",
            System::Mac => "libmaemi.dylib",
            System::Windows => "maemi.dll",
        }
    }
}
