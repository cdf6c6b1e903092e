//! What a caller asks of a driver.

use super::{Colorimetry, Direction, Field, Format, FormatFlags, FourCc, PlaneFormat, Size};
use crate::sys::VIDEO_MAX_PLANES;

/// The parts of a format that the caller cares about; the driver chooses the rest.
///
/// A request made [from a `Format`](#impl-From<Format>-for-FormatRequest) asks for all of it.
///
/// ```
/// use v4l2_mplane::{Colorimetry, Colorspace, Field, FormatRequest, FourCc};
///
/// let request = FormatRequest::new(FourCc::NV12M, 1920, 1080)
///     .field(Field::NONE)
///     .strides([2048, 2048])
///     .colorimetry(Colorimetry::new(Colorspace::REC709));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct FormatRequest {
    /// Zero in any field but the size leaves it to the driver. Here `plane_count` is set only by
    /// a `Format`, and planes beyond it may hold values.
    pub(crate) asked: Format,
    /// `SET_CSC` if the request names a colorimetry.
    pub(crate) conversion: FormatFlags,
    /// `SET_CSC` if that flag is only the means of restoring a format that did not have it.
    pub(crate) unechoed: FormatFlags,
    /// The length of the longest list of plane values; one more than the limit for any excess.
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

    /// As [`new`](Self::new), with a [`Size`].
    #[inline]
    pub fn sized(fourcc: FourCc, size: Size) -> Self {
        Self::new(fourcc, size.width, size.height)
    }

    /// As [`size`](Self::size), with a [`Size`].
    pub fn with_size(self, size: Size) -> Self {
        self.size(size.width, size.height)
    }

    /// Changes the size. If it differs, strides and plane sizes are dropped.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        if self.asked.size != Size::new(width, height) {
            self.asked.size = Size::new(width, height);
            self.asked.planes = Default::default();
            self.described_planes = 0;
        }
        self
    }

    /// Changes the pixel format. If it differs, strides and plane sizes are dropped, and so is
    /// an encoding that does not apply to the new format.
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

    /// Proposes a buffer size for each memory plane, in the manner of [`strides`](Self::strides).
    /// This is for compressed formats; a driver works out the size of others itself.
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

    /// States the colorimetry of output, or asks a capture device to convert to it. On capture
    /// the request goes out with [`FormatFlags::SET_CSC`].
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

    /// The same, without the `SET_CSC` that its colorimetry implies.
    pub(crate) fn without_conversion(self) -> Self {
        Self { conversion: FormatFlags::empty(), ..self }
    }

    /// Flags to send besides those asked for.
    #[inline]
    pub(crate) fn implied_flags(&self, direction: Direction) -> u32 {
        match direction {
            Direction::Capture => self.conversion.bits(),
            Direction::Output => 0,
        }
    }

    /// Flags in a reply that only echo this crate's own addition.
    #[inline]
    pub(crate) fn echoed_flags(&self, direction: Direction) -> u32 {
        self.implied_flags(direction) & self.unechoed.bits()
    }
}

/// Asks for every field of the format, so that setting it gives an equal `Format` back.
///
/// A capture driver heeds the colorimetry only with [`FormatFlags::SET_CSC`], so that flag goes
/// out too; its echo is left out of the reply unless the format had it.
impl From<Format> for FormatRequest {
    fn from(format: Format) -> Self {
        let blank = Self::new(format.fourcc, 0, 0);
        let request = Self { asked: format, ..blank }.colorimetry(format.colorimetry());
        Self { unechoed: FormatFlags::SET_CSC - format.flags, ..request }
    }
}
