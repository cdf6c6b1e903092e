//! The geometry of cropping and scaling a picture to a size. There is no I/O here.

use crate::format::{Rect, Size};

/// Aspect ratios that differ by less than this fraction look the same.
const TOLERANCE: f64 = 0.02;

/// What the blocks of a route are asked to do with the size.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    Keep,
    /// Crop the picture to the aspect ratio of that size, and then scale it.
    Fill(Size),
    /// Scale the picture to that size, even if that changes its aspect ratio.
    Stretch(Size),
}

impl Fit {
    pub fn target(self) -> Option<Size> {
        match self {
            Self::Keep => None,
            Self::Fill(size) | Self::Stretch(size) => Some(size),
        }
    }
}

/// The factor by which scaling from one size to another changes the aspect ratio.
pub(super) fn widening(from: Size, to: Size) -> f64 {
    let shape = |size: Size| f64::from(size.width.max(1)) / f64::from(size.height.max(1));
    shape(to) / shape(from)
}

pub(super) fn distorts(widening: f64) -> bool {
    (widening - 1.0).abs() > TOLERANCE
}

/// Centres `part` in `whole`, at even coordinates so that a Bayer pattern keeps its order.
pub(super) fn centred(whole: Size, part: Size) -> Rect {
    let margin = |outer: u32, inner| (outer.saturating_sub(inner) / 4 * 2) as i32;
    Rect::new(
        margin(whole.width, part.width),
        margin(whole.height, part.height),
        part.width,
        part.height,
    )
}

/// The largest size with the aspect ratio of `shape` that fits `within` another size.
pub(super) fn inside(within: Size, shape: Size) -> Size {
    let (width, height) = matching(within, shape);
    Size::new(width.min(within.width), height.min(within.height))
}

/// The smallest size with the aspect ratio of `shape` that `covers` another size.
pub(super) fn around(covers: Size, shape: Size) -> Size {
    let (width, height) = matching(covers, shape);
    Size::new(width.max(covers.width), height.max(covers.height))
}

/// The even width that has the aspect ratio of `shape` at the height of `size`, and the even height
/// that has it at the width of `size`.
fn matching(size: Size, shape: Size) -> (u32, u32) {
    let scaled = |length: u32, by: u32, over: u32| {
        u32::try_from(u64::from(length) * u64::from(by) / u64::from(over.max(1)))
            .unwrap_or(u32::MAX)
            & !1
    };
    (scaled(size.height, shape.width, shape.height), scaled(size.width, shape.height, shape.width))
}
