//! The format on one end of a link.

use super::BusCode;
use crate::format::{Colorimetry, Field, Size, YcbcrEncoding};
use crate::sys::{self, v4l2_mbus_framefmt};
use std::fmt;

/// The format on a pad of a sub-device.
///
/// It prints as the code and the size, followed by the field order unless that is progressive.
///
/// ```
/// use v4l2_mplane::{BusCode, PadFormat};
///
/// assert_eq!(PadFormat::new(BusCode::SRGGB8_1X8, 640, 480).to_string(), "SRGGB8_1X8 640x480");
/// ```
#[doc(alias = "v4l2_mbus_framefmt", alias = "v4l2_subdev_format")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PadFormat {
    /// The media bus code.
    pub code: BusCode,
    /// The width and height.
    pub size: Size,
    /// The field order.
    pub field: Field,
    /// The colorimetry. Any value but the default is sent with `V4L2_MBUS_FRAMEFMT_SET_CSC`, which
    /// asks a source pad to convert to it.
    pub colorimetry: Colorimetry,
}

impl PadFormat {
    /// Creates a progressive format that leaves the colorimetry to the driver.
    pub fn new(code: BusCode, width: u32, height: u32) -> Self {
        Self {
            code,
            size: Size::new(width, height),
            field: Field::NONE,
            colorimetry: Colorimetry::default(),
        }
    }

    pub(super) fn read(raw: &v4l2_mbus_framefmt) -> Self {
        let colorimetry = Colorimetry::new(raw.colorspace.into())
            .with_encoding(YcbcrEncoding(raw.ycbcr_enc.into()))
            .with_quantization(u32::from(raw.quantization).into())
            .with_transfer_function(u32::from(raw.xfer_func).into());
        Self {
            code: raw.code.into(),
            size: Size::new(raw.width, raw.height),
            field: raw.field.into(),
            colorimetry,
        }
    }

    pub(super) fn write(&self) -> v4l2_mbus_framefmt {
        let colors = self.colorimetry;
        let narrow = |value: u32| value.try_into().unwrap_or(u16::MAX);
        v4l2_mbus_framefmt {
            width: self.size.width,
            height: self.size.height,
            code: self.code.0,
            field: self.field.0,
            colorspace: colors.colorspace().0,
            ycbcr_enc: narrow(colors.encoding().into()),
            quantization: narrow(colors.quantization().0),
            xfer_func: narrow(colors.transfer_function().0),
            flags: if colors == Colorimetry::default() {
                0
            } else {
                sys::MBUS_FRAMEFMT_SET_CSC as u16
            },
            ..Default::default()
        }
    }

    /// Whether the pad carries images, and not statistics or parameters.
    pub(crate) fn is_picture(&self) -> bool {
        !self.size.is_empty() && self.code != BusCode::METADATA_FIXED
    }

    /// Applies the kernel's link validation rule, by which a progressive sink accepts any field
    /// order.
    pub(crate) fn feeds(&self, size: Size, field: Field) -> bool {
        self.size == size && (field == self.field || field == Field::NONE)
    }

    pub(crate) fn feeds_pad(&self, sink: &Self) -> bool {
        self.code == sink.code && self.feeds(sink.size, sink.field)
    }
}

impl fmt::Display for PadFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&describe(&self.code, self.size, self.field))
    }
}

pub(crate) fn describe(code: &dyn fmt::Display, size: Size, field: Field) -> String {
    match field {
        Field::NONE => format!("{code} {size}"),
        _ => format!("{code} {size}, field {field}"),
    }
}
