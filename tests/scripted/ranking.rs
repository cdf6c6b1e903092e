//! The preferences that change which candidate is chosen.

use crate::driver::*;
use test_support::{fails, strings};
use v4l2_mplane::Direction::Capture;
use v4l2_mplane::*;

/// YUYV goes to 640x480, and NV12 to 1920x1080.
fn webcam() -> Driver {
    let driver = Driver::new(CAPTURE, |format, _| {
        let yuyv = format.pixelformat == FourCc::YUYV.into();
        let (width, height) = if yuyv { (640, 480) } else { (1920, 1080) };
        (format.width, format.height) = (format.width.min(width), format.height.min(height));
        format.plane_fmt[0].bytesperline = format.width * if yuyv { 2 } else { 1 };
        fill(format, 1);
        Ok(())
    });
    driver.formats(&[
        (FourCc::MJPEG, 1),
        (FourCc::NV12_4L4, 0),
        (FourCc::YUYV, 0),
        (FourCc::NV12, 0),
    ])
}

fn chosen(driver: Driver, preferences: Preferences) -> String {
    let device = driver.open().0;
    let predicted = device.try_negotiate(Capture, &preferences).unwrap().format();
    let format = device.negotiate(Capture, &preferences).unwrap().format();
    assert_eq!(predicted, format);
    format!("{} {}", format.fourcc(), format.size())
}

#[test]
fn size_may_outrank_the_order_of_formats() {
    let both = || Preferences::new([FourCc::YUYV, FourCc::NV12]);
    assert_eq!(chosen(webcam(), both().size(1280, 720)), "YUYV 640x480");
    assert_eq!(chosen(webcam(), both().size(1280, 720).size_first()), "NV12 1280x720");
    assert_eq!(chosen(webcam(), both().size(320, 240).size_first()), "YUYV 320x240");
    assert_eq!(chosen(webcam(), both().largest_size()), "YUYV 640x480");
    assert_eq!(chosen(webcam(), both().largest_size().size_first()), "NV12 1920x1080");
}

#[test]
fn the_rate_may_outrank_the_order_of_formats_on_a_range() {
    let driver = || {
        webcam().with(|state| state.rate = Some([5, 1])).on(ENUM_RATES, |_, words| {
            let frames = if words[1] == FourCc::YUYV.into() { 5 } else { 30 };
            words[4..7].copy_from_slice(&[1, 1, frames]);
            (words[0] == 0).then_some(()).ok_or(libc::EINVAL)
        })
    };
    let both =
        |rate| Preferences::new([FourCc::YUYV, FourCc::NV12]).size(320, 240).frame_rate(rate);
    assert_eq!(chosen(driver(), both(30).size_first()), "YUYV 320x240");
    assert_eq!(chosen(driver(), both(30).picture_first()), "NV12 320x240");
    assert_eq!(chosen(driver(), both(5).picture_first()), "YUYV 320x240");
}

#[test]
fn the_largest_size_has_the_most_pixels() {
    let driver = Driver::changing(CAPTURE, |format| {
        if ![(4000, 100), (1000, 1000)].contains(&(format.width, format.height)) {
            (format.width, format.height) = (320, 240);
        }
    });
    let driver = driver.list(ENUM_SIZES, &[&[1, 4000, 100], &[1, 1000, 1000]]);
    assert_eq!(chosen(driver, Preferences::new([FourCc::GREY]).largest_size()), "GREY 1000x1000");
}

#[test]
fn any_format_with_a_view_comes_after_the_named_ones() {
    assert_eq!(chosen(webcam(), Preferences::new([]).or_any_linear()), "YUYV 640x480");
    assert_eq!(chosen(webcam(), Preferences::new([FourCc::NV12]).or_any_linear()), "NV12 640x480");
    assert_eq!(
        chosen(webcam(), Preferences::new([]).or_any_linear().min_size(800, 600)),
        "NV12 800x600"
    );
    let device = webcam().formats(&[(FourCc::MJPEG, 1)]).open().0;
    fails(
        device.negotiate(Capture, &Preferences::new([]).or_any_linear()),
        ErrorKind::NoMatch,
        &["no linear format"],
    );
}

