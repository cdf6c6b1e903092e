//! Negotiation between two devices.

use crate::driver::*;
use test_support::{fails, planes, strings};
use v4l2_mplane::*;

fn aligning(capabilities: u32, alignment: u32) -> Driver {
    Driver::new(capabilities, move |format, _| {
        fill(format, alignment);
        Ok(())
    })
}

fn wanted() -> Preferences {
    Preferences::new([FourCc::YUV420M, FourCc::NV12]).size(800, 600)
}

fn pair(source: Driver, sink: Driver) -> Result<(Negotiated, Negotiated), Error> {
    source.open().0.negotiate_with(&sink.open().0, &wanted())
}

#[test]
fn strides_rise_until_both_accept_them() {
    let (source, sink) = pair(aligning(CAPTURE, 64), aligning(OUTPUT, 96)).unwrap();
    assert_eq!(planes(&source.format())[0].0, 960);
    assert_eq!(planes(&source.format()), planes(&sink.format()));
}

#[test]
fn the_sinks_format_and_size_count_and_it_gets_the_colorimetry_and_rate() {
    let camera =
        Driver::changing(CAPTURE, |format| (format.colorspace, format.quantization) = (3, 1));
    let encoder = Driver::changing(OUTPUT, |format| {
        (format.pixelformat, format.height) = (FourCc::NV12.into(), format.height.min(400))
    });
    let (source, sink) = pair(
        camera.with(|state| state.rate = Some([30, 1])),
        encoder.with(|state| state.rate = Some([1, 1])),
    )
    .unwrap();
    assert_eq!(
        (source.format().fourcc(), source.format().size()),
        (FourCc::NV12, Size::new(800, 400))
    );
    assert_eq!((sink.format(), sink.frame_rate()), (source.format(), Some(30.into())));
    assert_eq!(sink.format().colorimetry().quantization(), Quantization::FULL_RANGE);
}

#[test]
fn a_sink_that_wants_larger_buffers_is_reported() {
    let greedy = Driver::new(OUTPUT, |format, _| {
        fill(format, 1);
        format.plane_fmt[0].sizeimage += 6400;
        Ok(())
    });
    let (source, _) = pair(Driver::obliging(), greedy).unwrap();
    assert_eq!(strings(source.adjustments()), ["plane 0 buffer size: asked 486400, got 480000"]);
}

#[test]
fn disagreement_is_explained_and_changes_nothing() {
    let fixed = Driver::changing(CAPTURE, |format| {
        (format.width, format.height, format.plane_fmt) = (800, 600, Default::default())
    });
    let (camera, _) = fixed
        .with(|state| (state.format.width, state.format.plane_fmt[0].bytesperline) = (800, 800))
        .open();
    let before = camera.format(Direction::Capture).unwrap();
    let refuse = |sink: Driver, reason: &str| {
        fails(camera.negotiate_with(&sink.open().0, &wanted()), ErrorKind::NoMatch, &[reason]);
        assert_eq!(camera.format(Direction::Capture).unwrap(), before);
    };
    refuse(aligning(OUTPUT, 128), "strides: the source produces 800 and the sink needs 896");
    refuse(
        Driver::changing(OUTPUT, |format| format.width = 640),
        "size: the source produces 800x600 and the sink needs 640x600",
    );
    refuse(
        Driver::changing(OUTPUT, |format| format.pixelformat = FourCc::GREY.into()),
        "the sink needs GREY",
    );
    refuse(aligning(OUTPUT, 1).failing(TRY_FMT, libc::EINVAL), "at the sink, the driver refused");

    let (camera, _) = Driver::obliging().open();
    let before = camera.format(Direction::Capture).unwrap();
    fails(
        camera.negotiate_with(&aligning(OUTPUT, 1).failing(S_FMT, libc::EBUSY).open().0, &wanted()),
        ErrorKind::Busy,
        &["output"],
    );
    assert_eq!(camera.format(Direction::Capture).unwrap(), before);
}

#[test]
fn padding_that_moves_samples_needs_a_copy_or_another_format() {
    let negotiate = |wanted: Preferences| {
        let sink =
            Driver::changing(OUTPUT, |format| format.height = format.height.next_multiple_of(16));
        let sink = sink.with(|state| state.compose = Some([0, 0, 640, 480])).open().0;
        Driver::obliging().open().0.negotiate_with(&sink, &wanted)
    };
    let (source, sink) =
        negotiate(Preferences::new([FourCc::NV12]).or_twins().size(1920, 1080)).unwrap();
    assert_eq!((source.format().fourcc(), source.format().height()), (FourCc::NV12M, 1080));
    assert_eq!((sink.format().height(), sink.visible_rect().height), (1088, 1080));

    let nv12 = Preferences::new([FourCc::NV12]);
    fails(
        negotiate(nv12.clone().exact_size(1920, 1080)),
        ErrorKind::NoMatch,
        &["1920x1088", "a copy is needed"],
    );
    let (source, _) = negotiate(nv12.size(1920, 1080)).unwrap();
    let (size, padded) = (Size::new(1920, 1080), Size::new(1920, 1088));
    assert_eq!(
        source.adjustments(),
        [Adjustment::Size { asked: size, got: padded }, Adjustment::CopyNeeded { size, padded }]
    );
}
