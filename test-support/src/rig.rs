//! A freshly loaded vivid for each test, and `v4l2-ctl` as an independent check.

use nix::kmod::{delete_module, init_module, DeleteModuleFlags};
use std::ffi::CString;
use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use v4l2_mplane::{
    CaptureStream, Component, ControlValue, Device, Direction, Format, FormatRequest, FourCc, Image,
};

/// Long enough for a slow machine under emulation; nothing waits for it when all is well.
pub const PATIENCE: Duration = Duration::from_secs(30);

pub const WEBCAM: &str = "multiplanar=2 input_types=0";
pub const HDMI: &str = "multiplanar=2 input_types=3";
pub const ALL_INPUTS: &str = "multiplanar=2 num_inputs=4 input_types=0xe4";
pub const SINGLE: &str = "multiplanar=1 input_types=0";

/// Y, Cb and Cr of the webcam's eight colour bars, as measured with a C program.
pub const BARS: [[u16; 3]; 8] = [
    [179, 128, 128],
    [160, 44, 141],
    [130, 156, 44],
    [111, 72, 58],
    [83, 183, 197],
    [64, 99, 211],
    [34, 211, 114],
    [16, 128, 128],
];

/// Puts a driver back in the state in which it loads.
pub fn reload(name: &str, parameters: &str) {
    let folder = std::env::var("GUEST_MODULES").expect("this test needs the guest of scripts/test");
    let mut files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let file = files.find(|path| path.to_str().unwrap().ends_with(&format!("-{name}.ko")));
    let module = std::fs::read(file.expect(name)).unwrap();
    match delete_module(&CString::new(name).unwrap(), DeleteModuleFlags::O_NONBLOCK) {
        Ok(()) | Err(nix::errno::Errno::ENOENT) => {}
        Err(errno) => panic!("cannot unload {name}: {errno}"),
    }
    init_module(&module, &CString::new(parameters).unwrap()).unwrap();
}

/// Exclusive use of the drivers. Their state outlives an open file, so each test reloads vivid.
pub struct Rig {
    _turn: MutexGuard<'static, ()>,
}

impl Rig {
    /// Loads one instance with a capture node and an HDMI output node. A single-planar instance
    /// beside it would switch off its `data_offset` for YUYV.
    pub fn new(parameters: &str) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        reload(
            "vivid",
            &format!("node_types=0x101 num_inputs=1 num_outputs=1 output_types=1 {parameters}"),
        );
        Self { _turn: turn }
    }

    pub fn node(&self, driver: &str, name: &str) -> Virtual {
        // sysfs names the driver without any node being opened.
        let entries = std::fs::read_dir("/sys/class/video4linux").unwrap().map(Result::unwrap);
        let mut matches = entries.filter(|entry| {
            std::fs::read_link(entry.path().join("device/driver"))
                .is_ok_and(|link| link.ends_with(driver))
                && std::fs::read_to_string(entry.path().join("name"))
                    .unwrap()
                    .trim()
                    .ends_with(name)
        });
        let path = format!("/dev/{}", matches.next().expect(name).file_name().to_str().unwrap());
        let device = Device::open(&path).unwrap();
        assert_eq!(device.capabilities().driver(), driver);
        Virtual { device, path }
    }

    /// The capture node, without the text that vivid writes over its picture.
    pub fn camera(&self) -> Virtual {
        let node = self.node("vivid", "vid-cap");
        node.inject(OSD_TEXT_MODE, 2);
        node
    }

    pub fn display(&self) -> Virtual {
        self.node("vivid", "vid-out")
    }

    pub fn encoder(&self) -> Virtual {
        self.node("vicodec", "stateful-encoder")
    }

    pub fn loopback(&self) -> Virtual {
        let entries =
            std::fs::read_dir("/sys/devices/virtual/video4linux").unwrap().map(Result::unwrap);
        let mut ours = entries.filter(|entry| entry.path().join("max_openers").exists());
        let path = format!("/dev/{}", ours.next().unwrap().file_name().to_str().unwrap());
        let device = Device::open(&path).unwrap();
        assert_eq!(device.capabilities().driver(), "v4l2 loopback");
        Virtual { device, path }
    }

    pub fn decoder(&self) -> Virtual {
        self.node("vicodec", "stateful-decoder")
    }
}

