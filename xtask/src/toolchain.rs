//! Gets what it takes to compile for another system, and tells Cargo how to use it.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};

use crate::shell::{self, command};
use crate::target::{LINUX_ARM, System, Target, WINDOWS};
use crate::workspace::Workspace;
use crate::{conda, system};

pub struct Toolchain<'a> {
    workspace: &'a Workspace,
    pub target: Target<'a>,
    variables: Vec<(String, PathBuf)>,
}

impl<'a> Toolchain<'a> {
    pub fn ensure(workspace: &'a Workspace, target: Target<'a>) -> Result<Self> {
        let mut toolchain = Self { workspace, target, variables: Vec::new() };
        system::ensure_cxx_compiler()?;
        if let Some(triple) = target.triple {
            toolchain.ensure_standard_library(triple)?;
            if target.is_foreign() {
                toolchain.ensure_cross_compiler(triple)?;
            }
        }
        Ok(toolchain)
    }

    /// A Cargo command for this target. Further words may follow.
    pub fn cargo<const N: usize>(&self, args: [&str; N]) -> Command {
        let mut cargo = self.workspace.cargo(args);
        cargo.args(self.target.triple.map(|triple| format!("--target={triple}")));
        // What the user has set stands.
        cargo.envs(self.variables.iter().filter(|it| std::env::var_os(&it.0).is_none()).cloned());
        cargo
    }

    /// Where a profile's products lie. `profile_dir` is `debug` or `release`.
    pub fn products(&self, profile_dir: &str) -> PathBuf {
        self.workspace.target_dir.join(self.target.triple.unwrap_or_default()).join(profile_dir)
    }

    fn set(&mut self, name: &str, value: impl Into<PathBuf>) {
        self.variables.push((name.to_owned(), value.into()));
    }

    fn ensure_standard_library(&mut self, triple: &str) -> Result<()> {
        let mut ask = command("rustc", ["--print", "target-libdir", "--target", triple]);
        if Path::new(shell::read(&mut ask)?.trim()).is_dir() {
            return Ok(());
        }
        shell::say(&format!("Adding the target {triple} with rustup"));
        if shell::succeeds(&mut command("rustup", ["target", "add", triple])) {
            return Ok(());
        }
        shell::say("rustup cannot add it, so the standard library is built from its source");
        let source = self.ensure_library_source().with_context(|| {
            format!("install Rust's standard library for {triple}, the way you installed Rust")
        })?;
        self.set("RUSTC_BOOTSTRAP", "1");
        self.set("CARGO_UNSTABLE_BUILD_STD", "std,panic_unwind");
        self.set("__CARGO_TESTS_ONLY_SRC_ROOT", source);
        Ok(())
    }

    /// The toolchain's own copy, or else conda-forge's of the same version.
    fn ensure_library_source(&self) -> Result<PathBuf> {
        const LIBRARY: &str = "lib/rustlib/src/rust/library";
        let sysroot = shell::read(&mut command("rustc", ["--print", "sysroot"]))?;
        let own = Path::new(sysroot.trim()).join(LIBRARY);
        if own.is_dir() {
            return Ok(own);
        }
        let version = shell::read(&mut command("rustc", ["--version"]))?;
        let version = version.split(' ').nth(1).context("rustc did not name its version")?;
        let folder = self.workspace.target_dir.join(format!("rust-src-{version}"));
        if !folder.join(LIBRARY).is_dir() {
            conda::create(&folder, &["--no-deps", &format!("rust-src={version}")])?;
        }
        Ok(folder.join(LIBRARY))
    }

    fn ensure_cross_compiler(&mut self, triple: &str) -> Result<()> {
        let name = triple.replace('-', "_");
        let linker = format!("CARGO_TARGET_{}_LINKER", name.to_uppercase());
        match triple {
            WINDOWS => system::ensure_debian_packages(&["g++-mingw-w64-x86-64-posix"])?,
            LINUX_ARM if cfg!(target_os = "linux") => {
                system::ensure_debian_packages(&["g++-aarch64-linux-gnu"])?;
                self.set(&linker, "aarch64-linux-gnu-gcc");
            }
            // Any other is for the user to set up.
            _ => {}
        }
        Ok(())
    }

    /// For a target that is checked and never linked. The MTS-ESP client's build script must
    /// compile something, and this machine's compiler will do.
    pub fn without_linking(mut self) -> Self {
        let name = self.target.triple.unwrap_or_default().replace('-', "_");
        self.set(&format!("CXX_{name}"), "c++");
        self.set("CRATE_CC_NO_DEFAULTS", "1");
        self
    }
}

/// Refuses at once what would fail at the end of a long build.
pub fn ensure_can_link(target: Target) -> Result<()> {
    let is_msvc = target.triple.is_some_and(|triple| triple.ends_with("msvc"));
    match target.system {
        System::Mac if target.is_foreign() => bail!("a build for macOS needs a Mac"),
        System::Windows if target.is_foreign() && is_msvc => {
            bail!("a build with MSVC needs Windows; from here, use {WINDOWS}")
        }
        _ => Ok(()),
    }
}
