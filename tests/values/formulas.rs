//! The formulas of the kernel's documentation of colorspaces, in floating point.

use v4l2_mplane::Component::{Cb, Cr, Raw, B, G, H, R, S, V, Y};
use v4l2_mplane::*;

/// Each encoding, with the shares of red and blue in its luma.
pub const ENCODINGS: [(YcbcrEncoding, f64, f64); 4] = [
    (YcbcrEncoding::BT601, 0.299, 0.114),
    (YcbcrEncoding::REC709, 0.2126, 0.0722),
    (YcbcrEncoding::BT2020, 0.2627, 0.0593),
    (YcbcrEncoding::SMPTE240M, 0.2122, 0.0865),
];

/// The red, green and blue of a pixel, from 0 to 1. Those of YUV are not clamped.
pub fn exact(
    image: &Image<'_>,
    x: u32,
    y: u32,
    (red, blue): (f64, f64),
    is_full: bool,
) -> [f64; 3] {
    let info = image.fourcc().info().unwrap();
    let has = |component| info.placement(component).is_some();
    let level_at = |component, x, y| {
        let steps = f64::from(1 << info.placement(component).unwrap().bit_depth());
        let value = f64::from(image.sample(component, x, y).unwrap());
        match (component == Cb || component == Cr, is_full) {
            (false, true) => value / (steps - 1.0),
            (false, false) => (value * 256.0 / steps - 16.0) / 219.0,
            (true, true) => (value - steps / 2.0) / (steps - 1.0),
            (true, false) => (value * 256.0 / steps - 128.0) / 224.0,
        }
    };
    let level = |component| level_at(component, x, y);
    if has(Cb) {
        let (r, b) =
            (level(Y) + 2.0 * (1.0 - red) * level(Cr), level(Y) + 2.0 * (1.0 - blue) * level(Cb));
        [r, (level(Y) - red * r - blue * b) / (1.0 - red - blue), b]
    } else if has(Y) {
        [level(Y); 3]
    } else if has(H) {
        let [h, s, v] = [(H, 30.0), (S, 255.0), (V, 255.0)]
            .map(|(part, unit)| f64::from(image.sample(part, x, y).unwrap()) / unit);
        let [p, q, t] = [1.0, h.fract(), 1.0 - h.fract()].map(|share| v * (1.0 - s * share));
        [[v, t, p], [q, v, p], [p, v, t], [p, q, v], [t, p, v], [v, p, q]][h as usize % 6]
    } else if has(Raw) {
        let mirror = |at: u32, step: i32, length: u32| match at as i32 + step {
            -1 => 1,
            end if end == length as i32 => length - 2,
            inside => inside as u32,
        };
        [R, G, B].map(|color| {
            let around = (0..9).map(|at| {
                (
                    mirror(x, at % 3 - 1, image.size().width),
                    mirror(y, at / 3 - 1, image.size().height),
                )
            });
            let own = image.sample(color, x, y).is_some();
            let sites: Vec<_> = around
                .filter(|&site| {
                    if own {
                        site == (x, y)
                    } else {
                        image.sample(color, site.0, site.1).is_some()
                    }
                })
                .collect();
            sites.iter().map(|&(x, y)| level_at(Raw, x, y).clamp(0.0, 1.0)).sum::<f64>()
                / sites.len() as f64
        })
    } else {
        [R, G, B].map(level)
    }
}

pub fn has_colors(fourcc: FourCc) -> bool {
    let (info, name) = (fourcc.info().unwrap(), fourcc.name().unwrap());
    let is_plain_bayer =
        info.bayer_pattern().is_some() && !name.contains("ALAW") && !name.contains("DPCM");
    is_plain_bayer || [Y, R, H].iter().any(|&component| info.placement(component).is_some())
}
