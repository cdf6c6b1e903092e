//! The faults of negotiation that real drivers show.

use crate::nodes::{nodes, open};
use test_support::{fails, planes};
use v4l2_mplane::Direction::{Capture, Output};
use v4l2_mplane::*;

fn hantro_encoder() -> Device {
    open("hantro-vpu", "-enc")
}

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn the_raw_queue_sets_up_the_whole_encoder() {
    let encoder = hantro_encoder();
    // hantro crops to a multiple of four columns.
    for ((width, height), padded, visible) in [
        ((1280, 720), (1280, 720), (1280, 720)),
        ((1920, 1080), (1920, 1088), (1920, 1080)),
        ((1366, 770), (1376, 784), (1368, 770)),
    ] {
        let outcome = encoder
            .negotiate(Output, &Preferences::new([FourCc::NV12M]).size(width, height))
            .unwrap();
        assert_eq!((outcome.format().width(), outcome.format().height()), padded);
        assert_eq!(encoder.visible_rect(Output).unwrap(), Rect::new(0, 0, visible.0, visible.1));
        let coded = encoder.format(Capture).unwrap();
        assert!(coded.fourcc() == FourCc::JPEG && planes(&coded)[0].1 > width * height, "{coded}");
    }
    let again = encoder.negotiate(Output, &Preferences::new([FourCc::YUYV])).unwrap();
    assert_eq!(again.visible_rect(), Rect::new(0, 0, 1368, 770));

    let named = Preferences::new([FourCc::YUYV]).size(640, 480).coded_buffer_size(300_000);
    let outcome = encoder
        .negotiate(Output, &named.clone().coded_formats([FourCc::H264, FourCc::JPEG]))
        .unwrap();
    assert_eq!(
        outcome.adjustments(),
        [Adjustment::CodedFormat { asked: FourCc::H264, got: FourCc::JPEG }]
    );
    assert_eq!(planes(&encoder.format(Capture).unwrap())[0].1, 300_000);
    fails(
        encoder.negotiate(Output, &named.coded_formats([FourCc::H264])),
        ErrorKind::NoMatch,
        &["coded format H264", "substitutes JPEG"],
    );
}

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn a_camera_keeps_its_size_for_a_sink_that_only_pads() {
    let (camera, encoder) = (open("rkisp1", "mainpath"), hantro_encoder());
    let wanted = Preferences::new([FourCc::NV12M]).size(1920, 1080);
    let (source, sink) = camera.negotiate_with(&encoder, &wanted).unwrap();
    assert_eq!(
        (source.format().height(), sink.format().height(), sink.visible_rect().height),
        (1080, 1088, 1080)
    );
    assert_eq!(camera.format(Capture).unwrap(), source.format());
    assert!(planes(&sink.coded_format().unwrap())[0].1 > 1920 * 1080);
}

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn a_stride_that_follows_the_width_is_reached_by_a_wider_picture() {
    let camera = open("rkisp1", "mainpath");
    let wanted = Preferences::new([FourCc::NV12]).size(1920, 1080).stride_alignment(256);
    let format = camera.negotiate(Capture, &wanted).unwrap().format();
    assert_eq!((format.height(), planes(&format)[0].0), (1080, 2048));
}

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn colours_are_what_the_device_reports_afterwards() {
    for (path, _) in nodes("mtk-jpeg") {
        let codec = Device::open(path).unwrap();
        let fourcc = codec.formats(Output).unwrap()[0].fourcc();
        let request = FormatRequest::new(fourcc, 640, 480);
        assert_eq!(
            codec.set_format_exact(Output, &request).unwrap(),
            codec.format(Output).unwrap()
        );
        let outcome = codec.negotiate(Output, &Preferences::new([fourcc])).unwrap();
        assert_eq!(outcome.format().colorimetry().quantization(), Quantization::FULL_RANGE);
    }
}

#[test]
#[ignore = "needs the board guest: run scripts/test-board"]
fn chroma_has_its_own_stride_on_the_raspberry_pi() {
    let isp = open("pispbe", "output0");
    let wanted = Preferences::new([FourCc::YUV420M]).size(1920, 1080);
    for (wanted, expected) in
        [(wanted.clone(), [1920, 960, 960]), (wanted.stride_alignment(256), [2048, 1024, 1024])]
    {
        let layout = isp.negotiate(Capture, &wanted).unwrap().format().layout().unwrap();
        assert_eq!(layout.planes().iter().map(PlaneLayout::stride).collect::<Vec<_>>(), expected);
    }
}
