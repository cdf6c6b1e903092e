//! The format on one end of a link.

use super::BusCode;
use crate::format::{Colorimetry, Field, Size, YcbcrEncoding};
use crate::sys::{self, v4l2_mbus_framefmt};
use std::fmt;

/// The format on a pad of a sub-device. It prints as `SRGGB8_1X8 640x480`, and then with its field
/// order unless it is progressive.
#[doc(alias = "v4l2_mbus_framefmt", alias = "v4l2_subdev_format")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PadFormat {
    /// How the pixels travel.
    pub code: BusCode,
    /// The width and height.
    pub size: Size,
    /// The field order.
    pub field: Field,
    /// The colours. On a source pad, naming them asks for a conversion.
    pub colorimetry: Colorimetry,
}

impl PadFormat {
    /// A progressive format with the driver's choice of colours.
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

    /// Whether it is a picture, rather than statistics or parameters.
    pub(crate) fn is_picture(&self) -> bool {
        !self.size.is_empty() && self.code != BusCode::METADATA_FIXED
    }

    /// The kernel's rule for the two ends of a link: a progressive sink takes any field order.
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
