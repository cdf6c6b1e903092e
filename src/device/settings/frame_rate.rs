//! Getting and setting the frame rate.

use crate::device::lists::rates::rate_of;
use crate::device::lists::unless_absent;
use crate::device::Device;
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, FrameRate};
use crate::sys::ioctl::{self, BufferType, Ioctl};
use crate::sys::{self, v4l2_captureparm, v4l2_fract, v4l2_streamparm};

/// Converts a rate to a frame interval. This fails if either part of the rate is zero.
pub(crate) fn interval_of(rate: FrameRate, action: Action) -> Result<v4l2_fract> {
    let interval = v4l2_fract { numerator: rate.seconds(), denominator: rate.frames() };
    match rate_of(interval) {
        Some(_) => Ok(interval),
        None => Err(error!(action, InvalidInput, "{rate} has no frame interval")),
    }
}

/// # The frame rate
impl Device {
    /// Returns the current frame rate from `VIDIOC_G_PARM`, or `None` if the driver does not report
    /// one.
    ///
    /// # Errors
    ///
    /// [The errors of every call](Self#errors-of-every-call), except that
    /// [`ErrorKind::Unsupported`] and [`ErrorKind::Refused`] become `Ok(None)`.
    #[doc = references!("v4l/vidioc-g-parm")]
    #[doc(alias = "VIDIOC_G_PARM", alias = "v4l2_streamparm")]
    pub fn frame_rate(&self, direction: Direction) -> Result<Option<FrameRate>> {
        let action = Action::on("get", direction, "frame rate");
        let buffer_type = self.buffer_type(direction, action)?;
        let get = |buffer_type| {
            self.exchange_rate(&ioctl::G_PARM, buffer_type, v4l2_fract::default(), action)
        };
        let reply = match get(buffer_type) {
            // s5p-mfc accepts the multi-planar buffer type in `VIDIOC_S_PARM`, but only the
            // single-planar type in `VIDIOC_G_PARM`.
            Err(error)
                if error.kind() == ErrorKind::Refused
                    && buffer_type == BufferType::OutputMplane =>
            {
                get(BufferType::Output)
            }
            other => other,
        };
        unless_absent(reply.map(|reply| rate_of(reply.timeperframe)))
    }

    /// Sets the frame rate with `VIDIOC_S_PARM`, and returns the one that the driver chose. Set the
    /// format first, because the available rates depend on it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the driver cannot set the frame rate, [`ErrorKind::Busy`] if
    /// it cannot change the rate now, and [`ErrorKind::InvalidInput`] if either part of `rate` is
    /// 0.
    #[doc = references!("v4l/vidioc-g-parm")]
    #[doc(alias = "VIDIOC_S_PARM")]
    pub fn set_frame_rate(
        &self,
        direction: Direction,
        rate: impl Into<FrameRate>,
    ) -> Result<FrameRate> {
        let action = Action::on("set", direction, "frame rate");
        let buffer_type = self.buffer_type(direction, action)?;
        let interval = interval_of(rate.into(), action)?;
        let reply = self.exchange_rate(&ioctl::S_PARM, buffer_type, interval, action)?;
        let mut chosen = rate_of(reply.timeperframe);
        // A camera without `V4L2_CAP_TIMEPERFRAME` may only have echoed the request.
        if direction == Direction::Capture
            && reply.capability & sys::CAP_TIMEPERFRAME == 0
            && self.frame_rate(direction)? != chosen
        {
            chosen = None;
        }
        chosen.ok_or_else(|| action.bare(ErrorKind::Unsupported))
    }

    fn exchange_rate(
        &self,
        ioctl: &Ioctl<v4l2_streamparm>,
        buffer_type: BufferType,
        interval: v4l2_fract,
        action: Action,
    ) -> Result<v4l2_captureparm> {
        let mut raw = v4l2_streamparm { type_: buffer_type as u32, ..Default::default() };
        raw.capture.timeperframe = interval;
        Ok(self.ioctl(ioctl, raw, action)?.capture)
    }
}
