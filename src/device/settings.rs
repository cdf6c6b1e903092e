//! The frame rate, and the crop and compose rectangles.

use super::lists::unless_unsupported;
use super::rates::rate_of;
use super::{Device, FormatCall};
use crate::sys::ioctl::{self, Ioctl};
use crate::sys::{v4l2_fract, v4l2_rect, v4l2_selection, v4l2_streamparm};
use crate::{Direction, Error, ErrorKind, FrameRate, Rect, Size};
use std::os::fd::AsFd;

open_enum! {
    /// Which rectangle to get or set. Cropping picks a part of the source, and composing a part
    /// of the destination. The buffer is the destination on capture and the source on output.
    #[doc(alias = "v4l2_selection")]
    Selection {
        /// The part of the source in use.
        CROP = 0x0, "V4L2_SEL_TGT_CROP", "Crop";
        /// The whole picture, as the driver suggests it. Read-only.
        CROP_DEFAULT = 0x1, "V4L2_SEL_TGT_CROP_DEFAULT", "Crop default";
        /// The limits of cropping. Read-only.
        CROP_BOUNDS = 0x2, "V4L2_SEL_TGT_CROP_BOUNDS", "Crop bounds";
        /// The part of the destination in use.
        COMPOSE = 0x100, "V4L2_SEL_TGT_COMPOSE", "Compose";
        /// The whole picture, as the driver suggests it. Read-only.
        COMPOSE_DEFAULT = 0x101, "V4L2_SEL_TGT_COMPOSE_DEFAULT", "Compose default";
        /// The limits of composing. Read-only.
        COMPOSE_BOUNDS = 0x102, "V4L2_SEL_TGT_COMPOSE_BOUNDS", "Compose bounds";
        /// All that the hardware writes, padding included. Read-only.
        COMPOSE_PADDED = 0x103, "V4L2_SEL_TGT_COMPOSE_PADDED", "Compose padded";
    }
}

impl Selection {
    /// The rectangle that lies in the application's buffers.
    pub(crate) fn in_buffer(direction: Direction) -> Self {
        match direction {
            Direction::Capture => Self::COMPOSE,
            Direction::Output => Self::CROP,
        }
    }
}

impl Rect {
    /// A driver's rectangle if it is a part of an image of that size, and otherwise all of it.
    pub(crate) fn visible(reported: Option<Self>, size: Size) -> Self {
        reported
            .filter(|rect| !rect.size().is_empty() && rect.lies_within(size))
            .unwrap_or(size.into())
    }
}

impl Device {
    /// The current frame rate; `None` if the driver does not say.
    ///
    /// # Errors
    ///
    /// [Those of every call](Self#errors-of-every-call), but for `Unsupported` and `Refused`.
    #[doc(alias = "VIDIOC_G_PARM", alias = "v4l2_streamparm")]
    pub fn frame_rate(&self, direction: Direction) -> Result<Option<FrameRate>, Error> {
        not_said(self.exchange_rate(
            &ioctl::G_PARM,
            direction,
            v4l2_fract::default(),
            "get the % frame rate",
        ))
    }

    /// Sets the frame rate and returns the one that the driver chose. Set the format first.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver has no frame rate, [`ErrorKind::Busy`] if it
    /// cannot change it now, and [`ErrorKind::InvalidInput`] if either part of `rate` is 0.
    #[doc(alias = "VIDIOC_S_PARM")]
    pub fn set_frame_rate(
        &self,
        direction: Direction,
        rate: impl Into<FrameRate>,
    ) -> Result<FrameRate, Error> {
        const WHAT: &str = "set the % frame rate";
        let (rate, (_, action)): (FrameRate, _) = (rate.into(), self.queue(direction, WHAT)?);
        let interval: v4l2_fract =
            v4l2_fract { numerator: rate.seconds(), denominator: rate.frames() };
        if rate_of(interval).is_none() {
            return Err(
                action.error(ErrorKind::InvalidInput, format_args!("{rate} has no frame interval"))
            );
        }
        self.exchange_rate(&ioctl::S_PARM, direction, interval, WHAT)?
            .ok_or_else(|| action.bare(ErrorKind::Unsupported))
    }

    /// A crop or compose rectangle.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] or [`ErrorKind::Refused`] if the driver lacks that rectangle.
    #[doc(alias = "VIDIOC_G_SELECTION", alias = "crop", alias = "compose")]
    pub fn selection(&self, direction: Direction, target: Selection) -> Result<Rect, Error> {
        self.exchange_rect(
            &ioctl::G_SELECTION,
            direction,
            target,
            Rect::default(),
            "get the % rectangle",
        )
    }

    /// Sets the crop or compose rectangle and returns the one that the driver chose. On some
    /// drivers this changes the format too.
    ///
    /// # Errors
    ///
    /// Those of [`selection`](Self::selection), and [`ErrorKind::Busy`].
    #[doc(alias = "VIDIOC_S_SELECTION")]
    pub fn set_selection(
        &self,
        direction: Direction,
        target: Selection,
        rect: Rect,
    ) -> Result<Rect, Error> {
        self.exchange_rect(&ioctl::S_SELECTION, direction, target, rect, "set the % rectangle")
    }

    /// The part of each buffer that holds the picture, such as 1080 rows of a format with 1088.
    /// It is the whole image if the driver names no rectangle, or one that is not inside it.
    ///
    /// # Errors
    ///
    /// [Those of every call](Self#errors-of-every-call).
    pub fn visible_rect(&self, direction: Direction) -> Result<Rect, Error> {
        let size: Size = self.format_call(direction, FormatCall::Get)?.size();
        Ok(Rect::visible(
            not_said(self.selection(direction, Selection::in_buffer(direction)).map(Some))?,
            size,
        ))
    }

    fn exchange_rate(
        &self,
        ioctl: &Ioctl<v4l2_streamparm>,
        direction: Direction,
        interval: v4l2_fract,
        what: &'static str,
    ) -> Result<Option<FrameRate>, Error> {
        let (buffer_type, action) = self.queue(direction, what)?;
        let mut raw: v4l2_streamparm =
            v4l2_streamparm { type_: buffer_type as u32, ..Default::default() };
        raw.capture.timeperframe = interval;
        ioctl.call(self.as_fd(), &mut raw).map_err(|failure| action.failed(failure))?;
        Ok(rate_of(raw.capture.timeperframe))
    }

    fn exchange_rect(
        &self,
        ioctl: &Ioctl<v4l2_selection>,
        direction: Direction,
        target: Selection,
        rect: Rect,
        what: &'static str,
    ) -> Result<Rect, Error> {
        let (buffer_type, action) = self.queue(direction, what)?;
        let r: v4l2_rect =
            v4l2_rect { left: rect.left, top: rect.top, width: rect.width, height: rect.height };
        let mut raw: v4l2_selection =
            v4l2_selection { type_: buffer_type as u32, target: target.0, r, ..Default::default() };
        ioctl.call(self.as_fd(), &mut raw).map_err(|failure| action.failed(failure))?;
        Ok(Rect::new(raw.r.left, raw.r.top, raw.r.width, raw.r.height))
    }
}

/// For reading a setting, `EINVAL` too is how the specification has a driver say it has none.
fn not_said<T>(result: Result<Option<T>, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(error) if error.kind() == ErrorKind::Refused => Ok(None),
        other => unless_unsupported(other),
    }
}
