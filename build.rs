//! Refuses targets without V4L2 and, with `verify-headers`, reads the target's kernel header.

#[cfg(feature = "verify-headers")]
#[path = "build/headers.rs"]
mod headers;

fn main() {
    // Without optimisation every temporary has its own stack slot, which the `pixel` module has to
    // allow for.
    println!("cargo::rustc-check-cfg=cfg(unoptimized)");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=unoptimized");
    }
    println!("cargo::rerun-if-changed=build.rs");
    let os = std::env::var("CARGO_CFG_TARGET_OS").unwrap_or_default();
    if os != "linux" && os != "android" {
        println!(
            "cargo::error=V4L2 is a Linux interface, and the target's system is `{os}`; depend on \
             v4l2-mplane under [target.'cfg(target_os = \"linux\")'.dependencies]"
        );
    } else {
        #[cfg(feature = "verify-headers")]
        if let Err(error) = headers::generate() {
            println!("cargo::error=verify-headers: {error}");
        }
    }
}
