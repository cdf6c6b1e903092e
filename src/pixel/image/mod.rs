//! Images over the caller's memory.

pub(super) mod plane;
pub(super) mod samples;
pub(super) mod view;

use super::{Component, Layout, Plane, PlaneMut};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Format, FourCc, Rect, Size};
use std::fmt;
use view::View;

/// A read-only view of an image. It borrows the bytes, and neither copies nor allocates.
///
/// Planes and samples are selected by their component, so the same code reads YUV444M and YVU444M, or
/// NV12 and NV12M.
///
/// ```
/// use v4l2_mplane::{Component, Format, FourCc, Image};
///
/// let format = Format::minimal(FourCc::NV21, 2, 2, 1)?;
/// let bytes = [1, 2, 3, 4, 200, 100];
/// let image = Image::new(&format, &[&bytes[..]])?;
/// assert_eq!(image.sample(Component::Y, 0, 1), Some(3));
/// assert_eq!(image.sample(Component::Cb, 1, 1), Some(100));
/// assert_eq!(image.plane(Component::Y).unwrap().row(1), Some(&[3, 4][..]));
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Image<'a>(pub(super) View<&'a [u8]>);

impl<'a> Image<'a> {
    /// Creates a view from one slice for each memory plane. The last row of a slice needs no padding.
    /// Bytes or slices beyond the image are ignored.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::BadLayout`] if there are too few slices, [`ErrorKind::BufferTooSmall`] if one is
    /// too short, and those of [`Format::layout`].
    pub fn new(format: &Format, memory_planes: &[&'a [u8]]) -> Result<Self> {
        Self::with_layout(format.layout()?, memory_planes.iter().copied())
    }

    /// Like [`new`](Self::new), but takes a layout, such as one from [`Layout::new`].
    ///
    /// # Errors
    ///
    /// [`ErrorKind::BadLayout`] if there are too few slices, and [`ErrorKind::BufferTooSmall`] if one
    /// is too short.
    pub fn with_layout(
        layout: Layout,
        memory_planes: impl IntoIterator<Item = &'a [u8]>,
    ) -> Result<Self> {
        View::new(layout, memory_planes).map(Self)
    }

    /// The pixel format.
    pub fn fourcc(&self) -> FourCc {
        self.0.layout.fourcc()
    }

    /// The size in pixels.
    pub fn size(&self) -> Size {
        self.0.layout.size
    }

    /// The colour plane that holds the component. If it also holds others,
    /// [`PixelFormat::placement`](super::PixelFormat::placement) says where this one is.
    pub fn plane(&self, component: Component) -> Option<Plane<'a>> {
        self.planes().nth(self.0.layout.info.plane_of(component)?)
    }

    /// The colour planes, in memory order.
    pub fn planes(&self) -> impl ExactSizeIterator<Item = Plane<'a>> + use<'a> {
        let View { layout, data } = self.0;
        (0..layout.planes().len())
            .map(move |index| Plane { data: data[index], layout: layout.planes[index] })
    }

    pub(super) fn plane_at(&self, index: usize) -> Plane<'a> {
        Plane { data: self.0.data[index], layout: self.0.layout.planes[index] }
    }

    /// The sample that covers the pixel at `x`, `y`, in the low bits and unscaled.
    ///
    /// It is `None` outside the image, for a component that the format lacks, and where the
    /// driver has rounded chroma down. In a Bayer format, `R`, `G` and `B` are `Some` only at
    /// their own sites. For many pixels, [`read_samples`](Self::read_samples) and [`Plane::rows`]
    /// are much faster.
    pub fn sample(&self, component: Component, x: u32, y: u32) -> Option<u16> {
        self.0.sample(component, x, y)
    }

    /// Returns a view of a rectangle, such as [the visible one](crate::Device::visible_rect).
    ///
    /// If the image has sequential fields and the rectangle includes rows of both, it is taken as a
    /// part of the whole frame. Each field is then cropped, and the padding between them is left out.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the rectangle is not within the image, or if its top left corner
    /// is inside a Bayer pattern or a group of pixels that share bytes.
    pub fn crop(self, rect: Rect) -> Result<Self> {
        self.0.crop(rect).map(Self)
    }
}

