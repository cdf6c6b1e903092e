use crate::driver::*;
use test_support::{fails, planes, raw, strings};
use v4l2_mplane::Direction::{Capture, Output};
use v4l2_mplane::*;

fn nv12() -> FormatRequest {
    FormatRequest::new(FourCc::NV12, 1920, 1080)
}

#[test]
fn each_call_is_one_ioctl_and_sends_nothing_unasked() {
    let (device, driver) = Driver::obliging().open();
    device.format(Capture).unwrap();
    device.try_format(Capture, &nv12()).unwrap();
    device.set_format(Capture, &nv12()).unwrap();
    assert_eq!(driver.state().log, [G_FMT, TRY_FMT, S_FMT]);
    assert_eq!(
        driver.state().requests,
        [Raw { field: 0, ..raw(FourCc::NV12, 1920, 1080, &[(0, 0)]) }; 2]
    );
}

#[test]
fn the_plane_count_is_right_where_the_format_is_known() {
    let (device, driver) = Driver::obliging().open();
    let vendor = FourCc::new(*b"ABCD");
    for (fourcc, strides) in [
        (FourCc::YUV444M, 1),
        (FourCc::NV12, 2),
        (FourCc::MM21, 0),
        (FourCc::H264, 0),
        (vendor, 0),
        (vendor, 2),
    ] {
        device.try_format(Capture, &nv12().fourcc(fourcc).strides(vec![1920; strides])).unwrap();
    }
    assert_eq!(
        driver.state().requests.iter().map(|sent| sent.num_planes).collect::<Vec<_>>(),
        [3, 1, 2, 1, 1, 2]
    );
    fails(
        device.try_format(Capture, &nv12().strides(1..)),
        ErrorKind::InvalidInput,
        &["more than 8 planes"],
    );
}

#[test]
fn colorimetry_sets_the_flag_on_capture_only() {
    let (device, driver) = Driver::changing(CODEC, |_| ()).open();
    for direction in [Capture, Output] {
        device
            .try_format(direction, &nv12().colorimetry(Colorimetry::new(Colorspace::REC709)))
            .unwrap();
    }
    assert_eq!(
        driver
            .state()
            .requests
            .iter()
            .map(|sent| (sent.flags, sent.colorspace))
            .collect::<Vec<_>>(),
        [(2, 3), (0, 3)]
    );
}

#[test]
fn a_request_from_a_format_reproduces_it_until_it_is_changed() {
    let mut odd = raw(FourCc::NV12, 640, 480, &[(768, 400000), (768, 200000)]);
    (odd.colorspace, odd.encoding.ycbcr_enc, odd.flags, odd.field, odd.xfer_func) =
        (0x9600_0047, 0xff, 0x81, 77, 9);
    let format = Format::try_from(odd).unwrap();
    let request = FormatRequest::from(format);
    let (device, driver) = Driver::new(CODEC, |_, _| Ok(())).open();
    for direction in [Output, Capture] {
        assert_eq!(device.set_format_exact(direction, &request.size(640, 480)).unwrap(), format);
    }
    assert_eq!(driver.state().requests[0], odd);
    assert_eq!(planes(&device.try_format(Output, &request.size(320, 240)).unwrap()), [(0, 0); 2]);
    assert_eq!(
        planes(&device.try_format(Output, &request.fourcc(FourCc::YUV444M)).unwrap()),
        [(0, 0); 3]
    );
}

#[test]
fn a_decoder_without_a_header_has_no_size_and_no_stride() {
    let (device, _) = Driver::new(CODEC, |_, _| Ok(())).open();
    let format = device
        .set_format_exact(Output, &FormatRequest::new(FourCc::H264, 0, 0).size_images([708608]))
        .unwrap();
    assert_eq!((format.size(), planes(&format)), (Size::new(0, 0), vec![(0, 708608)]));
}

#[test]
fn interrupted_calls_are_repeated_but_not_for_ever() {
    let (device, driver) = Driver::obliging()
        .on(G_FMT, |state, _| if state.log.len() < 4 { Err(libc::EINTR) } else { Ok(()) })
        .failing(TRY_FMT, libc::EINTR)
        .open();
    device.format(Capture).unwrap();
    assert_eq!(driver.state().log, [G_FMT; 4]);
    fails(device.try_format(Capture, &nv12()), ErrorKind::Os, &["EINTR"]);
}

