//! Where Maemi is installed.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};

/// The folders that the CLAP and VST3 specifications name. A user's own need no administrator.
#[derive(Debug)]
pub struct Folders {
    pub clap: PathBuf,
    pub vst3: PathBuf,
    /// On Windows, the VST3 folder of all users. Some hosts scan no other.
    pub shared_vst3: Option<PathBuf>,
    /// Where `cargo install` would put it, which rustup has added to the PATH.
    pub command: PathBuf,
}

impl Folders {
    pub fn of_this_user() -> Result<Self> {
        Self::of_user(env::consts::OS, |name| env::var_os(name))
    }

    fn of_user(os: &str, variable: impl Fn(&str) -> Option<OsString>) -> Result<Self> {
        let dir = |name: &str| {
            variable(name)
                .filter(|value| !value.is_empty())
                .map(PathBuf::from)
                .with_context(|| format!("{name} is not set, so there is nowhere to install"))
        };
        let home = dir(if os == "windows" { "USERPROFILE" } else { "HOME" })?;
        let (clap, vst3) = match os {
            "linux" => (home.join(".clap"), home.join(".vst3")),
            "macos" => {
                let plugins = home.join("Library/Audio/Plug-Ins");
                (plugins.join("CLAP"), plugins.join("VST3"))
            }
            "windows" => {
                let common = dir("LOCALAPPDATA")?.join("Programs").join("Common");
                (common.join("CLAP"), common.join("VST3"))
            }
            _ => bail!("no plug-in folders are known for {os}; use `cargo xtask bundle`"),
        };
        let command = dir("CARGO_INSTALL_ROOT")
            .or_else(|_| dir("CARGO_HOME"))
            .unwrap_or_else(|_| home.join(".cargo"))
            .join("bin");
        let shared = dir("CommonProgramFiles").ok().filter(|_| os == "windows");
        Ok(Self { clap, vst3, shared_vst3: shared.map(|common| common.join("VST3")), command })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folders(os: &str, variables: &[(&str, &str)]) -> Result<[PathBuf; 3]> {
        let found = Folders::of_user(os, |name| {
            let (_, value) = variables.iter().find(|(key, _)| *key == name)?;
            Some(value.into())
        })?;
        Ok([found.clap, found.vst3, found.command])
    }

    #[test]
    fn each_system_has_its_own_folders() {
        assert_eq!(
            folders("linux", &[("HOME", "/u")]).unwrap(),
            ["/u/.clap", "/u/.vst3", "/u/.cargo/bin"].map(PathBuf::from)
        );
        assert_eq!(
            folders("macos", &[("HOME", "/u"), ("CARGO_HOME", "/c")]).unwrap(),
            ["/u/Library/Audio/Plug-Ins/CLAP", "/u/Library/Audio/Plug-Ins/VST3", "/c/bin"]
                .map(PathBuf::from)
        );
        assert_eq!(
            folders("windows", &[("USERPROFILE", "/u"), ("LOCALAPPDATA", "/l")]).unwrap(),
            ["/l/Programs/Common/CLAP", "/l/Programs/Common/VST3", "/u/.cargo/bin"]
                .map(PathBuf::from)
        );
    }

    #[test]
    fn an_empty_home_is_an_error_that_names_it() {
        let error = folders("linux", &[("HOME", "")]).unwrap_err();
        assert!(error.to_string().contains("HOME"), "{error}");
    }
}
