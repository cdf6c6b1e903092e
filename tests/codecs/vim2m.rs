//! The kernel's virtual converter, which scales and converts with the multi-planar API.

use crate::rig::open;
use std::time::Duration;
use v4l2_mplane::*;

const TIMEOUT: Duration = Duration::from_secs(10);
const COLORS: [[u8; 3]; 4] = [[200, 40, 40], [40, 200, 40], [40, 40, 200], [220, 220, 220]];

/// The colour of a quarter of a picture. The colours move on by one quarter with each picture.
fn color(number: u32, x: u32, y: u32, size: Size) -> [u8; 3] {
    COLORS[(number + 2 * x / size.width + 2 * (2 * y / size.height)) as usize % 4]
}

#[test]
#[ignore = "needs the codec drivers: run scripts/test-codecs"]
fn frames_are_scaled_and_converted() {
    let large = Size::new(640, 360);
    for (fourcc, size) in
        [(FourCc::BGR24, Size::new(320, 180)), (FourCc::YUYV, Size::new(160, 120))]
    {
        let device = open("vim2m");
        let wanted =
            |fourcc, size: Size| Preferences::new([fourcc]).exact_size(size.width, size.height);
        device.negotiate(Direction::Output, &wanted(FourCc::RGB24, large)).unwrap();
        device.negotiate(Direction::Capture, &wanted(fourcc, size)).unwrap();
        let pictures = OutputStream::start(&device, 2).unwrap();
        let results = CaptureStream::start(&device, 2).unwrap();
        for number in 0..5 {
            let rgb: Vec<_> =
                (0..640 * 360).flat_map(|at| color(number, at % 640, at / 640, large)).collect();
            let mut picture = pictures.acquire(TIMEOUT).unwrap();
            picture.image_mut().unwrap().copy_from_tight(&rgb).unwrap();
            picture.set_timestamp(Duration::from_secs(number.into()));
            picture.queue().unwrap();

            let frame = results.dequeue(TIMEOUT).unwrap();
            assert_eq!((frame.format().size(), frame.timestamp().as_secs()), (size, number.into()));
            // The driver always computes BT.601, whichever colorspace it reports.
            let format = Format::minimal(FourCc::RGB24, size.width, size.height, 1).unwrap();
            let mut found = test_support::pixels::Picture::of(format, 1);
            found
                .image_mut()
                .convert_from(&frame.image().unwrap(), Colorimetry::default())
                .unwrap();
            for (x, y) in [
                (8, 8),
                (size.width - 8, 8),
                (8, size.height - 8),
                (size.width - 8, size.height - 8),
            ] {
                let pixel = &found.memory[0][3 * (y * size.width + x) as usize..][..3];
                let expected = color(number, x, y, size);
                assert!(
                    pixel.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 4),
                    "{fourcc}: {pixel:?}, not {expected:?}"
                );
            }
        }
    }
}
