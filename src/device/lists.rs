//! Reading a driver's lists with a bound, and the list of pixel formats.

use super::{optional, text, Device};
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, FourCc};
use crate::sys::ioctl::{self, Failure};
use crate::sys::v4l2_fmtdesc;
use nix::errno::Errno;
use std::os::fd::AsFd;

/// The most entries read from one list. The kernel has 250 pixel formats in all.
const LIST_LIMIT: u32 = 1024;
/// A list that brings nothing new for so many entries comes from a driver that ignores the index.
const STALL_LIMIT: u32 = 64;

/// Reads entries until `EINVAL`, and drops repeats. `entry` gives `None` for nonsense; if there
/// is nothing else, so does this.
pub(super) fn enumerate<T: PartialEq>(
    action: Action,
    mut entry: impl FnMut(u32) -> Result<Option<T>, Failure>,
) -> Result<Option<Vec<T>>> {
    let mut list = Vec::new();
    let mut stalled = 0;
    for index in 0..=LIST_LIMIT {
        match entry(index) {
            Ok(Some(new)) if !list.contains(&new) => {
                list.push(new);
                stalled = 0;
            }
            Ok(_) if stalled < STALL_LIMIT => stalled += 1,
            Ok(_) | Err(Failure { errno: Errno::EINVAL, .. }) => {
                return Ok((index == 0 || !list.is_empty()).then_some(list))
            }
            Err(failure) => return Err(action.failed(failure)),
        }
    }
    Err(action.error(
        ErrorKind::MalformedReply,
        format_args!("the list does not end after {LIST_LIMIT} entries"),
    ))
}

/// Reads a list that has no entries to drop. It is empty if the driver has none.
pub(crate) fn read_list<T: PartialEq>(
    action: Action,
    mut entry: impl FnMut(u32) -> Result<T, Failure>,
) -> Result<Vec<T>> {
    Ok(unless_unsupported(enumerate(action, |index| entry(index).map(Some)))?.unwrap_or_default())
}

/// Turns a missing ioctl into "the driver does not say".
pub(super) fn unless_unsupported<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Unsupported => Ok(None),
        other => other,
    }
}

/// For reading a setting, `EINVAL` too is how the specification has a driver say it has none.
pub(crate) fn not_said<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Refused => Ok(None),
        other => unless_unsupported(other),
    }
}

open_flags! {
    /// What a driver says about a pixel format that it offers.
    FormatDescriptionFlags {
        /// The data is compressed.
        COMPRESSED = 0x1, "V4L2_FMT_FLAG_COMPRESSED";
        /// Software produces it from another format.
        EMULATED = 0x2, "V4L2_FMT_FLAG_EMULATED";
        /// The decoder needs no frame boundaries in its input.
        CONTINUOUS_BYTESTREAM = 0x4, "V4L2_FMT_FLAG_CONTINUOUS_BYTESTREAM";
        /// The decoder reports changes of size in mid-stream.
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
        /// A capture request may choose the range.
        CSC_QUANTIZATION = 0x100, "V4L2_FMT_FLAG_CSC_QUANTIZATION";
        /// Metadata that comes in lines, with a width and a height.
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

    /// The driver's name for it, for people to read.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// What the driver says about it.
    pub fn flags(&self) -> FormatDescriptionFlags {
        self.flags
    }
}

impl Device {
    /// The listed pixel formats; none if the driver has no list that can be read.
    pub(crate) fn listed(&self, direction: Direction) -> Result<Vec<FormatDescription>> {
        Ok(optional(self.formats(direction))?.unwrap_or_default())
    }

    /// The pixel formats that the driver lists, in its order and without repeats.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver has no list. [`ErrorKind::MalformedReply`] if the
    /// list has more than 1024 entries, or only entries without a code.
    #[doc = references!("v4l/vidioc-enum-fmt")]
    #[doc(alias = "VIDIOC_ENUM_FMT")]
    pub fn formats(&self, direction: Direction) -> Result<Vec<FormatDescription>> {
        self.formats_by_code(direction, 0)
    }

    /// A `mbus_code` of 0 lists all.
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
        list.ok_or_else(|| {
            action.error(ErrorKind::MalformedReply, format_args!("no entry has a pixel format"))
        })
    }
}
