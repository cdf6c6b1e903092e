//! The cost of the pixel routines: relative to libyuv's for each pair of formats that both support,
//! and otherwise for each pixel. In a guest whose clock counts instructions, a nanosecond is an
//! instruction.
//! Usage: `pairs ROWS ROUNDS [PART OF A NAME]`

mod alone;
mod beside;
mod jpeg;
mod libyuv;
#[path = "../../src/timing.rs"]
#[allow(dead_code)]
mod timing;

use test_support::pixels::Picture;
use v4l2_mplane::{sys, Colorimetry, Component, FourCc};

const WIDTH: u32 = 1920;

struct Run {
    rows: u32,
    rounds: usize,
    /// Only the cases whose names contain this text are measured.
    part: String,
}

impl Run {
    /// A tiled picture is never padded beyond its tiles.
    fn picture(&self, fourcc: FourCc, alignment: u32) -> Picture {
        let Some(twin) = fourcc.linear_twin() else {
            return Picture::random(fourcc, WIDTH, self.rows, alignment, 1);
        };
        let stride = match (twin, fourcc) {
            (FourCc::NV12, _) => WIDTH,
            (_, FourCc::P010_4L4) => WIDTH * 2,
            _ => WIDTH * 5 / 4,
        };
        let mut raw = sys::v4l2_pix_format_mplane {
            width: WIDTH,
            height: self.rows,
            pixelformat: fourcc.into(),
            num_planes: fourcc.info().unwrap().memory_planes() as u8,
            ..Default::default()
        };
        for plane in &mut raw.plane_fmt[..2] {
            (plane.bytesperline, plane.sizeimage) =
                (stride, 2 * stride * self.rows.next_multiple_of(256));
        }
        Picture::of(raw.try_into().unwrap(), 1)
    }
}

fn repacks(from: FourCc, to: FourCc) -> bool {
    let [source, mut target] = [from, to].map(|fourcc| Picture::random(fourcc, 2, 2, 1, 1));
    target.image_mut().repack_from(&source.image()).is_ok()
}

/// Returns the routine that converts one format to the other. The colorimetry applies to each side
/// that has luma.
fn routine(from: FourCc, to: FourCc) -> fn(&mut Picture, &Picture, Colorimetry) {
    if from.linear_twin().is_some() {
        |to, from, _| to.image_mut().detile_from(&from.format, &from.planes()).unwrap()
    } else if repacks(from, to) {
        |to, from, _| to.image_mut().repack_from(&from.image()).unwrap()
    } else {
        |to, from, colors| {
            let [source, target] = [from, to].map(|own| {
                match own.format.fourcc().info().unwrap().placement(Component::Y) {
                    Some(_) => colors,
                    None => Colorimetry::default(),
                }
            });
            to.image_mut().convert(&from.image(), source, target).unwrap()
        }
    }
}

fn main() {
    let mut given = std::env::args().skip(1);
    let mut number = || given.next().unwrap().parse().unwrap();
    let (rows, rounds) = (number(), number() as usize);
    let run = Run { rows, rounds, part: given.next().unwrap_or_default() };
    beside::compare(&run);
    jpeg::compare(&run);
    alone::growth(&run);
    alone::measure(&run);
}
