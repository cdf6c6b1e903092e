//! Frames that no virtual driver makes, as RGB.

use crate::buffers::{buffer_in, with_buffers};
use crate::driver::*;
use std::os::unix::fs::FileExt;
use std::time::Duration;
use test_support::{fails, raw};
use v4l2_mplane::*;

fn frame(format: Raw, visible: Option<[u32; 4]>, bytes: &[u8]) -> Frame {
    let length = bytes.len() as u32;
    let driver = with_buffers(Driver::obliging()).on(DQBUF, move |_, words| {
        buffer_in(words).1.bytesused = length;
        Ok(())
    });
    let (file, _) =
        driver.with(|state| (state.format, state.compose) = (format, visible)).install();
    file.write_all_at(bytes, 0).unwrap();
    CaptureStream::start(&Device::from_fd(file.into()).unwrap(), 1)
        .unwrap()
        .dequeue(Duration::ZERO)
        .unwrap()
}

#[test]
fn tiles_convert_and_a_rectangle_may_split_their_chroma() {
    // Four tiles of luma, each counting its 16 samples, and two of grey chroma.
    let bytes: Vec<u8> = (0..64).chain([128; 32]).collect();
    let format = Raw { quantization: 1, ..raw(FourCc::NV12_4L4, 8, 8, &[(8, 96)]) };
    let rgb = frame(format, Some([3, 3, 2, 2]), &bytes).to_rgb().unwrap();
    assert_eq!(rgb, [15, 28, 35, 48].map(|grey| [grey; 3]).concat());
    let (mut grey, target) = ([0; 4], Format::minimal(FourCc::GREY, 2, 2, 1).unwrap());
    let mut image = ImageMut::new(&target, [&mut grey[..]]).unwrap();
    frame(format, Some([3, 3, 2, 2]), &bytes)
        .convert_into(&mut image, Colorimetry::default())
        .unwrap();
    assert_eq!(grey, [15, 28, 35, 48]);
    fails(frame(format, None, &bytes[..20]).to_rgb(), ErrorKind::ShortFrame, &[]);
}

#[test]
fn a_false_or_huge_jpeg_is_an_error() {
    let header = |side: u16| {
        let [high, low] = side.to_be_bytes();
        let table = [&b"\xff\xd8\xff\xdb\0\x43\0"[..], &[1; 64]].concat();
        [
            &table[..],
            b"\xff\xc0\0\x0b\x08",
            &[high, low, high, low],
            b"\x01\x01\x11\0\xff\xda\0\x08\x01\x01\0\0\x3f\0\x2b\xff\xd9",
        ]
        .concat()
    };
    let decode = |side: u32, bytes: &[u8]| {
        frame(raw(FourCc::MJPEG, side, side, &[(0, 1000)]), None, bytes).to_rgb()
    };
    if !cfg!(feature = "jpeg") {
        return drop(fails(decode(8, &header(8)), ErrorKind::Unsupported, &["`jpeg` feature"]));
    }
    // One block with no coefficients, in the standard Huffman tables, is middle grey.
    assert_eq!(decode(8, &header(8)).unwrap(), [128; 8 * 8 * 3]);
    let (mut nv12, target) = ([0; 96], Format::minimal(FourCc::NV12, 8, 8, 1).unwrap());
    let grey = frame(raw(FourCc::MJPEG, 8, 8, &[(0, 1000)]), None, &header(8));
    grey.convert_into(
        &mut ImageMut::new(&target, [&mut nv12[..]]).unwrap(),
        Colorimetry::default(),
    )
    .unwrap();
    assert_eq!(nv12[..], [&[126; 64][..], &[128; 32]].concat());
    fails(decode(8, &header(30_000)), ErrorKind::CorruptFrame, &["claims to be 30000x30000"]);
    fails(decode(20_000, &header(20_000)), ErrorKind::CorruptFrame, &["cannot be a picture"]);
    fails(decode(8, b"not a picture"), ErrorKind::CorruptFrame, &["does not start"]);
}

#[test]
fn a_frame_without_a_monotonic_timestamp_has_no_age() {
    assert_eq!(frame(raw(FourCc::GREY, 2, 2, &[(2, 4)]), None, &[0; 4]).age(), None);
}

#[cfg(not(feature = "jpeg"))]
#[test]
fn without_the_jpeg_feature_a_camera_says_so_before_it_waits() {
    let (mut camera, driver) = jpeg_camera(8, &[]);
    let result = camera.next_rgb(&mut Vec::new(), Duration::from_secs(9));
    fails(result, ErrorKind::Unsupported, &["`jpeg` feature"]);
    assert!(!driver.state().log.contains(&DQBUF));
}

/// The rig's webcam has only one picture, and that does not end in zeros.
#[cfg(feature = "jpeg")]
#[test]
fn a_jpeg_without_an_end_marker_may_end_in_zeros_and_may_be_padded() {
    // With the standard tables, a flat luma block is 001010 and a flat chroma block is 0000. Four
    // such units of 4:4:4 make seven bytes.
    let scan = [0x28, 0x00, 0xa0, 0x02, 0x80, 0x0a, 0x00];
    let next_rgb = |scan: &[u8], padding: usize| {
        let jpeg = [
            &b"\xff\xd8\xff\xdb\0\x43\0"[..],
            &[1; 64],
            b"\xff\xc0\0\x11\x08\0\x10\0\x10\x03\x01\x11\0\x02\x11\0\x03\x11\0",
            b"\xff\xda\0\x0c\x03\x01\0\x02\x11\x03\x11\0\x3f\0",
            scan,
            &vec![0; padding],
        ];
        let mut rgb = Vec::new();
        jpeg_camera(16, &jpeg.concat()).0.next_rgb(&mut rgb, Duration::ZERO).map(|_| rgb)
    };
    for padding in [0, 1, 500] {
        assert_eq!(next_rgb(&scan, padding).unwrap(), [128; 16 * 16 * 3]);
    }
    fails(next_rgb(&scan[..1], 500), ErrorKind::TimedOut, &["cannot decode the JPEG"]);
}

/// A square camera whose every frame has these bytes.
fn jpeg_camera(side: u32, bytes: &[u8]) -> (Camera, Handle) {
    let length = bytes.len() as u32;
    let driver = with_buffers(Driver::obliging()).on(DQBUF, move |_, words| {
        buffer_in(words).1.bytesused = length;
        Ok(())
    });
    let (file, driver) = driver.install();
    file.write_all_at(bytes, 0).unwrap();
    let path = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&file));
    (Camera::open(path, &Preferences::new([FourCc::MJPEG]).size(side, side)).unwrap(), driver)
}
