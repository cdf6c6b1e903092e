//! The colorimetry of a format, which defines the colours that its sample values stand for.

use super::codes::DefaultRange;
use super::FourCc;
use std::fmt;

open_enum! {
    /// The primaries and white point, which also imply defaults for the rest of [`Colorimetry`].
    #[doc(alias = "v4l2_colorspace")]
    Colorspace {
        /// In a request, leaves the choice to the driver.
        DEFAULT = 0, "V4L2_COLORSPACE_DEFAULT", "Default";
        SMPTE170M = 1, "V4L2_COLORSPACE_SMPTE170M", "SMPTE 170M";
        SMPTE240M = 2, "V4L2_COLORSPACE_SMPTE240M", "SMPTE 240M";
        REC709 = 3, "V4L2_COLORSPACE_REC709", "Rec. 709";
        /// The kernel has deprecated it.
        BT878 = 4, "V4L2_COLORSPACE_BT878", "Bt878";
        SYSTEM_M = 5, "V4L2_COLORSPACE_470_SYSTEM_M", "470 System M";
        SYSTEM_BG = 6, "V4L2_COLORSPACE_470_SYSTEM_BG", "470 System BG";
        /// Short for sRGB with BT.601 encoding and full range.
        JPEG = 7, "V4L2_COLORSPACE_JPEG", "JPEG";
        SRGB = 8, "V4L2_COLORSPACE_SRGB", "sRGB";
        OPRGB = 9, "V4L2_COLORSPACE_OPRGB", "opRGB";
        BT2020 = 10, "V4L2_COLORSPACE_BT2020", "BT.2020";
        /// Sensor data without correction.
        RAW = 11, "V4L2_COLORSPACE_RAW", "Raw";
        DCI_P3 = 12, "V4L2_COLORSPACE_DCI_P3", "DCI-P3";
    }
}

open_enum! {
    /// The curve from linear light to stored values.
    #[doc(alias = "v4l2_xfer_func", alias = "xfer_func")]
    TransferFunction {
        /// Follows from the colorspace.
        DEFAULT = 0, "V4L2_XFER_FUNC_DEFAULT", "Default";
        REC709 = 1, "V4L2_XFER_FUNC_709", "Rec. 709";
        SRGB = 2, "V4L2_XFER_FUNC_SRGB", "sRGB";
        OPRGB = 3, "V4L2_XFER_FUNC_OPRGB", "opRGB";
        SMPTE240M = 4, "V4L2_XFER_FUNC_SMPTE240M", "SMPTE 240M";
        /// The values are linear.
        NONE = 5, "V4L2_XFER_FUNC_NONE", "None";
        DCI_P3 = 6, "V4L2_XFER_FUNC_DCI_P3", "DCI-P3";
        SMPTE2084 = 7, "V4L2_XFER_FUNC_SMPTE2084", "SMPTE 2084";
    }
}

open_enum! {
    /// The matrix from R'G'B' to Y'CbCr.
    #[doc(alias = "v4l2_ycbcr_encoding", alias = "ycbcr_enc")]
    YcbcrEncoding {
        /// Follows from the colorspace.
        DEFAULT = 0, "V4L2_YCBCR_ENC_DEFAULT", "Default";
        BT601 = 1, "V4L2_YCBCR_ENC_601", "ITU-R 601";
        REC709 = 2, "V4L2_YCBCR_ENC_709", "Rec. 709";
        XV601 = 3, "V4L2_YCBCR_ENC_XV601", "xvYCC 601";
        XV709 = 4, "V4L2_YCBCR_ENC_XV709", "xvYCC 709";
        /// The same matrix as BT.601; the kernel has deprecated it.
        SYCC = 5, "V4L2_YCBCR_ENC_SYCC", "sYCC";
        BT2020 = 6, "V4L2_YCBCR_ENC_BT2020", "BT.2020";
        BT2020_CONST_LUM = 7, "V4L2_YCBCR_ENC_BT2020_CONST_LUM", "BT.2020 Constant Luminance";
        SMPTE240M = 8, "V4L2_YCBCR_ENC_SMPTE240M", "SMPTE 240M";
    }
}

open_enum! {
    /// The range of the hue in an HSV format.
    #[doc(alias = "v4l2_hsv_encoding", alias = "hsv_enc")]
    HsvEncoding {
        HUE_180 = 128, "V4L2_HSV_ENC_180", "HSV with Hue 0-179";
        HUE_256 = 129, "V4L2_HSV_ENC_256", "HSV with Hue 0-255";
    }
}

open_enum! {
    /// How much of the integer range the samples use.
    #[doc(alias = "v4l2_quantization")]
    Quantization {
        /// Follows from the colorspace and the pixel format.
        DEFAULT = 0, "V4L2_QUANTIZATION_DEFAULT", "Default";
        /// 0 to 255 in eight bits.
        FULL_RANGE = 1, "V4L2_QUANTIZATION_FULL_RANGE", "Full Range";
        /// 16 to 235 in eight bits, and to 240 for chroma.
        LIMITED_RANGE = 2, "V4L2_QUANTIZATION_LIM_RANGE", "Limited Range";
    }
}

