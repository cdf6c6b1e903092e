//! Conversion between pixel formats and colorimetries.
//!
//! A conversion is composed of three layers:
//!
//! 1. This module chooses a route. If both images have the same samples with the same meaning, it
//!    repacks. Otherwise the target decides between `to_rgb` and `to_yuv`, which includes grey.
//! 2. A route walks the image in *pieces* of rows, which fit buffers on the stack. It reads a piece as
//!    *lines*, one for each component, computes new lines, and interleaves those into the target. The
//!    readers and the writer are in `rows`. Common pairs of formats have a shortcut that does all three
//!    steps in one kernel.
//! 3. The kernels in `arch` do the arithmetic. They see only slices and numbers.
//!
//! `to_rgb` can read every source, and hands its rows to a *sink*. That is either the target image, or
//! the part of `to_yuv` that takes RGB. So Bayer data becomes NV12 without an image in between. YUV and
//! grey go to YUV directly.

mod coding;
#[cfg(feature = "jpeg")]
pub(super) mod jpeg;
mod matrix;
mod to_rgb;
mod to_yuv;

use super::rows::interleaving::Interleaving;
use super::rows::writer::YUV;
use super::{Image, ImageMut, Layout, PixelFormat};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Colorimetry, Format, FourCc, Quantization, Rect};
use coding::{Coding, Model};

const ACTION: Action = Action::new("convert the image");

impl ImageMut<'_> {
    /// Fills this image with the picture in `source`, which has the same size.
    ///
    /// The source can be YUV, RGB, HSV, grey or Bayer, of any depth. This image can be any 8-bit YUV
    /// format, GREY, or RGB of three or four bytes. If both have the same samples, matrix and range,
    /// the samples are [repacked](Self::repack_from) without loss, which works for every format.
    ///
    /// The matrix and the range are converted from `source_colorimetry` to `colorimetry`, after the
    /// defaults of each [have been resolved](Colorimetry::resolve) for its format. Primaries and the
    /// transfer function are not converted. If this image is GREY and `colorimetry` names neither a
    /// colorspace nor an encoding, it gets the luma of a YUV source whatever that source's matrix is.
    ///
    /// Each value is within 2 of the exact formula. Chroma is averaged when it is reduced, and repeated
    /// when it is enlarged. Bayer samples are demosaiced bilinearly, without white balance. Alpha
    /// becomes 255 unless the image is only repacked. The call allocates nothing, and needs
    /// [some stack](crate::pixel#stack).
    ///
    /// ```
    /// use v4l2_mplane::{Colorimetry, Colorspace, Format, FourCc, Image, ImageMut};
    ///
    /// let red = [255, 0, 0].repeat(4);
    /// let source = Image::new(&Format::minimal(FourCc::RGB24, 2, 2, 1)?, &[&red])?;
    /// let mut nv12 = [0; 6];
    /// let mut target = ImageMut::new(&Format::minimal(FourCc::NV12, 2, 2, 1)?, [&mut nv12[..]])?;
    /// target.convert(&source, Colorimetry::default(), Colorimetry::new(Colorspace::REC709))?;
    /// assert_eq!(nv12, [63, 63, 63, 63, 102, 240]);
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the sizes differ. [`ErrorKind::Unsupported`] if the source has no
    /// colours, such as a depth map, if this image has none of the formats above, or if an encoding
    /// has no known matrix. After an error, nothing has been written.
    pub fn convert(
        &mut self,
        source: &Image<'_>,
        source_colorimetry: Colorimetry,
        colorimetry: Colorimetry,
    ) -> Result<()> {
        let (from, to) = (source.0.layout.info, self.0.layout.info);
        check_sizes(source, self)?;
        let has_same_samples = from.has_samples_of(to) && from.companding() == to.companding();
        if has_same_samples && Model::of(from).is_none() {
            return self.repack_from(source);
        }
        let source_coding = Coding::new(from, source_colorimetry)?;
        let coding = Coding::of_target(to, colorimetry, source_coding)?;
        if has_same_samples && source_coding.equals(coding) {
            return self.repack_from(source);
        }
        check_target(from.fourcc, to.fourcc)?;
        match coding.model {
            Model::Rgb => to_rgb::convert(source, source_coding, self, coding.is_full),
            _ => to_yuv::convert(source, source_coding, self, coding),
        }
    }

    /// Like `convert`, for a rectangle of the source. If `Image::crop` refuses that, this goes through a
    /// temporary 8-bit image that has every sample for every pixel.
    pub(crate) fn convert_part(
        &mut self,
        source: Image<'_>,
        part: Rect,
        source_colorimetry: Colorimetry,
        colorimetry: Colorimetry,
    ) -> Result<()> {
        if let Ok(picture) = source.crop(part) {
            return self.convert(&picture, source_colorimetry, colorimetry);
        }
        check_target(source.fourcc(), self.0.layout.fourcc())?;
        let source = source.crop(part.reach().into())?;
        let (fourcc, between) = match Model::of(source.0.layout.info) {
            Some(Model::Yuv) => (FourCc::YUV24, source_colorimetry),
            Some(Model::Grey) => (FourCc::GREY, source_colorimetry),
            _ => (FourCc::RGB24, Colorimetry::default()),
        };
        let format = Format::minimal(fourcc, source.size().width, source.size().height, 1)?;
        let mut memory = vec![0; format.planes()[0].size_image() as usize];
        let mut temporary = ImageMut::new(&format, [&mut memory[..]])?;
        temporary.0.layout.is_sequential = source.0.layout.is_sequential;
        temporary.convert(&source, source_colorimetry, between)?;
        self.convert(&temporary.as_image().crop(part)?, between, colorimetry)
    }

    /// Fills this image, which is RGB of three or four bytes, with the full-range colours of `source`.
    ///
    /// `colorimetry` is that of the source. This does what [`convert`](Self::convert) does for such a
    /// target, except that alpha always becomes 255.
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
    /// [`ErrorKind::InvalidInput`] if the sizes differ or this image is not such RGB.
    /// [`ErrorKind::Unsupported`] if the source has no colours, or its encoding has no known matrix.
    /// After an error, nothing has been written.
    pub fn convert_from(&mut self, source: &Image<'_>, colorimetry: Colorimetry) -> Result<()> {
        let to = &self.0.layout;
        if Model::of(to.info) != Some(Model::Rgb) || !to.info.has_8_bit_samples() {
            return Err(error!(
                ACTION,
                InvalidInput,
                "the target is {}, not 8-bit RGB",
                to.fourcc().for_message()
            ));
        }
        check_sizes(source, self)?;
        to_rgb::convert(source, Coding::new(source.0.layout.info, colorimetry)?, self, true)
    }
}

