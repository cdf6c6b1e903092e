use test_support::rig::*;
use test_support::{fails, planes, strings};
use v4l2_mplane::Direction::{Capture, Output};
use v4l2_mplane::*;

fn ym24() -> Preferences {
    Preferences::new([FourCc::YUV444M])
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn the_webcam_trades_size_for_frame_rate() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    let state = || (camera.format(Capture).unwrap(), camera.frame_rate(Capture).unwrap());
    let before = state();
    let wanted = ym24().size(1920, 1080).min_frame_rate(60);
    let predicted = camera.try_negotiate(Capture, &wanted).unwrap();
    let impossible =
        Preferences::new([FourCc::P010, FourCc::YUV444M]).min_size(1920, 1080).min_frame_rate(200);
    let error = fails(
        camera.negotiate(Capture, &impossible),
        ErrorKind::NoMatch,
        &["P010 1920x1080: the driver substitutes YUYV"],
    );
    assert!(error.rejections().iter().any(|lost| lost.size() == Size::new(3840, 2160)
        && lost.reason().contains("below the minimum of 200 fps")));
    assert_eq!(state(), before);

    let outcome = camera.negotiate(Capture, &wanted).unwrap();
    // On Linux 6.1 only the smallest size reaches 60 fps, and 7.3 has one more that does.
    let size = match camera.capabilities().version() {
        version if version < (6, 2, 0) => "320x180",
        _ if camera.v4l2_ctl("--list-framesizes YM24").contains("1280x960") => "1280x960",
        _ => "1280x720",
    };
    assert_eq!(strings(outcome.adjustments()), [format!("size: asked 1920x1080, got {size}")]);
    assert_eq!(state(), (outcome.format(), Some(60.into())));
    assert_eq!(outcome, predicted);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn alignment_holds_on_discrete_stepwise_and_single_planar_nodes() {
    for (parameters, size, expected) in [
        (WEBCAM, (640, 360), &[768; 3][..]),
        (WEBCAM, (1400, 800), &[1280; 3]),
        (HDMI, (1000, 700), &[1024; 3]),
        (SINGLE, (640, 360), &[768]),
    ] {
        let rig = Rig::new(parameters);
        let wanted = Preferences::new([FourCc::YUV444M, FourCc::NV12M])
            .or_twins()
            .size(size.0, size.1)
            .stride_alignment(256);
        let format = rig.camera().negotiate(Capture, &wanted).unwrap().format();
        assert_eq!(planes(&format).iter().map(|plane| plane.0).collect::<Vec<_>>(), expected);
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn the_picture_fills_the_frame_after_a_smaller_format() {
    let rig = Rig::new(HDMI);
    let camera = rig.camera();
    let corner = || {
        let stream = CaptureStream::start(&camera, 2).unwrap();
        stream.dequeue(PATIENCE).unwrap().image().unwrap().sample(Component::Cb, 639, 359)
    };
    camera.set(FourCc::YUV444M, 333, 77);
    camera.set(FourCc::YUV444M, 640, 360);
    assert_eq!((camera.visible_rect(Capture).unwrap().height, corner()), (77, Some(0)));
    let outcome = camera.negotiate(Capture, &ym24().size(640, 360)).unwrap();
    assert_eq!((outcome.visible_rect(), corner()), (Rect::new(0, 0, 640, 360), Some(128)));
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn hdmi_capture_negotiates_with_hdmi_output() {
    let rig = Rig::new(HDMI);
    let (camera, display) = (rig.camera(), rig.display());
    let colors = Colorimetry::new(Colorspace::BT2020);
    display.set(FourCc::YUV444M, 400, 200);
    let (source, sink) = camera
        .negotiate_with(&display, &ym24().size(1200, 700).stride_alignment(256).colorimetry(colors))
        .unwrap();
    for format in [camera.format(Capture).unwrap(), display.format(Output).unwrap(), sink.format()]
    {
        assert_eq!(
            (format.size(), planes(&format), format.colorimetry()),
            (Size::new(1200, 700), vec![(1280, 896000); 3], colors)
        );
    }
    assert_eq!(
        [source.visible_rect(), display.visible_rect(Output).unwrap()],
        [Rect::new(0, 0, 1200, 700); 2]
    );

    // vivid's output has no choice of range.
    let full = ym24().colorimetry(colors.with_quantization(Quantization::FULL_RANGE));
    let (_, sink) = camera.negotiate_with(&display, &full).unwrap();
    assert_eq!(strings(sink.adjustments()), ["quantization: asked Full Range, got Default"]);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn both_queues_of_a_codec_have_formats() {
    let rig = Rig::new(WEBCAM);
    let (encoder, decoder) = (rig.encoder(), rig.decoder());
    assert!(
        encoder.capabilities().is_memory_to_memory()
            && encoder.capabilities().is_multi_planar(Output)
    );
    let raw = encoder
        .negotiate(Output, &Preferences::new([FourCc::YUV444M, FourCc::NV24]).size(801, 601))
        .unwrap()
        .format();
    assert_eq!((raw.fourcc(), raw.size()), (FourCc::NV24, Size::new(808, 608)),);
    assert_eq!(encoder.visible_rect(Output).unwrap(), Rect::new(0, 0, 801, 601));
    let coded = encoder.format(Capture).unwrap();
    assert_eq!((coded.fourcc(), coded.size()), (FourCc::FWHT, raw.size()));
    assert!(encoder.formats(Capture).unwrap()[0]
        .flags()
        .contains(FormatDescriptionFlags::COMPRESSED));

    // vicodec ignores a client's size.
    let own =
        planes(&decoder.try_format(Output, &FormatRequest::new(FourCc::FWHT, 640, 480)).unwrap())
            [0]
        .1;
    let request = FormatRequest::new(FourCc::FWHT, 640, 480).size_images([100_000]);
    let granted = decoder.set_format(Output, &request).unwrap();
    assert_eq!(
        request.adjustments(&granted),
        [Adjustment::SizeImage { plane: 0, asked: 100_000, got: own }]
    );
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_camera_negotiates_with_the_encoder_or_says_why_not() {
    let rig = Rig::new(WEBCAM);
    let (camera, encoder) = (rig.camera(), rig.encoder());
    let (source, sink) = camera
        .negotiate_with(&encoder, &Preferences::new([FourCc::YUV444M, FourCc::NV24]).size(320, 180))
        .unwrap();
    assert_eq!(
        (source.format().fourcc(), source.format().size()),
        (FourCc::NV24, Size::new(640, 360))
    );
    assert_eq!(
        (sink.format(), encoder.format(Output).unwrap()),
        (source.format(), source.format())
    );
    // For 4:2:0 the encoder's step is 16, so it does not accept the camera's 640x360.
    let (source, _) =
        camera.negotiate_with(&encoder, &Preferences::new([FourCc::NV12]).size(640, 360)).unwrap();
    assert_eq!(source.format().size(), Size::new(640, 480));
    let padded = Preferences::new([FourCc::NV24]).exact_size(640, 360).stride_alignment(256);
    fails(
        camera.negotiate_with(&encoder, &padded),
        ErrorKind::NoMatch,
        &["the source produces 768 and the sink needs 640"],
    );
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn another_programs_name_is_rejected_with_the_kernels() {
    let rig = Rig::new(WEBCAM);
    let wanted = Preferences::new(["i420".parse().unwrap()]);
    let error = rig.camera().negotiate(Direction::Capture, &wanted).unwrap_err();
    assert!(error.rejections()[0].reason().contains("YUV420"), "{error}");
}
