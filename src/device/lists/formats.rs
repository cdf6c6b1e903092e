//! The pixel formats that a device offers.

use super::enumerate;
use crate::device::{optional, text, Device};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, FourCc};
use crate::sys::{ioctl, v4l2_fmtdesc};
use std::os::fd::AsFd;

open_flags! {
    /// The `V4L2_FMT_FLAG_*` flags of a pixel format that a driver lists.
    FormatDescriptionFlags {
        /// The data is compressed.
        COMPRESSED = 0x1, "V4L2_FMT_FLAG_COMPRESSED";
        /// The format is converted from another one in software.
        EMULATED = 0x2, "V4L2_FMT_FLAG_EMULATED";
        /// The decoder needs no frame boundaries in its input.
        CONTINUOUS_BYTESTREAM = 0x4, "V4L2_FMT_FLAG_CONTINUOUS_BYTESTREAM";
        /// The decoder supports resolution changes in mid-stream, and reports them.
        DYN_RESOLUTION = 0x8, "V4L2_FMT_FLAG_DYN_RESOLUTION";
        /// The encoder's capture queue has a frame rate of its own.
        ENC_CAP_FRAME_INTERVAL = 0x10, "V4L2_FMT_FLAG_ENC_CAP_FRAME_INTERVAL";
        /// A capture request may choose the colorspace.
        CSC_COLORSPACE = 0x20, "V4L2_FMT_FLAG_CSC_COLORSPACE";
        /// A capture request may choose the transfer function.
        CSC_XFER_FUNC = 0x40, "V4L2_FMT_FLAG_CSC_XFER_FUNC";
        /// A capture request may choose the Y'CbCr or HSV encoding.
        #[doc(alias = "V4L2_FMT_FLAG_CSC_HSV_ENC")]
        CSC_ENCODING = 0x80, "V4L2_FMT_FLAG_CSC_YCBCR_ENC";
        /// A capture request may choose the quantization range.
        CSC_QUANTIZATION = 0x100, "V4L2_FMT_FLAG_CSC_QUANTIZATION";
        /// The metadata is line-based, and has a width and a height.
        META_LINE_BASED = 0x200, "V4L2_FMT_FLAG_META_LINE_BASED";
    }
}

/// One pixel format that a device offers, from [`Device::formats`].
#[doc(alias = "v4l2_fmtdesc")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FormatDescription {
    fourcc: FourCc,
    description: String,
    flags: FormatDescriptionFlags,
}

impl FormatDescription {
    /// The pixel format.
    pub fn fourcc(&self) -> FourCc {
        self.fourcc
    }

    /// The human-readable name of the format.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The flags that the driver reports for the format.
    pub fn flags(&self) -> FormatDescriptionFlags {
        self.flags
    }
}

/// # Listing pixel formats
impl Device {
    /// Returns the listed pixel formats, or an empty list if they cannot be read.
    pub(crate) fn listed(&self, direction: Direction) -> Result<Vec<FormatDescription>> {
        Ok(optional(self.formats(direction))?.unwrap_or_default())
    }

    /// Lists the pixel formats with `VIDIOC_ENUM_FMT`, in the driver's order and without
    /// duplicates.
    ///
    /// ```no_run
    /// use v4l2_mplane::{Device, Direction};
    ///
    /// let device = Device::open("/dev/video0")?;
    /// for entry in device.formats(Direction::Capture)? {
    ///     println!("{}: {}", entry.fourcc(), entry.description());
    ///     if let Some(sizes) = device.frame_sizes(entry.fourcc())? {
    ///         for range in sizes.ranges() {
    ///             println!("  {range}");
    ///         }
    ///     }
    /// }
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver does not implement the ioctl.
    /// [`ErrorKind::MalformedReply`] if the list has more than 1024 entries, or if every entry has
    /// a pixel format of 0.
    #[doc = references!("v4l/vidioc-enum-fmt")]
    #[doc(alias = "VIDIOC_ENUM_FMT")]
    pub fn formats(&self, direction: Direction) -> Result<Vec<FormatDescription>> {
        self.formats_by_code(direction, 0)
    }

    /// Lists the pixel formats for a media bus code, or all of them if `mbus_code` is 0.
    pub(crate) fn formats_by_code(
        &self,
        direction: Direction,
        mbus_code: u32,
    ) -> Result<Vec<FormatDescription>> {
        let action = Action::on("list", direction, "formats");
        let buffer_type = self.buffer_type(direction, action)?;
        let list = enumerate(action, |index| {
            let mut raw =
                v4l2_fmtdesc { index, type_: buffer_type as u32, mbus_code, ..Default::default() };
            ioctl::ENUM_FMT.call(self.as_fd(), &mut raw)?;
            Ok((raw.pixelformat != 0).then(|| FormatDescription {
                fourcc: raw.pixelformat.into(),
                description: text(&raw.description),
                flags: FormatDescriptionFlags::from_bits_retain(raw.flags),
            }))
        })?;
        list.ok_or_else(|| error!(action, MalformedReply, "no entry has a pixel format"))
    }
}
