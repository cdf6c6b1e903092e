//! Dividing rows into pieces that fit buffers on the stack.

use crate::format::Size;
use crate::pixel::arch::generic::PIECE;
use crate::pixel::catalog::packing::PlaneSpec;
use crate::pixel::{Image, ImageMut};
use std::ops::Range;

/// The most bytes of a piece, because no pixel has more than 8.
pub(in crate::pixel) const PIECE_BYTES: usize = 8 * PIECE;
/// No format has more rows that share their chroma.
const BAND: usize = 4;

/// The pixels of each piece of a row.
pub(in crate::pixel) fn pieces(width: u32) -> impl Iterator<Item = Range<usize>> {
    let width = width as usize;
    (0..width).step_by(PIECE).map(move |first| first..width.min(first.saturating_add(PIECE)))
}

/// Each piece of each row, as the number of the row and the pixels. If a row has several pieces, each is
/// taken down a band of four rows in turn, so that rows that share chroma follow each other.
pub(in crate::pixel) fn row_pieces(size: Size) -> impl Iterator<Item = (usize, Range<usize>)> {
    let (width, height) = (size.width as usize, size.height as usize);
    let (mut y, mut left) = (0, 0);
    std::iter::from_fn(move || {
        if y == height || width == 0 {
            return None;
        }
        let (row, right) = (y, left + PIECE.min(width - left));
        let pixels = left..right;
        y += 1;
        if y % BAND == 0 || y == height {
            (y, left) = if right < width { (row - row % BAND, right) } else { (y, 0) };
        }
        Some((row, pixels))
    })
}

impl PlaneSpec {
    /// The bytes of a piece, as far as a row of `length` bytes has them.
    #[inline]
    pub fn piece(&self, length: usize, pixels: &Range<usize>) -> Range<usize> {
        // Most rows are one piece, and do not need the divisions.
        if pixels.end < PIECE {
            return 0..length;
        }
        let offset = |x: usize| self.row_bytes(x as u32).min(length as u64) as usize;
        offset(pixels.start)..offset(pixels.end)
    }
}

impl<'a> Image<'a> {
    /// A piece of row `y` of a colour plane. If the driver has rounded that row away, it is from the
    /// last row.
    #[inline(always)]
    pub(in crate::pixel) fn piece(
        &self,
        plane: usize,
        y: usize,
        pixels: &Range<usize>,
    ) -> &'a [u8] {
        let row = self.plane_at(plane).nearest_row(y);
        &row[self.0.layout.info.planes[plane].piece(row.len(), pixels)]
    }
}

impl crate::pixel::Layout {
    /// Where a piece of row `y` is in a colour plane. It is empty if there is no such row.
    #[inline(always)]
    pub(in crate::pixel) fn piece(
        &self,
        plane: usize,
        y: usize,
        pixels: &Range<usize>,
    ) -> Range<usize> {
        let Some(row) = self.planes[plane].row(y) else { return 0..0 };
        let bytes = self.info.planes[plane].piece(row.len(), pixels);
        row.start + bytes.start..row.start + bytes.end
    }
}

impl ImageMut<'_> {
    #[inline(always)]
    pub(in crate::pixel) fn piece_mut(
        &mut self,
        plane: usize,
        y: usize,
        pixels: &Range<usize>,
    ) -> &mut [u8] {
        &mut self.0.data[plane][self.0.layout.piece(plane, y, pixels)]
    }
}
