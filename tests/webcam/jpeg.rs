//! `next_rgb` on damaged and unusual JPEGs.

use crate::plug::{Webcam, RGB_BARS};
use crate::streaming::has_bars;
use std::time::Duration;
use test_support::fails;
use test_support::rig::PATIENCE;
use v4l2_mplane::*;

fn open(webcam: &Webcam) -> Camera {
    Camera::open(&webcam.path, &Preferences::new([FourCc::MJPEG]).size(320, 180).frame_rate(15))
        .unwrap()
}

/// Checks every row, because lost bytes spoil only the lower part of a picture.
fn next_picture(camera: &mut Camera) -> Size {
    let mut rgb = Vec::new();
    let size = camera.next_rgb(&mut rgb, PATIENCE).unwrap();
    assert_eq!(rgb.len() as u32, size.width * size.height * 3);
    for row in rgb.chunks(size.width as usize * 3) {
        has_bars(row, Size::new(size.width, 1), RGB_BARS);
    }
    size
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn frames_that_do_not_decode_are_skipped_and_counted() {
    let webcam = Webcam::new("");
    for fault in ["gap=2", "gap=0 nosoi=2", "nosoi=0 short=2", "noeoi=1"] {
        webcam.set(fault);
        let mut camera = open(&webcam);
        assert_eq!([(); 6].map(|()| next_picture(&mut camera)), [Size::new(320, 180); 6]);
        assert!(camera.skipped_frames() >= 1, "{fault}");
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn lost_bytes_are_a_corrupt_frame_and_a_timeout_says_so() {
    let webcam = Webcam::new("gap=1");
    let mut camera = open(&webcam);
    fails(camera.next_frame(PATIENCE).unwrap().to_rgb(), ErrorKind::CorruptFrame, &[]);
    let result = camera.next_rgb(&mut Vec::new(), Duration::from_secs(2));
    fails(result, ErrorKind::TimedOut, &["the last error was: cannot decode the JPEG"]);
    assert_eq!(camera.restarts(), 0);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn next_frame_skips_a_jpeg_without_a_start_marker() {
    let webcam = Webcam::new("nosoi=2");
    let mut camera = open(&webcam);
    (0..4).for_each(|_| crate::camera::shows_bars(&camera.next_frame(PATIENCE).unwrap()));
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn an_unusual_but_complete_jpeg_has_its_real_size() {
    let webcam = Webcam::new("");
    // 184 rows are 180 in whole blocks.
    for (oddity, height) in
        [("noeoi=1", 180), ("noeoi=0 rows=176", 176), ("rows=240", 240), ("rows=184", 180)]
    {
        webcam.set(oddity);
        let mut camera = open(&webcam);
        assert_eq!(next_picture(&mut camera), Size::new(320, height), "{oddity}");
    }
    webcam.set("rows=800");
    let result = open(&webcam).next_rgb(&mut Vec::new(), Duration::from_secs(2));
    fails(result, ErrorKind::TimedOut, &["claims to be 320x800"]);
}
