//! A format as a driver reported it.

use super::{
    Colorimetry, Colorspace, Encoding, Field, FormatFlags, FourCc, Quantization, Size,
    TransferFunction,
};
use crate::sys::VIDEO_MAX_PLANES;
use std::fmt;

/// The stride and size of one memory plane, which is one separately allocated buffer.
#[doc(alias = "v4l2_plane_pix_format")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PlaneFormat {
    // The fields are in the kernel's order, so that a conversion copies both with one move.
    pub(crate) size_image: u32,
    pub(crate) bytes_per_line: u32,
}

impl PlaneFormat {
    /// The stride, which is the number of bytes from one row to the next. It is usually 0 for a
    /// compressed format.
    #[doc(alias = "bytesperline", alias = "stride")]
    pub fn bytes_per_line(&self) -> u32 {
        self.bytes_per_line
    }

    /// The bytes that a buffer needs for this plane, padding included.
    #[doc(alias = "sizeimage")]
    pub fn size_image(&self) -> u32 {
        self.size_image
    }
}

/// A format as a driver reported it, with all of its fields.
///
/// [`Device::format`](crate::Device::format), [`try_format`](crate::Device::try_format) and
/// [`set_format`](crate::Device::set_format) return one, and [`Format::minimal`] computes one
/// without a device. To request a format, use a [`FormatRequest`](crate::FormatRequest). A `Format`
/// prints as a report of several lines.
///
/// ```
/// use v4l2_mplane::{Format, FourCc};
///
/// // NV12 stores two colour planes in one memory plane.
/// let format = Format::minimal(FourCc::NV12, 640, 480, 1)?;
/// assert_eq!(format.planes().len(), 1);
/// assert_eq!(format.planes()[0].bytes_per_line(), 640);
/// assert_eq!(format.planes()[0].size_image(), 640 * 480 * 3 / 2);
/// assert_eq!(format.layout()?.planes()[1].offset(), 640 * 480);
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[doc(alias = "v4l2_format", alias = "v4l2_pix_format_mplane", alias = "v4l2_pix_format")]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Format {
    pub(crate) size: Size,
    pub(crate) fourcc: FourCc,
    pub(crate) field: Field,
    pub(crate) colorspace: Colorspace,
    /// The entries beyond `plane_count` are zero, so that the derived `Eq` and `Hash` are correct.
    pub(crate) planes: [PlaneFormat; VIDEO_MAX_PLANES],
    pub(crate) plane_count: u8,
    pub(crate) flags: FormatFlags,
    pub(crate) encoding: u32,
    pub(crate) quantization: Quantization,
    pub(crate) transfer_function: TransferFunction,
}

impl Format {
    /// A format with no planes and everything else at its default.
    #[inline]
    pub(crate) fn blank(fourcc: FourCc, size: Size) -> Self {
        Self {
            size,
            fourcc,
            field: Field::ANY,
            colorspace: Colorspace::DEFAULT,
            planes: Default::default(),
            plane_count: 0,
            flags: FormatFlags::empty(),
            encoding: 0,
            quantization: Quantization::DEFAULT,
            transfer_function: TransferFunction::DEFAULT,
        }
    }

    /// The pixel format.
    pub fn fourcc(&self) -> FourCc {
        self.fourcc
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.size.width
    }

    /// The height in pixels. It may include padding rows: see
    /// [`Device::visible_rect`](crate::Device::visible_rect).
    pub fn height(&self) -> u32 {
        self.size.height
    }

    /// The width and height.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The field order.
    pub fn field(&self) -> Field {
        self.field
    }

    /// The flags.
    pub fn flags(&self) -> FormatFlags {
        self.flags
    }

    /// The memory planes: one for NV12, two for NV12M. For colour planes see
    /// [`layout`](Self::layout).
    #[doc(alias = "plane_fmt", alias = "num_planes")]
    pub fn planes(&self) -> &[PlaneFormat] {
        &self.planes[..usize::from(self.plane_count)]
    }

    /// The colorimetry fields as the driver reported them.
    pub fn colorimetry(&self) -> Colorimetry {
        Colorimetry {
            colorspace: self.colorspace,
            encoding: Encoding::of(self.fourcc, self.encoding),
            quantization: self.quantization,
            transfer_function: self.transfer_function,
        }
    }

    #[inline]
    pub(crate) fn with_colorimetry(self, colorimetry: Colorimetry) -> Self {
        let Colorimetry { colorspace, encoding, quantization, transfer_function } = colorimetry;
        Self { colorspace, encoding: encoding.into(), quantization, transfer_function, ..self }
    }

    /// The colorimetry fields with their defaults [resolved](Colorimetry::resolve), as a colour
    /// conversion needs them.
    pub fn effective_colorimetry(&self) -> Colorimetry {
        self.colorimetry().resolve(self.fourcc)
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Format")
            .field("fourcc", &self.fourcc)
            .field("size", &self.size)
            .field("field", &self.field)
            .field("flags", &self.flags)
            .field("colorimetry", &self.colorimetry())
            .field("planes", &self.planes())
            .finish()
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn with_meaning(given: &dyn fmt::Display, meant: &dyn fmt::Display) -> String {
            let (given, meant) = (given.to_string(), meant.to_string());
            if given == meant {
                given
            } else {
                format!("{given} (maps to {meant})")
            }
        }
        let (given, meant) = (self.colorimetry(), self.effective_colorimetry());
        let transfer = with_meaning(&given.transfer_function, &meant.transfer_function);
        let model = if self.fourcc.is_hsv() { "HSV encoding" } else { "Y'CbCr encoding" };
        let range = with_meaning(&given.quantization, &meant.quantization);

        writeln!(
            f,
            "Pixel format      : {} ({})",
            self.fourcc,
            self.fourcc.name().unwrap_or("unknown")
        )?;
        writeln!(f, "Size              : {}", self.size)?;
        writeln!(f, "Field             : {}", self.field)?;
        writeln!(f, "Flags             : {}", self.flags)?;
        writeln!(f, "Colorspace        : {}", self.colorspace)?;
        writeln!(f, "Transfer function : {transfer}")?;
        writeln!(f, "{model:18}: {}", with_meaning(&given.encoding, &meant.encoding))?;
        writeln!(f, "Quantization      : {range}")?;
        write!(f, "Memory planes     : {}", self.plane_count)?;
        for (index, PlaneFormat { size_image, bytes_per_line }) in self.planes().iter().enumerate()
        {
            write!(
                f,
                "\nPlane {index}           : {bytes_per_line} bytes per line, {size_image} bytes"
            )?;
        }
        Ok(())
    }
}
