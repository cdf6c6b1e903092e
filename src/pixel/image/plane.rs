//! Views of one colour plane.

use crate::pixel::PlaneLayout;
use std::fmt;

/// One colour plane of an [`Image`](crate::pixel::Image).
#[derive(Clone, Copy)]
pub struct Plane<'a> {
    pub(in crate::pixel) data: &'a [u8],
    pub(in crate::pixel) layout: PlaneLayout,
}

impl<'a> Plane<'a> {
    /// The bytes from the start of the first row, for code that takes a slice and a
    /// [`stride`](Self::stride). The last row has its padding only if the buffer does.
    /// In a [cropped](crate::pixel::Image::crop) image of sequential fields, rows that were cut lie between
    /// the two fields here; [`rows`](Self::rows) leaves them out.
    pub fn data(&self) -> &'a [u8] {
        self.data
    }

    /// The bytes from one row to the next.
    pub fn stride(&self) -> usize {
        self.layout.stride
    }

    /// The length of a row without padding.
    pub fn bytes_per_row(&self) -> usize {
        self.layout.bytes_per_row
    }

    /// One row without padding. `y` counts this plane's rows, not the image's.
    #[inline]
    pub fn row(&self, y: usize) -> Option<&'a [u8]> {
        self.data.get(self.layout.row(y)?)
    }

    /// Row `y`, or the last one if the driver has rounded that away; empty if there is none.
    #[inline]
    pub(in crate::pixel) fn nearest_row(&self, y: usize) -> &'a [u8] {
        self.row(y.min(self.layout.rows.saturating_sub(1))).unwrap_or_default()
    }

    /// The rows from the top, without padding.
    #[inline]
    pub fn rows(
        &self,
    ) -> impl ExactSizeIterator<Item = &'a [u8]> + DoubleEndedIterator + Clone + use<'a> {
        let Self { data, layout } = *self;
        (0..layout.rows).map(move |y| &data[layout.start_of(y)..][..layout.bytes_per_row])
    }
}

/// One colour plane of an [`ImageMut`](crate::pixel::ImageMut).
pub struct PlaneMut<'a> {
    pub(in crate::pixel) data: &'a mut [u8],
    pub(in crate::pixel) layout: PlaneLayout,
}

impl PlaneMut<'_> {
    /// The bytes from the start of the first row, like [`Plane::data`].
    pub fn data_mut(&mut self) -> &mut [u8] {
        self.data
    }

    /// The bytes from one row to the next.
    pub fn stride(&self) -> usize {
        self.layout.stride
    }

    /// The length of a row without padding.
    pub fn bytes_per_row(&self) -> usize {
        self.layout.bytes_per_row
    }

    /// One row without padding. `y` counts this plane's rows, not the image's.
    #[inline]
    pub fn row_mut(&mut self, y: usize) -> Option<&mut [u8]> {
        self.data.get_mut(self.layout.row(y)?)
    }

    /// The rows from the top, without padding.
    #[inline]
    pub fn rows_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [u8]> {
        let PlaneLayout { stride, bytes_per_row, rows, seam, .. } = self.layout;
        let mut chunks = self.data.chunks_mut(stride.max(1));
        // Only rows of no length can outnumber the chunks.
        (0..rows).map(move |y| {
            let left_out = if y == seam.0 { seam.1 } else { 0 };
            &mut chunks.nth(left_out).unwrap_or_default()[..bytes_per_row]
        })
    }
}

impl fmt::Debug for Plane<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Plane").field(&self.layout).finish()
    }
}

impl fmt::Debug for PlaneMut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("PlaneMut").field(&self.layout).finish()
    }
}