/// A Y'CbCr or HSV encoding. The kernel stores both in one field, and the pixel format determines
/// which of them applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// For every pixel format that is not HSV.
    Ycbcr(YcbcrEncoding),
    /// For [`FourCc::HSV24`] and [`FourCc::HSV32`].
    Hsv(HsvEncoding),
}

impl Encoding {
    #[inline]
    pub(super) fn of(fourcc: FourCc, value: u32) -> Self {
        if fourcc.is_hsv() {
            Self::Hsv(HsvEncoding(value))
        } else {
            Self::Ycbcr(YcbcrEncoding(value))
        }
    }
}

impl Default for Encoding {
    fn default() -> Self {
        Self::Ycbcr(YcbcrEncoding::DEFAULT)
    }
}

impl From<Encoding> for u32 {
    #[inline]
    fn from(encoding: Encoding) -> u32 {
        let (Encoding::Ycbcr(YcbcrEncoding(value)) | Encoding::Hsv(HsvEncoding(value))) = encoding;
        value
    }
}

impl From<YcbcrEncoding> for Encoding {
    fn from(encoding: YcbcrEncoding) -> Self {
        Self::Ycbcr(encoding)
    }
}

impl From<HsvEncoding> for Encoding {
    fn from(encoding: HsvEncoding) -> Self {
        Self::Hsv(encoding)
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Hsv(HsvEncoding(0)) => f.pad("Default"),
            Self::Hsv(encoding) => encoding.fmt(f),
            Self::Ycbcr(encoding) => encoding.fmt(f),
        }
    }
}

/// The four colorimetry fields of a format.
///
/// Most drivers report a colorspace and leave the other three fields at "default".
/// [`resolve`](Self::resolve) replaces those defaults with the values that they stand for.
///
/// ```
/// use v4l2_mplane::{Colorimetry, Colorspace, FourCc, Quantization, YcbcrEncoding};
///
/// let colors = Colorimetry::new(Colorspace::REC709).resolve(FourCc::NV12M);
/// assert_eq!(colors.encoding(), YcbcrEncoding::REC709.into());
/// assert_eq!(colors.quantization(), Quantization::LIMITED_RANGE);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Colorimetry {
    pub(super) colorspace: Colorspace,
    pub(super) encoding: Encoding,
    pub(super) quantization: Quantization,
    pub(super) transfer_function: TransferFunction,
}

impl Colorimetry {
    /// A colorspace with its defaults. The kernel ignores the other three fields of a request
    /// whose colorspace is [`Colorspace::DEFAULT`].
    pub fn new(colorspace: Colorspace) -> Self {
        Self { colorspace, ..Self::default() }
    }

    /// Returns a copy with another encoding.
    #[must_use]
    pub fn with_encoding(self, encoding: impl Into<Encoding>) -> Self {
        Self { encoding: encoding.into(), ..self }
    }

    /// Returns a copy with another quantization range.
    #[must_use]
    pub fn with_quantization(self, quantization: Quantization) -> Self {
        Self { quantization, ..self }
    }

    /// Returns a copy with another transfer function.
    #[must_use]
    pub fn with_transfer_function(self, transfer_function: TransferFunction) -> Self {
        Self { transfer_function, ..self }
    }

    /// The primaries and white point.
    pub fn colorspace(&self) -> Colorspace {
        self.colorspace
    }

    /// The Y'CbCr matrix or the hue range.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Full or limited range.
    pub fn quantization(&self) -> Quantization {
        self.quantization
    }

    /// The curve from linear light to stored values.
    pub fn transfer_function(&self) -> TransferFunction {
        self.transfer_function
    }

    /// Replaces a default encoding, range and transfer function with the values that they stand for
    /// in this pixel format, following the kernel's `V4L2_MAP_*_DEFAULT` macros. Other values are
    /// unchanged. Bayer and grey are full range, like RGB.
    #[must_use]
    pub fn resolve(mut self, fourcc: FourCc) -> Self {
        if u32::from(self.encoding) == 0 {
            self.encoding = match self.colorspace {
                _ if fourcc.is_hsv() => HsvEncoding::HUE_180.into(),
                Colorspace::REC709 | Colorspace::DCI_P3 => YcbcrEncoding::REC709.into(),
                Colorspace::BT2020 => YcbcrEncoding::BT2020.into(),
                Colorspace::SMPTE240M => YcbcrEncoding::SMPTE240M.into(),
                _ => YcbcrEncoding::BT601.into(),
            };
        }
        if self.quantization == Quantization::DEFAULT {
            let full =
                fourcc.default_range() == DefaultRange::Full || self.colorspace == Colorspace::JPEG;
            self.quantization =
                if full { Quantization::FULL_RANGE } else { Quantization::LIMITED_RANGE };
        }
        if self.transfer_function == TransferFunction::DEFAULT {
            self.transfer_function = match self.colorspace {
                Colorspace::OPRGB => TransferFunction::OPRGB,
                Colorspace::SMPTE240M => TransferFunction::SMPTE240M,
                Colorspace::DCI_P3 => TransferFunction::DCI_P3,
                Colorspace::RAW => TransferFunction::NONE,
                Colorspace::SRGB | Colorspace::JPEG => TransferFunction::SRGB,
                _ => TransferFunction::REC709,
            };
        }
        self
    }
}
