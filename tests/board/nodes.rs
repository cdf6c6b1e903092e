//! Finding a board's nodes by the name of their driver.

use v4l2_mplane::Device;

/// The path and name of each video node of a driver, in the order of their numbers.
pub fn nodes(driver: &str) -> Vec<(String, String)> {
    assert!(
        std::env::var("GUEST_MODULES").is_ok(),
        "this test needs the guest of scripts/test-board"
    );
    let mut found = Vec::new();
    for entry in std::fs::read_dir("/sys/class/video4linux").unwrap().map(Result::unwrap) {
        let file = entry.file_name().into_string().unwrap();
        let owner = std::fs::read_link(entry.path().join("device/driver"));
        if file.starts_with("video") && owner.is_ok_and(|link| link.ends_with(driver)) {
            let name = std::fs::read_to_string(entry.path().join("name")).unwrap();
            found.push((format!("/dev/{file}"), name.trim().to_string()));
        }
    }
    assert!(!found.is_empty(), "{driver} has no node");
    found.sort_by_key(|(path, _)| (path.len(), path.clone()));
    found
}

pub fn path(driver: &str, name: &str) -> String {
    nodes(driver).into_iter().find(|node| node.1.ends_with(name)).expect(name).0
}

pub fn open(driver: &str, name: &str) -> Device {
    Device::open(path(driver, name)).unwrap()
}

pub const DRIVERS: [&str; 11] = [
    "hantro-vpu",
    "rkvdec",
    "rockchip-rga",
    "rkisp1",
    "qcom-camss",
    "pispbe",
    "mtk-jpeg",
    "meson-vdec",
    "meson-ge2d",
    "mxc-isi",
    "mxc-jpeg",
];