// Controls, as `v4l2-ctl --list-ctrls` numbers them.
pub const ALPHA: u32 = 0x0098_0929;
pub const TEST_PATTERN: u32 = 0x00f0_f000;
pub const BLACK_PATTERN: u32 = 5;
pub const OSD_TEXT_MODE: u32 = 0x00f0_f001;
pub const WRAP_SEQUENCE: u32 = 0x00f0_f026;
pub const WRAP_TIMESTAMP: u32 = 0x00f0_f027;
pub const DROP_PERCENTAGE: u32 = 0x00f0_f040;
pub const DISCONNECT: u32 = 0x00f0_f041;
pub const INJECT_ERROR_FLAG: u32 = 0x00f0_f042;
pub const INJECT_REQBUFS: u32 = 0x00f0_f043;
pub const INJECT_QBUF: u32 = 0x00f0_f044;
pub const INJECT_STREAMON: u32 = 0x00f0_f045;
pub const INJECT_FATAL: u32 = 0x00f0_f046;

/// An open node of a virtual driver.
#[derive(Debug)]
pub struct Virtual {
    device: Device,
    pub path: String,
}

impl std::ops::Deref for Virtual {
    type Target = Device;

    fn deref(&self) -> &Device {
        &self.device
    }
}

impl From<Virtual> for Device {
    fn from(node: Virtual) -> Self {
        node.device
    }
}

impl Virtual {
    pub fn inject(&self, id: u32, value: u32) {
        self.set_control(id.into(), value).unwrap();
    }

    /// Sets a control by its name, to a number or a menu's entry.
    pub fn play(&self, name: &str, value: impl Into<ControlValue>) {
        let id = self.controls().unwrap().find(name).expect(name).id();
        self.set_control(id, value).unwrap();
    }

    /// Connects vivid's HDMI output to its HDMI input.
    pub fn connect_to_display(&self) {
        if self.capabilities().version() < (6, 11, 0) {
            self.v4l2_ctl("-c loop_video=1");
            return;
        }
        // Connecting wakes a worker in vivid that rebuilds the menu. If it reads the control before
        // the new value is stored, it treats the output as occupied and disconnects it.
        let held = (0..20).any(|_| {
            self.v4l2_ctl("-c hdmi_000_0_is_connected_to=2");
            std::thread::sleep(Duration::from_millis(200));
            self.v4l2_ctl("-C hdmi_000_0_is_connected_to").contains(": 2")
        });
        assert!(held, "vivid does not keep its HDMI input connected");
    }

    pub fn v4l2_ctl(&self, arguments: &str) -> String {
        let output = Command::new("v4l2-ctl")
            .args(["-d", &self.path])
            .args(arguments.split(' '))
            .output()
            .unwrap();
        assert!(output.status.success(), "v4l2-ctl {arguments}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Sets the format of the node's first direction.
    pub fn set(&self, fourcc: FourCc, width: u32, height: u32) -> Format {
        let direction = if self.capabilities().supports(Direction::Capture) {
            Direction::Capture
        } else {
            Direction::Output
        };
        self.set_format_exact(direction, &FormatRequest::new(fourcc, width, height)).unwrap()
    }

    pub fn fourccs(&self) -> Vec<FourCc> {
        self.formats(Direction::Capture).unwrap().iter().map(|entry| entry.fourcc()).collect()
    }
}

/// Y, Cb and Cr in the middle of each colour bar, on the last row.
pub fn bars(image: &Image<'_>) -> [[u16; 3]; 8] {
    let size = image.size();
    std::array::from_fn(|bar| {
        let x = (2 * bar as u32 + 1) * size.width / 16;
        [Component::Y, Component::Cb, Component::Cr]
            .map(|component| image.sample(component, x, size.height - 1).unwrap())
    })
}

/// Dequeues frames until each free buffer has been filled with black. A held frame that the driver
/// still wrote to would then be black too.
pub fn turns_black(stream: &CaptureStream) {
    let count = stream.buffer_count();
    let frames = (0..3 * count).map(|_| bars(&stream.dequeue(PATIENCE).unwrap().image().unwrap()));
    assert_eq!(frames.skip(count).collect::<Vec<_>>(), vec![[BARS[7]; 8]; 2 * count]);
}
