//! The three format ioctls. Expected replies were measured with C programs.

use std::os::fd::{AsFd, AsRawFd};
use test_support::rig::*;
use test_support::{fails, planes, strings};
use v4l2_mplane::Direction::{Capture, Output};
use v4l2_mplane::*;

fn ym24(width: u32, height: u32) -> FormatRequest {
    FormatRequest::new(FourCc::YUV444M, width, height)
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn the_webcam_adjusts_size_format_and_stride() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    let before = camera.format(Capture).unwrap();
    let offer = |request: FormatRequest| camera.try_format(Capture, &request).unwrap();

    let plain = offer(ym24(640, 360));
    assert_eq!(
        (planes(&plain), plain.field(), plain.colorimetry().colorspace()),
        (vec![(640, 230400); 3], Field::NONE, Colorspace::SRGB)
    );
    assert_eq!(planes(&offer(ym24(1000, 700))), [(1280, 921600); 3]);
    assert_eq!(
        strings(&ym24(1000, 700).adjustments(&offer(ym24(1000, 700)))),
        ["size: asked 1000x700, got 1280x720"]
    );
    assert_eq!(offer(ym24(4, 4)).size(), Size::new(320, 180));
    assert_eq!(offer(ym24(640, 360).fourcc(FourCc::new(*b"ZZZZ"))).fourcc(), FourCc::YUYV);

    let padded = offer(ym24(640, 360).strides([768]));
    assert_eq!(planes(&padded), [(768, 276480), (640, 230400), (640, 230400)]);
    let mut resent = sys::v4l2_pix_format_mplane::from(padded);
    (resent.width, resent.height) = (320, 180);
    assert_eq!(planes(&offer(Format::try_from(resent).unwrap().into()))[0].0, 768);
    assert_eq!(planes(&offer(FormatRequest::from(padded).size(320, 180))), [(320, 57600); 3]);

    for (fourcc, expected) in [
        (FourCc::YUYV, &[(1280, 460928)][..]),
        (FourCc::NV16M, &[(640, 230528), (640, 230400)]),
        (FourCc::NV61M, &[(640, 230400), (640, 230528)]),
        (FourCc::NV12, &[(640, 345600)]),
        (FourCc::NV12M, &[(640, 230400), (640, 115200)]),
    ] {
        assert_eq!(planes(&offer(ym24(640, 360).fourcc(fourcc))), expected, "{fourcc}");
    }
    fails(camera.set_format_exact(Capture, &ym24(1000, 700)), ErrorKind::Adjusted, &["1280x720"]);
    assert_eq!(camera.format(Capture).unwrap(), before, "trying changes nothing");
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn colorimetry_is_granted_on_request_in_both_planar_apis() {
    for parameters in [WEBCAM, SINGLE] {
        let rig = Rig::new(parameters);
        let camera = rig.camera();
        let offer = |fourcc, colors| {
            camera
                .try_format(Capture, &FormatRequest::new(fourcc, 640, 360).colorimetry(colors))
                .unwrap()
        };
        let full =
            |colorspace| Colorimetry::new(colorspace).with_quantization(Quantization::FULL_RANGE);

        let granted = offer(FourCc::NV12, full(Colorspace::REC709));
        assert_eq!(
            (granted.colorimetry(), granted.flags()),
            (full(Colorspace::REC709), FormatFlags::SET_CSC)
        );
        assert_eq!(
            offer(FourCc::NV12, full(Colorspace::DEFAULT)).colorimetry().quantization(),
            Quantization::DEFAULT
        );
        assert_eq!(
            offer(FourCc::HSV24, Colorimetry::default()).colorimetry().encoding(),
            Encoding::Hsv(128.into())
        );
        let hue = Colorimetry::new(Colorspace::SRGB).with_encoding(HsvEncoding::HUE_256);
        assert_eq!(offer(FourCc::HSV24, hue).colorimetry().encoding(), Encoding::Hsv(129.into()));

        let before = camera.format(Capture).unwrap();
        camera
            .set_format_exact(
                Capture,
                &FormatRequest::new(FourCc::NV12, 320, 180)
                    .colorimetry(Colorimetry::new(Colorspace::REC709)),
            )
            .unwrap();
        assert_eq!(camera.format(Capture).unwrap().colorimetry().colorspace(), Colorspace::REC709);
        assert_eq!(camera.set_format(Capture, &before.into()).unwrap(), before);
        assert_eq!(camera.format(Capture).unwrap(), before);
    }
}

/// Requests that the safe layer never makes, sent through the public mirrors.
#[test]
#[ignore = "needs vivid: run scripts/test"]
fn raw_requests_get_the_measured_replies() {
    nix::ioctl_readwrite!(try_fmt, b'V', 64, sys::v4l2_format);
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    let send = |fd, type_| {
        let mut argument = sys::v4l2_format { type_, ..Default::default() };
        argument.fmt.pix_mp = sys::v4l2_pix_format_mplane {
            colorspace: 3,
            quantization: 1,
            ..test_support::raw(FourCc::YUV444M, 640, 360, &[])
        };
        // SAFETY: the argument is a whole `v4l2_format` of a video type.
        unsafe { try_fmt(fd, &mut argument).map(|_| argument.fmt.pix_mp) }
    };
    let without_flag = send(camera.as_raw_fd(), 9).unwrap();
    assert_eq!((without_flag.colorspace, without_flag.quantization), (8, 0));
    assert_eq!(send(camera.as_raw_fd(), 1), Err(nix::errno::Errno::ENOTTY));
    assert_eq!(send(camera.as_raw_fd(), 10), Err(nix::errno::Errno::EINVAL));
    assert_eq!(
        send(std::fs::File::open("/dev/null").unwrap().as_raw_fd(), 9),
        Err(nix::errno::Errno::ENOTTY)
    );
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn hdmi_takes_odd_and_huge_sizes() {
    let rig = Rig::new(HDMI);
    let camera = rig.camera();
    let offer = |request: FormatRequest| camera.try_format(Capture, &request).unwrap();
    assert_eq!(offer(ym24(641, 361)).size(), Size::new(641, 361));
    let odd = offer(ym24(641, 361).fourcc(FourCc::YUV420M));
    assert_eq!(
        (odd.size(), planes(&odd)),
        (Size::new(641, 360), vec![(641, 230760), (320, 57600), (320, 57600)])
    );
    assert_eq!(offer(ym24(u32::MAX, u32::MAX)).size(), Size::new(16384, 8640));
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn output_nodes_take_a_format_and_its_colorimetry() {
    for (parameters, fourcc) in [(HDMI, FourCc::YVU444M), (SINGLE, FourCc::NV12)] {
        let rig = Rig::new(parameters);
        let display = rig.display();
        let colors = Colorimetry::new(Colorspace::BT2020);
        let format = display
            .set_format_exact(Output, &FormatRequest::new(fourcc, 1280, 720).colorimetry(colors))
            .unwrap();
        assert_eq!(
            (display.format(Output).unwrap(), format.flags()),
            (format, FormatFlags::empty())
        );
        assert!(display.v4l2_ctl("--get-fmt-video-out").contains("BT.2020"));
        fails(display.format(Capture), ErrorKind::WrongDirection, &["capture"]);
        fails(rig.camera().try_format(Output, &ym24(1, 1)), ErrorKind::WrongDirection, &["output"]);
    }
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn a_device_with_buffers_can_be_tried_but_not_set() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    let _stream = CaptureStream::start(&camera, 2).unwrap();
    assert_eq!(
        fails(camera.set_format(Capture, &ym24(640, 360)), ErrorKind::Busy, &[]).errno(),
        Some(libc::EBUSY)
    );
    assert_eq!(camera.try_format(Capture, &ym24(640, 360)).unwrap().fourcc(), FourCc::YUV444M);
}

#[test]
#[ignore = "needs vivid: run scripts/test"]
fn opening_and_adopting() {
    let rig = Rig::new(WEBCAM);
    let camera = rig.camera();
    assert_eq!(nix::fcntl::fcntl(camera.as_fd(), nix::fcntl::F_GETFD), Ok(libc::FD_CLOEXEC));
    let flags = camera.capabilities().flags();
    assert!(
        flags.contains(CapabilityFlags::VIDEO_CAPTURE_MPLANE)
            && !flags.contains(CapabilityFlags::VIDEO_OUTPUT_MPLANE)
    );
    let adopted = Device::from_fd(std::fs::File::open(&camera.path).unwrap().into()).unwrap();
    assert_eq!(adopted.format(Capture).unwrap(), camera.format(Capture).unwrap());

    let path = camera.path.clone();
    let as_nobody = std::thread::spawn(|| {
        // SAFETY: this changes only which user this thread opens files as.
        unsafe { libc::setfsuid(65534) };
        Device::open(path)
    });
    fails(
        as_nobody.join().unwrap(),
        ErrorKind::PermissionDenied,
        &[&camera.path, "`video` group", "EACCES"],
    );
}

#[test]
#[ignore = "needs vivid: run scripts/test --slow"]
fn every_format_agrees_with_v4l2_ctl() {
    for (parameters, count) in [(WEBCAM, 93), (SINGLE, 83)] {
        let rig = Rig::new(parameters);
        let camera = rig.camera();
        assert_eq!(camera.fourccs().len(), count);
        for (index, fourcc) in camera.fourccs().into_iter().enumerate() {
            let report = camera
                .v4l2_ctl(&format!("--try-fmt-video=width=640,height=360,pixelformat={index}"));
            let theirs = |name: &str| -> Vec<&str> {
                report
                    .lines()
                    .filter_map(|line| line.trim().strip_prefix(name)?.split_once(':'))
                    .map(|(_, value)| value.trim())
                    .collect()
            };
            let ours = camera.try_format(Capture, &FormatRequest::new(fourcc, 640, 360)).unwrap();
            assert_eq!(theirs("Width/Height"), [format!("{}/{}", ours.width(), ours.height())]);
            let code = theirs("Pixel Format")[0].split(" (").next().unwrap().replace('\'', "");
            assert_eq!(code.parse::<FourCc>().unwrap(), ours.fourcc());
            assert_eq!(theirs("Field"), [ours.field().to_string()]);
            assert_eq!((theirs("Flags"), ours.flags()), (vec![""], FormatFlags::empty()));
            let (strides, sizes): (Vec<_>, Vec<_>) = planes(&ours).into_iter().unzip();
            assert_eq!(theirs("Bytes per Line"), strings(&strides), "{fourcc}");
            assert_eq!(theirs("Size Image"), strings(&sizes), "{fourcc}");

            let names = |colors: Colorimetry| {
                [
                    colors.colorspace().to_string(),
                    colors.transfer_function().to_string(),
                    colors.encoding().to_string(),
                    colors.quantization().to_string(),
                ]
            };
            let colors =
                names(ours.colorimetry()).into_iter().zip(names(ours.effective_colorimetry()));
            for (name, (given, meant)) in
                ["Colorspace", "Transfer Function", "YCbCr/HSV Encoding", "Quantization"]
                    .into_iter()
                    .zip(colors)
            {
                // v4l2-ctl 1.22 is older than these two formats, and treats them as RGB.
                if name == "Quantization" && [FourCc::YUVA32, FourCc::YUVX32].contains(&fourcc) {
                    assert!(theirs(name)[0].starts_with(&given) && meant == "Limited Range");
                    continue;
                }
                // v4l2-ctl resolves defaults for the single-planar API only.
                let expected = if parameters == SINGLE && given != meant {
                    format!("{given} (maps to {meant})")
                } else {
                    given
                };
                assert_eq!(theirs(name), [expected], "{fourcc}");
            }
        }
    }
}
