//! Copies between images of different strides.

use super::arch::{copy_long, copy_row, vectorize};
use crate::error::{Action, ErrorKind, Result};
use crate::pixel::image::view::View;
use crate::pixel::{Image, ImageMut, Plane, PlaneMut};

/// Copies a colour plane. If the source has rounded chroma down, its last column and row fill the gap.
pub(in crate::pixel) fn copy_plane(from: Plane<'_>, mut to: PlaneMut<'_>, group: usize) {
    let length = from.bytes_per_row().min(to.bytes_per_row());
    if length == 0 {
        return;
    }
    let Some(last) = from.rows().next_back() else { return };
    let is_unbroken = from.layout.seam.1 == 0 && to.layout.seam.1 == 0;
    if is_unbroken
        && from.layout.rows == to.layout.rows
        && from.stride() == length
        && to.stride() == length
    {
        let total = length * to.layout.rows;
        return copy_long(&mut to.data[..total], &from.data[..total]);
    }
    if is_unbroken && from.layout.rows == to.layout.rows && to.bytes_per_row() == length {
        let rows = to.data.chunks_mut(to.layout.stride).zip(from.data.chunks(from.stride()));
        return vectorize(
            #[inline(always)]
            || {
                for (to, from) in rows.take(from.layout.rows) {
                    copy_row(&mut to[..length], &from[..length]);
                }
            },
        );
    }
    for (target, source) in to.rows_mut().zip(from.rows().chain(std::iter::repeat(last))) {
        copy_row(&mut target[..length], &source[..length]);
        for at in length.max(group)..target.len() {
            target[at] = target[at - group];
        }
    }
}

impl Image<'_> {
    /// The length of this image as a tight buffer, which has the colour planes in memory order, without
    /// padding and with chroma rounded up. It is `usize::MAX` if that does not fit in 32 bits.
    pub fn tight_len(&self) -> usize {
        self.0.layout.tight().ok().and_then(|tight| tight.needed(0)).unwrap_or(usize::MAX)
    }

    /// Copies the image to the start of `buffer` as a [tight buffer](Self::tight_len).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::BufferTooSmall`] if the buffer is too short, and [`ErrorKind::BadLayout`] if its
    /// length would not fit in 32 bits.
    pub fn copy_to_tight(&self, buffer: &mut [u8]) -> Result<()> {
        ImageMut(View::new(self.0.layout.tight()?, [buffer])?).copy_from(self)
    }
}

impl ImageMut<'_> {
    /// Copies an image that has the same size and colour planes. The strides, the order of the planes
    /// and the memory planes may differ, as from NV12 to NV12M or from YUV444M to YVU444M. Padding is
    /// not changed. If the source has rounded chroma down, its last column and row are repeated.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the sizes or the colour planes differ. Nothing is then copied.
    pub fn copy_from(&mut self, source: &Image<'_>) -> Result<()> {
        let (from, to) = (source.0.layout, self.0.layout);
        let alike = from.size == to.size
            && from.info.bayer_pattern() == to.info.bayer_pattern()
            && from.info.planes.len() == to.info.planes.len()
            && to.info.planes.iter().all(|spec| from.info.planes.contains(spec));
        if !alike {
            return Err(error!(
                Action::new("copy the image"),
                InvalidInput,
                "{} {} and {} {} differ in size or colour planes",
                from.fourcc().for_message(),
                from.size,
                to.fourcc().for_message(),
                to.size
            ));
        }
        for (target, spec) in self.planes_mut().zip(to.info.planes) {
            if let Some((plane, _)) =
                source.planes().zip(from.info.planes).find(|(_, other)| *other == spec)
            {
                copy_plane(plane, target, spec.bytes.into());
            }
        }
        Ok(())
    }

    /// Fills what lies to the right of `picture` and below it with its last column and row.
    pub(crate) fn repeat_edges(&mut self, picture: crate::format::Size) {
        let specs = self.0.layout.info.planes;
        for (mut plane, spec) in self.planes_mut().zip(specs) {
            let (length, group) = (spec.row_bytes(picture.width) as usize, usize::from(spec.bytes));
            let mut rows = plane.rows_mut();
            let mut last: &[u8] = &[];
            for row in rows.by_ref().take(picture.height.div_ceil(spec.rows.into()) as usize) {
                (length.max(group)..row.len()).for_each(|at| row[at] = row[at - group]);
                last = row;
            }
            rows.filter(|row| row.len() == last.len()).for_each(|row| row.copy_from_slice(last));
        }
    }

    /// Fills the image from a [tight buffer](Image::tight_len) of the same pixel format.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::BufferTooSmall`] if the buffer is too short, and [`ErrorKind::BadLayout`] if its
    /// length would not fit in 32 bits.
    pub fn copy_from_tight(&mut self, buffer: &[u8]) -> Result<()> {
        self.copy_from(&Image(View::new(self.0.layout.tight()?, [buffer])?))
    }
}
