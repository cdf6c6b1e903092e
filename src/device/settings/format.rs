//! Gets, tries and sets the format.

use crate::device::Device;
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, Format, FormatRequest, PlaneFormat, Size};
use crate::pixel;
use crate::sys::ioctl::{self, Failure, Ioctl, VideoFormat};
use crate::sys::{v4l2_format, v4l2_meta_format, v4l2_pix_format_mplane, VIDEO_MAX_PLANES};
use std::os::fd::AsFd;

#[derive(Clone, Copy)]
enum FormatCall<'a> {
    Get,
    Try(&'a FormatRequest),
    Set(&'a FormatRequest),
}

/// # Getting, trying and setting the format
impl Device {
    /// Returns the current format. This is one ioctl, and allocates nothing.
    ///
    /// # Errors
    ///
    /// Only [the errors of every call](Self#errors-of-every-call).
    #[doc = references!("v4l/vidioc-g-fmt")]
    #[doc(alias = "VIDIOC_G_FMT")]
    #[inline]
    pub fn format(&self, direction: Direction) -> Result<Format> {
        self.exchange(direction, FormatCall::Get)
    }

    /// Returns the format that [`set_format`](Self::set_format) would return, without changing
    /// anything. This is one ioctl, and allocates nothing. Most drivers allow it while streaming.
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::Unsupported`] if the driver has no `VIDIOC_TRY_FMT`. The crate does not fall
    ///   back to `VIDIOC_S_FMT`.
    /// - [`ErrorKind::Busy`] from the few drivers, such as Intel's ipu6, that refuse the call while
    ///   they have buffers.
    /// - [`ErrorKind::InvalidInput`] if the request describes more than eight planes.
    #[doc = references!("v4l/vidioc-g-fmt")]
    #[doc(alias = "VIDIOC_TRY_FMT")]
    #[inline]
    pub fn try_format(&self, direction: Direction, request: &FormatRequest) -> Result<Format> {
        self.exchange(direction, FormatCall::Try(request))
    }

    /// Sets the format, and returns the one that the driver chose. This is one ioctl, and allocates
    /// nothing.
    ///
    /// The driver may choose another pixel format or size, which is not an error.
    /// [`FormatRequest::adjustments`] lists the differences. Some drivers decide the colorimetry only
    /// after they have replied, so read it with [`format`](Self::format).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Busy`] while the device has buffers, and [`ErrorKind::InvalidInput`] if the
    /// request describes more than eight planes.
    #[doc = references!("v4l/vidioc-g-fmt")]
    #[doc(alias = "VIDIOC_S_FMT")]
    #[inline(always)]
    pub fn set_format(&self, direction: Direction, request: &FormatRequest) -> Result<Format> {
        // The result is only borrowed, because moving the format out and back would copy it twice.
        let result = self.exchange(direction, FormatCall::Set(request));
        if let Ok(reply) = &result {
            self.file.remember_set(direction, reply, request.asked.planes[0].size_image != 0);
        }
        result
    }

    /// Returns the current format, even from a driver that forgets what it was set to. NXP's mx6s-csi
    /// keeps only the size, and reports a pixel format of 0.
    pub(crate) fn known_format(&self, direction: Direction) -> Result<Format> {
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
        // This is a closure so that a call that succeeds does not build the action.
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
                write_request(request, raw.pix_mp());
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

/// Some drivers refuse a request whose `num_planes` is wrong for its pixel format, so that is
/// always filled in.
#[inline(always)]
fn write_request(request: &FormatRequest, raw: &mut v4l2_pix_format_mplane) {
    let &FormatRequest { ref asked, described_planes, .. } = request;
    // Most requests leave the planes to the driver.
    if described_planes | asked.plane_count == 0 {
        asked.write_multi(raw, 0);
        raw.num_planes = pixel::memory_planes(asked.fourcc);
        return;
    }
    asked.write_multi(raw, described_planes.max(asked.plane_count));
    if asked.plane_count == 0 {
        raw.num_planes = match pixel::memory_planes(asked.fourcc) {
            1 if described_planes > 1 && asked.fourcc.info().is_none() => described_planes,
            known => known,
        };
    }
}
