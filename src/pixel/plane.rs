//! Views of one colour plane.

use super::PlaneLayout;
use std::fmt;

/// One colour plane of an [`Image`](super::Image).
#[derive(Clone, Copy)]
pub struct Plane<'a> {
    pub(super) data: &'a [u8],
    pub(super) layout: PlaneLayout,
}

impl<'a> Plane<'a> {
    /// The bytes from the start of the first row, for code that takes a slice and a
    /// [`stride`](Self::stride). The last row has its padding only if the buffer does.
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
    pub fn row(&self, y: usize) -> Option<&'a [u8]> {
        self.data.get(self.layout.row(y)?)
    }

    /// The rows from the top, without padding.
    #[inline]
    pub fn rows(
        &self,
    ) -> impl ExactSizeIterator<Item = &'a [u8]> + DoubleEndedIterator + Clone + use<'a> {
        let Self { data, layout: PlaneLayout { stride, bytes_per_row, rows, .. } } = *self;
        (0..rows).map(move |y| &data[y * stride..][..bytes_per_row])
    }
}

/// One colour plane of an [`ImageMut`](super::ImageMut).
pub struct PlaneMut<'a> {
    pub(super) data: &'a mut [u8],
    pub(super) layout: PlaneLayout,
}

impl PlaneMut<'_> {
    /// The bytes from the start of the first row: see [`Plane::data`].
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
    pub fn row_mut(&mut self, y: usize) -> Option<&mut [u8]> {
        self.data.get_mut(self.layout.row(y)?)
    }

    /// The rows from the top, without padding.
    #[inline]
    pub fn rows_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [u8]> {
        let PlaneLayout { stride, bytes_per_row, rows, .. } = self.layout;
        let mut chunks = self.data.chunks_mut(stride.max(1));
        // Only rows of no length can outnumber the chunks.
        (0..rows).map(move |_| &mut chunks.next().unwrap_or_default()[..bytes_per_row])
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
