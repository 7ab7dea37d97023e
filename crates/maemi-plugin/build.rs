fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // baseview can return from closing a window before its X11 thread has ended. A host that
    // unloaded the library then would crash, so it stays loaded.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
