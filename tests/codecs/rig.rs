//! The guest's nodes, and the parameters of their stubs.

use v4l2_mplane::Device;

/// Opens the node with this name in sysfs.
pub fn open(name: &str) -> Device {
    assert!(std::env::var_os("GUEST_MODULES").is_some(), "this test needs scripts/test-codecs");
    let mut nodes = std::fs::read_dir("/sys/class/video4linux").unwrap().map(Result::unwrap);
    let node = nodes
        .find(|node| std::fs::read_to_string(node.path().join("name")).unwrap().trim() == name)
        .unwrap_or_else(|| panic!("the guest has no {name}"));
    Device::open(std::path::Path::new("/dev").join(node.file_name())).unwrap()
}

pub fn parameter(module: &str, name: &str) -> String {
    format!("/sys/module/{module}/parameters/{name}")
}

/// Runs a scenario with firmware that takes this long for a picture.
pub fn at_speed(module: &str, milliseconds: u32, scenario: impl Fn()) {
    let file = parameter(module, "frame_ms");
    let usual = std::fs::read(&file).unwrap();
    std::fs::write(&file, milliseconds.to_string()).unwrap();
    println!("a picture takes {milliseconds} ms");
    scenario();
    std::fs::write(&file, usual).unwrap();
}

/// Runs a scenario with firmware that is faster than the test, about as fast, and slower.
pub fn at_each_speed(module: &str, scenario: impl Fn()) {
    for milliseconds in [0, 3, 40] {
        at_speed(module, milliseconds, &scenario);
    }
}
