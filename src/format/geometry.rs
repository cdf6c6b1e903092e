//! Sizes and rectangles.

use std::fmt;

/// A width and height in pixels. Prints as `1280x720`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Size {
    /// Pixels in a row.
    pub width: u32,
    /// Rows.
    pub height: u32,
}

impl Size {
    /// An increase of fewer columns or rows than this counts as padding. venus and iris add up to
    /// 127.
    const PADDING_LIMIT: u32 = 128;

    /// A size of `width` by `height`.
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    pub(crate) fn area(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    /// Whether this size equals `picture`, apart from any added padding.
    pub(crate) fn pads(self, picture: Self) -> bool {
        let near = |outer: u32, inner| {
            outer.checked_sub(inner).is_some_and(|excess| excess < Self::PADDING_LIMIT)
        };
        near(self.width, picture.width) && near(self.height, picture.height)
    }

    /// Whether both the width and the height are within the limits.
    #[cfg(feature = "jpeg")]
    pub(crate) fn is_between(self, least: Self, most: Self) -> bool {
        (least.width..=most.width).contains(&self.width)
            && (least.height..=most.height).contains(&self.height)
    }

    /// A sort key: the distance from `wanted` as the kernel measures it, and then the larger size
    /// first.
    pub(crate) fn nearness(self, wanted: Self) -> (u64, std::cmp::Reverse<u64>) {
        let distance = u64::from(self.width.abs_diff(wanted.width))
            + u64::from(self.height.abs_diff(wanted.height));
        (distance, std::cmp::Reverse(self.area()))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}x{}", self.width, self.height))
    }
}

/// A rectangle in pixels. Prints as `1920x1080 at (0, 0)`.
#[doc(alias = "v4l2_rect")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rect {
    /// The first column.
    pub left: i32,
    /// The first row.
    pub top: i32,
    /// Pixels in a row.
    pub width: u32,
    /// Rows.
    pub height: u32,
}

impl Rect {
    /// A rectangle of `width` by `height` whose first pixel is at `left`, `top`.
    pub const fn new(left: i32, top: i32, width: u32, height: u32) -> Self {
        Self { left, top, width, height }
    }

    /// The width and height.
    pub const fn size(self) -> Size {
        Size::new(self.width, self.height)
    }

    /// The size from the origin of the image to the bottom right corner of this rectangle.
    pub(crate) fn reach(self) -> Size {
        Size::new(
            self.width.saturating_add_signed(self.left),
            self.height.saturating_add_signed(self.top),
        )
    }

    pub(crate) fn lies_within(self, size: Size) -> bool {
        let fits = |start: i32, length: u32, limit: u32| {
            start >= 0 && i64::from(start) + i64::from(length) <= i64::from(limit)
        };
        fits(self.left, self.width, size.width) && fits(self.top, self.height, size.height)
    }
}

/// Returns the rectangle that covers an entire image of that size.
impl From<Size> for Rect {
    fn from(size: Size) -> Self {
        Self::new(0, 0, size.width, size.height)
    }
}

impl fmt::Display for Rect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at ({}, {})", self.size(), self.left, self.top)
    }
}
