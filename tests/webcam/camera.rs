//! `Camera`, RGB, metadata and extension units on the real driver.

use crate::plug::{Webcam, RGB_BARS};
use crate::streaming::{has_bars, start};
use std::time::Duration;
use test_support::fails;
use test_support::rig::PATIENCE;
use v4l2_mplane::*;

#[track_caller]
pub fn shows_bars(frame: &Frame) {
    has_bars(&frame.to_rgb().unwrap(), frame.visible_rect().size(), RGB_BARS);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn the_rate_chooses_jpeg_and_either_gives_rgb() {
    for settings in ["", "nodht=1"] {
        let webcam = Webcam::new(settings);
        for (height, fourcc) in [(360, FourCc::YUYV), (720, FourCc::MJPEG)] {
            let wanted = Preferences::any().size(height * 16 / 9, height).frame_rate(30);
            let frame = Camera::open(&webcam.path, &wanted).unwrap().next_frame(PATIENCE).unwrap();
            assert_eq!((frame.format().fourcc(), frame.format().height()), (fourcc, height));
            if cfg!(feature = "jpeg") || fourcc == FourCc::YUYV {
                shows_bars(&frame);
            } else {
                fails(frame.to_rgb(), ErrorKind::Unsupported, &["`jpeg` feature"]);
            }
        }
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn a_cut_jpeg_is_an_error_and_a_camera_passes_over_it() {
    let webcam = Webcam::new("short=2");
    if cfg!(feature = "jpeg") {
        let stream = start(&webcam.open(), FourCc::MJPEG);
        let cut = (0..6).find_map(|_| stream.dequeue(PATIENCE).unwrap().to_rgb().err());
        fails(Err::<(), _>(cut.unwrap()), ErrorKind::CorruptFrame, &["cut off"]);
    }
    let mut camera =
        Camera::open(&webcam.path, &Preferences::new([FourCc::MJPEG]).size(320, 180)).unwrap();
    assert!((0..4).all(|_| camera
        .next_frame(PATIENCE)
        .unwrap()
        .payload(0)
        .unwrap()
        .ends_with(&[0xff, 0xd9])));
    assert!(camera.skipped_frames() >= 2);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn it_waits_for_the_same_camera_and_sets_it_again() {
    let webcam = Webcam::new("serial=ONE");
    let mut camera = Camera::open(&webcam.path, &Preferences::any().size(320, 180)).unwrap();
    camera.set_control(ControlId::BRIGHTNESS, 40).unwrap();
    // These are an older kernel's names, and the exposure time comes before its mode.
    assert!(camera
        .apply_settings(&"exposure_absolute=300,exposure_auto=Manual Mode".parse().unwrap())
        .unwrap()
        .is_empty());
    let (held, settings) = (camera.next_frame(PATIENCE).unwrap(), camera.save_settings().unwrap());

    drop(webcam);
    let other = Webcam::new("serial=TWO");
    let lost = (0..9).find_map(|_| camera.next_frame(Duration::from_millis(400)).err());
    fails(Err::<(), _>(lost.unwrap()), ErrorKind::Disconnected, &["ONE", "is missing"]);
    assert_ne!(other.open().control(ControlId::BRIGHTNESS).unwrap(), 40);

    let _again = Webcam::on_port(1, "serial=ONE");
    let frame = camera.next_frame(PATIENCE).unwrap();
    assert_eq!((frame.format(), camera.save_settings().unwrap()), (held.format(), settings));
    shows_bars(&frame);
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn metadata_matches_its_frames() {
    let webcam = Webcam::new("");
    let device = webcam.open();
    let nodes = device.metadata_nodes().unwrap();
    assert!(nodes.len() == 1 && nodes[0].path().to_str() == Some(&webcam.metadata));
    let blocks = MetadataStream::start(&Device::open(nodes[0].path()).unwrap(), 8).unwrap();
    let stream = start(&device, FourCc::YUYV);
    let frames = [(); 3].map(|()| stream.dequeue(PATIENCE).unwrap());
    for _ in 0..2 {
        let block = blocks.dequeue(PATIENCE).unwrap();
        let frame = frames.iter().find(|frame| frame.sequence() == block.sequence()).unwrap();
        assert!(
            frame.timestamp() == block.timestamp() && block.data().len() >= 12,
            "{block:?} {frame:?}"
        );
    }
}

#[test]
#[ignore = "needs the webcam: run scripts/test-webcam"]
fn extension_units_are_read_and_set() {
    let webcam = Webcam::new("");
    let device = webcam.open();
    let (lamp, version) =
        (device.extension_control(3, 1).unwrap(), device.extension_control(3, 2).unwrap());
    assert_eq!(
        (lamp.length(), lamp.flags().unwrap()),
        (2, ExtensionFlags::GET | ExtensionFlags::SET)
    );
    let values = [lamp.minimum(), lamp.maximum(), lamp.step(), lamp.default_value(), lamp.value()];
    assert_eq!(values.map(Result::unwrap), [[0, 0], [3, 0], [1, 0], [2, 0], [2, 0]]);
    lamp.set(&[1, 0]).unwrap();
    assert_eq!((lamp.value().unwrap(), version.value().unwrap()), (vec![1, 0], vec![1, 2, 3, 4]));
    fails(lamp.set(&[1]), ErrorKind::InvalidInput, &["2 bytes, not 1"]);
    fails(version.set(&[0; 4]), ErrorKind::Refused, &["control 2 of extension unit 3"]);
    fails(device.extension_control(9, 1), ErrorKind::Unsupported, &["no such unit"]);
}
