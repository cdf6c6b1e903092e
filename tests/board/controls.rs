//! The controls of real drivers, and the other properties that they report.
#![forbid(unsafe_code)]

use crate::nodes::{nodes, open, DRIVERS};
use test_support::fails;
use test_support::v4l2_ctl::compare_controls;
use v4l2_mplane::*;

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn every_control_agrees_with_v4l2_ctl() {
    let mut count = 0;
    for (path, _) in DRIVERS.into_iter().flat_map(nodes) {
        let device = Device::open(&path).unwrap();
        count +=
            compare_controls(&path, &device.controls().unwrap(), |id| device.control_value(id));
    }
    assert!(count > 50, "{count}");
    println!("{count} controls agree");
}

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn rotation_is_rounded_and_changes_the_layout() {
    let rga = open("rockchip-rga", "");
    let change = rga.set_control(ControlId::ROTATE, 100).unwrap();
    assert!(change.is_adjusted() && change.changes_layout());
    assert_eq!(
        (change.to_string(), rga.control(ControlId::ROTATE).unwrap()),
        ("asked 100, got 90".into(), 90)
    );
}

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn a_stateless_decoder_is_refused_by_name() {
    fails(
        Decoder::start(&open("rkvdec", ""), FourCc::H264, &[], 1),
        ErrorKind::Unsupported,
        &["rkvdec is a stateless decoder"],
    );
    fails(
        OutputStream::start(&open("hantro-vpu", "vpu-dec"), 2),
        ErrorKind::Unsupported,
        &["stateless decoder"],
    );
}

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn a_decoder_that_patches_its_input_gets_a_copy_of_a_borrowed_frame() {
    let rig = test_support::rig::Rig::new(test_support::rig::WEBCAM);
    let (camera, decoder) = (rig.camera(), open("mxc-jpeg", "-dec"));
    camera.set(FourCc::GREY, 640, 360);
    let wanted = Preferences::new([FourCc::JPEG]).size(64, 64).coded_buffer_size(640 * 360);
    decoder.negotiate(Direction::Output, &wanted).unwrap();
    let frames = CaptureStream::start(&camera, 2).unwrap();
    let frame = frames.dequeue(test_support::rig::PATIENCE).unwrap();
    // vivid's own memory is scattered, which this driver rejects. Success therefore shows that the
    // frame was copied.
    DmaBufOutputStream::start(&decoder, 2).unwrap().queue(&frame).unwrap();
    assert!(DmaBufOutputStream::start(&decoder, 2).unwrap().queue(frame).is_err());
}
