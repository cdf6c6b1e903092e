//! The encoder's scenarios on each driver.

use crate::bitstream::{checksum, units, IDR, SLICE, SPS};
use crate::rig;
use std::time::Duration;
use test_support::scenarios::encoding::{Abilities, Bitrate, Coded, Subject};
use test_support::scenarios::pictures::Picture;
use test_support::scenarios::TIMEOUT;
use v4l2_mplane::*;

struct Node {
    name: &'static str,
    /// The module that has the stub.
    module: &'static str,
    abilities: Abilities,
}

impl Subject for Node {
    fn abilities(&self) -> Abilities {
        self.abilities
    }

    fn open(&self) -> Device {
        let device = rig::open(self.name);
        if self.abilities.b_frames != 0 {
            device.set_control(ControlId::B_FRAMES, self.abilities.b_frames).unwrap();
        }
        device
    }

    fn camera(&self, is_contiguous: bool) -> Device {
        rig::open(if is_contiguous { "vivid-001-vid-cap" } else { "vivid-000-vid-cap" })
    }

    fn verify(&self, packets: &[Packet], pictures: &[&Picture]) -> Vec<Coded> {
        assert!(packets[0].is_key_frame());
        let verify = |(packet, picture): (&Packet, &&Picture)| {
            let units = units(packet.data());
            let headers = units.iter().filter(|unit| unit.nal == SPS).count();
            let coded = units.last().unwrap();
            let expected = if packet.is_key_frame() { (1, IDR) } else { (0, SLICE) };
            assert_eq!((headers, coded.nal), expected, "{packet:?}");
            assert_eq!(Size::new(coded.size.0, coded.size.1), picture.size);
            assert_eq!(coded.sums, picture.planes().map(checksum), "{packet:?}");
            Coded { bitrate: coded.bitrate, rate: coded.rate }
        };
        packets.iter().zip(pictures).map(verify).collect()
    }

    fn repeat(&self, scenario: impl Fn()) {
        rig::at_each_speed(self.module, scenario);
    }
}

macro_rules! nodes {
    ($($driver:ident: $name:literal, $module:literal, $abilities:expr;)*) => {$(
        mod $driver {
            use super::*;
            const NODE: Node = Node { name: $name, module: $module, abilities: $abilities };
            test_support::encoder_scenarios!([ignore = "needs codec drivers: run scripts/test-codecs"] NODE);
        }
    )*};
}

/// An H.264 encoder that does all that the specification describes. None here has an IOMMU.
const COMPLETE: Abilities = Abilities {
    coded: FourCc::H264,
    bitrate: Bitrate::Adjustable,
    forces_key_frames: true,
    default_rate: 30,
    imports_dma_bufs: true,
    imports_scattered_memory: false,
    reuses_device: true,
    b_frames: 0,
};
const FIXED: Abilities =
    Abilities { bitrate: Bitrate::FixedOnceStarted, forces_key_frames: false, ..COMPLETE };
const MFC: Abilities = Abilities { imports_dma_bufs: false, ..FIXED };
const JPEG: Abilities =
    Abilities { coded: FourCc::JPEG, bitrate: Bitrate::Absent, default_rate: 0, ..COMPLETE };

nodes! {
    mtk_vcodec: "mtk-vcodec-enc", "mtk_vcodec_enc", COMPLETE;
    mtk_jpeg: "mtk-jpeg-enc", "mtk_jpeg_chip", JPEG;
    s5p_mfc: "s5p-mfc-enc", "mfc_firmware", MFC;
    s5p_mfc_with_b_frames: "s5p-mfc-enc", "mfc_firmware", Abilities { b_frames: 2, ..MFC };
    venus: "qcom-venus-encoder", "venus_core", Abilities { default_rate: 15, ..COMPLETE };
    wave5: "C&M Wave5 VPU encoder", "wave5_vpu", Abilities { reuses_device: false, ..FIXED };
}

/// Sends pictures through the bare streams, and counts the packets up to the end of a drain.
fn drain_bare_streams(name: &str, coded: FourCc, drains_when_idle: bool) {
    let device = rig::open(name);
    let wanted = Preferences::new([FourCc::NV12M]).size(640, 360).coded_formats([coded]);
    device.negotiate(Direction::Output, &wanted).unwrap();
    let input = OutputStream::start(&device, 4).unwrap();
    let packets = CaptureStream::start(&device, 4).unwrap();
    for _ in 0..2 {
        input.acquire(TIMEOUT).unwrap().queue().unwrap();
    }
    if drains_when_idle {
        input.flush(TIMEOUT).unwrap();
    }
    device.drain().unwrap();
    let mut pictures = 0;
    let end = loop {
        match packets.dequeue(TIMEOUT) {
            Ok(packet) => {
                let last = units(packet.payload(0).unwrap()).pop().expect("a packet without units");
                pictures += u32::from(last.nal != SPS);
            }
            Err(error) => break error,
        }
    };
    assert_eq!((pictures, end.kind()), (2, ErrorKind::EndOfStream));
}

#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn mtk_jpeg_ends_a_drain_of_the_bare_streams() {
    for drains_when_idle in [false, true] {
        let drain = || drain_bare_streams("mtk-jpeg-enc", FourCc::JPEG, drains_when_idle);
        rig::at_speed("mtk_jpeg_chip", 40, drain);
    }
}

#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn s5p_mfc_ends_a_drain_of_the_bare_streams() {
    for drains_when_idle in [false, true] {
        drain_bare_streams("s5p-mfc-enc", FourCc::H264, drains_when_idle);
    }
}

#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn mtk_vcodec_keeps_a_later_frame_rate_when_the_bitrate_is_set() {
    let device = rig::open("mtk-vcodec-enc");
    let encoder =
        Encoder::start(&device, &Preferences::new([FourCc::NV12M]).size(640, 360)).unwrap();
    device.set_frame_rate(Direction::Output, 60).unwrap();
    encoder.set_bitrate(1_000_000).unwrap();
    encoder.draw(Duration::ZERO, TIMEOUT, |_| Ok(())).unwrap();
    let coded = units(encoder.receive(TIMEOUT).unwrap().unwrap().data()).pop().unwrap();
    assert_eq!((coded.bitrate, coded.rate), (1_000_000, 60));
}

#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn mtk_jpeg_gets_a_limited_range_camera_converted() {
    let camera = rig::open("vivid-000-vid-cap");
    let limited = Colorimetry::new(Colorspace::SRGB).with_quantization(Quantization::LIMITED_RANGE);
    let wanted = Preferences::new([FourCc::YUYV]).size(640, 360).colorimetry(limited);
    let encoder = Encoder::start_for(&camera, &rig::open("mtk-jpeg-enc"), &wanted).unwrap();
    let outcome = encoder.negotiated();
    assert!(outcome.notes().iter().any(|note| note.contains("converted")), "{outcome}");
    let frame = CaptureStream::start(&camera, 2).unwrap().dequeue(TIMEOUT).unwrap();
    encoder.send_frame(frame, TIMEOUT).unwrap();
    assert!(encoder.receive(TIMEOUT).unwrap().is_some());
}
