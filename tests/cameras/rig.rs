//! Finding the guest's cameras, and what their drivers say without a negotiation.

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

pub struct Rig {
    pub pair: String,
    pub device: Device,
    pub pipeline: Pipeline,
    pub sensor: Subdevice,
    pub path: String,
}

impl Rig {
    pub fn new(pair: &str) -> Self {
        let receiver = pair.split(':').next().unwrap();
        Self::on_node(pair, RECEIVERS.iter().find(|known| known.0 == receiver).unwrap().1, 0)
    }

    /// `input` is 0 or 1, for the receiver's first or second sensor.
    pub fn on_node(pair: &str, node: &str, input: usize) -> Self {
        let number = pairs().iter().position(|own| own == pair).expect(pair);
        let entries =
            std::fs::read_dir("/sys/class/video4linux").unwrap().map(|entry| entry.unwrap().path());
        let entries: Vec<_> = entries.collect();
        let name =
            |entry: &Path| std::fs::read_to_string(entry.join("name")).unwrap().trim().to_string();
        let path = |entry: &Path| format!("/dev/{}", entry.file_name().unwrap().to_str().unwrap());
        let is_ours = |entry: &Path| {
            let parent = std::fs::read_link(entry.join("device")).unwrap_or_default();
            parent.to_str().unwrap().contains(&format!("/{:x}.", 0x9000_0000 + (number << 24)))
        };
        let video =
            path(entries.iter().find(|entry| is_ours(entry) && name(entry) == node).expect(pair));
        let address = format!(" 10-{:04x}", 16 + 2 * number + input);
        let sensor =
            path(entries.iter().find(|entry| name(entry).ends_with(&address)).expect(pair));
        let device = Device::open(&video).unwrap();
        Self {
            pair: pair.into(),
            pipeline: Pipeline::of(&device).unwrap(),
            device,
            sensor: Subdevice::open(sensor).unwrap(),
            path: video,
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

    /// By the kernel's formula for raw sensors.
    pub fn rate_by_controls(&self) -> f64 {
        let Size { width, height } = self.sensor.format(0).unwrap().size;
        let [pixels, across, down] = [ControlId::PIXEL_RATE, ControlId::HBLANK, ControlId::VBLANK]
            .map(|id| self.sensor.control(id).unwrap() as f64);
        pixels / ((f64::from(width) + across) * (f64::from(height) + down))
    }

    /// What ov5640 has programmed on a parallel bus, where its blanking is stale. The pixel rate is
    /// the whole frame of the driver's table times the rate, and no less than 48 MHz.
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

    /// A function that puts back by hand what there is now.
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
                    // Not every pad takes what it shows.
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