impl Format {
    /// Whether samples of this format would have other colours with the colorimetry of `target`.
    pub(crate) fn needs_recoloring_for(&self, target: &Self) -> bool {
        let coding = |format: &Self| {
            let info = format.fourcc().linear_twin().unwrap_or(format.fourcc()).info()?;
            Coding::new(info, format.colorimetry()).ok()
        };
        coding(self).zip(coding(target)).is_some_and(|(from, to)| !from.equals(to))
    }
}

impl Image<'_> {
    /// The colorimetry to assume for this image on its way to `target`. It has the target's matrix. It
    /// also has the target's range if both have the same kind of samples, and otherwise the default one.
    pub(crate) fn colorimetry_for(&self, target: &Format) -> Colorimetry {
        let own = self.0.layout.info;
        let is_alike = target.fourcc().info().is_some_and(|other| {
            own.has_samples_of(other) || [own, other].map(Model::of) == [Some(Model::Yuv); 2]
        });
        let colorimetry = target.colorimetry();
        if is_alike {
            colorimetry
        } else {
            colorimetry.with_quantization(Quantization::DEFAULT)
        }
    }
}

impl PixelFormat {
    fn has_8_bit_samples(&self) -> bool {
        self.planes.iter().all(|spec| Interleaving::of(spec).is_some())
    }
}

impl Layout {
    /// Whether it is semi-planar 4:2:0 with each sample at the top of a 16-bit word.
    fn is_like_p010(&self) -> bool {
        [FourCc::P010, FourCc::P012, FourCc::P012M].contains(&self.fourcc())
    }

    /// The depths of Y, Cb and Cr. A component that the format lacks counts as 8 bits.
    fn yuv_depths(&self) -> [u32; 3] {
        YUV.map(|component| self.info.placement(component).map_or(8, |place| place.bit_depth))
    }
}

impl FourCc {
    /// Whether an image of this format can be computed from any colours.
    pub(crate) fn is_conversion_target(self) -> bool {
        let is_of_bytes = |info: &PixelFormat| {
            matches!(Model::of(info), Some(Model::Yuv | Model::Rgb)) && info.has_8_bit_samples()
        };
        self == Self::GREY || self.info().is_some_and(is_of_bytes)
    }
}

/// Fails unless `to` is a conversion target. `from` is only for the message.
pub(crate) fn check_target(from: FourCc, to: FourCc) -> Result<()> {
    if to.is_conversion_target() {
        return Ok(());
    }
    Err(error!(
        ACTION,
        Unsupported,
        "{} cannot become {}: a target must be 8-bit YUV, GREY or RGB, or have the same \
             samples, matrix and range as the source",
        from.for_message(),
        to.for_message()
    ))
}

fn check_sizes(source: &Image<'_>, target: &ImageMut<'_>) -> Result<()> {
    if source.size() == target.size() {
        return Ok(());
    }
    Err(error!(
        ACTION,
        InvalidInput,
        "the source is {}, and the target {}",
        source.size(),
        target.size()
    ))
}

/// The length of a JPEG without the padding that cameras add, or `None` if it is truncated.
fn jpeg_end(bytes: &[u8]) -> Option<usize> {
    // A thumbnail has its own end marker, which comes before the picture's start of scan.
    let last = bytes.windows(2).rposition(|pair| matches!(pair, [0xff, 0xd9 | 0xda]))?;
    (bytes[last + 1] == 0xd9).then_some(last + 2)
}

/// Whether a JPEG has both its start marker and its end marker.
pub(crate) fn has_jpeg_markers(bytes: &[u8]) -> bool {
    jpeg_end(bytes).is_some() && bytes.windows(2).any(|pair| pair == [0xff, 0xd8])
}
