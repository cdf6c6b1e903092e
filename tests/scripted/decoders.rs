//! The scenarios of every decoder, on the imitations.

use crate::firmware::{open, Kind};
use std::ops::Range;
use std::time::Duration;
use test_support::scenarios::decoding::*;
use v4l2_mplane::{Colorspace, Component, Device, FourCc, Frame, Rect};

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
            test_support::decoder_scenarios!(imitated [] crate::firmware::Kind::$kind);
        })*
    };
}

imitations!(iris Iris amphion Amphion coda Coda meson_vdec Meson mxc_jpeg MxcJpeg raspberry_pi Pi);

#[test]
fn colours_change_inside_a_drain() {
    for kind in [Kind::Iris, Kind::Pi] {
        let packets =
            [kind.stream((640, 360), 97..100), kind.stream((640, 360), 100..102)].concat();
        assert_eq!(Player::new(&kind).play(&packets), numbered(97..102, (640, 360)));
    }
}

#[test]
fn the_streams_alone_get_through_a_drain_that_survives() {
    bare_streams_get_through_a_source_change_inside_a_drain(&Kind::MxcJpeg);
}
