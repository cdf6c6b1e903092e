//! From any image with colours to 8-bit RGB. Each kind of source has a file, and all of them read
//! it through lines.rs.

mod bayer;
mod curved;
mod fields;
mod fixed;
mod forms;
mod hsv;
#[cfg(feature = "jpeg")]
pub(crate) mod jpeg;
mod levels;
mod lines;
mod matrix;
mod target;
#[cfg(target_arch = "x86_64")]
mod wide;
mod yuv;

use super::bulk::weave::Weave;
use super::{Component, Image, ImageMut, PixelFormat};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Colorimetry, Encoding, FourCc, Quantization, YcbcrEncoding};
use matrix::Matrix;
use target::{Order, Target};

const ACTION: Action = Action::new("convert the image");

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Yuv,
    Rgb,
    Grey,
    Bayer,
    Hsv,
}

impl Kind {
    fn of(info: &PixelFormat) -> Option<Self> {
        let has = |component| info.plane_of(component).is_some();
        Some(match () {
            _ if has(Component::Y) && has(Component::Cb) => Self::Yuv,
            _ if has(Component::Y) => Self::Grey,
            _ if has(Component::R) => Self::Rgb,
            _ if has(Component::H) => Self::Hsv,
            _ if info.bayer_pattern().is_some() && info.companding().is_none() => Self::Bayer,
            _ => return None,
        })
    }
}

impl FourCc {
    /// How near a format with colours is to a finished picture, from 0; `None` for any other.
    pub(crate) fn rgb_rank(self) -> Option<u8> {
        let info = self.linear_twin().unwrap_or(self).info()?;
        let is_coarse = info.components().any(|own| {
            own != Component::A && info.placement(own).is_some_and(|place| place.bit_depth < 8)
        });
        Some(match Kind::of(info) {
            None if self.is_jpeg() => 5,
            Some(Kind::Yuv | Kind::Rgb) if self.linear_twin().is_some() => 1,
            Some(Kind::Yuv | Kind::Rgb) if !is_coarse => 0,
            Some(Kind::Yuv | Kind::Rgb | Kind::Hsv) => 2,
            Some(Kind::Bayer) => 3,
            kind => kind.map(|_| 4)?,
        })
    }

    pub(crate) fn is_jpeg(self) -> bool {
        self == Self::MJPEG || self == Self::JPEG
    }
}

/// The length of a JPEG without the padding that cameras add; `None` if it is cut off.
pub(crate) fn jpeg_end(bytes: &[u8]) -> Option<usize> {
    // A thumbnail has an end of its own, before the picture's start of scan.
    let last = bytes.windows(2).rposition(|pair| matches!(pair, [0xff, 0xd9 | 0xda]))?;
    (bytes[last + 1] == 0xd9).then_some(last + 2)
}

impl ImageMut<'_> {
    /// Fills this image, which is RGB of three or four bytes in any order, with the colours of one
    /// of the same size: YUV, RGB, HSV, grey or Bayer, of any depth. It allocates nothing.
    ///
    /// `colorimetry` is the source's, and its defaults [are resolved](Colorimetry::resolve). Its
    /// encoding and range are used, and the result is full range, within 2 of the exact formula.
    /// Primaries and transfer function stay as they are. A pixel takes the chroma that covers it;
    /// Bayer samples are interpolated bilinearly, with no white balance. Alpha becomes 255.
    ///
    /// ```
    /// use v4l2_mplane::{Colorimetry, Colorspace, Format, FourCc, Image, ImageMut};
    ///
    /// let source = Image::new(&Format::minimal(FourCc::YUYV, 2, 1, 1)?, &[&[235, 128, 16, 128]])?;
    /// let mut rgb = [0; 6];
    /// let mut target = ImageMut::new(&Format::minimal(FourCc::RGB24, 2, 1, 1)?, [&mut rgb[..]])?;
    /// target.convert_from(&source, Colorimetry::new(Colorspace::REC709))?;
    /// assert_eq!(rgb, [255, 255, 255, 0, 0, 0]);
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the sizes differ or this image is of another kind.
    /// [`ErrorKind::Unsupported`] for samples that are no colours, such as depth, or an unknown
    /// encoding. Nothing is then written.
    pub fn convert_from(&mut self, source: &Image<'_>, colorimetry: Colorimetry) -> Result<()> {
        let (from, to) = (source.0.layout, self.0.layout);
        let weave =
            Weave::of(&to.info.planes[0]).filter(|_| to.fourcc().is_rgb()).ok_or_else(|| {
                ACTION.error(
                    ErrorKind::InvalidInput,
                    format_args!("the target is {}, not 8-bit RGB", to.fourcc().spoken()),
                )
            })?;
        if from.size != to.size {
            return Err(ACTION.error(
                ErrorKind::InvalidInput,
                format_args!("the source is {}, and the target {}", from.size, to.size),
            ));
        }
        let kind = Kind::of(from.info).ok_or_else(|| {
            let samples = from.info.companding().map_or_else(
                || format!("{:?}", from.info.components().collect::<Vec<_>>()),
                |law| format!("{law} codes"),
            );
            ACTION.error(
                ErrorKind::Unsupported,
                format_args!("{} has no colours, but {samples}", from.fourcc().spoken()),
            )
        })?;
        let colors = colorimetry.resolve(from.fourcc());
        let is_full = colors.quantization() == Quantization::FULL_RANGE;
        let target = &mut Target { image: self, order: Order::of(weave) };
        match (kind, colors.encoding()) {
            _ if from.size.is_empty() => {}
            (Kind::Rgb, _) => levels::rgb(source, target, is_full),
            (Kind::Grey, _) => levels::grey(source, target, is_full),
            (Kind::Bayer, _) => bayer::convert(source, target, is_full),
            (Kind::Hsv, encoding) => hsv::convert(source, target, encoding),
            (Kind::Yuv, Encoding::Ycbcr(YcbcrEncoding::BT2020_CONST_LUM)) => {
                curved::convert(source, target, is_full)
            }
            (Kind::Yuv, encoding) => {
                let unknown = || {
                    ACTION.error(
                        ErrorKind::Unsupported,
                        format_args!("the encoding {encoding} has no known matrix"),
                    )
                };
                yuv::convert(source, target, &Matrix::of(encoding, is_full).ok_or_else(unknown)?);
            }
        }
        Ok(())
    }
}