#[test]
fn a_wished_for_rate_gets_the_nearest() {
    let negotiate = |preferences: Preferences| {
        let driver = webcam().with(|state| state.rate = Some([5, 1]));
        let device = driver.list(ENUM_RATES, &[&[1, 1, 60], &[1, 1, 25], &[1, 1, 15]]).open().0;
        let outcome = device.negotiate(Capture, &preferences).unwrap();
        assert_eq!(outcome.frame_rate(), device.frame_rate(Capture).unwrap());
        strings(outcome.adjustments()).concat()
    };
    let nv12 = || Preferences::new([FourCc::NV12]);
    assert_eq!(negotiate(nv12().frame_rate(25)), "");
    assert_eq!(negotiate(nv12().frame_rate(30)), "frame rate: asked 30 fps, got 25 fps");
    assert_eq!(negotiate(nv12().frame_rate(240)), "frame rate: asked 240 fps, got 60 fps");
    assert_eq!(
        negotiate(nv12().frame_rate(30).min_frame_rate(28)),
        "frame rate: asked 30 fps, got 60 fps"
    );
}

#[test]
fn a_long_list_of_formats_is_asked_about_in_proportion_or_refused() {
    let unknown = |count: u32| Preferences::new((0..count).map(|n| FourCc::from(0x4141_0000 + n)));
    let calls = |count| {
        let (device, driver) =
            Driver::changing(CAPTURE, |format| format.pixelformat = FourCc::GREY.into()).open();
        let error = device.negotiate(Capture, &unknown(count)).unwrap_err();
        let calls = driver.state().log.len();
        (error, calls)
    };
    let ((_, few), (error, many)) = (calls(128), calls(1024));
    assert!(many <= 8 * few, "{few} and {many}");
    assert!(error.rejections().len() == 1024 && error.to_string().len() < 2000, "{error}");
    let (error, none) = calls(1025);
    assert_eq!((error.kind(), none), (ErrorKind::InvalidInput, 0));
}

#[test]
fn grey_frames_do_not_turn_into_jpeg() {
    let driver = |fourccs: &[(FourCc, u32)]| {
        let driver = Driver::new(CAPTURE, |format, _| {
            let is_yuyv = format.pixelformat == FourCc::YUYV.into();
            (format.width, format.height) = if is_yuyv { (320, 240) } else { (1280, 720) };
            format.plane_fmt[0].bytesperline = format.width * if is_yuyv { 2 } else { 1 };
            fill(format, 1);
            Ok(())
        });
        driver.formats(fourccs)
    };
    let all = [(FourCc::MJPEG, 1), (FourCc::GREY, 0), (FourCc::YUYV, 0)];
    let any = || Preferences::any().picture_first();
    assert_eq!(chosen(driver(&all), any().size(1280, 720)), "GREY 1280x720");
    assert_eq!(chosen(driver(&all), any().largest_size()), "GREY 1280x720");
    assert_eq!(chosen(driver(&all[..2]), any().size(1920, 1080)), "GREY 1280x720");
    assert_eq!(chosen(driver(&all), any().min_size(640, 480)), "GREY 1280x720");
    assert_eq!(chosen(driver(&all), any().size(1920, 1080)), "YUYV 320x240");
}

#[test]
fn a_size_whose_rates_are_unknown_does_not_replace_the_current_one() {
    let driver = webcam().with(|state| state.rate = Some([25, 1])).on(ENUM_RATES, |_, words| {
        words[4..7].copy_from_slice(&[1, 1, 25]);
        (words[0] == 0 && words[2..4] == [640, 480]).then_some(()).ok_or(libc::EINVAL)
    });
    let wanted = Preferences::new([FourCc::YUYV]).frame_rate(60).picture_first();
    assert_eq!(chosen(driver, wanted), "YUYV 640x480");
}

#[test]
fn the_ntsc_rate_does_not_cost_the_current_size() {
    let driver =
        webcam().list(ENUM_SIZES, &[&[1, 640, 480], &[1, 160, 120]]).on(ENUM_RATES, |_, words| {
            let entry = if words[2] == 640 { [1, 1001, 30_000] } else { [1, 1, 30] };
            words[4..7].copy_from_slice(&entry);
            (words[0] == 0).then_some(()).ok_or(libc::EINVAL)
        });
    let wanted = Preferences::new([FourCc::YUYV]).frame_rate(30).picture_first();
    assert_eq!(chosen(driver, wanted), "YUYV 640x480");
}