/// A writable view of an image. It is the mutable counterpart of [`Image`].
///
/// ```
/// use v4l2_mplane::{Component, Format, FourCc, ImageMut};
///
/// let format = Format::minimal(FourCc::RGB565, 1, 1, 1)?;
/// let mut bytes = [0; 2];
/// ImageMut::new(&format, [&mut bytes[..]])?.set_sample(Component::R, 0, 0, 31)?;
/// assert_eq!(bytes, [0x00, 0xf8]);
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
pub struct ImageMut<'a>(pub(super) View<&'a mut [u8]>);

impl<'a> ImageMut<'a> {
    /// Creates a view from one slice for each memory plane.
    ///
    /// # Errors
    ///
    /// Those of [`Image::new`].
    pub fn new(
        format: &Format,
        memory_planes: impl IntoIterator<Item = &'a mut [u8]>,
    ) -> Result<Self> {
        Self::with_layout(format.layout()?, memory_planes)
    }

    /// Like [`new`](Self::new), but takes a layout, such as one from [`Layout::new`].
    ///
    /// # Errors
    ///
    /// Those of [`Image::with_layout`].
    pub fn with_layout(
        layout: Layout,
        memory_planes: impl IntoIterator<Item = &'a mut [u8]>,
    ) -> Result<Self> {
        View::new(layout, memory_planes).map(Self)
    }

    /// The size in pixels.
    pub fn size(&self) -> Size {
        self.0.layout.size
    }

    /// A read-only view of the same bytes.
    pub fn as_image(&self) -> Image<'_> {
        Image(View { layout: self.0.layout, data: self.0.data.each_ref().map(|data| &**data) })
    }

    /// The colour plane that holds the component.
    pub fn plane_mut(&mut self, component: Component) -> Option<PlaneMut<'_>> {
        let index = self.0.layout.info.plane_of(component)?;
        self.planes_mut().nth(index)
    }

    /// All the colour planes at once, in memory order.
    pub fn planes_mut(&mut self) -> impl ExactSizeIterator<Item = PlaneMut<'_>> + use<'_, 'a> {
        self.0
            .data
            .iter_mut()
            .zip(self.0.layout.planes())
            .map(|(data, &layout)| PlaneMut { data, layout })
    }

    pub(super) fn plane_at(&mut self, index: usize) -> PlaneMut<'_> {
        PlaneMut { data: self.0.data[index], layout: self.0.layout.planes[index] }
    }

    /// Writes the sample that covers the pixel at `x`, `y`, and no other bit.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] where [`Image::sample`] is `None`, or if `value` has more bits
    /// than the sample.
    pub fn set_sample(&mut self, component: Component, x: u32, y: u32, value: u16) -> Result<()> {
        const ACTION: Action = Action::new("set the sample");
        let absent =
            || error!(ACTION, InvalidInput, "the image holds no {component:?} at ({x}, {y})");
        let (index, row, sample) = self.0.locate(component, x, y).ok_or_else(absent)?;
        if u32::from(value) >> sample.bits() != 0 {
            return Err(error!(
                ACTION,
                InvalidInput,
                "{value} does not fit in {} bits",
                sample.bits()
            ));
        }
        self.0.data[index].get_mut(row).and_then(|row| sample.write(row, value)).ok_or_else(absent)
    }

    /// Returns a writable view of a rectangle.
    ///
    /// # Errors
    ///
    /// Those of [`Image::crop`].
    pub fn crop(&mut self, rect: Rect) -> Result<ImageMut<'_>> {
        let view =
            View { layout: self.0.layout, data: self.0.data.each_mut().map(|data| &mut **data) };
        view.crop(rect).map(ImageMut)
    }
}

impl fmt::Debug for Image<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Image").field(&self.0.layout).finish()
    }
}

impl fmt::Debug for ImageMut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ImageMut").field(&self.0.layout).finish()
    }
}
