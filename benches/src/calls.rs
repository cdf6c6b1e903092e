//! The three format calls and those of a control, by each route. The `v4l` crate has no multi-planar formats.

use std::hint::black_box;
use std::os::fd::{AsRawFd, RawFd};
use v4l2_mplane::{ControlId, Device, Direction, Format, FormatRequest, FourCc};
use v4l2r::bindings::v4l2_format;
use v4l2r::ioctl::{g_ctrl, g_fmt, s_ctrl, s_fmt, try_fmt};
use v4l2r::QueueType;

extern "C" {
    fn baseline_try(fd: RawFd, count: u32);
    fn baseline_get(fd: RawFd, count: u32);
    fn baseline_set(fd: RawFd, count: u32);
    fn baseline_get_control(fd: RawFd, count: u32);
    fn baseline_set_control(fd: RawFd, count: u32);
}

const FORMAT_ROUTES: &[&str] = &["c", "v4l2-mplane", "by-value", "v4l2r-typed", "v4l2r-raw"];
const CONTROL_ROUTES: &[&str] = &["c", "v4l2-mplane", "v4l2r-raw"];

/// Hides the request and the use of the reply from the optimiser.
#[inline(never)]
fn times<T, E: std::fmt::Debug>(count: u32, mut call: impl FnMut() -> Result<T, E>) {
    for _ in 0..count {
        match call() {
            Ok(ref reply) => _ = black_box(reply),
            Err(error) => panic!("{error:?}"),
        }
    }
}

/// Like `times`, but moves the reply out of its `Result`.
#[inline(never)]
fn by_value(count: u32, mut call: impl FnMut() -> v4l2_mplane::Result<Format>) {
    for _ in 0..count {
        black_box(call().unwrap());
    }
}

pub fn repeat(device: &Device, route: &str, call: &str, count: u32) {
    const QUEUE: QueueType = QueueType::VideoCaptureMplane;
    const ID: ControlId = ControlId::BRIGHTNESS;
    let mut fd = device.as_raw_fd();
    let ours = FormatRequest::new(FourCc::YUV444M, 640, 360);
    let typed = v4l2r::Format {
        width: 640,
        height: 360,
        pixelformat: b"YM24".into(),
        plane_fmt: vec![Default::default(); 3],
    };
    let raw: v4l2_format = (QUEUE, &typed).try_into().unwrap();
    match (route, call) {
        // SAFETY: this only makes ioctls on an open descriptor.
        ("c", "try") => unsafe { baseline_try(fd, count) },
        // SAFETY: as above.
        ("c", "get") => unsafe { baseline_get(fd, count) },
        // SAFETY: as above.
        ("c", "set") => unsafe { baseline_set(fd, count) },
        ("v4l2-mplane", "try") => {
            times(count, || device.try_format(Direction::Capture, black_box(&ours)))
        }
        ("v4l2-mplane", "get") => times(count, || device.format(Direction::Capture)),
        ("v4l2-mplane", "set") => {
            times(count, || device.set_format(Direction::Capture, black_box(&ours)))
        }
        ("by-value", "try") => {
            by_value(count, || device.try_format(Direction::Capture, black_box(&ours)))
        }
        ("by-value", "get") => by_value(count, || device.format(Direction::Capture)),
        ("by-value", "set") => {
            by_value(count, || device.set_format(Direction::Capture, black_box(&ours)))
        }
        // SAFETY: as above.
        ("c", "get-control") => unsafe { baseline_get_control(fd, count) },
        // SAFETY: as above.
        ("c", "set-control") => unsafe { baseline_set_control(fd, count) },
        ("v4l2-mplane", "get-control") => times(count, || device.control(black_box(ID))),
        ("v4l2-mplane", "set-control") => times(count, || device.set_control(black_box(ID), 100)),
        ("v4l2r-raw", "get-control") => times(count, || g_ctrl(&fd, black_box(ID.into()))),
        ("v4l2r-raw", "set-control") => times(count, || s_ctrl(&fd, black_box(ID.into()), 100)),
        ("v4l2r-typed", "try") => {
            times(count, || try_fmt::<_, v4l2r::Format>(&fd, (QUEUE, black_box(&typed))))
        }
        ("v4l2r-typed", "get") => times(count, || g_fmt::<v4l2r::Format>(&fd, QUEUE)),
        ("v4l2r-typed", "set") => {
            times(count, || s_fmt::<_, v4l2r::Format>(&mut fd, (QUEUE, black_box(&typed))))
        }
        ("v4l2r-raw", "try") => times(count, || try_fmt::<_, v4l2_format>(&fd, *black_box(&raw))),
        ("v4l2r-raw", "get") => times(count, || g_fmt::<v4l2_format>(&fd, QUEUE)),
        ("v4l2r-raw", "set") => times(count, || s_fmt::<_, v4l2_format>(&mut fd, *black_box(&raw))),
        _ => panic!("no such route and call: {route} {call}"),
    }
}

pub fn compare(device: &Device) {
    for call in ["set", "try", "get", "get-control", "set-control"] {
        let routes = if call.ends_with("control") { CONTROL_ROUTES } else { FORMAT_ROUTES };
        let ratios = crate::timing::ratios(401, routes.len(), |route| {
            repeat(device, routes[route], call, 500)
        });
        for (route, ratio) in routes.iter().zip(ratios).skip(1) {
            println!("{call} {route:12} {ratio:.3} times C");
        }
    }
}
