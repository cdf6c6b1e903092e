//! Finds the guest's cameras, and reads what their drivers report without a negotiation.

use std::path::Path;
use v4l2_mplane::*;

/// Each receiver, and the name of its main node.
const RECEIVERS: [(&str, &str); 9] = [
    ("unicam", "unicam-image"),
    ("cfe", "rp1-cfe-csi2-ch0"),
    ("rkisp1", "rkisp1_mainpath"),
    ("isi", "mxc_isi.0.capture"),
    ("imx8mpisp", "rkisp1_mainpath"),
    ("imx7csi", "csi capture"),
    ("rkcif", "rkcif-mipi0-id0"),
    ("sun6i", "sun6i-csi-capture"),
    ("camss", "msm_vfe0_video0"),
];

/// The `RECEIVER:SENSOR` of the guest, in the order of their addresses.
pub fn pairs() -> Vec<String> {
    let pairs =
        std::env::var("GUEST_CAMERAS").expect("this test needs the guest of scripts/test-cameras");
    pairs.split_whitespace().map(String::from).collect()
}

/// Runs a program that must succeed, and returns its output.
#[track_caller]
pub fn run(program: &str, arguments: &[&str]) -> String {
    let output = std::process::Command::new(program).args(arguments).output().unwrap();
    assert!(output.status.success(), "{program} {arguments:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// The device files of one camera, found through sysfs.
pub struct Paths {
    pub node_name: String,
    pub video: String,
    pub sensor: String,
    pub media: String,
}

impl Paths {
    pub fn of_main_node(pair: &str) -> Self {
        let receiver = pair.split(':').next().unwrap();
        Self::new(pair, RECEIVERS.iter().find(|known| known.0 == receiver).unwrap().1, 0)
    }

    /// `input` is 0 or 1, for the receiver's first or second sensor.
    pub fn new(pair: &str, node: &str, input: usize) -> Self {
        let number = pairs().iter().position(|own| own == pair).expect(pair);
        let list = |folder: &Path| -> Vec<_> {
            std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
        };
        let name =
            |entry: &Path| std::fs::read_to_string(entry.join("name")).unwrap().trim().to_string();
        let path = |entry: &Path| format!("/dev/{}", entry.file_name().unwrap().to_str().unwrap());
        let is_ours = |entry: &Path| {
            let parent = std::fs::read_link(entry.join("device")).unwrap_or_default();
            parent.to_str().unwrap().contains(&format!("/{:x}.", 0x9000_0000 + (number << 24)))
        };
        let entries = list(Path::new("/sys/class/video4linux"));
        let video = entries.iter().find(|entry| is_ours(entry) && name(entry) == node).expect(pair);
        let address = format!(" 10-{:04x}", 16 + 2 * number + input);
        let sensor = entries.iter().find(|entry| name(entry).ends_with(&address)).expect(pair);
        let mut siblings = list(&video.join("device")).into_iter().map(|entry| path(&entry));
        let media = siblings.find(|path| path.starts_with("/dev/media")).expect(pair);
        Self { node_name: node.into(), video: path(video), sensor: path(sensor), media }
    }
}

pub struct Rig {
    pub pair: String,
    pub device: Device,
    pub pipeline: Pipeline,
    pub sensor: Subdevice,
    pub path: String,
    node_name: String,
    media: String,
}

impl Rig {
    pub fn new(pair: &str) -> Self {
        Self::open(pair, Paths::of_main_node(pair))
    }

    pub fn self_path(pair: &str) -> Self {
        Self::on_node(pair, "rkisp1_selfpath", 0)
    }

    pub fn on_node(pair: &str, node: &str, input: usize) -> Self {
        Self::open(pair, Paths::new(pair, node, input))
    }

    fn open(pair: &str, Paths { node_name, video, sensor, media }: Paths) -> Self {
        let device = Device::open(&video).unwrap();
        Self {
            pair: pair.into(),
            pipeline: Pipeline::of(&device).unwrap(),
            device,
            sensor: Subdevice::open(sensor).unwrap(),
            path: video,
            node_name,
            media,
        }
    }

    pub fn name(&self) -> String {
        format!("{} on {}", self.pair, self.node_name)
    }

    #[track_caller]
    pub fn media_ctl(&self, arguments: &[&str]) {
        run("media-ctl", &[&["-d", &self.media], arguments].concat());
    }

    /// Enables the links that a program for the Raspberry Pi 5's ISP uses.
    pub fn link_the_front_end(&self) {
        let links = [
            "'csi2':1 -> 'pisp-fe':0 [1]",
            "'pisp-fe':2 -> 'rp1-cfe-fe-image0':0 [1]",
            "'pisp-fe':4 -> 'rp1-cfe-fe-stats':0 [1]",
            "'rp1-cfe-fe-config':0 -> 'pisp-fe':1 [1]",
        ];
        self.media_ctl(&["-l", &links.join(",")]);
    }

    /// Uses `media-ctl` to leave other links, and another code, size and colorimetry on every pad.
    pub fn leave_other_settings(&self, variant: usize) {
        let colors = [
            "colorspace:rec709 ycbcr:709 quantization:full-range",
            "colorspace:bt2020 xfer:smpte2084 quantization:lim-range",
            "",
        ][variant % 3];
        let codes = self.sensor.codes(0).unwrap();
        let code = codes[(codes.len() - 1).saturating_sub(variant % 5)];
        let graph = self.pipeline.graph().unwrap();
        let mut settings = Vec::new();
        for link in graph.links().iter().filter(|link| link.is_enabled()) {
            for end in [link.source(), link.sink()] {
                let entity = graph.entity(end.entity).unwrap();
                let format = entity.pads()[end.pad as usize].format;
                if format.is_some_and(|format| format.size.height > 1) {
                    let pad = format!("{:?}:{}", entity.name(), end.pad);
                    settings.push(format!("{pad} [fmt:{code}/1280x720 field:none {colors}]"));
                }
            }
        }
        self.media_ctl(&["-r", "-V", &settings.join(",")]);
        if self.pair.starts_with("cfe") {
            self.link_the_front_end();
        }
    }

    /// The kernel's own validation of every link.
    pub fn validates(&self) -> bool {
        std::fs::write("/sys/module/ram_i2c/parameters/validate", &self.path).is_ok()
    }

    /// The sensor's controls that can be set, the blanking first.
    pub fn settings(&self) -> Vec<(ControlId, i64)> {
        let hidden = ControlFlags::READ_ONLY | ControlFlags::INACTIVE | ControlFlags::VOLATILE;
        let controls = self.sensor.controls().unwrap();
        let ids =
            controls.iter().filter(|control| !control.flags().intersects(hidden)).map(Control::id);
        let mut values: Vec<_> = ids.map(|id| (id, self.sensor.control(id).unwrap())).collect();
        values.sort_by_key(|(id, _)| *id != ControlId::VBLANK);
        values
    }

    /// Every link, pad, node and control.
    pub fn state(&self) -> String {
        format!("{:?} {:?}", self.pipeline.graph().unwrap(), self.settings())
    }

    /// Computes the frame rate with the kernel's formula for raw sensors.
    pub fn rate_by_controls(&self) -> f64 {
        let Size { width, height } = self.sensor.format(0).unwrap().size;
        let [pixels, across, down] = [ControlId::PIXEL_RATE, ControlId::HBLANK, ControlId::VBLANK]
            .map(|id| self.sensor.control(id).unwrap() as f64);
        pixels / ((f64::from(width) + across) * (f64::from(height) + down))
    }

    /// Whether ov5640 has programmed this rate on a parallel bus, where its blanking is stale. The
    /// pixel rate is the total frame size in the driver's table times the frame rate, with a
    /// minimum of 48 MHz.
    pub fn has_parallel_rate(&self, rate: f64) -> bool {
        let frame = match self.sensor.format(0).unwrap().size.width {
            ..=720 if self.sensor.format(0).unwrap().size == Size::new(640, 480) => 1896 * 1080,
            ..=720 => 1896 * 984,
            1024 => 1896 * 1080,
            1280 => 1892 * 740,
            1920 => 2500 * 1120,
            _ => 2844 * 1968,
        };
        self.sensor.control(ControlId::PIXEL_RATE).unwrap()
            == (f64::from(frame) * rate).max(48e6) as i64
    }

    /// Returns a function that restores the current state without negotiating.
    pub fn remember(&self) -> impl Fn() + '_ {
        let (graph, settings) = (self.pipeline.graph().unwrap(), self.settings());
        let format = self.device.format(Direction::Capture).unwrap();
        let rate = self.sensor.frame_rate(0).unwrap().filter(|_| self.pair.ends_with("dvp"));
        move || {
            for link in graph.links().iter().filter(|link| !link.is_immutable()) {
                self.pipeline.set_link(link, link.is_enabled()).unwrap();
            }
            for entity in graph.entities() {
                let Some(Ok(node)) = entity.path().map(Subdevice::open) else { continue };
                for (index, pad) in (0..).zip(entity.pads()) {
                    // Not every pad accepts the format that it reports.
                    let _ = pad.format.map(|format| node.set_format(index, &format));
                    let _ = pad.crop.map(|crop| node.set_selection(index, Selection::CROP, crop));
                }
            }
            rate.map(|rate| self.sensor.set_frame_rate(0, rate).unwrap());
            settings
                .iter()
                .for_each(|&(id, value)| drop(self.sensor.set_control(id, value).unwrap()));
            self.device.set_format(Direction::Capture, &format.into()).unwrap();
        }
    }
}

#[track_caller]
pub fn is_near(found: Option<FrameRate>, expected: f64) {
    assert!(
        found.is_some_and(|found| (found.as_f64() / expected - 1.0).abs() < 0.01),
        "{found:?} is not {expected}"
    );
}
