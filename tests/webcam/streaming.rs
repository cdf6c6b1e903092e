//! Frames through the real driver.

use crate::plug::{Webcam, RGB_BARS, YUV_BARS};
use test_support::fails;
use test_support::rig::{bars, PATIENCE};
use v4l2_mplane::*;

pub fn start(device: &Device, fourcc: FourCc) -> CaptureStream {
    device.negotiate(Direction::Capture, &Preferences::new([fourcc]).exact_size(320, 180)).unwrap();
    CaptureStream::start(device, 4).unwrap()
}

/// Asserts that tight RGB has the bars, in the middle of each on the first and the last row.
#[track_caller]
pub fn has_bars(rgb: &[u8], size: Size, bars: [[u8; 3]; 8]) {
    let (width, height) = (size.width as usize, size.height as usize);
    assert_eq!(rgb.len(), width * height * 3);
    for (y, bar) in [0, height - 1].into_iter().flat_map(|y| (0..8).map(move |bar| (y, bar))) {
        let pixel = &rgb[(y * width + (2 * bar + 1) * width / 16) * 3..][..3];
        assert!(
            pixel.iter().zip(bars[bar]).all(|(found, bar)| found.abs_diff(bar) <= 3),
            "bar {bar} is {pixel:?}"
        );
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn known_pictures_arrive_in_every_format() {
    for transport in ["rich=1", "rich=1 iso=1"] {
        let webcam = Webcam::new(transport);
        let device = webcam.open();
        for fourcc in [FourCc::YUYV, FourCc::NV12] {
            let stream = start(&device, fourcc);
            let frames = [(); 3].map(|()| stream.dequeue(PATIENCE).unwrap());
            assert_eq!(frames.each_ref().map(|frame| bars(&frame.image().unwrap())), [YUV_BARS; 3]);
            // The camera numbers its pictures.
            let numbers = frames.map(|frame| {
                u32::from_le_bytes(frame.payload(0).unwrap()[..4].try_into().unwrap())
            });
            assert!(numbers[0] != numbers[1] && numbers[1] != numbers[2], "{numbers:?}");
        }
        for has_tables in [true, false] {
            webcam.set(&format!("nodht={}", u8::from(!has_tables)));
            let frame = start(&device, FourCc::MJPEG).dequeue(PATIENCE).unwrap();
            let jpeg = frame.payload(0).unwrap();
            assert_eq!(jpeg.windows(2).any(|marker| marker == [0xff, 0xc4]), has_tables);
            let rgb = zune_jpeg::JpegDecoder::new(std::io::Cursor::new(jpeg)).decode().unwrap();
            has_bars(&rgb, Size::new(320, 180), RGB_BARS);
            fails(frame.image(), ErrorKind::NotLinear, &["MJPEG (MJPG) is compressed"]);
        }
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn broken_frames_are_dropped_or_called_corrupt() {
    for transport in ["", "iso=1"] {
        let webcam = Webcam::new(transport);
        let device = webcam.open();
        for (fourcc, fault) in [(FourCc::MJPEG, "short=0 err=3"), (FourCc::YUYV, "err=0 short=3")] {
            webcam.set(fault);
            let stream = start(&device, fourcc);
            let (mut corrupt, mut dropped) = (0, 0);
            for _ in 0..9 {
                let frame = stream.dequeue(PATIENCE).unwrap();
                dropped += frame.dropped_before();
                if frame.is_corrupt() {
                    fails(frame.image(), ErrorKind::CorruptFrame, &[]);
                    corrupt += 1;
                } else if fourcc == FourCc::YUYV {
                    assert_eq!(bars(&frame.image().unwrap()), YUV_BARS);
                }
            }
            // Linux 6.12 drops these frames, and later kernels deliver them.
            let seen = if device.capabilities().version() < (6, 14, 0) { dropped } else { corrupt };
            assert!(seen > 0, "{fault}: {corrupt} corrupt and {dropped} dropped");
        }
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn unplugging_ends_a_wait_and_leaves_held_frames_whole() {
    for transport in ["", "iso=1"] {
        let webcam = Webcam::new(transport);
        let stream = start(&webcam.open(), FourCc::YUYV);
        let held = stream.dequeue(PATIENCE).unwrap();
        let copy = held.payload(0).unwrap().to_vec();
        (0..6).for_each(|_| drop(stream.dequeue(PATIENCE).unwrap()));
        webcam.set("unplug");
        fails(
            (0..20).try_for_each(|_| stream.dequeue(PATIENCE).map(drop)),
            ErrorKind::Disconnected,
            &[],
        );
        assert!(held.payload(0).unwrap() == copy);
    }
}

#[cfg(feature = "jpeg")]
#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_jpeg_converts_to_yuv_rgb_and_grey() {
    use test_support::pixels::Picture;
    let webcam = Webcam::new("rich=1");
    let frame = start(&webcam.open(), FourCc::MJPEG).dequeue(PATIENCE).unwrap();
    let convert = |fourcc, colorimetry| {
        let mut target = Picture::random(fourcc, 320, 180, 1, 1);
        frame.convert_into(&mut target.image_mut(), colorimetry).unwrap();
        target
    };
    let plain = Colorimetry::default();
    has_bars(&convert(FourCc::RGB24, plain).memory[0], Size::new(320, 180), RGB_BARS);
    let (nv12, grey) = (convert(FourCc::NV12, plain), convert(FourCc::GREY, plain));
    for (bar, (found, expected)) in bars(&nv12.image()).into_iter().zip(YUV_BARS).enumerate() {
        assert!(
            found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 2),
            "bar {bar} is {found:?}"
        );
        let luma = grey.image().sample(Component::Y, 40 * bar as u32 + 20, 170).unwrap();
        assert!(luma.abs_diff((expected[0] - 16) * 255 / 219) <= 2, "bar {bar} is {luma}");
    }
}
