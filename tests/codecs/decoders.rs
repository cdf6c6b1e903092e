//! The decoder's scenarios on each driver.

use crate::bitstream::{painted, Unit, IDR, SEI, SLICE, SPS};
use crate::rig;
use std::ops::Range;
use std::time::Duration;
use test_support::fails;
use test_support::scenarios::decoding::{
    bare_streams_get_through_a_source_change_inside_a_drain, numbered, Packet, Player, Seen,
    Subject,
};
use test_support::scenarios::{SMALL, TIMEOUT};
use v4l2_mplane::*;

/// wave5 waits a minute for its firmware before it uses freed memory. The guest's clock skips idle time.
const PANIC_DELAY: Duration = Duration::from_secs(70);

struct Node {
    name: &'static str,
    /// The module that has the stub.
    module: &'static str,
    fourcc: FourCc,
    resumed: Resumed,
    reuses_device: bool,
}

impl Subject for Node {
    fn open(&self) -> (Device, FourCc) {
        (rig::open(self.name), FourCc::H264)
    }

    fn stream(&self, size: (u32, u32), numbers: Range<u64>) -> Vec<Packet> {
        let first = numbers.start;
        let packet = |number: u64| {
            let unit = |nal| Unit { nal, size, delay: 1, number: number as u32, ..Unit::default() };
            let bytes = match (number - first) % 5 {
                // The picture comes last, because wave5 timestamps a frame with the last packet
                // that it has read completely.
                0 => [unit(SPS).to_bytes(), vec![0xff; 30_000], unit(IDR).to_bytes()].concat(),
                _ => [unit(SEI).to_bytes(), unit(SLICE).to_bytes()].concat(),
            };
            (bytes, Duration::from_secs(number))
        };
        numbers.map(packet).collect()
    }

    fn identify(&self, frame: &Frame) -> Seen {
        let (number, format) = (frame.timestamp().as_secs(), frame.format());
        let Rect { width, height, .. } = frame.visible_rect();
        // In place of MT21C, which is compressed, the stub paints NV12M.
        let mut linear = v4l2_mplane::sys::v4l2_pix_format_mplane::from(format);
        if format.fourcc() == FourCc::MT21C {
            linear.pixelformat = FourCc::NV12M.into();
        }
        let planes: Vec<_> = (0..).map_while(|plane| frame.payload(plane)).collect();
        let image = Image::new(&linear.try_into().unwrap(), &planes).unwrap();
        for (x, y) in [(0, 0), (width - 2, 0), (102, 58), (0, height - 2), (width - 2, height - 2)]
        {
            let found = [Component::Y, Component::Cb, Component::Cr]
                .map(|component| image.sample(component, x, y).unwrap() as u8);
            let chroma = |component| painted(number, component, x / 2, y / 2);
            let expected = [painted(number, 0, x, y), chroma(1), chroma(2)];
            assert_eq!(found, expected, "frame {number} at ({x}, {y})");
        }
        (number, (width, height))
    }

    fn fourcc(&self) -> FourCc {
        self.fourcc
    }

    fn resumed(&self) -> Option<Resumed> {
        Some(self.resumed)
    }

    fn reuses_device(&self) -> bool {
        self.reuses_device
    }

    fn repeat(&self, scenario: impl Fn()) {
        rig::at_each_speed(self.module, scenario);
    }
}

macro_rules! nodes {
    ($($driver:ident: $node:expr,)*) => {$(
        mod $driver {
            use super::*;
            test_support::decoder_scenarios!([ignore = "needs codec drivers: run scripts/test-codecs"] $node);
        }
    )*};
}

const MTK: Node = Node {
    name: "mtk-vcodec-dec",
    module: "mtk_vcodec_dec",
    fourcc: FourCc::MT21C,
    resumed: Resumed::NeedsKeyFrame,
    reuses_device: false,
};
const MFC: Node = Node {
    name: "s5p-mfc-dec",
    module: "mfc_firmware",
    fourcc: FourCc::NV12M,
    resumed: Resumed::NeedsKeyFrame,
    reuses_device: false,
};
const VENUS: Node = Node {
    name: "qcom-venus-decoder",
    module: "venus_core",
    fourcc: FourCc::NV12,
    resumed: Resumed::Seamlessly,
    reuses_device: true,
};
const WAVE5: Node = Node {
    name: "C&M Wave5 VPU decoder",
    module: "wave5_vpu",
    fourcc: FourCc::NV12,
    resumed: Resumed::NeedsKeyFrame,
    reuses_device: false,
};

