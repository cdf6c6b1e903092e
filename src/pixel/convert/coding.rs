//! What the samples of a format mean.

use super::matrix::{Matrix, Scale};
use super::ACTION;
use crate::error::{ErrorKind, Result};
use crate::format::{Colorimetry, Colorspace, Encoding, FourCc, Quantization, YcbcrEncoding};
use crate::pixel::{Component, PixelFormat};

/// The ways in which a format can describe a colour.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Model {
    Yuv,
    Rgb,
    Grey,
    Bayer,
    Hsv,
}

impl Model {
    pub fn of(info: &PixelFormat) -> Option<Self> {
        let has = |component| info.plane_of(component).is_some();
        if has(Component::Y) {
            Some(if has(Component::Cb) { Self::Yuv } else { Self::Grey })
        } else if has(Component::R) {
            Some(Self::Rgb)
        } else if has(Component::H) {
            Some(Self::Hsv)
        } else {
            (info.bayer_pattern().is_some() && info.companding().is_none()).then_some(Self::Bayer)
        }
    }
}

/// The part of a colorimetry that a conversion uses, with its defaults resolved.
#[derive(Clone, Copy)]
pub(super) struct Coding {
    pub model: Model,
    pub encoding: Encoding,
    pub is_full: bool,
}

impl Coding {
    /// Fails for a format that has no colours.
    pub fn new(info: &PixelFormat, colorimetry: Colorimetry) -> Result<Self> {
        let Some(model) = Model::of(info) else {
            let samples = info.companding().map_or_else(
                || format!("{:?}", info.components().collect::<Vec<_>>()),
                |law| format!("{law} codes"),
            );
            return Err(error!(
                ACTION,
                Unsupported,
                "{} has no colours, but {samples}",
                info.fourcc.for_message()
            ));
        };
        let resolved = colorimetry.resolve(info.fourcc);
        let encoding = resolved.encoding();
        // xvYCC uses the codes outside the limited range for more colours, so it has no full range.
        let is_extended = model == Model::Yuv
            && matches!(encoding, Encoding::Ycbcr(YcbcrEncoding::XV601 | YcbcrEncoding::XV709));
        let is_full = resolved.quantization() == Quantization::FULL_RANGE && !is_extended;
        Ok(Self { model, encoding, is_full })
    }

    /// Like `new`, for the target of a conversion from `source`. A grey target that names neither a
    /// colorspace nor an encoding takes the luma that a YUV source has.
    pub fn of_target(info: &PixelFormat, colorimetry: Colorimetry, source: Self) -> Result<Self> {
        let mut coding = Self::new(info, colorimetry)?;
        let is_unnamed = colorimetry.colorspace() == Colorspace::DEFAULT
            && colorimetry.encoding() == Encoding::Ycbcr(YcbcrEncoding::DEFAULT);
        if is_unnamed && (source.model, coding.model) == (Model::Yuv, Model::Grey) {
            coding.encoding = source.encoding;
        }
        Ok(coding)
    }

    pub fn matrix(self) -> Result<Matrix> {
        Matrix::of(self.encoding).ok_or_else(|| {
            error!(ACTION, Unsupported, "the encoding {} has no known matrix", self.encoding)
        })
    }

    pub fn is_constant_luminance(self) -> bool {
        self.encoding == Encoding::Ycbcr(YcbcrEncoding::BT2020_CONST_LUM)
    }

    /// Whether `target` needs no other matrix or scale of hue than these samples have.
    pub fn has_encoding_of(self, target: Self) -> bool {
        let matrix = Matrix::of(self.encoding);
        !matches!(self.model, Model::Yuv | Model::Hsv)
            || self.encoding == target.encoding
            || matrix.is_some() && matrix == Matrix::of(target.encoding)
    }

    /// Whether the same samples give the same colours with both.
    pub fn equals(self, target: Self) -> bool {
        self.is_full == target.is_full && self.has_encoding_of(target)
    }

    /// The scales of Y, Cb and Cr, at the given depths.
    pub fn scales(self, [luma, cb, cr]: [u32; 3]) -> [Scale; 3] {
        let is_full = self.is_full;
        [
            Scale::of_luma(luma, is_full),
            Scale::of_chroma(cb, is_full),
            Scale::of_chroma(cr, is_full),
        ]
    }
}

impl PixelFormat {
    /// Whether a colour component has fewer than 8 bits.
    pub(super) fn is_coarse(&self) -> bool {
        self.components().any(|own| {
            own != Component::A && self.placement(own).is_some_and(|place| place.bit_depth < 8)
        })
    }
}

impl FourCc {
    /// Ranks a format by how much is lost or computed on the way to RGB, where 0 is best. Returns
    /// `None` for a format that has no colours.
    pub(crate) fn rgb_rank(self) -> Option<u8> {
        let info = self.linear_twin().unwrap_or(self).info()?;
        Some(match Model::of(info) {
            None if self.is_jpeg() => 5,
            Some(Model::Yuv | Model::Rgb) if self.linear_twin().is_some() => 1,
            Some(Model::Yuv | Model::Rgb) if !info.is_coarse() => 0,
            Some(Model::Yuv | Model::Rgb | Model::Hsv) => 2,
            Some(Model::Bayer) => 3,
            kind => kind.map(|_| 4)?,
        })
    }

    fn model(self) -> Option<Model> {
        Model::of(self.linear_twin().unwrap_or(self).info()?)
    }

    pub(crate) fn is_uncompressed_color(self) -> bool {
        matches!(self.model(), Some(Model::Yuv | Model::Rgb | Model::Hsv))
    }

    pub(crate) fn is_grey(self) -> bool {
        matches!(self.model(), Some(Model::Grey))
    }

    pub(crate) fn is_grey_or_bayer(self) -> bool {
        matches!(self.model(), Some(Model::Grey | Model::Bayer))
    }

    pub(crate) fn is_jpeg(self) -> bool {
        self == Self::MJPEG || self == Self::JPEG
    }
}
