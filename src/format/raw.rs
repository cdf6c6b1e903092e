//! Converts formats and rectangles to and from the kernel's structures.

use super::{
    Colorspace, Field, Format, FormatFlags, FourCc, PlaneFormat, Quantization, Rect, Size,
    TransferFunction,
};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::sys::{
    v4l2_pix_format, v4l2_pix_format_mplane, v4l2_rect, V4L2_PIX_FMT_PRIV_MAGIC, VIDEO_MAX_PLANES,
};

/// A value that does not fit in a byte has no name, and must not wrap round to one that has.
#[inline]
fn narrow(value: u32) -> u8 {
    value.min(u8::MAX.into()) as u8
}

impl Format {
    /// Fills a zeroed structure. Only the first `planes` entries of `plane_fmt` are written.
    #[inline]
    pub(crate) fn write_multi(&self, raw: &mut v4l2_pix_format_mplane, planes: u8) {
        raw.width = self.size.width;
        raw.height = self.size.height;
        raw.pixelformat = self.fourcc.0;
        raw.field = self.field.0;
        raw.colorspace = self.colorspace.0;
        for (raw, plane) in raw.plane_fmt.iter_mut().zip(&self.planes).take(planes.into()) {
            raw.sizeimage = plane.size_image;
            raw.bytesperline = plane.bytes_per_line;
        }
        raw.num_planes = self.plane_count;
        raw.flags = self.flags.bits() as u8;
        raw.encoding.ycbcr_enc = narrow(self.encoding);
        raw.quantization = narrow(self.quantization.0);
        raw.xfer_func = narrow(self.transfer_function.0);
    }

    /// Fills a single-planar structure, which has room for only the first plane.
    #[inline]
    pub(crate) fn write_single(&self, raw: &mut v4l2_pix_format) {
        raw.width = self.size.width;
        raw.height = self.size.height;
        raw.pixelformat = self.fourcc.0;
        raw.field = self.field.0;
        raw.bytesperline = self.planes[0].bytes_per_line;
        raw.sizeimage = self.planes[0].size_image;
        raw.colorspace = self.colorspace.0;
        // Without this the kernel zeroes the fields below.
        raw.priv_ = V4L2_PIX_FMT_PRIV_MAGIC;
        raw.flags = self.flags.bits();
        raw.encoding.ycbcr_enc = self.encoding;
        raw.quantization = self.quantization.0;
        raw.xfer_func = self.transfer_function.0;
    }

    #[inline]
    pub(crate) fn read_multi(
        raw: &v4l2_pix_format_mplane,
        action: impl FnOnce() -> Action,
    ) -> Result<Self> {
        let count = usize::from(raw.num_planes);
        if count > VIDEO_MAX_PLANES {
            return Err(too_many_planes(action(), count));
        }
        let mut planes: [PlaneFormat; VIDEO_MAX_PLANES] = Default::default();
        for (plane, raw) in planes.iter_mut().zip(&raw.plane_fmt).take(count) {
            *plane = PlaneFormat { size_image: raw.sizeimage, bytes_per_line: raw.bytesperline };
        }
        Ok(Self {
            size: Size::new(raw.width, raw.height),
            fourcc: FourCc(raw.pixelformat),
            field: Field(raw.field),
            colorspace: Colorspace(raw.colorspace),
            planes,
            plane_count: raw.num_planes,
            flags: FormatFlags::from_bits_retain(raw.flags.into()),
            encoding: raw.encoding.get().into(),
            quantization: Quantization(raw.quantization.into()),
            transfer_function: TransferFunction(raw.xfer_func.into()),
        })
    }
}

#[cold]
fn too_many_planes(action: Action, count: usize) -> Error {
    error!(
        action,
        MalformedReply, "the reply has {count} planes, and the limit is {VIDEO_MAX_PLANES}"
    )
}

/// Keeps everything except reserved bytes and unused planes. Fails with
/// [`ErrorKind::MalformedReply`] if `num_planes` is above eight.
impl TryFrom<v4l2_pix_format_mplane> for Format {
    type Error = Error;

    fn try_from(raw: v4l2_pix_format_mplane) -> Result<Self> {
        Self::read_multi(&raw, || Action::new("read the format"))
    }
}

/// This is exact for any format that came from this structure. A single-planar reply has wider fields,
/// so its flags above bit 7 are dropped, and its colorimetry values above 255 become 255.
impl From<Format> for v4l2_pix_format_mplane {
    fn from(format: Format) -> Self {
        let mut raw = Self::default();
        format.write_multi(&mut raw, format.plane_count);
        raw
    }
}

/// The fields after `priv_` count only if it holds [`V4L2_PIX_FMT_PRIV_MAGIC`], as it does in
/// every reply of the kernel.
impl From<v4l2_pix_format> for Format {
    fn from(raw: v4l2_pix_format) -> Self {
        let mut format = Self::blank(FourCc(raw.pixelformat), Size::new(raw.width, raw.height));
        format.field = Field(raw.field);
        format.colorspace = Colorspace(raw.colorspace);
        format.planes[0] =
            PlaneFormat { size_image: raw.sizeimage, bytes_per_line: raw.bytesperline };
        format.plane_count = 1;
        if raw.priv_ == V4L2_PIX_FMT_PRIV_MAGIC {
            format.flags = FormatFlags::from_bits_retain(raw.flags);
            format.encoding = raw.encoding.get();
            format.quantization = Quantization(raw.quantization);
            format.transfer_function = TransferFunction(raw.xfer_func);
        }
        format
    }
}

/// Fails with [`ErrorKind::InvalidInput`] if the format has more than one memory plane.
impl TryFrom<Format> for v4l2_pix_format {
    type Error = Error;

    fn try_from(format: Format) -> Result<Self> {
        if format.plane_count > 1 {
            return Err(error!(
                Action::new("make a single-planar format"),
                InvalidInput, "{} has {} memory planes", format.fourcc, format.plane_count
            ));
        }
        let mut raw = Self::default();
        format.write_single(&mut raw);
        Ok(raw)
    }
}

impl From<v4l2_rect> for Rect {
    fn from(v4l2_rect { left, top, width, height }: v4l2_rect) -> Self {
        Self { left, top, width, height }
    }
}

impl From<Rect> for v4l2_rect {
    fn from(Rect { left, top, width, height }: Rect) -> Self {
        Self { left, top, width, height }
    }
}