nodes! {
    mtk_vcodec: MTK,
    s5p_mfc: MFC,
    venus: VENUS,
    wave5: WAVE5,
}

#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn mtk_vcodec_keeps_a_drain_of_the_bare_streams() {
    rig::at_speed(MTK.module, 40, || bare_streams_get_through_a_source_change_inside_a_drain(&MTK));
}

#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn venus_keeps_a_drain_of_the_bare_streams() {
    rig::at_speed(VENUS.module, 40, || {
        bare_streams_get_through_a_source_change_inside_a_drain(&VENUS)
    });
}

#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn mtk_vcodec_keeps_a_buffer_size_that_the_caller_named() {
    let (device, wanted) = (MTK.open().0, Preferences::new([FourCc::H264]).coded_buffer_size(8192));
    device.negotiate(Direction::Output, &wanted).unwrap();
    let decoder = Decoder::start(&device, FourCc::H264, &[], 1).unwrap();
    let sent = decoder.send(&[0; 8193], Duration::ZERO, Duration::ZERO);
    fails(sent, ErrorKind::BufferTooSmall, &["8192", "coded_buffer_size"]);
}

#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn s5p_mfc_has_coded_buffers_but_no_coded_size() {
    let wanted = Preferences::new([FourCc::H264]).size(1920, 1080);
    let format = MFC.open().0.negotiate(Direction::Output, &wanted).unwrap().format();
    assert!(
        format.size() == Size::new(0, 0) && format.planes()[0].size_image() >= 1920 * 1080,
        "{format}"
    );
}

/// With an empty coded queue wave5 spins, and a minute later the kernel can panic.
#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn wave5_never_streams_without_a_header() {
    let counter = rig::parameter(WAVE5.module, "empty_inits");
    std::fs::write(&counter, "0").unwrap();
    for junk in [0, 2] {
        let decoder = Decoder::start(&WAVE5.open().0, FourCc::H264, &[], 1).unwrap();
        for _ in 0..junk {
            decoder.send(&[0x55; 700], Duration::ZERO, Duration::from_secs(1)).unwrap();
        }
        std::thread::sleep(Duration::from_millis(200));
        decoder.seek().unwrap();
    }
    assert_eq!(std::fs::read_to_string(&counter).unwrap(), "0\n");
    std::thread::sleep(PANIC_DELAY);
}

/// An SPS that the firmware cannot parse.
const DAMAGED_HEADER: [u8; 200] = {
    let mut packet = [0x55; 200];
    (packet[0], packet[1], packet[2], packet[3]) = (0, 0, 1, SPS);
    packet
};

#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn wave5_survives_a_damaged_header() {
    for continues in [true, false] {
        let mut player = Player::new(&WAVE5);
        player.decoder.send(&DAMAGED_HEADER, Duration::ZERO, TIMEOUT).unwrap();
        player.decoder.seek().unwrap();
        if continues {
            assert_eq!(player.play(&WAVE5.stream(SMALL, 0..3)), numbered(0..3, SMALL));
        }
    }
    std::thread::sleep(PANIC_DELAY);
}

#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn s5p_mfc_reports_that_a_damaged_header_is_fatal() {
    let decoder = Player::new(&MFC).decoder;
    decoder.send(&DAMAGED_HEADER, Duration::ZERO, TIMEOUT).unwrap();
    let ended = decoder.drain().and_then(|()| decoder.receive(TIMEOUT));
    fails(ended, ErrorKind::StreamFailed, &[]);
}

#[test]
#[ignore = "needs codec drivers: run scripts/test-codecs"]
fn wave5_is_not_given_new_buffers_in_the_middle_of_a_stream() {
    let (device, coded) = WAVE5.open();
    let decoder = Decoder::start(&device, coded, &[], 1).unwrap();
    for (packet, timestamp) in WAVE5.stream(SMALL, 0..2) {
        decoder.send(&packet, timestamp, TIMEOUT).unwrap();
    }
    let frame = decoder.receive(TIMEOUT).unwrap();
    drop(decoder);
    fails(CaptureStream::start(&device, 2), ErrorKind::Unsupported, &["previous stream's buffers"]);
    assert!(frame.is_some());
}
