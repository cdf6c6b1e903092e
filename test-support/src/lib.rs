//! What the test suites, the fuzz targets and the benchmarks share.

pub mod invariants;
#[cfg(feature = "peers")]
pub mod peers;
pub mod pixels;
pub mod rig;
pub mod scenarios;
pub mod v4l2_ctl;

use std::fmt::Debug;
use v4l2_mplane::{sys, Error, ErrorKind, Format, FourCc};

/// A reply with these planes, each as `(bytesperline, sizeimage)`.
pub fn raw(
    fourcc: FourCc,
    width: u32,
    height: u32,
    planes: &[(u32, u32)],
) -> sys::v4l2_pix_format_mplane {
    let mut raw = sys::v4l2_pix_format_mplane {
        width,
        height,
        pixelformat: fourcc.into(),
        field: 1,
        num_planes: planes.len() as u8,
        ..Default::default()
    };
    for (slot, &plane) in raw.plane_fmt.iter_mut().zip(planes) {
        (slot.bytesperline, slot.sizeimage) = plane;
    }
    raw
}

pub fn format(fourcc: FourCc, width: u32, height: u32, planes: &[(u32, u32)]) -> Format {
    raw(fourcc, width, height, planes).try_into().unwrap()
}

pub fn planes(format: &Format) -> Vec<(u32, u32)> {
    format.planes().iter().map(|plane| (plane.bytes_per_line(), plane.size_image())).collect()
}

pub fn strings(items: &[impl ToString]) -> Vec<String> {
    items.iter().map(ToString::to_string).collect()
}

/// Asserts an error of this kind whose message has each of the `parts`.
#[track_caller]
pub fn fails<T: Debug>(result: Result<T, Error>, kind: ErrorKind, parts: &[&str]) -> Error {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    for part in parts {
        assert!(error.to_string().contains(part), "{part:?} is not in: {error}");
    }
    error
}
