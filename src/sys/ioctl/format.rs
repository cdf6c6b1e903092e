//! Safe calls with a `v4l2_format`.

use super::{BufferType, Failure, Ioctl};
use crate::sys::{v4l2_format, v4l2_meta_format, v4l2_pix_format, v4l2_pix_format_mplane};
use std::os::fd::BorrowedFd;

/// A `v4l2_format` of a video type whose union is initialised throughout.
pub(crate) struct VideoFormat(v4l2_format);

impl VideoFormat {
    #[inline]
    pub fn new(buffer_type: BufferType) -> Self {
        // SAFETY: zeros are a valid `v4l2_format`. `default` compiles to the same and then a copy.
        let mut format = Self(unsafe { std::mem::zeroed() });
        format.0.type_ = buffer_type as u32;
        format
    }

    #[inline]
    pub fn pix(&mut self) -> &mut v4l2_pix_format {
        // SAFETY: every byte is initialised, and the member is integers without padding.
        unsafe { &mut self.0.fmt.pix }
    }

    #[inline]
    pub fn pix_mp(&mut self) -> &mut v4l2_pix_format_mplane {
        // SAFETY: as in `pix`.
        unsafe { &mut self.0.fmt.pix_mp }
    }

    pub fn meta(&mut self) -> &mut v4l2_meta_format {
        // SAFETY: as in `pix`. It is a member of the kernel's union, so it fits, and it is packed.
        unsafe { &mut *(&raw mut self.0.fmt).cast() }
    }

    pub(super) fn into_raw(self) -> v4l2_format {
        self.0
    }

    /// Makes one call. A reply may carry any type, so the value is not to be sent again.
    #[inline]
    pub fn exchange(
        &mut self,
        fd: BorrowedFd<'_>,
        ioctl: &Ioctl<v4l2_format>,
    ) -> Result<(), Failure> {
        // SAFETY: the formats of a `BufferType` hold no pointer.
        unsafe { ioctl.call_unchecked(fd, &mut self.0) }
    }
}
