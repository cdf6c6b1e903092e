//! Drivers whose replies differ from what they then do.

use crate::driver::*;
use test_support::{fails, strings};
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::*;

fn full_range() -> Colorimetry {
    Colorimetry::new(Colorspace::REC709).with_quantization(Quantization::FULL_RANGE)
}

#[test]
fn an_echoed_range_is_found_out_by_reading_back() {
    // uvcvideo
    let driver = || {
        Driver::obliging().on(G_FMT, |state, words| {
            *format_in(words) = Raw { quantization: 0, ..state.format };
            Ok(())
        })
    };
    let expected = ["quantization: asked Full Range, got Default"];
    let wanted = Preferences::new([FourCc::NV12]).colorimetry(full_range());
    assert_eq!(
        strings(driver().open().0.negotiate(Capture, &wanted).unwrap().adjustments()),
        expected
    );

    let device = driver().open().0;
    let before = device.format(Capture).unwrap();
    let request = FormatRequest::new(FourCc::NV12, 320, 240).colorimetry(full_range());
    let error = fails(device.set_format_exact(Capture, &request), ErrorKind::Adjusted, &[]);
    assert_eq!(strings(error.adjustments()), expected);
    assert_eq!(device.format(Capture).unwrap(), before);
}

#[test]
fn a_stored_colour_counts_only_with_its_flag() {
    // rkcif has none of the flags.
    for (flags, expected) in [
        (
            0,
            &[
                "colorspace: asked Rec. 709, got sRGB",
                "quantization: asked Full Range, got Default",
            ][..],
        ),
        (0x100, &["colorspace: asked Rec. 709, got sRGB"]),
        (0x120, &[]),
    ] {
        let open = || {
            Driver::obliging()
                .formats(&[(FourCc::NV12, flags)])
                .with(|state| state.format.colorspace = 8)
                .open()
                .0
        };
        let device = open();
        let outcome = device
            .negotiate(Capture, &Preferences::new([FourCc::NV12]).colorimetry(full_range()))
            .unwrap();
        assert_eq!(strings(outcome.adjustments()), expected);
        assert_eq!(outcome.format(), device.format(Capture).unwrap());
        let request = FormatRequest::new(FourCc::NV12, 320, 240).colorimetry(full_range());
        assert_eq!(open().set_format_exact(Capture, &request).is_ok(), expected.is_empty());
    }
}

#[test]
fn an_echoed_frame_rate_is_no_frame_rate() {
    // gspca
    let echoing = |capabilities| {
        Driver::changing(capabilities, |_| ())
            .on(S_PARM, |_, _| Ok(()))
            .on(G_PARM, |_, _| Ok(()))
            .open()
            .0
    };
    fails(echoing(CAPTURE).set_frame_rate(Capture, 240), ErrorKind::Unsupported, &["frame rate"]);
    let outcome = echoing(CAPTURE)
        .negotiate(Capture, &Preferences::new([FourCc::NV12]).min_frame_rate(240))
        .unwrap();
    assert_eq!(strings(outcome.adjustments()), ["frame rate: asked 240 fps, got no answer"]);
    assert_eq!(echoing(OUTPUT).set_frame_rate(Direction::Output, 240).unwrap(), 240.into());
}

#[test]
fn trying_can_be_busy() {
    // ipu6
    let (device, driver) = Driver::obliging().failing(TRY_FMT, libc::EBUSY).open();
    let wanted = Preferences::new([FourCc::NV12]);
    fails(device.try_negotiate(Capture, &wanted), ErrorKind::Busy, &["VIDIOC_TRY_FMT"]);
    fails(device.negotiate(Capture, &wanted), ErrorKind::Busy, &["VIDIOC_TRY_FMT"]);
    assert!(!driver.state().log.contains(&S_FMT));
}
