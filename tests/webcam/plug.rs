//! Plugging cameras in and out.

use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, Instant};
use test_support::rig::PATIENCE;
use v4l2_mplane::{Camera, ControlId, Device, Preferences};

/// Red, green and blue of the bars at 75%: white, yellow, cyan, green, magenta, red, blue, black.
pub const RGB_BARS: [[u8; 3]; 8] = [
    [191, 191, 191],
    [191, 191, 0],
    [0, 191, 191],
    [0, 191, 0],
    [191, 0, 191],
    [191, 0, 0],
    [0, 0, 191],
    [0, 0, 0],
];

/// The same in Y, Cb and Cr, by BT.601.
pub const YUV_BARS: [[u16; 3]; 8] = [
    [180, 128, 128],
    [162, 44, 142],
    [131, 156, 44],
    [112, 72, 58],
    [84, 184, 198],
    [65, 100, 212],
    [35, 212, 114],
    [16, 128, 128],
];

pub fn until<T>(what: &str, attempt: impl Fn() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        match attempt() {
            Some(found) => return found,
            None => assert!(start.elapsed() < PATIENCE, "{what} never came"),
        }
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// The video node and the metadata node of the camera on a port, as sysfs has them.
fn nodes(port: u32) -> Vec<PathBuf> {
    let entries =
        std::fs::read_dir("/sys/class/video4linux").unwrap().map(|entry| entry.unwrap().path());
    let text = |path: PathBuf| std::fs::read_to_string(path).unwrap_or_default();
    let mut own: Vec<_> = entries
        .filter(|node| {
            node.canonicalize()
                .is_ok_and(|real| real.starts_with("/sys/devices/platform/vhci_hcd.0"))
        })
        .filter(|node| text(node.join("device/../devpath")).trim() == (port + 1).to_string())
        .collect();
    own.sort_by_key(|node| text(node.join("index")));
    own.iter().map(|node| Path::new("/dev").join(node.file_name().unwrap())).collect()
}

fn order(port: u32, settings: &str) {
    std::fs::write(format!("/dev/webcam{port}"), format!("{settings}\n")).unwrap();
}

fn unplug(port: u32) {
    if Path::new(&format!("/dev/webcam{port}")).exists() {
        order(port, "unplug");
    }
    until("the unplugging", || nodes(port).is_empty().then_some(()));
}

pub struct Webcam {
    port: u32,
    process: Child,
    pub path: String,
    pub metadata: String,
}

impl Webcam {
    /// The only camera, in place of the one that the guest starts with.
    pub fn new(settings: &str) -> Self {
        Self::on_port(0, settings)
    }

    pub fn on_port(port: u32, settings: &str) -> Self {
        let program =
            std::env::var("GUEST_WEBCAM").expect("this test needs scripts/vivid --webcam");
        unplug(port);
        let process = Command::new(program)
            .arg(port.to_string())
            .args(settings.split_whitespace())
            .spawn()
            .unwrap();
        let is_ready = |nodes: &Vec<PathBuf>| {
            nodes.len() == 2 && nodes.iter().all(|node| std::fs::File::open(node).is_ok())
        };
        let nodes = until("the camera", || Some(nodes(port)).filter(is_ready));
        let [path, metadata] = [0, 1].map(|index| nodes[index].to_str().unwrap().to_string());
        Self { port, process, path, metadata }
    }

    pub fn open(&self) -> Device {
        let device = Device::open(&self.path).unwrap();
        assert_eq!(device.capabilities().driver(), "uvcvideo");
        device
    }

    pub fn set(&self, settings: &str) {
        order(self.port, settings);
    }

    /// What the camera itself has counted so far.
    pub fn counts(&self) -> Counts {
        let text = std::fs::read_to_string(format!("/dev/webcam{}.count", self.port)).unwrap();
        let numbers: Vec<u32> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
        let [probes, _, _, starts, lamp, moves] = numbers[..] else { panic!("{text}") };
        Counts { probes, starts, is_lamp_on: lamp == 1, moves }
    }

    /// Returns the result of `work`, and the number of probe requests that the camera receives
    /// meanwhile.
    pub fn probes<T>(&self, work: impl FnOnce() -> T) -> (T, u32) {
        let before = self.counts().probes;
        (work(), self.counts().probes - before)
    }

    /// Reads a control through another file.
    pub fn control(&self, id: ControlId) -> i64 {
        self.open().control(id).unwrap()
    }

    /// Opens the webcam as a `Camera` in a small YUYV mode.
    pub fn camera(&self) -> Camera {
        Camera::open(&self.path, &small()).unwrap()
    }
}

pub struct Counts {
    pub probes: u32,
    pub starts: u32,
    pub is_lamp_on: bool,
    pub moves: u32,
}

pub fn small() -> Preferences {
    Preferences::any().size(160, 90).frame_rate(15)
}

impl Drop for Webcam {
    fn drop(&mut self) {
        unplug(self.port);
        self.process.wait().unwrap();
    }
}
