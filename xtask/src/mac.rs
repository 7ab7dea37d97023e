//! What macOS asks of a bundle: a property list, a signature, and Apple's notarisation.

use std::env;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::shell::{self, command};

pub const EXECUTABLE: &str = "Contents/MacOS/Maemi";

const IDENTITY: &str = "MAEMI_SIGNING_IDENTITY";
const NOTARY_PROFILE: &str = "MAEMI_NOTARY_PROFILE";
/// The hardened runtime would otherwise keep the command from loading JACK and MTS-ESP.
const ENTITLEMENTS: &str = "xtask/mac/entitlements.plist";

/// Writes the files that make a folder a bundle.
pub fn describe(bundle: &Path) -> Result<()> {
    let format = bundle.extension().context("a bundle needs an extension")?.to_string_lossy();
    let plist = include_str!("../mac/Info.plist")
        .replace("{format}", &format)
        .replace("{version}", env!("CARGO_PKG_VERSION"));
    fs::write(bundle.join("Contents/Info.plist"), plist)?;
    Ok(fs::write(bundle.join("Contents/PkgInfo"), "BNDL????")?)
}

/// A workflow passes a secret that is not set as an empty variable.
fn credential(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// Apple silicon runs no unsigned code, so without an identity the signature is ad hoc.
pub fn sign(path: &Path) -> Result<()> {
    if !cfg!(target_os = "macos") {
        shell::say(&format!("Only a Mac can sign {}", path.display()));
        return Ok(());
    }
    shell::run(&mut codesign(path, credential(IDENTITY).as_deref()))
}

fn codesign(path: &Path, identity: Option<&str>) -> Command {
    let mut codesign = command("codesign", ["--force", "--sign", identity.unwrap_or("-")]);
    if identity.is_some() {
        // Notarisation asks for both.
        codesign.args(["--timestamp", "--options", "runtime"]);
    }
    // A plug-in runs with its host's entitlements.
    if path.extension().is_none() {
        codesign.args(["--identifier", "org.maemi.maemi", "--entitlements", ENTITLEMENTS]);
    }
    codesign.arg(path);
    codesign
}

/// A zip cannot carry its ticket, so Gatekeeper fetches that from Apple at the first use.
pub fn notarise(archive: &Path) -> Result<()> {
    let Some(profile) = credential(NOTARY_PROFILE) else {
        shell::say(&format!("{NOTARY_PROFILE} is not set, so macOS will quarantine this archive"));
        return Ok(());
    };
    let mut submit = command("xcrun", ["notarytool", "submit", "--keychain-profile", &profile]);
    let reply = shell::read(submit.args(["--wait", "--output-format", "json"]).arg(archive))?;
    // It also exits with success when the archive is refused.
    let verdict: serde_json::Value = serde_json::from_str(&reply)?;
    ensure!(verdict["status"] == "Accepted", "Apple did not notarise it: {reply}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_has_its_own_id_and_the_projects_version() {
        let folder = tempfile::tempdir().unwrap();
        let bundle = folder.path().join("Maemi.vst3");
        fs::create_dir_all(bundle.join("Contents")).unwrap();
        describe(&bundle).unwrap();
        let plist = fs::read_to_string(bundle.join("Contents/Info.plist")).unwrap();
        let value = |key: &str| {
            let (_, rest) = plist.split_once(&format!("<key>{key}</key>")).unwrap();
            rest.split(['<', '>']).nth(2).unwrap().to_owned()
        };
        assert_eq!(value("CFBundleIdentifier"), "org.maemi.maemi.vst3");
        assert_eq!(value("CFBundleShortVersionString"), env!("CARGO_PKG_VERSION"));
        assert_eq!(value("CFBundleVersion"), env!("CARGO_PKG_VERSION"));
        assert_eq!(format!("Contents/MacOS/{}", value("CFBundleExecutable")), EXECUTABLE);
        assert_eq!(value("LSMinimumSystemVersion"), env!("MACOSX_DEPLOYMENT_TARGET"));
    }

    #[test]
    fn an_identity_signs_as_notarisation_asks() {
        let words = |path: &str, identity| shell::describe(&codesign(path.as_ref(), identity));
        assert_eq!(words("Maemi.clap", None), "codesign --force --sign - Maemi.clap");
        let signed = words("maemi", Some("ID"));
        assert!(signed.contains("--sign ID --timestamp --options runtime"), "{signed}");
        assert!(signed.contains(ENTITLEMENTS), "{signed}");
    }
}
