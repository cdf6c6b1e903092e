//! The scenarios of every decoder, on the imitations.

use crate::common::fails;
use crate::firmware::{open, Kind};
use crate::scenarios::{numbered, Packet, Player, Seen, Subject};
use std::ops::Range;
use std::time::Duration;
use v4l2_mplane::*;

const TIMEOUT: Duration = Duration::from_secs(20);

/// Frames from 100 on are BT.2020, and the others Rec. 709.
fn colorspace(number: u64) -> Colorspace {
    if number < 100 {
        Colorspace::REC709
    } else {
        Colorspace::BT2020
    }
}

impl Subject for Kind {
    fn open(&self) -> (Device, FourCc) {
        (open(*self), FourCc::H264)
    }

    fn stream(&self, (width, height): (u32, u32), numbers: Range<u64>) -> Vec<Packet> {
        let first = numbers.start;
        let packet = |number: u64| {
            let is_key = (number - first) % 5 == 0;
            let mut bytes = vec![
                if is_key { b'K' } else { b'P' },
                number as u8,
                u32::from(colorspace(number)) as u8,
            ];
            bytes.extend([width, height].iter().flat_map(|&length| (length as u16).to_le_bytes()));
            bytes.resize(if is_key { 900_000 } else { 3000 }, 0);
            (bytes, Duration::from_secs(number))
        };
        numbers.map(packet).collect()
    }

    fn identify(&self, frame: &Frame) -> Seen {
        let (number, Rect { width, height, .. }) =
            (frame.timestamp().as_secs(), frame.visible_rect());
        assert_eq!(frame.image().unwrap().sample(Component::Y, 0, 0), Some(number as u16));
        assert_eq!(frame.format().colorimetry().colorspace(), colorspace(number));
        (number, (width, height))
    }

    fn follows_changes(&self) -> bool {
        *self != Kind::Coda
    }
}

macro_rules! imitations {
    ($($name:ident $kind:ident)*) => {
        $(mod $name {
            crate::scenarios!([] crate::firmware::Kind::$kind);
        })*
    };
}

imitations!(mtk_vcodec Mtk venus Venus iris Iris s5p_mfc Mfc wave5 Wave5 amphion Amphion coda Coda
    meson_vdec Meson mxc_jpeg MxcJpeg raspberry_pi Pi);

#[test]
fn colours_change_inside_a_drain() {
    for kind in [Kind::Venus, Kind::Iris, Kind::Pi] {
        let packets =
            [kind.stream((640, 360), 97..100), kind.stream((640, 360), 100..102)].concat();
        assert_eq!(Player::new(&kind).play(&packets), numbered(97..102, (640, 360)));
    }
}

#[test]
fn a_size_that_the_caller_named_is_kept() {
    let device = open(Kind::Mtk);
    device
        .negotiate(Direction::Output, &Preferences::new([FourCc::H264]).coded_buffer_size(8192))
        .unwrap();
    let decoder = Decoder::start(&device, FourCc::H264, &[], 1).unwrap();
    fails(
        decoder.send(&[0; 8193], Duration::ZERO, TIMEOUT),
        ErrorKind::BufferTooSmall,
        &["8192", "coded_buffer_size"],
    );
}

#[test]
fn the_streams_alone_get_through_a_drain_that_survives() {
    for kind in [Kind::Mtk, Kind::Venus, Kind::MxcJpeg] {
        let device = open(kind);
        device.negotiate(Direction::Output, &Preferences::new([FourCc::H264])).unwrap();
        let input = OutputStream::start(&device, 2).unwrap();
        for (packet, _) in [kind.stream((160, 96), 0..1), kind.stream((320, 96), 1..2)].concat() {
            let mut buffer = input.acquire(TIMEOUT).unwrap();
            buffer.write_payload(0, &packet).unwrap();
            buffer.queue().unwrap();
        }
        device.wait_for_source_change(TIMEOUT).unwrap();
        for (width, end) in [(160, ErrorKind::SourceChanged), (320, ErrorKind::EndOfStream)] {
            let frames = CaptureStream::start(&device, 2).unwrap();
            device.drain().unwrap();
            if width == 160 {
                fails(device.drain(), ErrorKind::Busy, &["in progress"]);
            }
            assert_eq!(frames.dequeue(TIMEOUT).unwrap().format().width(), width);
            fails(frames.dequeue(TIMEOUT), end, &[]);
        }
    }
}
