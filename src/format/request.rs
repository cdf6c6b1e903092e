//! A request for a format.

use super::{Colorimetry, Direction, Field, Format, FormatFlags, FourCc, PlaneFormat, Size};
use crate::sys::VIDEO_MAX_PLANES;

/// The parts of a format that the caller cares about; the driver chooses the rest.
///
/// A request made [from a `Format`](#impl-From<Format>-for-FormatRequest) specifies every field.
///
/// ```
/// use v4l2_mplane::{Field, Format, FormatRequest, FourCc};
///
/// let request = FormatRequest::new(FourCc::NV12M, 1920, 1080).field(Field::NONE);
///
/// // This stands in for the reply from `Device::try_format` or `Device::set_format`.
/// let granted = Format::minimal(FourCc::NV12M, 1280, 720, 1)?;
/// let adjustments = request.adjustments(&granted);
/// assert_eq!(adjustments.len(), 1);
/// assert_eq!(adjustments[0].to_string(), "size: asked 1920x1080, got 1280x720");
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct FormatRequest {
    /// A zero in any field except the size leaves that field to the driver. `plane_count` is set
    /// only in a request made from a `Format`, and the planes beyond it may hold values.
    pub(crate) asked: Format,
    /// `SET_CSC` if the request names a colorimetry.
    pub(crate) conversion: FormatFlags,
    /// `SET_CSC` if that flag is sent only to restore a format that did not have it. The flag is
    /// then removed from the reply.
    pub(crate) unechoed: FormatFlags,
    /// The length of the longest list of per-plane values, capped at `VIDEO_MAX_PLANES + 1`.
    pub(crate) described_planes: u8,
}

impl FormatRequest {
    /// Asks for a pixel format and size.
    #[inline]
    pub fn new(fourcc: FourCc, width: u32, height: u32) -> Self {
        Self {
            asked: Format::blank(fourcc, Size::new(width, height)),
            conversion: FormatFlags::empty(),
            unechoed: FormatFlags::empty(),
            described_planes: 0,
        }
    }

    /// Like [`new`](Self::new), but accepts a [`Size`].
    #[inline]
    pub fn sized(fourcc: FourCc, size: Size) -> Self {
        Self::new(fourcc, size.width, size.height)
    }

    /// Like [`size`](Self::size), but accepts a [`Size`].
    pub fn with_size(self, size: Size) -> Self {
        self.size(size.width, size.height)
    }

    /// Changes the size. If the new size differs, the strides and plane sizes are cleared.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        if self.asked.size != Size::new(width, height) {
            self.asked.size = Size::new(width, height);
            self.asked.planes = Default::default();
            self.described_planes = 0;
        }
        self
    }

    /// Changes the pixel format. If the new one differs, the strides and plane sizes are cleared,
    /// and so is an encoding that does not apply to it.
    pub fn fourcc(mut self, fourcc: FourCc) -> Self {
        if self.asked.fourcc.is_hsv() != fourcc.is_hsv() {
            self.asked.encoding = 0;
        }
        if self.asked.fourcc != fourcc {
            self.asked.fourcc = fourcc;
            self.asked.planes = Default::default();
            self.asked.plane_count = 0;
            self.described_planes = 0;
        }
        self
    }

    /// Asks for a field order.
    pub fn field(mut self, field: Field) -> Self {
        self.asked.field = field;
        self
    }

    /// Asks for a stride in bytes on each memory plane, in order. A plane with 0 or no value is
    /// left to the driver. With more than eight values the request fails when it is used.
    #[doc(alias = "bytesperline", alias = "bytes_per_line")]
    pub fn strides(self, strides: impl IntoIterator<Item = u32>) -> Self {
        self.per_plane(strides, |plane| &mut plane.bytes_per_line)
    }

    /// Proposes a buffer size (`sizeimage`) for each memory plane, with the same rules as
    /// [`strides`](Self::strides). This is meant for compressed formats. A driver computes the size
    /// of other formats itself.
    #[doc(alias = "sizeimage")]
    pub fn size_images(self, sizes: impl IntoIterator<Item = u32>) -> Self {
        self.per_plane(sizes, |plane| &mut plane.size_image)
    }

    /// Asks for flags.
    pub fn flags(mut self, flags: FormatFlags) -> Self {
        self.asked.flags = flags;
        self.unechoed -= flags;
        self
    }

    /// On an output queue, declares the colorimetry of the frames. On a capture queue, asks the
    /// device to convert to this colorimetry, by sending [`FormatFlags::SET_CSC`] with the request.
    pub fn colorimetry(mut self, colorimetry: Colorimetry) -> Self {
        self.asked = self.asked.with_colorimetry(colorimetry);
        self.conversion.set(FormatFlags::SET_CSC, colorimetry != Colorimetry::default());
        self.unechoed = FormatFlags::empty();
        self
    }

    fn per_plane(
        mut self,
        values: impl IntoIterator<Item = u32>,
        slot: fn(&mut PlaneFormat) -> &mut u32,
    ) -> Self {
        self.asked.planes.iter_mut().for_each(|plane| *slot(plane) = 0);
        for (index, value) in values.into_iter().take(VIDEO_MAX_PLANES + 1).enumerate() {
            if let Some(plane) = self.asked.planes.get_mut(index) {
                *slot(plane) = value;
            }
            self.described_planes = self.described_planes.max(index as u8 + 1);
        }
        self
    }

    /// Returns the request without the `SET_CSC` flag that its colorimetry implies.
    pub(crate) fn without_conversion(self) -> Self {
        Self { conversion: FormatFlags::empty(), ..self }
    }

    /// The flags to send in addition to those that the caller requested.
    #[inline]
    pub(crate) fn implied_flags(&self, direction: Direction) -> u32 {
        match direction {
            Direction::Capture => self.conversion.bits(),
            Direction::Output => 0,
        }
    }

    /// The flags to remove from a reply, because they only echo a flag that this crate added.
    #[inline]
    pub(crate) fn echoed_flags(&self, direction: Direction) -> u32 {
        self.implied_flags(direction) & self.unechoed.bits()
    }
}

/// Requests every field of the format, so that setting the request returns an equal `Format`.
///
/// A capture driver ignores the colorimetry unless [`FormatFlags::SET_CSC`] is set, so that flag is
/// sent too. It is removed from the reply unless the original format had it.
impl From<Format> for FormatRequest {
    fn from(format: Format) -> Self {
        let blank = Self::new(format.fourcc, 0, 0);
        let request = Self { asked: format, ..blank }.colorimetry(format.colorimetry());
        Self { unechoed: FormatFlags::SET_CSC - format.flags, ..request }
    }
}
