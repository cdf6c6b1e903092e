//! The crop and compose rectangles.

use crate::device::lists::unless_absent;
use crate::device::Device;
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::{Action, Result};
use crate::format::{Direction, Rect, Size};
use crate::sys::ioctl::{self, Ioctl};
use crate::sys::v4l2_selection;
use std::os::fd::AsFd;

open_enum! {
    /// The selection target: the rectangle to get or set. Cropping selects a part of the source,
    /// and composing selects a part of the destination. The buffer is the destination on a capture
    /// queue and the source on an output queue.
    #[doc(alias = "v4l2_selection")]
    Selection {
        /// The part of the source in use.
        CROP = 0x0, "V4L2_SEL_TGT_CROP", "Crop";
        /// The driver's default rectangle, which covers the complete picture. Read-only.
        CROP_DEFAULT = 0x1, "V4L2_SEL_TGT_CROP_DEFAULT", "Crop default";
        /// The limits of cropping. Read-only.
        CROP_BOUNDS = 0x2, "V4L2_SEL_TGT_CROP_BOUNDS", "Crop bounds";
        /// The part of the destination in use.
        COMPOSE = 0x100, "V4L2_SEL_TGT_COMPOSE", "Compose";
        /// The driver's default rectangle, which covers the complete picture. Read-only.
        COMPOSE_DEFAULT = 0x101, "V4L2_SEL_TGT_COMPOSE_DEFAULT", "Compose default";
        /// The limits of composing. Read-only.
        COMPOSE_BOUNDS = 0x102, "V4L2_SEL_TGT_COMPOSE_BOUNDS", "Compose bounds";
        /// The area that the hardware writes, including padding. Read-only.
        COMPOSE_PADDED = 0x103, "V4L2_SEL_TGT_COMPOSE_PADDED", "Compose padded";
    }
}

impl Selection {
    /// Returns the target whose rectangle lies in the application's buffers.
    pub(crate) fn in_buffer(direction: Direction) -> Self {
        match direction {
            Direction::Capture => Self::COMPOSE,
            Direction::Output => Self::CROP,
        }
    }
}

impl Rect {
    /// Returns the reported rectangle if it is not empty and lies within an image of that size, and
    /// otherwise the complete image.
    pub(crate) fn visible(reported: Option<Self>, size: Size) -> Self {
        reported
            .filter(|rect| !rect.size().is_empty() && rect.lies_within(size))
            .unwrap_or(size.into())
    }
}

/// # Cropping and composing
impl Device {
    /// Returns a crop or compose rectangle, with `VIDIOC_G_SELECTION`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] or [`ErrorKind::Refused`] if the driver does not support the
    /// target.
    #[doc = references!("v4l/vidioc-g-selection")]
    #[doc(alias = "VIDIOC_G_SELECTION", alias = "crop", alias = "compose")]
    pub fn selection(&self, direction: Direction, target: Selection) -> Result<Rect> {
        self.exchange_rect(&ioctl::G_SELECTION, direction, target, Rect::default(), "get")
    }

    /// Sets the crop or compose rectangle with `VIDIOC_S_SELECTION`, and returns the one that the
    /// driver chose. On some drivers this also changes the format.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] or [`ErrorKind::Refused`] if the driver cannot set the target,
    /// and [`ErrorKind::Busy`] if it cannot change the rectangle now.
    #[doc = references!("v4l/vidioc-g-selection")]
    #[doc(alias = "VIDIOC_S_SELECTION")]
    pub fn set_selection(
        &self,
        direction: Direction,
        target: Selection,
        rect: Rect,
    ) -> Result<Rect> {
        self.exchange_rect(&ioctl::S_SELECTION, direction, target, rect, "set")
    }

    /// Returns the part of each buffer that holds the picture, such as 1080 rows of a format with
    /// 1088. This is the complete image if the driver reports no rectangle, or one that is not
    /// inside the image.
    ///
    /// # Errors
    ///
    /// [The errors of every call](Self#errors-of-every-call).
    #[doc = references!("v4l/vidioc-g-selection")]
    pub fn visible_rect(&self, direction: Direction) -> Result<Rect> {
        let size = self.format(direction)?.size();
        let reported = self.selection(direction, Selection::in_buffer(direction));
        Ok(Rect::visible(unless_absent(reported.map(Some))?, size))
    }

    fn exchange_rect(
        &self,
        ioctl: &Ioctl<v4l2_selection>,
        direction: Direction,
        target: Selection,
        rect: Rect,
        verb: &'static str,
    ) -> Result<Rect> {
        let action = Action::on(verb, direction, "rectangle");
        let buffer_type = self.buffer_type(direction, action)?;
        let r = rect.into();
        let mut raw =
            v4l2_selection { type_: buffer_type as u32, target: target.0, r, ..Default::default() };
        ioctl.call(self.as_fd(), &mut raw).map_err(|failure| action.failed(failure))?;
        Ok(raw.r.into())
    }
}
