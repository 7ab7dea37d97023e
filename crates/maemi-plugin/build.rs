fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // baseview can return from closing a window before its X11 thread has ended. A host that
    // unloaded the library then would crash, so it stays loaded.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
    // The command is linked at the same time, and its debugging file would have the same name.
    if std::env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|toolchain| toolchain == "msvc")
        && let Ok(folder) = std::env::var("OUT_DIR")
    {
        println!("cargo::rustc-link-arg-cdylib=/PDB:{folder}/maemi.pdb");
    }
}
