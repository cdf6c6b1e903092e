//! Getting, trying and setting the format.

use crate::device::open_file::Setting;
use crate::device::Device;
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, Format, FormatRequest, PlaneFormat, Size};
use crate::pixel;
use crate::sys::ioctl::{self, Failure, Ioctl, VideoFormat};
use crate::sys::{v4l2_format, v4l2_meta_format, VIDEO_MAX_PLANES};
use std::os::fd::AsFd;

#[derive(Clone, Copy)]
enum FormatCall<'a> {
    Get,
    Try(&'a FormatRequest),
    Set(&'a FormatRequest),
}

/// # Getting, trying and setting the format
impl Device {
    /// The current format. This is one ioctl, and allocates nothing.
    ///
    /// # Errors
    ///
    /// [Those of every call](Self#errors-of-every-call).
    #[doc = references!("v4l/vidioc-g-fmt")]
    #[doc(alias = "VIDIOC_G_FMT")]
    #[inline]
    pub fn format(&self, direction: Direction) -> Result<Format> {
        self.exchange(direction, FormatCall::Get)
    }

    /// The format that [`set_format`](Self::set_format) would give, without changing anything.
    /// This is one ioctl, allocates nothing, and on most drivers works while the device streams.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver has no `VIDIOC_TRY_FMT`; nothing is set in its
    /// place. [`ErrorKind::Busy`] from the few drivers, such as Intel's ipu6, that refuse while
    /// they have buffers. [`ErrorKind::InvalidInput`] for a request with more than eight planes.
    #[doc = references!("v4l/vidioc-g-fmt")]
    #[doc(alias = "VIDIOC_TRY_FMT")]
    #[inline]
    pub fn try_format(&self, direction: Direction, request: &FormatRequest) -> Result<Format> {
        self.exchange(direction, FormatCall::Try(request))
    }

    /// Sets the format and returns what the driver made of the request, which may be another
    /// pixel format or size: see [`FormatRequest::adjustments`]. This is one ioctl, and
    /// allocates nothing. Some drivers settle the colours only later: [`format`](Self::format)
    /// has the last word.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Busy`] while the device has buffers. [`ErrorKind::InvalidInput`] for a
    /// request with more than eight planes.
    #[doc = references!("v4l/vidioc-g-fmt")]
    #[doc(alias = "VIDIOC_S_FMT")]
    #[inline]
    pub fn set_format(&self, direction: Direction, request: &FormatRequest) -> Result<Format> {
        let reply = self.exchange(direction, FormatCall::Set(request))?;
        let is_sized = request.asked.planes[0].size_image != 0;
        self.file.remember_set(direction, Setting { reply, is_sized });
        Ok(reply)
    }

    /// The current format, even from a driver that forgets what it was set to. NXP's mx6s-csi keeps
    /// only the size, and gives a pixel format of 0.
    pub(crate) fn believed_format(&self, direction: Direction) -> Result<Format> {
        let format = self.format(direction)?;
        let set = self.file.last_set(direction).map(|setting| setting.reply);
        Ok(set.filter(|set| format.fourcc.0 == 0 && set.size == format.size).unwrap_or(format))
    }

    // Inlined so that the reply is decoded straight into the caller's variable.
    #[inline(always)]
    fn exchange(&self, direction: Direction, call: FormatCall<'_>) -> Result<Format> {
        let (ioctl, request, verb) = match call {
            FormatCall::Get => (&ioctl::G_FMT, None, "get"),
            FormatCall::Try(request) => (&ioctl::TRY_FMT, Some(request), "try"),
            FormatCall::Set(request) => (&ioctl::S_FMT, Some(request), "set"),
        };
        // Made only on failure, or it would be stored on every call.
        let action = || Action::on(verb, direction, "format");
        let Some(buffer_type) = self.buffer_types[direction as usize] else {
            return Err(self.wrong_direction(direction, action()));
        };
        let (implied, echoed) = match request {
            Some(request) if usize::from(request.described_planes) > VIDEO_MAX_PLANES => {
                return Err(error!(
                    action(),
                    InvalidInput, "the request describes more than {VIDEO_MAX_PLANES} planes"
                ));
            }
            Some(request) => (request.implied_flags(direction), request.echoed_flags(direction)),
            None => (0, 0),
        };
        let mut raw = VideoFormat::new(buffer_type);
        if buffer_type.is_multi_planar() {
            if let Some(request) = request {
                request.asked.write_multi(
                    raw.pix_mp(),
                    request.described_planes.max(request.asked.plane_count),
                );
                raw.pix_mp().num_planes = plane_count(request);
                raw.pix_mp().flags |= implied as u8;
            }
            raw.exchange(self.as_fd(), ioctl).map_err(|failure| self.failed(action(), failure))?;
            raw.pix_mp().flags &= !echoed as u8;
            Format::read_multi(raw.pix_mp(), action)
        } else if buffer_type.is_metadata() {
            exchange_metadata(self, raw, ioctl, request)
                .map_err(|failure| self.failed(action(), failure))
        } else {
            if let Some(request) = request {
                request.asked.write_single(raw.pix());
                raw.pix().flags |= implied;
            }
            raw.exchange(self.as_fd(), ioctl).map_err(|failure| self.failed(action(), failure))?;
            raw.pix().flags &= !echoed;
            Ok(Format::from(*raw.pix()))
        }
    }
}

#[cold]
fn exchange_metadata(
    device: &Device,
    mut raw: VideoFormat,
    ioctl: &Ioctl<v4l2_format>,
    request: Option<&FormatRequest>,
) -> Result<Format, Failure> {
    if let Some(FormatRequest { asked, .. }) = request {
        *raw.meta() = v4l2_meta_format {
            dataformat: asked.fourcc.0,
            buffersize: asked.planes[0].size_image,
            width: asked.size.width,
            height: asked.size.height,
            bytesperline: asked.planes[0].bytes_per_line,
        };
    }
    raw.exchange(device.as_fd(), ioctl)?;
    let v4l2_meta_format { dataformat, buffersize, width, height, bytesperline } = *raw.meta();
    let mut format = Format::blank(dataformat.into(), Size::new(width, height));
    format.plane_count = 1;
    format.planes[0] = PlaneFormat { size_image: buffersize, bytes_per_line: bytesperline };
    Ok(format)
}

/// Some drivers refuse a request whose plane count is wrong for its pixel format.
#[inline(always)]
fn plane_count(request: &FormatRequest) -> u8 {
    let FormatRequest { asked, described_planes, .. } = request;
    if asked.plane_count != 0 {
        return asked.plane_count;
    }
    match pixel::memory_planes(asked.fourcc) {
        1 if *described_planes > 1 && asked.fourcc.info().is_none() => *described_planes,
        known => known,
    }
}