#[test]
fn errors_name_the_operation_and_keep_the_errno() {
    for (errno, kind, message) in [
        (
            libc::EBUSY,
            ErrorKind::Busy,
            "the device has buffers allocated or is streaming (VIDIOC_S_FMT: EBUSY)",
        ),
        (
            libc::ENODEV,
            ErrorKind::Disconnected,
            "the device is disconnected (VIDIOC_S_FMT: ENODEV)",
        ),
        (
            libc::ENOTTY,
            ErrorKind::Unsupported,
            "the driver does not support this (VIDIOC_S_FMT: ENOTTY)",
        ),
        (libc::EINVAL, ErrorKind::Refused, "the driver refused the request (VIDIOC_S_FMT: EINVAL)"),
        (libc::EIO, ErrorKind::Os, "I/O error (VIDIOC_S_FMT: EIO)"),
    ] {
        let (device, _) = Driver::obliging().failing(S_FMT, errno).open();
        let error = fails(device.set_format(Capture, &nv12()), kind, &[]);
        assert_eq!(
            (error.to_string(), error.errno()),
            (format!("cannot set the capture format: {message}"), Some(errno))
        );
    }
    let (device, _) = Driver::obliging().with(|state| state.format.num_planes = 200).open();
    fails(
        device.format(Capture),
        ErrorKind::MalformedReply,
        &["get the capture format", "200 planes"],
    );
    fails(device.format(Output), ErrorKind::WrongDirection, &["output"]);
    fails(Device::open("/"), ErrorKind::NotV4l2, &["cannot open /:"]);
    fails(Device::open("a\0b"), ErrorKind::InvalidInput, &["NUL"]);
}

#[test]
fn exact_leaves_the_device_as_it_was() {
    let pad = |only_on_set: bool| {
        Driver::new(CAPTURE, move |format, call| {
            if call == S_FMT || !only_on_set {
                format.height = format.height.next_multiple_of(16);
            }
            fill(format, 1);
            Ok(())
        })
    };
    for (script, sets) in
        [(pad(false), 0), (pad(true), 2), (pad(false).failing(TRY_FMT, libc::ENOTTY), 2)]
    {
        let (device, driver) = script.with(|state| state.rate = Some([25, 1])).open();
        let before = device.format(Capture).unwrap();
        let error =
            fails(device.set_format_exact(Capture, &nv12()), ErrorKind::Adjusted, &["1920x1088"]);
        assert_eq!(strings(error.adjustments()), ["size: asked 1920x1080, got 1920x1088"]);
        assert_eq!(
            (device.format(Capture).unwrap(), device.frame_rate(Capture).unwrap()),
            (before, Some(25.into()))
        );
        assert_eq!(driver.state().log.iter().filter(|&&call| call == S_FMT).count(), sets);
    }
}

#[test]
fn a_failed_restore_is_reported() {
    let (device, _) = Driver::changing(CAPTURE, |format| format.width = 800)
        .failing(TRY_FMT, libc::ENOTTY)
        .open();
    fails(
        device.set_format_exact(Capture, &nv12()),
        ErrorKind::Adjusted,
        &["could not be restored", "800x480"],
    );
}

#[test]
fn try_never_falls_back_to_set() {
    let (device, driver) = Driver::obliging().failing(TRY_FMT, libc::ENOTTY).open();
    fails(device.try_format(Capture, &nv12()), ErrorKind::Unsupported, &["VIDIOC_TRY_FMT"]);
    fails(
        device.try_negotiate(Capture, &Preferences::new([FourCc::NV12])),
        ErrorKind::Unsupported,
        &[],
    );
    assert!(!driver.state().log.contains(&S_FMT));
}

#[test]
fn rates_and_rectangles_are_exact_or_absent() {
    let (device, driver) = Driver::obliging().open();
    assert_eq!(device.frame_rate(Capture).unwrap(), None);
    fails(device.set_frame_rate(Capture, 30), ErrorKind::Unsupported, &["VIDIOC_S_PARM"]);
    fails(device.set_frame_rate(Capture, 0), ErrorKind::InvalidInput, &["0 fps"]);
    fails(device.selection(Capture, Selection::CROP), ErrorKind::Unsupported, &[]);
    assert_eq!(device.visible_rect(Capture).unwrap(), Rect::new(0, 0, 640, 480));

    driver.state().rate = Some([0, 0]);
    assert_eq!(device.frame_rate(Capture).unwrap(), None);
    assert_eq!(
        device.set_frame_rate(Capture, FrameRate::new(30000, 1001)).unwrap(),
        FrameRate::new(30000, 1001)
    );
    assert_eq!(driver.state().rate, Some([30000, 1001]));
    for (reported, height) in
        [([0, 0, 640, 472], 472), ([0; 4], 480), ([0, 9, 640, 472], 480), ([u32::MAX; 4], 480)]
    {
        driver.state().compose = Some(reported);
        assert_eq!(device.visible_rect(Capture).unwrap(), Rect::new(0, 0, 640, height));
    }
}
